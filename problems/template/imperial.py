"""Feet and long tons, for a template that is written in metres and tonnes."""

import math
import re
from collections.abc import Mapping
from typing import Any

from problems.numbers import magnitude, round_to_figures
from problems.units import FOOT, imperial_unit, metric_size

UNITS = "units"
"""The given that says which system a question is in."""
HALF_INCH = 0.042
"""In feet. A draft is read to the nearest inch."""

METRIC = {"imperial": 0.0, "centi": 100.0, "milli": 1000.0, "per_ton": 1.0, "metre": 1.0}
# A long ton of sea water, of relative density 1.025, fills 35 cubic feet.
IMPERIAL = {"imperial": 1.0, "centi": 12.0, "milli": 12.0, "per_ton": 35.875, "metre": 1 / FOOT}

_WORDS = {
    "TPC": "TPI",
    "MCTC": "MT1",
    "cm": "in",
    "mm": "in",
    "tonne": "long ton",
    "tonnes": "long tons",
    "metre": "foot",
    "metres": "feet",
    "centimetre": "inch",
    "centimetres": "inches",
    "a centimetre": "an inch",
    "millimetre": "inch",
    "millimetres": "inches",
    "a millimetre": "an inch",
    "density": "relative density",
    "relative density": "relative density",
}
_WORDS |= {old.capitalize(): new.capitalize() for old, new in _WORDS.items() if old.islower()}
_ANY_WORD = "|".join(sorted(_WORDS, key=len, reverse=True))
_TO_REWORD = re.compile(
    rf"\{{[^{{}}]*\}}|(?<![A-Za-z])(?:{_ANY_WORD})(?![A-Za-z])|TPC|MCTC"
    r"|(?<=\} )[mt]\b(?![·/])|(?<=\()[^()\s]+(?=\))"
)


def imperial_step(step: float, unit: str) -> float:
    """The nearest of 1, 2 and 5 times a power of ten."""
    if metric_size(unit) == 1:
        return step
    size = step / metric_size(unit)
    rounds = (round_to_figures(digit * 10.0 ** magnitude(size), 1) for digit in (1, 2, 5, 10))
    return min(rounds, key=lambda rounded: abs(math.log(rounded / size)))


def in_imperial_words(text: str) -> str:
    """Names in braces stay. A unit changes after one, and in brackets: `{x} m`, `Draft (m)`."""
    return _TO_REWORD.sub(lambda found: _WORDS.get(found[0]) or imperial_unit(found[0]), text)


def constants_of(has_units: bool, givens: Mapping[str, Any]) -> dict[str, float]:
    """For a template that can be set either way. Any other is free to use these names itself."""
    return (IMPERIAL if givens.get(UNITS) == "imperial" else METRIC) if has_units else {}


def scaled(value: Any, factor: float, decimals: int | None = None) -> Any:
    """A number, or each of a list."""
    if type(value) is tuple:
        return tuple(scaled(item, factor, decimals) for item in value)
    return value * factor if decimals is None else round(value * factor, decimals) + 0.0


def feet_and_inches(feet: float) -> str:
    """`22'-06"`, with tenths of an inch where there are any."""
    whole, tenths = divmod(round(abs(feet) * 120), 120)
    inches = f"{tenths / 10:04.1f}".removesuffix(".0")
    return f"{'-' if feet < 0 else ''}{whole}'-{inches}\""
