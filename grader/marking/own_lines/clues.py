"""What the lines that lead to a value say about it: that they are sound, or where they slip."""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from grader.marking.errors.edit import MISCOPIED
from grader.marking.evidence import Slip
from grader.marking.own_lines.calculations import UNIT_CHANGES, Calculation, Way, is_written_as
from grader.marking.own_lines.digits import is_miscopy_of
from grader.marking.own_lines.routes import CONSTANTS, Route, Routes, stands_for
from grader.marking.own_lines.tokens import Figure
from problems.numbers import show

ARITHMETIC = "arithmetic"
MISCOPIED_VALUE = "miscopied-value"
_MOST_WAYS = 40
_MOST_SUSPECTS = 12
_ROUGHLY = 0.1


class Clue(NamedTuple):
    slip: Slip
    figure: Figure
    """The number that is wrong."""


class Examination:
    """Of one page, beside the question's numbers and the values that the student has found."""

    def __init__(self, routes: Routes, givens: Collection[float], found: Collection[float]) -> None:
        self.routes = routes
        self._givens = {size for size in givens if size}
        self._found = {size for size in found if size not in CONSTANTS}
        self._known = sorted(self._givens | self._found)

    def is_sound(self, figure: Figure) -> bool:
        """Whether its lines work it out from the question's numbers."""
        calculation, route = self.routes.calculation(figure), self.routes.route(figure)
        if not calculation or not (calculation.holding or self._nearly_holds(calculation)):
            return False
        data, loose = self._starts(figure, route)
        is_circular = any(_repeats(it, figure) for it in loose)
        return not is_circular and (
            len(data) > max(1, len(loose) / 1.5) or (bool(data) and not loose)
        )

    def is_wrong_method(self, figure: Figure, ends: Collection[Figure]) -> bool:
        """All its arithmetic holds, and every number in it is accounted for."""
        route = self.routes.route(figure, ends)
        written = (self.routes.page.calculations.get(step) for step in route.steps)
        calculations = [it for it in written if it]
        data, loose = self._starts(figure, route)
        is_written = any(len(it.operands) > 1 for it in calculations)
        return is_written and all(it.holding for it in calculations) and bool(data) and not loose

    def slip_behind(
        self, figure: Figure, is_right: Callable[[float], bool], ends: Collection[Figure]
    ) -> Clue | None:
        """One that, put right, makes the figure's own route give the right value."""
        route = self.routes.route(figure, ends)
        for step in route.steps[:_MOST_SUSPECTS]:
            if calculation := self.routes.page.calculations.get(step):
                for value, clue in self._repairs(calculation, route):
                    if is_right(self._carried_up(route, step, value)):
                        return clue
        return None

    def misprint_in(self, calculation: Calculation) -> tuple[Figure, float] | None:
        """An operand that is written wrongly where the right value was used, and that value."""
        figure = calculation.figure
        for operand, right in self._miscopies(calculation.operands):
            for way in islice(calculation.ways(), _MOST_WAYS):
                as_meant, as_written = way.work({operand: right}), way.work({})
                if is_written_as(figure, as_meant) and not is_written_as(figure, as_written):
                    return operand, right
        return None

    def _starts(self, figure: Figure, route: Route) -> tuple[set[float], list[Figure]]:
        """The known values that a route starts from, and the numbers that come from nowhere."""
        data, loose = set[float](), list[Figure]()
        for start in route.starts:
            is_itself = _repeats(start, figure) and start.size not in self._givens
            if self._is_known(start) and not is_itself:
                data.add(start.size)
            elif start.size % 10 in (2, 3, 4) and start.size // 10 in self._givens:
                data.add(start.size // 10)  # Its power has slipped down to the line.
            elif start.size not in CONSTANTS or is_itself:
                loose.append(start)
        calculations = ((step, self.routes.calculation(step)) for step in route.steps[1:])
        loose += (
            step for step, it in calculations if it and not (it.holding or self._is_known(step))
        )
        return data, loose

    def _is_known(self, figure: Figure) -> bool:
        """A found value may be rounded, but a given only if three of its figures are kept."""
        size, is_long = figure.size, figure.size >= 100 * figure.place
        if any(
            round(size * scale, 9) in self._givens
            for scale in UNIT_CHANGES[:5]
            if scale == 1 or size not in CONSTANTS
        ):
            return True
        return any(stands_for(figure, known) for known in (self._known if is_long else self._found))

    def _nearly_holds(self, calculation: Calculation) -> bool:
        """A long substitution may be typed carelessly, and still have been worked rightly."""
        if len(calculation.operands) > 1 and self.misprint_in(calculation):
            return True
        size, ways = calculation.figure.size, islice(calculation.ways(), _MOST_WAYS)
        is_long = len(calculation.operands) > 3
        return is_long and any(abs(way.work({}) - size) < _ROUGHLY * size for way in ways)

    def _miscopies(self, operands: Sequence[Figure]) -> Iterator[tuple[Figure, float]]:
        for operand in operands[: 2 * _MOST_SUSPECTS]:
            if operand.line and not self._is_known(operand):
                for right in self._known:
                    is_cut = operand.size > 4 and 0 < abs(operand.size - right) < operand.place
                    is_near = 0.05 < operand.size / right < 20 and operand.size not in CONSTANTS
                    if is_cut or (is_near and is_miscopy_of(operand.size, operand.place, right)):
                        yield operand, right

    def _repairs(self, calculation: Calculation, route: Route) -> Iterator[tuple[float, Clue]]:
        figure, holding = calculation.figure, calculation.holding
        ways = list(islice(calculation.ways(), _MOST_WAYS))
        is_exact = holding and any(
            is_written_as(figure, way.work({}), 0.003 * figure.size)
            for way in ways
            if way.expression is holding.expression
        )
        words = "The expression is right, but it does not come to the value that follows it."
        slip = Slip((figure.line, figure.start), ARITHMETIC, words)
        for way in ways:
            if not (is_exact and holding and way.expression is holding.expression):
                yield from ((value, Clue(slip, figure)) for value in _sizes(way, {}, figure))
        starts = [it for it in calculation.operands if it in route.starts]
        for operand, right in self._miscopies(starts):
            is_given, copy = right in self._givens, show(operand.size, 12)
            words = f"The question's {show(right, 12)} has been copied as {copy}."
            if not is_given:
                words = f"{copy} is not the value that you found for this earlier."
            slip = Slip((right, operand.size), MISCOPIED if is_given else MISCOPIED_VALUE, words)
            for way in ways:
                for value in _sizes(way, {operand: right}, figure):
                    yield value, Clue(slip, operand)

    def _carried_up(self, route: Route, step: Figure, value: float) -> float:
        """What the route's last figure would be, if one of its steps had this value."""
        values = {step: value}
        for later in sorted(route.steps, key=lambda it: (not it.line, it.line, it.start)):
            calculation = self.routes.calculation(later)
            if later is step or not (calculation and calculation.holding):
                continue
            origins = ((it, self.routes.origin(it)) for it in calculation.operands)
            changes = {
                it: it.size * values[at] / at.size
                for it, at in origins
                if at and at in values and at.size
            }
            if changes:
                values[later] = calculation.holding.work(changes)
        return values.get(route.steps[0], math.nan)


def _repeats(start: Figure, figure: Figure) -> bool:
    is_long = start.size >= 100 * start.place
    return stands_for(start, figure.size) and (is_long or 0.5 < start.size / figure.size < 2)


def _sizes(way: Way, changes: dict[Figure, float], figure: Figure) -> Iterator[float]:
    """As it comes out, and in whichever unit brings it nearest to the written value."""
    value = way.work(changes)
    if value > 0 and figure.size:
        scale = min(UNIT_CHANGES[:5], key=lambda it: abs(math.log(value * it / figure.size)))
        yield from dict.fromkeys((value, value * scale))
