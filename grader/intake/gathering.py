"""Every file among the submissions, deep in folders and archives. Nothing is unpacked to disk."""

import io
import os
import re
import zipfile
from collections.abc import Collection, Iterator, Sequence
from datetime import datetime
from functools import cache, lru_cache
from pathlib import Path
from tempfile import NamedTemporaryFile, TemporaryDirectory
from typing import NamedTuple

from grader.files import limits
from grader.files.control_characters import printable
from grader.files.file_types import kind_of
from grader.files.limits import Allowance
from grader.files.tars import NOT_A_FILE, is_tar, repack_tar
from grader.files.zips import entry_name, open_zip, read_entry
from grader.intake.download_names import clutter_kind
from grader.sheets import SavedSheet, read_sheet
from problems.errors import Fault, InputError
from problems.source.decoding import read_bytes

_SHEET_NAME = re.compile(r".*\.(csv|tsv|xlsx|xls|ods|toml|json)", re.IGNORECASE | re.DOTALL)
_ARCHIVE_ENDINGS = (".zip", ".tar", ".tar.gz", ".tgz")
_INNER_LIMITS = limits.MAX_INNER_ZIP_ENTRIES, limits.MAX_INNER_ZIP_BYTES
_NOT_ORDINARY = "This is not an ordinary file."


class Upload(NamedTuple):
    name: str
    """Its path from the folder that was named, on through any zips."""
    path: Path
    entries: tuple[int, ...] = ()
    """Its place in the zip at `path`, and in each zip inside that."""
    modified: str = ""
    clutter: str = ""
    """What it is, if it is no student's work."""
    refusal: str = ""
    submission: Path = Path()
    """The whole path of the file, folder or zip that was named. Two may have the same name."""

    @property
    def place(self) -> tuple[Path, str]:
        return self.submission, self.name

    @property
    def is_file(self) -> bool:
        """One whose bytes can be read, even if it is refused as a sheet."""
        return not self.refusal if self.entries else self.path.is_file()

    @property
    def is_unopened_archive(self) -> bool:
        """One on the disk, which may therefore hold a whole class."""
        is_archive = self.name.lower().endswith(_ARCHIVE_ENDINGS)
        return is_archive and not self.entries and not self.clutter


def gather(
    paths: Sequence[Path], skipping: Collection[Path] = (), scratch: Path | None = None
) -> list[Upload]:
    """In an order that depends on the names alone. Paths in `skipping` count only if named.

    A tar is repacked as a zip in `scratch`, which must last while the uploads are read.
    """
    if missing := [path for path in paths if not path.exists()]:
        message = "there is no such file or folder. Check the name."
        raise InputError(*(Fault(str(path), message) for path in missing))
    seen = {path.resolve() for path in skipping} - {path.resolve() for path in paths}
    uploads: list[Upload] = []
    for path in paths:
        real = path.resolve()
        found = _on_disk(path, real, real.name, seen, scratch)
        uploads += (upload._replace(submission=real) for upload in found)
    return uploads


def reason_of(error: InputError) -> str:
    """Without the file's name, which stands beside it."""
    text = " ".join(
        str(Fault(f"line {fault.line}" if fault.line else "", fault.message, fault.place))
        for fault in error.faults[:3]
    )
    return text[:1].upper() + text[1:]


def _on_disk(
    path: Path, real: Path, name: str, seen: set[Path], scratch: Path | None
) -> Iterator[Upload]:
    if real in seen:
        return
    seen.add(real)
    upload = Upload(printable(name, one_line=True), path)
    try:
        if path.is_dir():
            for child in sorted(path.iterdir()):
                target = Path(os.path.realpath(child)) if child.is_symlink() else real / child.name
                yield from _on_disk(child, target, f"{name}/{child.name}", seen, scratch)
            return
        modified = datetime.fromtimestamp(path.stat().st_mtime).isoformat(timespec="microseconds")
        upload = upload._replace(modified=modified, clutter=clutter_kind(upload.name))
        if not path.is_file():
            yield upload._replace(refusal=_NOT_ORDINARY)
        elif upload.clutter or _SHEET_NAME.fullmatch(name):
            yield upload
        elif zipped := _as_zip_on_disk(path, scratch):
            with open_zip(zipped, name) as archive:
                yield from _in_zip(archive, upload._replace(path=zipped), None)
        else:
            yield upload
    except InputError as error:
        yield upload._replace(refusal=reason_of(error))
    except (OSError, ValueError, OverflowError) as error:
        reason = getattr(error, "strerror", None) or error
        yield upload._replace(refusal=f"It cannot be read ({reason}). Check its permissions.")


