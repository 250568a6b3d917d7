"""Figures that cannot belong to this ship, as those in an unnamed unit cannot.

The bounds are wide, to let barges and slender hulls through.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from math import hypot, inf
from typing import NamedTuple

from grader.exams.own_booklet.consistency import IMMERSION_STEPS, read_between
from grader.exams.own_booklet.page import Row
from grader.exams.own_booklet.tables import Table
from grader.exams.own_booklet.units import kept_unit
from grader.exams.own_booklet.vocabulary import unit_of
from problems.errors import Fault
from problems.seeded_booklet import Booklet, Hold, Tank
from problems.template.imperial import IMPERIAL


class _Bound(NamedTuple):
    key: str | float
    value: float | None
    least: float
    most: float
    ground: str
    """What the bounds follow from."""


def impossible_figures(
    ship: Booklet, particulars: Row, tables: Mapping[str, Table]
) -> Iterator[Fault]:
    """The hull goes first and alone, since the other bounds rest on it."""
    deepest = tables["hydrostatics"].rows[-1]
    if fault := next(_faults(ship, particulars | deepest, _hull(ship)), None):
        yield fault
        return
    yield from _faults(ship, particulars, _particulars(ship))
    by_kind: dict[str, Sequence[Tank | Hold]] = {"tanks": ship.tanks, "holds": ship.holds}
    for kind, spaces in by_kind.items():
        for at, space in enumerate(spaces):
            yield from islice(_faults(ship, tables[kind].rows[at], _space(ship, space)), 1)
    for at in range(len(ship.cross_curves.kn)):
        row = tables["cross_curves"].rows[at]
        yield from islice(_faults(ship, row, _cross_curves(ship, at)), 1)


def _faults(ship: Booklet, entries: Row, bounds: Iterable[_Bound]) -> Iterator[Fault]:
    for key, value, least, most, ground in bounds:
        if value is not None and key in entries and not least <= value <= most:
            entry, unit = entries[key], kept_unit(unit_of(key), ship.units)
            side, limit = ("least", least) if value < least else ("most", most)
            yield entry.fault(
                f"{entry.heading.text[:60]}: {entry.figure} cannot be right {ground}: it can be "
                f"at {side} about {float(f'{limit:.3g}'):.10g} {unit}. Mend the figure, or name "
                "its unit in the heading."
            )


def _volume_per_ton(ship: Booklet) -> float:
    """Of a liquid of density 1."""
    return 1.0 if ship.units == "metric" else IMPERIAL["per_ton"]


def _beam(ship: Booklet) -> float:
    """The most that it can be, if it is not given."""
    return ship.beam or ship.length


def _depth(ship: Booklet) -> float:
    return ship.depth or ship.length / 2


def _hull(ship: Booklet) -> Iterator[_Bound]:
    table, length = ship.hydrostatics, ship.length
    draft, weight = table.drafts[-1], table.displacements[-1]
    of_length = f"for a ship {length:g} long"
    yield _Bound("length", length, 2, 500 if ship.units == "metric" else 1650, "for a ship")
    yield _Bound("beam", ship.beam, length / 20, length, of_length)
    yield _Bound("depth", ship.depth, length / 60, length / 2, of_length)
    yield _Bound("drafts", draft, 0, length / 2, of_length)
    # What a box of this length and draft displaces, for each unit of its beam.
    per_beam = length * draft * 1.025 / _volume_per_ton(ship)
    lightest = 0.1 * per_beam * (ship.beam or length / 20)
    of_size = "for a hull of this size at this draft"
    yield _Bound("displacements", weight, lightest, 1.2 * per_beam * _beam(ship), of_size)
    slope = (weight - table.displacements[-2]) / (draft - table.drafts[-2])
    if table.mctc:
        # The waterplane's second moment is from 1/25 to 1/12 of its area × length².
        scale = (table.tpc[-1] if table.tpc else slope / IMMERSION_STEPS[ship.units]) * length
        of_waterplane = f"{of_length} with this waterplane"
        yield _Bound("mctc", table.mctc[-1], 0.02 * scale, 0.15 * scale, of_waterplane)
    if table.km:
        yield _Bound("km", table.km[-1], draft / 2, draft + _beam(ship) ** 2 / (4 * draft), of_size)
    if table.max_kg:
        yield _Bound("max_kg", table.max_kg[-1], 0, 4 * _depth(ship), of_size)


def _particulars(ship: Booklet) -> Iterator[_Bound]:
    table, draft = ship.hydrostatics, ship.summer_draft
    loaded = (draft and read_between(draft, table.drafts, table.displacements)) or 0.0
    heaviest = loaded or table.displacements[-1]
    light, of_weight = ship.light_displacement, f"for a ship that displaces {heaviest:.0f}"
    yield _Bound("light_displacement", light, 0.03 * heaviest, heaviest, of_weight)
    of_size = "for a hull of this size"
    yield _Bound("light_kg", ship.light_kg, 0.2 * (ship.depth or 0), 3 * _depth(ship), of_size)
    if not (draft and loaded):
        return
    of_draft = f"with a summer draft of {draft:g}"
    yield _Bound("depth", ship.depth, draft, inf, of_draft)
    yield _Bound("tropical_draft", ship.tropical_draft, draft, 1.06 * draft, of_draft)
    yield _Bound("winter_draft", ship.winter_draft, 0.94 * draft, draft, of_draft)
    # Without a column of TPC, the mean over the whole draft is near enough.
    tpc, slack = read_between(draft, table.drafts, table.tpc), 1.05
    if not tpc:
        tpc, slack = loaded / draft / IMMERSION_STEPS[ship.units], 2
    of_table = "beside this hydrostatic table"
    yield _Bound("summer_tpc", ship.summer_tpc, tpc / slack, tpc * slack, of_table)
    fwa, slack = loaded / (tpc * (4 if ship.units == "metric" else 40)), slack + 0.3
    yield _Bound("fwa", ship.fwa, fwa / slack, fwa * slack, of_table)


def _space(ship: Booklet, space: Tank | Hold) -> Iterator[_Bound]:
    beam, depth, of_size = _beam(ship), _depth(ship), "in a hull of this size"
    yield _Bound("volume", space.volume, 0, 1.5 * ship.length * beam * depth, of_size)
    yield _Bound("kg", space.kg, 0, 3 * depth, of_size)
    if isinstance(space, Hold):
        for key in ("grain_filled", "grain_partly_filled"):
            yield _Bound(key, getattr(space, key), 0, space.volume * beam / 2, "for this hold")
        return
    yield _Bound("density", space.density, 0.4, 3, "for a ship's liquid")
    # A tank may be listed at 95 % or 98 % full, and a small one's figures are rounded.
    full = space.volume * space.density / _volume_per_ton(ship)
    yield _Bound("mass", space.mass, 0.8 * full - 1, 1.05 * full + 1, "for this volume and density")
    yield _Bound("tcg", abs(space.tcg), 0, beam / 2, of_size)
    greatest = space.density * ship.length * beam**3 / 12 / _volume_per_ton(ship)
    yield _Bound("free_surface_moment", space.free_surface_moment, 0, greatest, of_size)


def _cross_curves(ship: Booklet, at: int) -> Iterator[_Bound]:
    curves, of_size = ship.cross_curves, "for a hull of this size"
    heaviest = ship.hydrostatics.displacements[-1]
    most = max(1.2 * ship.length * _beam(ship) * _depth(ship) / _volume_per_ton(ship), 2 * heaviest)
    yield _Bound("displacements", curves.displacements[at], 0, most, of_size)
    for heel, lever in zip(curves.heels, curves.kn[at], strict=True):
        yield _Bound(heel, lever, 0, hypot(_beam(ship) / 2, 2 * _depth(ship)), of_size)
    if curves.flooding_angles:
        yield _Bound("flooding_angles", curves.flooding_angles[at], 2, 180, "for an angle of heel")
