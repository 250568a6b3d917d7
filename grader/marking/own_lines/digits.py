"""Whether one number could be another, copied wrongly."""

import math

from problems.numbers import decimals_of, round_to_figures


def is_miscopy_of(size: float, place: float, right: float) -> bool:
    """One digit changed, added or left out, two swapped, or the point misplaced."""
    decimals = decimals_of(min(place, 1.0))
    written = _digits(size, decimals)
    if len(written) < 2 or abs(size - right) < place / 2 or not right / 1100 < size < 1100 * right:
        return False
    shifts = math.log10(size / round_to_figures(right, max(len(written.rstrip("0")), 2)))
    if math.isclose(shifts, round(shifts), abs_tol=1e-9):
        return True
    counts = decimals, max(decimals - 1, 0), decimals_of(round_to_figures(right, 6))
    is_near = right / 11 < size < 11 * right
    return is_near and any(_is_one_edit(written, _digits(right, count)) for count in set(counts))


def _digits(size: float, decimals: int) -> str:
    return f"{size:.{decimals}f}".replace(".", "").lstrip("0")


def _is_one_edit(one: str, other: str) -> bool:
    """A last digit that is left out is only rounding."""
    if len(one) != len(other):
        short, long = sorted((one, other), key=len)
        cuts = (long[:at] + long[at + 1 :] for at in range(len(long) - 1))
        return len(short) > 2 and short in cuts
    places = [at for at in range(len(one)) if one[at] != other[at]]
    if len(places) == 2 and places[1] == (at := places[0]) + 1:
        return (one[at], one[at + 1]) == (other[at + 1], other[at])
    return len(places) == 1
