"""Writing a sheet's record, and finding a student's records in a results folder."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic_core import to_json

from grader.exams.manifest import Draw, Manifest, Student
from grader.results.folder import attempts_path, record_path
from grader.results.format_1 import upgraded
from grader.results.marked_sheet import GradedProblem, MarkedSheet
from grader.results.record import Results
from grader.results.sheet_record import FORMAT, SheetRecord
from grader.results.stored_marks import answers_json, marking_json
from problems.errors import refuse_newer_format


@dataclass
class StoredRecords:
    """Those of one results folder, in today's format."""

    folder: Path
    manifest: Manifest
    results: Results | None
    _last_read: tuple[str, list[SheetRecord], list[SheetRecord]] = ("", [], [])

    def published(self, student: Student) -> SheetRecord | None:
        """Of the sheet that gave the student's mark."""
        return next(iter(self._read(student)[0]), None)

    def of(self, student: Student) -> list[SheetRecord]:
        published, others = self._read(student)
        return published + others

    def standing(self, student: Student) -> list[SheetRecord]:
        """Those whose marks no regrade has overtaken."""
        return [record for record in self.of(student) if record.revision == self.manifest.revision]

    def _read(self, student: Student) -> tuple[list[SheetRecord], list[SheetRecord]]:
        if self._last_read[0] != student.id:
            published, others = (
                list(self._usable(self.folder / path, student))
                for path in (record_path(student.folder), attempts_path(student.folder))
            )
            self._last_read = student.id, published, others
        return self._last_read[1:]

    def _usable(self, path: Path, student: Student) -> Iterator[SheetRecord]:
        for record in _load(path):
            if (record.exam, record.id) != (self.manifest.exam_id, student.id):
                continue
            if record.format == FORMAT:
                yield record
            elif self.results:
                yield upgraded(record, self.manifest, student, self.results)


def _load(path: Path) -> Iterator[SheetRecord]:
    """Whatever is missing or damaged is left out, so that its sheet is marked again."""
    with suppress(OSError, ValueError, AttributeError, RecursionError):
        content = path.read_bytes()
        for text in content.splitlines() if path.suffix == ".jsonl" else [content]:
            data = json.loads(text)
            refuse_newer_format(str(path), data.get("format"), FORMAT)
            yield SheetRecord.model_validate(data)


def record_bytes(head: SheetRecord, sheet: MarkedSheet) -> bytes:
    """`head` says where the sheet came from, and has no problems."""
    problems = {problem.slot.id: problem for problem in sheet.problems}
    draws = dict(zip(problems, sheet.student.draws, strict=True))
    record = head.model_dump() | {
        "problems": {id: _problem_json(problem, draws[id]) for id, problem in problems.items()},
        "answers": {id: answers_json(problem.answers) for id, problem in problems.items()},
        "earlier": {
            id: [old.model_dump() for old in problem.earlier]
            for id, problem in problems.items()
            if problem.earlier
        },
    }
    try:
        return to_json(record) + b"\n"
    except ValueError:  # A JSON sheet can hold half a surrogate pair, which UTF-8 cannot.
        return json.dumps(record).encode("ascii") + b"\n"


def _problem_json(problem: GradedProblem, draw: Draw) -> dict[str, Any]:
    return {
        "template": problem.report.variant.problem,
        "score": problem.score,
        "out_of": problem.out_of,
        "notes": (*problem.notes, *problem.report.notes),
        "givens": draw.givens,
        **marking_json(problem.marking, problem.issued),
    }
