"""The wrong cells, as evidence: how well a guess at the student's working gives each of them."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence

from grader.marking.comparing import Comparer
from grader.marking.errors.edit import ONLY_WITHIN_TOLERANCE
from grader.marking.judging import Judgement
from grader.marking.rules import ErrorKind
from problems.numbers import half_unit
from problems.worksheet.layout import Cell


class WrittenValue:
    """A written value beside the right one, which is worked on the student's own numbers."""

    def __init__(self, comparer: Comparer, cell: Cell) -> None:
        self.comparer, self.working = comparer, comparer.working
        self.cell, self.id, self.node = cell, cell.id, comparer.working.nodes[cell.id]
        self.value = comparer.written[cell.id]
        digits, _, exponent = f"{abs(self.value):.6e}".replace(".", "").partition("e")
        self.digits = digits.rstrip("0")
        """Without the zeros at its end, which an invented number has as readily as a worked one."""
        self.grain: float = 10.0 ** (int(exponent) - len(self.digits) + 1)
        self.skipped = self.working.skipped(self.node)
        self.expected = self.working.outcome(self.node) or 0.0
        low, high = self.working.reach(self.node, self.expected)
        self.slack = max(high - self.expected, self.expected - low)
        """How far the rounding of earlier cells can move the right value."""
        low, high = comparer.span(cell.id)
        self.half = max(high - self.value, self.value - low) + abs(self.value) * 1e-9
        """How far its own rounding can have moved the written value."""
        self.invention = math.log(abs(self.value) / max(self.grain, 2 * self.slack) + 3)
        """The cost of writing these digits with nothing to work them from. Digits that rounding
        could have moved are no evidence, and count for nothing."""

    @property
    def roundness(self) -> float:
        """The cost of a worked value ending in so many zeros by chance."""
        worked = 2 * max(self.half, half_unit(self.value, 3))
        return math.log(max(1.0, self.grain / worked)) if worked else 0.0

    def misfit(self, guess: float | None, *, loosely: bool = False) -> float | None:
        """None unless the guess gives the digits written; `loosely`, within tolerance will do."""
        if guess is None:
            return None
        miss = abs(guess - self.value)
        scale = min(max(abs(guess / self.expected), 1.0), 1e3) if self.expected else 1.0
        if miss <= self.half + self.slack * scale:
            return self.roughness(miss)
        is_close = loosely and self.cell.tolerance.accepts(self.value, guess)
        return self.looseness(guess) if is_close else None

    def roughness(self, miss: float) -> float:
        """The cost of the digits that a guess this far off leaves to chance."""
        return min(math.log(max(1.0, miss / max(self.grain / 2, self.slack))), self.invention)

    def looseness(self, guess: float) -> float:
        return max(self.roughness(abs(guess - self.value)), ONLY_WITHIN_TOLERANCE)

    def nearest(
        self, outcome: Callable[[float], float | None], values: Sequence[float]
    ) -> Iterator[float]:
        """Of these rising values, those either side of what would give the written one."""
        # A formula may divide by it, and so is monotonic only on each side of zero.
        zero = bisect_left(values, 0.0)
        for side in filter(None, (values[:zero], values[zero:])):
            sign = 1 if (outcome(side[0]) or 0) <= (outcome(side[-1]) or 0) else -1
            at = bisect_left(side, sign * self.value, key=lambda it: sign * (outcome(it) or 0))
            yield from side[max(at - 1, 0) : at + 1]


class WrongColumn:
    """The wrong cells of one column. A step is a column of one."""

    def __init__(self, judgement: Judgement, cells: Sequence[Cell]) -> None:
        self.judgement, self.comparer, self.group = judgement, judgement.comparer, cells[0].group
        self.wrong = [WrittenValue(self.comparer, cell) for cell in cells]
        rows, ids = judgement.worksheet.layout.rows_alike[cells[0].id], {cell.id for cell in cells}
        self.right = [row for row in rows if row.id in self.comparer.written and row.id not in ids]
        """The other cells that are written and have the same formula."""
        self.is_step = len(cells) == 1 and not self.right
        self.is_mostly_right = len(self.right) >= len(cells)

    def fits(
        self, guess: Callable[[WrittenValue], float | None], *, loosely: bool = False
    ) -> dict[str, float]:
        misfits = ((entry.id, entry.misfit(guess(entry), loosely=loosely)) for entry in self.wrong)
        return {id: misfit for id, misfit in misfits if misfit is not None}

    def kind(self, count: int, is_avoided: Callable[[Cell], bool]) -> ErrorKind:
        """A wrong formula is a slip where the rest of the column shows that the student knows
        better. `count` cells have it."""
        return "slip" if sum(map(is_avoided, self.right)) >= count else "principle"
