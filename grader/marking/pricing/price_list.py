"""An error's price, by its kind and its weight in the problem, whichever cells were filled in."""

import math
from collections.abc import Iterable

from grader.marking.errors.edit import JUDGEMENT, Error
from grader.marking.rules import Rules
from problems.template.template import Template, once_per_template
from problems.worksheet.graph import Worksheet

PRECISION = 0.5
"""Of what a slip would cost."""
JUDGEMENT_SHARE = 0.6
"""Of the least that an error in the idea costs."""
ABSURD = 0.1
"""Of the problem: what an impossible result adds to the error behind it."""
LONG_PROBLEM = 15
"""In the template's own marks."""
LEAST_FOR_HALVES = 4
"""In a problem of fewer marks, half a mark is too coarse."""


class PriceList:
    def __init__(self, worksheet: Worksheet, rules: Rules) -> None:
        self.worksheet, self.layout, self.rules = worksheet, worksheet.layout, rules
        self.out_of = worksheet.layout.keyed_marks
        self._has_halves = rules.half_marks and self.out_of >= LEAST_FOR_HALVES
        self.of_absurdity = self._within(self.out_of, 0, ABSURD)

    def of(self, error: Error, *, is_further: bool = False) -> float:
        """For an unexplained value, the least that it costs. A further error of principle spoils
        results that a dearer one has spoilt, and costs the least that any does."""
        if is_further:
            band = self.rules.principle_band(is_idea=False, is_long=True)
            return min(self.of(error), self._within(0, *band))
        prices, own = self.rules.prices, self.marks(error.cells)
        if error.kind == "precision":
            return self._within(PRECISION * own, 0, PRECISION * prices.slip_most)
        if error.kind == "slip":
            return self._within(max(own, self.layout.one_mark), prices.slip_least, prices.slip_most)
        if error.mistake == JUDGEMENT:
            least = JUDGEMENT_SHARE * prices.principle_least
            return self._within(own, least, prices.principle_most)
        cells = {*error.cells, *error.made_in}
        later = self.marks(self.worksheet.after(cells) - cells)
        weight = self.marks(cells) + (1 - prices.after_principle) * later
        band = self.rules.principle_band(
            is_idea=any(_is_idea(self.layout.template, self.worksheet, id) for id in cells),
            is_long=self.out_of >= (LONG_PROBLEM - 1e-6) * self.layout.one_mark,
        )
        return self._within(weight, *band)

    def rounded_up(self, marks: float) -> float:
        return math.ceil(2 * marks - 1e-6) / 2 if self._has_halves else marks

    def _within(self, marks: float, least: float, most: float) -> float:
        """The band is in shares of the problem. A half mark inside it is preferred."""
        low, high = least * self.out_of, most * self.out_of
        marks = min(max(marks, low), high)
        if not (marks and self._has_halves):
            return marks
        halves = (max(1, step(2 * marks)) / 2 for step in (math.floor, math.ceil))
        return min(halves, key=lambda it: (not low - 1e-6 <= it <= high + 1e-6, abs(it - marks)))

    def marks(self, ids: Iterable[str]) -> float:
        asked = self.layout.asked
        return math.fsum(asked[id].marks for id in ids if id in asked)


@once_per_template
def _is_idea(_: Template, worksheet: Worksheet, id: str) -> bool:
    """As the template says; or else, whether half of the results' marks rest on the cell."""
    layout = worksheet.layout
    if any(cell.working.idea for cell in layout.cells.values()):
        return layout.cells[id].working.idea
    results = [cell for cell in worksheet.asked if layout.is_result(cell)]
    spoilt = (cell for cell in results if cell.id in {id, *worksheet.after([id])})
    return 2 * sum(cell.marks for cell in spoilt) >= sum(cell.marks for cell in results)
