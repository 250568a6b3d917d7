"""The manifest: all that grading needs to know of an exam that has been issued.

It is stored as JSON Lines, a head and then a line for each student, so that a large class can be
held as text and each student's givens parsed when they are needed.
"""

import json
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

from pydantic import Field

from grader.exams.arrangements import Arrangement
from grader.exams.choice import Choice
from grader.exams.edition import Edition, Slot
from grader.exams.schema import ExamFile
from grader.files.atomic_write import write_text
from grader.files.digests import content_digest
from problems.errors import Fault, InputError, refuse_newer_format
from problems.generate import frozen_variant
from problems.seeded_booklet import Booklet
from problems.source.decoding import read_utf8
from problems.source.document import Model
from problems.variant import GivenValue, Variant

FORMAT = 3
MANIFEST = Path("instructor", "manifest.jsonl")
"""From the exam's folder."""
MAX_MANIFEST_BYTES = 1_000_000_000


class Draw(Model):
    alternative: int = Field(0, ge=0, description="Which of the problem's one_of, from 0.")
    form: str = Field("", description="Its name, where the class was set a named form.")
    givens: dict[str, GivenValue]


class _StudentLine(Model):
    id: str
    name: str
    folder: str = Field(pattern=r"^[^./\\:][^/\\:]*$")
    aliases: tuple[str, ...] = ()
    draws: tuple[Draw, ...]
    ship: Booklet | None = None
    arrangement: Arrangement = Arrangement()


class _Head(Model):
    format: Literal[1, 2, 3]
    exam_id: str
    secret: str
    source: str = ""
    students: int
    issued: Edition
    regraded: Edition | None = None
    revision: str = ""
    spares: tuple[_StudentLine, ...] = ()


@dataclass(frozen=True, slots=True)
class Student:
    id: str
    name: str
    folder: str
    """A safe name, unique in the class, for the student's folder and files."""
    aliases: tuple[str, ...]
    """What else the roster knows the student by: an email, a username, a platform's number."""
    line: str = field(repr=False)

    @classmethod
    def of(
        cls,
        id: str,
        name: str,
        folder: str,
        aliases: Sequence[str],
        draws: Sequence[Draw],
        ship: Booklet | None = None,
    ) -> "Student":
        line = _StudentLine(
            id=id, name=name, folder=folder, aliases=aliases, draws=draws, ship=ship
        )
        return cls(id, name, folder, line.aliases, line.model_dump_json(exclude_defaults=True))

    def with_arrangement(self, arrangement: Arrangement) -> "Student":
        if arrangement == self.arrangement:
            return self
        line = _StudentLine.model_validate_json(self.line)
        line = line.model_copy(update={"arrangement": arrangement})
        return replace(self, line=line.model_dump_json(exclude_defaults=True))

    @property
    def draws(self) -> tuple[Draw, ...]:
        """One for each problem."""
        return _StudentLine.model_validate_json(self.line).draws

    @property
    def ship(self) -> Booklet | None:
        """The one that was drawn for this student's paper."""
        return _StudentLine.model_validate_json(self.line).ship

    @property
    def arrangement(self) -> Arrangement:
        if '"arrangement"' not in self.line:  # Spares most of a class the parsing.
            return Arrangement()
        return _StudentLine.model_validate_json(self.line).arrangement


