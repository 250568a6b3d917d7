"""The verdicts, and the settings that an exam may change."""

from collections.abc import Collection
from dataclasses import dataclass
from enum import Enum

from problems.errors import KeelmarkError


class Verdict(str, Enum):
    """Equal to its own name as a string."""

    CORRECT = "correct"
    FOLLOW_THROUGH = "follow_through"
    WRONG = "wrong"
    BLANK = "blank"
    UNREADABLE = "unreadable"

    def __str__(self) -> str:
        return self.value


SYMBOLS = {
    Verdict.CORRECT: "✓",
    Verdict.FOLLOW_THROUGH: "→",
    Verdict.WRONG: "✗",
    Verdict.BLANK: "·",
    Verdict.UNREADABLE: "?",
}
"""So that every view can show a verdict without colour."""

WORDS = {verdict: verdict.value.replace("_", "-") for verdict in Verdict}


@dataclass(frozen=True, kw_only=True)
class Rules:
    """The settings of marking."""

    figures: int = 3
    """Working rounded to this many significant figures loses nothing."""
    follow_through: float = 1.0
    """The share of its marks that a follow-through cell earns."""
    accept: Collection[str] = ()
    """Ids of named mistakes that count as right."""

    def __post_init__(self) -> None:
        if self.figures not in range(1, 13):
            raise KeelmarkError("figures must be a whole number from 1 to 12.")
        if not 0 <= self.follow_through <= 1:
            raise KeelmarkError("follow_through must be a share from 0 to 1.")
        accept = (self.accept,) if isinstance(self.accept, str) else self.accept
        object.__setattr__(self, "accept", tuple(sorted(accept)))


DEFAULT_RULES = Rules()
