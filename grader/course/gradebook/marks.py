"""The gradebook as a value: a row for each student, with a mark for each assignment."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from statistics import fmean
from typing import Literal

from grader.course.folder import Assignment, Course
from grader.course.gradebook.enrolment import Enrolment, TermStudent
from grader.course.gradebook.lateness import Lateness
from grader.results.record import StudentRecord

Status = Literal[
    "marked",
    "missing",
    "excused",
    "not_due",
    "in_review",
    "unreadable",
    "error",
    "not_marked",
    "no_paper",
]
"""Only `marked` and `missing` can count. The others are left out of the total."""
Counts = Literal["yes", "no", "dropped", "replaced"]
"""A mark is `replaced` by that of another sitting."""


@dataclass(frozen=True, eq=False)
class Column:
    assignment: Assignment
    place: int
    """In the course file, and so in time."""
    title: str
    weight: float
    """For a resit, that of its first sitting."""
    first_sitting: str
    """The folder of that. Its own, unless it is a resit."""
    out_of: float | None
    """None until it is marked."""
    due: datetime | None

    @property
    def name(self) -> str:
        return self.assignment.name

    @property
    def is_resit(self) -> bool:
        return self.first_sitting != self.name


@dataclass(slots=True)
class Mark:
    column: Column
    status: Status
    record: StudentRecord | None = None
    """As the assignment's results have the student."""
    penalty: float = 0
    """In marks."""
    sent: datetime | None = None
    lateness: Lateness | None = None
    extension: datetime | None = None
    counts: Counts = "no"
    earlier_attempt_counts: bool = False
    """It is worth more than the best one is after its penalty."""
    sign_of_work: str = ""
    """Why missing work may have been handed in after all."""

    @property
    def earned(self) -> float | None:
        """Before any penalty. An excused student may have a mark too."""
        return self.record.score if self.record else None

    @property
    def score(self) -> float | None:
        """After any penalty."""
        if self.status != "marked" or self.earned is None:
            return None
        return round(self.earned - self.penalty, 6)

    @property
    def share(self) -> float | None:
        """What it would count for: missing work is worth nothing."""
        if self.status == "missing":
            return 0
        score, out_of = self.score, self.column.out_of
        return score / out_of if score is not None and out_of else None


@dataclass(frozen=True, eq=False)
class Row:
    student: TermStudent
    marks: Sequence[Mark]
    """One for each column."""
    total: float | None
    """In per cent, to one decimal, of what counts so far."""


@dataclass(frozen=True, eq=False)
class Gradebook:
    course: Course
    enrolment: Enrolment
    columns: Sequence[Column]
    """In the course file's order, but with each resit after its first sitting."""
    rows: Sequence[Row]
    """In the class list's order, and then those who are not on it."""
    notes: Sequence[str]
    """Whatever makes a total less than final, in whole sentences."""
    as_of: datetime

    @cached_property
    def enrolled(self) -> list[Row]:
        return [row for row in self.rows if row.student.is_enrolled]

    @cached_property
    def withdrawn(self) -> list[Row]:
        return [row for row in self.rows if not row.student.is_enrolled]

    @cached_property
    def mean_total(self) -> float | None:
        totals = [row.total for row in self.enrolled if row.total is not None]
        return fmean(totals) if totals else None

    @cached_property
    def mean_marks(self) -> dict[Column, float]:
        """Of the class's marked work, before any penalty."""
        means = {}
        for at, column in enumerate(self.columns):
            marks = (row.marks[at] for row in self.enrolled)
            if earned := [mark.earned or 0 for mark in marks if mark.status == "marked"]:
                means[column] = fmean(earned)
        return means

    def row_of(self, id: str) -> Row | None:
        return next((row for row in self.rows if row.student.id == id), None)
