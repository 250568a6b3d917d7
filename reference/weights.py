"""Moment tables, and the list that an off-centre weight gives. A removed weight is negative."""

import math

from reference.integration import Values, as_array


def centre_of_gravity(masses: Values, positions: Values) -> float:
    weights = as_array(masses)
    total = float(weights.sum())
    if total <= 0:
        raise ValueError("more is removed than there is aboard")
    return float(weights @ as_array(positions)) / total


def list_angle(offset_of_g: float, gm: float) -> float:
    """Degrees, towards the side that G lies on; for small angles."""
    if gm <= 0:
        raise ValueError("a ship without positive GM lolls, and does not list")
    return math.degrees(math.atan2(offset_of_g, gm))


def offset_for_list(angle: float, gm: float) -> float:
    """How far G lies off the centreline of a ship that lists so many degrees, in m."""
    return gm * math.tan(math.radians(angle))
