"""A resit as an assignment of the course, and who is due to sit it."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from grader.course.folder import Assignment, add_assignment
from grader.course.handing.class_now import sitters, withdrawn_ids
from grader.exams.first_sitting import load_first_sitting
from grader.files.folder_lock import locked
from grader.grading.resit import enter_resit
from grader.grading.resit_prospect import Prospect, failed_and_absent, resit_prospect
from grader.results.record import StudentRecord
from problems.errors import KeelmarkError


class Entries(NamedTuple):
    """The resit's roster, against the first sitting's marks as they are now."""

    newly_due: Sequence[StudentRecord] = ()
    left_out: Sequence[StudentRecord] = ()
    """Due, but withdrawn, or passed over when the resit was made."""
    passed: Sequence[StudentRecord] = ()


def resit_for(assignment: Assignment) -> Assignment | None:
    others = assignment.course.assignments.values()
    return next((other for other in others if other.resit_of == assignment.name), None)


def first_sitting_of(resit: Assignment) -> Assignment:
    return resit.course.assignments[resit.resit_of or ""]


def add_resit(first: Assignment, prospect: Prospect, ids: Collection[str], date: str) -> Assignment:
    """With its exam file and roster. Its papers are made as any assignment's are."""
    _check(prospect, ids)

    def fill(resit: Assignment) -> None:
        with locked(resit.exam_folder):
            enter_resit(prospect, resit.exam_folder, date=date or None, chosen=ids)

    return add_assignment(first.course, f"{first.name[:34]} resit", fill, resit_of=first.name)


def enter_more(resit: Assignment, ids: Collection[str]) -> None:
    """Any others who are due count as passed over from now on."""
    first, pass_mark = first_sitting_of(resit), None
    sat, own = first.built(), resit.built()
    if sat and own and sat.exam.grades.pass_mark is None:
        pass_mark = str(own.issued.exam.grades.pass_mark)
    # The pass mark only tells who failed. The resit's exam file is left as it is.
    prospect = replace(resit_prospect(first.results, pass_mark=pass_mark), levels={})
    _check(prospect, ids)
    with locked(resit.exam_folder):
        enter_resit(prospect, resit.exam_folder, chosen=ids)


def entries_now(resit: Assignment) -> Entries:
    first, record = first_sitting_of(resit), load_first_sitting(resit.exam_folder)
    sat, results, own = first.built(), first.graded(), resit.built()
    if not (sat and results and own and record and record.exam_id == results.exam):
        return Entries()
    scale = own.issued.exam.grades if sat.exam.grades.pass_mark is None else sat.exam.grades
    if scale.pass_mark is None:
        return Entries()
    failed, absent = failed_and_absent(results, scale)
    sitting, due = {entry.id for entry in sitters(resit)}, {s.id for s in (*failed, *absent)}
    passed_over = {*record.listed, *withdrawn_ids(first)}
    lacking = [s for s in results.students if s.id in due and s.id not in sitting]
    return Entries(
        [student for student in lacking if student.id not in passed_over],
        [student for student in lacking if student.id in passed_over],
        [
            s
            for s in results.students
            if s.id in sitting and s.id not in due and s.score is not None
        ],
    )


def _check(prospect: Prospect, ids: Collection[str]) -> None:
    if not prospect.due.issuperset(ids):
        raise KeelmarkError("The marks have changed since that list was shown. Look at it again.")
