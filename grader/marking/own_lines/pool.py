"""The page's numbers by size, and how much it means that one of them is a cell's value.

A gain is the natural logarithm of the odds against a fit by chance, like the costs of edits. So a
long number on a tidy page gains much, and a short one in a heap gains nothing.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from grader.marking.answers.quantity import side_signs
from grader.marking.answers.units import meanings
from grader.marking.own_lines.tokens import Figure
from problems.units import LENGTH
from problems.worksheet.layout import Cell

STRONG = 2.0
"""A fit that gains less may as well be chance."""
MOST_GAIN = 7.5
_COMMONPLACE = 0.6
"""The most for a given or a small whole number, which any page has."""
_NEAREST = 4
_COARSEST = 0.06
_LOOSE = 1.2
"""For a number that is within tolerance, but not right to the digits that it has."""
_UNIT_NOT_WRITTEN, _UNIT_AGAINST = 2.0, 2.5
_NO_SIGN, _SIGN_AGAINST, _SIDE_AGAINST = 0.5, 1.5, 3.0
_LENGTHS = ((1.0, 0.01, 0.001), (0.3048, 0.0254))


@dataclass(slots=True, eq=False)
class Number:
    """All the figures of one size."""

    size: float
    figures: list[Figure] = field(default_factory=list)
    place: float = math.inf
    is_commonplace: bool = False
    crowding: float = 0.0
    """How many numbers of the page lie in a range of e to 1 around it."""

    @property
    def is_written(self) -> bool:
        return self.figures[0].is_written

    @property
    def stated(self) -> list[Figure]:
        """The first few. An operand only repeats a value, often without its sign."""
        first = self.figures[:8]
        return [figure for figure in first if figure.is_written and not figure.is_operand] or first


class Candidate(NamedTuple):
    """A number in a cell's unit."""

    size: float
    place: float
    number: Number
    cost: float = 0.0
    """Of taking it in that unit."""


class Match(NamedTuple):
    gain: float
    value: float
    candidate: Candidate
    is_tight: bool = True
    """It has the digits that the formula gives."""
    sign_cost: float = 0.0


class Pool:
    def __init__(self, figures: Iterable[Figure], givens: Iterable[float]) -> None:
        by_size: dict[float, Number] = {}
        for figure in figures:
            number = by_size.setdefault(figure.size, Number(figure.size))
            number.figures.append(figure)
            if figure.is_written or number.place == math.inf:
                number.place = min(number.place, figure.place)
        self.givens = {round(abs(given), 9) for given in givens}
        self.numbers = [by_size[size] for size in sorted(by_size)]
        sizes = [number.size for number in self.numbers]
        for number in self.numbers:
            size = number.size
            is_small = is_small_and_plain(size) and number.place > (0.05 if size % 1 else 0.5)
            units = {it.unit.size for it in number.stated if it.unit and it.unit.powers == LENGTH}
            is_given = any(round(size * it, 9) in self.givens for it in (1, *units))
            number.is_commonplace = is_small or is_given
            near = bisect_right(sizes, size * 1.65) - bisect_left(sizes, size / 1.65)
            close = bisect_right(sizes, size * 1.03) - bisect_left(sizes, size / 1.03)
            number.crowding = max(near, 8 * (close - 3))
        self._by_unit: dict[str, tuple[list[float], list[Candidate]]] = {}

    def candidates(self, cell: Cell) -> tuple[list[float], list[Candidate]]:
        """In rising order, after their sizes."""
        unit = cell.kind.unit
        if unit not in self._by_unit:
            found = (it for number in self.numbers for it in _in_unit(number, unit))
            ordered = sorted(found, key=lambda candidate: candidate.size)
            self._by_unit[unit] = [candidate.size for candidate in ordered], ordered
        return self._by_unit[unit]

    def match(
        self, cell: Cell, one: float, other: float, choices: Mapping[str, float]
    ) -> Match | None:
        """The best fit to a value that is `one` from rounded working, and `other` from exact."""
        sizes, candidates = self.candidates(cell)
        low, high = sorted((abs(one), abs(other)))
        room = max(_COARSEST * high, cell.tolerance.absolute or 0.0) + 1e-12
        best = None
        start, end = bisect_left(sizes, low - room), bisect_right(sizes, high + room)
        if end - start > 2 * _NEAREST:
            middle = bisect_left(sizes, abs(one))
            start, end = max(start, middle - _NEAREST), min(end, middle + _NEAREST)
        for candidate in candidates[start:end]:
            if fit := fitness(cell, candidate, one, other):
                gain, is_tight = fit
                sign = -1 if (one or other) < 0 else 1
                doubt = min(sign_cost(it, cell, sign, choices) for it in candidate.number.stated)
                gain = max(gain - doubt, gain / 20)
                if best is None or gain > best.gain:
                    best = Match(gain, sign * candidate.size, candidate, is_tight, doubt)
        return best


