"""The app stays inside a course's folder, whatever paths the files in it hold. Commands do not."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from problems.errors import Fault, InputError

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
    return (limit := _limit.get()) is None or lies_inside(limit, path)


def lies_inside(folder: Path, path: Path) -> bool:
    """With links followed. `folder` is resolved already."""
    with suppress(OSError, ValueError, RuntimeError):
        return _followed_from(folder, path).is_relative_to(folder)
    return False


def followed(path: Path) -> Path:
    return _followed_from(_limit.get(), path)


def _followed_from(home: Path | None, path: Path) -> Path:
    """Resolved, unless it is on another drive, which Windows would contact in order to do so."""
    is_elsewhere = home and os.path.normcase(path.drive) not in ("", os.path.normcase(home.drive))
    return path if is_elsewhere else path.resolve()


def refuse_links_out(folder: Path) -> None:
    """At any depth."""
    with suppress(OSError), os.scandir(folder) as entries:
        for entry in entries:
            if entry.is_dir(follow_symlinks=False):
                refuse_links_out(Path(entry))
            elif entry.is_symlink() and not is_in_reach(Path(entry)):
                message = "this is a link that leads outside the course's folder. Put a copy there."
                raise InputError(Fault(entry.path, message))
