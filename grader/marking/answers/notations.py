"""Further ways to write a number: digit groups, products, minutes, feet and inches."""

import math
import re
from decimal import Decimal

from grader.marking.answers.numerals import Numeral, read_numeral

_FACTOR = r"[0-9]*\.?[0-9]+"
_DEGREES = r" ?(?:°|o|d|degs?\.?|degrees?)"
# Only where it is the whole answer. "1.2 x 103" may be a power of ten that has lost its place.
_PRODUCT = (
    rf"^([-+= ]*)(\( ?)?(?!0x|[0-9]\.[0-9]+ ?. ?10[1-9]\b)({_FACTOR}(?: ?[x×*] ?{_FACTOR})+)"
    r"(?(2) ?\))(?=[ a-z(]|$)(?!.*(?:[=≈*]|(?<![m^])[0-9]))"
)
_REWRITES = (
    # A raised point, unless it multiplies a power of ten.
    (r"(?<![a-z²³⁴)])·(?=[0-9])(?!10 ?(?:\^|\*\*))", "."),
    (r"\( ?([-+]) ?(?:ve ?)?\)", r"(\1)"),
    (r"[(\[]([-+])[)\]] ?(?=[.,]?[0-9]|h\b)", r"\1"),
    (r"\+ ?/ ?-|\+-", "±"),
    (r"^(['\"]|\*\*?|\$)(.*[^'\"])\1$", r"\2"),
    # The Spanish 0'861, and a stray space beside the point.
    (r"(?<![0-9.,])0'(?=[0-9]{3})", "0."),
    (r"(?<![\w.,])([0-9][0-9,]*)(?: ?\. | \.)(?=[0-9]+(?![0-9/]|[.,][0-9]))", r"\1."),
    (r"(?<=[0-9]) ?[x×*] ?10e(?=[-+]?[0-9])", "e"),
    (r"(?<=[0-9]) ?million\b", "e6"),
    (r"(?<=[0-9]) ?thousand\b", "e3"),
    (r"\bmc?t ?1 ?(?:cm|in|\")(?![a-z])", "mctc"),
    (r"(?<=[0-9])-(?=(?:ft|in|ton(?:ne)?s?|met(?:re|er)s?)\b)|(?<=tonne)\(s\)", " "),
    (_PRODUCT, lambda found: f"{found[1]}{_product(found[3])} "),
    (r"(?<![0-9.,])([0-9]+)m([0-9]{2})(?![0-9]|[.,][0-9]| ?cm)", r"\1.\2 m"),
    # Lakhs and crores.
    (
        r"(?<![0-9.,])[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}(?![0-9]|,[0-9])",
        lambda found: f"{int(found[0].replace(',', '')):,}",
    ),
    # Threes after the point.
    (
        r"(?<=[0-9][.,])[0-9]{3}(?: [0-9]{3})*(?: [0-9]{1,3})(?![0-9/]|[.,][0-9])",
        lambda found: found[0].replace(" ", ""),
    ),
    # A navigator puts the degree sign over the point.
    (r"(?<![0-9.,])([0-9]+)°([.,][0-9]+)", r"\1\2°"),
    (rf"(?<=[0-9]){_DEGREES}(?:,| and|-)? ?(?=[0-9.]+ ?(?:'|min))", "°"),
    (
        rf"(?<![0-9.,])([0-9]+){_DEGREES}[ -]?([0-9][0-9]?(?:[.,][0-9]+)?)"
        r"(?![0-9]|[.,][0-9]| ?['\"°])(?: ?(?:minutes?|mins?|m)\b)?",
        r"\1°\2'",
    ),
    (r"(°[0-9]+)(?: ?'| ?min\w*) ?([0-9.]+) ?sec(?:ond)?s?\b", r"\1'\2''"),
    (r"(?<![0-9.,/])([0-9]+)-(?=[0-9]{1,2}/[0-9]{1,2} ?(?:\"|''|in))", r"\1 "),
    # The stop that ends a sentence.
    (r"(?<=[0-9])([.,][0-9]+)[.,](?![0-9])", r"\1 "),
    (r"(?<=[0-9.]),(?![0-9])", " ,"),
)
_INCHES = r"(?:[0-9]{1,2} )?[0-9]{1,2}/[0-9]{1,2}|[0-9]{1,2}(?:[.,][0-9]+)?"
_FEET_AND_INCHES = re.compile(
    rf"([0-9]+) ?(?:'(?!')|ft\b\.?|ft(?=[0-9])|feet|foot)(?: ?[-,] ?| and | )?({_INCHES})"
    r"(?![0-9]|[.,][0-9])(?: ?(?:\"|''|(?:inches|inch|ins|in)\b\.?))?"
)
_LOGGED_DRAFT = re.compile(r"([0-9]{1,2})-((?:0[0-9]|1[01])(?:\.[0-9]+)?)(?![0-9]|[.,][0-9])\"?")
_METRES_AND_CENTIMETRES = re.compile(r"([0-9]+) ?m ?([0-9]{1,2}(?:[.,][0-9]+)?) ?cms?\b")


def _product(factors: str) -> str:
    """With a point, since the zeros that end it are exact."""
    digits = f"{math.prod(map(Decimal, re.findall(_FACTOR, factors))):f}"
    return digits if "." in digits else f"{digits}.0"


def plain_notation(text: str) -> str:
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text)
    return text.strip()


def read_measure(text: str, cell_unit: str) -> tuple[Numeral, str, str] | None:
    """The unsigned number that the text begins with, any unit built into it, and the rest."""
    found = _FEET_AND_INCHES.match(text) or (cell_unit == "ft" and _LOGGED_DRAFT.match(text))
    parts, unit = (12, "ft") if found else (100, "m")
    if not (found := found or _METRES_AND_CENTIMETRES.match(text)):
        number = read_numeral(text)
        return number and (number[0], "°" if number[0].is_angle else "", number[1])
    small = read_numeral(found[2])
    if small is None or small[0].value >= parts:
        return None
    _, is_fraction, denominator = found[2].partition("/")
    last_place = 1 / int(denominator) if is_fraction else min(small[0].last_place, 1)
    value, rest = float(found[1]) + small[0].value / parts, text[found.end() :].strip()
    return Numeral(value, last_place / parts, decimal_mark=small[0].decimal_mark), unit, rest
