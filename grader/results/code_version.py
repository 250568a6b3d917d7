"""Which code gave a mark. A digest of its source needs no one to remember to raise a number."""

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
    paths = sorted(
        (path for pattern in patterns for path in _ROOT.glob(pattern)), key=Path.as_posix
    )
    return content_digest("".join(path.read_text("utf-8") for path in paths).encode())
