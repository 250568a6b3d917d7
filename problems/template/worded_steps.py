"""Steps whose answer is an option or a word. In formulas each is its number, from 1, as written."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any

_QUOTED = re.compile(r"""'([^']*)'|"([^"]*)"|[‘“]([^’”]*)[’”]""")


def plain_words(text: str) -> str:
    """Without letter case, stray spaces, or the stops and quotes round it."""
    text = unicodedata.normalize("NFKC", text).casefold().replace("’", "'").replace("−", "-")
    return " ".join(text.split()).lstrip("\"'“‘ ").rstrip("\"'”.!。 ")


def spellings(entries: Any) -> list[list[str]]:
    listed = entries if isinstance(entries, list | tuple) else ()
    return [[*map(str, word)] if isinstance(word, list | tuple) else [str(word)] for word in listed]


def with_numbers(step: dict[str, Any]) -> dict[str, Any]:
    """`if(force > 0, 'tie', 'strut')` as `if(force > 0, 1, 2)`, in each formula of an entry."""
    answers = spellings(step.get("options") or step.get("words"))
    if not answers:
        return step
    formula = step.get("formula", 1)
    # A form's steps, which alone hold None, have been numbered already.
    if "formula" in step and None not in step.values():
        formula = _place_of(str(formula), answers) or formula
    changed = {**step, "formula": _numbered(formula, answers)}
    if isinstance(cells := step.get("cell"), dict):
        changed["cell"] = {
            row: _without_words(with_numbers({**cell, "words": answers}))
            if isinstance(cell, dict) and "formula" in cell
            else cell
            for row, cell in cells.items()
        }
    if "formula" not in step and len(answers) > 1:
        raise ValueError(f"say which is right, as formula = \"'{answers[0][0][:40]}'\".")
    if isinstance(step.get("also"), list):
        changed["also"] = [_numbered(way, answers) for way in step["also"]]
    if isinstance(step.get("mistake"), list):
        changed["mistake"] = [
            {**mistake, "formula": _numbered(mistake["formula"], answers)}
            if isinstance(mistake, dict) and "formula" in mistake
            else mistake
            for mistake in step["mistake"]
        ]
    return changed


def _without_words(cell: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in cell.items() if key != "words"}


def _place_of(bare: str, answers: Sequence[Sequence[str]]) -> int:
    """Among the options 3, 2 and 1, `formula = "1"` surely means the last."""
    places = (at for at, texts in enumerate(answers, 1) if bare.strip() in texts)
    return next(places, 0)


def _numbered(formula: Any, answers: Sequence[Sequence[str]]) -> Any:
    numbers = {plain_words(text): at for at, texts in enumerate(answers, 1) for text in texts}

    def number(quoted: re.Match[str]) -> str:
        if (text := plain_words(quoted[quoted.lastindex or 0])) not in numbers:
            listed = ", ".join(f"'{texts[0][:40]}'" for texts in answers if texts)
            raise ValueError(f"{quoted[0][:60]} is not one of its answers: {listed}.")
        return str(numbers[text])

    return _QUOTED.sub(number, formula) if isinstance(formula, str) else formula


def check_answers(options: Sequence[str], words: Sequence[Sequence[str]]) -> None:
    texts = [plain_words(text) for text in (*options, *(word for alike in words for word in alike))]
    if len(options) == 1:
        raise ValueError("a choice needs two options or more.")
    if not all(texts) or len(set(texts)) < len(texts):
        raise ValueError("its answers must differ by more than letter case, and none be empty.")
    if options and any(re.fullmatch("[a-z]", text) for text in texts):
        raise ValueError('a lone letter would be taken for an option\'s own. Write "Point A".')