def fitness(
    cell: Cell, candidate: Candidate, one: float, other: float
) -> tuple[float, bool] | None:
    """Its gain, and whether its every digit fits."""
    size, place, number, cost = candidate
    first, second = abs(one) - size, abs(other) - size
    miss = first if abs(first) < abs(second) else second
    noise = 1e-9 * size + 1e-12
    is_tight = -place / 2 - noise <= miss <= 0.999 * place + noise
    if cell.tolerance.exact or not size:
        return (_COMMONPLACE, True) if abs(miss) <= noise and not cost else None
    if not (is_tight or first * second < 0 or abs(miss) <= cell.tolerance.allowance(size + miss)):
        return None
    # A round number that is exactly right is less likely chance than its few digits say.
    window = min(place, 0.02 * size) if abs(miss) <= noise else max(place, 2 * abs(miss))
    gain = min(MOST_GAIN, -math.log(number.crowding * window / size))
    gain -= cost + (0 if is_tight else _LOOSE)
    if number.is_commonplace:
        is_near = is_tight and abs(miss) < (0.04 if place < 1 and not cost else 1e-3) * size
        return (_COMMONPLACE - cost / 5 - abs(miss) / size, True) if is_near else None
    return (max(gain, 0.1), is_tight) if gain > 0 or not cost else None


def is_small_and_plain(size: float) -> bool:
    """As multipliers and levers are."""
    return abs(size) <= 12 and size % 0.5 == 0


def written_sign(figure: Figure, cell: Cell, choices: Mapping[str, float]) -> int:
    """In the working's own convention. Zero where the figure does not say."""
    if figure.side and (sign := side_signs(cell.kind).get(figure.side)):
        return int(sign * choices.get(cell.flipped_by or "", 1))
    return figure.sign


def sign_cost(figure: Figure, cell: Cell, sign: int, choices: Mapping[str, float]) -> float:
    """People often write only a size, and mind its direction themselves."""
    written = written_sign(figure, cell, choices)
    if written == sign or not figure.size or (not written and sign > 0):
        return 0.0
    if cell.side_in_words and not figure.side:
        return _NO_SIGN  # The question does not say which way is positive.
    return _NO_SIGN if not written else _SIGN_AGAINST if figure.sign else _SIDE_AGAINST


def _in_unit(number: Number, unit: str) -> Iterable[Candidate]:
    """A length may be in centimetres without saying so. A unit that does not fit is passed over."""
    wanted = next(iter(meanings(unit, unit)), None) if unit else None
    written = {it.unit for it in number.figures if it.unit}
    scales = {1.0: 0.0}
    if wanted:
        own = {it.size / wanted.size for it in written if it.powers == wanted.powers}
        # 4980 t is no draft of 4980 mm.
        if wanted.powers == LENGTH and number.size and (own or not written):
            family = next((sizes for sizes in _LENGTHS if wanted.size in sizes), ())
            doubt = _UNIT_AGAINST if own else _UNIT_NOT_WRITTEN
            scales = {size / wanted.size: doubt for size in family} | {1.0: doubt if own else 0.0}
        # In feet and long tons, `t` is not the tonne.
        scales |= {1.0 if 0.9 < scale < 1.1 else scale: 0.0 for scale in own}
    for scale, cost in scales.items():
        yield Candidate(number.size * scale, number.place * scale, number, cost)
