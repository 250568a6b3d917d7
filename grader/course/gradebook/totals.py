"""A weighted total, with the marks dropped whose loss helps the student most."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

_NO_GAIN = 1e-9


class Weighted(NamedTuple):
    share: float
    weight: float
    """Above 0."""
    is_droppable: bool = True


def best_total(marks: Sequence[Weighted], most_dropped: int) -> tuple[float, set[int]]:
    """The share of the marks that are kept, and the positions of the others.

    With unequal weights, the lowest mark is not always the one to drop. So the marks that pull
    the total down most are dropped, and chosen again for the new total until it rises no more.
    That ends at the best choice (Dinkelbach's method). A mark at or above the total is never
    dropped, so one is always kept, and dropping never lowers a total.
    """
    total, dropped = _mean(marks, ()), set[int]()
    while True:
        pulls = sorted(
            (mark.weight * (mark.share - total), at)
            for at, mark in enumerate(marks)
            if mark.is_droppable and mark.share < total - _NO_GAIN
        )
        choice = {at for _, at in pulls[:most_dropped]}
        if (better := _mean(marks, choice)) <= total + _NO_GAIN:
            return total, dropped
        total, dropped = better, choice


def _mean(marks: Sequence[Weighted], dropped: Collection[int]) -> float:
    kept = [mark for at, mark in enumerate(marks) if at not in dropped]
    return sum([mark.share * mark.weight for mark in kept]) / sum([mark.weight for mark in kept])
