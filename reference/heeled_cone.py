"""A solid cone held at any heel, cut into thin discs across its axis."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

_DISCS = 160
_HALVINGS = 20


class HeeledCone(NamedTuple):
    """In the cone's own axes, in m, from the middle of its lowest end when upright."""

    across: float
    """B's distance from the axis, towards the low side."""
    up: float
    level: float
    """The water's height above that origin, measured truly upright."""


def heeled_cone(
    diameter: float, height: float, share: float, is_vertex_down: bool, heels: Sequence[float]
) -> list[HeeledCone]:
    """With `share` of its volume immersed, at each heel from above 0° to 90°."""
    angles = np.radians(np.asarray(heels, dtype=float))[:, None]
    sine, cosine = np.sin(angles), np.cos(angles)
    along = (np.arange(_DISCS) + 0.5) / _DISCS
    heights, radii = height * along, diameter / 2 * (along if is_vertex_down else 1 - along)
    wanted = share * np.pi * np.sum(radii**2)
    low, high = np.full_like(angles, -diameter), np.full_like(angles, diameter + height)
    for _ in range(_HALVINGS):
        level = (low + high) / 2
        # The water cuts each disc along a chord, this many radii from its centre.
        chord = np.clip((heights * cosine - level) / (sine * radii), -1, 1)
        half_chord = np.sqrt(1 - chord**2)
        areas = radii**2 * (np.arccos(chord) - chord * half_chord)
        is_light = areas.sum(axis=1, keepdims=True) < wanted
        low, high = np.where(is_light, level, low), np.where(is_light, high, level)
    wet = areas.sum(axis=1)
    across = (2 / 3 * (radii * half_chord) ** 3).sum(axis=1) / wet
    up = (areas * heights).sum(axis=1) / wet
    return [HeeledCone(*map(float, state)) for state in zip(across, up, level[:, 0], strict=True)]
