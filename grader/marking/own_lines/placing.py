"""Which figure on the page stands for each cell, of those that the trace has matched."""

from collections.abc import Iterator
from typing import NamedTuple

from grader.marking.own_lines.names import suits
from grader.marking.own_lines.pool import STRONG, Match, sign_cost
from grader.marking.own_lines.routes import Routes
from grader.marking.own_lines.tokens import Figure
from grader.marking.own_lines.tracing import Trace
from problems.worksheet.layout import Cell

_MOST_PLACES = 40
_FEWEST_ROWS = 3


class Found(NamedTuple):
    cell: Cell
    figure: Figure
    match: Match

    @property
    def is_strong(self) -> bool:
        return self.match.gain > STRONG

    @property
    def is_named(self) -> bool:
        return suits(self.figure.name, self.cell)


class Placing:
    """From the last cell back, so that a weak match can lean on the cell that reads it."""

    def __init__(self, trace: Trace, routes: Routes) -> None:
        self._trace, self._routes, self._choices = trace, routes, dict(trace.worksheet.choices)
        self._departed = {id for departure in trace.departures for id in departure.values}
        self._read_on: dict[str, set[int]] = {}
        """For each cell, the lines of the cells that are worked from it."""
        self._taken: set[Figure] = set()

    def found(self) -> dict[str, Found]:
        return {found.cell.id: found for found in reversed(list(self._backwards()))}

    def _backwards(self) -> Iterator[Found]:
        trace, worksheet = self._trace, self._trace.worksheet
        for id, node in reversed(worksheet.nodes.items()):
            cell, lines = worksheet.layout.cells[id], self._read_on.get(id)
            if match := trace.matches.get(id):
                found = Found(cell, self._figure(cell, match), match)
                if self._is_meant(found):
                    self._taken.add(found.figure)
                    lines = {found.figure.line}
                    yield found
            elif trace.box_gains.get(id, 0.0) > 0:
                lines = {0}
            for read in node.inputs if lines else ():
                self._read_on.setdefault(read, set()).update(lines or ())

    def _figure(self, cell: Cell, match: Match) -> Figure:
        lines, sign = self._read_on.get(cell.id, ()), -1 if match.value < 0 else 1
        written = self._routes.page.calculations

        def likeliness(figure: Figure) -> tuple[bool, ...]:
            is_beside = cell.row_index is not None and figure.line in lines
            return (
                is_beside and not match.gain > STRONG,
                suits(figure.name, cell),
                figure in written and figure.is_written,
                not figure.is_operand and figure.is_written,
                figure.is_written,
                figure not in self._taken,
                not sign_cost(figure, cell, sign, self._choices),
                bool(cell.table) and bool(figure.start),
            )

        figures = match.candidate.number.figures[:_MOST_PLACES]
        # A table is placed from its last row up.
        figure = max(reversed(figures) if cell.row_index else figures, key=likeliness)
        return (figure.is_operand and self._routes.origin(figure)) or figure

    def _is_meant(self, found: Found) -> bool:
        """A small whole number or a given is everywhere, so it needs some other sign."""
        cell, figure = found.cell, found.figure
        if found.is_strong or cell.id in self._departed or found.is_named:
            return True
        lines, layout = self._read_on.get(cell.id, ()), self._trace.worksheet.layout
        if not figure.is_written:
            return False
        if figure in self._routes.page.calculations and not cell.table:
            return True
        is_alone = len(self._routes.page.rows[figure.line - 1]) == 1 and not figure.name
        is_result = not layout.is_working(cell)
        if figure.line in lines or (lines and (is_alone or is_result)):
            return True
        inputs = [self._trace.matches.get(id) for id in self._trace.worksheet.asked_inputs(cell.id)]
        is_reached = any(match and match.gain > STRONG for match in inputs)
        if (
            is_reached
            and (is_result or is_alone)
            and not figure.is_operand
            and figure not in self._taken
        ):
            return True
        rows = [row for row in layout.rows_alike[cell.id] if self._trace.carried[row.id]]
        is_whole = len(rows) >= _FEWEST_ROWS and all(it.id in self._trace.matches for it in rows)
        return is_whole and not figure.is_operand and figure not in self._taken
