"""A right answer as a key prints it: to the figures that are asked, with its side in words."""

from collections.abc import Mapping
from decimal import ROUND_HALF_UP, Context, Decimal

from problems.compose.givens_text import IN_WORDS, direction_of
from problems.numbers import magnitude, round_to_figures, show, with_unit
from problems.question import Direction
from problems.template.imperial import feet_and_inches
from problems.worksheet.layout import Cell

_CUSTOMARY_PLACES = {"m": -2, "ft": -1, "°": -1}
"""Lengths are given to the centimetre and angles to a tenth, however wide the tolerance.
Anything else has three figures or more, as the paper asks."""
_SIDES = {"port": "to port", "starboard": "to starboard"} | IN_WORDS
_MOST_FIGURES = 15
_BY_HAND = Context(prec=400, rounding=ROUND_HALF_UP)


def key_answer(
    cell: Cell, value: float, choices: Mapping[str, float], *, bare: bool = False
) -> str:
    """`0.53 m by the stern`. `value` is signed as these choices have it. `bare` drops the unit."""
    if not cell.kind.is_number:
        return value_text(cell, value)
    digits = key_digits(cell, value)
    rounded = float(digits)
    side = side_of(cell, rounded, choices)
    digits = digits.removeprefix("-") if side else digits.replace("-", "−")
    text = digits if bare else with_unit(digits, cell.kind.unit)
    if side:
        return with_side(text, side)
    # Both come from the rounded value, so that they agree. Inches are printed to a tenth.
    if cell.feet_inches and cell.tolerance.accepts(round(120 * rounded) / 120, value):
        return f"{text} ({feet_and_inches(rounded)})"
    return text


def with_side(text: str, side: Direction) -> str:
    return f"{text} {_SIDES.get(side, side)}"


def side_of(cell: Cell, value: float, choices: Mapping[str, float]) -> Direction | None:
    if not (cell.kind.positive and value):
        return None
    return direction_of(value * choices.get(cell.flipped_by or "", 1), cell.kind.positive)


def key_digits(cell: Cell, value: float) -> str:
    """As many as its box asks for, or else as its tolerance can tell. They are marked right."""
    tolerance = cell.tolerance
    if tolerance.exact:
        return value_text(cell, value)
    if abs(value) < 1e-9 and tolerance.accepts(0, value):
        return "0"
    # By way of twelve figures, so that binary noise does not decide which way a half goes.
    exact, last = Decimal(f"{value:.12g}"), _last_place(cell, value)
    for place in range(last, last - _MOST_FIGURES, -1):
        rounded = exact.quantize(Decimal(f"1e{place}"), context=_BY_HAND)
        if tolerance.accepts(float(rounded), value):
            if rounded == exact and not tolerance.sets_precision:
                rounded = rounded.normalize(_BY_HAND)  # 6 m needs no zeros.
            return f"{rounded or abs(rounded):f}"
    return repr(value)


def _last_place(cell: Cell, value: float) -> int:
    """As a power of ten."""
    tolerance, first = cell.tolerance, magnitude(value)
    if tolerance.decimals is not None:
        return -tolerance.decimals
    if tolerance.figures is not None:
        return magnitude(round_to_figures(value, tolerance.figures)) - tolerance.figures + 1
    told = magnitude(2 * tolerance.allowance(value))
    if customary := _CUSTOMARY_PLACES.get(cell.kind.unit):
        return min(told, customary, first - 1)
    return min(told, 0, first - 2)


def value_text(cell: Cell, value: float) -> str:
    """For working with: five figures, or more where the cell's tolerance needs them."""
    if cell.kind.is_worded:
        return cell.kind.text_of(value)
    if cell.kind.yes_no:
        return "yes" if value else "no"
    allowed = cell.tolerance.allowance(value) / (1 if cell.tolerance.sets_precision else 4)
    for figures in range(5, _MOST_FIGURES + 1):
        if abs(float(text := show(value, figures)) - value) <= allowed:
            return text
    return repr(value)