@dataclass(frozen=True, eq=False)
class Manifest:
    exam_id: str
    """What the exam's sheets carry."""
    secret: str = field(repr=False)
    issued: Edition = field(repr=False)
    students: tuple[Student, ...] = field(repr=False)
    regraded: Edition | None = field(default=None, repr=False)
    source: str = ""
    """The exam file's path from the exam's folder."""
    spares: tuple[Student, ...] = field(default=(), repr=False)
    """A handwritten exam's papers that are no one's until they are matched in review."""
    revision: str = ""
    """Changes with the edition that marking follows, and with nothing else, such as the format."""
    cache: dict[Any, Any] = field(default_factory=dict, init=False, repr=False)
    """What later stages derive from the manifest alone."""

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__} | {"cache": {}}

    @property
    def edition(self) -> Edition:
        """The one that marking follows."""
        return self.regraded or self.issued

    def following(self, earlier: "Manifest") -> "Manifest":
        """As the successor of `earlier`, whose marks stand only if the edition is the same."""
        if self.edition == earlier.edition:
            return replace(self, revision=earlier.revision)
        return replace(self, revision=content_digest(self.edition.model_dump_json().encode()))

    @property
    def exam(self) -> ExamFile:
        return self.edition.exam

    @cached_property
    def slots(self) -> tuple[Slot, ...]:
        return self.regraded.slots(MANIFEST.name) if self.regraded else self.issued_slots

    @cached_property
    def issued_slots(self) -> tuple[Slot, ...]:
        return self.issued.slots(MANIFEST.name)

    @cached_property
    def positions(self) -> dict[str, int]:
        """By each problem's number."""
        return {number: position for position, number in enumerate(self.issued.exam.numbers)}

    @cached_property
    def choice(self) -> Choice:
        """As marking follows it."""
        return Choice.of(self.exam)

    @cached_property
    def out_of(self) -> float:
        return self.edition.out_of

    def variants(self, student: Student, *, as_issued: bool = False) -> tuple[Variant, ...]:
        slots = self.issued_slots if as_issued else self.slots
        return tuple(
            frozen_variant(slot.templates[draw.alternative], draw.givens)
            for slot, draw in zip(slots, student.draws, strict=True)
        )

    @cached_property
    def form_names(self) -> dict[tuple[int, int], str]:
        """By position and alternative, the named forms that the class was set."""
        wanted = sum(len(slot.templates) for slot in self.slots)
        found: dict[tuple[int, int], str] = {}
        for student in self.students:
            found |= {(at, draw.alternative): draw.form for at, draw in enumerate(student.draws)}
            if len(found) == wanted:
                break
        return {key: name for key, name in sorted(found.items()) if name}

    @property
    def is_anonymous(self) -> bool:
        return self.issued.exam.candidate_numbers

    def shown(self, student: Student) -> tuple[str, str]:
        """The id and name that a paper bears: with candidate numbers, the number and none."""
        return (student.folder, "") if self.is_anonymous else (student.id, student.name)

    @property
    def kept_booklet(self) -> Booklet | None:
        """An own booklet as an earlier release read it, which stands however it is read now."""
        return self.issued.booklet if self.issued.is_lenient else None

    def booklet(self, student: Student) -> Booklet | None:
        return self.issued.booklet or student.ship

    def students_with_id(self, id: str) -> Sequence[Student]:
        """The one with just this id, or else all whose ids a spreadsheet could turn into it."""
        alike = self.students_like(id)
        return [student for student in alike if student.id == id.strip()] or alike

    def students_like(self, id: str) -> Sequence[Student]:
        """All whose ids are this one but for letter case and leading zeros."""
        return self._by_loose_id.get(loose_id(id), ())

    def find_student(self, id: str) -> Student | None:
        """None where the id is unknown or could be either of two."""
        found = self.students_with_id(id)
        return found[0] if len(found) == 1 else None

    @cached_property
    def _by_loose_id(self) -> dict[str, list[Student]]:
        students: dict[str, list[Student]] = {}
        for student in self.students:
            for id in {loose_id(student.id), loose_id(self.shown(student)[0])}:
                students.setdefault(id, []).append(student)
        return students


def loose_id(id: str) -> str:
    """What is left of an id whatever its letter case and leading zeros."""
    return unicodedata.normalize("NFKC", id).strip().casefold().lstrip("0") or id.strip()[:1]


def manifest_text(manifest: Manifest) -> str:
    head = _Head(
        format=3,
        exam_id=manifest.exam_id,
        secret=manifest.secret,
        source=manifest.source,
        students=len(manifest.students),
        issued=manifest.issued,
        regraded=manifest.regraded,
        revision=manifest.revision,
        spares=tuple(_StudentLine.model_validate_json(spare.line) for spare in manifest.spares),
    )
    lines = (student.line for student in manifest.students)
    return "\n".join((head.model_dump_json(exclude_defaults=True), *lines, ""))


def save_manifest(manifest: Manifest, folder: Path) -> None:
    write_text(folder / MANIFEST, manifest_text(manifest), fsync=True)


def load_manifest(folder: Path) -> Manifest:
    """`folder` is the one that `exam build` wrote."""
    path = folder / MANIFEST
    if not path.is_file():
        message = (
            f"this is not a built exam: it has no {MANIFEST.as_posix()}. "
            'Name the folder that "keelmark exam build" wrote.'
        )
        raise InputError(Fault(str(folder), message))
    return parse_manifest(read_utf8(path, MAX_MANIFEST_BYTES), str(path))


def parse_manifest(text: str, file: str) -> Manifest:
    first, *lines = text.strip().split("\n")
    try:
        data = json.loads(first)
        refuse_newer_format(file, data["format"], FORMAT)
        head = _Head.model_validate(data)
        students = tuple(_student(line, head) for line in lines)
        spare_lines = (spare.model_dump_json(exclude_defaults=True) for spare in head.spares)
        manifest = Manifest(
            head.exam_id,
            head.secret,
            _migrated(head.issued, head.format),
            students,
            head.regraded and _migrated(head.regraded, head.format),
            head.source,
            tuple(_student(line, head) for line in spare_lines),
            head.revision,
        )
        if len(students) != head.students or len(manifest.slots) != len(manifest.issued_slots):
            raise ValueError("cut short")
    except (ValueError, LookupError, TypeError, ArithmeticError, RecursionError):
        message = "the manifest is damaged or was edited. Restore it from a backup."
        raise InputError(Fault(file, message)) from None
    return manifest


def _migrated(edition: Edition, format: int) -> Edition:
    """Earlier formats mixed forms, and format 1 knew one scheme. Papers and marks stay."""
    if format == FORMAT:
        return edition
    exam = edition.exam.marked_by("cells") if format == 1 else edition.exam
    exam = exam.with_mixed_forms().before_half_marks()
    return edition.model_copy(update={"exam": exam, "is_lenient": True})


def _student(line: str, head: _Head) -> Student:
    found = _StudentLine.model_validate_json(line)
    for draw, totals in zip(found.draws, head.issued.own_marks, strict=True):
        if draw.alternative >= len(totals):
            raise ValueError("no such alternative")
    return Student(found.id, found.name, found.folder, found.aliases, line)
