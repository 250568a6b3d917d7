"""A results folder opened again, with its sheets at hand, so that a few can be marked afresh."""

from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from grader.exams.manifest import MANIFEST, Student, load_manifest
from grader.exams.overrides_file import load_overrides
from grader.files.atomic_write import gone, never_remade
from grader.files.digests import content_digest, file_digest
from grader.files.folder_lock import locked
from grader.files.workers import Stage, quietly, share_out
from grader.grading.class_files import class_files
from grader.grading.file_job import Examiner
from grader.grading.statuses import Account
from grader.intake.gathering import UploadReader, gather
from grader.results import folder as layout
from grader.results.marked_sheet import MarkedSheet
from grader.results.record import Results
from grader.results.sources import (
    SOURCES,
    Sources,
    load_sources,
    manifest_digest,
    scan_decisions_digest,
    sources_json,
)
from grader.scans.scan_files import kept_pile
from problems.errors import Fault, InputError, KeelmarkError

_AGAIN = 'Run "keelmark exam grade" again first.'


@contextmanager
def reopened(
    folder: Path, stage: Stage = quietly, encoding: str | None = None
) -> Iterator["MarkedClass"]:
    """Refuses if grading would now give other marks, so that opening never moves one.

    A decision that a review was saving when it was stopped is first carried through.
    """
    with locked(folder), _scratch() as scratch:
        deciding = layout.still_deciding(folder)
        results = (layout.load_results(folder) if deciding else None) or layout.finished(folder)
        sources = _sources(folder)
        sources = sources._replace(encoding=encoding or sources.encoding)
        marked = MarkedClass(folder, sources, results, Path(scratch), stage)
        with closing(marked.examiner.reader), never_remade(sources.exam_folder):
            if not _agree(marked.results, results, apart_from=deciding):
                message = "the sheets, the exam or its overrides have changed since it was graded."
                raise InputError(Fault(str(folder), f"{message} {_AGAIN}"))
            if deciding:
                marked.remark(deciding)
            yield marked


def marks_stand(folder: Path, sources: Sources, results: Results) -> bool:
    """Whether marking every sheet again gives these results. Nothing is written."""
    with _scratch() as scratch:
        marked = MarkedClass(folder, sources, results, Path(scratch), quietly)
        marked.examiner.reader.close()
        return _agree(marked.results, results)


def _agree(now: Results, before: Results, apart_from: Collection[str] = ()) -> bool:
    ours, theirs = (
        [record for record in run.students if record.id not in apart_from] for run in (now, before)
    )
    return ours == theirs


def _scratch() -> TemporaryDirectory[str]:
    return TemporaryDirectory(prefix="keelmark-", ignore_cleanup_errors=True)


def _sources(folder: Path) -> Sources:
    sources = load_sources(folder)
    if sources is None:
        message = "it does not say which sheets were graded, as Keelmark's first release did not."
        raise InputError(Fault(str(folder), f"{message} {_AGAIN} That alone moves no mark."))
    for path in (sources.exam_folder / MANIFEST, *sources.submissions):
        if not path.exists():
            message = "this was graded, and is needed, but has gone. Put it back, or grade again."
            raise InputError(Fault(str(path), message))
    return sources


class MarkedClass:
    def __init__(
        self, folder: Path, sources: Sources, last: Results, scratch: Path, stage: Stage
    ) -> None:
        self.folder, self._sources, self._scratch = folder, sources, scratch
        self.encoding = sources.encoding
        self.manifest = manifest = load_manifest(self.exam_folder)
        self._manifest_digest = manifest_digest(self.exam_folder)
        self._results_digest = file_digest(folder / layout.RESULTS_JSON)
        self.students = {student.id: student for student in manifest.students}
        self._moved = last.moved
        overrides = load_overrides(self.exam_folder, manifest, self.encoding)
        uploads = gather(
            sources.submissions, layout.not_submissions(self.exam_folder, folder), scratch
        )
        pile = kept_pile(manifest, self.exam_folder, uploads)
        uploads += pile.papers
        self.examiner = Examiner(
            manifest,
            overrides,
            None,
            pdf=sources.pdf,
            pile=pile,
            reader=UploadReader(self.encoding),
        )
        with stage("Opening the scripts") as progress:
            jobs = list(enumerate(uploads))
            outcomes = share_out(self.examiner, jobs, jobs_worth_a_worker=150, progress=progress)
            self._take(Account(manifest, overrides, uploads, list(outcomes)))

    @property
    def exam_folder(self) -> Path:
        """A folder that has gone must not be read as one that holds no decisions."""
        if not (self._sources.exam_folder / MANIFEST).exists():
            raise gone(self._sources.exam_folder)
        return self._sources.exam_folder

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
                raise InputError(Fault(str(folder), message))

    def _take(self, account: Account) -> None:
        self.account = account
        self.results = account.results({}).model_copy(update={"moved": self._moved})
        self.records = {one.id: one for one in self.results.students}
        self._sheets: dict[str, MarkedSheet] = {}

    def sheet(self, id: str) -> MarkedSheet | None:
        """The one that counts."""
        if (number := self.account.counted.get(id)) is None:
            return None
        if id not in self._sheets:
            if len(self._sheets) > 100:
                self._sheets.clear()
            self._sheets[id] = self.examiner.sheet(self.account.uploads[number], self.students[id])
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
        """These students and all whose overrides have changed, and write the results."""
        before, overrides = (
            self.account,
            load_overrides(self.exam_folder, self.manifest, self.encoding),
        )
        changed = {id for id in self.students if overrides.get(id) != before.overrides.get(id)}
        sources = self._sources_now()
        pile = self.examiner.pile.with_decisions()
        touched, rematched = pile.changes_since(self.examiner.pile)
        changed |= self.students.keys() & {*ids, *touched}
        outcomes = list(before.outcomes)
        with TemporaryDirectory(dir=self._scratch) as name:
            examiner = replace(self.examiner, overrides=overrides, drafts=Path(name), pile=pile)
            for number, upload in enumerate(before.uploads):
                if upload in rematched:
                    outcomes[number] = examiner((number, upload))
                elif outcomes[number].student in changed and outcomes[number].status == "graded":
                    outcomes[number] = examiner((number, upload))
                    if outcomes[number].status != "graded":
                        raise InputError(Fault(upload.name, f"{outcomes[number].reason} {_AGAIN}"))
            account = Account(self.manifest, overrides, before.uploads, outcomes)
            results = account.results({}).model_copy(update={"moved": self._moved})
            feedback = {
                path: draft if draft.exists() else None
                for id in changed
                for path, draft in self._files(self.students[id], account, Path(name))
            }
            files = class_files(account, results)
            if sources != self._sources:
                files[SOURCES] = sources_json(sources, self.folder)
            self._refuse_other_folders()
            layout.amend(self.folder, files, feedback)
        self._sources, self._results_digest = sources, content_digest(files[layout.RESULTS_JSON])
        self.examiner = replace(examiner, drafts=None)
        self._take(account)

    def _sources_now(self) -> Sources:
        if (digests := self._sources.digests) is None:
            return self._sources
        decisions = scan_decisions_digest(self.exam_folder)
        return self._sources._replace(digests=digests._replace(scan_decisions=decisions))

    def _files(self, student: Student, account: Account, drafts: Path) -> list[tuple[Path, Path]]:
        number = account.counted.get(student.id)
        return [
            (self.folder / home / (student.folder + end), drafts / f"{number}{end}")
            for end, home in layout.HOMES.items()
        ]
