"""A hull as a table of offsets, and what is found by cutting it, upright or heeled.

Sections are straight between the offsets, closed by a flat bottom and a flat deck, and are summed
along the length by Simpson's first rule. Any one unit of length will do.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from reference.integration import Array

_LEVELS = 40
_OTHER_THREE = np.array([[1, 2, 3], [0, 2, 3], [0, 1, 3], [0, 1, 2]])
Indices = NDArray[np.intp]


@dataclass(frozen=True)
class Hull:
    """`half_breadths[station, waterline]`, at an odd number of equally spaced stations."""

    positions: Array
    heights: Array
    half_breadths: Array

    @property
    def lengths(self) -> Array:
        """The length that each station stands for."""
        multipliers = np.where(np.arange(len(self.positions)) % 2, 4.0, 2.0)
        multipliers[[0, -1]] = 1
        return np.asarray(multipliers * (self.positions[1] - self.positions[0]) / 3)


@dataclass(frozen=True)
class Upright:
    """Each figure at each draft."""

    volume: Array
    waterplane_area: Array
    kb: Array
    lcb: Array
    lcf: Array
    bm: Array
    bm_long: Array


def upright(hull: Hull, drafts: Array) -> Upright:
    x, lengths, floors = hull.positions, hull.lengths, hull.heights[:-1]
    layers = np.diff(hull.heights)
    lower, flare = hull.half_breadths[:, :-1].T, (np.diff(hull.half_breadths) / layers).T
    wet = np.clip(drafts[:, None] - floors, 0, layers)
    half_breadths = hull.half_breadths[:, 0] + wet @ flare
    areas = 2 * wet @ lower + wet**2 @ flare
    moments = (2 * wet * floors + wet**2) @ lower + (wet**2 * (floors + 2 / 3 * wet)) @ flare
    volume, waterplane = areas @ lengths, 2 * half_breadths @ lengths
    lcf = 2 * half_breadths @ (lengths * x) / waterplane
    return Upright(
        volume=volume,
        waterplane_area=waterplane,
        kb=moments @ lengths / volume,
        lcb=areas @ (lengths * x) / volume,
        lcf=lcf,
        bm=2 / 3 * half_breadths**3 @ lengths / volume,
        bm_long=(2 * half_breadths @ (lengths * x**2) - waterplane * lcf**2) / volume,
    )


def heeled(hull: Hull, volumes: Array, heels: Array) -> tuple[Array, Array]:
    """KN, and the depth of K under water, as `[volume, heel]`. The hull is held at level trim."""
    # Round each section anticlockwise from the keel, by the low side, and back to the start.
    side = hull.half_breadths
    y = np.hstack([side, -side[:, ::-1], side[:, :1]])
    z = np.concatenate([hull.heights, hull.heights[::-1], hull.heights[:1]])
    lengths = np.repeat(hull.lengths, len(z) - 1)
    levers, depths = [], []
    for heel in np.radians(heels):
        across = y * np.cos(heel) + z * np.sin(heel)
        up = z * np.cos(heel) - y * np.sin(heel)
        # Closer towards the ends, where the waterplane changes fastest.
        shares = (1 - np.cos(np.linspace(0.03, np.pi - 0.15, _LEVELS))) / 2
        levels = up.min() + np.ptp(up) * shares
        cut_volumes, moments = _cut(across, up, lengths, levels)
        moment, depth = on_cubic(cut_volumes, np.array([moments, levels]), volumes)
        levers.append(moment / volumes)
        depths.append(depth)
    return np.transpose(levers), np.transpose(depths)


def _cut(across: Array, up: Array, lengths: Array, levels: Array) -> tuple[Array, Array]:
    """The volume below each level, and its moment about K, by Green's theorem on wetted edges."""
    rise = np.diff(up).ravel()
    rising = rise > 0
    start = np.where(rising, across[:, :-1].ravel(), across[:, 1:].ravel())
    run = np.where(rising, 1, -1) * np.diff(across).ravel()
    foot = np.minimum(up[:, :-1], up[:, 1:]).ravel()
    dry, under = np.searchsorted(levels, (foot, foot + np.abs(rise)), side="right")

    def summed(edge: Indices, wet: Array | float, level: Indices) -> Array:
        weight, near, far = lengths[edge] * rise[edge] * wet, start[edge], run[edge] * wet
        terms = near + far / 2, (near * (near + far) + far * far / 3) / 2
        return np.array([np.bincount(level, weight * term, len(levels) + 1)[:-1] for term in terms])

    # An edge counts whole at every level above it, and in part at the few that cross it.
    every, crossings = np.arange(len(rise)), under - dry
    edge = np.repeat(every, crossings)
    level = np.arange(len(edge)) + (under - np.cumsum(crossings))[edge]
    in_part = summed(edge, (levels[level] - foot[edge]) / np.abs(rise[edge]), level)
    volumes, moments = in_part + np.cumsum(summed(every, 1.0, under), axis=1)
    return volumes, moments


def on_cubic(xs: Array, ys: Array, at: Array) -> Array:
    """Read a smooth curve on the cubic through the four nearest points, along the last axis."""
    nearest = np.clip(np.searchsorted(xs, at) - 2, 0, len(xs) - 4) + np.arange(4)[:, None]
    own = xs[nearest]
    others = own[_OTHER_THREE]
    weights = np.prod((at - others) / (own[:, None] - others), axis=1)
    return np.asarray(np.sum(ys[..., nearest] * weights, axis=-2))
