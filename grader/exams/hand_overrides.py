"""Marks set by hand, each with its reason."""

from collections.abc import Iterable
from hashlib import blake2b
from typing import Literal, get_args

from pydantic import Field

from grader.marking.rules import CellRuling
from problems.source.document import Model

TOTAL = "total"
Ruling = Literal[CellRuling, "read", "keep", "at_least"]
CELL_RULINGS: dict[str | None, CellRuling] = {name: name for name in get_args(CellRuling)}


class HandOverride(Model):
    problem: str = Field(description='The number of a problem, or "total".')
    cell: str | None = Field(None, description="The id of the one cell whose marks are set.")
    marks: float | None = Field(
        description="What the decision comes to under today's weights and pass mark. "
        "Null, with no ruling, restores follow-through that was withheld."
    )
    reason: str
    ruling: Ruling | None = Field(
        None,
        description="upheld: the cell is right, and its error goes. slip, principle, precision, "
        "unexplained: the cell's error is priced as one. read: it is marked as `reading`. "
        "keep: a person has looked, and nothing changes. at_least: the total is `marks` or more.",
    )
    reading: str | None = None
    review: str | None = Field(None, description="The kind of review case that it settles.")
    seen: str | None = Field(
        None, description="A fingerprint of what was decided on. It lapses if that changes."
    )

    @property
    def is_restore(self) -> bool:
        return self.marks is None and self.ruling is None

    @property
    def subject(self) -> tuple[str | None, ...]:
        """Alike for two of one student's overrides that cannot both stand."""
        if self.ruling == "keep":
            return self.problem, self.cell, "keep", self.review, self.seen
        matter = "error" if self.ruling in CELL_RULINGS else self.ruling
        return self.problem, self.cell, None if matter == "at_least" else matter

    def replaces(self, earlier: "HandOverride") -> bool:
        """A cell that is upheld has all its marks, whatever it was given before."""
        is_upheld = self.ruling == "upheld" and earlier.subject == (self.problem, self.cell, None)
        return is_upheld or self.subject == earlier.subject


def total_by_hand(overrides: Iterable[HandOverride]) -> HandOverride | None:
    """The one that sets the total, or the least that it can be."""
    return next((o for o in overrides if o.problem == TOTAL and o.marks is not None), None)


def final_total(earned: float, by_hand: HandOverride | None) -> float:
    if by_hand is None or by_hand.marks is None:
        return earned
    return max(earned, by_hand.marks) if by_hand.ruling == "at_least" else by_hand.marks


def fingerprint(text: str) -> str:
    return blake2b(text.encode("utf-8", "replace"), digest_size=4).hexdigest()
