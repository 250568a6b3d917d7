"""The number at the start of an answer, in any of the ways that people write one."""

import math
import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Literal

DecimalMark = Literal[".", ","]

_LOOKALIKES = {
    "-": "−➖˗₋ー─", "+": "➕", "×": "⨯✕", "/": "⁄∕", "·": "⋅∙•‧・･⸱", "≈": "≃≅≒∼", "δ": "∆",
    ".": "。٫", ",": "،٬", "%": "٪", "°": "ᵒ∘º˚", "'": "’‘′´`ʹʼ‵", '"': "”“″ʺ‶", "": "\ufe0e\ufe0f",
}  # fmt: skip
_PLAIN_SIGNS = {sign: plain for plain, signs in _LOOKALIKES.items() for sign in signs}
_SMALL_DIGITS = (
    (r"(?<=[0-9])(?<![x×*·]10)(?<![x×*·] 10)⁰(?![⁰¹²³⁴-⁹])", "°"),
    (r"(?<=[^\W\d])[₀-₉]+", ""),
    (r"⁻(?=[0-9])", "-"),
    (r"(?<=10)[⁺⁻⁰¹²³⁴-⁹]+", lambda power: f"^{_spelt_out(power[0])}"),
    (r"(?<=[0-9])(?=[¼-¾⅓-⅞])", " "),
    (r"[¼-¾⅓-⅞]", lambda fraction: _spelt_out(fraction[0])),
)
_DIGITS = r"(?:[0-9]{1,3}(?:[ '][0-9]{3})+(?![0-9])(?:[.,][0-9]*)?|[.,]?[0-9][0-9.,]*)"
_ANGLE = re.compile(
    r"""([0-9]+) ?° ?([0-9]+(?:[.,][0-9]+)?) ?'(?!')(?: ?([0-9]+(?:[.,][0-9]+)?) ?(?:"|''))?"""
)
_FRACTION = re.compile(r"(?:([0-9]+) +(?=[0-9]+ ?/ ?[0-9]+(?![.,0-9])))?([0-9.]+) ?/ ?([0-9.]+)")
_DECIMAL = re.compile(
    rf"({_DIGITS})(?: ?e([-+]?[0-9]+)| ?[x×*·] ?10 ?(?:\^|\*\*) ?[({{]?([-+]?[0-9]+)[)}}]?)?"
)


@dataclass(frozen=True)
class Numeral:
    value: float
    last_place: float = 0.0
    """The worth of the last digit that surely counts; zero for an exact fraction."""
    decimal_mark: DecimalMark | None = None
    """Where its spelling leaves no doubt which mark the writer uses."""
    other: "Numeral | None" = None
    """Where `1,234` or `1.234` could as well be a thousand and more."""
    unsure_mark: str = ""
    is_angle: bool = False

    def scaled(self, factor: float) -> "Numeral":
        return replace(
            self,
            value=self.value * factor + 0.0,
            last_place=self.last_place * abs(factor),
            other=self.other and self.other.scaled(factor),
        )


def tidy(text: str) -> str:
    """Lower case, with plain spaces, signs, digits and fractions."""
    if not text.isascii():
        # Unlike a comma, the Arabic separator only ever marks thousands.
        text = re.sub(r"(?<=\d)٬(?=\d{3}(?!\d))", "", text)
        text = re.sub(r"[^\x00-\x7f]", lambda sign: plain_sign(sign[0]), text)
        for pattern, replacement in _SMALL_DIGITS:
            text = re.sub(pattern, replacement, text)
    return " ".join(text.lower().split())


def plain_sign(sign: str) -> str:
    category = unicodedata.category(sign)
    if category == "Nd":
        return str(unicodedata.decimal(sign))
    # Powers and fractions would run into the digits before them.
    plain = sign if category == "No" or sign in "⁺⁻" else _spelt_out(sign)
    return _PLAIN_SIGNS.get(sign, {"Pd": "-", "Cf": ""}.get(category, plain))


def _spelt_out(signs: str) -> str:
    return (
        unicodedata.normalize("NFKC", signs).replace("⁄", "/").replace("∕", "/").replace("−", "-")
    )


def read_numeral(text: str) -> tuple[Numeral, str] | None:
    """The number that tidied text begins with, and the rest of the text."""
    sign = -1.0 if text.startswith("-") else 1.0
    text = text[1:].lstrip() if text[:1] in ("-", "+") else text
    for pattern, read in ((_ANGLE, _angle), (_FRACTION, _fraction), (_DECIMAL, _decimal)):
        if found := pattern.match(text):
            with suppress(ValueError, ArithmeticError):
                if (numeral := read(*found.groups())) and math.isfinite(numeral.value):
                    return numeral.scaled(sign), text[found.end() :].strip()
            break
    return None


def _angle(degrees: str, minutes: str, seconds: str | None) -> Numeral | None:
    parts = [float(part.replace(",", ".")) for part in (degrees, minutes, seconds or "0")]
    value, last_place = parts[0] + parts[1] / 60 + parts[2] / 3600, 1 / (3600 if seconds else 60)
    return Numeral(value, last_place, is_angle=True) if max(parts[1:]) < 60 else None


def _fraction(whole: str | None, numerator: str, denominator: str) -> Numeral:
    return Numeral(float(whole or 0) + float(numerator) / float(denominator))


def _decimal(digits: str, exponent: str | None, power: str | None) -> Numeral | None:
    scale = int(exponent or power or 0)
    if abs(scale) > 200:
        return None
    is_grouped = " " in digits or "'" in digits
    digits = digits.replace(" ", "").replace("'", "")
    marks = re.sub(r"[0-9]", "", digits)
    if not marks:
        return _exactly(digits, scale)
    mark: DecimalMark = "." if marks[-1] == "." else ","
    opposite: DecimalMark = "," if mark == "." else "."
    whole, _, fraction = digits.rpartition(mark)
    if len(marks) == 1:
        as_decimal = _exactly(f"{whole or 0}.{fraction}", scale)
        if not is_grouped and not (exponent or power) and _is_thousands(digits, mark):
            return replace(as_decimal, other=_exactly(whole + fraction, scale), unsure_mark=mark)
        return replace(as_decimal, decimal_mark=mark if fraction else None)
    if _is_thousands(digits, mark):
        return replace(_exactly(digits.replace(mark, ""), scale), decimal_mark=opposite)
    if _is_thousands(whole, opposite):
        plain = f"{whole.replace(opposite, '')}.{fraction}"
        return replace(_exactly(plain, scale), decimal_mark=mark)
    return None


def _is_thousands(digits: str, mark: str) -> bool:
    return bool(re.fullmatch(rf"[1-9][0-9]{{0,2}}(?:[{mark}][0-9]{{3}})+", digits))


def _exactly(digits: str, scale: int) -> Numeral:
    number = Decimal(f"{digits}e{scale}")
    # The zeros that end a whole number may only be holding places.
    zeros = len(digits) - len(digits.rstrip("0")) if number and "." not in digits else 0
    return Numeral(float(number), 10.0 ** (int(number.as_tuple().exponent) + zeros))
