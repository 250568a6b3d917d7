"""A ship's tanks and holds, measured inside her lines."""

import math
from dataclasses import dataclass

import numpy as np

from reference.constants import FRESH_WATER, SEA_WATER
from reference.ship.booklet import Hold, Tank, printed
from reference.ship.hull_form import Lines, Range

_STRIPS = 12
_STRUCTURE = 0.02
_FUEL_OIL, _DIESEL_OIL = 0.95, 0.85
# Bulkheads, as shares of the length from amidships.
_AFT_PEAK, _ENGINE_ROOM, _COLLISION = -0.45, -0.31, 0.44


@dataclass(frozen=True)
class Space:
    """`inertia` is the greatest second moment of a level surface about its own centreline."""

    volume: float
    kg: float
    lcg: float
    tcg: float
    inertia: float


def measure(lines: Lines, along: Range, heights: Range, across: Range) -> Space:
    """The part of the hull within three pairs of planes, summed at the middles of small cells."""
    middles = (np.arange(_STRIPS) + 0.5) / _STRIPS
    x = along[0] + (along[1] - along[0]) * middles
    z = heights[0] + (heights[1] - heights[0]) * middles
    dx, dz = (along[1] - along[0]) / _STRIPS, (heights[1] - heights[0]) / _STRIPS
    shell = lines.half_breadths(x, z)
    starboard, port = np.clip(-shell, *across), np.clip(shell, *across)
    breadths, moments = port - starboard, (port**2 - starboard**2) / 2
    inertias = (port**3 - starboard**3).sum(axis=0) / 3
    inertias -= moments.sum(axis=0) ** 2 / np.maximum(breadths.sum(axis=0), 1e-12)
    total = float(breadths.sum())
    return Space(
        volume=total * dx * dz,
        kg=float(breadths.sum(axis=0) @ z) / total,
        lcg=float(breadths.sum(axis=1) @ x) / total,
        tcg=float(moments.sum()) / total,
        inertia=float(inertias.max()) * dx,
    )


def tanks_of(lines: Lines, hold_count: int, sea_volume: float) -> tuple[Tank, ...]:
    """From forward. `sea_volume` is the volume of a ton of sea water."""
    length, side, floor = lines.length, lines.beam / 2, _tank_top(lines)

    def tank(name: str, density: float, along: Range, heights: Range, across: Range) -> Tank:
        space = measure(lines, (along[0] * length, along[1] * length), heights, across)
        volume = printed(space.volume * (1 - _STRUCTURE), 0)
        weight = density / SEA_WATER / sea_volume
        kg, lcg, tcg = (printed(centre, 2) for centre in (space.kg, space.lcg, space.tcg))
        mass, moment = printed(volume * weight, 0), printed(space.inertia * weight, 0)
        return Tank(name, volume, density, mass, kg, lcg, tcg, moment)

    def pair(name: str, density: float, along: Range, heights: Range, across: Range) -> list[Tank]:
        return [
            tank(f"{name} port", density, along, heights, across),
            tank(f"{name} starboard", density, along, heights, (-across[1], -across[0])),
        ]

    whole, upper = (-side, side), (0.7 * lines.depth, lines.depth)
    tanks = [tank("Fore peak", SEA_WATER, (_COLLISION, 0.5), (0, lines.draft), whole)]
    for number, along in enumerate(_hold_ends(hold_count), 1):
        tanks += pair(f"No. {number} double bottom", SEA_WATER, along, (0, floor), (0, side))
    bunkers, wing = (_ENGINE_ROOM - 0.05, _ENGINE_ROOM), (0.55 * side, side)
    tanks += pair("Fuel oil", _FUEL_OIL, bunkers, (0.4 * lines.depth, lines.depth), wing)
    tanks.append(tank("Diesel oil", _DIESEL_OIL, bunkers, (0, floor), (-side / 2, side / 2)))
    tanks.append(tank("Fresh water", FRESH_WATER, (-0.45, -0.42), upper, (-side / 2, side / 2)))
    tanks.append(tank("Aft peak", SEA_WATER, (-0.5, _AFT_PEAK), (floor, 0.8 * lines.depth), whole))
    return tuple(tanks)


def holds_of(lines: Lines, count: int, tanker: bool) -> tuple[Hold, ...]:
    """From forward, between the tank top, the deck and the inner skin."""
    holds, side = [], 0.44 * lines.beam
    for number, (aft, forward) in enumerate(_hold_ends(count), 1):
        along = (aft * lines.length, forward * lines.length)
        space = measure(lines, along, (_tank_top(lines), lines.depth), (-side, side))
        name = f"No. {number} {'cargo tank' if tanker else 'hold'}"
        volume = printed(space.volume * (1 - _STRUCTURE), 0)
        grain = (None, None) if tanker else _grain_moments(space, along[1] - along[0])
        holds.append(Hold(name, volume, printed(space.kg, 2), printed(space.lcg, 2), *grain))
    return tuple(holds)


def _grain_moments(space: Space, length: float) -> tuple[float, float]:
    """The Grain Code's shifts: 15° under the deck of a filled hold, and 25° of a free surface.

    The void of a filled hold is taken as a level gap of a sixtieth of its breadth.
    """
    breadth = (12 * space.inertia / length) ** (1 / 3)
    void = breadth**2 / 60
    wedge = math.sqrt(2 * void / math.tan(math.radians(15)))
    filled = length * void * (breadth / 2 - wedge / 3)
    return printed(filled, 0), printed(space.inertia * math.tan(math.radians(25)), 0)


def _hold_ends(count: int) -> list[Range]:
    each = (_COLLISION - _ENGINE_ROOM) / count
    return [(_COLLISION - (n + 1) * each, _COLLISION - n * each) for n in range(count)]


def _tank_top(lines: Lines) -> float:
    return lines.beam / 15
