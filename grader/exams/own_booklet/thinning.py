"""A table at fine steps, cut down to the rows that a paper prints and its keys are worked from."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import count, pairwise
from math import ceil, floor
from statistics import median

MOST_ROWS_KEPT_WHOLE = 100
"""Two printed pages."""
_MOST_STEPS = 40
_ROUND_STEPS = (1, 2.5, 2, 5)


def kept_rows(keys: Sequence[float]) -> list[int]:
    """The first, the last, and those nearest to round values of the rising column `keys`."""
    step = _round_step(keys)
    kept = {0, len(keys) - 1}
    for multiple in range(ceil(keys[0] / step), floor(keys[-1] / step) + 1):
        above = min(max(bisect_left(keys, multiple * step), 1), len(keys) - 1)
        kept.add(min((above - 1, above), key=lambda at: round(abs(keys[at] - multiple * step), 6)))
    return sorted(kept)


def _round_step(keys: Sequence[float]) -> float:
    """The finest that leaves few enough rows, and if it can, one that the table's own divides."""
    least = (keys[-1] - keys[0]) / _MOST_STEPS
    own = median(after - before for before, after in pairwise(keys))
    steps = (size * 10.0**power for power in count(-3) for size in _ROUND_STEPS)
    enough = (step for step in steps if step >= least * (1 - 1e-9))
    choices = [next(enough) for _ in range(3)]
    return next(
        (step for step in choices if abs(step / own - round(step / own)) < 0.01), choices[0]
    )
