"""One writer at a time in a folder. The system holds the lock, so a kill releases it."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import takewhile
from pathlib import Path

from grader.files.atomic_write import make_folder, never_remade, not_written
from problems.errors import Fault, InputError

LOCK = ".keelmark-lock"

_held: set[tuple[int, Path]] = set()


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Makes the folder, and removes it again if it stays empty. A thread may lock one twice."""
    holder = threading.get_ident(), folder.resolve()
    if holder in _held:
        yield
        return
    made = list(takewhile(lambda path: not os.path.lexists(path), (folder, *folder.parents)))
    descriptor = _acquire(folder)
    _held.add(holder)
    try:
        with never_remade(folder):
            yield
    finally:
        _held.discard(holder)
        _release(descriptor, folder / LOCK)
        with suppress(OSError):
            for path in made:
                path.rmdir()


def _acquire(folder: Path) -> int:
    """`FileLock` would leave its file in the user's folder, and fail on a drive without locks."""
    from filelock import lock_descriptor

    path = folder / LOCK
    try:
        make_folder(folder)
        descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
    except (OSError, ValueError) as error:
        raise not_written(path, error, place=folder) from None
    try:
        # The last holder may have deleted the file between our opening it and our locking it.
        is_ours = lock_descriptor(descriptor, blocking=False) and not _is_deleted(descriptor, path)
    except OSError:
        # Some network drives have no locks. Work there goes unguarded rather than undone.
        is_ours = True
    if not is_ours:
        os.close(descriptor)
        message = (
            "another Keelmark command is writing in this folder, so this one has changed "
            "nothing. Wait for it to finish, and run this again."
        )
        raise InputError(Fault(str(folder), message)).in_a_form(
            "Keelmark is doing other work on these files, so nothing was changed. "
            "Wait for that work to end, and try again."
        )
    return descriptor


def _is_deleted(descriptor: int, path: Path) -> bool:
    """Not by inode: some network drives give a new one at every look, or count no links."""
    return not path.exists() or os.fstat(descriptor).st_nlink < path.stat().st_nlink


def _release(descriptor: int, path: Path) -> None:
    from filelock import unlock_descriptor

    if os.name != "nt":
        with suppress(OSError):
            path.unlink()
    with suppress(OSError):
        unlock_descriptor(descriptor)
    os.close(descriptor)
    if os.name == "nt":
        with suppress(OSError):  # Windows refuses while anyone has the file open.
            path.unlink()
