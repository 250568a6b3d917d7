"""Every function that a formula may call. Truth is 1 and 0, and angles are in degrees."""

import math
import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any, Literal

from problems.formula import look_up, multipliers, spreadsheet_functions
from problems.formula.spreadsheet_functions import NOISE
from problems.formula.tree import MAX_LIST, FormulaError, Numbers, UndefinedError


@dataclass(frozen=True)
class Function:
    """
    `each` works number by number along lists; `pool` takes all the numbers of all its arguments;
    `arrange` moves items without looking at them; `summary` makes a number of lists, and `column`
    a list as its first argument; `look-up` reads a table at a number or at each of a list;
    `random` gets the dice as its first argument.
    """

    kind: Literal["each", "pool", "arrange", "summary", "column", "look-up", "random"]
    run: Callable[..., Any]
    usage: str = ""
    """Empty for an operator, which cannot be called by name."""
    meaning: str = ""

    def takes(self, count: int) -> bool:
        if "..." in self.usage:
            return count >= 1
        return count == self.usage.count(",") + 1


def add(left: float, right: float) -> float:
    result = left + right
    return 0.0 if abs(result) < NOISE * abs(left) else result


def subtract(left: float, right: float) -> float:
    result = left - right
    return 0.0 if abs(result) < NOISE * abs(left) else result


def total(*numbers: float) -> float:
    result = math.fsum(numbers)
    return 0.0 if numbers and abs(result) < NOISE * max(map(abs, numbers)) else result


def _sin(angle: float) -> float:
    return 0.0 if angle % 180 == 0 else math.sin(math.radians(angle))


def _cos(angle: float) -> float:
    return 0.0 if angle % 180 == 90 else math.cos(math.radians(angle))


def _whole_if_near(value: float) -> float:
    """0.29 × 100 is 29, though in binary it falls just short."""
    return float(round(value)) if abs(value - round(value)) <= NOISE * abs(value) else value


def _floor(value: float) -> float:
    return float(math.floor(_whole_if_near(value)))


def _ceil(value: float) -> float:
    return float(math.ceil(_whole_if_near(value)))


def _mod(value: float, divisor: float) -> float:
    return subtract(value, divisor * _floor(value / divisor))


def flatten(values: Iterable[Any]) -> tuple[Any, ...]:
    return tuple(item for value in values for item in _as_list(value))


def _as_list(value: Any) -> tuple[Any, ...]:
    return value if type(value) is tuple else (value,)


def whole(value: Any, low: int, high: int) -> int:
    if type(value) is not float:
        raise FormulaError("a position or a count must be a plain number, or come from count().")
    if not low <= value <= high or value % 1:
        raise UndefinedError(f"{value:g} is not a whole number from {low} to {high}.")
    return int(value)


def _item(items: Any, position: Any) -> Any:
    items = _as_list(items)
    return items[whole(position, 1, len(items)) - 1]


def _slice(items: Any, first: Any, last: Any) -> tuple[Any, ...]:
    items = _as_list(items)
    return tuple(items[whole(first, 1, len(items) + 1) - 1 : whole(last, 0, len(items))])


def _interpolate(x: float, xs: Numbers, ys: Numbers) -> float:
    for (x0, y0), (x1, y1) in pairwise(zip(xs, ys, strict=True)):
        if x0 <= x <= x1:
            return y0 + (y1 - y0) * (x - x0) / (x1 - x0)
    raise UndefinedError(f"{x:g} lies outside the list to interpolate in.")


def _at_max(values: Numbers, heights: Numbers) -> float:
    return max(zip(heights, values, strict=True), key=operator.itemgetter(0))[1]


def _max_where(values: Numbers, tests: Numbers) -> float:
    chosen = [value for value, test in zip(values, tests, strict=True) if test]
    if not chosen:
        raise UndefinedError("the test holds for no item, so there is no greatest.")
    return max(chosen)


def _truth(test: Callable[..., object]) -> Function:
    return Function("each", lambda *values: 1.0 if test(*values) else 0.0)


OPERATORS = {
    "+": Function("each", add),
    "-": Function("each", subtract),
    "*": Function("each", operator.mul),
    "/": Function("each", operator.truediv),
    "^": Function("each", math.pow),
    "neg": Function("each", operator.neg),
    "<": _truth(lambda a, b: subtract(a, b) < 0),
    "<=": _truth(lambda a, b: subtract(a, b) <= 0),
    ">": _truth(lambda a, b: subtract(a, b) > 0),
    ">=": _truth(lambda a, b: subtract(a, b) >= 0),
    "==": _truth(lambda a, b: subtract(a, b) == 0),
    "!=": _truth(lambda a, b: subtract(a, b) != 0),
    "and": _truth(lambda a, b: a and b),
    "or": _truth(lambda a, b: a or b),
    "not": _truth(operator.not_),
}

TRIGONOMETRY = ("sin", "cos", "tan", "asin", "acos", "atan")
# A calculator left in radian mode, for telling a student so.
_IN_RADIANS = {f"{name} (radians)": Function("each", getattr(math, name)) for name in TRIGONOMETRY}


def named(kind: Any, *entries: tuple[str, Callable[..., Any], str]) -> dict[str, Function]:
    return {usage.split("(")[0]: Function(kind, run, usage, says) for usage, run, says in entries}


