"""The entries of a sheet that earns full marks."""

from collections.abc import Iterator

from problems.question import WORKING, Box, Printed, Table
from problems.solution import Solution, solve
from problems.variant import Variant


def solved_entries(variant: Variant) -> dict[str, str]:
    solution, question = solve(variant), variant.bare_question
    entries = {box.id: solution.lines[box.id].text for box in question.boxes}
    if question.free_working:
        entries[WORKING] = "\n".join(" ".join(line.split()) for line in _working(solution))
    return entries


def _working(solution: Solution) -> Iterator[str]:
    boxes = solution.question.boxes
    not_worked = {box.id for box in boxes if box.kind.by_hand or box.kind.is_worded}
    yes_or_no = {box.id for box in boxes if box.kind.yes_no}
    for part in solution.question.parts:
        for step in solution.steps(part):
            if isinstance(step, Table):
                yield from _rows(step, solution) if step.boxes else ()
            elif step.id in yes_or_no:
                yield f"{step.label}: {step.text}"
            elif step.id not in not_worked:
                yield step.working


def _rows(table: Table, solution: Solution) -> Iterator[str]:
    def text(cell: Box | Printed) -> str:
        return solution.lines[cell.id].text if isinstance(cell, Box) else cell.text

    yield " | ".join(filter(None, (table.row_heading, *(column.title for column in table.columns))))
    for row in table.rows:
        yield " | ".join(filter(None, (row.label, *(text(cell) for cell in row.cells if cell))))
