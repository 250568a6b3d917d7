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
    from_high_side, above_keel = _trapezium_centroid(beam, draft - sinkage, draft + sinkage)
    return from_high_side - beam / 2, above_keel


def buoyancy_past_the_edges(
    beam: float, depth: float, draft: float, heel: float
) -> tuple[float, float]:
    """As `heeled_buoyancy`, for any heel from 0° to 90°: the deck edge may be under water."""
    if draft > depth / 2:
        # The dry part is the wet part of a lighter box, turned half round about the centre.
        freeboard = depth - draft
        across, up = buoyancy_past_the_edges(beam, depth, freeboard, heel)
        share = freeboard / draft
        return share * across, depth / 2 + share * (up - depth / 2)
    slope = math.tan(math.radians(heel))
    if slope < 2 * draft / beam * (1 - 1e-12):
        return heeled_buoyancy(beam, depth, draft, heel)
    wet_bottom = math.sqrt(2 * beam * draft / slope)
    if wet_bottom * slope <= depth:
        return beam / 2 - wet_bottom / 3, wet_bottom * slope / 3
    mean_width, taper = beam * draft / depth, depth / (2 * slope)
    along, out = _trapezium_centroid(depth, mean_width + taper, mean_width - taper)
    return beam / 2 - out, along


def keel_lever(beam: float, depth: float, draft: float, heel: float) -> float:
    """KN: how far the line of buoyancy passes from the keel, in m."""
    across, up = buoyancy_past_the_edges(beam, depth, draft, heel)
    angle = math.radians(heel)
    return across * math.cos(angle) + up * math.sin(angle)


def heeled_metacentre(
    beam: float, depth: float, draft: float, heel: float
) -> tuple[float, float, float]:
    """BM when heeled, then M off the centreline to the low side and above the keel, in m."""
    across, up = heeled_buoyancy(beam, depth, draft, heel)
    angle = math.radians(heel)
    waterline = math.hypot(beam, beam * math.tan(angle))
    radius = waterline**3 / 12 / (beam * draft)
    return radius, across - radius * math.sin(angle), up + radius * math.cos(angle)


def _trapezium_centroid(base: float, first: float, second: float) -> tuple[float, float]:
    """Along the base from the first of the two sides that stand on it, and out from the base."""
    along = base * (first + 2 * second) / (3 * (first + second))
    return along, (first**2 + first * second + second**2) / (3 * (first + second))
