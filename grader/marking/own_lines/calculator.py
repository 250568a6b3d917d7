"""The pad's calculator: a line that ends with `=` is worked out, as it is written."""

import math
from typing import NamedTuple

from grader.marking.own_lines.expressions import outcome
from grader.marking.own_lines.limits import refusal, split_lines
from grader.marking.own_lines.page import Page
from problems.numbers import show
from problems.question import Question

FIGURES = 6


class Calculation(NamedTuple):
    value: str = ""
    """To put after the `=`."""
    error: str = ""
    """Why there is no value, as a whole sentence."""


def calculate(working: str, question: Question) -> Calculation:
    """`working` runs up to the `=` that was typed. With nothing to work out, as in `GM =`, the
    calculation has neither a value nor an error."""
    if too_long := refusal(working):
        return Calculation(error=too_long)
    lines = split_lines(working.rstrip())
    page = Page(lines, symbols_of(question))
    if not (page.last_expressions and lines[-1].rstrip(" =")):
        return Calculation()
    expression = page.last_expressions[-1]
    if expression.unknowns:
        name = expression.tokens[int(next(iter(expression.unknowns)))].text
        return Calculation(error=f"“{name[:40]}” has no value yet. Type its number in its place.")
    if not (reading := expression.as_written):
        return Calculation(error="This cannot be worked out. Check its signs and its brackets.")
    if math.isnan(value := outcome(reading, expression.values)):
        return Calculation(error="This has no value. Look for a division by zero or a wrong root.")
    return Calculation(show(value + 0.0, FIGURES).replace(".", page.decimal_mark))


def symbols_of(question: Question) -> dict[str, float]:
    """The givens that have a symbol of their own. One that is carried may have two values."""
    symbols = [datum.symbol.casefold() for datum in question.data]
    return {
        datum.symbol: float(datum.value)
        for datum in question.data
        if datum.symbol and symbols.count(datum.symbol.casefold()) == 1
        if not (isinstance(datum.value, tuple) or datum.carried_from)
    }
