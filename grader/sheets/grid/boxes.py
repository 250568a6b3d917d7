"""What the cell in a box stands for, once a student and a spreadsheet have both been at it."""

import re
from collections.abc import Iterable
from datetime import date

from grader.files.cells import Cell, Percentage, cell_text
from grader.files.entries import Entry, Unreadable
from grader.marking.answers.typed_answer import read_answer
from grader.sheets.grid import tags
from grader.sheets.grid.anchors import is_plain_number
from grader.sheets.grid.dates import date_parts, fraction_behind
from grader.sheets.grid.rows import Unlocated
from problems.question import Box


def entry_of(cell: Cell, box: Box, notes: list[str]) -> Entry:
    if box.kind.by_hand and isinstance(cell, str):
        return cell.strip().removeprefix(tags.EMPTY_BOX).strip() or None
    if isinstance(cell, str):
        if is_plain_number(cell):
            return cell
        cell = _without_placeholder(cell.strip(), box, notes)
        if not cell:
            return None
    if isinstance(cell, Percentage):
        return f"{100 * cell:.15g}%" if box.unit == "%" else float(cell)
    if _may_be_a_number(cell, box) and isinstance(cell, str | date) and (parts := date_parts(cell)):
        fraction, note = fraction_behind(cell, parts, is_exact=box.is_exact)
        if note:
            notes.append(f"{box.label}: {note}")
        return fraction
    if isinstance(cell, Unlocated):
        notes.append(cell.reason)
    return cell_text(cell) if isinstance(cell, date) else cell


def _may_be_a_number(cell: Cell, box: Box) -> bool:
    """An option or a word may itself be a date."""
    return not box.kind.is_worded or (isinstance(cell, date) and bool(box.kind.options))


def with_unit_cell(entry: Entry, unit: Cell, box: Box, notes: list[str]) -> Entry:
    """A number in the Unit cell of a step that is answered may be the tail of a split answer."""
    if entry is None or unit == box.unit or not is_plain_number(number := cell_text(unit)):
        return entry
    notes.append(f"{box.label}: {number} stands under Unit, where no answer is read.")
    if isinstance(entry, str) and re.fullmatch(r"-?\d+,\d+", typed := f"{entry},{number}"):
        reason = "A decimal comma seems to have split this in two. Write it with a point, as 4.5."
        return Unreadable(typed, reason)
    return entry


def misplaced(blank: Box, beside: Iterable[str]) -> list[str]:
    """A note, if something else in the row of a blank box could be its answer."""
    return [
        f"{blank.label} is blank, and {text[:40]} stands beside it, where no answer is read."
        for text in beside
        if read_answer(text, blank.kind).state == "number"
    ][:1]


def _without_placeholder(text: str, box: Box, notes: list[str]) -> str:
    typed = text.strip(tags.EMPTY_BOX + " ")
    if typed == text or not typed:
        return typed
    if read_answer(typed, box.kind).state != "number":
        return text
    # Noted, since saving in a narrow code page also turns signs such as − and ½ into "?".
    notes.append(f'{box.label}: "{text[:40]}" was read without its question mark.')
    return typed
