"""From a course's folder to its gradebook."""

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from itertools import groupby

from grader.course.class_list import UnclearRosterError, open_class
from grader.course.course_file import CourseFile, last_minute
from grader.course.folder import Assignment, Course
from grader.course.gradebook.cautions import cautions
from grader.course.gradebook.column_marks import ColumnMarks
from grader.course.gradebook.enrolment import Enrolment, Listed, TermStudent
from grader.course.gradebook.marks import Column, Gradebook, Mark, Row
from grader.course.gradebook.sittings import Sitting, read_sitting
from grader.course.gradebook.totals import Weighted, best_total
from grader.exams.roster import open_roster
from grader.files.plain_warnings import error_words
from problems.errors import KeelmarkError


def add_up(course: Course, now: datetime | None = None, encoding: str | None = None) -> Gradebook:
    """`now` decides whose due dates have passed."""
    now, notes = last_minute(now or datetime.now()), list[str]()
    enrolment = Enrolment((roster := _roster(course, notes, encoding)) or ())
    sittings = {name: read_sitting(each, encoding) for name, each in course.assignments.items()}
    owners = {name: enrolment.follow(sittings[name].papers or ()) for name in reversed(sittings)}
    if roster is None:  # With no class list, no one can be said to have left.
        for student in enrolment.students.values():
            student.is_enrolled = True
    notes += (*enrolment.doubts, *enrolment.namesakes(owners.values()))
    columns = _columns(course, sittings)
    by_column = []
    for column in columns:
        sitting = sittings[column.name]
        marks = ColumnMarks(column, sitting, owners[column.name], enrolment, now)
        by_column.append({student: marks.of(student) for student in enrolment.students.values()})
        said = (*sitting.notes, *marks.notes, *cautions(column, sitting, by_column[-1]))
        notes += (f"{column.title}: {note}" for note in said)
    rows = [
        _row(student, [marks[student] for marks in by_column], course.file)
        for student in enrolment.students.values()
    ]
    return Gradebook(course, enrolment, columns, rows, notes, now)


def _roster(course: Course, notes: list[str], encoding: str | None) -> Sequence[Listed] | None:
    try:
        if not course.roster.exists():
            if "roster" in course.file.model_fields_set:
                raise KeelmarkError(f"There is no file {course.file.roster}.")
            return None
        with suppress(UnclearRosterError):
            return [member.entry for member in open_class(course).students.values()]
        return open_roster(course.roster, None, encoding)
    except (KeelmarkError, OSError) as error:
        why = error_words(error).partition("\n")[0]
        notes.append(f"The class list cannot be read, so all who had a paper are shown. {why}")
        return None


def _columns(course: Course, sittings: Mapping[str, Sitting]) -> list[Column]:
    titles = {name: assignment.title for name, assignment in course.assignments.items()}
    namesakes, columns = Counter(titles.values()), []
    for place, (name, assignment) in enumerate(course.assignments.items()):
        first, results = _first_sitting(assignment), sittings[name].results
        if first is None:
            sittings[name].notes.append(
                "Its first sitting is not in the course, so it counts for nothing."
            )
        columns.append(
            Column(
                assignment,
                place,
                title=titles[name] if namesakes[titles[name]] == 1 else f"{titles[name]} ({name})",
                weight=first.entry.weight if first else 0,
                first_sitting=(first or assignment).name,
                out_of=results.out_of if results else None,
                due=last_minute(assignment.entry.due) if assignment.entry.due else None,
            )
        )
    order = list(course.assignments)
    return sorted(columns, key=lambda column: (order.index(column.first_sitting), column.is_resit))


def _first_sitting(assignment: Assignment) -> Assignment | None:
    """A resit may have a resit too."""
    listed = assignment.course.assignments
    for _ in listed:
        if assignment.resit_of is None:
            return assignment
        assignment = listed.get(assignment.resit_of, assignment)
    return None


def _row(student: TermStudent, marks: Sequence[Mark], rules: CourseFile) -> Row:
    counting = []
    for _, sittings in groupby(marks, lambda mark: mark.column.first_sitting):
        first, *resits = sittings
        mark = _among_sittings(first, resits, rules) if resits else first
        if mark.column.weight and (share := mark.share) is not None:
            is_droppable = first.column.assignment.entry.droppable
            counting.append((mark, Weighted(share, mark.column.weight, is_droppable)))
    if not counting:
        return Row(student, marks, None)
    total, dropped = best_total([weighted for _, weighted in counting], rules.drop_lowest)
    for at, (mark, _) in enumerate(counting):
        mark.counts = "dropped" if at in dropped else "yes"
    # A half goes up, whichever side of it the binary fraction lies.
    return Row(student, marks, round(100 * total + 1e-9, 1))


def _among_sittings(first: Mark, resits: Sequence[Mark], rules: CourseFile) -> Mark:
    """A resit that was not sat takes nothing away."""
    sat = [mark for mark in (first, *resits) if mark.status == "marked"]
    if rules.resit_counts == "better":
        sat.sort(key=lambda mark: (mark.share or 0, mark is first))
    chosen = sat[-1] if sat else first
    for mark in (first, *resits):
        if mark is not chosen and mark.share is not None:
            mark.counts = "replaced"
    return chosen
