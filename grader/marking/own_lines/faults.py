"""What the lines say about each cell that is not as its formula gives."""

import math
from functools import cached_property

from grader.marking.evidence import Evidence, Fault
from grader.marking.own_lines.calculations import UNIT_CHANGES, is_written_as
from grader.marking.own_lines.expressions import outcome
from grader.marking.own_lines.finding import Findings
from grader.marking.own_lines.repairs import MISCOPIED_VALUE, Clue, Repairs, slips_beside
from grader.marking.own_lines.routes import stands_for
from grader.marking.own_lines.tokens import Figure
from grader.marking.working import Values

_MOST_CELLS = 12
_EXACTLY = 0.001
"""Many changes of method are tried, so only one that gives the very value counts."""
_NOT_AS_WORKED = "Your working reaches another value than the one in the box."


class Faults:
    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        departed = [id for id in findings.worksheet.nodes if id in findings.departed]
        cells = (_WrongCell(findings, id) for id in departed if id in findings.figures)
        self._cells = [cell for cell in cells if cell.is_wrong][:_MOST_CELLS]
        self.clues = {cell.id: clue for cell in self._cells if (clue := cell.clue())}

    def evidence(self) -> Evidence:
        findings, faults = self._findings, {id: clue.fault for id, clue in self.clues.items()}
        methods = {cell.id: cell.is_an_attempt() for cell in self._cells if cell.holds}
        is_shown = findings.worked_out and findings.worksheet is not findings.variant.worksheet
        choices = findings.worksheet.choices if is_shown else ()
        return Evidence({*findings.worked_out, *faults}, faults, methods, choices)


class _WrongCell:
    def __init__(self, findings: Findings, id: str) -> None:
        self._findings, self.id = findings, id
        self._cell, self._figure = findings.worksheet.layout.cells[id], findings.figures[id]
        self._value, trace = abs(findings.trace.carried[id]), findings.trace
        others = {it: figure for it, figure in findings.figures.items() if it != id}
        self._ends = [figure for figure in others.values() if figure is not self._figure]
        """A fault in another cell's figure is that cell's."""
        nodes, keyed = findings.worksheet.nodes, findings.worksheet.layout.keyed
        written = (
            {it: own[it] for it in others if it in keyed} for own in (trace.carried, trace.exact)
        )
        workings = (Values(nodes, findings.variant.known | values) for values in written)
        self._expected = [abs(outcome(nodes[id].compute, working)) for working in workings]
        """From the cells that are written: as they were rounded, and exactly."""
        is_far = (not self._cell.tolerance.accepts(self._value, it) for it in self._expected)
        has_sizes = self._figure.size and self._value and not math.isnan(sum(self._expected))
        self.is_wrong = bool(has_sizes) and all(is_far)

    @cached_property
    def holds(self) -> bool:
        """One odd row among right ones is a slip, whatever gives it."""
        findings = self._findings
        rows = findings.worksheet.layout.rows_alike[self.id]
        if sum(row.id in findings.found and row.id not in findings.departed for row in rows) > 1:
            return False
        return findings.soundness.holds_throughout(self._figure, self._ends)

    def is_an_attempt(self) -> bool:
        """Whether its route uses most of what the cell needs."""
        findings = self._findings
        route = findings.routes.route(self._figure, self._ends)
        used = [*route.starts, *route.steps[1:]]
        names = findings.worksheet.nodes[self.id].names
        needed = {findings.trace.carried[name] for name in names} - {0.0}
        return 2 * sum(any(stands_for(it, value) for it in used) for value in needed) > len(needed)

    def clue(self) -> Clue | None:
        findings = self._findings
        repairs = Repairs(findings.soundness, findings.routes.route(self._figure, self._ends))
        clue = repairs.slip(self._is_right)
        if not clue and self.holds:
            return repairs.misunderstanding(lambda size: self._is_right(size, _EXACTLY))
        return clue or (None if findings.is_heap else self._wrongly_boxed() or self._slip_beside())

    def _is_right(self, size: float, share: float = 1.0) -> bool:
        """`size` is in the unit that the figure was written in."""
        size *= self._scale
        return any(
            abs(size - right)
            <= min(
                self._cell.tolerance.allowance(right), abs(self._value - right) / 3, share * right
            )
            for right in self._expected
        )

    @cached_property
    def _scale(self) -> float:
        return min(UNIT_CHANGES, key=lambda it: abs(math.log(self._figure.size * it / self._value)))

    def _wrongly_boxed(self) -> Clue | None:
        findings, box = self._findings, self._findings.boxes.get(self.id)
        if not box or self._figure in findings.page.calculations:
            return None
        match = findings.pool.match(self._cell, self._expected[0], self._expected[1], {})
        if not match or is_written_as(box, match.candidate.size):
            return None
        for worked in match.candidate.number.stated:
            if worked in findings.page.calculations and findings.soundness.is_sound(worked):
                return Clue(Fault(self.id, "slip", MISCOPIED_VALUE, _NOT_AS_WORKED), worked)
        return None

    def _slip_beside(self) -> Clue | None:
        """The cell is out by just as much as a number above it is, or in just that ratio."""
        findings, right = self._findings, self._expected[0]
        last = self._figure.line or len(findings.page.lines)
        spare: list[Figure] = [it.stated[0] for it in findings.spare if it.stated[0].line <= last]
        room = min(self._figure.place * self._scale, abs(self._value - right) / 20)
        for meant, clue in slips_beside(findings.soundness, spare):
            size = clue.figure.size
            if size and meant > 0:
                gap, ratio = size - meant, size / meant
                values = right + gap, right - gap, right * ratio, right / ratio
                if any(abs(value - self._value) <= room for value in values):
                    return clue
        return None
