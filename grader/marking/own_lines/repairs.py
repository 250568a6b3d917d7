"""One change to a student's own lines that makes them give the right value, and so is the error."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from grader.marking.errors.edit import MISCOPIED, OTHER_FORMULA_ID
from grader.marking.evidence import Fault
from grader.marking.own_lines.calculations import (
    METRIC_CHANGES,
    MOST_WAYS,
    Calculation,
    Solution,
    is_written_as,
)
from grader.marking.own_lines.expressions import Expression
from grader.marking.own_lines.routes import CONSTANTS, Route
from grader.marking.own_lines.soundness import Soundness
from grader.marking.own_lines.tokens import Figure
from problems.numbers import show

ARITHMETIC = "arithmetic"
MISCOPIED_VALUE = "miscopied-value"
_MOST_STEPS = 10
_MOST_OTHERS = 40
_FLIPPED = {"+": "-", "-": "+", "*": "/", "/": "*"}
_IN_WORDS = {"+": "added", "-": "taken off", "*": "a factor", "/": "a divisor"}
_ARITHMETIC_WORDS = "The expression is right, but it does not come to the value that follows it."
_ALGEBRA_WORDS = "The equation is set up rightly, but this line does not follow from it."


class Clue(NamedTuple):
    fault: Fault
    figure: Figure
    """The number that is wrong, or that stands after the wrong sign."""


Repair = tuple[Figure, float, Clue]
"""A step, the value that it would then have, and what was changed."""


class Repairs:
    """Of the route to one wrong figure."""

    def __init__(self, soundness: Soundness, route: Route) -> None:
        self._soundness, self._routes, self._route = soundness, soundness.routes, route
        # A number that stands alone, with no name, shows nothing of how it was got.
        page, steps = self._routes.page, route.steps[:_MOST_STEPS]
        told = (
            it for it in steps if it in page.calculations or it.name or page.rows[it.line - 1][1:]
        )
        calculations = map(self._routes.calculation, told)
        self._calculations = list(filter(None, calculations))

    def slip(self, is_right: Callable[[float], bool]) -> Clue | None:
        """In the arithmetic, or else in copying a number."""
        for repairs in (self._arithmetic, self._miscopies):
            found = (repair for each in self._calculations for repair in repairs(each))
            if clue := self._first(found, is_right):
                return clue
        return None

    def misunderstanding(self, is_right: Callable[[float], bool]) -> Clue | None:
        """A wrong sign between two numbers, or another quantity in the place of the right one."""
        for repairs in (self._other_signs, self._other_quantities):
            holding = (each for each in self._calculations if each.holding)
            if clue := self._first((it for each in holding for it in repairs(each)), is_right):
                return clue
        return None

    def _first(self, repairs: Iterator[Repair], is_right: Callable[[float], bool]) -> Clue | None:
        fitting = (clue for step, value, clue in repairs if is_right(self._outcome(step, value)))
        return next(fitting, None)

    def _arithmetic(self, calculation: Calculation) -> Iterator[Repair]:
        figure, holding = calculation.figure, calculation.holding
        ways = list(islice(calculation.ways(), MOST_WAYS))
        if holding:
            # It may hold only with its point moved, or an earlier expression may not lead to it.
            own = (way.work({}) for way in ways if way.expression is holding.expression)
            if any(is_written_as(figure, value, 0.003 * figure.size) for value in own):
                ways = [way for way in ways if way.expression is not holding.expression]
        clue = _miscalculated(figure)
        if isinstance(calculation, Solution) and (first := calculation.first_that_gives_it()):
            clue = Clue(clue.fault._replace(words=_ALGEBRA_WORDS), first)
        for way in ways:
            yield from ((figure, value, clue) for value in _in_its_unit(way.work({}), figure))

    def _miscopies(self, calculation: Calculation) -> Iterator[Repair]:
        figure, ways = calculation.figure, list(islice(calculation.ways(), MOST_WAYS))
        for operand, right in self._soundness.miscopies(calculation.operands):
            clue = Clue(miscopy(operand, right, right in self._routes.givens), operand)
            values = (way.work({operand: right}) for way in ways)
            yield from (
                (figure, it, clue) for value in values for it in _in_its_unit(value, figure)
            )

    def _other_signs(self, calculation: Calculation) -> Iterator[Repair]:
        figure, holding = calculation.figure, calculation.holding
        if not holding or isinstance(calculation, Solution) or holding.expression.has_names:
            return
        tokens = list(holding.expression.tokens)
        for at, token in enumerate(tokens):
            after = next((it.figure for it in tokens[at:] if it.figure), None)
            if token.kind == "operator" and token.text in _FLIPPED and after:
                changed = [
                    *tokens[:at],
                    replace(token, text=_FLIPPED[token.text]),
                    *tokens[at + 1 :],
                ]
                verb = _IN_WORDS[token.text]
                words = f"The arithmetic is right, but {show(after.size, 12)} should not be {verb}."
                fault = Fault((figure.line, at), "principle", OTHER_FORMULA_ID, words)
                clue = Clue(fault, after if after.line == figure.line else figure)
                other = calculation.with_expression(Expression(changed, {}))
                for way in islice(other.ways(), 4):
                    yield from ((figure, it, clue) for it in _in_its_unit(way.work({}), figure))

    def _other_quantities(self, calculation: Calculation) -> Iterator[Repair]:
        figure, holding, operands = calculation.figure, calculation.holding, calculation.operands
        for operand in operands[:_MOST_STEPS]:
            if not (holding and operand.size and self._soundness.is_known(operand)):
                continue
            words = f"{show(operand.size, 12)} is not the quantity that belongs here."
            fault = Fault((figure.line, operand.start), "principle", OTHER_FORMULA_ID, words)
            clue = Clue(fault, operand if operand.line and not operand.name else figure)
            alike = tuple(it for it in operands if it.size == operand.size)
            others = (it for it in self._soundness.quantities if it / 20 < operand.size < 20 * it)
            for other in islice(others, _MOST_OTHERS):
                for places in dict.fromkeys(((operand,), alike)):
                    for value in (other, -other):
                        yield figure, holding.work(dict.fromkeys(places, value)), clue

    def _outcome(self, step: Figure, value: float) -> float:
        """What the route's own figure would be, if one of its steps had this value."""
        values = {step: value}
        for later in sorted(self._route.steps, key=lambda it: (not it.line, it.line, it.start)):
            calculation = self._routes.calculation(later)
            if later is not step and calculation and calculation.holding:
                origins = ((it, self._routes.origin(it)) for it in calculation.operands)
                moved = ((it, at) for it, at in origins if at and at in values and at.size)
                if changes := {it: it.size * values[at] / at.size for it, at in moved}:
                    values[later] = calculation.holding.work(changes)
        return values.get(self._route.steps[0], math.nan)


