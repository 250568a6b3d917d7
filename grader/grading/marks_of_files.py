"""A file's marks: from its record if they stand, and otherwise from today's marker."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from grader.exams.hand_overrides import HandOverride
from grader.exams.manifest import Manifest, Student
from grader.grading.outcome import Submitted
from grader.intake.gathering import UploadReader
from grader.marking.answers.typed_answer import entry_text
from grader.results.marked_sheet import MarkedSheet
from grader.results.record_files import StoredRecords
from grader.results.sheet_marking import mark_sheet
from grader.results.sheet_record import SheetRecord
from grader.results.stored_marks import stored_sheet
from grader.scans.pile import Pile
from grader.sheets import SavedSheet

_NO_RECORD = "Its record is missing or damaged. Delete the record, and grade the file again."


class MarkedFile(NamedTuple):
    sheet: MarkedSheet
    overrides: tuple[HandOverride, ...]
    digest: str
    record: SheetRecord | None
    """The one whose marks were taken."""
    is_as_published: bool
    """Whether the student's feedback already says all of this."""


@dataclass(frozen=True)
class MarksOfFiles:
    manifest: Manifest
    overrides: Mapping[str, Sequence[HandOverride]]
    records: StoredRecords
    pile: Pile
    reader: UploadReader
    afresh: bool = False
    """Whether to take no marks from records, and answers only where a file is not at hand."""

    def saved(self, file: Submitted) -> SavedSheet | str | None:
        """Or why there is none. None for a scanned paper, whose answers depend on its owner."""
        if file.upload in self.pile.papers:
            return None
        if not (self.afresh and file.is_at_hand) and (record := self.made_from(file)):
            return stored_sheet(record)
        return self.reader.sheet(file.upload) if file.is_at_hand else _NO_RECORD

    def marked(self, file: Submitted, student: Student, saved: SavedSheet | None) -> MarkedFile:
        overrides, name = tuple(self.overrides.get(student.id, ())), file.upload.name
        records = [] if self.afresh else self.records.standing(student)
        if saved is None:
            script = self.pile.script(self.manifest, file.upload, student)
            record = next((record for record in records if record.file == name), None)
            saved, digest = script.as_sheet(name), script.digest
        else:
            own, script, digest = self.made_from(file), None, file.digest
            alike = (r for r in records if self._has_answers(r, student, saved))
            record = own if own in records else next(alike, None)
            saved = stored_sheet(record) if record else saved
        sheet = mark_sheet(self.manifest, student, saved, overrides, script, record)
        is_as_published = (
            record is not None
            and record is self.records.published(student)
            and record.digest in ("", digest)
            and Counter(record.overrides) == Counter(overrides)
            and all(p.marking.record is record.problems[p.slot.id] for p in sheet.problems)
        )
        return MarkedFile(sheet, overrides, digest, record, is_as_published)

    def made_from(self, file: Submitted) -> SheetRecord | None:
        if not (file.listed and (student := self.manifest.find_student(file.listed.student or ""))):
            return None
        for record in self.records.of(student):
            if record.digest and file.digest:
                if record.digest == file.digest:
                    return record
            elif record.file == file.listed.file:  # Earlier releases kept no digests.
                return record
        return None

    def _has_answers(self, record: SheetRecord, student: Student, saved: SavedSheet) -> bool:
        """A file that was saved again, or sent again, is still the same sheet."""
        issued = self.manifest.variants(student, as_issued=True)
        for (number, stored), variant in zip(record.answers.items(), issued, strict=True):
            found = saved.answers(number, variant.bare_question)
            # Where a person has read a cell, the fingerprint in that decision tells of a change.
            read = {o.cell for o in record.overrides if (o.problem, o.ruling) == (number, "read")}
            for id in record.problems[number].cells.keys() - (() if record.digest else read):
                if entry_text(found.entries.get(id)) != entry_text(stored.entries.get(id)):
                    return False
            if record.digest and found.edited_givens != stored.edited_givens:
                return False
        return True
