"""A stability booklet, as a value. Every number in it is the number that is printed.

A metric booklet is in metres and tonnes, with `tpc` and `mctc` per centimetre and allowances in
millimetres. An imperial one is in feet and long tons, with all of those in inches. Positions are
positive forward of amidships and to port. The tables are for sea water and an even keel.

A college's own booklet may leave things out: a missing figure is None, a missing column empty.
"""

from dataclasses import dataclass
from typing import Literal

Units = Literal["metric", "imperial"]
Column = tuple[float, ...]

KINDS = ("general cargo ship", "bulk carrier", "tanker", "coaster")


@dataclass(frozen=True)
class Hydrostatics:
    """A row for each draft, rising. `max_kg` is the greatest fluid KG that meets the criteria."""

    drafts: Column
    displacements: Column
    tpc: Column = ()
    mctc: Column = ()
    km: Column = ()
    kb: Column = ()
    lcb: Column = ()
    lcf: Column = ()
    max_kg: Column = ()


@dataclass(frozen=True)
class CrossCurves:
    """`kn[row][column]`: a row for each displacement, rising, and a column for each heel."""

    displacements: Column = ()
    heels: Column = ()
    kn: tuple[Column, ...] = ()
    flooding_angles: Column = ()


@dataclass(frozen=True)
class Tank:
    """A full tank. Its free surface moment is the greatest, with liquid of its own density."""

    name: str
    volume: float
    density: float
    mass: float
    kg: float
    lcg: float
    tcg: float
    free_surface_moment: float


@dataclass(frozen=True)
class Hold:
    """A cargo space, with the volumetric heeling moments of grain that fills it, or part of it."""

    name: str
    volume: float
    kg: float
    lcg: float
    grain_filled: float | None = None
    grain_partly_filled: float | None = None


@dataclass(frozen=True)
class Booklet:
    name: str
    kind: str
    units: Units
    length: float
    hydrostatics: Hydrostatics
    cross_curves: CrossCurves = CrossCurves()
    tanks: tuple[Tank, ...] = ()
    holds: tuple[Hold, ...] = ()
    beam: float | None = None
    depth: float | None = None
    light_displacement: float | None = None
    light_kg: float | None = None
    light_lcg: float | None = None
    summer_draft: float | None = None
    summer_displacement: float | None = None
    summer_tpc: float | None = None
    tropical_draft: float | None = None
    winter_draft: float | None = None
    fwa: float | None = None


def printed(value: float, decimals: int) -> float:
    """Machines differ in a sum's last bits, so those go first, before they can settle a tie."""
    # Adding zero turns -0.0 into 0.0.
    return round(round(float(value), decimals + 5), decimals) + 0.0
