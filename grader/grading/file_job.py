"""The work on one file, which a worker does alone: read it, mark it, and draft its feedback."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from grader.analysis.summary import summarise
from grader.exams.manifest import Manifest, Student
from grader.exams.overrides_file import Overrides
from grader.files.atomic_write import write_draft
from grader.files.control_characters import printable
from grader.grading.outcome import Marker, Outcome, Scores, Submitted
from grader.intake.gathering import UploadReader
from grader.intake.owners import Owner, Register, Stray
from grader.render.feedback import feedback_page, feedback_pdf, feedback_text
from grader.results.attention import ownership_items, sheet_items
from grader.results.cases import HANDWRITING, open_cases
from grader.results.code_version import marker_version
from grader.results.doubts import awaits_working
from grader.results.folder import feedback_paths
from grader.results.marked_sheet import MarkedSheet
from grader.results.record import ReviewItem
from grader.results.record_files import StoredRecords
from grader.results.returned_script import returned_paper, returned_script
from grader.results.sheet_marking import mark_sheet
from grader.results.sheet_outputs import marked_paper
from grader.results.stored_marks import record_bytes, stored_sheet
from grader.scans.pile import Pile
from grader.scans.records import FileReading
from grader.sheets import SavedSheet

_NO_RECORD = "Its record is missing or damaged. Delete the record, and grade the file again."


@dataclass(frozen=True)
class Examiner:
    """It takes a file's marks from its record if they stand, and otherwise from today's marker."""

    manifest: Manifest
    overrides: Overrides
    records: StoredRecords
    pile: Pile
    reader: UploadReader
    pdf: bool = False
    drafts: Path | None = None
    """Feedback waits here, under the file's number, until it is known which attempts count."""
    afresh: bool = False
    """Whether to take no marks from records, and answers only where a file is not at hand."""
    checks_marker: bool = False
    """Whether to try today's marker on the sheets that an earlier one marked."""
    before: Manifest | None = None
    """To mark by as well, where a regrade has no earlier results to compare with."""

    @cached_property
    def register(self) -> Register:
        return Register(self.manifest)

    def saved(self, file: Submitted) -> SavedSheet | str | None:
        """Or why there is none. None for a scanned paper, whose answers depend on its owner."""
        if file.upload in self.pile.papers:
            return None
        record = self.records.made_from(file.listed, file.digest)
        if record and not (self.afresh and file.is_at_hand):
            return stored_sheet(record)
        return self.reader.sheet(file.upload) if file.is_at_hand else _NO_RECORD

    def marked(self, file: Submitted, student: Student, saved: SavedSheet | None) -> MarkedSheet:
        records, name = [] if self.afresh else self.records.standing(student), file.upload.name
        if saved is None:
            script = self.pile.script(self.manifest, file.upload, student)
            record = next((record for record in records if record.file == name), None)
            saved = script.as_sheet(name)
        else:
            own, script = self.records.made_from(file.listed, file.digest), None
            alike = (r for r in records if self.records.has_answers(r, student, saved))
            record = own if own in records else next(alike, None)
            saved = stored_sheet(record) if record else saved
        overrides = self.overrides.get(student.id, ())
        return mark_sheet(self.manifest, student, saved, overrides, script, record)

    def __call__(self, job: tuple[int, Submitted]) -> Outcome:
        number, file = job
        upload, manifest, pile = file.upload, self.manifest, self.pile
        if upload.clutter:
            return Outcome("ignored", reason=upload.clutter)
        named = self.register.named_by(upload.name)
        student = named[0].id if len(named) == 1 else None
        # A record from a newer Keelmark must stop the whole run.
        self.records.made_from(file.listed, file.digest)
        try:
            saved = pile.files.get(upload) or self.saved(file)
            if isinstance(saved, str):
                return _unread(file, student, saved)
            if isinstance(saved, FileReading):
                troubles = pile.troubles(saved)
                items = (ReviewItem(kind=k, detail=why, file=upload.name) for k, why in troubles)
                return Outcome("scanned", reason=pile.summary(upload, saved), doubts=tuple(items))
            owner = self.register.owner(saved, named) if saved else pile.owner(manifest, upload)
            if isinstance(owner, Stray):
                return Outcome(owner.status, student, printable(owner.reason))
            student = owner.student.id
            if not saved and (first := pile.marked_with(manifest, upload, owner.student)):
                return Outcome("scanned", student, f"Its pages are marked with {first.name}.")
            sheet = self.marked(file, owner.student, saved)
            outcome, drafts = self._outcome(file, saved, owner, sheet), {}
            if self.drafts:
                digest = sheet.script.digest if sheet.script else file.digest
                drafts[".json"] = record_bytes(manifest, sheet, saved, upload.name, digest)
                drafts |= {} if outcome.awaited else self._feedback(sheet, digest)
        except Exception as error:  # Whatever it is, it must cost no one else their marks.
            reason = (
                f"Keelmark failed on this file ({type(error).__name__}: {str(error)[:300]}). "
                "That is no fault of the student's: mark it by hand, and please report it."
            )
            return Outcome("error", student, printable(reason))
        if self.drafts:
            for ending, content in drafts.items():
                write_draft(self.drafts / f"{number}{ending}", content)
        return outcome

    def _outcome(
        self, file: Submitted, saved: SavedSheet | None, owner: Owner, sheet: MarkedSheet
    ) -> Outcome:
        manifest, student, name = self.manifest, owner.student, file.upload.name
        cases, doubts = open_cases(sheet), tuple(ownership_items(owner, name))
        review, scores_before = list[ReviewItem](), None
        # While handwriting is in doubt, whatever else seems amiss may be no more than a misreading.
        if not any(case.kind == HANDWRITING for case in cases):
            if sheet.record:
                review += (notice for notice in sheet.record.notices if notice not in doubts)
            review += sheet_items(manifest, sheet, name)
            if self.before:
                earlier = replace(self, manifest=self.before).marked(file, student, saved)
                scores_before = _scores(earlier)
        is_named = student.name or manifest.is_anonymous
        return Outcome(
            "graded",
            student.id,
            reason=sheet.script.summary if sheet.script else saved.encoding_note if saved else "",
            sent_by=owner.sent_by,
            written_name=printable(saved.name[:200]) if saved and not is_named else "",
            filled=sheet.filled,
            scores=_scores(sheet),
            scores_before=scores_before,
            before_cap=sheet.before_cap,
            counting=sheet.counting if sheet.choice.optional else {},
            marker=self._marker(file, sheet),
            doubts=doubts,
            review=tuple(review),
            cases=tuple(cases),
            summary=summarise(manifest, sheet),
            rooms_to_read=tuple(p.slot.id for p in sheet.problems if awaits_working(p)),
        )

    def _marker(self, file: Submitted, sheet: MarkedSheet) -> Marker:
        if all(problem.marker == marker_version() for problem in sheet.problems):
            return "today"
        if not self.checks_marker:
            return "unchecked"
        return "agrees" if self._regrader((0, file)).scores == _scores(sheet) else "differs"

    @cached_property
    def _regrader(self) -> "Examiner":
        return replace(self, afresh=True, drafts=None)

    def _feedback(self, sheet: MarkedSheet, digest: str) -> dict[str, bytes]:
        """What a student may already have is not drawn again, so that it is not sent again."""
        manifest, is_published, drafts = self.manifest, self.records.is_published(sheet, digest), {}
        wanted = [
            ending
            for ending, path in feedback_paths(sheet.student.folder, self.pdf).items()
            if not (is_published and (self.records.folder / path).exists())
        ]
        if not wanted:
            return {}
        paper, show_solution = marked_paper(manifest, sheet), manifest.exam.marking.show_solution
        if sheet.script:
            paper = returned_paper(sheet, sheet.script, paper)
        text = feedback_text(paper, show_solution=show_solution)
        if ".html" in wanted:
            page = feedback_page(paper, show_solution=show_solution, text=text)
            drafts[".html"] = page.encode("utf-8", "replace")
        if ".txt" in wanted:
            drafts[".txt"] = text.encode("utf-8")
        if ".pdf" in wanted:
            pdf = feedback_pdf(paper, manifest.issued.exam.page_size, show_solution=show_solution)
            drafts[".pdf"] = returned_script(sheet, sheet.script, pdf) if sheet.script else pdf
        return drafts


def _unread(file: Submitted, student: str | None, reason: str) -> Outcome:
    if file.is_at_hand or not (listed := file.listed):
        return Outcome("unreadable", student, printable(reason))
    if listed.status == "graded":
        return Outcome("unreadable", listed.student, reason)
    return Outcome(listed.status, listed.student, listed.reason)


def _scores(sheet: MarkedSheet) -> Scores:
    chosen = {number for number, counting in sheet.counting.items() if counting != "not_chosen"}
    return sheet.score, {
        p.slot.id: p.score if p.slot.id in chosen else None for p in sheet.problems
    }
