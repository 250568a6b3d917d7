"""A ship whose sides are vertical between the upright waterline and the heeled one."""

import math

from reference.roots import crossing


def buoyancy_shift(bm: float, heel: float) -> tuple[float, float]:
    """How far B moves across the ship and up her, in m."""
    slope = math.tan(math.radians(heel))
    return bm * slope, bm * slope**2 / 2


def righting_lever(bm: float, bg: float, heel: float) -> float:
    """GZ, in m: the level distance from G to B. `bg` is G's height above the upright B."""
    across, up = buoyancy_shift(bm, heel)
    angle = math.radians(heel)
    return across * math.cos(angle) - (bg - up) * math.sin(angle)


def resting_heel(bm: float, bg: float) -> float:
    """The angle of loll in degrees, where B comes under G; zero if she is stable upright."""
    if bm >= bg:
        return 0.0
    return crossing(lambda heel: righting_lever(bm, bg, heel), 1e-9, 90 - 1e-9)


def metacentric_height(bm: float, bg: float, heel: float) -> float:
    """How far the heeled ship's M lies above G, in m, which is the slope of her GZ curve."""
    across, up = buoyancy_shift(bm, heel)
    angle = math.radians(heel)
    g_above_b = across * math.sin(angle) + (bg - up) * math.cos(angle)
    return bm / math.cos(angle) ** 3 - g_above_b
