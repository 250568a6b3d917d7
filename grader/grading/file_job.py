"""The work on one file, which a worker does alone: read it, mark it, and draft its feedback."""

import pickle
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from grader.analysis.summary import StudentSummary, summarise
from grader.exams.hand_overrides import HandOverride
from grader.exams.manifest import Manifest, Student
from grader.files.atomic_write import write_draft
from grader.files.control_characters import printable
from grader.intake.gathering import Upload, UploadReader
from grader.intake.owners import Owner, Register, Stray
from grader.render.feedback import feedback_page, feedback_pdf, feedback_text
from grader.results.attention import ownership_items, sheet_items
from grader.results.marked_sheet import MarkedSheet, mark_sheet
from grader.results.record import FileStatus, ReviewItem
from grader.results.returned_script import returned_paper, returned_script
from grader.results.sheet_outputs import marked_paper, sheet_record
from grader.review.cases import KINDS
from grader.review.cases.case_kind import Case
from grader.review.cases.handwriting import Handwriting
from grader.scans.pile import Pile
from grader.scans.records import FileReading
from grader.sheets import SavedSheet
from problems.errors import Fault, InputError

Scores = tuple[float | None, Mapping[str, float | None]]
"""The total, and each problem's by its number."""


@dataclass(frozen=True, slots=True)
class Outcome:
    """All that is kept of a file while the rest of the class is marked, so it is small."""

    status: FileStatus
    student: str | None = None
    reason: str = ""
    sent_by: str = ""
    written_name: str = ""
    filled: int = 0
    scores: Scores = field(default_factory=lambda: (None, {}))
    scores_before: Scores | None = None
    doubts: tuple[ReviewItem, ...] = ()
    """Of whose sheet it is. They stand whether or not it counts."""
    review: tuple[ReviewItem, ...] = ()
    cases: tuple[Case, ...] = ()
    """What the sheet alone shows to need a person."""
    packed_summary: bytes = b""

    @property
    def awaited(self) -> list[Case]:
        """While there are any, the student has no total."""
        return [case for case in self.cases if KINDS[case.kind].holds_marks]

    @property
    def summary(self) -> StudentSummary:
        summary: StudentSummary = pickle.loads(zlib.decompress(self.packed_summary))
        return summary


@dataclass(frozen=True)
class Examiner:
    manifest: Manifest
    overrides: Mapping[str, Sequence[HandOverride]]
    drafts: Path | None
    """Feedback waits here, under the file's number, until it is known which attempts count."""
    before: Manifest | None = None
    """To mark by as well, where a regrade has no earlier results to compare with."""
    pdf: bool = False
    pile: Pile = field(default_factory=Pile)
    reader: UploadReader = field(default_factory=UploadReader)

    @cached_property
    def register(self) -> Register:
        return Register(self.manifest)

    def __call__(self, job: tuple[int, Upload]) -> Outcome:
        number, upload = job
        if upload.clutter:
            return Outcome("ignored", reason=upload.clutter)
        named = self.register.named_by(upload.name)
        student = named[0].id if len(named) == 1 else None
        try:
            saved = self.pile.files.get(upload) or self._saved(upload)
            if isinstance(saved, str):
                return Outcome("unreadable", student, printable(saved))
            if isinstance(saved, FileReading):
                summary, items = self.pile.summary(upload, saved), self.pile.items(upload, saved)
                return Outcome("scanned", reason=summary, doubts=tuple(items))
            owner = (
                self.register.owner(saved, named)
                if saved
                else self.pile.owner(self.manifest, upload)
            )
            if isinstance(owner, Stray):
                return Outcome(owner.status, student, printable(owner.reason))
            student = owner.student.id
            if not saved and (first := self.pile.marked_with(self.manifest, upload, owner.student)):
                return Outcome("scanned", student, f"Its pages are marked with {first.name}.")
            outcome, drafts = self._mark(saved, owner, upload)
        except Exception as error:  # Whatever it is, it must cost no one else their marks.
            reason = (
                f"Keelmark failed on this file ({type(error).__name__}: {str(error)[:300]}). "
                "That is no fault of the student's: mark it by hand, and please report it."
            )
            return Outcome("error", student, printable(reason))
        if self.drafts:
            for extension, content in drafts.items():
                write_draft(self.drafts / f"{number}{extension}", content)
        return outcome

    def sheet(self, upload: Upload, student: Student) -> MarkedSheet:
        """Of a file that has been graded as this student's."""
        saved = self._saved(upload)
        if isinstance(saved, str):
            raise InputError(Fault(upload.name, saved))
        return self._marked(self.manifest, student, saved, upload)

    def _saved(self, upload: Upload) -> SavedSheet | str | None:
        """None for a scanned paper, whose answers depend on what else its owner wrote."""
        return None if upload in self.pile.papers else self.reader.sheet(upload)

    def _marked(
        self, manifest: Manifest, student: Student, saved: SavedSheet | None, upload: Upload
    ) -> MarkedSheet:
        overrides = self.overrides.get(student.id, ())
        if saved:
            return mark_sheet(manifest, student, saved, overrides)
        script = self.pile.script(manifest, upload, student)
        return mark_sheet(manifest, student, script.as_sheet(upload.name), overrides, script)

    def _mark(
        self, saved: SavedSheet | None, owner: Owner, upload: Upload
    ) -> tuple[Outcome, dict[str, bytes]]:
        manifest, student, file = self.manifest, owner.student, upload.name
        sheet = self._marked(manifest, student, saved, upload)
        paper, show_solution = marked_paper(manifest, sheet), manifest.exam.marking.show_solution
        reason = saved.encoding_note if saved else ""
        if sheet.script:
            reason = sheet.script.summary
        outcome = Outcome(
            "graded",
            student.id,
            reason=reason,
            sent_by=owner.sent_by,
            written_name=""
            if student.name or manifest.is_anonymous or not saved
            else printable(saved.name[:200]),
            filled=sheet.filled,
            scores=_scores(sheet),
            doubts=tuple(ownership_items(owner, file)),
            review=tuple(sheet_items(manifest, sheet, file)),
            cases=tuple(case for kind in KINDS.values() for case in kind.find(sheet)),
            packed_summary=zlib.compress(pickle.dumps(summarise(manifest, sheet)), 1),
        )
        if any(case.kind == Handwriting.name for case in outcome.cases):
            # Whatever else seems amiss may be no more than a misreading.
            outcome = replace(outcome, review=(), cases=tuple(outcome.awaited))
        elif self.before:
            earlier = self._marked(self.before, student, saved, upload)
            outcome = replace(outcome, scores_before=_scores(earlier))
        if outcome.awaited or not self.drafts:
            return outcome, {}
        if sheet.script:
            paper = returned_paper(sheet, sheet.script, paper)
        drafts = {
            ".html": feedback_page(paper, show_solution=show_solution).encode("utf-8", "replace"),
            ".txt": feedback_text(paper, show_solution=show_solution).encode("utf-8"),
            ".json": sheet_record(manifest, sheet, file),
        }
        if self.pdf:
            size = manifest.issued.exam.page_size
            drafts[".pdf"] = feedback_pdf(paper, size, show_solution=show_solution)
            if sheet.script:
                drafts[".pdf"] = returned_script(sheet, sheet.script, drafts[".pdf"])
        return outcome, drafts


def _scores(sheet: MarkedSheet) -> Scores:
    return sheet.score, {problem.slot.id: problem.score for problem in sheet.problems}
