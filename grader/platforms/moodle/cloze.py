"""One variant as a cloze question of Moodle XML."""

from base64 import b64encode
from collections.abc import Iterable, Mapping
from dataclasses import replace

from grader.marking.rules import Rules
from grader.platforms.gap_signs import positive_side
from grader.platforms.student_instructions import PlatformDrawer, notices
from grader.render import document as doc
from grader.render.html.markup import text
from grader.render.printed_marks import NO_MARKS
from grader.render.question_blocks import asking, illustrations, statement
from grader.render.solution_blocks import after_question
from grader.render.svg import svg
from problems.drawing import Drawing
from problems.picture import Picture
from problems.question import Box, Table
from problems.solution import Solution
from problems.variant import Variant

_LONGEST_NAME = 200


class MoodleDrawer(PlatformDrawer):
    """For one of a question's texts, which holds its own files."""

    def __init__(self, stem: str, gaps: Mapping[str, str] | None = None) -> None:
        self.stem, self.gaps = stem, gaps or {}
        self.files: dict[str, str] = {}

    def element(self, tag: str, blocks: Iterable[doc.Block]) -> str:
        # Users' text has its > escaped, so none of it can end a CDATA section.
        html = f"<text><![CDATA[{self.draw(blocks)}]]></text>"
        files = "".join(
            f'<file name="{name}" path="/" encoding="base64">{encoded}</file>'
            for name, encoded in self.files.items()
        )
        return f'<{tag} format="html">{html}{files}</{tag}>\n'

    def field(self, box: Box) -> str:
        return self.gaps[box.id]

    def address(self, picture: Picture) -> str:
        name = f"{self.stem}-{len(self.files) + 1}.{picture.kind}"
        self.files[name] = picture.base64
        return f"@@PLUGINFILE@@/{name}"

    def drawing(self, drawing: Drawing) -> str:
        name, alt = f"{self.stem}.svg", text(drawing.caption or "Figure")
        self.files[name] = b64encode(svg(drawing).encode("utf-8")).decode("ascii")
        return f'<img src="@@PLUGINFILE@@/{name}" alt="{alt}" style="max-width:100%">'


def cloze_xml(variant: Variant, rules: Rules, gaps: dict[str, str], solution: Solution) -> str:
    question = variant.question
    blocks = [
        *statement(question),
        *illustrations(question, question.pictures, question.figure),
        *notices(variant, rules),
        *_asking(variant),
    ]
    name = f"{name_text(variant.title)}, seed {variant.seed}"
    return (
        f'<question type="cloze"><name><text>{name}</text></name>\n'
        + MoodleDrawer("figure", gaps).element("questiontext", blocks)
        + MoodleDrawer("solution").element("generalfeedback", after_question(solution))
        + "<penalty>0</penalty><hidden>0</hidden></question>\n"
    )


def name_text(name: str) -> str:
    """Moodle strips whatever looks like a tag from a name."""
    return text(" ".join(name[:_LONGEST_NAME].split()).replace("<", "‹").replace(">", "›"))


def _asking(variant: Variant) -> list[doc.Block]:
    """What a person marks is left to the essays. A gap takes a sign in place of a side."""
    parts = []
    for part in variant.question.parts:
        blocks = [b for b in part.blocks if isinstance(b, Table) or not b.kind.by_hand]
        if len(blocks) == len(part.blocks):
            parts.append(part)
        elif blocks:
            parts.append(replace(part, blocks=tuple(blocks)))
    question = replace(variant.question, parts=tuple(parts))
    return asking(question, NO_MARKS, lambda box: positive_side(variant, box.id))
