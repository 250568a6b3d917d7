"""The students of a whole term, each followed from one assignment to the next by their ids."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Protocol

from grader.exams.manifest import loose_id
from grader.files.column_headings import participant_number, simplified
from grader.platforms.gradebook.name_check import could_be_one_person


class Listed(Protocol):
    """A student as a class list, a manifest or results have them."""

    @property
    def id(self) -> str: ...
    @property
    def name(self) -> str: ...
    @property
    def aliases(self) -> tuple[str, ...]: ...


@dataclass(eq=False)
class TermStudent:
    id: str
    name: str
    is_enrolled: bool
    """Whether they are on the class list now."""
    known_as: set[str] = field(default_factory=set)
    """Every id that any list gives them."""

    @cached_property
    def shown(self) -> str:
        return self.name or self.id


class Enrolment:
    """Those of the class list, and then whoever else has had a paper."""

    def __init__(self, roster: Iterable[Listed]) -> None:
        self.students: dict[str, TermStudent] = {}
        self.doubts: dict[str, None] = {}
        """Sentences, in the order in which they arose."""
        self._by_loose_id: dict[str, list[TermStudent]] = {}
        for entry in roster:
            self._learn(self._add(entry, is_enrolled=True), entry)

    def follow(self, papers: Sequence[Listed]) -> list[TermStudent]:
        """Whose each paper of one assignment is. Give the latest assignment first.

        A student whose id was mended may have two papers, one under each id.
        """
        ids = {paper.id for paper in papers}
        owners = [self._owner(paper, ids) for paper in papers]
        for at, paper in enumerate(papers):
            owners[at] = owner = owners[at] or self._add(paper, is_enrolled=False)
            self._learn(owner, paper)
        return [owner for owner in owners if owner]

    def find(self, id: str) -> TermStudent | None:
        """By an id that the instructor wrote. None if it fits no one, or several."""
        alike = self._by_loose_id.get(loose_id(id), ())
        return self.students.get(id) or (alike[0] if len(alike) == 1 else None)

    def _owner(self, paper: Listed, ids_in_assignment: set[str]) -> TermStudent | None:
        same_id = self.students.get(paper.id)
        if same_id and _names_fit(paper.name, same_id.name):
            return same_id
        found = {
            student
            for id in _lasting_ids(paper)
            for student in self._by_loose_id.get(loose_id(id), ())
            if self._is_same_person(paper, id, student, ids_in_assignment)
        }
        if len(found) == 1:
            return found.pop()
        if same_id and not _words(paper.name) & _words(same_id.name):
            self.doubts[
                f"The id {paper.id} has had two names: {paper.name} and {same_id.name}. They are "
                "taken for one student. If they are two, give the new student another id."
            ] = None
        return same_id

    def _is_same_person(
        self, paper: Listed, id: str, student: TermStudent, ids_in_assignment: set[str]
    ) -> bool:
        """An id that they share may be chance, or an address that a family shares."""
        has_own_paper = student.id != paper.id and student.id in ids_in_assignment
        if not (paper.name and student.name):
            return id in student.known_as and (id == paper.id or not has_own_paper)
        if has_own_paper and loose_id(student.id) == loose_id(paper.id):
            return False
        return _names_fit(paper.name, student.name) or ("@" in id and not has_own_paper)

    def _add(self, entry: Listed, is_enrolled: bool) -> TermStudent:
        self.students[entry.id] = student = TermStudent(entry.id, entry.name, is_enrolled)
        return student

    def _learn(self, student: TermStudent, entry: Listed) -> None:
        if entry.id in student.known_as and student.known_as.issuperset(entry.aliases):
            return
        for id in _lasting_ids(entry):
            student.known_as.add(id)
            if student not in (alike := self._by_loose_id.setdefault(loose_id(id), [])):
                alike.append(student)


def _lasting_ids(entry: Listed) -> list[str]:
    """Moodle's participant numbers differ in every assignment."""
    return [entry.id, *(id for id in entry.aliases if id and not participant_number(id))]


def _names_fit(name: str, other: str) -> bool:
    return name == other or not (name and other) or could_be_one_person(name, other)


def _words(name: str) -> set[str]:
    return set(map(simplified, name.split()))
