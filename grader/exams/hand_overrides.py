"""Marks set by hand, each with its reason."""

from hashlib import blake2b
from typing import Literal

from pydantic import Field

from problems.source.document import Model

TOTAL = "total"
Ruling = Literal["slip", "read", "keep"]


class HandOverride(Model):
    problem: str = Field(description='The number of a problem, or "total".')
    cell: str | None = Field(None, description="The id of the one cell whose marks are set.")
    marks: float | None = Field(
        description="Null, with no ruling, restores follow-through that was withheld."
    )
    reason: str
    ruling: Ruling | None = Field(
        None,
        description="slip: the cell's error is priced as one. read: it is marked as `reading`. "
        "keep: a person has looked, and nothing changes.",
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
        case = (self.review, self.seen) if self.ruling == "keep" else ()
        return self.problem, self.cell, self.ruling, *case


def fingerprint(text: str) -> str:
    return blake2b(text.encode("utf-8", "replace"), digest_size=4).hexdigest()


def clash(first: HandOverride, second: HandOverride) -> str:
    if first.subject == second.subject:
        return "an earlier row sets the same marks. Keep one."
    are_marks = first.marks is not None and second.marks is not None
    if first.problem == second.problem and are_marks and None in (first.cell, second.cell):
        return "the marks of both this problem and one of its cells are set. Keep one."
    return ""
