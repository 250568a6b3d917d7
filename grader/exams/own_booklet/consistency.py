"""Whether a booklet's columns are in order and agree. Messages quote the file's own figures."""

import math
from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from statistics import median

from grader.exams.own_booklet.headings import Key
from grader.exams.own_booklet.tables import Table
from problems.seeded_booklet import Booklet, Units

IMMERSION_STEPS = {"metric": 100, "imperial": 12}
"""Centimetres in a metre, for TPC, and inches in a foot, for TPI."""
_SLOPE_TOLERANCE = 0.04
_KN_TOLERANCE = 0.06
_KEEL = 0.02
"""At the lightest drafts, the keel plate and rounding matter to KB."""
_TURN_OF_THE_BILGE = 1 / 8
"""Of the deepest draft. Below it, a true column can bend sharply at its first row."""
_JUMP_TO_STEP = 3
_END_TO_STEP = 4
"""Columns bend more and more towards their ends."""


def check_order(table: Table, key: str, name: str, *, may_repeat: bool = False) -> None:
    for at, (before, value) in enumerate(pairwise(table.numbers(key)), 1):
        if value < before or (value == before and not may_repeat):
            rows = f"from {table.written(key, at - 1)} to {table.written(key, at)}"
            table.report(key, at, f"{name} is out of order: it goes {rows} here.")


def _check_jumps(
    table: Table, key: Key, name: str, keys: Sequence[float], floor: float, at_ends: float = 1
) -> None:
    """A value far off the line of its neighbours, which the column's own bend cannot explain.

    `floor` is the least distance that counts, and `at_ends` times that in the first and last rows.
    """
    values, written = table.numbers(key), partial(table.written, key)
    last, off = len(values) - 1, _off_line(keys, values)
    # KM grows as 1/draft when she is light, so there it is KM × draft that runs straight.
    by = keys if key == "km" else [1.0] * len(keys)
    light = _off_line(keys, [value * weight for value, weight in zip(values, by, strict=False)])
    wrong_ends = {
        end + inward: end
        for end, inward, bends, least in ((0, 1, light, floor * by[1]), (last, -1, off, floor))
        if last >= 4 and _bends_alone(keys, bends, end + inward, inward, at_ends * least)
    }
    if "drafts" in table.columns and keys[0] < _TURN_OF_THE_BILGE * keys[-1]:
        wrong_ends.pop(1, None)
    for at, distance in off.items():
        beside = [off[n] for n in (at - 1, at + 1) if n in off]
        further = [abs(off[n]) for n in (at - 3, at - 2, at + 2, at + 3) if n in off]
        # A wrong value pulls both its neighbours off their lines, the other way and half as far.
        is_peak = all(other * distance < 0 and abs(other) < abs(distance) for other in beside)
        if (end := wrong_ends.get(at)) is not None:
            rows = f"the next two rows, {written(at)} and {written(2 * at - end)}"
            table.report(key, end, f"{name} is {written(end)}, out of line with {rows}.")
        elif further and is_peak and abs(distance) > max(floor, _JUMP_TO_STEP * median(further)):
            rows = f"its neighbours, {written(at - 1)} and {written(at + 1)}"
            table.report(key, at, f"{name} is {written(at)}, out of line with {rows}.")


def _off_line(keys: Sequence[float], values: Sequence[float]) -> dict[int, float]:
    """How far each value but the first and last lies from the line between its neighbours."""
    off: dict[int, float] = {}
    for at in range(1, len(values) - 1):
        share = (keys[at] - keys[at - 1]) / (keys[at + 1] - keys[at - 1])
        off[at] = values[at] - values[at - 1] - share * (values[at + 1] - values[at - 1])
    return off


def _bends_alone(
    keys: Sequence[float], off: dict[int, float], at: int, inward: int, floor: float
) -> bool:
    """A wrong end value bends the column at the next row alone; any other, at three rows."""
    rows = (at, at + inward, at + 2 * inward)
    own, *inner = (abs(off[n]) / (keys[n + 1] - keys[n]) / (keys[n] - keys[n - 1]) for n in rows)
    return abs(off[at]) > floor and own > _END_TO_STEP * max(inner)


