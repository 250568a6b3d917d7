"""The students of a whole term, each followed from one assignment to the next by their ids."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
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
    has_namesake: bool = False

    @property
    def shown(self) -> str:
        return f"{self.name} ({self.id})" if self.has_namesake else self.name or self.id


class Enrolment:
    """Those of the class list, and then whoever else has had a paper."""

    def __init__(self, roster: Iterable[Listed]) -> None:
        self.students: dict[str, TermStudent] = {}
        self.doubts: dict[str, None] = {}
        """Sentences, in the order in which they arose."""
        self._by_loose_id: dict[str, list[TermStudent]] = {}
        self._by_name: dict[str, TermStudent] = {}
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

    def namesakes(self, owners: Iterable[Sequence[TermStudent]]) -> Iterator[str]:
        """One who left and one who came may be one student. `owners` are by assignment."""
        together = [set(students) for students in owners]
        gone = {frozenset(_words(s.name)): s for s in self.students.values() if not s.is_enrolled}
        for new in self.students.values():
            old = gone.get(frozenset(_words(new.name)))
            if old and old.name and new.is_enrolled and not any({old, new} <= s for s in together):
                yield (
                    f"{old.name} has had papers as {old.id}, and is on the class list as {new.id}. "
                    f"They are taken for two students. If they are one, give {new.id} the other "
                    f"id {old.id}."
                )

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
        if entry.name and (first := self._by_name.setdefault(entry.name, student)) is not student:
            first.has_namesake = student.has_namesake = True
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
