"""A row of free working as lines of text, once a student and a spreadsheet have both been at it."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import pairwise, zip_longest

from grader.files.cells import Cell, Formula, Grid, Percentage, cell_text
from grader.files.entries import Unreadable
from grader.marking.own_lines.limits import split_lines
from grader.sheets.grid import tags
from grader.sheets.grid.dates import date_parts, fraction_behind
from grader.sheets.grid.split_commas import rejoined_sentence

_ENDS_IN_SIGN = re.compile(r"[=+\-−–*×/÷^(:]$|^[xX]$")
_STARTS_WITH_SIGN = re.compile(r"=|[+\-−–*×/÷^xX)]$")
_UNIT_OR_SIDE = re.compile(
    r"°|%|deg(rees?)?|(c?m|ft|in|t|LT|kN|MN)([·./ -]?(c?m|ft|in))?[234²³⁴]?|tonnes?"
    r"|[PS]|port|stbd|starboard|fwd|forward|aft",
    re.IGNORECASE,
)
_UNWORKED_FORMULA = re.compile(r"=(?=\S*[A-Z]\$?\d)[A-Z$(][^\s=]*")
_LOST = "#ERROR"
"""In place of an error's own text, whose digits would be taken for a value."""


def row_lines(grid: Grid, row: int, notes: list[str], *, is_typed: bool = False) -> list[str]:
    """One line, unless a cell holds several. `is_typed` is for a CSV row that an editor changed."""
    cells: Sequence[Cell] = grid.rows[row]
    if is_typed:
        cells, joined = rejoined_sentence([cell_text(cell) for cell in cells])
        if joined:
            numbers = " and ".join(joined[:5])
            notes.append(
                f"Row {row + 1} has a number split by its comma; it was read as {numbers}."
            )
    texts = (
        _text(grid, row, column, cell, notes) for column, cell in enumerate(cells) if cell != ""
    )
    stacks = [split_lines(text) for text in texts if text]
    return [
        _joined([text.strip() for text in level if text.strip()])
        for level in zip_longest(*stacks, fillvalue="")
    ]


def worked_formula(grid: Grid, row: int, column: int) -> str:
    """`200*5 = 1000`. Empty unless the cell has a formula that is arithmetic, and a value."""
    formula = grid.formula_at(row, column)
    if not formula or not formula.value or formula.arithmetic in ("", formula.value):
        return ""
    return f"{formula.arithmetic} = {formula.value}"


def _text(grid: Grid, row: int, column: int, cell: Cell, notes: list[str]) -> str:
    where = f"Row {row + 1}, in the working:"
    if isinstance(cell, str) and tags.ANY_PATTERN.fullmatch(cell.strip()):
        return ""
    if formula := grid.formula_at(row, column):
        if formula.text.startswith(tags.LINE_FORMULA_START):
            return ""
        if formula.value:
            is_continuation = formula.arithmetic == formula.value and not formula.reads_cells
            plain = f"= {formula.value}" if is_continuation else formula.value
            return worked_formula(grid, row, column) or plain
        if not isinstance(cell, str):
            return _without_value(formula, cell, where, notes)
    if isinstance(cell, Unreadable):
        notes.append(f"{where} {_lowered(cell.reason)}")
        return _LOST if re.match(r"\D.*\d", cell.shown) else cell.shown
    if isinstance(cell, Percentage):
        return f"{100 * cell:.15g}%"
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, date) or (grid.delimiter and isinstance(cell, str)):
        return _undated(cell, where, notes)
    return tags.unguarded(cell_text(cell))


def _without_value(formula: Formula, cell: Cell, where: str, notes: list[str]) -> str:
    """A line such as `= 6.8m` or `= 7.4 - 6.8 = 0.6` was never meant as a formula."""
    if isinstance(cell, Unreadable) and (formula.reads_cells or formula.arithmetic):
        notes.append(f"{where} {_lowered(cell.reason)}")
    if formula.arithmetic:
        return formula.arithmetic
    if formula.reads_cells and isinstance(cell, bool):
        return cell_text(cell)
    return f"= {formula.text.strip()}"


def _undated(cell: str | date, where: str, notes: list[str]) -> str:
    shown = cell_text(cell)
    if _UNWORKED_FORMULA.fullmatch(shown):
        notes.append(f"{where} a CSV file holds no value for the formula {shown[:40]}. Type it.")
    if not (parts := date_parts(cell)) or not parts.is_on_the_calendar:
        return tags.unguarded(shown)
    fraction, note = fraction_behind(cell, parts, is_exact=False)
    if isinstance(fraction, str):
        notes.append(f"{where} {note}")
        return fraction
    notes.append(f"{where} {shown} is not read as a number. {fraction.reason}")
    return "#DATE" if isinstance(cell, date) else shown


def _lowered(sentence: str) -> str:
    return sentence[:1].lower() + sentence[1:]


def _joined(texts: Sequence[str]) -> str:
    return "".join([*texts[:1], *_with_separators(texts)])


def _with_separators(texts: Sequence[str]) -> Iterator[str]:
    """A bar parts a table's cells. An equation or a quantity that is spread over cells has none."""
    for before, text in pairwise(texts):
        is_unit = before[-1].isdigit() and _UNIT_OR_SIDE.fullmatch(text)
        runs_on = is_unit or _ENDS_IN_SIGN.search(before) or _STARTS_WITH_SIGN.match(text)
        yield f" {text}" if runs_on else f" | {text}"
