"""Finds the scans among the submissions, and has the pages read that are not yet."""

import io
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from typing import IO

from grader.exams.manifest import Manifest
from grader.files import limits
from grader.files.digests import stream_digest
from grader.files.workers import Stage
from grader.intake.gathering import Upload, UploadReader, reason_of
from grader.scans import extra
from grader.scans.pile import Pile
from grader.scans.records import FileReading, load_reading
from grader.scans.room_lines import load_lines
from grader.scans.scanned_paper import ScannedBox
from problems.errors import Fault, InputError

MAX_SCAN_BYTES = 2_000_000_000
_ENDINGS = (
    *(".pdf", ".jpg", ".jpeg", ".jfif", ".png", ".tif", ".tiff"),
    *(".heic", ".heif", ".avif", ".webp", ".bmp", ".gif"),  # Only to be told what to save them as.
)


def kept_pile(
    manifest: Manifest, exam_folder: Path, uploads: Sequence[Upload], absent: Mapping[Upload, str]
) -> Pile:
    """As the last grading read it. `absent` has the digests of files that are not at hand."""
    return _pile(manifest, exam_folder, _kept(manifest, exam_folder, uploads)[0], absent)


def read_pile(
    manifest: Manifest,
    exam_folder: Path,
    uploads: Sequence[Upload],
    absent: Mapping[Upload, str],
    model: Path | None,
    workers: int | None,
    stage: Stage,
    warn: Callable[[str], None],
) -> Pile:
    files, digests = _kept(manifest, exam_folder, uploads)
    unread = {
        digest: upload
        for upload, digest in digests.items()
        if isinstance(kept := files[upload], str) or kept.wants_reading
    }
    if unread and not extra.is_installed():
        warn(extra.INSTALL)
    elif unread:
        from grader.scans.reading.model_file import find_model
        from grader.scans.reading.pile_reader import read_files

        with stage("Reading scans") as progress, closing(UploadReader()) as reader:
            read = read_files(
                exam_folder,
                manifest.exam_id,
                {digest: upload.name for digest, upload in unread.items()},
                lambda digest: _opened(reader, unread[digest]),
                partial(find_model, model, warn),
                workers,
                progress,
            )
        files |= {upload: read[digest] for upload, digest in digests.items() if digest in read}
    return _pile(manifest, exam_folder, files, absent)


def read_rooms(
    rooms: Sequence[ScannedBox],
    model: Path | None,
    workers: int | None,
    stage: Stage,
    warn: Callable[[str], None],
) -> None:
    """Those that have ink, and have not been read. No mark rests on what is found."""
    unread = [room for room in rooms if room.text and load_lines(room) is None]
    if not (unread and extra.is_installed()):
        return
    from grader.scans.reading.model_file import find_detector, find_model
    from grader.scans.reading.room_reader import RoomReader

    if (recogniser := find_model(model, warn)) and (detector := find_detector(model, warn)):
        with stage("Reading working") as progress:
            RoomReader(detector, recogniser).read_all(unread, workers, progress, warn)


def _pile(
    manifest: Manifest,
    exam_folder: Path,
    files: Mapping[Upload, FileReading | str],
    absent: Mapping[Upload, str],
) -> Pile:
    """A file that is not at hand is left out once all its pages have been scanned again."""
    readings = (reading for reading in files.values() if isinstance(reading, FileReading))
    at_hand = {page for reading in readings for page in reading.papers_pages}
    pile = dict(files)
    for upload, digest in absent.items():
        reading = _is_scan(manifest, upload) and load_reading(exam_folder, digest, manifest.exam_id)
        if reading and not (reading.papers_pages and reading.papers_pages <= at_hand):
            pile[upload] = reading
    return Pile.of(exam_folder, pile)


def _kept(
    manifest: Manifest, exam_folder: Path, uploads: Sequence[Upload]
) -> tuple[dict[Upload, FileReading | str], dict[Upload, str]]:
    """The readings that there are, and the digest of each file that can be opened."""
    files: dict[Upload, FileReading | str] = {}
    digests = {}
    with closing(UploadReader()) as reader:
        for upload in uploads:
            if not _is_scan(manifest, upload) or upload.clutter or not upload.is_file:
                continue
            try:
                with _opened(reader, upload) as file:
                    digests[upload] = stream_digest(file)
            except InputError as error:
                files[upload] = reason_of(error)
                continue
            unread = "It has not been read." if extra.is_installed() else extra.INSTALL
            files[upload] = load_reading(exam_folder, digests[upload], manifest.exam_id) or unread
    return files, digests


def _is_scan(manifest: Manifest, upload: Upload) -> bool:
    return manifest.issued.exam.handwritten and upload.name.lower().endswith(_ENDINGS)


@contextmanager
def _opened(reader: UploadReader, upload: Upload) -> Iterator[IO[bytes]]:
    if upload.entries:
        yield io.BytesIO(reader.content(upload, limits.MAX_INNER_ZIP_BYTES))
        return
    try:
        if upload.path.stat().st_size > MAX_SCAN_BYTES:
            fix = "Scan the pile in parts."
            raise limits.refusal(upload.name, "the file has more bytes", MAX_SCAN_BYTES, fix)
        file = upload.path.open("rb")
    except OSError as error:
        message = f"it cannot be read ({error.strerror}). Check its permissions."
        raise InputError(Fault(upload.name, message)) from None
    with file:
        yield file
