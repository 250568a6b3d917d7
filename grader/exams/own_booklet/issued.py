"""The booklet of papers that an earlier release issued, which may have read the files otherwise."""

from collections.abc import Callable, Sequence
from dataclasses import fields
from pathlib import Path

from grader.exams.own_booklet.loading import read_booklet
from grader.exams.schema import Positions
from problems.errors import Fault, InputError
from problems.seeded_booklet import Booklet

_ADVICE = "The papers keep the booklet as it was issued. Check it: --reissue replaces the papers."


def compare_with_issued(
    issued: Booklet,
    paths: Sequence[Path],
    positions: Positions | None,
    tell: Callable[[str], None],
    encoding: str | None = None,
) -> None:
    """The papers stand whatever the files say now, but a key that rests on a misreading is told."""
    try:
        now = read_booklet(paths, issued.units, positions, every_row=True, encoding=encoding)
    except InputError as error:
        tell(f"{error.faults[0]} {_ADVICE}")
        return
    pairs = ((f.name, getattr(issued, f.name), getattr(now, f.name)) for f in fields(Booklet))
    if changes := [_change(name, old, new) for name, old, new in pairs if old != new]:
        message = f"This now reads differently from the papers: {'; '.join(changes)}. {_ADVICE}"
        tell(str(Fault(str(paths[0]), message)))


def _change(name: str, old: object, new: object) -> str:
    words = "FWA" if name == "fwa" else f"the {name.replace('_', ' ')}"
    if isinstance(old, float | int) and isinstance(new, float | int):
        return f"{words} was {old:g} and is {new:g}"
    return words
