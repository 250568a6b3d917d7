"""Figures that cannot belong to this ship, as those in an unnamed unit cannot.

The bounds are wide, to let barges and slender hulls through.
"""

from collections.abc import Mapping
from math import hypot, inf

from grader.exams.own_booklet.consistency import IMMERSION_STEPS, read_between
from grader.exams.own_booklet.headings import Key
from grader.exams.own_booklet.page import Row
from grader.exams.own_booklet.tables import Table
from grader.exams.own_booklet.units import kept_unit
from problems.errors import Fault
from problems.seeded_booklet import Booklet, Hold, Tank
from problems.template.imperial import IMPERIAL

_Bounds = dict[Key, tuple[float, float, str]]
"""By quantity: the least, the most, and what those follow from."""
_OF_SIZE = "for a hull of this size"


def impossible_figures(ship: Booklet, particulars: Row, tables: Mapping[str, Table]) -> list[Fault]:
    """The hull goes first and alone, since the other bounds rest on it."""
    upright, curves = tables["hydrostatics"], tables["cross_curves"]
    whole_ship = Table([particulars | upright.rows[-1]], upright.conventions)
    if faults := _faults(whole_ship, 0, _hull(ship)):
        return faults[:1]
    faults = _faults(whole_ship, 0, _particulars(ship))
    for at, tank in enumerate(ship.tanks):
        faults += _faults(tables["tanks"], at, _space(ship, tank))[:1]
    for at, hold in enumerate(ship.holds):
        faults += _faults(tables["holds"], at, _space(ship, hold))[:1]
    for at in range(len(curves.rows)):
        faults += _faults(curves, at, _cross_curves(ship))[:1]
    return faults


def _faults(table: Table, at: int, bounds: _Bounds) -> list[Fault]:
    """Bounds are on the size of a figure, and those on figures that the row lacks are unused."""
    faults = []
    for key, (least, most, ground) in bounds.items():
        if key in table.columns and not least <= (size := abs(table.numbers(key)[at])) <= most:
            entry, unit = table.rows[at][key], kept_unit(key, table.conventions.units)
            side, limit = ("least", least) if size < least else ("most", most)
            message = (
                f"{entry.heading.text[:60]}: {entry.figure} cannot be right {ground}: it can be "
                f"at {side} about {float(f'{limit:.3g}'):.10g} {unit}. Mend the figure, or name "
                "its unit in the heading."
            )
            faults.append(entry.line.fault(message))
    return faults


def _volume_per_ton(ship: Booklet) -> float:
    """Of a liquid of density 1."""
    return 1.0 if ship.units == "metric" else IMPERIAL["per_ton"]


def _beam(ship: Booklet) -> float:
    """The most that it can be, if it is not given."""
    return ship.beam or ship.length


def _depth(ship: Booklet) -> float:
    return ship.depth or ship.length / 2


def _hull(ship: Booklet) -> _Bounds:
    table, length = ship.hydrostatics, ship.length
    draft, weight = table.drafts[-1], table.displacements[-1]
    of_length, at_draft = f"for a ship {length:g} long", f"{_OF_SIZE} at this draft"
    # What a box of this length and draft displaces, for each unit of its beam.
    per_beam = length * draft * 1.025 / _volume_per_ton(ship)
    lightest = 0.1 * per_beam * (ship.beam or length / 20)
    slope = (weight - table.displacements[-2]) / (draft - table.drafts[-2])
    scale = (table.tpc[-1] if table.tpc else slope / IMMERSION_STEPS[ship.units]) * length
    return {
        "length": (2, 500 if ship.units == "metric" else 1650, "for a ship"),
        "beam": (length / 20, length, of_length),
        "depth": (length / 60, length / 2, of_length),
        "drafts": (0, length / 2, of_length),
        "displacements": (lightest, 1.2 * per_beam * _beam(ship), at_draft),
        # The waterplane's second moment is from 1/25 to 1/12 of its area × length².
        "mctc": (0.02 * scale, 0.15 * scale, f"{of_length} with this waterplane"),
        "km": (draft / 2, draft + _beam(ship) ** 2 / (4 * draft), at_draft),
        "max_kg": (0, 4 * _depth(ship), at_draft),
    }


def _particulars(ship: Booklet) -> _Bounds:
    table, draft = ship.hydrostatics, ship.summer_draft
    loaded = (draft and read_between(draft, table.drafts, table.displacements)) or 0.0
    most = loaded or table.displacements[-1]
    light_ship: _Bounds = {
        "light_displacement": (0.03 * most, most, f"for a ship that displaces {most:.0f}"),
        "light_kg": (0.2 * (ship.depth or 0), 3 * _depth(ship), _OF_SIZE),
    }
    if not (draft and loaded):
        return light_ship
    # Without a column of TPC, the mean over the whole draft is near enough.
    tpc, slack = read_between(draft, table.drafts, table.tpc), 1.05
    if not tpc:
        tpc, slack = loaded / draft / IMMERSION_STEPS[ship.units], 2
    fwa = loaded / (tpc * (4 if ship.units == "metric" else 40))
    of_draft, of_table = f"with a summer draft of {draft:g}", "beside this hydrostatic table"
    return light_ship | {
        "depth": (draft, inf, of_draft),
        "tropical_draft": (draft, 1.06 * draft, of_draft),
        "winter_draft": (0.94 * draft, draft, of_draft),
        "summer_tpc": (tpc / slack, tpc * slack, of_table),
        "fwa": (fwa / (slack + 0.3), fwa * (slack + 0.3), of_table),
    }


def _space(ship: Booklet, space: Tank | Hold) -> _Bounds:
    beam, depth, in_hull = _beam(ship), _depth(ship), "in a hull of this size"
    any_space: _Bounds = {
        "volume": (0, 1.5 * ship.length * beam * depth, in_hull),
        "kg": (0, 3 * depth, in_hull),
    }
    if isinstance(space, Hold):
        shift = 0, space.volume * beam / 2, "for this hold"
        return any_space | {"grain_filled": shift, "grain_partly_filled": shift}
    full = space.volume * space.density / _volume_per_ton(ship)
    greatest = space.density * ship.length * beam**3 / 12 / _volume_per_ton(ship)
    return any_space | {
        "density": (0.4, 3, "for a ship's liquid"),
        # A tank may be listed at 95 % or 98 % full, and a small one's figures are rounded.
        "mass": (0.8 * full - 1, 1.05 * full + 1, "for this volume and density"),
        "tcg": (0, beam / 2, in_hull),
        "free_surface_moment": (0, greatest, in_hull),
    }


def _cross_curves(ship: Booklet) -> _Bounds:
    box = 1.2 * ship.length * _beam(ship) * _depth(ship) / _volume_per_ton(ship)
    lever = 0, hypot(_beam(ship) / 2, 2 * _depth(ship)), _OF_SIZE
    return {
        "displacements": (0, max(box, 2 * ship.hydrostatics.displacements[-1]), _OF_SIZE),
        **dict.fromkeys(ship.cross_curves.heels, lever),
        "flooding_angles": (2, 180, "for an angle of heel"),
    }