def slips_beside(soundness: Soundness, spare: list[Figure]) -> Iterator[tuple[float, Clue]]:
    """Figures that may be slips though no route is seen to use them, each with its right value."""
    routes = soundness.routes
    for figure in spare[:_MOST_OTHERS]:
        calculation = routes.page.calculations.get(figure)
        if calculation and calculation.is_explicit and not calculation.holding:
            for way in islice(calculation.ways(), 4):
                yield way.work({}), _miscalculated(figure)
        elif not calculation and figure.size not in CONSTANTS:
            for given in sorted(routes.givens):
                if abs(given - figure.size) < 0.05 * given:
                    yield given, Clue(miscopy(figure, given, True), figure)


def _miscalculated(figure: Figure) -> Clue:
    return Clue(Fault((figure.line, figure.start), "slip", ARITHMETIC, _ARITHMETIC_WORDS), figure)


def miscopy(figure: Figure, right: float, is_given: bool) -> Fault:
    key, copy = (right, figure.size), show(figure.size, 7)
    if is_given:
        words = f"The question's {show(right, 7)} has been copied as {copy}."
        return Fault(key, "slip", MISCOPIED, words)
    return Fault(key, "slip", MISCOPIED_VALUE, f"{copy} has been copied or keyed wrongly.")


def _in_its_unit(value: float, figure: Figure) -> Iterator[float]:
    """As it comes out, and in whichever unit brings it nearest to the written value."""
    if value > 0 and figure.size:
        scale = min(METRIC_CHANGES, key=lambda it: abs(math.log(value * it / figure.size)))
        yield from dict.fromkeys((value, value * scale))
