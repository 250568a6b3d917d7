"""A value's own route back through the page, whether or not the template knows it."""

import math
from bisect import bisect_left
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import permutations
from typing import NamedTuple

from grader.marking.own_lines.calculations import UNIT_CHANGES, Calculation, is_written_as
from grader.marking.own_lines.expressions import Expression
from grader.marking.own_lines.page import Page
from grader.marking.own_lines.tokens import Figure, Token

CONSTANTS = frozenset(
    (*range(13), 0.5, 1.5, 0.25, 0.75, 24, 25, 35, 36, 40, 48, 50, 57.3, 60, 90, 100, 180, 360,
     400, 420, 1000, 1025, 2240, 0.025, 1.025, 9.81, 9.8, 3.14, 3.142, 3.1416)
)  # fmt: skip
"""Those of the trade's formulas."""
_MOST_STEPS = 60
_MOST_ROWS = 25
_NEARBY = 6


class Route(NamedTuple):
    steps: list[Figure]
    """Each before the steps that it is worked from."""
    starts: list[Figure]
    """The operands that no line works out."""


class Routes:
    def __init__(self, page: Page, givens: Collection[float]) -> None:
        self.page, self._givens = page, givens
        self._calculations: dict[Figure, Calculation | None] = dict(page.calculations)
        self._origins: dict[Figure, Figure | None] = {}
        stated = (it for it in page.figures if not it.is_operand or it in page.calculations)
        self._stated = sorted((*stated, *page.unstated), key=lambda figure: figure.size)
        self._sizes = [figure.size for figure in self._stated]

    def calculation(self, figure: Figure) -> Calculation | None:
        """As it is written, or as the numbers beside and above the figure show it."""
        if figure not in self._calculations:
            guesses = self._guesses(figure) if figure.line and not figure.is_operand else ()
            self._calculations[figure] = next(iter(guesses), None)
        return self._calculations[figure]

    def join(self, box: Figure) -> None:
        """A result that is only in its box may be the value of an expression on the page."""
        for figure in reversed(self.page.unstated[-_MOST_ROWS:]):
            calculation = Calculation(box, self.page.calculations[figure].expressions, True)
            if calculation.holding:
                self._calculations[box] = calculation
                return

    def origin(self, operand: Figure) -> Figure | None:
        """The last figure above that has its value and is worked out."""
        if operand not in self._origins:
            self._origins[operand] = self._find_origin(operand)
        return self._origins[operand]

    def _find_origin(self, operand: Figure) -> Figure | None:
        if not operand.line or (not operand.is_operand and self.calculation(operand)):
            return operand if operand.line else None
        if operand in self.page.calculations:
            return operand
        if operand.size in self._givens or operand.size in CONSTANTS:
            return None
        for scale in UNIT_CHANGES[:5]:
            size, place = operand.size * scale, operand.place * scale
            start = bisect_left(self._sizes, size - min(place, 0.03 * size))
            end = bisect_left(self._sizes, size + min(place, 0.03 * size))
            above = (it for it in self._stated[start:end][-12:] if _is_above(it, operand))
            for figure in sorted(above, key=lambda it: (-it.line, -it.start)):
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

    def share_used(self, figure: Figure, values: Sequence[float]) -> float:
        """Of these values, the share that its written calculation uses."""
        calculation = self.page.calculations.get(figure)
        wanted = [value for value in values if value]
        if not (calculation and wanted):
            return 0.0
        return sum(
            any(stands_for(it, value) for it in calculation.operands) for value in wanted
        ) / len(wanted)

    def _guesses(self, figure: Figure) -> Iterator[Calculation]:
        if figure.size < 30 * figure.place or figure.size in self._givens:
            return
        rows, at = self.page.rows, figure.line - 1
        beside = [it for it in rows[at] if it.start < figure.start][-_NEARBY:]
        yield from _of_two(figure, beside)
        for is_from_the_right in (True, False):
            place = (
                rows[at].index(figure) - is_from_the_right * len(rows[at])
                if figure in rows[at]
                else -1
            )
            for column in dict.fromkeys((place, -1)):
                yield from _of_a_column(figure, rows[max(0, at - _MOST_ROWS) : at], column)
        above = [it for row in rows[max(0, at - 4) : at] for it in row if not it.is_operand]
        yield from _of_two(figure, (above + beside)[-_NEARBY:])
        for angle in above[-1:]:
            calculation = Calculation(figure, [_expression([angle], "")], True)
            if angle in self.page.calculations and calculation.holding:
                yield calculation


def stands_for(figure: Figure, value: float) -> bool:
    """In any unit of length."""
    size = abs(value)
    for scale in UNIT_CHANGES[:5]:
        miss = abs(size * scale - figure.size)
        if (
            miss <= 1e-9 * figure.size
            or (scale == 1 or figure.size not in CONSTANTS)
            and miss <= min(0.03 * figure.size, figure.place)
        ):
            return scale == 1 or figure.size not in CONSTANTS
    return False


def _is_above(figure: Figure, other: Figure) -> bool:
    return (figure.line, figure.start) < (other.line, other.start)


def _of_two(figure: Figure, others: Sequence[Figure]) -> Iterator[Calculation]:
    for one, other in permutations((it for it in others if it.size not in (0, 1)), 2):
        first, second = one.size, other.size
        values = {
            "*": first * second,
            "+": first + second,
            "-": first - second,
            "/": first / second,
        }
        for sign, value in values.items():
            if is_written_as(figure, value) and not math.isclose(value, first):
                yield Calculation(figure, [_expression((one, other), sign)])


def _of_a_column(figure: Figure, rows: Sequence[list[Figure]], place: int) -> Iterator[Calculation]:
    terms: list[Figure] = []
    for row in reversed(rows):
        if -len(row) <= place < len(row):
            terms.append(row[place])
            total = abs(sum(term.value for term in terms))
            if len(terms) > 1 and is_written_as(figure, total) and total != terms[-1].size:
                yield Calculation(figure, [_expression(terms, "+", is_signed=True)])


def _expression(operands: Iterable[Figure], sign: str, is_signed: bool = False) -> Expression:
    tokens = []
    for figure in operands:
        is_taken_off = is_signed and figure.sign < 0
        if tokens or is_taken_off:
            tokens.append(Token("operator", "-" if is_taken_off else sign, 0, 0))
        tokens.append(Token("number", "", 1, 1, figure))
    return Expression(tokens, {})