FUNCTIONS: dict[str, Function] = {
    **OPERATORS,
    **_IN_RADIANS,
    **named(
        "each",
        ("sqrt(x)", math.sqrt, "Square root."),
        ("cbrt(x)", lambda x: math.copysign(abs(x) ** (1 / 3), x), "Cube root."),
        ("abs(x)", abs, "Size, without the sign."),
        ("sign(x)", lambda x: float((x > 0) - (x < 0)), "1, 0 or -1."),
        ("exp(x)", math.exp, "e to the power x."),
        ("ln(x)", math.log, "Natural logarithm."),
        ("log10(x)", math.log10, "Logarithm to base ten."),
        ("sin(angle)", _sin, "Sine of an angle in degrees."),
        ("cos(angle)", _cos, "Cosine of an angle in degrees."),
        ("tan(angle)", lambda x: _sin(x) / _cos(x), "Tangent of an angle in degrees."),
        ("asin(x)", lambda x: math.degrees(math.asin(x)), "Inverse sine, in degrees."),
        ("acos(x)", lambda x: math.degrees(math.acos(x)), "Inverse cosine, in degrees."),
        ("atan(x)", lambda x: math.degrees(math.atan(x)), "Inverse tangent, in degrees."),
        ("radians(angle)", math.radians, "Degrees to radians."),
        ("degrees(angle)", math.degrees, "Radians to degrees."),
        ("round(x, decimals)", spreadsheet_functions.round_off, "Rounded to so many decimals."),
        ("floor(x)", _floor, "The whole number at or below x."),
        ("ceil(x)", _ceil, "The whole number at or above x."),
        ("mod(x, divisor)", _mod, "The remainder."),
        ("if(test, then, otherwise)", lambda t, a, b: a if t else b, "One value or the other."),
    ),
    **named(
        "pool",
        ("sum(x, ...)", total, "The sum of numbers and lists."),
        ("total(column)", total, "A column's total cell, or its sum if it has none."),
        ("mean(x, ...)", lambda *xs: total(*xs) / len(xs), "The average."),
        ("min(x, ...)", lambda *xs: min(xs), "The least."),
        ("max(x, ...)", lambda *xs: max(xs), "The greatest."),
        ("all(test, ...)", lambda *xs: float(all(xs)), "True if every test holds."),
        ("any(test, ...)", lambda *xs: float(any(xs)), "True if some test holds."),
    ),
    **named(
        "arrange",
        ("count(list)", lambda xs: float(len(_as_list(xs))), "How many items a list has."),
        (
            "has(given)",
            lambda xs: float(xs != ()),
            "True if it is given, and is not an empty list.",
        ),
        ("first(list)", lambda xs: _item(xs, 1.0), "The first item."),
        ("last(list)", lambda xs: _item(_as_list(xs)[::-1], 1.0), "The last item."),
        ("item(list, position)", _item, "One item; the first is 1."),
        ("slice(list, first, last)", _slice, "The items from one position to another."),
        ("join(x, ...)", lambda *xs: flatten(xs), "One list of numbers and lists; also [a, b]."),
        (
            "previous(list, start)",
            lambda xs, start: (*_as_list(start)[:1], *_as_list(xs)[:-1]),
            "The item in the row above, and `start` in the first row.",
        ),
        ("reverse(list)", lambda xs: _as_list(xs)[::-1], "The list backwards."),
        (
            "repeat(x, times)",
            lambda x, times: _as_list(x) * whole(times, 0, MAX_LIST),
            "A number or a list, so many times over.",
        ),
        (
            "sequence(count)",
            lambda count: tuple(map(float, range(whole(count, 0, MAX_LIST)))),
            "0, 1, 2, …, with so many items.",
        ),
    ),
    **named(
        "summary",
        ("interval(positions)", multipliers.interval, "The common (widest) interval."),
        (
            "fits(positions, group)",
            lambda positions, group: float(multipliers.fits(positions, group)),
            "True if the intervals are equal in groups of this size: 2 for Simpson's first rule.",
        ),
        ("interpolate(x, xs, ys)", _interpolate, "The y at x, on straight lines between points."),
        ("at_max(values, heights)", _at_max, "The value that stands beside the greatest height."),
        ("max_where(values, tests)", _max_where, "The greatest of the values whose test holds."),
    ),
    **named(
        "look-up",
        (
            "read_table(x, xs, ys)",
            look_up.read_table,
            "A look-up: the y at x, between two rows of a printed table whose xs rise.",
        ),
        ("nearest_row(x, xs, ys)", look_up.nearest_row, "The y in the row that is nearest to x."),
    ),
    **named(
        "column",
        (
            "simpson(positions)",
            multipliers.simpson,
            "1, 4, 2, …, 4, 1, for h/3; ½, 2, 1½ at half intervals. Takes a count too.",
        ),
        ("simpson_second(positions)", multipliers.simpson_second, "1, 3, 3, 2, …, 1, for 3h/8."),
        ("trapezoid(positions)", multipliers.trapezoid, "½, 1, …, 1, ½, for h."),
        ("cumulative(list)", lambda xs: tuple(accumulate(xs, add)), "The running total."),
    ),
    **named("each", *spreadsheet_functions.EACH),
    **named("pool", *spreadsheet_functions.POOL),
    **named("summary", *spreadsheet_functions.SUMMARY),
}

TESTS = frozenset({"<", "<=", ">", ">=", "==", "!=", "and", "or", "not", "all", "any", "fits"})
