"""Bringing a class's results up to date, with no more work than what has changed calls for."""

import os
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import closing, suppress
from pathlib import Path

from grader.analysis.class_report import class_report
from grader.exams.manifest import Manifest, Student
from grader.exams.overrides_file import load_overrides
from grader.files.atomic_write import write_draft
from grader.files.workers import Stage, quietly, share_out
from grader.grading.file_job import Examiner
from grader.grading.last_run import LastRun, at_hand_and_absent, changed_overrides, outcomes_json
from grader.grading.outcome import Submitted
from grader.grading.statuses import Account
from grader.intake.gathering import UploadReader
from grader.results import folder as layout
from grader.results.grade_tables import files_csv, grades_csv, grades_xlsx
from grader.results.record import FileRecord, Results
from grader.results.record_files import StoredRecords
from grader.results.sources import SOURCES, SourceFile, Sources, sources_json
from grader.scans.pile import Pile
from grader.scans.scan_files import kept_pile


class Update:
    """The files keep their numbers, under which their drafts wait."""

    def __init__(
        self,
        examiner: Examiner,
        files: Sequence[Submitted],
        last: LastRun,
        stage: Stage = quietly,
        workers: int | None = None,
    ) -> None:
        self._examiner, self._last, self._stage, self._workers = examiner, last, stage, workers
        self._manifest, self._overrides = examiner.manifest, examiner.overrides
        papers = {paper.name for paper in examiner.pile.papers}
        self.files = dict(
            enumerate(f for f in files if f.is_at_hand or f.upload.name not in papers)
        )
        self._outcomes = {n: file.outcome for n, file in self.files.items() if file.outcome}
        self._examined: set[int] = set()
        ruled = {student.id for student in changed_overrides(last.results, self._overrides)}
        self._examine({*self.files.keys() - self._outcomes.keys(), *self._sheets_of(ruled)})

    def account(self, numbers: Iterable[int] | None = None) -> Account:
        """Of these files, or of all."""
        numbers = self.files.keys() if numbers is None else list(numbers)
        uploads = {number: self.files[number].upload for number in numbers}
        return Account(self._manifest, self._overrides, uploads, self._outcomes)

    def drop_replaced(self) -> None:
        """A sheet that is not at hand stands only for a student who has no other work here."""
        sheets = {n: self._outcomes[n] for n in self._sheets_of()}
        at_hand = {o.student for n, o in sheets.items() if self.files[n].is_at_hand and o.filled}
        pile = self._examiner.pile
        for number, file in list(self.files.items()):
            outcome = self._outcomes[number]
            is_scanned_again = outcome.status == "scanned" and file.upload not in pile.files
            if not file.is_at_hand and (outcome.student in at_hand or is_scanned_again):
                del self.files[number]

    def finish(self, drafts: Path) -> tuple[Account, dict[str, Path | None]]:
        """With the students' files that change: each path with its draft, or None to remove it."""
        account, on_disk = self.account(), self._students_files()
        wanted = self._wanted(account)
        before = self._last.results.files if self._last.results else ()
        touched = {self._outcomes[n].student for n in self._sheets_of() if n in self._examined}
        touched |= {student for student, *_ in _attempts(before) ^ _attempts(account.files)}
        touched |= {id for id, paths in wanted.items() if not paths <= on_disk}
        if unexamined := set(self._sheets_of(touched)) - self._examined:
            self._examine(unexamined)
            account = self.account()
            wanted = self._wanted(account)
        changes: dict[str, Path | None] = dict.fromkeys(on_disk.difference(*wanted.values()))
        for student in self._manifest.students:
            if student.id in touched:
                changes.update(self._drafts_of(student, account, drafts))
        return account, changes

    def source_files(self) -> list[SourceFile]:
        papers = self._examiner.pile.papers
        files = (file for file in self.files.values() if file.upload not in papers)
        return [SourceFile(u.name, digest, u.modified, u.submission) for u, digest, *_ in files]

    def _examine(self, numbers: Collection[int]) -> None:
        examiner, jobs = self._examiner, [(n, self.files[n]) for n in sorted(numbers)]
        with self._stage("Grading") as progress, closing(examiner.reader):
            outcomes = share_out(
                examiner,
                jobs,
                jobs_worth_a_worker=25 if examiner.pdf else 150,
                workers=self._workers,
                progress=progress,
            )
            self._outcomes.update(zip(sorted(numbers), outcomes, strict=True))
        self._examined.update(numbers)

    def _sheets_of(self, students: Collection[str | None] | None = None) -> Iterator[int]:
        for number in self.files:
            outcome = self._outcomes.get(number)
            owner = outcome.student if outcome and outcome.status == "graded" else None
            if owner and (students is None or owner in students):
                yield number

    def _wanted(self, account: Account) -> dict[str, set[str]]:
        """By student id, the paths of the files that they should have."""
        wanted = {}
        for student in self._manifest.students:
            wanted[student.id] = paths = set[str]()
            if account.complete(student) is not None:
                paths.add(layout.record_path(student.folder))
                paths.update(layout.feedback_paths(student.folder, self._examiner.pdf).values())
            if account.others(student):
                paths.add(layout.attempts_path(student.folder))
            if account.failures.get(student.id) == "error":
                # The records stay, so that a mark that was given returns once the fault is gone.
                paths |= {layout.record_path(student.folder), layout.attempts_path(student.folder)}
        return wanted

    def _students_files(self) -> set[str]:
        """Those that are there, of everyone in the class now and in the run before."""
        found = set()
        for home in layout.FOLDERS:
            with suppress(FileNotFoundError):
                found |= {f"{home}/{name}" for name in os.listdir(self._last.folder / home)}  # noqa: PTH208
        before = self._last.results.students if self._last.results else ()
        names = {student.folder for student in self._manifest.students}
        names |= {Path(student.record).stem for student in before if student.record}
        return found.intersection(path for name in names for path in layout.paths_of(name))

    def _drafts_of(
        self, student: Student, account: Account, drafts: Path
    ) -> Iterator[tuple[str, Path]]:
        if others := account.others(student):
            lines = b"".join((drafts / f"{number}.json").read_bytes() for number in others)
            write_draft(draft := drafts / f"{others[0]}.jsonl", lines)
            yield layout.attempts_path(student.folder), draft
        if (number := account.complete(student)) is not None:
            yield layout.record_path(student.folder), drafts / f"{number}.json"
            for ending, path in layout.feedback_paths(student.folder, self._examiner.pdf).items():
                if (draft := drafts / f"{number}{ending}").exists():
                    yield path, draft


