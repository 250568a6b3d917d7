"""The marks that each cell has left, and what each error has taken.

Marks are only ever taken in proportion to what is left. So one more error never raises the mark,
and one more cell that earns never lowers it.
"""

import math
from collections.abc import Iterable
from functools import cached_property

from grader.marking.empty_working import FILLER_SHARE
from grader.marking.errors.edit import Error
from grader.marking.explanation import Explanation
from grader.marking.rules import Rules


class Ledger:
    def __init__(self, explanation: Explanation, rules: Rules) -> None:
        self.explanation = explanation
        """As the scheme tells it."""
        self.cells = explanation.worksheet.layout.cells
        layout = explanation.worksheet.layout
        is_full = len(explanation.answered) == len(layout.keyed)
        self.lost: dict[str, float] = {}
        """By cell, of those that are answered or implied."""
        self.offered = layout.keyed_marks if is_full else self.left(self.earning)
        self.costs = dict.fromkeys(explanation.errors, 0.0)
        self.spare = math.inf
        """What may still be taken in all."""
        self.resting = {id: found.origins for id, found in explanation.findings.items()}
        self.resting = {id: on for id, on in (self.resting | explanation.implied).items() if on}
        """The wrong cells that each later cell rests on."""
        if rules.follow_through < 1:
            error_in = {id: error for error in explanation.errors for id in error.cells}
            for id, origins in self.resting.items():
                self.take(error_in[origins[0]], [id], keeping=rules.follow_through)

    @property
    def earning(self) -> list[str]:
        return [*self.explanation.answered, *self.explanation.implied]

    @cached_property
    def faulted(self) -> list[str]:
        """The cells that are wrong or rest on a wrong one, by lettered part."""
        wrong = (id for error in self.explanation.errors for id in error.cells)
        return sorted((*wrong, *self.resting), key=lambda id: self.cells[id].part)

    @property
    def total(self) -> float:
        return self.offered - sum(self.costs.values())

    def left(self, ids: Iterable[str]) -> float:
        return math.fsum(self.cells[id].marks - self.lost.get(id, 0.0) for id in ids)

    def take(
        self, error: Error, ids: Iterable[str], most: float = math.inf, keeping: float = 0.0
    ) -> float:
        """From these cells in proportion, each `keeping` a share of its marks."""
        if (most := min(most, self.spare)) <= 1e-9:
            return 0.0
        room = {id: (1 - keeping) * self.cells[id].marks - self.lost.get(id, 0.0) for id in ids}
        total = sum(marks for marks in room.values() if marks > 0)
        taken = min(most, total)
        for id, marks in room.items():
            if marks > 0:
                self.lost[id] = self.lost.get(id, 0.0) + marks * taken / total
        self.costs[error] += taken
        self.spare -= taken
        return taken

    def cap_filler(self) -> None:
        """One number written in every cell is right somewhere by chance."""
        if self.explanation.is_filler:
            most = FILLER_SHARE * self.explanation.worksheet.layout.keyed_marks
            self.spare = self.total - most
            self.take(self.explanation.errors[0], self.earning)
