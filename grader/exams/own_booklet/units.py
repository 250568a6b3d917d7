"""From the unit that a booklet names to the one that Keelmark keeps."""

import math
import re
from functools import partial

from grader.exams.own_booklet.vocabulary import COLUMNS, PARTICULARS
from grader.marking.answers.units import is_imperial, meanings
from problems.seeded_booklet import Units
from problems.units import imperial_unit

_DENSITY = "t/m³"
_NO_UNIT = ("rd", "sg", "relative")
# A bare "t" or "tons" is the ton of either system.
_METRIC = re.compile(r"(?<![a-z])([cdm]?m|tm|mt|kg|l|\w*(met|lit)(re|er)s?|tonnes?|tpc)(?![a-z])")


def is_unit(text: str) -> bool:
    return bool(meanings(text, "m"))


def system_of(written: str, unit: str) -> Units | None:
    """The system that a written unit belongs to. A density may be in either."""
    if unit == _DENSITY:
        return None
    if is_imperial(written) or re.search(r"['\"]|\b(long|tpi|cu?ft)\b", written):
        return "imperial"
    return "metric" if _METRIC.search(written) else None


def kept_unit(key: str | float, system: Units) -> str:
    """An angle of heel heads a column of KN."""
    term = COLUMNS.get(str(key)) or PARTICULARS.get(str(key))
    unit = term.unit if term else "m"
    return imperial_unit(unit) if system == "imperial" and unit != _DENSITY else unit


def factor(written: str, kept: str, per: str | None = None) -> float | None:
    """What turns a figure in the written unit into the kept one. None if it is no such unit."""
    if kept == _DENSITY and written in _NO_UNIT:
        return 1.0
    # TPC is often headed "t", and MCTC "t·m": the name says per what.
    _, slash, below = kept.partition("/")
    if slash and kept != _DENSITY and not re.search(r"/|\bper\b|\btp[ci]\b", written):
        written = f"{written} / {per or below}"
    read = partial(meanings, cell_unit=kept)
    wanted = read(kept)[0]
    size = next((unit.size for unit in read(written) if unit.powers == wanted.powers), None)
    if size is None:
        return None
    return 1.0 if math.isclose(size, wanted.size) else size / wanted.size
