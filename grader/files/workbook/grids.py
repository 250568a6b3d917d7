"""A book as grids of the values that were saved in it."""

from datetime import datetime, time

from grader.files.cells import Cell, Grid, Percentage, Shown, unsaved_formula
from grader.files.delimited import text_cell
from grader.files.entries import Unreadable
from grader.files.workbook.book import SavedCell, Worksheet
from grader.files.workbook.number_formats import formatted

_TIME = "The spreadsheet turned this into a time. Format the cell as a number and retype it."


def grid_of(sheet: Worksheet, as_shown: bool) -> Grid:
    rows: list[list[Cell]] = [[""] * sheet.width for _ in range(sheet.height)]
    for row, cells in sheet.rows.items():
        for column, saved in cells.items():
            rows[row - 1][column - 1] = _cell(saved, as_shown)
    return Grid(rows, sheet.name, "", sheet.is_hidden, sheet.hidden_rows)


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
