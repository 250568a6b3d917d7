"""A workbook that is being made into a problem. It lies beside its template, with its choices."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from hashlib import sha256
from pathlib import Path

from grader.authoring.exam_editing.new_exam import OWN_PROBLEMS
from grader.authoring.new_template import id_from
from grader.authoring.workbook.cell_roles import Attempt, attempt_import
from grader.authoring.workbook.saved_choices import SavedChoices, read_choices
from grader.course.folder import Assignment
from grader.course.kept import stamp
from grader.files.atomic_write import write_bytes, write_text
from grader.files.file_types import kind_of
from grader.files.safe_names import safe_name
from grader.files.workbook.book import Book
from grader.files.workbook.opening import book_in_full
from problems.catalogue import bank_ids
from problems.source.decoding import read_bytes

SUFFIXES = (".xlsx", ".ods")


@dataclass(frozen=True)
class WorkbookImport:
    assignment: Assignment
    workbook: Path

    @property
    def stem(self) -> str:
        return self.workbook.stem

    @property
    def template(self) -> Path:
        return self._beside(".toml")

    @property
    def named_as(self) -> str:
        """The template, as the exam file names it."""
        return f"{OWN_PROBLEMS}/{self.template.name}"

    @property
    def problem_id(self) -> str:
        """No two workbooks of an assignment, and no problem of the bank, may share one."""
        id = id_from(self.stem)
        is_own = id == self.stem.lower() and id not in bank_ids()
        return id if is_own else f"{id[:40]}-{sha256(self.stem.encode()).hexdigest()[:4]}"

    @cached_property
    def book(self) -> Book:
        return _book(self.assignment.course.inside(self.workbook), stamp([self.workbook]))

    @property
    def choices(self) -> SavedChoices:
        path = self._beside(".choices.json")
        return read_choices(path) if path.exists() else SavedChoices()

    def save(self, choices: SavedChoices) -> None:
        write_text(self._beside(".choices.json"), choices.text(), fsync=True)

    def attempt(self, choices: SavedChoices | None = None) -> Attempt:
        source = self.assignment.course.inside(self.workbook), stamp([self.workbook])
        return _attempt(*source, self.problem_id, (choices or self.choices).text())

    def discard(self) -> None:
        """Any template that was made from it stays."""
        self._beside(".choices.json").unlink(missing_ok=True)
        self.workbook.unlink(missing_ok=True)

    def _beside(self, ending: str) -> Path:
        return self.assignment.course.inside(self.workbook.with_name(self.stem + ending))


def imports_of(assignment: Assignment) -> dict[str, WorkbookImport]:
    """By the names of their workbooks, without the ending."""
    folder = assignment.course.inside(assignment.folder / OWN_PROBLEMS)
    paths: Iterable[Path] = sorted(folder.glob("[!.~]*"))
    return {p.stem: WorkbookImport(assignment, p) for p in paths if p.suffix in SUFFIXES}


def take_workbook(assignment: Assignment, name: str, content: bytes) -> tuple[WorkbookImport, int]:
    """Keeps a copy, in place of any of the same name. With how many choices no longer fit."""
    book = book_in_full(content, name)
    stem = safe_name(Path(name).stem)[:60].rstrip(".")
    known = imports_of(assignment)
    earlier = next((found for key, found in known.items() if key.lower() == stem.lower()), None)
    path = (
        assignment.folder
        / OWN_PROBLEMS
        / f"{earlier.stem if earlier else stem}.{kind_of(content, name)}"
    )
    taken, lost = WorkbookImport(assignment, assignment.course.inside(path)), 0
    if earlier:
        kept = earlier.choices.carried_over(earlier.book, book)
        lost = len(earlier.choices.cells) - len(kept.cells)
        taken.save(kept)
    write_bytes(taken.workbook, content, fsync=True)
    if earlier and earlier.workbook != taken.workbook:
        earlier.workbook.unlink()
    return taken, lost


@lru_cache(maxsize=2)
def _book(path: Path, state: object) -> Book:
    return book_in_full(read_bytes(path), path.name)


@lru_cache(maxsize=4)
def _attempt(path: Path, state: object, id: str, choices: str) -> Attempt:
    book, saved = _book(path, state), SavedChoices.model_validate_json(choices)
    return attempt_import(book, id, f"{path.stem}.toml", saved.ask(book), saved.for_book(book))
