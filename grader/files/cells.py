"""The cells of a spreadsheet, whichever format they came from."""

import re
from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from grader.files.entries import Unreadable

Cell = str | float | bool | date | Unreadable
"""An empty cell is `""`."""


class Percentage(float):
    """A number that a workbook shows as a percentage: typing `2.5%` stores 0.025."""


class Shown(float):
    """A number with the text that its format makes of it, as `0429` of 429."""

    text: str

    @classmethod
    def of(cls, value: float, text: str) -> "Shown":
        number = cls(value)
        number.text = text
        return number


class Formula(NamedTuple):
    text: str
    """As it was saved, without its `=`."""
    arithmetic: str
    """With numbers in place of the cells, as `200*5`. Empty where it cannot be written so."""
    value: str
    """Empty unless it is a number."""
    reads_cells: bool


def _no_formula(row: int, column: int) -> None:
    return None


@dataclass(frozen=True)
class Grid:
    """One worksheet. Row 0 is the spreadsheet's row 1, and rows may differ in length."""

    rows: Sequence[Sequence[Cell]]
    name: str = ""
    delimiter: str = ""
    """Empty for a workbook."""
    is_hidden: bool = False
    hidden_rows: Container[int] = ()
    """Hidden by hand or by a filter, and counted from 0."""
    rows_with_objects: Container[int] = ()
    """Those in which a picture, a text box or a comment begins."""
    formula_at: Callable[[int, int], Formula | None] = field(
        default=_no_formula, compare=False, repr=False
    )
    """By row and column. Only an .xlsx and an .ods give their formulas."""


# Spreadsheets translate their errors (#WERT!, #¡VALOR!, #NOM?), and print #### when too narrow.
ERROR_TEXT = re.compile(
    r"#[¡¿]?[^\W\d][\w/.]{1,15}[!?]|#N/[ADBV]|#NV|#{3,}|(Err|Fehler): ?[57]\d\d", re.IGNORECASE
)


def error_value(shown: str) -> Unreadable:
    return Unreadable(
        shown,
        f"The spreadsheet saved the error {shown} here instead of a value. "
        "Mend the formula or type the number, and save again.",
    )


def unsaved_formula(formula: str) -> Unreadable:
    return Unreadable(
        "=" + formula.removeprefix("="),
        "This formula was saved without its value. "
        "Open the file in a spreadsheet, let it calculate, and save again.",
    )


def cell_at(cells: Sequence[Cell], column: int) -> Cell:
    return cells[column] if column < len(cells) else ""


def cell_text(cell: Cell | None) -> str:
    """As a spreadsheet shows it, so that the id 429 is not `429.0`."""
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, bool):
        return "TRUE" if cell else "FALSE"
    if isinstance(cell, Unreadable):
        return cell.shown
    if isinstance(cell, Shown):
        return cell.text
    if isinstance(cell, date):
        return cell.isoformat()
    return "" if cell is None else repr(float(cell)).removesuffix(".0")


def in_figures(number: float, figures: int = 15) -> str:
    """With no exponent, and no rounding before the point."""
    whole_digits = len(f"{abs(number):.0f}")
    text = f"{number + 0.0:.{min(15, max(figures, whole_digits))}g}"
    return format(Decimal(text), "f") if 1e-20 < abs(number) < 1e20 else text


def typed_text(cell: Cell) -> str:
    """As it is shown, less mere grouping and rounding: `0429` and `75%`, but not `1,002.00`."""
    if isinstance(cell, Shown) and re.fullmatch(r"([1-9]\d*|0)([.,\s]\d+)*", cell.text):
        return cell_text(float(cell))
    return cell_text(cell)
