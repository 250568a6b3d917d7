"""From a course's folder to its gradebook."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date, datetime
from itertools import groupby

from grader.course.class_list import UnclearRosterError, open_class
from grader.course.course_file import CourseFile, last_minute
from grader.course.folder import Assignment, Course
from grader.course.gradebook.enrolment import Enrolment, Listed, TermStudent
from grader.course.gradebook.lateness import HandIn, lateness
from grader.course.gradebook.marks import Column, Gradebook, Mark, Row, Status
from grader.course.gradebook.sittings import Sitting, read_sitting
from grader.course.gradebook.totals import Weighted, best_total
from grader.exams.roster import open_roster
from grader.files.plain_warnings import error_words
from grader.render.plurals import counted, first_few
from grader.results.record import StudentRecord, StudentStatus
from problems.errors import KeelmarkError

_STATUSES: dict[StudentStatus, Status] = {
    "graded": "marked",
    "by_hand": "marked",
    "incomplete": "in_review",
    "unreadable": "unreadable",
    "error": "error",
    "missing": "missing",
}
"""The most telling first, for a student who has two papers."""


def add_up(course: Course, now: datetime | None = None, encoding: str | None = None) -> Gradebook:
    """`now` decides whose due dates have passed."""
    now, notes = last_minute(now or datetime.now()), list[str]()
    enrolment = Enrolment((roster := _roster(course, notes, encoding)) or ())
    sittings = {name: read_sitting(each, encoding) for name, each in course.assignments.items()}
    owners = {name: enrolment.follow(sittings[name].papers or ()) for name in reversed(sittings)}
    if roster is None:  # With no class list, no one can be said to have left.
        for student in enrolment.students.values():
            student.is_enrolled = True
    notes += enrolment.doubts
    columns = _columns(course, sittings)
    by_column = []
    for column in columns:
        sitting = sittings[column.name]
        marks = _ColumnMarks(column, sitting, owners[column.name], enrolment, now)
        by_column.append([marks.of(student) for student in enrolment.students.values()])
        said = (*sitting.notes, *marks.notes, *_cautions(column, sitting, by_column[-1]))
        notes += (f"{column.title}: {note}" for note in said)
    rows = [
        _row(student, [marks[at] for marks in by_column], course.file)
        for at, student in enumerate(enrolment.students.values())
    ]
    return Gradebook(course, enrolment, columns, rows, notes, now)


def _roster(course: Course, notes: list[str], encoding: str | None) -> Sequence[Listed] | None:
    try:
        if not course.roster.exists():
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


class _ColumnMarks:
    def __init__(
        self,
        column: Column,
        sitting: Sitting,
        owners: Sequence[TermStudent],
        enrolment: Enrolment,
        now: datetime,
    ) -> None:
        self._column, self._sitting, self._enrolment, self._now = column, sitting, enrolment, now
        self.notes: list[str] = []
        self._with_paper = set(owners)
        self._records: dict[TermStudent, StudentRecord] = {}
        # The papers begin with the results' own students.
        records = sitting.results.students if sitting.results else ()
        for owner, record in zip(owners, records, strict=False):
            earlier = self._records.get(owner)
            self._records[owner] = self._either(owner, earlier, record) if earlier else record
        entry = column.assignment.entry
        self._excused = {student for _, student in self._found(entry.excused, "is excused")}
        self._extensions = self._dates(entry.extensions, "has an extension")
        self._handed_in = self._dates(entry.handed_in, "has a date of handing in")

    def of(self, student: TermStudent) -> Mark:
        column, sitting, record = self._column, self._sitting, self._records.get(student)
        id = record.id if record else ""
        extension = self._extensions.get(student) or sitting.platform_extensions.get(id)
        deadline = max(column.due, extension) if column.due and extension else column.due
        status = self._status(student, record, deadline or extension)
        mark = Mark(column, status, record, extension=extension)
        if record is None or record.status == "missing":
            return mark
        typed = self._handed_in.get(student)
        if hand_in := HandIn(typed) if typed else sitting.hand_ins.get(id):
            mark.sent = hand_in.sent
            mark.lateness = None if status == "excused" else lateness(hand_in, deadline)
        if status == "marked" and mark.lateness and mark.lateness.days:
            per_day = record.out_of * column.assignment.course.file.late_penalty / 100
            mark.penalty = min(record.score or 0, per_day * mark.lateness.days)
        return mark

    def _status(
        self, student: TermStudent, record: StudentRecord | None, deadline: datetime | None
    ) -> Status:
        if student in self._excused:
            return "excused"
        if record is None:
            is_to_be_set = self._sitting.papers is None and student.is_enrolled
            may_have_paper = is_to_be_set or student in self._with_paper
            return "not_marked" if may_have_paper else "no_paper"
        if record.status != "missing":
            return _STATUSES[record.status]
        if deadline and self._now <= deadline:
            return "not_due"
        return "missing" if self._sitting.is_current else "not_marked"

    def _either(self, owner: TermStudent, *records: StudentRecord) -> StudentRecord:
        if all(record.score is not None for record in records):
            ids = " and ".join(record.id for record in records)
            self.notes.append(f"{owner.shown} has marks as {ids}. The higher one counts.")
        order = list(_STATUSES)
        return min(records, key=lambda record: (-(record.score or 0), order.index(record.status)))

    def _found(self, ids: Iterable[str], what: str) -> Iterator[tuple[str, TermStudent]]:
        for id in ids:
            if student := self._enrolment.find(id):
                yield id, student
            else:
                self.notes.append(f'In course.toml, "{id}" {what}, but no one student has that id.')

    def _dates(self, dates: Mapping[str, date], what: str) -> dict[TermStudent, datetime]:
        return {student: last_minute(dates[id]) for id, student in self._found(dates, what)}


def _cautions(column: Column, sitting: Sitting, marks: Sequence[Mark]) -> Iterator[str]:
    if not sitting.results:
        return
    if waiting := sum(mark.status in ("in_review", "unreadable", "error") for mark in marks):
        students = counted(waiting, "student")
        yield f"The work of {students} has no mark yet, and is left out of the total."
    if column.assignment.course.file.late_penalty and column.due and column.weight:
        sheets = [m for m in marks if m.status == "marked" and m.record and m.record.file]
        if undated := sum(mark.sent is None for mark in sheets):
            students = counted(undated, "student")
            yield f"There is no date for the work of {students}, so it has no late penalty."
    if overtaken := [m.record for m in marks if _was_marked_too_soon(m, sitting.marked_at)]:
        names = first_few([record.name or record.id for record in overtaken if record])
        yield (
            f"It was last marked before it was due, and no work had come from {names}. "
            "If any has come since, mark it again."
        )


def _was_marked_too_soon(mark: Mark, marked_at: datetime | None) -> bool:
    if mark.status != "missing" or marked_at is None:
        return False
    return any(marked_at < day for day in (mark.column.due, mark.extension) if day)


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
    if not sat:
        return first
    best = max(sat, key=lambda mark: mark.share or 0)
    chosen = best if rules.resit_counts == "better" else sat[-1]
    for mark in (first, *resits):
        if mark is not chosen and mark.share is not None:
            mark.counts = "replaced"
    return chosen
