"""Where each named mistake first shows on a worksheet, and what it gives there."""

import math
from collections.abc import Iterator, Mapping, Sequence

from grader.marking.rules import Rules
from grader.platforms.rounding_bands import Band, on_paper
from problems.template.template import Template, once_per_template
from problems.variant import Variant
from problems.worksheet.graph import Node, Worksheet

# So many of a band's tolerances away, rounding cannot bring a value back into it.
_FAR = 4


class Mistaken:
    """The working of a student who makes one named mistake."""

    def __init__(self, variant: Variant, id: str, figures: int) -> None:
        self.id = id
        self._variant = variant
        nodes, cells = _first_signs(variant.template, variant.worksheet, id)
        self._working = on_paper(variant, nodes, figures)
        outcomes = ((cell, self._working.outcome(nodes[cell])) for cell in cells)
        self.values = {
            cell: value + 0.0
            for cell, value in outcomes
            if value is not None and not math.isclose(value, variant.key[cell], abs_tol=1e-12)
        }
        """By cell id, in the first asked cells that it changes."""

    def sentence(self, cell: str) -> str:
        named = self._variant.worksheet.layout.cells[cell].working.mistake
        own = (mistake.say for mistake in named if mistake.id == self.id)
        return next(own, "") or self._variant.mistakes[self.id]

    def could_pass(self, right: Mapping[str, Sequence[Band]]) -> bool:
        """Whether, with some honest rounding, each of its values lies in a right band."""
        near: dict[str, list[Band]] = {}
        for cell, value in self.values.items():
            bands = right.get(cell, ())
            near[cell] = [
                band for band in bands if abs(value - band.value) <= _FAR * band.tolerance
            ]
            if not near[cell]:
                return False
        return bool(near) and all(any(self._reaches(id, band) for band in near[id]) for id in near)

    def _reaches(self, cell: str, band: Band) -> bool:
        low, high = self._working.span(cell)
        return low - band.tolerance <= band.value <= high + band.tolerance


def mistakes_in(variant: Variant, rules: Rules) -> Iterator[Mistaken]:
    """Those that can be made with these givens, and that the rules do not accept."""
    for id in variant.worksheet.mistakes:
        if id in variant.mistakes and id not in rules.accept:
            yield Mistaken(variant, id, rules.figures)


@once_per_template
def _first_signs(
    _: Template, worksheet: Worksheet, mistake: str
) -> tuple[dict[str, Node], list[str]]:
    """The formulas with the mistake among them, and the first asked cells that it reaches."""
    cells, changed = worksheet.layout.cells, worksheet.mistakes[mistake]
    reached = {id for id in changed if cells[id].asked}
    hidden = changed.keys() - reached
    for id, node in worksheet.nodes.items():
        if not hidden.isdisjoint(node.inputs):
            (reached if cells[id].asked else hidden).add(id)
    return {**worksheet.nodes, **changed}, sorted(reached)