def check_hydrostatics(table: Table, units: Units, length: float) -> None:
    """Drafts and displacements are known to rise."""
    drafts, is_metric = table.numbers("drafts"), units == "metric"
    tpc = "TPC" if is_metric else "TPI"
    _check_layers(table, tpc, IMMERSION_STEPS[units])
    check_order(table, "kb", "KB", may_repeat=True)
    for at, kb in enumerate(table.numbers("kb")):
        if not 0.45 * drafts[at] - _KEEL < kb < 0.75 * drafts[at] + _KEEL:
            own, beside = table.written("kb", at), table.written("drafts", at)
            table.report("kb", at, f"KB is {own}, which does not suit a draft of {beside}.")
    limits = zip(table.numbers("max_kg"), table.numbers("km"), strict=False)
    for at, (limit, km) in enumerate(limits):
        if limit >= km:
            own, beside = table.written("max_kg", at), table.written("km", at)
            table.report("max_kg", at, f"the maximum KG, {own}, is not below KM, {beside}.")
    floors = {
        "tpc": (tpc, 0.012 * min(table.numbers("tpc"), default=0)),
        "mctc": ("MCTC" if is_metric else "MT1", 0.012 * min(table.numbers("mctc"), default=0)),
        "km": ("KM", 0.012 * min(table.numbers("km"), default=0)),
        "kb": ("KB", 0.006 * drafts[-1]),
        "lcb": ("LCB", 0.003 * length),
        "lcf": ("LCF", 0.003 * length),
    }
    for key, (name, floor) in floors.items():
        _check_jumps(table, key, name, drafts, floor)


def _check_layers(table: Table, name: str, parts: int) -> None:
    drafts, displacements, tpc = map(table.numbers, ("drafts", "displacements", "tpc"))
    for at in range(1, len(tpc)):
        layer = displacements[at] - displacements[at - 1]
        expected = (drafts[at] - drafts[at - 1]) * parts * (tpc[at] + tpc[at - 1]) / 2
        # Displacements may be rounded to the nearest ten.
        if abs(layer - expected) > _SLOPE_TOLERANCE * expected + 10:
            lighter = table.written("displacements", at - 1)
            message = (
                f"the displacement differs by {layer:g} from the next lighter row's, {lighter}, "
                f"where {name} gives {expected:.0f}. Check both rows, and the units."
            )
            table.report("displacements", at, message)


def check_cross_curves(table: Table, ship: Booklet) -> None:
    curves = ship.cross_curves
    for heel in curves.heels:
        floor = 0.03 * max(table.numbers(heel)) / 2
        # KN has true corners near its ends, where the bilge comes out or the deck edge goes under.
        _check_jumps(table, heel, f"KN at {heel:g}°", curves.displacements, floor, 4)
    if ship.hydrostatics.km and curves.heels and curves.heels[0] <= 10:
        _check_smallest_heel(table, ship)


def _check_smallest_heel(table: Table, ship: Booklet) -> None:
    curves, upright = ship.cross_curves, ship.hydrostatics
    heel = curves.heels[0]
    sine = math.sin(math.radians(heel))
    for at, displacement in enumerate(curves.displacements):
        km = read_between(displacement, upright.displacements, upright.km)
        # A light ship's bilge comes out of the water early, so only deeper rows are compared.
        if km is None or displacement < upright.displacements[-1] / 2:
            continue
        if abs(curves.kn[at][0] - km * sine) > _KN_TOLERANCE * km * sine + 0.01:
            message = (
                f"KN at {heel:g}° is {table.written(heel, at)}, where KM × sin {heel:g}° is "
                f"{km * sine:.2f}. Are these KN, and not GZ?"
            )
            table.report(heel, at, message)


def read_between(x: float, xs: Sequence[float], ys: Sequence[float]) -> float | None:
    """None outside the table."""
    for (x0, y0), (x1, y1) in pairwise(zip(xs, ys, strict=False)):
        if x0 <= x <= x1:
            return y0 + (x - x0) / (x1 - x0) * (y1 - y0)
    return None
