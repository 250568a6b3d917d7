"""The proportions and the lines of a merchant ship, drawn within the usual range of her kind."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from reference.integration import Array
from reference.ship.hull import Hull

Range = tuple[float, float]


@dataclass(frozen=True)
class Proportions:
    """Lengths are in metres. The entrance and the run are shares of the length."""

    length: Range
    length_to_beam: Range
    beam_to_draft: Range
    draft_to_depth: Range
    entrance: Range
    run: Range
    lightness: Range
    light_kg_to_depth: Range


PROPORTIONS = {
    "general cargo ship": Proportions(
        (112, 160), (6.3, 7.0), (2.35, 2.6), (0.68, 0.73), (0.40, 0.47), (0.41, 0.47),
        (0.28, 0.33), (0.64, 0.70),
    ),
    "bulk carrier": Proportions(
        (150, 190), (5.9, 6.5), (2.55, 2.8), (0.69, 0.72), (0.20, 0.25), (0.30, 0.35),
        (0.19, 0.22), (0.58, 0.64),
    ),
    "tanker": Proportions(
        (130, 180), (5.7, 6.3), (2.5, 2.8), (0.68, 0.73), (0.22, 0.28), (0.31, 0.36),
        (0.21, 0.25), (0.60, 0.66),
    ),
    "coaster": Proportions(
        (66, 96), (5.7, 6.4), (2.45, 2.75), (0.70, 0.75), (0.29, 0.36), (0.35, 0.41),
        (0.27, 0.32), (0.66, 0.72),
    ),
}  # fmt: skip


@dataclass(frozen=True)
class Lines:
    """A parallel middle body with a round bilge, between an entrance and a run to a transom."""

    length: float
    beam: float
    depth: float
    draft: float
    entrance: float
    run: float
    bilge_radius: float
    transom: float

    def half_breadths(self, positions: Array, heights: Array) -> Array:
        """As `[position, height]`."""
        x, z = positions[:, None] / self.length, heights / self.draft
        below_turn = np.maximum(self.bilge_radius - heights, 0)
        turn = np.sqrt(np.maximum(self.bilge_radius**2 - below_turn**2, 0))
        midship = self.beam / 2 - self.bilge_radius + turn
        forward = np.clip(1 - (0.5 - x) / self.entrance, 0, 1)
        aft = np.clip(1 - (0.5 + x) / self.run, 0, 1)
        # Waterlines fill out as they rise: a little at the bow, and much over the propeller.
        bow = (1 - forward ** (2.0 + 0.35 * z + 0.35 * z**2)) ** (1.25 - 0.2 * z)
        counter = z**4 / (1 + z**4)
        stern = (1 - aft ** (1.7 + 0.6 * z + 1.6 * counter)) ** (1.7 - 0.45 * z)
        transom = self.transom * z**10 / (1 + z**10)
        return np.asarray(midship * bow * (transom + (1 - transom) * stern))

    def hull(self) -> Hull:
        positions = np.linspace(-self.length / 2, self.length / 2, 31)
        bilge = self.bilge_radius * (1 - np.cos(np.linspace(0, np.pi / 2, 6)))
        heights = np.concatenate([bilge[:-1], np.linspace(self.bilge_radius, self.depth, 21)])
        return Hull(positions, heights, self.half_breadths(positions, heights))


def draw_lines(between: Callable[[Range], float], usual: Proportions, metre: float) -> Lines:
    """`metre` is a metre in the ship's unit. The main dimensions come out round in that unit."""
    imperial = metre != 1
    length = between(usual.length)
    length = 5 * round(length * metre / 5) if imperial else round(length)
    beam = round(length / between(usual.length_to_beam), 0 if imperial else 1)
    draft = beam / between(usual.beam_to_draft)
    draft = round(draft * 4) / 4 if imperial else round(draft, 2)
    depth = draft / between(usual.draft_to_depth)
    return Lines(
        length=float(length),
        beam=beam,
        depth=round(depth * 2) / 2 if imperial else round(depth, 1),
        draft=draft,
        entrance=between(usual.entrance),
        run=between(usual.run),
        bilge_radius=beam * between((0.07, 0.11)),
        transom=between((0.40, 0.55)),
    )
