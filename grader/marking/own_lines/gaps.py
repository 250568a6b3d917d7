"""What a trace leaves open: cells that the page does not bear out, and numbers that are spare."""

from grader.marking.own_lines.pool import STRONG, Match, Number
from grader.marking.own_lines.tracing import Trace, Tracer, needed_nodes
from problems.worksheet.layout import Cell


class Gaps:
    def __init__(self, tracer: Tracer, trace: Trace) -> None:
        self.tracer, self.trace, self.worksheet = tracer, trace, trace.worksheet
        self.spare = set(tracer.spare_numbers(trace))
        departed = {id for departure in trace.departures for id in departure.values}
        nodes = needed_nodes(trace.worksheet.template, trace.worksheet)
        self.cells = [trace.worksheet.layout.cells[id] for id in nodes if id not in departed]
        """Those that are still worked by a formula."""
        self._sizes: dict[Number, list[float]] = {}
        for id, match in trace.matches.items():
            self._sizes.setdefault(match.candidate.number, []).append(abs(trace.exact[id]))
        self.open = [cell for cell in self.cells if cell.kind.is_number and not self._is_sure(cell)]
        self.is_unexplained = bool(self.spare) or min(trace.box_gains.values(), default=0) < 0
        self.is_any = self.is_unexplained or any(cell.id in trace.matches for cell in self.open)

    def fit(self, cell: Cell, value: float) -> Match | None:
        return self.tracer.fit(cell, value, value, self.trace.choices)

    def own_match(self, id: str) -> Match | None:
        """Not to a number that fits another quantity more closely."""
        if not (match := self.trace.matches.get(id)) or match.candidate.number.is_commonplace:
            return match
        number = match.candidate.number
        miss = abs(abs(self.trace.exact[id]) - number.size) - 1e-9 * number.size
        closer = {size for size in self._sizes[number] if abs(size - number.size) < miss}
        return match if len(closer) < len(number.stated) else None

    def _is_sure(self, cell: Cell) -> bool:
        if not (match := self.own_match(cell.id)):
            return self.trace.box_gains.get(cell.id, 0.0) > STRONG
        return match.gain > STRONG and match.is_tight and not match.sign_cost
