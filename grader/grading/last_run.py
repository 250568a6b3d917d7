"""What a results folder knows of the files that it was graded from."""

import json
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from pathlib import Path

from pydantic import TypeAdapter

from grader.exams.hand_overrides import HandOverride
from grader.files.digests import content_digest, file_digest
from grader.grading.outcome import Outcome, Submitted
from grader.intake.attempts import is_simulated
from grader.intake.gathering import Upload, gather
from grader.results import folder as layout
from grader.results.code_version import grader_version
from grader.results.record import FileRecord, Results, StudentRecord
from grader.results.sources import SOURCES, SourceFile, Sources, load_sources, upload_digests
from grader.scans.pile import Pile

_WORK = ("graded", "superseded", "scanned", "error")


def outcomes_json(outcomes: Sequence[Outcome], files: Mapping[str, bytes]) -> bytes:
    """They only spare the next run the opening of every record, so any other version drops them."""
    listed = TypeAdapter(Sequence[Outcome]).dump_json(outcomes, exclude_defaults=True)
    return _stamp(files[SOURCES], files[layout.RESULTS_JSON]) + listed


def cases_of_files(folder: Path) -> list[int] | None:
    """How many each file of the results has open, as whichever version wrote them counted."""
    with suppress(OSError, ValueError, TypeError, AttributeError, RecursionError):
        stamp, listed = (folder / layout.OUTCOMES).read_text("utf-8").split("\n", 1)
        if stamp.endswith(file_digest(folder / layout.RESULTS_JSON)):
            return [len(outcome.get("cases", ())) for outcome in json.loads(listed)]
    return None


def has_outcomes(folder: Path) -> bool:
    """Whether this version wrote them, for the results as they are."""
    with suppress(OSError), (folder / layout.OUTCOMES).open("rb") as file:
        stamp = _stamp(*((folder / name).read_bytes() for name in (SOURCES, layout.RESULTS_JSON)))
        return file.readline() == stamp and not (folder / layout.UNFINISHED).exists()
    return False


def _stamp(sources: bytes, results: bytes) -> bytes:
    return f"{grader_version()} {content_digest(sources)} {content_digest(results)}\n".encode()


@dataclass(frozen=True)
class LastRun:
    folder: Path
    results: Results | None
    sources: Sources | None
    outcomes: Sequence[Outcome] = ()
    """One for each file of the results, or none at all."""

    @classmethod
    def load(cls, folder: Path, results: Results | None, manifest_digest: str) -> "LastRun":
        sources = load_sources(folder)
        digests = sources.digests if sources else None
        if results and digests and digests.manifest == manifest_digest and has_outcomes(folder):
            with suppress(OSError, ValueError):
                listed = (folder / layout.OUTCOMES).read_bytes().partition(b"\n")[2]
                outcomes = TypeAdapter(list[Outcome]).validate_json(listed)
                return cls(folder, results, sources, outcomes)
        return cls(folder, results, sources)

    @cached_property
    def files(self) -> list[Submitted]:
        """None is at hand. Scanned papers are made up from the scans, so they are among these
        only where an earlier release kept no digests of the scans."""
        listed = self.results.files if self.results else ()
        stored = self.sources.digests.uploads if self.sources and self.sources.digests else None
        if stored is None or [f.name for f in stored] != [f.file for f in listed[: len(stored)]]:
            stored = [SourceFile(f.file, "") for f in listed]
        outcomes: Sequence[Outcome | None] = self.outcomes or [None] * len(stored)
        return [
            Submitted(self._absent(file), file.digest, record, outcome, is_at_hand=False)
            for file, record, outcome in zip(stored, listed, outcomes, strict=False)
        ]

    def _absent(self, file: SourceFile) -> Upload:
        """In the releases' results, only the start of its name tells where a file came from."""
        start = file.name.partition("/")[0]
        submission = file.submission or self._named.get(start) or Path(start)
        return Upload(file.name, Path(), modified=file.modified, submission=submission)

    @cached_property
    def _named(self) -> dict[str, Path]:
        return {path.name: path for path in self.sources.submissions} if self.sources else {}

    def papers(self, pile: Pile) -> list[Submitted]:
        """They are listed after the files."""
        outcomes = self.outcomes[len(self.files) :]
        return [Submitted(u, outcome=o) for u, o in zip_longest(pile.papers, outcomes) if u]

    def gathered(
        self,
        submissions: Sequence[Path],
        exam_folder: Path,
        scratch: Path,
        *,
        work_only: bool,
        emptied: Sequence[Path] = (),
    ) -> list[Submitted]:
        """The files in these submissions, and then those of the last run that lie elsewhere."""
        uploads = gather(submissions, layout.not_submissions(exam_folder, self.folder), scratch)
        digests = upload_digests(uploads)
        at_hand = [self._recognised(upload, digests.get(upload, "")) for upload in uploads]
        # A file that has left its folder, while others are still there, has been withdrawn.
        present = {*emptied, *(upload.submission for upload in uploads if not upload.clutter)}
        contents, places = set(digests.values()), {upload.place for upload in uploads}
        elsewhere = (
            file
            for file in self.files
            if file.digest not in contents and file.upload.place not in places
            if present.isdisjoint((file.upload.submission, *file.upload.submission.parents))
            if _is_real_work(file) or not work_only
        )
        return [*at_hand, *elsewhere]

    def _recognised(self, upload: Upload, digest: str) -> Submitted:
        """With what is known of this file, if it has not changed."""
        same = self._by_place.get(upload.place)
        if same and digest and same.digest == digest:
            return Submitted(upload, digest, same.listed, same.outcome)
        if same and not same.digest and self.is_newer_than([upload.path]):
            return Submitted(upload, digest, same.listed)
        return Submitted(upload, digest, self._by_digest.get(digest))

    def is_newer_than(self, paths: Iterable[Path]) -> bool:
        """The releases kept no digests, so dates must tell whether a file has changed."""
        graded_at = (self.folder / layout.RESULTS_JSON).stat().st_mtime
        stats = (path.stat() for path in paths if path.exists())
        # A file that is copied into place may keep its date, but not its ctime.
        return all(max(stat.st_mtime, stat.st_ctime) <= graded_at for stat in stats)

    @cached_property
    def _by_place(self) -> dict[tuple[Path, str], Submitted]:
        return {file.upload.place: file for file in self.files}

    @cached_property
    def _by_digest(self) -> dict[str, FileRecord | None]:
        return {file.digest: file.listed for file in self.files if file.digest}


def changed_overrides(
    results: Results | None, overrides: Mapping[str, Sequence[HandOverride]]
) -> list[StudentRecord]:
    students = results.students if results else ()
    return [s for s in students if Counter(s.overrides) != Counter(overrides.get(s.id, ()))]


def at_hand_and_absent(files: Sequence[Submitted]) -> tuple[list[Upload], dict[Upload, str]]:
    """Those that are absent come with their digests."""
    absent = {file.upload: file.digest for file in files if not file.is_at_hand}
    return [file.upload for file in files if file.is_at_hand], absent


def _is_real_work(file: Submitted) -> bool:
    return bool(file.listed and file.listed.status in _WORK) and not is_simulated(file.upload)