def _as_zip_on_disk(path: Path, scratch: Path | None) -> Path | None:
    with path.open("rb") as source:
        if is_tar(source.read(100_000)):
            with NamedTemporaryFile(dir=scratch or _lasting_scratch().name, delete=False) as target:
                repack_tar(source, target, path.name, Allowance())
            return Path(target.name)
    if path.stat().st_size <= limits.MAX_FILE_BYTES:
        return path if kind_of(read_bytes(path), path.name) == "zip" else None
    return path if zipfile.is_zipfile(path) else None


@cache
def _lasting_scratch() -> TemporaryDirectory[str]:
    return TemporaryDirectory(prefix="keelmark-")


def _as_zip(content: bytes) -> bytes:
    return _repacked(content) if is_tar(content) else content


@lru_cache(maxsize=2)
def _repacked(content: bytes) -> bytes:
    """A tar inside another archive. It is asked for again for each of its files."""
    target = io.BytesIO()
    repack_tar(io.BytesIO(content), target, "", Allowance(*_INNER_LIMITS))
    return target.getvalue()


def _in_zip(archive: zipfile.ZipFile, outer: Upload, left: Allowance | None) -> Iterator[Upload]:
    files = [(entry_name(entry), n, entry) for n, entry in enumerate(archive.infolist())]
    for name, number, entry in sorted(file for file in files if not file[0].endswith("/")):
        name = f"{outer.name}/{name}"
        modified = "{:04}-{:02}-{:02}T{:02}:{:02}:{:02}".format(*entry.date_time)
        upload = Upload(name, outer.path, (*outer.entries, number), modified, clutter_kind(name))
        if entry.comment == NOT_A_FILE:
            yield upload._replace(refusal=_NOT_ORDINARY)
        elif upload.clutter or not name.lower().endswith(_ARCHIVE_ENDINGS):
            yield upload
        else:
            yield from _in_inner_zip(archive, entry, upload, left or Allowance(*_INNER_LIMITS))


def _in_inner_zip(
    archive: zipfile.ZipFile, entry: zipfile.ZipInfo, upload: Upload, left: Allowance
) -> list[Upload]:
    try:
        content = _as_zip(read_entry(archive, entry, upload.name, limits.MAX_INNER_ZIP_BYTES))
        if kind_of(content, upload.name) != "zip":
            return [upload]
        with open_zip(content, upload.name, left, depth=len(upload.entries) + 1) as inner:
            return list(_in_zip(inner, upload, left)) or [upload._replace(refusal="It is empty.")]
    except InputError as error:
        return [upload._replace(refusal=reason_of(error))]


class UploadReader:
    """Keeps the last zip open, since opening a big one costs more than reading a file from it."""

    def __init__(self, encoding: str | None = None) -> None:
        self.encoding = encoding
        self._path: Path | None = None
        self._archive: zipfile.ZipFile | None = None

    def sheet(self, upload: Upload) -> SavedSheet | str:
        """Or the reason why it cannot be read as one."""
        try:
            return upload.refusal or read_sheet(self.content(upload), upload.name, self.encoding)
        except InputError as error:
            return reason_of(error)

    def content(self, upload: Upload, limit: int = limits.MAX_FILE_BYTES) -> bytes:
        """`limit` is for a file in a zip."""
        if not upload.entries:
            return read_bytes(upload.path)
        if self._archive is None or self._path != upload.path:
            self.close()
            self._archive, self._path = open_zip(upload.path, upload.name), upload.path
        archive = self._archive
        for number in upload.entries[:-1]:
            entry = archive.infolist()[number]
            content = read_entry(archive, entry, upload.name, limits.MAX_INNER_ZIP_BYTES)
            archive = open_zip(_as_zip(content), upload.name)  # In memory, so it needs no closing.
        return read_entry(archive, archive.infolist()[upload.entries[-1]], upload.name, limit)

    def close(self) -> None:
        if self._archive:
            self._archive.close()
        self._archive = None
