"""A workbook as it was saved, whatever its file's kind."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from grader.files import limits
from grader.files.cells import error_value
from grader.files.entries import Unreadable
from grader.files.workbook.number_formats import PLAIN, Format
from problems.errors import Fault

_MOST_LISTED = 12


class Address(NamedTuple):
    """The sheet counts from 0, the row and the column from 1."""

    sheet: int
    row: int
    column: int

    def moved(self, rows: int, columns: int) -> "Address":
        return Address(self.sheet, self.row + rows, self.column + columns)

    @property
    def plain(self) -> str:
        from openpyxl.utils import get_column_letter

        return f"{get_column_letter(self.column)}{self.row}"


class Area(NamedTuple):
    first: Address
    last: Address

    def holds(self, at: Address) -> bool:
        return all(
            low <= own <= high for low, own, high in zip(self.first, at, self.last, strict=True)
        )


class SavedCell(NamedTuple):
    value: float | bool | str | Unreadable | None
    """None for a formula that was never calculated."""
    format: Format = PLAIN
    moment: datetime | time | timedelta | None = None
    """What the value stands for, if it is a date or a time."""
    shown: str = ""
    """The text of a number, which only an .ods saves."""
    formula: str = ""
    """In Excel's English spelling."""
    origin: Address | None = None
    """Where the text of a shared or an array formula was written."""
    is_array: bool = False


@dataclass
class Worksheet:
    name: str = ""
    is_hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    """Counted from 0, as a grid's are."""
    hidden_columns: list[range] = field(default_factory=list)
    """Counted from 1, as an address's are."""
    text_boxes: list[str] = field(default_factory=list)
    rows_with_objects: set[int] = field(default_factory=set)
    """As a grid's."""
    rows: dict[int, dict[int, SavedCell]] = field(default_factory=dict)
    """The filled cells, by row and column."""
    height: int = 0
    width: int = 0


@dataclass(frozen=True)
class NamedTable:
    """One of Excel's tables, whose formulas name columns: Loads[Weight]."""

    name: str
    body: Area
    headings: tuple[str, ...]
    whole: Area
    """With its heading and its totals."""


