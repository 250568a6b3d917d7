"""How a written value was got, and whether its own arithmetic holds."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, partial
from typing import NamedTuple

from grader.marking.own_lines.expressions import Expression, outcome
from grader.marking.own_lines.tokens import Figure
from problems.formula.evaluate import ARITHMETIC_ERRORS
from problems.formula.roots import root_near
from problems.formula.scalar import Compute
from problems.units import ANGLE, LENGTH

METRIC_CHANGES = (1.0, 100.0, 0.01, 1000.0, 0.001)
UNIT_CHANGES = (*METRIC_CHANGES, 10.0, 0.1, 12.0, 1 / 12)
"""Between metres, centimetres and millimetres, and between feet and inches."""
MOST_WAYS = 40
_INSIDE_ROUNDING = 0.002
_COARSEST_SCALED = 0.06

Changes = Mapping[Figure, float]
"""Other sizes for some of the operands."""
Turn = Callable[[float], float]

_ANGLES: tuple[Turn, ...] = (
    lambda ratio: math.degrees(math.atan(ratio)),
    lambda ratio: math.degrees(math.asin(ratio)),
    lambda ratio: math.degrees(math.acos(ratio)),
    math.degrees,
)


class Way(NamedTuple):
    """One reading of a calculation."""

    expression: Expression
    work: Callable[[Changes], float]
    """Gives a size."""


class Calculation:
    """The expressions that stand before a value, in one chain of equals signs."""

    def __init__(
        self, figure: Figure, expressions: Sequence[Expression], may_be_an_angle: bool = False
    ) -> None:
        self.figure, self.expressions = figure, expressions
        is_angle = figure.unit.powers == ANGLE if figure.unit else may_be_an_angle
        self._turns: tuple[Turn, ...] = (abs, *_ANGLES) if is_angle else (abs,)

    @cached_property
    def operands(self) -> list[Figure]:
        return list({it: None for each in self.expressions for it in each.operands.values()})

    @property
    def line(self) -> int:
        return next((each.line for each in self.expressions if each.line), self.figure.line)

    @property
    def is_explicit(self) -> bool:
        """Its last expression is all numbers, so that a failure is the student's own."""
        last = self.expressions[-1]
        if len(last.tokens) == 1:
            units = (it.unit for it in (self.figure, *last.operands.values()))
            return all(it and it.powers == LENGTH and it.size in METRIC_CHANGES for it in units)
        kinds = [token.kind for token in last.tokens]
        is_whole = kinds.count("(") == kinds.count(")") and not last.has_names
        return is_whole and last.as_written is not None

    def with_expression(self, expression: Expression) -> "Calculation":
        return Calculation(self.figure, [expression], len(self._turns) > 1)

    def ways(self) -> Iterator[Way]:
        """The last expression's come first."""
        for expression in reversed(self.expressions):
            for reading in () if expression.unknowns else expression.readings():
                for turn in self._turns:
                    yield Way(expression, partial(_turned, expression, reading, turn))

    @cached_property
    def holding(self) -> Way | None:
        """The reading that gives the written value, in its unit."""
        for is_close in (self._is_near, self._is_near_for_its_operands):
            for scales in (UNIT_CHANGES[:1], UNIT_CHANGES[1:]):
                for way in self.ways():
                    value = way.work({})
                    for scale in scales:
                        if is_close(way, value * scale, scale):
                            return way._replace(work=partial(_scaled, way, scale))
        return None

    def _is_near(self, _: Way, value: float, scale: float, slack: float = 0.0) -> bool:
        size = self.figure.size
        is_fine = scale == 1 or abs(value - size) <= _COARSEST_SCALED * size
        return is_fine and is_written_as(self.figure, value, slack + _INSIDE_ROUNDING * size)

    def _is_near_for_its_operands(self, way: Way, value: float, scale: float) -> bool:
        """An operand may be shown with fewer digits than were used."""
        if not abs(value - self.figure.size) < _COARSEST_SCALED * self.figure.size:
            return False
        rounded = (
            it for it in way.expression.operands.values() if it.place < 0.1 * min(it.size, 1)
        )
        moved = (way.work({it: it.size + it.place / 2}) * scale - value for it in rounded)
        return self._is_near(way, value, scale, sum(map(abs, moved)))


class Solution(Calculation):
    """An equation in one unknown, to which a later line gives a value."""

    def __init__(self, figure: Figure, equations: Sequence[tuple[Expression, Expression]]) -> None:
        """The first of the `equations` is the one that was set up from the question."""
        super().__init__(figure, equations[0])
        self._later = equations[1:]

    def first_that_gives_it(self) -> Figure | None:
        """A number of the first later equation that has the written value for its root."""
        for equation in self._later:
            if Solution(self.figure, [equation]).holding:
                return next(iter(equation[1].operands.values()), None)
        return None

    @property
    def is_explicit(self) -> bool:
        return False

    def ways(self) -> Iterator[Way]:
        left, right = self.expressions
        for one in list(left.readings())[:3]:
            for other in list(right.readings())[:4]:
                yield Way(right, partial(self._root, one, other))

    def _root(self, one: Compute, other: Compute, changes: Changes) -> float:
        (left, right), start = self.expressions, self.figure.size or 1.0
        known = _values(left, changes), _values(right, changes)

        def excess(unknown: float) -> float:
            first = outcome(one, known[0] | dict.fromkeys(left.unknowns, unknown))
            return first - outcome(other, known[1] | dict.fromkeys(right.unknowns, unknown))

        with suppress(*ARITHMETIC_ERRORS):
            return abs(root_near(excess, start))
        return math.nan


def is_written_as(figure: Figure, size: float, slack: float = 0.0) -> bool:
    """Rounded, or with its last digits cut off."""
    slack += 1e-9 * figure.size
    return -figure.place / 2 - slack <= size - figure.size <= figure.place * 0.999 + slack


def _values(expression: Expression, changes: Changes) -> dict[str, float]:
    if not changes:
        return expression.values
    own = ((at, it) for at, it in expression.operands.items() if it in changes)
    return expression.values | {
        at: changes[it] * math.copysign(1, expression.values[at]) for at, it in own
    }


def _turned(expression: Expression, reading: Compute, turn: Turn, changes: Changes) -> float:
    try:
        return turn(abs(outcome(reading, _values(expression, changes))))
    except ValueError:
        return math.nan


def _scaled(way: Way, scale: float, changes: Changes) -> float:
    return way.work(changes) * scale
