"""One student's details as they are typed, checked by the rules of the roster's reader."""

import re
from collections.abc import Iterator, Mapping

from grader.course.class_list import ClassList, Member, by_id
from grader.course.folder import Assignment, Course
from grader.exams.arrangements import Arrangement
from grader.exams.candidates import is_candidate_number
from grader.exams.manifest import loose_id
from grader.exams.roster_reading.arrangement_columns import ArrangementColumns
from grader.exams.roster_reading.class_table import (
    MAX_ID_LENGTH,
    MAX_NAME_LENGTH,
    RosterEntry,
    tidy,
)
from grader.platforms.mail.letters import sound_address
from problems.errors import KeelmarkError

_NOBODY = RosterEntry("")


class DetailsError(KeelmarkError):
    def __init__(self, faults: Mapping[str, str]) -> None:
        super().__init__(" ".join(faults.values()))
        self.faults = faults
        """By the names of the details."""


def details_of(entry: RosterEntry = _NOBODY) -> dict[str, str]:
    return {
        "id": entry.id,
        "name": entry.name,
        "address": entry.address,
        "large_print": "yes" if entry.arrangement.large_print else "",
        "extra_time": entry.arrangement.extra_time,
        "candidate": entry.candidate,
        "other_ids": "\n".join(alias for alias in entry.aliases if alias != entry.address),
    }


def with_details(entry: RosterEntry, details: Mapping[str, str]) -> RosterEntry:
    """Those that are not named stay. Raises ValueError for an extra time that is not clear."""
    now = details_of(entry) | dict(details)
    id, address = tidy(now["id"]), tidy(now["address"])
    others = [tidy(line) for line in now["other_ids"].splitlines()]
    if address in ("", id):
        # Any other address among the ids would take its place.
        others = [other for other in others if "@" not in other]
    else:
        others.append(entry.address)  # A platform may still know the student by it.
    aliases = dict.fromkeys(other for other in others if other != address)
    return RosterEntry(
        id,
        tidy(now["name"]),
        tuple(alias for alias in (*aliases, address) if alias not in ("", id)),
        tidy(now["candidate"]),
        _arrangement(now["large_print"], now["extra_time"]),
    )


def add_student(members: ClassList, details: Mapping[str, str]) -> Member:
    member = Member(_checked(members, _NOBODY, details), {})
    members.students[member.entry.id] = member
    _claim_ids(members, member.entry)
    return member


def mend_student(course: Course, members: ClassList, id: str, details: Mapping[str, str]) -> Member:
    """`details` holds only those that were changed."""
    if id not in members.students:
        raise KeelmarkError(f'The student "{id}" is no longer in the class. Nothing was changed.')
    before = members.students[id]
    if tidy(details.get("id", id)) != id and has_papers(course, before.entry):
        message = "Papers were made with this id, so it stays. Add the new one under Other ids."
        raise DetailsError({"id": message})
    member = before._replace(entry=_checked(members, before.entry, details))
    members.students = by_id((members.students | {id: member}).values())
    _claim_ids(members, member.entry)
    return member


def _claim_ids(members: ClassList, entry: RosterEntry) -> None:
    for id, other in [*members.withdrawn.items()]:
        if _is_earlier_self(other.entry, entry):
            del members.withdrawn[id]
    release_addresses(members)


def _is_earlier_self(withdrawn: RosterEntry, entry: RosterEntry) -> bool:
    """A student who left, and came back under a new id, may keep the earlier one as another."""
    return withdrawn.name == entry.name and withdrawn.id in entry.aliases


def release_addresses(members: ClassList) -> None:
    """Nobody keeps an earlier address of theirs that is now another student's."""
    in_use = {member.entry.address.casefold() for member in members.students.values()}
    for listed in (members.students, members.withdrawn):
        for id, (entry, others) in listed.items():
            own = (a for a in entry.aliases if a == entry.address or a.casefold() not in in_use)
            listed[id] = Member(entry._replace(aliases=tuple(own)), others)


def with_papers(course: Course) -> list[Assignment]:
    """Of the assignments that the whole class sits."""
    return [work for work in course.assignments.values() if not work.resit_of and work.built()]


def has_papers(course: Course, entry: RosterEntry) -> bool:
    manifests = filter(None, (assignment.built() for assignment in with_papers(course)))
    return any(student.id == entry.id for built in manifests for student in built.students)


def _checked(members: ClassList, before: RosterEntry, details: Mapping[str, str]) -> RosterEntry:
    faults = {}
    try:
        entry = with_details(before, details)
    except ValueError as error:
        faults["extra_time"] = str(error)[:1].upper() + str(error)[1:]
        entry = with_details(before, {**details, "extra_time": ""})
    others = [member for id, member in members.everyone.items() if id != before.id]
    address = tidy(details.get("address", ""))
    for name, fault in (*_own_faults(entry, address), *_clashes(members, others, entry, before)):
        if name in details:
            faults.setdefault(name, fault)
    if faults:
        raise DetailsError(faults)
    return entry


def _own_faults(entry: RosterEntry, address: str) -> Iterator[tuple[str, str]]:
    if not re.search(r"[^\W_]", entry.id):
        yield "id", "Type an id, such as the student's number."
    if len(entry.id) > MAX_ID_LENGTH:
        yield "id", f"An id can have up to {MAX_ID_LENGTH} characters."
    if not entry.name:
        yield "name", "Type the student's name."
    if len(entry.name) > MAX_NAME_LENGTH:
        yield "name", f"A name can have up to {MAX_NAME_LENGTH} characters."
    if address and (not sound_address(address) or len(address) > MAX_NAME_LENGTH):
        yield "address", "Type one e-mail address, as ann.lee@college.example, or leave it empty."
    if any(len(alias) > MAX_NAME_LENGTH for alias in entry.aliases if alias != address):
        yield "other_ids", f"An id can have up to {MAX_NAME_LENGTH} characters."
    if entry.candidate and not is_candidate_number(entry.candidate):
        yield "candidate", "Use up to 20 letters, digits and hyphens."


def _clashes(
    members: ClassList, others: list[Member], entry: RosterEntry, before: RosterEntry
) -> Iterator[tuple[str, str]]:
    """A shared address is allowed, since two that were swapped are mended one at a time."""
    added = {loose_id(id) for id in entry.aliases if id not in (entry.address, *before.aliases)}
    for other in others:
        ids = {loose_id(id) for id in (other.entry.id, *other.entry.aliases)}
        fix = " Take that student back instead." if other.entry.id in members.withdrawn else ""
        who = f"{other.who}, who was withdrawn," if fix else other.who
        if loose_id(entry.id) in ids:
            yield "id", f"{who} has this id already.{fix}"
        if not added.isdisjoint(ids) and not (fix and _is_earlier_self(other.entry, entry)):
            yield "other_ids", f"{who} has one of these ids already."
        if entry.candidate and loose_id(entry.candidate) in (*ids, loose_id(other.entry.candidate)):
            yield "candidate", f"This number stands for {other.who} already."


def _arrangement(large_print: str, extra_time: str) -> Arrangement:
    cells = ["yes" if large_print else "", extra_time]
    return ArrangementColumns(["large print", "extra time"], [cells]).read(cells)
