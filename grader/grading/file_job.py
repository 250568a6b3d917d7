"""The work on one file, which a worker does alone: read it, mark it, and draft its feedback."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from grader.analysis.summary import summarise
from grader.exams.manifest import Manifest
from grader.files.atomic_write import write_draft
from grader.files.control_characters import printable
from grader.grading.marks_of_files import MarkedFile, MarksOfFiles
from grader.grading.outcome import Marker, Outcome, Scores, Submitted
from grader.intake.owners import Owner, Register, Stray
from grader.render.feedback import feedback_page, feedback_pdf, feedback_text
from grader.results.attention import ownership_items, sheet_items
from grader.results.cases import HANDWRITING, open_cases
from grader.results.code_version import marker_version
from grader.results.folder import feedback_paths
from grader.results.marked_sheet import MarkedSheet
from grader.results.record import ReviewItem
from grader.results.record_files import record_bytes
from grader.results.returned_script import returned_paper, returned_script
from grader.results.sheet_outputs import marked_paper
from grader.results.sheet_record import SheetHeading, SheetRecord
from grader.scans.records import FileReading
from grader.sheets import SavedSheet


@dataclass(frozen=True)
class Examiner:
    marks: MarksOfFiles
    pdf: bool = False
    drafts: Path | None = None
    """Feedback waits here, under the file's number, until it is known which attempts count."""
    checks_marker: bool = False
    """Whether to try today's marker on the sheets that an earlier one marked."""
    before: Manifest | None = None
    """To mark by as well, where a regrade has no earlier results to compare with."""

    @cached_property
    def register(self) -> Register:
        return Register(self.marks.manifest)

    def __call__(self, job: tuple[int, Submitted]) -> Outcome:
        number, file = job
        upload, manifest, pile = file.upload, self.marks.manifest, self.marks.pile
        if upload.clutter:
            return Outcome("ignored", reason=upload.clutter)
        named = self.register.named_by(upload.name)
        student = named[0].id if len(named) == 1 else None
        self.marks.made_from(file)  # A record from a newer Keelmark must stop the whole run.
        try:
            saved = pile.files.get(upload) or self.marks.saved(file)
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
            marked = self.marks.marked(file, owner.student, saved)
            outcome, drafts = self._outcome(file, saved, owner, marked), {}
            if self.drafts:
                drafts[".json"] = record_bytes(_head(manifest, file, saved, marked), marked.sheet)
                drafts |= {} if outcome.awaited else self._feedback(marked)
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
        self, file: Submitted, saved: SavedSheet | None, owner: Owner, marked: MarkedFile
    ) -> Outcome:
        manifest, student, sheet = self.marks.manifest, owner.student, marked.sheet
        cases, doubts = open_cases(sheet), tuple(ownership_items(owner, file.upload.name))
        notices = (n for n in (marked.record.notices if marked.record else ()) if n not in doubts)
        outcome = Outcome(
            "graded",
            student.id,
            reason=sheet.script.summary if sheet.script else "",
            sent_by=owner.sent_by,
            filled=sheet.filled,
            scores=_scores(sheet),
            marker=self._marker(file, sheet),
            doubts=doubts,
            cases=tuple(cases),
            summary=summarise(manifest, sheet),
        )
        if saved:
            is_named = student.name or manifest.is_anonymous
            written_name = "" if is_named else printable(saved.name[:200])
            outcome = replace(outcome, reason=saved.encoding_note, written_name=written_name)
        if any(case.kind == HANDWRITING for case in cases):
            return outcome  # Whatever else seems amiss may be no more than a misreading.
        if self.before:
            earlier = replace(self.marks, manifest=self.before).marked(file, student, saved)
            outcome = replace(outcome, scores_before=_scores(earlier.sheet))
        return replace(outcome, review=(*notices, *sheet_items(manifest, sheet, file.upload.name)))

    def _marker(self, file: Submitted, sheet: MarkedSheet) -> Marker:
        if all(problem.marking.marker == marker_version() for problem in sheet.problems):
            return "today"
        if not self.checks_marker:
            return "unchecked"
        regrade = self._regrader((0, file))
        return "agrees" if regrade.scores == _scores(sheet) else "differs"

    @cached_property
    def _regrader(self) -> "Examiner":
        return Examiner(replace(self.marks, afresh=True))

    def _feedback(self, marked: MarkedFile) -> dict[str, bytes]:
        """What a student may already have is not drawn again, so that it is not sent again."""
        manifest, sheet, drafts = self.marks.manifest, marked.sheet, {}
        wanted = [
            ending
            for ending, path in feedback_paths(sheet.student.folder, self.pdf).items()
            if not (marked.is_as_published and (self.marks.records.folder / path).exists())
        ]
        if not wanted:
            return {}
        paper, show_solution = marked_paper(manifest, sheet), manifest.exam.marking.show_solution
        if sheet.script:
            paper = returned_paper(sheet, sheet.script, paper)
        if ".html" in wanted:
            page = feedback_page(paper, show_solution=show_solution)
            drafts[".html"] = page.encode("utf-8", "replace")
        if ".txt" in wanted:
            drafts[".txt"] = feedback_text(paper, show_solution=show_solution).encode("utf-8")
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


def _head(
    manifest: Manifest, file: Submitted, saved: SavedSheet | None, marked: MarkedFile
) -> SheetRecord:
    return SheetRecord(
        exam=manifest.exam_id,
        id=marked.sheet.student.id,
        file=file.upload.name,
        score=marked.sheet.score,
        out_of=marked.sheet.out_of,
        problems={},
        digest=marked.digest,
        revision=manifest.revision,
        heading=saved and SheetHeading(**{k: getattr(saved, k) for k in SheetHeading.model_fields}),
        notes=marked.sheet.notes,
        overrides=marked.overrides,
        notices=marked.record.notices if marked.record else (),
    )


def _scores(sheet: MarkedSheet) -> Scores:
    return sheet.score, {problem.slot.id: problem.score for problem in sheet.problems}
