"""Every unit that Keelmark knows. A small table, since general ones read `mt` and `Nm` wrongly."""

import math
from typing import NamedTuple

from problems.numbers import show_unit

Powers = tuple[int, ...]
"""Of length, mass, angle, force and time."""

LENGTH, ANGLE, MOMENT = (1, 0, 0, 0, 0), (0, 0, 1, 0, 0), (1, 1, 0, 0, 0)
_AREA, _VOLUME, _MASS = (2, 0, 0, 0, 0), (3, 0, 0, 0, 0), (0, 1, 0, 0, 0)
_FORCE, _PRESSURE = (0, 0, 0, 1, 0), (-2, 0, 0, 1, 0)
_TIME, _SPEED, PURE = (0, 0, 0, 0, 1), (1, 0, 0, 0, -1), (0, 0, 0, 0, 0)

FOOT = 0.3048
_INCH, _POUND, _LONG_TON, _KNOT = FOOT / 12, 0.45359237e-3, 1.0160469088, 1852 / 3600


class Unit(NamedTuple):
    powers: Powers
    size: float
    """In metres, tonnes, degrees, newtons and seconds."""
    names: str = ""
    """As an author writes it, with the symbol first. A student's answer may use these too."""
    typed: str = ""
    """Spellings that are read only in a student's answer or a ship's booklet."""
    spelt_out: str = ""
    """After a number in a sentence, with commas between."""


PLAIN = (
    Unit(LENGTH, 1, "m metre metres meter meters", "mtr mtrs", "metre,metres,meter,meters"),
    Unit(LENGTH, 0.01, "cm", "cms centimetre centimetres centimeter centimeters"),
    Unit(LENGTH, 0.001, "mm", "millimetre millimetres millimeter millimeters"),
    Unit(LENGTH, 0.1, "dm"),
    Unit(LENGTH, 1000, "km"),
    Unit(LENGTH, FOOT, "ft feet", "foot"),
    Unit(LENGTH, 0.0254, "inch inches"),
    Unit(_AREA, 1, typed="sqm"),
    Unit(_VOLUME, 1, typed="cbm cum"),
    Unit(_VOLUME, 0.001, "l litre litres liters", "liter"),
    Unit(_MASS, 1, "t te tonne tonnes ton tons", "", "tonne,tonnes,tons"),
    Unit(_MASS, 0.001, "kg", "kgs kilogram kilograms"),
    Unit(_MASS, 1e-6, "g"),
    Unit(ANGLE, 1, "deg ° º degree degrees", "˚ degs", "degrees,º"),
    Unit(ANGLE, 180 / math.pi, "rad radians", "rads radian"),
    Unit(_FORCE, 1, "N"),
    Unit(_FORCE, 1e3, "kN"),
    Unit(_FORCE, 1e6, "MN"),
    Unit(_PRESSURE, 1, "Pa"),
    Unit(_PRESSURE, 1e3, "kPa"),
    Unit(_PRESSURE, 1e6, "MPa"),
    Unit(_PRESSURE, 1e9, "GPa"),
    Unit(PURE, 0.01, "%", "percent", "per cent,percent"),
)
"""These mean the same in any cell."""

WIDER = (
    Unit(LENGTH, 0.0254, "in", "ins"),
    Unit(LENGTH, 0.9144, "yd", "yds yard yards"),
    Unit(LENGTH, 0.001, typed="mms"),
    Unit(LENGTH, 1852, typed="nmi"),
    Unit(_AREA, FOOT**2, typed="sqft"),
    Unit(_VOLUME, FOOT**3, typed="cuft cft"),
    Unit(_MASS, 1, typed="mt mts tes tns tn tf tonnef tones tonns mton mtons"),
    Unit(_MASS, 2240 * _POUND, "LT", "lts ltons lton ltsw"),
    Unit(_MASS, 2000 * _POUND, typed="st ston stons"),
    Unit(_MASS, _POUND, "lb lbs", "pound pounds"),
    Unit(ANGLE, 1, typed="dgr dgrs dg"),
    Unit(_FORCE, _POUND * 9806.65, "lbf"),
    Unit(_FORCE, 1, typed="newton newtons"),
    Unit(_FORCE, 1e3, typed="kilonewton kilonewtons"),
    Unit(_TIME, 1, "s sec secs seconds", "second", "seconds"),
    Unit(_TIME, 60, "min mins minutes", "minute"),
    Unit(_TIME, 3600, "h hr hrs hours", "hour"),
    Unit(_SPEED, _KNOT, "kt knots", "kts knot"),
    Unit(PURE, 0.01, typed="pct"),
)
"""These are tried when an answer is not a plain number and unit."""

SECOND_MEANINGS = (
    Unit(MOMENT, 1, typed="mt"),
    Unit(LENGTH, 1, typed="mts"),
    Unit(_SPEED, _KNOT, "kn"),
    Unit(_FORCE, _POUND * 9806.65, typed="lb lbs pound pounds"),
    Unit(ANGLE, 1 / 60, typed="min mins minute minutes"),
)
"""What a word means where its first meaning does not fit the cell."""

PRODUCTS = {"tm": "t m", "Nm": "N m", "kNm": "kN m", "MNm": "MN m", "Nmm": "N mm"}
"""Those that people run together."""

_PREFIXED = "m g s l L N Pa J W Wh V VA A Ah F H Hz Ω Ω ohm Ohm mol M eV cal bar C T S Sv Bq t"
_NEVER_CONVERTED = (
    "‰ °C ºC °F K degC Grad d day days week weeks month months yr year years Jahre ans kgf oz kip "
    "kips ksi psi psf pcf mi mile miles NM mph kph rpm rev cfs gpm gal ha acre acres cc hPa dL atm "
    "mmHg ppm ppb dB hp BTU Btu units unit pcs kgm $ £ € ¥ USD EUR GBP CHF"
)
_UNITS = (*PLAIN, *WIDER, *SECOND_MEANINGS)

NAMES = frozenset(
    (
        *(name for unit in _UNITS for name in unit.names.split()),
        *(prefix + name for name in _PREFIXED.split() for prefix in ("", *"kMGmµμunc")),
        *_NEVER_CONVERTED.split(),
        *PRODUCTS,
    )
)
"""All that an author's heading may name as a unit."""
SPELT_OUT = {unit.names.split()[0]: unit.spelt_out.split(",") for unit in _UNITS if unit.spelt_out}

# Each metric unit's counterpart, and the counterpart's size in that metric unit.
_COUNTERPARTS = {
    "m": ("ft", FOOT),
    "m²": ("ft²", FOOT**2),
    "m³": ("ft³", FOOT**3),
    "m⁴": ("ft⁴", FOOT**4),
    "cm": ("in", 100 * _INCH),
    "mm": ("in", 1000 * _INCH),
    "t": ("LT", _LONG_TON),
    "t·m": ("ft·LT", _LONG_TON * FOOT),
    "t/m": ("LT/ft", _LONG_TON / FOOT),
    "t/cm": ("LT/in", _LONG_TON / (100 * _INCH)),
    "t·m/cm": ("ft·LT/in", _LONG_TON * FOOT / (100 * _INCH)),
    "m·rad": ("ft·rad", FOOT),
    "m³/t": ("ft³/LT", FOOT**3 / _LONG_TON),
    "t/m³": ("1", 1.0),
}


def imperial_unit(unit: str) -> str:
    return _COUNTERPARTS.get(show_unit(unit), (unit,))[0]


def metric_size(unit: str) -> float:
    """So many of a metric unit make its imperial counterpart."""
    return _COUNTERPARTS.get(show_unit(unit), (unit, 1.0))[1]
