"""Integration rules as students use them: columns of multipliers.

`reference.integration` reaches the same integrals another way, so that each checks the other.
"""

import math
from functools import lru_cache
from itertools import pairwise

from problems.formula.tree import MAX_LIST, Numbers, UndefinedError


@lru_cache(maxsize=1024)
def interval(positions: Numbers) -> float:
    """The common interval, which is the widest where some are subdivided."""
    return max(_gaps(positions))


def simpson(ordinates: Numbers | float) -> Numbers:
    return _multipliers(ordinates, (1, 4, 1), "Simpson's first rule needs equal intervals in pairs")


def simpson_second(ordinates: Numbers | float) -> Numbers:
    needs = "Simpson's second rule needs equal intervals in threes"
    return _multipliers(ordinates, (1, 3, 3, 1), needs)


def trapezoid(ordinates: Numbers | float) -> Numbers:
    return _multipliers(ordinates, (0.5, 0.5), "the trapezoidal rule needs two ordinates")


def fits(positions: Numbers, group: float) -> bool:
    """Whether the positions rise by intervals that are equal within each group."""
    try:
        gaps = _gaps(positions)
    except UndefinedError:
        return False
    size = int(group)
    if size < 1 or len(gaps) % size:
        return False
    return all(math.isclose(gap, gaps[index - index % size]) for index, gap in enumerate(gaps))


def _gaps(positions: Numbers) -> list[float]:
    gaps = [after - before for before, after in pairwise(positions)]
    if not gaps or min(gaps) <= 0:
        raise UndefinedError("the positions must be two or more, and must rise.")
    return gaps


@lru_cache(maxsize=1024)
def _multipliers(ordinates: Numbers | float, pattern: Numbers, needs: str) -> Numbers:
    if not isinstance(ordinates, tuple):
        if not 2 <= ordinates <= MAX_LIST:
            raise UndefinedError(f"a rule takes from 2 to {MAX_LIST} ordinates.")
        ordinates = tuple(range(int(ordinates)))
    group = len(pattern) - 1
    if not fits(ordinates, group):
        raise UndefinedError(f"{needs}.")
    gaps = _gaps(ordinates)
    column = [0.0] * len(ordinates)
    for start in range(0, len(gaps), group):
        for offset, multiplier in enumerate(pattern):
            column[start + offset] += multiplier * gaps[start] / max(gaps)
    return tuple(round(multiplier, 12) for multiplier in column)
