"""Which code gave a mark. A digest of its source needs no one to remember to raise a number."""

from collections.abc import Iterable
from functools import cache
from pathlib import Path

from grader.files.digests import content_digest

_ROOT = Path(__file__).parents[2]


def marker_version() -> str:
    """Of all that lies between a student's file and its marks."""
    reading = ("grader/files/**/*.py", "grader/sheets/**/*.py")
    marking = ("grader/marking/**/*.py", "grader/results/copying.py", "problems/**/*.py")
    return _source_digest(*reading, *marking)


def grader_version() -> str:
    return _source_digest("grader/**/*.py", "problems/**/*.py")


@cache
def _source_digest(*patterns: str) -> str:
    joined = b"".join(source for _, source in sorted(own_sources(patterns).items()))
    # The same code has one digest on every system, whatever its line ends.
    return content_digest(joined.replace(b"\r\n", b"\n"))


def own_sources(patterns: Iterable[str]) -> dict[str, bytes]:
    """Keelmark's files, by their paths from the folder that holds its packages."""
    paths = sorted({path for pattern in patterns for path in _ROOT.glob(pattern)})
    return {path.relative_to(_ROOT).as_posix(): path.read_bytes() for path in paths}
