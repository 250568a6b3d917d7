"""What an answer was taken for."""

from dataclasses import dataclass
from typing import Literal

from grader.marking.answers.numerals import Numeral


@dataclass(frozen=True)
class Reading:
    state: Literal["number", "blank", "unreadable"]
    numeral: Numeral = Numeral(0.0)  # noqa: RUF009 (it is frozen)
    """In the cell's unit. Yes is 1 and no is 0."""
    has_side: bool = False
    """A word gave the sign, which therefore does not depend on the writer's convention."""
    is_wrong_unit: bool = False
    """The unit that was written measures another kind of quantity."""
    reason: str = ""
    """Why it is unreadable, or what is wrong with its unit."""
    is_dash: bool = False
    """A lone dash, read as 0. It may as well mean "not done", so the marker decides."""
    text: str = ""
    """The option or word that it was taken for."""
    unknown_words: tuple[str, ...] = ()
    """Those beside the number that make it unreadable."""

    @property
    def is_usable(self) -> bool:
        return self.state == "number" and not self.is_wrong_unit


BLANK = Reading("blank")


def unreadable(reason: str) -> Reading:
    return Reading("unreadable", reason=reason)
