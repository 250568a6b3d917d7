"""What a results folder was graded from, so that it can be opened again, or found to be stale."""

import json
import os
from collections.abc import Iterable, Sequence
from contextlib import closing, suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from grader.exams.manifest import MANIFEST, Manifest, manifest_text
from grader.files import limits
from grader.files.digests import content_digest, file_digest
from grader.files.reach import followed, is_in_reach
from grader.intake.gathering import Upload, UploadReader
from grader.scans.decisions import load_decisions
from problems.errors import InputError, refuse_newer_format

FORMAT = 2
SOURCES = ".keelmark-sources.json"


class SourceFile(NamedTuple):
    name: str
    digest: str
    """Empty for clutter, and for a file that cannot be read."""
    modified: str = ""
    submission: Path | None = None


class Digests(NamedTuple):
    """Of all that the marks rest on but the overrides, which the results themselves list."""

    manifest: str
    scan_decisions: str
    uploads: Sequence[SourceFile] = ()
    """In the order in which the results list them."""


class Sources(NamedTuple):
    exam_folder: Path
    submissions: tuple[Path, ...]
    pdf: bool = False
    """Whether feedback was also made as PDFs."""
    digests: Digests | None = None
    """Format 1 had none."""
    encoding: str | None = None
    """The one that was named with --encoding."""

    @property
    def present(self) -> list[Path]:
        """The submissions that are still where they were."""
        return [path for path in self.submissions if is_in_reach(path) and path.exists()]


def sources_json(sources: Sources, folder: Path) -> bytes:
    """With paths from the results, so that a course's folder can be moved whole."""

    @cache
    def from_here(path: Path) -> str:
        with suppress(ValueError):  # On Windows no path leads from one drive to another.
            return Path(os.path.relpath(followed(path), folder.resolve())).as_posix()
        return str(followed(path))

    record = {
        "format": FORMAT,
        "exam": sources.exam_folder,
        "submissions": sources.submissions,
        "pdf": sources.pdf,
        "encoding": sources.encoding,
        "digests": sources.digests._asdict() if sources.digests else None,
    }
    return json.dumps(record, default=from_here).encode("ascii")


def load_sources(folder: Path) -> Sources | None:
    """What the last run graded. It may have moved since; version 0.1 kept no such record."""
    whole = cache(lambda path: followed(folder / path))
    with suppress(OSError, ValueError, LookupError, TypeError, RecursionError):
        record = json.loads((folder / SOURCES).read_bytes())
        refuse_newer_format(str(folder / SOURCES), record["format"], FORMAT)
        if digests := record.get("digests"):
            uploads = [SourceFile(*file[:3], *map(whole, file[3:])) for file in digests["uploads"]]
            digests = Digests(digests["manifest"], digests["scan_decisions"], uploads)
        return Sources(
            whole(record["exam"]),
            tuple(map(whole, record["submissions"])),
            bool(record.get("pdf")),
            digests,
            record.get("encoding"),
        )
    return None


def manifest_digest(exam_folder: Path) -> str:
    return file_digest(exam_folder / MANIFEST)


def manifest_digest_of(manifest: Manifest) -> str:
    """As it will be once this is saved."""
    return content_digest(manifest_text(manifest).encode("utf-8", "replace"))


def scan_decisions_digest(exam_folder: Path) -> str:
    facts = {name: decision.facts for name, decision in load_decisions(exam_folder).items()}
    return content_digest(json.dumps(facts, sort_keys=True).encode("ascii"))


def upload_digests(uploads: Iterable[Upload]) -> dict[Upload, str]:
    """Of the files that are no clutter."""
    digests = {}
    with closing(UploadReader()) as reader:
        for upload in uploads:
            if upload.clutter or not upload.is_file:
                continue
            with suppress(InputError, OSError):
                digests[upload] = (
                    content_digest(reader.content(upload, limits.MAX_INNER_ZIP_BYTES))
                    if upload.entries
                    else file_digest(upload.path)
                )
    return digests
