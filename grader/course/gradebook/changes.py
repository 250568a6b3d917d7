"""A student's excuses and dates in the course file, where they may stand under an earlier id."""

from datetime import date

from grader.course.course_text import CourseText
from grader.course.gradebook.enrolment import Enrolment, TermStudent


def set_excused(
    text: CourseText, folder: str, student: TermStudent, roll: Enrolment, *, is_excused: bool
) -> None:
    with text.holder(folder, "excused", []) as ids:
        own = [id for id in ids if roll.find(str(id)) is student]
        if is_excused and not own:
            ids.append(student.id)
        for id in () if is_excused else own:
            ids.remove(id)


def set_date(
    text: CourseText, folder: str, key: str, student: TermStudent, roll: Enrolment, day: date | None
) -> None:
    """`key` is `extensions` or `handed_in`."""
    with text.holder(folder, key, {}) as dates:
        for id in [id for id in dates if roll.find(id) is student]:
            if day is None or id != student.id:
                del dates[id]
        if day:
            dates[student.id] = day
