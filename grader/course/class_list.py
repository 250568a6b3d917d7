"""A course's students, and those who have withdrawn: two plain rosters in its folder."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import NamedTuple

from grader.course.folder import Course, editing, open_course
from grader.course.kept import kept_while_unchanged
from grader.exams.roster import Reading, read_roster
from grader.exams.roster_reading.class_table import RosterEntry
from grader.exams.roster_writing import roster_bytes
from grader.files.atomic_write import write_bytes
from grader.files.file_types import kind_of
from grader.files.folder_lock import locked
from problems.errors import Fault, InputError, KeelmarkError
from problems.source.decoding import decode, read_bytes

WITHDRAWN = "withdrawn.csv"
EARLIER_ROSTERS = "earlier-rosters"
BY_HAND, BY_ROSTER = "by hand", "not on a newer roster"
_HOW, _PLACE = "how withdrawn", "place in the class list"


class UnclearRosterError(InputError):
    """The course's own roster cannot be taken as it stands."""


class Member(NamedTuple):
    entry: RosterEntry
    other_columns: Mapping[str, str]
    """By heading. They mean nothing to Keelmark, and are kept for whoever wrote them."""

    @property
    def who(self) -> str:
        return f"{self.entry.name} ({self.entry.id})" if self.entry.name else self.entry.id

    @property
    def was_withdrawn_by_hand(self) -> bool:
        return self.other_columns.get(_HOW) == BY_HAND


@dataclass
class ClassList:
    """Both lists are by id, in the order of their files."""

    students: dict[str, Member] = field(default_factory=dict)
    withdrawn: dict[str, Member] = field(default_factory=dict)
    notes: tuple[Fault, ...] = ()
    """What the reader passed over."""
    copy_kept: Path | None = None
    """After a change: where the roster that it replaced now is, if that was kept."""

    @property
    def everyone(self) -> dict[str, Member]:
        return self.students | self.withdrawn

    def withdraw(self, ids: Iterable[str], how: str = BY_HAND) -> None:
        places = {id: place for place, id in enumerate(self.students, 1)}
        for id in filter(places.__contains__, ids):
            entry, others = self.students.pop(id)
            self.withdrawn[id] = Member(entry, {**others, _HOW: how, _PLACE: str(places[id])})

    def take_back(self, id: str) -> None:
        """To the place in the list that the student had."""
        entry, others = self.withdrawn.pop(id)
        kept = {key: text for key, text in others.items() if text and key not in (_HOW, _PLACE)}
        members, place = list(self.students.values()), others.get(_PLACE, "")
        members.insert(int(place) - 1 if place.isdecimal() else len(members), Member(entry, kept))
        self.students = by_id(members)


def by_id(members: Iterable[Member]) -> dict[str, Member]:
    return {member.entry.id: member for member in members}


def members_of(reading: Reading) -> list[Member]:
    return [Member(entry, reading.other_columns[entry.id]) for entry in reading.entries]


def open_class(course: Course, *, afresh: bool = False) -> ClassList:
    """With `afresh`, the roster is not read, and only the withdrawn students are known."""
    members, notes = ((), ()) if afresh else _roster_in(course.roster)
    try:
        withdrawn, _ = _roster_in(_withdrawn_file(course))
    except UnclearRosterError as error:
        raise InputError(*error.faults) from None
    students = by_id(members)
    # A run that was killed between the two files leaves a student in both.
    return ClassList(students, by_id(m for m in withdrawn if m.entry.id not in students), notes)


def what_is_known(course: Course) -> tuple[ClassList, bool]:
    """With whether the roster is unclear, so that the class has to start afresh."""
    try:
        return open_class(course), False
    except UnclearRosterError:
        return open_class(course, afresh=True), True


