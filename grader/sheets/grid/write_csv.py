"""A sheet as CSV or TSV."""

import textwrap
from functools import lru_cache

from grader.files.cells import Cell
from grader.files.delimited import csv_bytes
from grader.sheets.grid import tags
from grader.sheets.grid.sheet_lines import (
    GAP,
    AnswerCell,
    LineCell,
    booklet_lines,
    formula_sheet_lines,
    sheet_lines,
)
from grader.sheets.packed import pack
from grader.sheets.sheet import Sheet

PACKED_WARNING = "Leave as is: Keelmark's copy of the questions"

_TEXT_WIDTH = 64


def csv_sheet(sheet: Sheet, delimiter: str) -> bytes:
    rows: list[list[Cell]] = []
    lines = list(sheet_lines(sheet, sheet.words("csv_advice"), sheet.words("area_advice")))
    follows_area = any(problem.question.has_pad for problem in sheet.problems[-1:])
    if sheet.formula_sheet:
        lines += (GAP, *formula_sheet_lines(sheet, follows_area=follows_area))
    if sheet.booklet:
        lines += (GAP, *booklet_lines(sheet.booklet, follows_area=follows_area))
    for line in lines:
        if line.tag:
            rows.append([line.text, *map(_cell, line.cells), line.tag])
        elif line.kind == "working":
            rows.append([line.text])
        elif line.kind != "figure":
            rows += ([text] for text in wrapped(line.text, _TEXT_WIDTH) or [""])
    width = max(map(len, rows))
    # The long chunks lie beyond the tables, whose columns they would otherwise stretch.
    rows += [[], []]
    for number, chunk in enumerate(pack(sheet), 1):
        rows.append([PACKED_WARNING, *[""] * (width - 1), chunk, tags.packed_tag(number)])
    return csv_bytes((row + [""] * (width + 2 - len(row)) for row in rows), delimiter)


@lru_cache(maxsize=256)
def wrapped(text: str, width: int) -> list[str]:
    """Kept, since most paragraphs are the same for a whole class."""
    return textwrap.wrap(text, width)


def _cell(cell: LineCell) -> Cell:
    if not isinstance(cell, AnswerCell):
        return cell if isinstance(cell, str) else cell.text
    return tags.EMPTY_BOX if cell.entry is None or cell.entry == "" else cell.entry
