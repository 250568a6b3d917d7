"""A student's work on each problem of the term, from the records of the marked sheets."""

from collections.abc import Iterator
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from pydantic import BaseModel, ConfigDict

from grader.analysis.common_slips import COMMON_SLIPS
from grader.course.gradebook.marks import Column, Row
from grader.course.kept import kept_while_unchanged
from grader.exams.manifest import Manifest
from grader.results.folder import RECORDS, RESULTS_JSON
from problems.errors import KeelmarkError
from problems.source.decoding import read_bytes
from problems.template.schema import TemplateFile

_NO_TOPIC = TemplateFile.model_fields["topic"].default
_MOST_RECORD_BYTES = 100_000_000


class _Part(BaseModel):
    """Of a `SheetRecord`. Passing over its cells makes the reading many times quicker."""

    model_config = ConfigDict(frozen=True, defer_build=True)


class _Error(_Part):
    cells: tuple[str, ...]
    kind: str
    sentence: str
    mistake: str | None


class _Problem(_Part):
    template: str
    score: float
    out_of: float
    counting: str = "counted"
    errors: tuple[_Error, ...] = ()


class _Sheet(_Part):
    problems: dict[str, _Problem]


class SetProblem(NamedTuple):
    """One alternative of a numbered problem, as an assignment set it."""

    column: Column
    position: int
    alternative: int
    template: str
    title: str
    topic: str


class PrincipleError(NamedTuple):
    key: tuple[str, ...]
    """The same for the same misunderstanding, whichever problem of the topic it is made in."""
    sentence: str


class Work(NamedTuple):
    problem: SetProblem
    score: float
    out_of: float
    errors: tuple[PrincipleError, ...]


class WorkReader:
    def __init__(self) -> None:
        self.unread: dict[Column, None] = {}
        """The assignments of which a record or the papers could not be read."""
        self._opened: dict[Column, _Opened | None] = {}

    def work_of(self, row: Row) -> list[Work]:
        """In the order in which it was set. Excused work, and marks by hand, show nothing."""
        work: list[Work] = []
        for mark in sorted(row.marks, key=lambda mark: mark.column.place):
            if mark.status == "marked" and mark.record and mark.record.record:
                try:
                    work += self._work(mark.column, mark.record.record)
                except (KeelmarkError, OSError, ValueError, LookupError):
                    self.unread[mark.column] = None
        return work

    def _work(self, column: Column, record: str) -> list[Work]:
        if column not in self._opened:
            self._opened[column] = None  # A fault is met once, and not for every student.
            self._opened[column] = _Opened(column)
        if (opened := self._opened[column]) is None:
            raise LookupError
        return list(opened.work(record))


class _Opened:
    def __init__(self, column: Column) -> None:
        self._assignment = assignment = column.assignment
        self._folder = assignment.course.inside(assignment.results / RECORDS)
        self._sheets = _sheets_in(assignment.results)
        manifest = assignment.built()
        self._problems = dict(_set_problems(column, manifest)) if manifest else {}

    def work(self, record: str) -> Iterator[Work]:
        if record not in self._sheets:
            path = self._folder / PureWindowsPath(record).name
            if path.is_symlink():  # Resolving every path would take longer than reading it.
                self._assignment.course.inside(path)
            self._sheets[record] = _Sheet.model_validate_json(read_bytes(path, _MOST_RECORD_BYTES))
        for number, marked in self._sheets[record].problems.items():
            if marked.counting == "counted" and marked.out_of:
                problem = self._problems[number, marked.template]
                # An instructor who gives full marks has set the errors aside.
                errors = _of_principle(marked, problem) if marked.score < marked.out_of else ()
                yield Work(problem, marked.score, marked.out_of, errors)


@kept_while_unchanged(RESULTS_JSON, RECORDS)
def _sheets_in(results: Path) -> dict[str, _Sheet]:
    """By the record's path. It is filled as they are needed."""
    return {}


def _set_problems(
    column: Column, manifest: Manifest
) -> Iterator[tuple[tuple[str, str], SetProblem]]:
    """By the problem's number and the template's id. Of alternatives with one id, the first."""
    for slot in manifest.slots:
        for at, template in reversed(list(enumerate(slot.templates))):
            title, topic = template.as_written.title, template.file.topic
            topic = title if topic == _NO_TOPIC else topic
            problem = SetProblem(column, slot.position, at, template.id, title, topic)
            yield (slot.id, template.id), problem


def _of_principle(marked: _Problem, problem: SetProblem) -> tuple[PrincipleError, ...]:
    found = {}
    for error in marked.errors:
        if error.kind != "principle":
            continue
        key: tuple[str, ...] = (problem.topic, error.mistake or "")
        sentence = error.sentence
        if not error.mistake or error.mistake in COMMON_SLIPS:
            # Any step may have a changed formula, so it is the same error only at the same step.
            key += (problem.template, *error.cells[:1])
            general = COMMON_SLIPS.get(error.mistake or "", "The same step is wrong in principle.")
            sentence = f"{problem.title}: {general}"
        found[key] = PrincipleError(key, sentence)
    return tuple(found.values())
