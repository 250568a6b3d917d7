"""The cells' marks as an exam weights them, so that papers, sheets and feedback all agree."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

from problems.template.template import Template
from problems.worksheet.cell import Cell
from problems.worksheet.part_marks import HALF, is_in_units, rounded_shares

Marks = dict[str, float]
"""By cell id."""


def scaled(
    template: Template, cells: dict[str, Cell], set_marks: Mapping[str, float], offered: float
) -> tuple[dict[str, Cell], float]:
    """With the mean factor of the calculation.

    `set_marks` is by each of an exam's own parts, and `offered` is the sum of the template's.
    """
    asked = [cell for cell in cells.values() if cell.asked]
    others = [cell for cell in asked if cell.part not in set_marks]
    total, set_total = template.total, sum(set_marks.values())
    scale = _scale(template, _sum(others), total and max(total - set_total, 0), offered)
    marks = {id: cell.marks * scale for id, cell in cells.items()}
    if template.part_unit:
        marks |= _as_printed(others, marks, template.part_unit)
    # An exam's own parts keep their marks, unless it has dropped the problem.
    weight = 0 if total == 0 else 1
    for part, worth in set_marks.items():
        marks |= _shared(weight * worth, [cell for cell in asked if cell.part == part])
    if template.asks_by_part and _sum(worked := [cell for cell in asked if not cell.is_theory]):
        scale = sum(marks[cell.id] for cell in worked) / _sum(worked)
    return {
        id: cell if cell.marks == marks[id] else replace(cell, marks=marks[id])
        for id, cell in cells.items()
    }, scale


def _scale(template: Template, asked: float, total: float | None, offered: float) -> float:
    if total is not None and asked:
        return total / asked
    if template.file.marks is not None and offered:
        return template.file.marks * template.weight / offered
    return template.weight


def _as_printed(cells: Sequence[Cell], exact: Marks, unit: float) -> Marks:
    """Each part is worth what a paper can print, and so is each step that a person marks."""
    parts = _grouped(cells, lambda cell: cell.part)
    marks = _rounded(parts, exact, unit)
    for part in parts:
        shares = _grouped(part, lambda cell: cell.id if cell.kind.by_hand else "")
        marks |= _rounded(shares, marks, HALF)
    return marks


def _rounded(groups: Sequence[Sequence[Cell]], marks: Marks, unit: float) -> Marks:
    worths = [sum(marks[cell.id] for cell in group) for group in groups]
    if len(groups) == 1 or all(is_in_units(worth, unit) for worth in worths):
        return {cell.id: marks[cell.id] for group in groups for cell in group}
    shares = zip(rounded_shares(worths, unit), groups, strict=True)
    return {id: own for share, group in shares for id, own in _shared(share, group).items()}


def _shared(total: float, cells: Sequence[Cell]) -> Marks:
    """In proportion to their own marks, or equally if they have none."""
    own = _sum(cells)
    return {cell.id: total * cell.marks / own if own else total / len(cells) for cell in cells}


def _sum(cells: Iterable[Cell]) -> float:
    return sum(cell.marks for cell in cells)


def _grouped(cells: Iterable[Cell], key: Callable[[Cell], str]) -> list[list[Cell]]:
    groups: dict[str, list[Cell]] = {}
    for cell in cells:
        groups.setdefault(key(cell), []).append(cell)
    return list(groups.values())
