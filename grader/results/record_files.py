"""Finding a student's records in a results folder."""

import json
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from grader.exams.manifest import Manifest, Student
from grader.files.entries import entry_text
from grader.results.folder import attempts_path, record_path
from grader.results.format_1 import upgraded
from grader.results.marked_sheet import MarkedSheet
from grader.results.record import FileRecord, Results
from grader.results.sheet_marking import stands
from grader.results.sheet_record import FORMAT, SheetRecord
from grader.sheets import SavedSheet
from problems.errors import refuse_newer_format
from problems.question import WORKING


@dataclass
class StoredRecords:
    """Those of one results folder, in today's format."""

    folder: Path
    manifest: Manifest
    results: Results | None
    _last_read: tuple[str, dict[str, list[SheetRecord]]] = ("", {})

    def made_from(self, listed: FileRecord | None, digest: str) -> SheetRecord | None:
        """The record of a file, as the last run listed it."""
        if not (listed and (student := self.manifest.find_student(listed.student or ""))):
            return None
        for record in self._of(student):
            has_digests = record.digest and digest  # Earlier releases kept none.
            if (record.digest == digest) if has_digests else (record.file == listed.file):
                return record
        return None

    def standing(self, student: Student) -> list[SheetRecord]:
        """Those whose marks no regrade has overtaken."""
        return [record for record in self._of(student) if record.revision == self.manifest.revision]

    def has_answers(self, record: SheetRecord, student: Student, saved: SavedSheet) -> bool:
        """A file that was saved again, or sent again, is still the same sheet."""
        issued = self.manifest.variants(student, as_issued=True)
        for (number, stored), variant in zip(record.answers.items(), issued, strict=True):
            found = saved.answers(number, variant.bare_question)
            # The releases kept a person's reading in place of what was written.
            readings = {
                override.cell: override.reading
                for override in record.overrides
                if (override.problem, override.ruling) == (number, "read")
                if stands(override, found.entries)
            }
            for id in (*record.problems[number].cells, WORKING):
                written = entry_text(found.entries.get(id))
                if entry_text(stored.entries.get(id)) not in (written, readings.get(id)):
                    return False
            if record.digest and found.edited_givens != stored.edited_givens:
                return False
        return True

    def is_published(self, sheet: MarkedSheet, digest: str) -> bool:
        """Whether the student's feedback already says all of this."""
        record, student = sheet.record, sheet.student
        return (
            record is not None
            and any(record is found for found in self._read(student, record_path(student.folder)))
            and record.digest in ("", digest)
            and Counter(record.overrides) == Counter(sheet.overrides)
            and all(p.record is record.problems[p.slot.id] for p in sheet.problems)
        )

    def _of(self, student: Student) -> list[SheetRecord]:
        paths = record_path(student.folder), attempts_path(student.folder)
        return [record for path in paths for record in self._read(student, path)]

    def _read(self, student: Student, path: str) -> list[SheetRecord]:
        if self._last_read[0] != student.id:
            self._last_read = student.id, {}
        if path not in (by_path := self._last_read[1]):
            by_path[path] = list(self._usable(self.folder / path, student))
        return by_path[path]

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
