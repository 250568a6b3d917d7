"""A waterplane, from its half breadths at positions along the ship."""

from reference.integration import Array, Values, as_array, simpson_first


def station_positions(length: float, stations: Values) -> Array:
    """Distances from the first station, in m, for stations that span the length."""
    numbers = as_array(stations)
    positions: Array = (numbers - numbers[0]) * (length / (numbers[-1] - numbers[0]))
    return positions


def area(positions: Array, half_breadths: Array) -> float:
    """Both sides, in m²."""
    return 2 * simpson_first(positions, half_breadths)


def transverse_inertia(positions: Array, half_breadths: Array) -> float:
    """Second moment about the centreline, in m⁴."""
    return 2 / 3 * simpson_first(positions, half_breadths**3)


def longitudinal_inertia(positions: Array, half_breadths: Array, axis: float) -> float:
    """Second moment about a transverse axis at a position, in m⁴."""
    return 2 * simpson_first(positions, half_breadths * (positions - axis) ** 2)


def tonnes_per_centimetre(waterplane_area: float, water_density: float) -> float:
    return waterplane_area * 0.01 * water_density


def rectangle_inertia(along_axis: float, across_axis: float) -> float:
    """Second moment of a rectangle about an axis through its centre, in m⁴."""
    return along_axis * across_axis**3 / 12
