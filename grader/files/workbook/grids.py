"""A book as grids of the values that were saved in it."""

from datetime import datetime, time
from functools import partial

from grader.files.cells import Cell, Formula, Grid, Percentage, Shown, unsaved_formula
from grader.files.delimited import text_cell
from grader.files.entries import Unreadable
from grader.files.workbook.book import Address, Book, SavedCell
from grader.files.workbook.number_formats import formatted

_TIME = "The spreadsheet turned this into a time. Format the cell as a number and retype it."


def grids_of(book: Book, as_shown: bool) -> tuple[Grid, ...]:
    return tuple(_grid(book, number, as_shown) for number in range(len(book.sheets)))


def _grid(book: Book, number: int, as_shown: bool) -> Grid:
    sheet = book.sheets[number]
    rows: list[list[Cell]] = [[""] * sheet.width for _ in range(sheet.height)]
    for row, cells in sheet.rows.items():
        for column, saved in cells.items():
            rows[row - 1][column - 1] = _cell(saved, as_shown)
    hidden, formula_at = sheet.hidden_rows, partial(_formula_at, book, number)
    return Grid(rows, sheet.name, "", sheet.is_hidden, hidden, sheet.rows_with_objects, formula_at)


def _formula_at(book: Book, sheet: int, row: int, column: int) -> Formula | None:
    at = Address(sheet, row + 1, column + 1)
    if not (saved := book.saved_at(at)) or not saved.formula:
        return None
    from grader.files.workbook.arithmetic import written_out  # openpyxl is slow to import.

    return written_out(book, at, saved)


def _cell(saved: SavedCell, as_shown: bool) -> Cell:
    value, moment = saved.value, saved.moment
    if moment is not None:
        if isinstance(moment, datetime):
            return moment.date() if moment.time() == time() else moment
        return Unreadable(str(moment), _TIME)
    if isinstance(value, str):
        return text_cell(value)
    if value is None:
        return unsaved_formula(saved.formula)
    if isinstance(value, bool | Unreadable):
        return value
    if as_shown and (text := saved.shown or formatted(value, saved.format.code)):
        return Shown.of(value, text)
    return Percentage(value) if saved.format.is_percent else value
