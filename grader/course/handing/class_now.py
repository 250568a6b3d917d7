"""The class list as it is now, against the students who have an assignment's papers."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from grader.course.class_list import Member, members_of, open_class
from grader.course.folder import Assignment
from grader.course.kept import kept_while_unchanged
from grader.exams.arrangements import Arrangement
from grader.exams.manifest import Manifest, Student
from grader.exams.reissue import enrol
from grader.exams.roster import read_roster
from grader.exams.roster_reading.class_table import RosterEntry
from grader.exams.roster_writing import roster_bytes
from grader.files.atomic_write import write_bytes
from grader.platforms.gradebook.student_lookup import Person
from problems.errors import InputError
from problems.source.decoding import read_bytes


@dataclass(frozen=True)
class ClassChanges:
    late: Sequence[RosterEntry] = ()
    rearranged: Sequence[tuple[Student, Arrangement]] = ()
    renamed: Sequence[tuple[Student, str]] = ()
    withdrawn: Sequence[Student] = ()
    candidate_numbers: Sequence[str] = ()
    """Each that has changed, in words."""
    are_copies: bool = False
    """The papers are numbered copies, which were made for no class list."""


def sitters(assignment: Assignment) -> list[RosterEntry]:
    """Who is to have a paper. Empty where there is no class list."""
    if assignment.resit_of:
        return [member.entry for member in _resit_members(assignment)]
    return [member.entry for member in open_class(assignment.course).students.values()]


def follow_class_list(assignment: Assignment) -> None:
    """A resit has a roster of its own, which takes the class list's names and arrangements."""
    if assignment.resit_of and (now := _resit_members(assignment)) != _members(assignment.roster):
        write_bytes(assignment.roster, roster_bytes(now))


def class_changes(assignment: Assignment, manifest: Manifest) -> ClassChanges:
    enrolment = enrol(manifest, sitters(assignment))
    numbered = enumerate(manifest.students, 1)
    if not enrolment.staying and all((s.id, s.name) == (f"{n:03}", "") for n, s in numbered):
        return ClassChanges(are_copies=True)
    arrangements = enrolment.new_arrangements
    return ClassChanges(
        enrolment.newcomers,
        [(s, arrangements[s.id]) for s in manifest.students if s.id in arrangements],
        [(s, entry.name) for s, entry in enrolment.staying if s.name != entry.name],
        enrolment.dropped if assignment.roster.exists() else (),
        list(enrolment.new_candidate_numbers()) if manifest.is_anonymous else (),
    )


def as_listed(assignment: Assignment) -> dict[str, RosterEntry]:
    """By the id on their paper, each student's row of the class list. Withdrawn students too."""
    return {student.id: entry for student, entry in _rows(assignment) if _is_same(student, entry)}


def strangers(assignment: Assignment) -> dict[str, str]:
    """By a paper's id, the name of someone else to whom the class list now gives that id."""
    return {s.id: entry.name for s, entry in _rows(assignment) if not _is_same(s, entry)}


def withdrawn_ids(assignment: Assignment) -> set[str]:
    """Of those who have a paper, and are not in the class. With no class list, no one's."""
    class_list, manifest = open_class(assignment.course), assignment.built()
    entries = [member.entry for member in class_list.students.values()]
    return {s.id for s in enrol(manifest, entries).dropped} if class_list.everyone else set()


def _rows(assignment: Assignment) -> Sequence[tuple[Student, RosterEntry]]:
    entries = [member.entry for member in open_class(assignment.course).everyone.values()]
    return enrol(assignment.built(), entries).staying


def _is_same(known: Student | RosterEntry, entry: RosterEntry) -> bool:
    person = Person(known.id, known.name, known.aliases)
    return known.name == entry.name or person.fits(entry.name, (entry.id, *entry.aliases))


def _resit_members(resit: Assignment) -> list[Member]:
    """An arrangement that only the resit's roster gives is not taken away."""
    everyone, members = open_class(resit.course).everyone, []
    for entry, others in _members(resit.roster):
        if entry.id in everyone and _is_same(entry, listed := everyone[entry.id].entry):
            allowed = listed.arrangement if listed.arrangement.summary else entry.arrangement
            entry = entry._replace(name=listed.name, arrangement=allowed.over(entry.arrangement))
        members.append(Member(entry, others))
    return members


@kept_while_unchanged()
def _members(roster: Path) -> list[Member]:
    if not roster.exists():
        return []
    reading = read_roster(read_bytes(roster), str(roster))
    if reading.faults:
        raise InputError(*reading.faults)
    return members_of(reading)
