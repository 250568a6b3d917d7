"""Which figure on the page stands for each cell, of those that the trace has matched."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from grader.marking.own_lines.names import suits
from grader.marking.own_lines.pool import STRONG, Match, Number, is_small_and_plain, sign_cost
from grader.marking.own_lines.routes import Routes
from grader.marking.own_lines.tokens import Figure
from grader.marking.own_lines.tracing import Trace
from problems.worksheet.layout import Cell

_MOST_PLACES = 40
_FEWEST_ROWS = 3
_SURE_ALONE = 5.5
"""The gain of a number that stands for a cell though nothing around that cell is shown."""


class Found(NamedTuple):
    cell: Cell
    figure: Figure
    match: Match
    is_used: bool = False
    """A later cell follows from it."""

    @property
    def is_strong(self) -> bool:
        return self.match.gain > STRONG

    @property
    def is_named(self) -> bool:
        return suits(self.figure.name, self.cell)


class Placing:
    """From the last cell back, so that a weak match can lean on the cell that reads it."""

    def __init__(self, trace: Trace, routes: Routes, boxes: Mapping[str, Figure]) -> None:
        self._trace, self._routes, self._boxes = trace, routes, boxes
        self._worksheet = trace.worksheet
        self._departed = {id for it in trace.departures for id in (*it.values, *it.formulas)}
        self._read_on: dict[str, set[int]] = {}
        """For each cell, the lines of the cells that are worked from it."""
        self._taken: set[Figure] = set()
        self._rows: set[tuple[str, str, int]] = set()
        """The line that each row of a table is on."""

    def found(self) -> dict[str, Found]:
        return {found.cell.id: found for found in reversed(list(self._backwards()))}

    def _backwards(self) -> Iterator[Found]:
        matches = self._without_rivals()
        for id, node in reversed(self._worksheet.nodes.items()):
            cell, lines = self._worksheet.layout.cells[id], self._read_on.get(id)
            if cell.asked:
                lines = None  # Only a hidden cell passes on who reads it.
            if match := matches.get(id):
                found = Found(cell, self._figure(cell, match), match, id in self._read_on)
                if self._is_meant(found):
                    self._taken.add(found.figure)
                    if found.is_strong and cell.table:
                        self._rows.add((cell.table, cell.row, found.figure.line))
                    lines = {found.figure.line}
                    yield found
            elif id in self._boxes:
                size, follows = self._boxes[id].size, self._trace.box_gains.get(id, 0.0) > 0
                places = (it.line for it in self._routes.page.figures if it.size == size)
                lines = {0, *places} if follows else None
            for read in node.inputs if lines else ():
                self._read_on.setdefault(read, set()).update(lines or ())

    def _without_rivals(self) -> dict[str, Match]:
        """A number that is written once is one quantity, though several cells may hold that."""
        trace, kept = self._trace, {}
        claims: dict[Number, list[str]] = {}
        for id, match in trace.matches.items():
            claims.setdefault(match.candidate.number, []).append(id)
        for number, ids in claims.items():
            boxed = [id for id, box in self._boxes.items() if box.size == number.size]
            sizes = [abs(trace.exact.get(id, number.size)) for id in boxed]
            for id in sorted(ids, key=self._support, reverse=True) if ids[1:] else ids:
                size = abs(trace.exact[id])
                is_a_copy = any(math.isclose(size, other, rel_tol=1e-6) for other in sizes)
                if is_a_copy or len(sizes) < len(number.stated) or self._is_between(id):
                    kept[id] = trace.matches[id]
                    sizes += [] if is_a_copy else [size]
        return kept

    def _support(self, id: str) -> float:
        match, cell = self._trace.matches[id], self._worksheet.layout.cells[id]
        is_named = any(suits(figure.name, cell) for figure in match.candidate.number.stated)
        miss = abs(abs(self._trace.exact[id]) - match.candidate.size) / match.candidate.place
        return match.gain + is_named + 2 * self._is_reached(id) + 2 * self._is_read(id) - miss

    def _is_shown(self, id: str) -> bool:
        match = self._trace.matches.get(id)
        return match.gain > STRONG if match else id in self._boxes

    def _is_reached(self, id: str) -> bool:
        """Whether most of what it is worked from is shown, or needs no working."""
        exact, inputs = self._trace.exact, self._worksheet.asked_inputs(id)
        plain = (read for read in inputs if is_small_and_plain(exact[read]))
        needed = {read for read in inputs if abs(exact[read]) not in self._routes.givens} - {*plain}
        return 2 * sum(map(self._is_shown, needed)) >= len(needed)

    def _is_read(self, id: str) -> bool:
        later = (it for it in self._worksheet.after([id]) if self._is_shown(it))
        return any(id in self._worksheet.asked_inputs(it) for it in later)

    def _is_between(self, id: str) -> bool:
        return self._is_reached(id) and self._is_read(id)

    def _figure(self, cell: Cell, match: Match) -> Figure:
        lines, sign = self._read_on.get(cell.id, ()), -1 if match.value < 0 else 1
        written = self._routes.page.calculations

        def likeliness(figure: Figure) -> tuple[bool, ...]:
            is_beside = cell.row_index is not None and figure.line in lines
            is_beside = is_beside or (cell.table, cell.row, figure.line) in self._rows
            return (
                figure.is_written,
                is_beside and not match.gain > STRONG,
                suits(figure.name, cell),
                figure in written,
                not figure.is_operand,
                figure not in self._taken,
                not sign_cost(figure, cell, sign, self._trace.choices),
            )

        figures = match.candidate.number.figures[:_MOST_PLACES]
        # A table is placed from its last row up.
        figure = max(reversed(figures) if cell.table else figures, key=likeliness)
        return (figure.is_operand and self._routes.above(figure)) or figure

    def _only_repeats(self, found: Found) -> bool:
        """Whether its number is written once, and is that of a cell which it is worked from."""
        number, id = found.match.candidate.number, found.cell.id
        if len(number.stated) > 1 or found.is_named or id in self._departed:
            return False
        sources = (it for it in self._worksheet.before([id]) if it != id)
        return any(
            self._boxes[it].size == number.size
            if it in self._boxes
            else it in self._trace.matches and self._trace.matches[it].candidate.number is number
            for it in sources
        )

    def _is_meant(self, found: Found) -> bool:
        """The less a number says by itself, the more must stand around it."""
        cell, figure, gain = found.cell, found.figure, found.match.gain
        is_reached, lines = self._is_reached(cell.id), self._read_on.get(cell.id, ())
        names = self._worksheet.nodes[cell.id].names
        used = self._routes.share_used(figure, [self._trace.carried[name] for name in names])
        if self._only_repeats(found):
            is_in_a_row = (
                not (figure.name or cell.table) and self._routes.page.rows[figure.line - 1][2:]
            )
            is_result = not (self._worksheet.layout.is_working(cell) or is_in_a_row)
            return bool(lines) or (is_result and is_reached)
        if gain > _SURE_ALONE or (found.is_strong and (is_reached or lines or used)):
            return True
        if found.is_named and (is_reached or lines or found.is_strong):
            return True
        if cell.id in self._departed and (lines or found.is_strong):
            return True
        if figure.is_written and (cell.table, cell.row, figure.line) in self._rows:
            return figure not in self._taken
        if not figure.is_written or not (is_reached or lines):
            return False
        is_alone = len(self._routes.page.rows[figure.line - 1]) == 1 and not figure.name
        is_fresh = not figure.is_operand and figure not in self._taken
        is_fresh = is_fresh and (is_alone or figure.size not in self._routes.givens)
        if used or figure.line in lines or (lines and is_fresh and figure.unit):
            return True
        if is_alone or not self._worksheet.layout.is_working(cell):
            return bool(lines) or (is_fresh and bool(self._worksheet.asked_inputs(cell.id)))
        rows = [
            it for it in self._worksheet.layout.rows_alike[cell.id] if self._trace.carried[it.id]
        ]
        is_whole = len(rows) >= _FEWEST_ROWS and all(it.id in self._trace.matches for it in rows)
        return is_whole and is_fresh
