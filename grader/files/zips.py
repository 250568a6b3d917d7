"""Zips, opened within limits and read in memory, so that no entry ever reaches the disk."""

import io
import zipfile
from contextlib import suppress
from pathlib import Path

from grader.files import limits
from grader.files.control_characters import printable
from problems.errors import Fault, InputError

DAMAGED = "the file is damaged or cut short. Save or download it again."


def open_zip(
    source: bytes | Path, file: str, left: limits.Allowance | None = None, depth: int = 1
) -> zipfile.ZipFile:
    """What it holds is taken from `left`."""
    limits.ZIP_NESTING.check(depth, file)
    try:
        size = len(source) if isinstance(source, bytes) else source.stat().st_size
        limits.ARCHIVE_BYTES.check(size, file)
        archive = zipfile.ZipFile(io.BytesIO(source) if isinstance(source, bytes) else source)
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError, OverflowError):
        raise InputError(Fault(file, DAMAGED)) from None
    sizes = [entry.file_size for entry in archive.infolist()]
    try:
        (left or limits.Allowance()).take(len(sizes), sum(sizes), file)
    except InputError:
        archive.close()
        raise
    return archive


def entry_name(entry: zipfile.ZipInfo) -> str:
    name = entry.filename
    # macOS writes UTF-8 names without the flag that says so.
    if not entry.flag_bits & 0x800:
        with suppress(UnicodeError):
            name = name.encode("cp437").decode("utf-8")
    return printable(name.replace("\\", "/"), one_line=True)


def read_entry(
    archive: zipfile.ZipFile, entry: zipfile.ZipInfo, file: str, limit: int = limits.MAX_FILE_BYTES
) -> bytes:
    """No more is unpacked than the entry declares, so a false size gains nothing."""
    if entry.file_size > limit:
        raise limits.refusal(file, "the file unpacks to more bytes", limit, "Is it the right one?")
    if entry.flag_bits & 1:
        raise InputError(Fault(file, "the zip has a password. Pack it again without one."))
    # zipfile cannot bound what bzip2 and LZMA unpack to.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(Fault(file, "the zip is packed in a rare way. Pack it as a plain zip."))
    try:
        with archive.open(entry) as packed:
            return packed.read(entry.file_size + 1)
    except Exception:  # zipfile and zlib raise a dozen kinds for damaged data.
        raise InputError(Fault(file, DAMAGED)) from None
