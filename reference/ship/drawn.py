"""Draw a ship, and compute her booklet from her hull."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from reference.constants import SEA_WATER, SEA_WATER_CUBIC_FEET
from reference.integration import Array
from reference.ship.booklet import KINDS, Booklet, Column, CrossCurves, Hydrostatics, Units, printed
from reference.ship.hull import Hull, heeled, on_cubic, upright
from reference.ship.hull_form import PROPORTIONS, Lines, Range, draw_lines
from reference.ship.maximum_kg import maximum_kg
from reference.ship.spaces import holds_of, tanks_of

_CUT_HEELS = np.array([5.0, 10, 12, 15, 20, 25, 30, 35, 40, 45, 50, 60, 70, 80])
_PRINTED_HEELS = (5.0, 10.0, 12.0, 20.0, 30.0, 40.0, 50.0, 60.0, 70.0, 80.0)
_FIRST_NAMES = (
    "Amber", "Boreal", "Cobalt", "Copper", "Granite", "Indigo", "Juniper", "Linden",
    "Meridian", "Rowan", "Saffron", "Sable", "Solstice", "Tamarind", "Umber", "Willow",
)  # fmt: skip
_SECOND_NAMES = (
    "Avocet", "Curlew", "Dunlin", "Fulmar", "Gannet", "Godwit", "Kittiwake", "Petrel",
    "Plover", "Prion", "Puffin", "Sanderling", "Shearwater", "Skua", "Tern", "Whimbrel",
)  # fmt: skip


@dataclass(frozen=True)
class _Measures:
    """A system of units, and the steps of draft that are round in it."""

    metre: float
    sea_volume: float
    immersions: int
    allowances: int
    draft_steps: tuple[float, ...]


_MEASURES = {
    "metric": _Measures(1, 1 / SEA_WATER, 100, 1000, (0.25, 0.4, 0.5)),
    "imperial": _Measures(1 / 0.3048, SEA_WATER_CUBIC_FEET, 12, 12, (1, 2)),
}


def draw_booklet(
    share: Callable[[], float], units: Units = "metric", kind: str | None = None
) -> Booklet:
    """`share` throws evenly from 0 up to 1. The same throws give the same booklet."""

    def between(limits: Range) -> float:
        return limits[0] + (limits[1] - limits[0]) * share()

    def pick(options: tuple[str, ...]) -> str:
        return options[int(share() * len(options))]

    drawn_kind = pick(KINDS)
    kind = kind or drawn_kind
    name = f"MV {pick(_FIRST_NAMES)} {pick(_SECOND_NAMES)}"
    usual, measures = PROPORTIONS[kind], _MEASURES[units]
    lines = draw_lines(between, usual, measures.metre)
    hull = lines.hull()
    loaded = upright(hull, np.array([lines.draft]))
    light = printed(loaded.volume[0] / measures.sea_volume * between(usual.lightness), -1)
    table, curves = _tables(lines, hull, light, measures)
    # Read from the printed table, so that a student who looks them up finds the same.
    summer = printed(np.interp(lines.draft, table.drafts, table.displacements), 0)
    tpc = printed(np.interp(lines.draft, table.drafts, table.tpc), 2)
    light_lcb = float(np.interp(light, table.displacements, table.lcb))
    holds = 3 if kind == "coaster" else 4 if lines.length < 130 * measures.metre else 5
    return Booklet(
        name=name,
        kind=kind,
        units=units,
        length=lines.length,
        hydrostatics=table,
        cross_curves=curves,
        tanks=tanks_of(lines, holds, measures.sea_volume),
        holds=holds_of(lines, holds, tanker=kind == "tanker"),
        beam=lines.beam,
        depth=lines.depth,
        light_displacement=light,
        light_kg=printed(lines.depth * between(usual.light_kg_to_depth), 2),
        light_lcg=printed(light_lcb - lines.length * between((0.045, 0.065)), 2),
        summer_draft=lines.draft,
        summer_displacement=summer,
        summer_tpc=tpc,
        tropical_draft=printed(lines.draft * 49 / 48, 3 if units == "metric" else 2),
        winter_draft=printed(lines.draft * 47 / 48, 3 if units == "metric" else 2),
        fwa=printed(
            summer / (40 * tpc) * measures.allowances / measures.immersions,
            0 if units == "metric" else 1,
        ),
    )


def _tables(
    lines: Lines, hull: Hull, light: float, measures: _Measures
) -> tuple[Hydrostatics, CrossCurves]:
    drafts = _table_drafts(lines, hull, light, measures)
    level = upright(hull, drafts)
    displacements, km = level.volume / measures.sea_volume, level.kb + level.bm
    round_rows = _round_displacements(displacements[0], displacements[-1])
    volumes = np.concatenate([level.volume, round_rows * measures.sea_volume])
    kn, depths = heeled(hull, volumes, _CUT_HEELS)
    flooding = _flooding_angles(lines, depths, measures.metre)
    rows, metre = len(drafts), measures.metre
    from_upright = np.hstack([np.zeros((rows, 1)), kn[:rows]]) / metre
    limit = metre * maximum_kg(np.append(0, _CUT_HEELS), from_upright, km / metre, flooding[:rows])
    # As in most booklets, GML is taken to be BML, so that the table holds for any KG.
    mctc = displacements * level.bm_long / (measures.immersions * lines.length)
    table = Hydrostatics(
        drafts=_column(drafts, 2),
        displacements=_column(displacements, 0),
        tpc=_column(level.waterplane_area / measures.sea_volume / measures.immersions, 2),
        mctc=_column(mctc, 1),
        km=_column(km, 2),
        kb=_column(level.kb, 2),
        lcb=_column(level.lcb, 2),
        lcf=_column(level.lcf, 2),
        max_kg=_column(limit - 0.005, 2),  # A limit is rounded down.
    )
    curves = CrossCurves(
        displacements=_column(round_rows, 0),
        heels=_PRINTED_HEELS,
        kn=tuple(_column(row[np.isin(_CUT_HEELS, _PRINTED_HEELS)], 2) for row in kn[rows:]),
        flooding_angles=_column(flooding[rows:], 0),
    )
    return table, curves


def _table_drafts(lines: Lines, hull: Hull, light: float, measures: _Measures) -> Array:
    """From below the light draft to half a metre above the tropical, in two dozen rows or so."""
    trials = np.linspace(0.1, 0.6, 6) * lines.draft
    volume = np.array([light * measures.sea_volume])
    lowest = on_cubic(upright(hull, trials).volume, trials, volume)[0] - 0.05 * measures.metre
    highest = lines.draft * 49 / 48 + 0.5 * measures.metre
    steps = measures.draft_steps
    step = next((step for step in steps if (highest - lowest) / step < 22), steps[-1])
    first, last = math.floor(printed(lowest / step, 6)), math.ceil(printed(highest / step, 6))
    return np.arange(first, last + 1, dtype=np.float64) * step


def _round_displacements(least: float, most: float) -> Array:
    step = next(s for s in (200, 250, 500, 1000, 2000, 2500, 5000) if (most - least) / s < 18)
    return np.arange(math.floor(least / step), math.ceil(most / step) + 1, dtype=np.float64) * step


def _flooding_angles(lines: Lines, depths: Array, metre: float) -> Array:
    """When a ventilator on deck goes under; the last heel of the table if it is still dry then."""
    heels = np.radians(_CUT_HEELS)
    height, offset = lines.depth + 2.3 * metre + 0.06 * lines.beam, 0.24 * lines.beam
    immersions = depths - (height * np.cos(heels) - offset * np.sin(heels))
    return np.array([np.interp(0, np.maximum.accumulate(row), _CUT_HEELS) for row in immersions])


def _column(values: Array, decimals: int) -> Column:
    return tuple(printed(value, decimals) for value in values)
