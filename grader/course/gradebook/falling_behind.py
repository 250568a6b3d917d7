"""Who in the class is falling behind, and why."""

from collections.abc import Iterator
from statistics import fmean

from grader.course.gradebook.marks import Gradebook, Row
from problems.numbers import show_marks

_RECENT, _MOST_MISSED = 3, 1
"""Of the last few assignments, how many a student may miss."""
_FALL, _FALLEN = 0.2, 2
"""By how much marks must fall, and in how many assignments running."""


def falling_behind(book: Gradebook) -> list[tuple[Row, list[str]]]:
    """The lowest total first, each with the reasons."""
    found = [(row, reasons) for row in book.enrolled if (reasons := why_behind(book, row))]
    return sorted(found, key=lambda pair: pair[0].total or 0)


def why_behind(book: Gradebook, row: Row) -> list[str]:
    return list(_reasons(book, row)) if row.student.is_enrolled else []


def _reasons(book: Gradebook, row: Row) -> Iterator[str]:
    """Dropped marks are looked at too, since dropping them hides a bad week."""
    line = book.course.file.behind_below
    if row.total is not None and row.total < line:
        yield f"The total is below {show_marks(line)} %."
    marks = [mark for mark in row.marks if mark.counts in ("yes", "dropped")]
    recent = marks[-_RECENT:]
    if (missed := sum(mark.status == "missing" for mark in recent)) > _MOST_MISSED:
        yield f"Work is missing for {missed} of the last {len(recent)} assignments."
    # Against the class's mean, so that a hard paper puts no one behind.
    leads = [
        ((mark.earned or 0) - book.mean_marks[mark.column]) / mark.column.out_of
        for mark in marks
        if mark.status == "marked" and mark.column.out_of and not mark.column.is_resit
    ]
    earlier, latest = leads[:-_FALLEN], leads[-_FALLEN:]
    if len(earlier) >= _FALLEN and (fall := fmean(earlier) - max(latest)) >= _FALL - 1e-9:
        points = round(100 * fall)
        yield f"Compared with the class, the last {_FALLEN} marks fell by {points} points in 100."
