"""What an answer was taken for."""

from dataclasses import dataclass
from typing import Literal

from grader.marking.answers.numerals import Numeral
from problems.compose.givens_text import OPPOSITE
from problems.numbers import show, with_unit
from problems.question import AnswerKind

SAME_SIDE = {"head": "forward", "stern": "aft"}
"""Trim has its own names for these."""


@dataclass(frozen=True)
class Reading:
    state: Literal["number", "blank", "unreadable"]
    numeral: Numeral = Numeral(0.0)  # noqa: RUF009 (it is frozen)
    """In the cell's unit. Yes is 1 and no is 0."""
    has_side: bool = False
    """A word gave the sign, which therefore does not depend on the writer's convention."""
    wrong_unit: str = ""
    """The unit that was written, if it measures another kind of quantity."""
    reason: str = ""
    """Why it is unreadable, or what is wrong with its unit."""
    is_dash: bool = False
    """A lone dash, read as 0. It may as well mean "not done", so the marker decides."""
    text: str = ""
    """The option or word that it was taken for."""

    @property
    def is_wrong_unit(self) -> bool:
        return bool(self.wrong_unit)

    @property
    def is_usable(self) -> bool:
        return self.state == "number" and not self.wrong_unit

    def describe(self, kind: AnswerKind) -> str:
        """How it was read, for someone who is typing."""
        if not self.is_usable:
            return self.reason or "blank"
        if self.text:
            return self.text
        if kind.yes_no:
            return "yes" if self.numeral.value else "no"
        text = show(self.numeral.value, 10)
        if self.numeral.other and self.numeral.unsure_mark == ",":
            text += f" or {show(self.numeral.other.value, 10)}"
        if self.has_side and kind.positive and self.numeral.value:
            side = kind.positive if self.numeral.value > 0 else OPPOSITE[kind.positive]
            words = f"by the {side}" if side in SAME_SIDE else side
            return f"{with_unit(text.replace('-', ''), kind.unit)} {words}"
        return with_unit(text, kind.unit)


BLANK = Reading("blank")


def unreadable(reason: str) -> Reading:
    return Reading("unreadable", reason=reason)
