"""The pages of a review. Their addresses are relative, so that each keeps the token."""

from base64 import b64encode
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from grader.render.html.drawer import ReadingDrawer
from grader.render.html.frame import filled_layout, served_page
from grader.render.html.review_view import (
    Card,
    DecisionRow,
    Exhibit,
    Form,
    Link,
    ScriptView,
    Surround,
    Work,
)
from grader.render.script_blocks import LEGEND, problem_blocks

SCRIPT = Path(__file__).with_name("review_page.js")
_STYLES = ("controls.css", "review_page.css")


def case_page(surround: Surround, card: Card) -> str:
    pictures = [s for s in card.form.exhibits if s.column or (s.image and not s.is_main)]
    return _page("case", surround, _work(card.work), card.form, pictures, card=card)


def script_page(surround: Surround, script: ScriptView) -> str:
    return _page("script", surround, _work(script.work), script.form, script.pages, script=script)


def scripts_page(surround: Surround, scripts: Sequence[Link]) -> str:
    return _page("scripts", surround, scripts=scripts)


def decisions_page(surround: Surround, decisions: Sequence[DecisionRow]) -> str:
    return _page("decisions", surround, decisions=decisions)


def done_page(surround: Surround, strays: Sequence[tuple[str, str]]) -> str:
    """`strays` are the files that match no student, each with what is wrong with it."""
    return _page("done", surround, strays=strays)


def _work(problems: Sequence[Work]) -> str:
    blocks = [
        block
        for problem, focus, links in problems
        for block in problem_blocks(problem, with_key=True, focus=focus, links=links)
    ]
    return ReadingDrawer().draw([*blocks, LEGEND]) if blocks else ""


def _page(
    view: str,
    surround: Surround,
    work: str = "",
    form: Form | None = None,
    pictures: Sequence[Exhibit] = (),
    **values: Any,
) -> str:
    columns: dict[str, list[Exhibit]] = {}
    for picture in pictures:
        columns.setdefault(picture.column, []).append(picture)
    has_keys = not (form and any(choice.takes == "words" for choice in form.choices))
    values |= {"form": form, "columns": columns, "has_keys": has_keys, "source": _source}
    body = filled_layout("review_page.html", view=view, surround=surround, work=work, **values)
    title, icon = f"Review: {surround.title}", surround.app.icon if surround.app else ""
    return served_page(title, body, *_STYLES, script=SCRIPT.name, icon=icon)


def _source(image: bytes) -> str:
    kind = "png" if image.startswith(b"\x89PNG") else "jpeg"
    return f"data:image/{kind};base64,{b64encode(image).decode()}"
