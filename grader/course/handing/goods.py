"""What each student of an assignment is to be given, known also by the class list's newer ids."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import PurePosixPath

from grader.course.folder import Assignment
from grader.course.handing.class_now import as_listed
from grader.course.handing.papers import is_unfinished
from grader.exams.manifest import Manifest
from grader.exams.roster_reading.class_table import RosterEntry
from grader.files.folder_lock import locked
from grader.intake.attempts import SIMULATED
from grader.platforms.deliveries import Deliveries, Goods, open_deliveries
from grader.results.record import Results
from problems.errors import KeelmarkError

_NOT_MADE = "The papers are not all made yet. Make them first, on Hand out."


def issued_papers(assignment: Assignment) -> Manifest:
    """For what needs none of their files."""
    if (manifest := assignment.built()) is None:
        raise KeelmarkError(_NOT_MADE)
    return manifest


def finished_papers(assignment: Assignment) -> Manifest:
    if is_unfinished(assignment, manifest := issued_papers(assignment)):
        raise KeelmarkError(_NOT_MADE)
    return manifest


def simulated(results: Results) -> set[str]:
    """The ids of those whose mark is that of a simulated sheet."""
    return {s.id for s in results.students if PurePosixPath(s.file or "").stem.endswith(SIMULATED)}


def deliveries_of(assignment: Assignment, goods: Goods) -> Deliveries:
    if goods == "papers":
        finished_papers(assignment)
    elif assignment.graded() is None:
        raise KeelmarkError("Nothing has been marked yet.")
    folder = assignment.exam_folder if goods == "papers" else assignment.results
    deliveries, listed = open_deliveries(folder, goods), as_listed(assignment)
    for home in {file.parent for student in deliveries.students for file in student.files}:
        assignment.course.inside(home)
    students = tuple(
        replace(student, aliases=with_listed_ids(student.aliases, listed.get(student.id)))
        for student in deliveries.students
    )
    return replace(deliveries, students=students)


@contextmanager
def held_deliveries(assignment: Assignment, goods: Goods) -> Iterator[Deliveries]:
    """No build, marking or review changes the files meanwhile."""
    with locked(assignment.exam_folder if goods == "papers" else assignment.results):
        yield deliveries_of(assignment, goods)


def with_listed_ids(aliases: Sequence[str], entry: RosterEntry | None) -> tuple[str, ...]:
    """The list's come last, since mail goes to the last address."""
    newer = entry.aliases if entry else ()
    return (*(alias for alias in aliases if alias not in newer), *newer)
