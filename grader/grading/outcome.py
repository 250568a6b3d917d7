"""A submitted file, and what became of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from grader.analysis.summary import StudentSummary
from grader.exams.choice import Counting
from grader.intake.gathering import Upload
from grader.results.cases import Case
from grader.results.record import FileRecord, FileStatus, ReviewItem

Scores = tuple[float | None, Mapping[str, float | None]]
"""The total, and each problem's by its number. One that was not chosen has none."""
Marker = Literal["today", "unchecked", "agrees", "differs"]
"""Today's marker gave the marks. Or an earlier one did, and this is what today's makes of them."""


@dataclass(frozen=True, slots=True)
class Outcome:
    """All that the class's files need of one sheet, so that its record need not be opened."""

    status: FileStatus
    student: str | None = None
    reason: str = ""
    sent_by: str = ""
    written_name: str = ""
    filled: int = 0
    scores: Scores = field(default_factory=lambda: (None, {}))
    scores_before: Scores | None = None
    before_cap: float = 0
    counting: Mapping[str, Counting] = field(default_factory=dict)
    """Empty without a choice."""
    marker: Marker = "today"
    doubts: tuple[ReviewItem, ...] = ()
    """Of whose sheet it is. They stand whether or not it counts."""
    review: tuple[ReviewItem, ...] = ()
    cases: tuple[Case, ...] = ()
    summary: StudentSummary = ()
    rooms_to_read: tuple[str, ...] = ()
    """The problems whose handwritten working may explain a result that is not right."""

    @property
    def awaited(self) -> list[Case]:
        """While there are any, the student has no total."""
        return [case for case in self.cases if case.holds_marks]


class Submitted(NamedTuple):
    upload: Upload
    digest: str = ""
    listed: FileRecord | None = None
    """As the last run listed this very file."""
    outcome: Outcome | None = None
    """None until it is known."""
    is_at_hand: bool = True
    """Otherwise only its record is."""
