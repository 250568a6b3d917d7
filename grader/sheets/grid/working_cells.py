"""A row of free working as lines of text, once a student and a spreadsheet have both been at it."""

import re
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import partial
from itertools import pairwise, zip_longest

from grader.files.cells import (
    ERROR_TEXT,
    Cell,
    Formula,
    Grid,
    Percentage,
    cell_text,
    in_figures,
    unsaved_formula,
)
from grader.files.entries import Unreadable
from grader.marking.own_lines.limits import split_lines
from grader.sheets.grid import tags
from grader.sheets.grid.dates import date_parts, fraction_behind
from grader.sheets.grid.row_notes import RowNotes
from grader.sheets.grid.split_commas import rejoined_sentence

_ENDS_IN_SIGN = re.compile(r"[=+\-−–*×/÷^(:]$|^[xX]$")
_STARTS_WITH_SIGN = re.compile(r"=|[+\-−–*×/÷^xX)]$")
_UNIT_OR_SIDE = re.compile(
    r"°|%|deg(rees?)?|(c?m|ft|in|t|LT|kN|MN)([·./ -]?(c?m|ft|in))?[234²³⁴]?|tonnes?"
    r"|[PS]|port|stbd|starboard|fwd|forward|aft",
    re.IGNORECASE,
)
_UNWORKED_FORMULA = re.compile(r"=(?=\S*[A-Z]\$?\d)[A-Z$(][^\s=]*")
_AS_TEXT = "If it was a line of text that starts with =, put ' before it."

_Note = Callable[[str], None]


def row_lines(grid: Grid, row: int, notes: RowNotes, *, is_typed: bool = False) -> list[str]:
    """One line, unless a cell holds several. `is_typed` is for a CSV row that an editor changed."""
    cells: Sequence[Cell] = grid.rows[row]
    note = partial(notes.add, row)
    if is_typed:
        rejoined = rejoined_sentence([cell_text(cell) for cell in cells])
        if len(rejoined) < len(cells):
            cells = rejoined
            note("A comma between two digits was read as part of the number. Write 4.5, not 4,5.")
    texts = (
        _text(grid, row, column, cell, note) for column, cell in enumerate(cells) if cell != ""
    )
    stacks = [split_lines(text) for text in texts if text]
    return [
        _joined([text.strip() for text in level if text.strip()])
        for level in zip_longest(*stacks, fillvalue="")
    ]


def worked_formula(formula: Formula | None) -> str:
    """`200*5 = 1000`. Empty unless the cell has a formula that is arithmetic, and a value."""
    if not formula or not formula.value or formula.arithmetic in ("", formula.value):
        return ""
    return f"{formula.arithmetic} = {formula.value}"


def _text(grid: Grid, row: int, column: int, cell: Cell, note: _Note) -> str:
    if isinstance(cell, str) and tags.ANY_PATTERN.fullmatch(cell.strip()):
        return ""
    if formula := grid.formula_at(row, column):
        if formula.text.startswith(tags.LINE_FORMULA_START):
            return ""
        if formula.value:
            is_continuation = formula.arithmetic == formula.value and not formula.reads_cells
            plain = f"= {formula.value}" if is_continuation else formula.value
            return worked_formula(formula) or plain
        if not (formula.reads_cells or formula.arithmetic or isinstance(cell, str)):
            # Such as `= 6.8m` or `= 7.4 - 6.8 = 0.6`, which was never meant as a formula.
            return f"= {formula.text.strip()}"
    if isinstance(cell, Unreadable):
        may_be_text = not formula and ERROR_TEXT.fullmatch(cell.shown)
        note(f"{cell.reason} {_AS_TEXT}" if may_be_text else cell.reason)
        return (formula and formula.arithmetic) or _without_digits(cell.shown)
    if isinstance(cell, Percentage):
        return f"{100 * cell:.15g}%"
    if isinstance(cell, float):
        return in_figures(cell)
    if isinstance(cell, date) or (grid.delimiter and isinstance(cell, str)):
        return _undated(cell, note)
    return tags.unguarded(cell_text(cell))


def _without_digits(error: str) -> str:
    """Those of `Err:509` or `=B12*C12` would be taken for values. A time keeps its own."""
    return "#ERROR" if re.match(r"\D.*[1-9]", error) else error


def _undated(cell: str | date, note: _Note) -> str:
    shown = cell_text(cell)
    if _UNWORKED_FORMULA.fullmatch(shown):
        note(unsaved_formula(shown).reason)
    if not (parts := date_parts(cell)) or not parts.is_on_the_calendar:
        return tags.unguarded(shown)
    fraction, guess = fraction_behind(cell, parts, is_exact=False)
    if isinstance(fraction, str):
        note(guess)
        return fraction
    note(fraction.reason)
    return "#DATE" if isinstance(cell, date) else shown


def _joined(texts: Sequence[str]) -> str:
    return "".join([*texts[:1], *_with_separators(texts)])


def _with_separators(texts: Sequence[str]) -> Iterator[str]:
    """A bar parts a table's cells. An equation or a quantity that is spread over cells has none."""
    for before, text in pairwise(texts):
        is_unit = before[-1].isdigit() and _UNIT_OR_SIDE.fullmatch(text)
        runs_on = is_unit or _ENDS_IN_SIGN.search(before) or _STARTS_WITH_SIGN.match(text)
        yield f" {text}" if runs_on else f" | {text}"
