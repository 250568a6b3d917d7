"""Whatever may yet change one assignment's marks, or is likely to be a mistake, in sentences."""

from collections.abc import Callable, Iterator, Mapping

from grader.course.gradebook.enrolment import TermStudent
from grader.course.gradebook.lateness import Lateness
from grader.course.gradebook.marks import Column, Mark
from grader.course.gradebook.sittings import Sitting
from grader.course.handing.goods import simulated
from grader.intake.download_names import is_from_moodle
from grader.render.plurals import first_few


def cautions(column: Column, sitting: Sitting, marks: Mapping[TermStudent, Mark]) -> Iterator[str]:
    def whose(is_so: Callable[[Mark], object]) -> str:
        return first_few([student.shown for student, mark in marks.items() if is_so(mark)])

    if names := whose(lambda m: m.extension and column.due and m.extension < column.due):
        yield f"These extensions end before the due date, and have no effect: {names}."
    if not (results := sitting.results):
        return
    if simulated(results):
        yield "It has marks for simulated sheets."
    if not any(mark.record for student, mark in marks.items() if student.is_enrolled):
        yield "None of its papers has the id of a student on the class list."
    if names := whose(lambda mark: mark.sign_of_work):
        yield f"Work seems to have come from {names}, but it counts as missing."
    files = (item.file for item in results.review if item.file and not item.student)
    strays = [*dict.fromkeys(file.rpartition("/")[2] for file in files)]
    if strays and (names := whose(lambda mark: mark.status == "missing")):
        yield (
            f"These files, or some of their pages, have no owner: {first_few(strays)}. "
            f"They may be the missing work of {names}."
        )
    if names := whose(lambda mark: _was_marked_too_soon(mark, sitting)):
        yield (
            f"It was last marked before it was due, and no work had come from {names}. "
            "If any has come since, mark it again."
        )
    if not column.weight:
        return
    if names := whose(lambda mark: mark.status in ("in_review", "unreadable", "error")):
        yield f"The work of {names} has no mark yet, and is left out of the total."
    if column.due and whose(lambda mark: mark.status == "not_due" and not mark.extension):
        yield "It is not due yet, so it counts only for those who have handed it in."
    if column.assignment.course.file.late_penalty:
        if names := whose(lambda mark: mark.lateness == Lateness(None)):
            yield (
                f"The work of {names} is flagged as late, but has no penalty until you give the "
                "date on which it came."
            )
        if column.due and (names := whose(_lacks_moodles_date)):
            yield (
                f"The work of {names} has no date, and so no late penalty. "
                "Add Moodle's grading worksheet."
            )


def _lacks_moodles_date(mark: Mark) -> bool:
    """Canvas flags all late work, and work on paper has no date to ask for."""
    if mark.status != "marked" or mark.sent or mark.record is None:
        return False
    return is_from_moodle(mark.record.file or "")


def _was_marked_too_soon(mark: Mark, sitting: Sitting) -> bool:
    if mark.status != "missing" or sitting.marked_at is None:
        return False
    return any(sitting.marked_at < day for day in (mark.column.due, mark.extension) if day)
