"""Each student's mark for one assignment, after excuses, extensions and any late penalty."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime, time

from grader.course.course_file import last_minute
from grader.course.gradebook.enrolment import Enrolment, TermStudent
from grader.course.gradebook.lateness import HandIn, lateness
from grader.course.gradebook.marks import Column, Mark, Status
from grader.course.gradebook.sittings import Sitting
from grader.results.record import StudentRecord, StudentStatus

_STATUSES: dict[StudentStatus, Status] = {
    "graded": "marked",
    "by_hand": "marked",
    "incomplete": "in_review",
    "unreadable": "unreadable",
    "error": "error",
    "missing": "missing",
}
"""The most telling first, for a student who has two papers."""


class ColumnMarks:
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
        self._extensions = self._dates(entry.extensions, "has an extension", last_minute)
        self._handed_in = self._dates(entry.handed_in, "has a date of handing in", _first_minute)

    def of(self, student: TermStudent) -> Mark:
        column, sitting, record = self._column, self._sitting, self._records.get(student)
        id = record.id if record else ""
        extension = self._extensions.get(student) or sitting.platform_extensions.get(id)
        deadline = max(column.due, extension) if column.due and extension else column.due
        status = self._status(student, record, deadline or extension)
        mark = Mark(column, status, record, extension=extension)
        if status == "missing":
            mark.sign_of_work = sitting.signs_of_work.get(id, "")
        if record is None or record.status == "missing":
            return mark
        hand_in = sitting.hand_ins.get(id, HandIn())
        if typed := self._handed_in.get(student):
            hand_in = HandIn(typed, earlier=hand_in.earlier)
        mark.sent = hand_in.sent
        mark.lateness = None if status == "excused" else lateness(hand_in, deadline)
        if status == "marked" and mark.lateness and mark.lateness.days:
            self._charge(mark, hand_in, deadline)
        return mark

    def _charge(self, mark: Mark, hand_in: HandIn, deadline: datetime | None) -> None:
        """The best attempt is the one that is worth most after its penalty."""
        per_day = (mark.column.out_of or 0) * mark.column.assignment.course.file.late_penalty / 100
        earned = mark.earned or 0

        def worth(sent: datetime | None, score: float) -> float:
            late = lateness(HandIn(sent), deadline)
            return max(0, min(score, earned) - per_day * ((late and late.days) or 0))

        own = worth(hand_in.sent, earned)
        best = max([own, *(worth(*attempt) for attempt in hand_in.earlier)])
        mark.penalty, mark.earlier_attempt_counts = earned - best, best > own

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

    def _dates(
        self, dates: Mapping[str, date], what: str, minute: Callable[[date], datetime]
    ) -> dict[TermStudent, datetime]:
        return {student: minute(dates[id]) for id, student in self._found(dates, what)}


def _first_minute(sent: date) -> datetime:
    """A day with no time never counts against the student."""
    return last_minute(sent if isinstance(sent, datetime) else datetime.combine(sent, time.min))
