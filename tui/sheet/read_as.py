"""How an answer was read, for someone who is typing it."""

from grader.marking.answers.reading import Reading
from problems.compose.givens_text import OPPOSITE
from problems.numbers import show, with_unit
from problems.question import AnswerKind


def read_as(reading: Reading, kind: AnswerKind) -> str:
    if not reading.is_usable:
        return reading.reason or "blank"
    if reading.text:
        return reading.text
    if kind.yes_no:
        return "yes" if reading.numeral.value else "no"
    text = show(reading.numeral.value, 10)
    if reading.numeral.other and reading.numeral.unsure_mark == ",":
        text += f" or {show(reading.numeral.other.value, 10)}"
    if reading.has_side and kind.positive and reading.numeral.value:
        side = kind.positive if reading.numeral.value > 0 else OPPOSITE[kind.positive]
        words = f"by the {side}" if side in ("head", "stern") else side
        return f"{with_unit(text.replace('-', ''), kind.unit)} {words}"
    return with_unit(text, kind.unit)
