"""A solid cone floating with its axis vertical."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Flotation:
    """Heights are above the lowest point, in m; the volume is in m³."""

    draft: float
    volume: float
    kb: float
    kg: float
    bm: float

    @property
    def gm(self) -> float:
        return self.kb + self.bm - self.kg


def cone_volume(diameter: float, height: float) -> float:
    return math.pi * diameter**2 * height / 12


def disc_inertia(diameter: float) -> float:
    """Second moment of a circle about a diameter, in m⁴."""
    return math.pi * (diameter / 2) ** 4 / 4


def vertex_down(diameter: float, height: float, relative_density: float) -> Flotation:
    """The immersed part is a smaller cone of the same shape."""
    scale = _linear_scale(relative_density)
    volume = relative_density * cone_volume(diameter, height)
    draft = scale * height
    return Flotation(
        draft, volume, 3 / 4 * draft, 3 / 4 * height, disc_inertia(scale * diameter) / volume
    )


def vertex_up(diameter: float, height: float, relative_density: float) -> Flotation:
    """The immersed part is the whole cone less the small one that stands clear."""
    scale = _linear_scale(1 - relative_density)
    whole = cone_volume(diameter, height)
    volume = relative_density * whole
    draft = (1 - scale) * height
    clear_centre = draft + scale * height / 4
    kb = (whole * height / 4 - (whole - volume) * clear_centre) / volume
    return Flotation(draft, volume, kb, height / 4, disc_inertia(scale * diameter) / volume)


def least_stable_ratio(diameter: float, height: float, afloat: Flotation) -> float:
    """The D/H at which GM is zero: at a fixed height BM grows as D², and BG stays."""
    return diameter / height * math.sqrt((afloat.kg - afloat.kb) / afloat.bm)


def _linear_scale(volume_share: float) -> float:
    if not 0 < volume_share < 1:
        raise ValueError("the cone floats only if it is lighter than the water")
    return math.pow(volume_share, 1 / 3)
