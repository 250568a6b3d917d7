"""Answer sheets: written as CSV, TSV, XLSX, TOML or JSON, and read back as students save them."""

from grader.sheets.reading import open_sheet, read_sheet
from grader.sheets.saved import Answers, EditedGiven, SavedSheet
from grader.sheets.sheet import Origin, Sheet, SheetProblem
from grader.sheets.writing import EXTENSIONS, sheet_bytes, write_sheet

__all__ = [
    "EXTENSIONS",
    "Answers",
    "EditedGiven",
    "Origin",
    "SavedSheet",
    "Sheet",
    "SheetProblem",
    "open_sheet",
    "read_sheet",
    "sheet_bytes",
    "write_sheet",
]
