"""What every benchmark shares."""

from collections.abc import Callable
from time import process_time

Row = tuple[str, str, str]
"""The work, what was measured, and the target."""


def best_of(
    work: Callable[[], object], runs: int, clock: Callable[[], float] = process_time
) -> float:
    """The seconds of the quickest run, since noise only ever adds time."""
    times = []
    for _ in range(runs):
        start = clock()
        work()
        times.append(clock() - start)
    return min(times)
