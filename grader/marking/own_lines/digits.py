"""Whether one number could be another, copied wrongly."""

from problems.numbers import decimals_of


def is_miscopy_of(size: float, place: float, right: float) -> bool:
    """One digit changed, added or left out, two swapped, or the point misplaced."""
    decimals = decimals_of(min(place, 1.0))
    written = _digits(size, decimals)
    if abs(size - right) < place / 2 or len(written) < 2:
        return False
    if written.rstrip("0") == f"{right:.{max(len(written.rstrip('0')) - 1, 1)}e}".partition("e")[
        0
    ].replace(".", "").rstrip("0"):
        return True
    own = {
        _digits(right, count)
        for count in (decimals, max(decimals - 1, 0), decimals_of(float(f"{right:.6g}")))
    }
    return right / 11 < size < 11 * right and any(_is_one_edit(written, it) for it in own)


def _digits(size: float, decimals: int) -> str:
    return f"{size:.{decimals}f}".replace(".", "").lstrip("0")


def _is_one_edit(one: str, other: str) -> bool:
    if len(one) != len(other):
        short, long = sorted((one, other), key=len)
        return len(short) > 2 and any(
            long[:at] + long[at + 1 :] == short for at in range(len(long) - 1)
        )
    places = [at for at in range(len(one)) if one[at] != other[at]]
    is_swap = (
        len(places) == 2
        and one[places[0] : places[1] + 1] == other[places[0] : places[1] + 1][::-1]
    )
    return len(places) == 1 or (is_swap and places[1] - places[0] == 1)
