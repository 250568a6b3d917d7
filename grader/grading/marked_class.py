"""A results folder opened again from its records, so that a person's decisions can be applied."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from grader.exams.manifest import MANIFEST
from grader.files.atomic_write import gone, never_remade
from grader.files.digests import content_digest, file_digest
from grader.files.folder_lock import locked
from grader.files.workers import Stage, quietly
from grader.grading.last_run import LastRun, at_hand_and_absent
from grader.grading.staleness import (
    FoundExam,
    OutOfDate,
    needed_exam,
    out_of_date,
    refuse_stale,
)
from grader.grading.statuses import Account
from grader.grading.updating import Update, class_files, examiner_of, from_records, marks_agree
from grader.results import folder as layout
from grader.results.marked_sheet import MarkedSheet
from grader.results.record import Results
from grader.results.sources import Digests, Sources, manifest_digest, scan_decisions_digest
from grader.scans.scan_files import kept_pile
from problems.errors import Fault, InputError, KeelmarkError


@contextmanager
def reopened(
    folder: Path, stage: Stage = quietly, encoding: str | None = None
) -> Iterator["MarkedClass"]:
    """Opening never moves a mark, so results that are out of date are refused.

    A decision that a review was saving when it was stopped is first carried through.
    """
    with locked(folder):
        deciding = layout.still_deciding(folder)
        results = (layout.load_results(folder) if deciding else None) or layout.finished(folder)
        exam = needed_exam(folder, results)
        with never_remade(exam.folder):
            yield MarkedClass(folder, exam, results, stage, encoding)


class MarkedClass:
    def __init__(
        self, folder: Path, exam: FoundExam, results: Results, stage: Stage, encoding: str | None
    ) -> None:
        self.folder, self._exam_folder, self.manifest = folder, exam.folder, exam.manifest
        self.students = {student.id: student for student in self.manifest.students}
        self._manifest_digest = manifest_digest(exam.folder)
        self._results_digest = file_digest(folder / layout.RESULTS_JSON)
        last = LastRun.load(folder, results, self._manifest_digest)
        sources = last.sources or Sources(exam.folder, ())
        self.encoding = encoding or sources.encoding
        self._sources = sources._replace(exam_folder=exam.folder, encoding=self.encoding)
        deciding = layout.still_deciding(folder)
        if sources.digests and not deciding:
            refuse_stale(folder, results, exam, self.encoding)
        if last.outcomes:
            self._take(last)
            return
        with layout.workshop(folder, has_results=True) as hidden:
            update = from_records(last, self.manifest, self._sources, hidden, stage)
            if not marks_agree(update.account().results({}), results, apart_from=deciding):
                raise self._out_of_date()
            self._publish(update, results, hidden, is_deciding=bool(deciding))

    @property
    def exam_folder(self) -> Path:
        """A folder that has gone must not be read as one that holds no decisions."""
        if not (self._exam_folder / MANIFEST).exists():
            raise gone(self._exam_folder)
        return self._exam_folder

    @property
    def submissions(self) -> list[Path]:
        """Those that are still where they were."""
        return self._sources.present

    def sheet(self, id: str) -> MarkedSheet | None:
        """The one that counts."""
        if (number := self.account.counted.get(id)) is None:
            return None
        if id not in self._sheets:
            if len(self._sheets) > 100:
                self._sheets.clear()
            file = self._files[number]
            if isinstance(saved := self._examiner.saved(file), str):
                raise InputError(Fault(file.upload.name, saved))
            self._sheets[id] = self._examiner.marked(file, self.students[id], saved)
        return self._sheets[id]

    @contextmanager
    def deciding(self, ids: Collection[str]) -> Iterator[None]:
        """Around the storing of a decision on these students, whose results then follow it."""
        self._refuse_other_folders()
        layout.refuse_open_files(self.folder)
        earlier = layout.still_deciding(self.folder)
        layout.note_deciding(self.folder, {*earlier, *ids})
        try:
            yield
        except KeelmarkError:  # Refused, so nothing was stored.
            if not earlier:
                (self.folder / layout.UNFINISHED).unlink(missing_ok=True)
            raise
        self.remark({*earlier, *ids})

    def remark(self, ids: Collection[str] = ()) -> None:
        """Apply all that has been decided since, to these students and to any others it touches."""
        self._refuse_other_folders()
        pile = self.pile.with_decisions()
        touched, rematched = pile.changes_since(self.pile)
        touched.update(ids)
        files = [
            file._replace(outcome=None)
            if file.upload in rematched or (file.outcome and file.outcome.student in touched)
            else file
            for file in self._files
        ]
        with layout.workshop(self.folder, has_results=True) as hidden:
            examiner = examiner_of(self._last, self.manifest, self._sources, pile, hidden)
            update = Update(examiner, files, self._last)
            for number, now in update.account().outcomes.items():
                was_sheet = self.account.outcomes[number].status == "graded"
                if was_sheet and now.status != "graded" and files[number].upload not in rematched:
                    raise out_of_date(files[number].upload.name, now.reason)
            self._publish(update, self.results, hidden, is_deciding=True)

    def _publish(self, update: Update, before: Results, hidden: Path, is_deciding: bool) -> None:
        account, changes = update.finish(hidden)
        results = account.results({}).model_copy(update={"moved": before.moved})
        decisions = scan_decisions_digest(self.exam_folder)
        digests = Digests(self._manifest_digest, decisions, update.source_files())
        sources = self._sources._replace(digests=digests)
        files = class_files(account, results, sources, self.folder)
        self._refuse_other_folders()
        layout.publish(self.folder, hidden, files, changes, is_deciding=is_deciding)
        self._results_digest = content_digest(files[layout.RESULTS_JSON])
        self._take(LastRun(self.folder, results, sources, list(account.outcomes.values())))

    def _take(self, last: LastRun) -> None:
        assert last.results
        pile = kept_pile(self.manifest, self.exam_folder, *at_hand_and_absent(last.files))
        self._last, self.results, self.pile = last, last.results, pile
        self.records = {record.id: record for record in self.results.students}
        self._examiner = examiner_of(last, self.manifest, self._sources, pile)
        self._files = [*last.files, *last.papers(pile)]
        if [file.upload.name for file in self._files] != [file.file for file in self.results.files]:
            raise self._out_of_date()
        uploads = {number: file.upload for number, file in enumerate(self._files)}
        outcomes = dict(enumerate(last.outcomes))
        self.account = Account(self.manifest, self._examiner.overrides, uploads, outcomes)
        self.summaries = self.account.summaries
        self._sheets: dict[str, MarkedSheet] = {}

    def _out_of_date(self) -> OutOfDate:
        message = "the sheets, the exam or its overrides have changed since it was graded."
        present = self._sources.present
        if missing := [str(path) for path in self._sources.submissions if path not in present]:
            message = (
                "some scripts have no record here: an earlier Keelmark kept none of an incomplete "
                f"script. Put back {', '.join(missing)}."
            )
        return out_of_date(self.folder, message)

    def _refuse_other_folders(self) -> None:
        """Either folder may have been renamed, and another may have been given its name."""
        if not (path := self.folder / layout.RESULTS_JSON).exists():
            raise gone(self.folder)
        for folder, is_same in (
            (self.folder, file_digest(path) == self._results_digest),
            (self.exam_folder, manifest_digest(self.exam_folder) == self._manifest_digest),
        ):
            if not is_same:
                message = (
                    "this folder has been replaced or changed since the review began. Earlier "
                    "decisions are kept. Press Finish, and start the review again."
                )
                raise InputError(Fault(str(folder), message)).in_a_form(
                    "The results have just changed. Load the page again."
                )
