"""Givens that are read from a ship's booklet."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from problems.errors import KeelmarkError
from problems.formula.functions import flatten
from problems.formula.look_up import read_table, readings
from problems.seeded_booklet import Booklet
from problems.template.booklet_columns import COLUMNS, CROSS_CURVES, SHIP, SHIP_UNITS
from problems.template.imperial import scaled
from problems.template.template import Template
from problems.units import metric_size


@lru_cache(maxsize=64)
def ship_scope(ship: Booklet, imperial: bool) -> dict[str, Any]:
    """What the booklet has, by name. It is metric, and round in the question's own units."""
    scope = {}
    for name, unit in SHIP_UNITS.items():
        value, size = _entry(ship, name), metric_size(unit)
        if value is None or value == () or None in flatten([value]):
            continue
        if imperial != (ship.units == "imperial") and size != 1:
            decimals = COLUMNS[name].decimals if name in COLUMNS else 2
            value = scaled(value, 1 / size if imperial else size, decimals)
        scope[SHIP + name] = scaled(value, size if imperial else 1.0)
    return scope


def _entry(ship: Booklet, name: str) -> Any:
    spaces, _, key = name.partition(".")
    if key:
        return tuple(getattr(space, key) for space in getattr(ship, spaces))
    if name == "kn":
        return flatten(ship.cross_curves.kn)
    if name in CROSS_CURVES or name == "heels":
        return getattr(ship.cross_curves, name.removeprefix("kn_"))
    return getattr(ship.hydrostatics if name in COLUMNS else ship, name)


def lacking(template: Template, scope: Mapping[str, Any]) -> list[str]:
    """What the template needs, and the booklet has not. A column that is never read may go."""
    read = (template.file.given[name].booklet for name in template.givens_in_use)
    needed = template.ship_names | set(filter(None, read))
    return sorted(name for name in needed if SHIP + name not in scope)


def extract_column(template: Template, name: str, scope: Mapping[str, Any]) -> tuple[float, ...]:
    """At the rows that the extract's first column has set. Empty if the booklet lacks it."""
    given = template.file.given[name]
    first = next(names[0] for names in template.extracts if name in names)
    column, key = str(given.booklet), str(template.file.given[first].booklet)
    if SHIP + column not in scope:
        return ()
    rows, keys = _displacements(column, scope), _displacements(key, scope)
    wanted = [_heel_at(heel, scope) for heel in scope[given.across]] if given.across else [0]
    values = []
    for row in scope[first]:
        across = readings(read_table(row, scope[SHIP + key], keys), rows, scope[SHIP + column])
        values += [read_table(*across[at]) for at in wanted]
    size = metric_size(given.unit) if scope.get("imperial") else 1.0
    # Rows of another table fall between this one's, and are printed as its own would be.
    decimals = 4 if rows is keys else COLUMNS[column].decimals
    return tuple(round(value / size, decimals) * size + 0.0 for value in values)


def _displacements(column: str, scope: Mapping[str, Any]) -> Any:
    return scope[SHIP + ("kn_displacements" if column in CROSS_CURVES else "displacements")]


def _heel_at(heel: float, scope: Mapping[str, Any]) -> int:
    heels: tuple[float, ...] = scope[SHIP + "heels"]
    if heel not in heels:
        raise KeelmarkError(f"the ship's booklet has no KN at {heel:g}°. Add that column to it.")
    return heels.index(heel)
