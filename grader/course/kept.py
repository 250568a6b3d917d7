"""What has been read from files, kept in memory for as long as they stay the same."""

from collections.abc import Callable, Iterable
from functools import lru_cache, wraps
from pathlib import Path
from typing import TypeVar

from grader.files.digests import file_digest

_Value = TypeVar("_Value")
_Reader = Callable[[Path], _Value]


def stamp(paths: Iterable[Path]) -> tuple[tuple[int, ...], ...]:
    """It changes when any of these files is written, replaced, made or removed."""
    return tuple(map(_stamp, paths))


def kept_while_unchanged(*names: str | Path) -> Callable[[_Reader[_Value]], _Reader[_Value]]:
    """For a function of one path. With `names`, that is a folder, and these are its files."""

    def keep(read: _Reader[_Value]) -> _Reader[_Value]:
        @lru_cache(maxsize=64)
        def read_once(path: Path, state: object) -> _Value:
            return read(path)

        @wraps(read)
        def kept(path: Path) -> _Value:
            return read_once(path, stamp([path / name for name in names] or [path]))

        return kept

    return keep


@kept_while_unchanged()
def kept_digest(path: Path) -> str:
    """Empty where there is no such file."""
    return file_digest(path) if path.is_file() else ""


def _stamp(path: Path) -> tuple[int, ...]:
    try:
        stat = path.stat()
    except OSError:
        return ()
    return stat.st_mtime_ns, stat.st_ctime_ns, stat.st_size, stat.st_ino
