"""A box-shaped hull, upright and heeled."""

import math


def metacentric_radius(beam: float, draft: float) -> float:
    """Upright BM, in m."""
    return beam**2 / (12 * draft)


def heeled_buoyancy(beam: float, depth: float, draft: float, heel: float) -> tuple[float, float]:
    """B in the hull's own axes: off the centreline to the low side, and above the keel, in m.

    The immersed section is a trapezium while the deck edge is dry and the bilge is wet.
    """
    sinkage = beam / 2 * math.tan(math.radians(heel))
    if abs(heel) >= 90 or abs(sinkage) >= min(draft, depth - draft):
        raise ValueError("the deck edge immerses or the bilge emerges at this heel")
    low, high = draft + sinkage, draft - sinkage
    from_high_side = beam * (high + 2 * low) / (3 * (high + low))
    above_keel = (low**2 + low * high + high**2) / (3 * (low + high))
    return from_high_side - beam / 2, above_keel
