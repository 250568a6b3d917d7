"""Reading a printed table: on a straight line between two rows, and never beyond its ends."""

from bisect import bisect_right
from typing import Any

from problems.formula.tree import FormulaError, Numbers, UndefinedError

LOOK_UP = "read_table"
NEAREST_ROW = "nearest_row"
_NOISE = 1e-9


def rows_around(x: float, xs: Numbers) -> tuple[int, int]:
    """The rows on either side of x; the same row twice where x is in the table."""
    if list(xs) != sorted(xs):
        raise UndefinedError("the column that the table is entered by must rise.")
    upper = bisect_right(xs, x)
    for row in (upper - 1, upper):
        if 0 <= row < len(xs) and abs(xs[row] - x) <= _NOISE * abs(x):
            return row, row
    if not 0 < upper < len(xs):
        span = f", which runs from {xs[0]:g} to {xs[-1]:g}" if xs else ""
        raise UndefinedError(f"{x:g} lies outside the table{span}. Nothing is extrapolated.")
    return upper - 1, upper


def read_table(x: float, xs: Numbers, ys: Numbers) -> float:
    lower, upper = rows_around(x, xs)
    if lower == upper:
        return ys[lower]
    return ys[lower] + (x - xs[lower]) / (xs[upper] - xs[lower]) * (ys[upper] - ys[lower])


def nearest_row(x: float, xs: Numbers, ys: Numbers) -> float:
    return ys[min(rows_around(x, xs), key=lambda row: abs(xs[row] - x))]


def readings(x: Any, xs: Any, ys: Any) -> list[tuple[Any, Any, Any]]:
    """One for each x of a list, or for each column of a table that has several to a row."""
    if type(xs) is not tuple or type(ys) is not tuple:
        raise FormulaError(f"a list and a single number are confused: write {LOOK_UP}(x, xs, ys).")
    if not xs:
        raise UndefinedError("the table has no rows.")
    width, rest = divmod(len(ys), len(xs))
    if rest or not width or (width > 1 and type(x) is tuple):
        raise FormulaError(f"the table's columns have {len(xs)} and {len(ys)} rows.")
    if type(x) is tuple:
        return [(item, xs, ys) for item in x]
    return [(x, xs, ys[column::width]) for column in range(width)]