def from_records(
    last: LastRun, manifest: Manifest, sources: Sources, scratch: Path, stage: Stage = quietly
) -> Update:
    """Of results that another version wrote. Files that are still in their places are used too."""
    files = last.gathered(sources.present, sources.exam_folder, scratch, work_only=False)
    pile = kept_pile(manifest, sources.exam_folder, *at_hand_and_absent(files))
    files += map(Submitted, pile.papers)
    return Update(examiner_of(last, manifest, sources, pile, scratch), files, last, stage)


def examiner_of(
    last: LastRun, manifest: Manifest, sources: Sources, pile: Pile, drafts: Path | None = None
) -> Examiner:
    """With the last run's settings, and the overrides as they are now."""
    overrides = load_overrides(sources.exam_folder, manifest, sources.encoding)
    records = StoredRecords(last.folder, manifest, last.results)
    reader = UploadReader(sources.encoding)
    return Examiner(manifest, overrides, records, pile, reader, sources.pdf, drafts)


def marks_agree(now: Results, before: Results, apart_from: Collection[str] = ()) -> bool:
    ours, theirs = (
        [record for record in run.students if record.id not in apart_from] for run in (now, before)
    )
    return ours == theirs


def _attempts(files: Iterable[FileRecord]) -> set[tuple[str | None, str, str]]:
    return {(f.student, f.file, f.status) for f in files if f.status in ("graded", "superseded")}


def class_files(
    account: Account, results: Results, sources: Sources, folder: Path
) -> dict[str, bytes]:
    report = class_report(account.manifest, results, account.summaries)
    files = {
        layout.GRADES_CSV: grades_csv(results),
        layout.GRADES_XLSX: grades_xlsx(results),
        layout.FILES_CSV: files_csv(results),
        layout.CLASS_REPORT: report.encode("utf-8", "replace"),
        layout.RESULTS_JSON: results.model_dump_json(indent=1).encode("utf-8") + b"\n",
        SOURCES: sources_json(sources, folder),
    }
    return files | {layout.OUTCOMES: outcomes_json([*account.outcomes.values()], files)}
