"""From a file's bytes to a book."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Literal

from grader.files.file_types import kind_of, password_refusal
from grader.files.limits import Limit
from grader.files.workbook.book import Address, Book, SavedCell
from grader.files.workbook.ods import read_ods
from grader.files.workbook.xls import read_xls
from grader.files.workbook.xlsx import read_xlsx
from problems.errors import Fault, InputError
from problems.source.decoding import read_bytes

TRIM = "Copy the one problem into a workbook of its own."
SHEETS = Limit(50, "the workbook has more sheets", TRIM)
FILLED_CELLS = Limit(100_000, "the workbook has more filled cells", TRIM)
TEXT_LENGTH = Limit(2_000_000, "the workbook has more characters of text", TRIM)

_READERS = {"xlsx": read_xlsx, "ods": read_ods, "xls": read_xls}


def read_book(
    content: bytes, file: str, kind: Literal["xlsx", "xls", "ods"], *, in_full: bool = False
) -> Book:
    book = Book(file, in_full)
    try:
        _READERS[kind](content, book)
    except InputError:
        raise
    except Exception as error:  # xlrd raises a dozen kinds for damaged data.
        if "encrypted" in str(error):
            raise password_refusal(file) from None
        message = "the workbook is damaged or cut short. Open it and save it again as .xlsx."
        raise InputError(Fault(file, message)) from None
    return book


def open_book(path: Path) -> Book:
    return book_in_full(read_bytes(path), str(path))


def book_in_full(content: bytes, file: str) -> Book:
    """For following its formulas. That is slow work, so the limits are lower."""
    kind = kind_of(content, file)
    if kind != "xlsx" and kind != "ods":
        message = "formulas are read only from .xlsx and .ods. Save the workbook as one of those."
        raise InputError(Fault(file, message))
    book = read_book(content, file, kind, in_full=True)
    placed = list(islice(_placed_cells(book), FILLED_CELLS.most + 1))
    SHEETS.check(len(book.sheets), file)
    FILLED_CELLS.check(len(placed), file)
    TEXT_LENGTH.check(book.text_length, file)
    book.cells = dict(sorted(dict(placed).items()))
    return book


def _placed_cells(book: Book) -> Iterator[tuple[Address, SavedCell]]:
    for number, sheet in enumerate(book.sheets):
        for row, cells in sheet.rows.items():
            yield from ((Address(number, row, column), cell) for column, cell in cells.items())
    # Only an array formula's first cell holds its text.
    for first, last in book.arrays:
        rows = book.sheets[first.sheet].rows
        formula = rows[first.row][first.column].formula
        for row in range(first.row, last.row + 1):
            for column in range(first.column, last.column + 1):
                saved = rows.get(row, {}).get(column, SavedCell(None))
                cell = saved._replace(formula=formula, origin=first, is_array=True)
                yield Address(first.sheet, row, column), cell
