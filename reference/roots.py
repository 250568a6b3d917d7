"""Where a balance is struck, for problems that state a condition and not a formula."""

from collections.abc import Callable

_HALVINGS = 60


def crossing(excess: Callable[[float], float], low: float, high: float) -> float:
    """The place between low and high at which a function turns from negative to positive."""
    if not excess(low) <= 0 <= excess(high):
        raise ValueError("there is no balance between the limits")
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if excess(middle) < 0 else (low, middle)
    return (low + high) / 2
