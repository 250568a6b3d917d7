"""Look-ups, statistics and rounding as a spreadsheet has them."""

import math
import statistics
from collections.abc import Callable
from typing import Any

from problems.formula.tree import Numbers, UndefinedError

Entry = tuple[str, Callable[..., Any], str]

# What is left when equal floats cancel is noise; relative, so that 2e-9 stays 2e-9.
NOISE = 1e-12


def _is_at(key: float, x: float) -> bool:
    return math.isclose(key, x, rel_tol=NOISE)


def _rows(x: float, xs: Numbers, ys: Numbers, side: int) -> list[tuple[float, float]]:
    """Those at x, and on one side of it."""
    rows = [(k, y) for k, y in zip(xs, ys, strict=True) if _is_at(k, x) or (k - x) * side > 0]
    if not rows:
        raise UndefinedError(f"the table has no row for {x:g}.")
    return rows


def _forecast(x: float, xs: Numbers, ys: Numbers) -> float:
    slope, intercept = statistics.linear_regression(xs, ys)
    return intercept + slope * x


def round_off(value: float, decimals: float) -> float:
    """Halves go away from zero."""
    scale = math.pow(10, int(decimals))
    return math.copysign(math.floor(abs(value) * scale * (1 + NOISE) + 0.5), value) / scale


def _round_down(value: float, decimals: float) -> float:
    scale = math.pow(10, int(decimals))
    return math.trunc(value * scale * (1 + NOISE)) / scale


def _round_up(value: float, decimals: float) -> float:
    scale = math.pow(10, int(decimals))
    return math.copysign(math.ceil(abs(value) * scale * (1 - NOISE)), value) / scale


EACH: tuple[Entry, ...] = (
    ("larger(a, b)", max, "The greater of two, item by item."),
    ("smaller(a, b)", min, "The lesser of two, item by item."),
    ("round_up(x, decimals)", _round_up, "Rounded away from zero."),
    ("round_down(x, decimals)", _round_down, "Rounded towards zero."),
    ("atan2(y, x)", lambda y, x: math.degrees(math.atan2(y, x)), "A point's angle, in degrees."),
    ("sinh(x)", math.sinh, "Hyperbolic sine."),
    ("cosh(x)", math.cosh, "Hyperbolic cosine."),
    ("tanh(x)", math.tanh, "Hyperbolic tangent."),
)
POOL: tuple[Entry, ...] = (
    ("product(x, ...)", lambda *xs: math.prod(xs), "The product of numbers and lists."),
    ("median(x, ...)", lambda *xs: statistics.median(xs), "The middle value."),
    ("stdev(x, ...)", lambda *xs: statistics.stdev(xs), "The standard deviation of a sample."),
    ("stdevp(x, ...)", lambda *xs: statistics.pstdev(xs), "That of a whole population."),
)
SUMMARY: tuple[Entry, ...] = (
    (
        "lookup(x, xs, ys)",
        lambda x, xs, ys: _rows(x, xs, ys, -1)[-1][1],
        "The y of the last row at or below x.",
    ),
    (
        "lookup_next(x, xs, ys)",
        lambda x, xs, ys: min(_rows(x, xs, ys, 1))[1],
        "The y of the nearest row at or above x.",
    ),
    (
        "lookup_exact(x, xs, ys)",
        lambda x, xs, ys: _rows(x, xs, ys, 0)[0][1],
        "The y of the row at x.",
    ),
    ("forecast(x, xs, ys)", _forecast, "The y at x, on the straight line of best fit."),
    ("slope(xs, ys)", lambda xs, ys: statistics.linear_regression(xs, ys)[0], "That line's slope."),
    ("intercept(xs, ys)", lambda xs, ys: _forecast(0, xs, ys), "That line's y where x is 0."),
    ("correlation(xs, ys)", statistics.correlation, "Pearson's coefficient."),
)
READS_AT = frozenset({"interpolate", "lookup", "lookup_next", "lookup_exact", "forecast"})
"""These take a list for x too, and then give a y for each item."""
