"""A value's own route back through the page, whether or not the template knows it."""

from bisect import bisect_left
from collections.abc import Collection, Sequence
from typing import NamedTuple

from grader.marking.own_lines.calculations import METRIC_CHANGES, Calculation, is_written_as
from grader.marking.own_lines.expressions import Expression
from grader.marking.own_lines.page import Page
from grader.marking.own_lines.tokens import Figure
from grader.marking.own_lines.unwritten import Guesses

CONSTANTS = frozenset(
    (*range(13), 0.5, 1.5, 0.25, 0.75, 24, 25, 35, 36, 40, 48, 50, 57.3, 60, 90, 100, 180, 360,
     400, 420, 1000, 1025, 1852, 2240, 3600, 0.025, 1.025, 0.5144, 97.56, 9.81, 9.8, 3.14, 3.142,
     3.1416)
)  # fmt: skip
"""Those of the trade's formulas."""
_MOST_STEPS = 60
_MOST_TRIED = 12


class Route(NamedTuple):
    steps: list[Figure]
    """The value first, and then what it is worked from."""
    starts: list[Figure]
    """The operands that no line works out."""


class Routes:
    def __init__(self, page: Page, givens: Collection[float]) -> None:
        self.page, self.givens = page, givens
        self._guesses = Guesses(page, givens)
        self._calculations: dict[Figure, Calculation | None] = dict(page.calculations)
        self._origins: dict[Figure, Figure | None] = {}
        stated = (it for it in page.figures if not it.is_operand or it in page.calculations)
        self._stated = sorted((*stated, *page.unstated), key=lambda figure: figure.size)
        self._sizes = [figure.size for figure in self._stated]

    def calculation(self, figure: Figure) -> Calculation | None:
        """As it is written, or else as the numbers beside and above the figure show it."""
        if figure not in self._calculations:
            is_open = figure.line and not self.is_given(figure) and figure.size not in CONSTANTS
            self._calculations[figure] = next(self._guesses.of(figure), None) if is_open else None
        return self._calculations[figure]

    def is_given(self, figure: Figure) -> bool:
        scales = METRIC_CHANGES[:1] if figure.size in CONSTANTS else METRIC_CHANGES
        return any(round(figure.size * scale, 9) in self.givens for scale in scales)

    def join(self, result: Figure, is_angle: bool) -> None:
        """A result may be the value of an expression on the page, or the angle of a ratio."""
        page = self.page
        ratios = [it for it in page.figures if is_angle and it in page.calculations]
        for figure in reversed([*ratios[-_MOST_TRIED:], *page.unstated[-_MOST_TRIED:]]):
            ratio = [Expression.of([figure])] if figure.is_written else None
            expressions = ratio or page.calculations[figure].expressions
            if (calculation := Calculation(result, expressions, is_angle)).holding:
                page.calculations[result] = self._calculations[result] = calculation
                return

    def origin(self, operand: Figure) -> Figure | None:
        """The figure at which an operand's value is worked out: one above it, or itself."""
        if operand not in self._origins:
            is_own = operand in self.page.calculations or not operand.is_operand
            above = None if is_own else self.above(operand)
            self._origins[operand] = above or (operand if self.calculation(operand) else None)
        return self._origins[operand]

    def above(self, operand: Figure) -> Figure | None:
        """The last figure above that has its value and is worked out."""
        if operand.size in self.givens or operand.size in CONSTANTS:
            return None
        for scale in METRIC_CHANGES:
            size = operand.size * scale
            room = min(operand.place * scale, 0.03 * size)
            start, end = (bisect_left(self._sizes, it) for it in (size - room, size + room))
            alike = (it for it in self._stated[start:end][-_MOST_TRIED:] if _is_above(it, operand))
            for figure in sorted(alike, key=lambda it: (-it.line, -it.start)):
                if is_written_as(operand, figure.size / scale) and self.calculation(figure):
                    return figure
        return None

    def route(self, figure: Figure, ends: Collection[Figure] = ()) -> Route:
        """It goes no further back than the `ends`."""
        steps, starts = [figure] if self.calculation(figure) else [], []
        for step in steps:
            calculation = self.calculation(step)
            for operand in calculation.operands if calculation else ():
                origin = self.origin(operand)
                if origin is None or origin in ends or len(steps) >= _MOST_STEPS:
                    starts.append(operand)
                elif origin not in steps:
                    steps.append(origin)
        return Route(steps, starts)

    def share_used(self, figure: Figure, values: Sequence[float]) -> float | None:
        """Of these values, the share that its written calculation uses, if it has one."""
        calculation, wanted = self.page.calculations.get(figure), list(filter(None, values))
        if not (calculation and wanted):
            return None
        used = (any(stands_for(it, value) for it in calculation.operands) for value in wanted)
        return sum(used) / len(wanted)


def stands_for(figure: Figure, value: float) -> bool:
    """As it is or rounded, and in any metric unit of length."""
    room = max(min(0.03 * figure.size, figure.place), 1e-9 * figure.size)
    if figure.size in CONSTANTS:
        return abs(abs(value) - figure.size) <= min(room, 1e-3 * figure.size)
    return any(abs(abs(value) * scale - figure.size) <= room for scale in METRIC_CHANGES)


def _is_above(figure: Figure, other: Figure) -> bool:
    return (figure.line, figure.start) < (other.line, other.start)
