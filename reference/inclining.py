"""The inclining experiment."""

from reference.integration import Values, as_array


def measured_gm(displacement: float, moments: Values, tangents: Values) -> float:
    """From the least-squares line through the origin of tan φ on the heeling moment, in m."""
    shifts_of_g = as_array(moments) / displacement
    slope = float(shifts_of_g @ as_array(tangents)) / float(shifts_of_g @ shifts_of_g)
    return 1 / slope


def mean_gm(displacement: float, moments: Values, tangents: Values) -> float:
    """The mean of the GMs that the shifts give one by one, in m."""
    singles = [measured_gm(displacement, [m], [t]) for m, t in zip(moments, tangents, strict=True)]
    return sum(singles) / len(singles)


def solid_kg(km: float, gm: float, free_surface_moment: float, displacement: float) -> float:
    """Slack tanks make G seem higher than it is, so their effect comes off."""
    apparent_kg = km - gm
    return apparent_kg - free_surface_moment / displacement