@dataclass
class Book:
    file: str
    in_full: bool
    """Whether all the fields after `sheets` are wanted."""
    sheets: list[Worksheet] = field(default_factory=list)
    cells: dict[Address, SavedCell] = field(default_factory=dict)
    """Of all the sheets, in order."""
    arrays: list[Area] = field(default_factory=list)
    notes: dict[Address, str] = field(default_factory=dict)
    merged: dict[Address, Address] = field(default_factory=dict)
    """The first cell of each merged block, and its last."""
    names: dict[tuple[int | None, str], tuple[str, str]] = field(default_factory=dict)
    """By the sheet that it is local to and its small letters: its spelling and its formula."""
    tables: list[NamedTable] = field(default_factory=list)
    lists: list[tuple[Area, str]] = field(default_factory=list)
    """Drop-down lists that are typed out, as `port,starboard`."""
    text_length: int = 0
    _cells_spanned: int = 0

    def add_row(self, row: int, cells: dict[int, SavedCell], repeats: int = 1) -> None:
        """To the last sheet, within the limits that keep its grid small."""
        if not cells:
            return
        sheet = self.sheets[-1]
        height, width = max(sheet.height, row + repeats - 1), max(sheet.width, *cells)
        in_others = self._cells_spanned - sheet.height * sheet.width
        limits.check_extent(height, width, self.file, in_others)
        sheet.height, sheet.width, self._cells_spanned = height, width, in_others + height * width
        for cell in cells.values():
            length = len(cell.value) if isinstance(cell.value, str) else 0
            self.text_length += (length + len(cell.formula)) * repeats
            if length:
                limits.CELL_LENGTH.check(length, self.file)
        limits.TEXT_LENGTH.check(self.text_length, self.file)
        for number in range(row, row + repeats):
            sheet.rows.setdefault(number, cells).update(cells)

    def saved_at(self, at: Address) -> SavedCell | None:
        """Also in a book that is not read in full."""
        return self.cells.get(at) or self.sheets[at.sheet].rows.get(at.row, {}).get(at.column)

    def text(self, at: Address) -> str:
        """What a cell says, on one line, if it shows text."""
        entry = self.cells.get(at)
        return " ".join(entry.value.split()) if entry and isinstance(entry.value, str) else ""

    def has_figure(self, at: Address) -> bool:
        """Whether the cell is filled, and not with text."""
        return at in self.cells and not self.text(at)

    def is_hidden(self, at: Address) -> bool:
        sheet = self.sheets[at.sheet]
        in_column = any(at.column in columns for columns in sheet.hidden_columns)
        return sheet.is_hidden or at.row - 1 in sheet.hidden_rows or in_column

    def place(self, at: Address, last: Address | None = None) -> str:
        cells = at.plain if last in (None, at) else f"{at.plain}:{(last or at).plain}"
        return f"{self.sheets[at.sheet].name}!{cells}" if len(self.sheets) > 1 else cells

    def places(self, cells: Iterable[Address], most: int = _MOST_LISTED) -> str:
        """With each unbroken run as a range."""
        runs: list[list[Address]] = []
        for at in sorted(cells, key=lambda at: (at.sheet, at.column, at.row)):
            if runs and runs[-1][1].moved(1, 0) == at:
                runs[-1][1] = at
            else:
                runs.append([at, at])
        across: list[list[Address]] = []
        for first, last in sorted(runs):
            left = across[-1] if across else None
            if first == last and left and left[0].row == first.row and left[1].moved(0, 1) == first:
                left[1] = first
            else:
                across.append([first, last])
        # A sheet is named once.
        listed = ", ".join(
            self.place(*run).rpartition("!")[2] if index else self.place(*run)
            for _, runs_on_sheet in groupby(across[:most], lambda run: run[0].sheet)
            for index, run in enumerate(runs_on_sheet)
        )
        return listed + (f" and {len(across) - most} more" if len(across) > most else "")

    def fault(self, message: str, *cells: Address) -> Fault:
        noun = "cells" if len(cells) > 1 else "cell"
        return Fault(self.file, message, f"{noun} {self.places(cells, most=100)}")


def number_cell(
    number: float, format: Format, counts_from_1904: bool = False, shown: str = ""
) -> SavedCell:
    if not math.isfinite(number):
        return SavedCell(error_value("#NUM!"))
    if not format.is_date or not 0 <= number < 1e6:
        return SavedCell(number, format, None, shown)
    if re.search(r"\[[hms]+\]", format.code.lower()):
        return SavedCell(number, format, timedelta(seconds=round(number * 86400, 3)))
    from xlrd import xldate_as_datetime

    moment = xldate_as_datetime(number, counts_from_1904)
    return SavedCell(number, format, moment if number >= 1 else moment.time())


def iso_moment(text: str) -> datetime | time | timedelta | None:
    """Of `2026-01-02`, `2026-01-02T09:30:00`, `09:30:00` or `PT09H30M00S`, to the second."""
    if found := re.fullmatch(r"(?:-?PT)?(\d{1,9})[H:](\d\d?)[M:](\d\d?)[.\dSZ]*", text):
        hours, minutes, seconds = map(int, found.groups())
        span = timedelta(hours=hours, minutes=minutes, seconds=seconds)
        return span if span.days else (datetime.min + span).time()
    with suppress(ValueError):
        return datetime.fromisoformat(text[:19])
    return None


@lru_cache(maxsize=1024)
def column_number(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError("impossible column")
    return sum(26**n * (ord(letter) - 64) for n, letter in enumerate(reversed(letters.upper())))


def address_of(sheet: int, text: str) -> Address:
    letters = text.rstrip("0123456789")
    return Address(sheet, int(text.removeprefix(letters)), column_number(letters.replace("$", "")))


def area_of(sheet: int, text: str) -> Area:
    first, _, last = text.partition(":")
    return Area(address_of(sheet, first), address_of(sheet, last or first))