@contextmanager
def changing_class(
    course: Course, *, afresh: bool = False, keep_copy: bool = False
) -> Iterator[ClassList]:
    """The class as it is now, to be changed in place. No kill loses a student."""
    with locked(course.folder):
        course = open_course(course.folder)
        before, after = open_class(course, afresh=afresh), open_class(course, afresh=afresh)
        yield after
        if after == before and not afresh:
            return
        roster = _checked_bytes(after.students.values())
        withdrawn = _checked_bytes(after.withdrawn.values())
        meanwhile = _checked_bytes((before.withdrawn | after.withdrawn).values())
        if course.roster.exists():
            is_plain = read_bytes(course.roster) == roster_bytes(list(before.students.values()))
            if keep_copy or not is_plain:
                after.copy_kept = _keep_copy(course, course.roster)
        if after.withdrawn:
            write_bytes(_withdrawn_file(course), meanwhile, fsync=True)
        _write_roster(course, roster)
        if not after.withdrawn:
            _withdrawn_file(course).unlink(missing_ok=True)
        elif withdrawn != meanwhile:
            write_bytes(_withdrawn_file(course), withdrawn, fsync=True)


def clear_class(course: Course) -> None:
    """For a course that was given the wrong roster, and has made no papers from it."""
    with locked(course.folder):
        if any(assignment.built() for assignment in course.assignments.values()):
            raise KeelmarkError("Papers have been made for this class. Replace the list instead.")
        for path in (_withdrawn_file(course), course.roster):
            if path.exists():
                _keep_copy(course, path)
                path.unlink()


def _withdrawn_file(course: Course) -> Path:
    return course.inside(course.roster.with_name(WITHDRAWN))


@kept_while_unchanged()
def _roster_in(path: Path) -> tuple[Sequence[Member], tuple[Fault, ...]]:
    if not path.exists():
        return (), ()
    content, file = read_bytes(path), str(path)
    try:
        if kind_of(content, file) == "text" and decode(content, file).note:
            raise InputError(Fault(file, "the file is not Unicode. Save it as UTF-8."))
        reading = read_roster(content, file)
    except InputError as error:
        raise UnclearRosterError(*error.faults) from None
    if reading.titles and not reading.has_headings:
        raise UnclearRosterError(Fault(file, "no row has a heading for ids and one for names."))
    if reading.faults:
        raise UnclearRosterError(*reading.faults)
    return members_of(reading), reading.notes


def _checked_bytes(members: Iterable[Member]) -> bytes:
    """The reader passes over rows that look like headings or totals, so it has the last word."""
    listed = list(members)
    content = roster_bytes(listed)
    read = {entry.id: _facts(entry) for entry in read_roster(content, "").entries}
    for member in listed:
        if read.get(member.entry.id) != _facts(member.entry):
            raise KeelmarkError(
                f"{member.who} would not be read back from the roster as a student, so nothing "
                "was changed. Give the student a name, and an id like those of the others."
            )
    return content


def _facts(entry: RosterEntry) -> tuple[object, ...]:
    ids = {entry.id, *entry.aliases}
    return entry.name, ids, entry.address, entry.candidate, entry.arrangement.summary


def _keep_copy(course: Course, path: Path) -> Path:
    content = read_bytes(path)
    for number in count(1):
        copy = course.inside(course.folder / EARLIER_ROSTERS / f"{path.stem}-{number}{path.suffix}")
        if not copy.exists() or read_bytes(copy) == content:
            break
    write_bytes(copy, content, fsync=True)
    return copy


def _write_roster(course: Course, content: bytes) -> None:
    """A course file may name a workbook. That is left as it is, for a CSV file beside it."""
    path = course.inside(course.roster.with_suffix(".csv"))
    if course.roster.suffix.lower() == ".csv":
        write_bytes(course.roster, content, fsync=True)
        return
    if path.exists():
        _keep_copy(course, path)
    write_bytes(path, content, fsync=True)
    with editing(course.folder) as text:
        text.set("roster", path.relative_to(course.folder).as_posix())
