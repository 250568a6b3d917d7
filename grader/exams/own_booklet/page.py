"""One worksheet or CSV file of a booklet, and the figures in its cells."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from grader.exams.own_booklet.headings import SIDES, Heading, Key
from grader.files.cells import Cell, Shown, cell_text
from grader.marking.answers.numerals import Numeral, read_numeral, tidy
from problems.errors import Fault

_LARGEST = 1e10
_LONGEST_WORD = 10
_SIDE_FIRST = re.compile(rf"({'|'.join(SIDES)})\.? ?([\d.,]+)")
_FEET_AND_INCHES = re.compile(r"(\d+) ?(?:'|ft)[ -]*(\d+(?:\.\d+)?) ?(?:\"|''|in)?")


@dataclass(frozen=True)
class Figure:
    value: float
    word: str = ""
    """What follows the number: a side, a unit, or both."""

    @property
    def side(self) -> str | None:
        return SIDES.get(self.word.rpartition(" ")[2].strip(".()"))

    @property
    def unit(self) -> str:
        return self.word.rpartition(" ")[0] if self.side else self.word

    def __str__(self) -> str:
        word = self.word.upper() if len(self.word) == 1 else self.word
        return f"{self.value:.10g} {word}".strip()


@dataclass(eq=False)
class Page:
    file: str
    worksheet: str
    entries: list["Entry"] = field(default_factory=list)
    """Every cell that holds a figure of the booklet."""

    def fault(self, message: str, place: str = "") -> Fault:
        sheet = f'worksheet "{self.worksheet}"' if self.worksheet else ""
        return Fault(self.file, message, ", ".join(filter(None, (sheet, place))))

    @cached_property
    def decimal_mark(self) -> str | None:
        texts = (entry.cell for entry in self.entries if isinstance(entry.cell, str))
        marks = {found[0].decimal_mark for found in map(_numeral, texts) if found} - {None}
        return marks.pop() if len(marks) == 1 else None


class Line:
    """A row, or a column of a sideways table, with its place: "row 8"."""

    def __init__(self, page: Page, place: str, cells: Sequence[Cell]) -> None:
        self.page, self.place, self.cells = page, place, cells
        self.filled = [cell for cell in cells if cell_text(cell)]
        self.start = next((at for at, cell in enumerate(cells) if cell_text(cell)), 0)

    def fault(self, message: str) -> Fault:
        return self.page.fault(message, self.place)


@dataclass(frozen=True, eq=False)
class Entry:
    """A cell, with the heading or the label that says what it is."""

    line: Line
    heading: Heading
    cell: Cell

    @cached_property
    def figure(self) -> Figure | str:
        """A number, or what is wrong with the cell."""
        cell, shown = self.cell, cell_text(self.cell)[:40]
        if isinstance(cell, float) and abs(cell) < _LARGEST:
            return _as_shown(cell) if isinstance(cell, Shown) else Figure(float(cell))
        found = _numeral(cell) if isinstance(cell, str) else None
        if found is None or abs(found[0].value) >= _LARGEST:
            return f'"{shown}" is not a number.' if shown else "the cell is empty."
        numeral, word = found
        if numeral.other:
            # A full stop before three digits is a decimal point, unless the file says otherwise.
            mark = self.line.page.decimal_mark or ("." if numeral.unsure_mark == "." else None)
            if mark is None:
                return f'"{shown}" can be read two ways. Write it without the comma.'
            numeral = numeral if mark == numeral.unsure_mark else numeral.other
        return Figure(numeral.value, word)

    @property
    def value(self) -> float | None:
        """As written, in whatever unit."""
        return self.figure.value if isinstance(self.figure, Figure) else None


Row = dict[Key, Entry]


def is_number(cell: Cell) -> bool:
    found = _numeral(cell) if isinstance(cell, str) else None
    return isinstance(cell, float) or bool(found and len(found[1]) < _LONGEST_WORD)


def _as_shown(cell: Shown) -> Figure:
    """Rounded as the workbook shows it, with the unit or the side that its format adds."""
    if not (found := _numeral(cell.text)):
        return Figure(float(cell))
    numeral, word = found
    readings = (abs(reading.value) for reading in (numeral, numeral.other) if reading)
    size = min(readings, key=lambda reading: abs(reading - abs(cell)))
    # Some formats show a minus sign as a colour alone.
    return Figure(size if Figure(size, word).side else math.copysign(size, cell), word)


@lru_cache(maxsize=65_536)
def _numeral(text: str) -> tuple[Numeral, str] | None:
    text = tidy(text[:60])
    if length := _FEET_AND_INCHES.fullmatch(text):
        return Numeral(round(int(length[1]) + float(length[2]) / 12, 4)), "ft"
    side_first = _SIDE_FIRST.fullmatch(text)
    return read_numeral(f"{side_first[2]} {side_first[1]}" if side_first else text)
