"""Why a cell is wrong, where that can be told. No diagnosis is better than a guessed one."""

import math
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise

from grader.marking.comparing import Comparer
from grader.marking.working import Working
from problems.numbers import show
from problems.worksheet.graph import RADIANS, Node
from problems.worksheet.layout import Cell

_RADIAN_MODE = "This is what a calculator in radian mode gives. The angles here are in degrees."
_IN_RADIANS = "Degrees and radians are mixed up: the value is out by a factor of 180/π."
_LARGEST_POWER = 6

TOO_FEW_FIGURES = "too-few-figures"


@dataclass(frozen=True)
class Diagnosis:
    mistake: str
    sentence: str = field(compare=False)
    detail: Hashable = None
    """What tells two cases of one mistake apart, such as the power of ten."""


SWAPPED = Diagnosis("swapped-digits", "Two neighbouring digits have changed places.")
"""The one mistake that is charged again in each cell that has it."""


class Diagnoser:
    def __init__(self, comparer: Comparer, wrong: Mapping[str, list[Cell]]) -> None:
        self.variant = comparer.script.variant
        self.worksheet = comparer.worksheet
        self.comparer = comparer
        self._wrong = wrong
        self._mistaken: dict[str, Working] = {}
        self._factors: dict[str, Diagnosis | None] = {}
        self._matches: dict[str, list[str]] = {}
        self._diagnoses: dict[str, Diagnosis | None] = {}

    def diagnosis(self, cell: Cell) -> Diagnosis | None:
        """Of a wrong cell. It is slow, so it waits until it is asked for."""
        if cell.id not in self._diagnoses:
            self._diagnoses[cell.id] = self._diagnose(cell, self._wrong[cell.group])
        return self._diagnoses[cell.id]

    def _diagnose(self, cell: Cell, wrong_in_column: list[Cell]) -> Diagnosis | None:
        if cell.id in self.comparer.script.wrong_units:
            reading = self.comparer.script.reading(cell.id)
            return Diagnosis("wrong-unit", reading.reason, (reading.wrong_unit, cell.kind.unit))
        if matches := self.named_matches(cell):
            return self._likeliest(cell, matches, wrong_in_column)
        if cell.kind.yes_no:
            return None
        if self._fits_another_convention(cell, wrong_in_column):
            sentence = "It belongs to another convention than the rest. Keep to one throughout."
            return Diagnosis("mixed-conventions", sentence)
        if slip := self.common_slip(cell):
            return slip
        if cell.group not in self._factors:
            self._factors[cell.group] = self._common_factor(cell, wrong_in_column)
        return self._factors[cell.group]

    def named_matches(self, cell: Cell) -> list[str]:
        """The mistakes that give this value: made here, or in cells skipped on the way."""
        if cell.id not in self._matches:
            self._matches[cell.id] = [
                mistake
                for mistake, nodes in self.worksheet.mistakes.items()
                if mistake in self.variant.mistakes and self.made(cell, mistake, nodes)
            ]
        return self._matches[cell.id]

    def made(self, cell: Cell, mistake: str, nodes: Mapping[str, Node]) -> bool:
        working = self.comparer.working
        skipped = working.skipped(self.worksheet.nodes[cell.id])
        if cell.id not in nodes and (not skipped or nodes.keys().isdisjoint(skipped)):
            return False
        # A second reading of "1,234" may have been taken since the last look.
        if mistake not in self._mistaken or self.comparer.script.unsure:
            self._mistaken[mistake] = working.with_formulas(nodes)
        mistaken = self._mistaken[mistake]
        return self.comparer.follows(cell, mistaken.nodes[cell.id], mistaken)

    def outcome(self, cell: Cell, mistake: str) -> float:
        """What a mistake that matches gives in this cell."""
        mistaken = self._mistaken[mistake]
        return mistaken.outcome(mistaken.nodes[cell.id]) or 0.0

    def _likeliest(self, cell: Cell, matches: list[str], column: list[Cell]) -> Diagnosis | None:
        """Of several: the one that explains most of the column, or else is much the nearest."""

        def rank(mistake: str) -> tuple[int, float]:
            value = self.outcome(cell, mistake)
            unexplained = sum(mistake not in self.named_matches(other) for other in column)
            return unexplained, abs(value - self.comparer.written[cell.id])

        best, *rivals = sorted(matches, key=rank)
        unexplained, distance = rank(best)
        if rivals and rank(rivals[0]) <= (unexplained, 3 * distance):
            return None
        own = (mistake.say for mistake in cell.working.mistake if mistake.id == best)
        # An author who describes a mistake differently in two rows has named two cases of it.
        described = next(own, "") or self.variant.mistakes[best]
        return Diagnosis(best, described, detail=described)

    def _fits_another_convention(self, cell: Cell, column: list[Cell]) -> bool:
        # One stray multiplier is a slip; it takes two to show a second convention.
        if len(column) < 2:
            return False
        follows, working = self.comparer.follows, self.comparer.working
        others = {other.nodes[cell.id]: other.nodes for other in self.variant.worksheets}
        return any(
            all(follows(wrong, nodes[wrong.id], working) for wrong in column)
            for node, nodes in others.items()
            if node is not self.worksheet.nodes[cell.id]
        )

    def common_slip(self, cell: Cell) -> Diagnosis | None:
        comparer, node = self.comparer, self.worksheet.nodes[cell.id]
        value, expected = comparer.written[cell.id], comparer.working.outcome(node)
        if self.made(cell, f"${RADIANS}", self.worksheet.in_radians):
            return Diagnosis(RADIANS, _RADIAN_MODE, "mode")
        if not value or not expected:
            return None
        low, high = comparer.working.reach(node, expected)
        # Where rounding leaves the value this open, nearly any slip would seem to fit.
        if high - low > abs(expected) / 5:
            low = high = expected

        def is_out_by(factor: float) -> bool:
            # Only to the figures written: a wide tolerance would let coincidences in.
            start, end = sorted((low * factor, high * factor))
            half = max(comparer.span(cell.id)[1] - value, abs(value) * 0.002)
            return start - half <= value <= end + half

        if is_out_by(-1):
            return Diagnosis("flipped-sign", "The size is right, but the sign is the wrong way.")
        power = round(math.log10(abs(value)) - math.log10(abs(expected)))
        if 0 < abs(power) <= _LARGEST_POWER and is_out_by(10.0**power):
            too = f"{10 ** abs(power):,} times too {'large' if power > 0 else 'small'}"
            sentence = f"It is {too}. Check the units and the decimal point."
            return Diagnosis("power-of-ten", sentence, power)
        is_angle = "°" in cell.kind.unit or "rad" in cell.kind.unit
        if is_angle and (is_out_by(math.pi / 180) or is_out_by(180 / math.pi)):
            return Diagnosis(RADIANS, _IN_RADIANS)
        numeral = comparer.numeral(cell.id)
        if numeral.figures and not cell.tolerance.exact:
            figures, half = numeral.figures[0], numeral.last_place / 2
            is_short = cell.tolerance.sets_precision or figures < comparer.figures
            # A lone digit is as likely a guess as a rounding, unless it is close.
            if is_short and abs(value - expected) <= min(half * (1 + 1e-9), abs(expected) / 20):
                wanted = cell.tolerance if cell.tolerance.sets_precision else None
                return Diagnosis(TOO_FEW_FIGURES, too_few_figures(cell, comparer.figures), wanted)
        if any(abs(swap - expected) <= half_place for swap, half_place in swaps(value)):
            return SWAPPED
        return None

    def _common_factor(self, cell: Cell, wrong: list[Cell]) -> Diagnosis | None:
        """A whole column that is out by one factor shows one mistake, whatever it was."""
        working, written = self.comparer.working, self.comparer.written
        column = [
            (row, written[row.id], working.outcome(self.worksheet.nodes[row.id]) or 0.0)
            for row in self.worksheet.asked
            if row.group == cell.group and row.id in written
        ]
        ratios = [value / expected for _, value, expected in column if expected]
        if len(wrong) < max(2, len(ratios)) or len({value for _, value, _ in column}) < 2:
            return None
        factor = sorted(ratios)[len(ratios) // 2] if ratios else 0.0
        if factor and all(self.comparer.lies_in(row, (factor * e,) * 2) for row, _, e in column):
            sentence = f"The whole column is {show(factor, 3)} times what it should be."
            return Diagnosis("common-factor", sentence)
        return None


def too_few_figures(cell: Cell, figures: int) -> str:
    wanted = f"at least {figures} significant figures"
    if cell.tolerance.sets_precision:
        wanted = cell.tolerance.describe(cell.kind.unit)
    return f"It is rounded too far. Give {wanted}."


def swaps(value: float, fewest_digits: int = 3) -> Iterator[tuple[float, float]]:
    """The numbers that two neighbouring digits changing places would give, with their precision."""
    text = show(value, 7)
    if "e" not in text and len(text.lstrip("-0.").replace(".", "")) >= fewest_digits:
        half_place = 0.5000001 * 10.0 ** -len(text.partition(".")[2])
        yield from ((swap, half_place) for swap in swaps_in(text))


def swaps_in(text: str) -> Iterator[float]:
    places = [index for index, sign in enumerate(text) if sign.isdigit()]
    for first, second in pairwise(places):
        signs = list(text)
        signs[first], signs[second] = signs[second], signs[first]
        yield float("".join(signs))
