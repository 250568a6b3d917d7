"""As much of a worksheet as one page can show."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from grader.files.entries import Unreadable
from grader.files.workbook.book import Address, Book
from grader.files.workbook.number_formats import formatted
from problems.numbers import show

MOST_ROWS, MOST_COLUMNS = 80, 20
_LONGEST_TEXT = 300


class ShownCell(NamedTuple):
    at: Address
    text: str
    width: int
    """In columns. Text runs on over empty cells, as in a spreadsheet."""


class Stretch(NamedTuple):
    """Of the rows or the columns that have something in them."""

    shown: Sequence[int]
    before: int | None
    after: int | None
    """One of the next stretch, if there is another."""


@dataclass(frozen=True)
class Window:
    book: Book
    sheet: int
    rows: Stretch
    columns: Stretch

    @property
    def letters(self) -> list[str]:
        return [Address(self.sheet, 1, column).plain[:-1] for column in self.columns.shown]

    def place(self, row: int, column: int) -> str:
        return Address(self.sheet, row, column).plain

    def cells(self, row: int) -> Iterator[ShownCell]:
        line = [Address(self.sheet, row, column) for column in self.columns.shown]
        while line:
            at, width = line.pop(0), 1
            runs_on = self.book.text(at) and not self.book.cells[at].formula
            while runs_on and line and line[0] not in self.book.cells:
                line, width = line[1:], width + 1
            yield ShownCell(at, _shown_text(self.book, at), width)


def window_at(book: Book, at: Address) -> Window:
    """Empty columns are left out, and a run of empty rows is shown as one."""
    filled = book.sheets[at.sheet].rows
    last = max(filled, default=0)
    rows = sorted({*filled, *(row + 1 for row in filled if row < last)})
    columns = sorted({column for cells in filled.values() for column in cells})
    stretches = _stretch(rows, at.row, MOST_ROWS), _stretch(columns, at.column, MOST_COLUMNS)
    return Window(book, at.sheet, *stretches)


def _shown_text(book: Book, at: Address) -> str:
    if not (cell := book.cells.get(at)):
        return ""
    match cell.value:
        case None:
            return "no value"
        case Unreadable():
            return cell.value.shown
        case bool():
            return str(cell.value).upper()
        case str():
            text = book.text(at)
            return f"{text[:_LONGEST_TEXT]}…" if text[_LONGEST_TEXT:] else text
    if cell.moment is not None:
        return str(cell.moment)
    return cell.shown or formatted(cell.value, cell.format.code) or show(cell.value, 6)


def _stretch(numbers: Sequence[int], wanted: int, most: int) -> Stretch:
    place = min(sum(number < wanted for number in numbers), max(len(numbers) - 1, 0))
    start = place - place % most
    before = numbers[start - most] if start else None
    return Stretch(numbers[start : start + most], before, next(iter(numbers[start + most :]), None))
