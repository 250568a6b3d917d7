"""A .tar or .tar.gz, repacked as a zip within a zip's limits, since a tar is read only in order."""

import gzip
import shutil
import tarfile
import time
import zipfile
import zlib
from typing import IO

from grader.files import limits
from grader.files.control_characters import printable
from grader.files.zips import DAMAGED
from problems.errors import Fault, InputError

NOT_A_FILE = b"not a file"
"""The comment on an entry that was a link or a device."""

_GZIP = b"\x1f\x8b"
_MAX_HEADER_BYTES = 100_000
_MAX_PADDING_BYTES = 2_000_000
_ZIP_YEARS = (315_619_200, 4_102_444_800)


def is_tar(start: bytes) -> bool:
    if start.startswith(_GZIP):
        try:
            start = zlib.decompressobj(wbits=31).decompress(start[:100_000], tarfile.BLOCKSIZE)
        except zlib.error:
            return False
    return start[257:263] in (b"ustar\0", b"ustar ")


class _Rationed:
    """tarfile would read a header of any length into memory, and takes a bad one for the end."""

    def __init__(self, source: IO[bytes] | gzip.GzipFile) -> None:
        self.source, self.allowed = source, _MAX_HEADER_BYTES
        self.position = self.end_of_content = 0

    def read(self, size: int) -> bytes:
        block = self.source.read(size)
        if content := len(block.rstrip(b"\0")):
            self.end_of_content = self.position + content
        self.position += len(block)
        if self.position > self.allowed:
            raise tarfile.ReadError
        return block


def repack_tar(source: IO[bytes], target: IO[bytes], file: str, room: limits.Allowance) -> None:
    limits.ARCHIVE_BYTES.check(source.seek(0, 2), file)
    source.seek(0)
    is_packed = source.read(2) == _GZIP
    source.seek(0)
    stream = _Rationed(gzip.GzipFile(fileobj=source) if is_packed else source)
    unpacked = 0
    try:
        with (
            tarfile.open(fileobj=stream, mode="r|", encoding="utf-8") as tar,  # type: ignore[call-overload]
            zipfile.ZipFile(target, "w") as archive,
        ):
            for count, member in enumerate(tar, 1):
                unpacked += max(member.size, 0)
                # Headers count too, beyond what an ordinary entry needs.
                room.check(count, max(unpacked, stream.position - 20_000 - 2048 * count), file)
                if tar.offset <= member.offset:
                    raise tarfile.ReadError
                stream.allowed = tar.offset + _MAX_HEADER_BYTES
                if not member.isdir():
                    _copy(tar, member, archive)
            stream.allowed += _MAX_PADDING_BYTES
            while stream.read(tarfile.RECORDSIZE):
                pass
            if not stream.end_of_content <= tar.offset <= stream.position - tarfile.BLOCKSIZE:
                raise tarfile.ReadError
    except (tarfile.TarError, gzip.BadGzipFile, zlib.error, EOFError, ValueError, RecursionError):
        raise InputError(Fault(file, DAMAGED)) from None


def _copy(tar: tarfile.TarFile, member: tarfile.TarInfo, archive: zipfile.ZipFile) -> None:
    name = printable(member.name.removeprefix("./"), one_line=True)[-4000:]
    modified = time.localtime(min(max(member.mtime, _ZIP_YEARS[0]), _ZIP_YEARS[1]))
    entry = zipfile.ZipInfo(name, modified[:6])
    entry.compress_type = zipfile.ZIP_DEFLATED
    entry.file_size = max(member.size, 0)
    content = tar.extractfile(member) if member.isfile() else None
    entry.comment = b"" if content else NOT_A_FILE
    with archive.open(entry, "w") as packed:
        if content:
            shutil.copyfileobj(content, packed)
