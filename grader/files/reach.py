"""The app stays inside a course's folder, whatever paths the files in it hold. Commands do not."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

_limit: ContextVar[Path | None] = ContextVar("limit", default=None)


@contextmanager
def confined_to(folder: Path) -> Iterator[None]:
    """For this thread alone."""
    before = _limit.set(folder.resolve())
    try:
        yield
    finally:
        _limit.reset(before)


def is_in_reach(path: Path) -> bool:
    """With links followed."""
    if (limit := _limit.get()) is None:
        return True
    with suppress(OSError, ValueError, RuntimeError):
        return followed(path).is_relative_to(limit)
    return False


def followed(path: Path) -> Path:
    """Resolved, unless it is on another drive, which Windows would contact in order to do so."""
    limit = _limit.get()
    is_elsewhere = limit and os.path.normcase(path.drive) not in ("", os.path.normcase(limit.drive))
    return path if is_elsewhere else path.resolve()


def links_out_of_reach(folder: Path) -> Iterator[Path]:
    with suppress(OSError), os.scandir(folder) as entries:
        for entry in entries:
            if entry.is_dir(follow_symlinks=False):
                yield from links_out_of_reach(Path(entry))
            elif entry.is_symlink() and not is_in_reach(Path(entry)):
                yield Path(entry)
