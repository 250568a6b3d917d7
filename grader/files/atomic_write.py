"""Writing a file whole or not at all."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from grader.files.removal import remove
from problems.errors import Fault, InputError

LEFTOVER_SUFFIX = ".keelmark-part"
"""Ends the name of a file that is being written, or that a killed run left."""

_in_use: list[Path] = []


def write_bytes(path: Path, content: bytes, *, fsync: bool = False) -> None:
    """Make the folder if need be. With `fsync` the file outlasts a power cut as a kill."""
    # The name is short and fixed in length, so it fits wherever the real one does.
    part = path.parent / f".{os.urandom(6).hex()}{LEFTOVER_SUFFIX}"
    try:
        make_folder(path.parent)
        with part.open("xb") as file:
            file.write(content)
            if fsync:
                file.flush()
                os.fsync(file.fileno())
        with suppress(FileNotFoundError):
            part.chmod(path.stat().st_mode & 0o777)
        part.replace(path)
    except BaseException as error:
        with suppress(OSError, ValueError):
            remove(part)
        if isinstance(error, OSError | ValueError):
            raise not_written(path, error) from None
        raise


def write_text(path: Path, text: str, *, fsync: bool = False) -> None:
    """As UTF-8, with line ends as they are given."""
    write_bytes(path, text.encode("utf-8", "replace"), fsync=fsync)


def write_draft(path: Path, content: bytes) -> None:
    """At half the cost, for a file in a hidden folder that is shown only once all are whole."""
    try:
        path.write_bytes(content)
    except OSError as error:
        raise not_written(path, error) from None


def make_folder(folder: Path) -> None:
    if folder.is_dir():
        return
    for used in _in_use:
        if folder.resolve().is_relative_to(used) and not used.is_dir():
            raise gone(used)
    folder.mkdir(parents=True, exist_ok=True)


@contextmanager
def never_remade(folder: Path) -> Iterator[None]:
    """If the folder is renamed meanwhile, a write fails, rather than start an empty one."""
    _in_use.append(used := folder.resolve())
    try:
        yield
    except FileNotFoundError:
        if used.is_dir():
            raise
        raise gone(used) from None
    finally:
        _in_use.remove(used)


def gone(folder: Path) -> InputError:
    message = (
        "this folder has been renamed, moved or deleted while Keelmark was using it. What was "
        "saved in it before is kept. Put it back, and try again."
    )
    return InputError(Fault(str(folder), message))


def remove_leftovers(folder: Path) -> None:
    for path in folder.glob(f".*{LEFTOVER_SUFFIX}"):
        remove(path)


def not_written(path: Path, error: OSError | ValueError, place: Path | None = None) -> InputError:
    return InputError(Fault(str(place or path), _why_not_written(path, error)))


def _why_not_written(path: Path, error: OSError | ValueError) -> str:
    code = getattr(error, "errno", None)
    if code in (errno.ENOSPC, errno.EDQUOT):
        return "the disk is full, so the file was not written. Free some space and try again."
    if code == errno.EFBIG:
        return "the disk has no room for a file of this size. Free some space, or use another disk."
    if code in (errno.ENOTDIR, errno.EEXIST):
        return "part of this path is a file, not a folder. Choose another folder."
    with suppress(OSError):
        if path.is_dir():
            return "this is a folder. Name a file inside it."
        if (
            code in (errno.EACCES, errno.EPERM)
            and path.exists()
            and os.access(path.parent, os.W_OK)
        ):
            return (
                "the file cannot be replaced. If it is open in Excel or another program, "
                "close it and try again."
            )
    if code in (errno.EACCES, errno.EPERM, errno.EROFS):
        return "the folder is read-only. Choose another folder, or change its permissions."
    reason = getattr(error, "strerror", None) or error
    is_name = code in (None, errno.ENAMETOOLONG, errno.EINVAL, errno.EILSEQ, errno.ENOENT)
    fix = "Choose another name or folder." if is_name else "Check the disk, and try again."
    return f"the file cannot be written ({reason}). {fix}"
