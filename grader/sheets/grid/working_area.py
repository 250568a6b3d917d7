"""A problem's free working in a saved grid: its open area, and what was worked beside it."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from grader.files.cells import Formula, Grid
from grader.sheets.grid import tags
from grader.sheets.grid.anchors import Anchors, Area, is_number
from grader.sheets.grid.panels import question_panels
from grader.sheets.grid.row_notes import RowNotes
from grader.sheets.grid.working_cells import row_lines, worked_formula
from problems.question import Box, Printed, Question

_MOST_FORMULAS = 1_500
"""For one problem. Writing one out is slow, so any more give only their values."""


class _Ration:
    def __init__(self) -> None:
        self.left = _MOST_FORMULAS

    def applied(self, grid: Grid) -> Grid:
        def formula_at(row: int, column: int) -> Formula | None:
            formula = grid.formula_at(row, column) if self.left else None
            if formula:
                self.left -= 1
            return formula

        return replace(grid, formula_at=formula_at)


def read_working(anchors: Anchors, slot: str, question: Question) -> tuple[str | None, list[str]]:
    """The lines, and notes on how they were read."""
    notes, on_rows = list[str](), RowNotes()
    head = tags.fixture_tag(slot, tags.WORKING)
    if not anchors.find(head):
        notes.append(
            f"The row tagged {head} is missing, so all that follows the boxes of problem {slot} "
            "was read as its working."
        )
    rationed = _Ration().applied
    areas = (area._replace(grid=rationed(area.grid)) for area in anchors.areas(slot))
    found = ("\n".join(_area_lines(area, on_rows)) for area in areas)
    copies = list(dict.fromkeys(filter(None, found)))
    if len(copies) > 1:
        notes.append(f"The working under {head} is there twice, and both copies were read.")
    lines = [*copies, *dict.fromkeys(_lines_outside(anchors, slot, question, on_rows, rationed))]
    if not copies and anchors.loose_numbers:
        notes.append(
            f"The rows under {head} are blank, and the file has numbers in rows without a tag, "
            "where no working is read."
        )
    return "\n".join(lines) or None, [*notes, *on_rows]


def _area_lines(area: Area, notes: RowNotes) -> list[str]:
    """Line 7 is the area's seventh row, unless a cell above it holds several lines."""
    grid, lines = area.grid, list[str]()
    # A spreadsheet saves all rows equally long.
    widths = {len(grid.rows[row]) for row in (area.rows.start - 1, *area.rows)} - {0}
    is_typed = grid.delimiter == "," and len(widths) > 1
    for position, row in enumerate(area.rows):
        if row in grid.rows_with_objects:
            notes.add(row, "A picture, a text box or a comment is not read. Type in the cells.")
        if row == area.closing_row:
            continue
        if own := row_lines(grid, row, notes, is_typed=is_typed):
            lines += [*[""] * (position - len(lines)), *own]
    return lines


def _lines_outside(
    anchors: Anchors,
    slot: str,
    question: Question,
    notes: RowNotes,
    rationed: Callable[[Grid], Grid],
) -> Iterator[str]:
    """A table of givens to which columns were added, and a box that holds a formula."""
    areas = anchors.areas(slot)
    for panel in question_panels(slot, question):
        for row in panel.rows:
            printed = sum(isinstance(cell, Printed) for cell in row.cells)
            has_box = any(isinstance(cell, Box) for cell in row.cells)
            for grid, number, tag_column, _ in anchors.find(row.tag):
                if any(area.grid is grid and number in area.rows for area in areas):
                    continue
                cells, grid = grid.rows[number], rationed(grid)
                if has_box:
                    formulas = (
                        worked_formula(grid.formula_at(number, at)) for at in range(tag_column)
                    )
                    yield from (f"{row.label} = {text}" for text in formulas if text)
                elif printed:
                    filled = [cell for cell in cells if cell != "" and cell != row.tag]
                    added = filled[printed + bool(row.label) :]
                    if any(map(is_number, added)):
                        yield from row_lines(grid, number, notes)
