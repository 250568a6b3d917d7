"""The lines that were read in a room for free working. They only ever propose a mark."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Literal, NamedTuple

from grader.files.atomic_write import write_text
from grader.render.pdf.handwritten import Rectangle
from grader.scans.scanned_paper import ScannedBox
from problems.source.document import Model


class RoomLine(Model):
    """Its places are in millimetres on the page."""

    text: str
    middles: tuple[float, ...]
    """Of each character."""
    top: float
    height: float

    def area_of(self, start: int, end: int) -> Rectangle:
        left, right = self.middles[start], self.middles[end - 1]
        return Rectangle(left, self.top, right - left, self.height).grown(0.4 * self.height, 0.5)


class PageLine(NamedTuple):
    page: int
    line: RoomLine


class _File(Model):
    format: Literal[1] = 1
    lines: tuple[RoomLine, ...]


def load_lines(room: ScannedBox) -> tuple[RoomLine, ...] | None:
    """None if it has not been read."""
    with suppress(OSError, ValueError):
        if room.picture:
            return _File.model_validate_json(_path(room.picture, room).read_bytes()).lines
    return None


def save_lines(room: ScannedBox, lines: Iterable[RoomLine]) -> None:
    if room.picture:
        write_text(_path(room.picture, room), _File(lines=tuple(lines)).model_dump_json())


def lines_in(rooms: Iterable[ScannedBox]) -> list[PageLine]:
    return [PageLine(room.place.page, line) for room in rooms for line in load_lines(room) or ()]


def places_of(figure: str, lines: Iterable[PageLine]) -> Iterator[tuple[int, Rectangle]]:
    """The page and the area of each number that has just these digits."""
    if not (digits := re.search(r"\d+(?:[.,]\d+)*", figure)):
        return
    for page, line in lines:
        for found in re.finditer(rf"(?<![\d.,]){re.escape(digits[0])}(?![.,]?\d)", line.text):
            yield page, line.area_of(*found.span())


def _path(picture: Path, room: ScannedBox) -> Path:
    return picture.with_suffix(f".{room.place.cell}.json")
