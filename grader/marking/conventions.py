"""Finding the combination of choices that a script was worked under, without marking under all."""

import math

from grader.marking.judging import Judgement
from grader.marking.working import Values
from problems.template.template import Template, once_per_template
from problems.worksheet.graph import Node, Worksheet

# Far more than tolerance or rounding explain, so a cell this far out contradicts a convention.
_CLEARLY_OUT = 0.2


class Rivals:
    """The other combinations, screened on the few cells whose formulas depend on the choices."""

    def __init__(self, usual: Judgement) -> None:
        self._usual = usual
        self._is_out: dict[Node, bool] = {}
        self._against: dict[Worksheet, list[str]] = {}

    def likeliest_first(self) -> list[Worksheet]:
        others = self._fitting_a_wrong_cell(self._usual.variant.worksheets[1:])
        standing = [other for other in others if self.could_beat(other, self._usual)]
        return sorted(standing, key=lambda other: len(self._contradictions(other)))

    def could_beat(self, worksheet: Worksheet, best: Judgement) -> bool:
        """Not if it would spoil more right cells than `best` has wrong ones."""
        spoilt, columns = 0, set()
        for id in self._contradictions(worksheet):
            if id not in best.findings and worksheet.nodes[id] is not best.worksheet.nodes[id]:
                spoilt += 1
                columns.add(best.script.cells[id].group)
                if best.beats(spoilt, len(columns)):
                    return False
        return True

    def _fitting_a_wrong_cell(self, others: list[Worksheet]) -> list[Worksheet]:
        """Those under which some wrong cell could be right."""
        usual, comparer = self._usual, self._usual.comparer
        if usual.script.sided or usual.script.unsure:
            return others
        varying = _varying(usual.worksheet.template, usual.worksheet, tuple(others))
        fitting: set[Worksheet] = set()
        for cell in (cell for column in usual.wrong.values() for cell in column):
            own = usual.worksheet.nodes[cell.id]
            if not varying.keys().isdisjoint(comparer.working.skipped(own)):
                return others
            for node, users in varying.get(cell.id, {}).items():
                if not varying.keys().isdisjoint(comparer.working.skipped(node)):
                    return others
                if not fitting.issuperset(users) and comparer.follows_any_way(cell, node):
                    fitting.update(users)
            if len(fitting) == len(others):
                break
        return [other for other in others if other in fitting]

    def _contradictions(self, worksheet: Worksheet) -> list[str]:
        is_out = self._is_out
        if worksheet not in self._against:
            for id, node, needs in worksheet.cells_with_choices:
                if node not in is_out:
                    is_out[node] = self._contradicts(id, node, needs)
            self._against[worksheet] = [
                id for id, node, _ in worksheet.cells_with_choices if is_out[node]
            ]
        return self._against[worksheet]

    def _contradicts(self, id: str, node: Node, needs: frozenset[str]) -> bool:
        script = self._usual.script
        if id not in script.numbers or id in script.unsure or not script.numbers.keys() >= needs:
            return False
        if script.sided and (id in script.sided or not needs.isdisjoint(script.sided)):
            return False
        value, expected = script.numbers[id], self._usual.comparer.working.outcome(node)
        if expected is None:
            return False
        return abs(value - expected) > _CLEARLY_OUT * max(abs(value), abs(expected))


@once_per_template
def _varying(
    _: Template, usual: Worksheet, others: tuple[Worksheet, ...]
) -> dict[str, dict[Node, list[Worksheet]]]:
    """The cells whose formulas differ between the combinations, and which have each formula."""
    varying: dict[str, dict[Node, list[Worksheet]]] = {}
    for id, own in usual.nodes.items():
        for other in others:
            if other.nodes[id] is not own:
                varying.setdefault(id, {}).setdefault(other.nodes[id], []).append(other)
    return varying


def is_borne_out(judgement: Judgement) -> bool:
    """Whether each unusual choice shows in a cell that is not wrong, or in two cells where it
    needs working. So a bare result has the rounding of the usual route, and no other's."""
    variant, script, choices = judgement.variant, judgement.script, judgement.worksheet.choices
    for name, value in choices:
        usual = variant.choices[name][0]
        if value != usual:
            without = variant.worksheet_under(tuple({**dict(choices), name: usual}.items()))
            key = Values(without.nodes, variant.known)
            bare = (id for id in script.numbers if id not in judgement.comparer.signs)
            showing = {id for id in bare if not math.isclose(key[id], judgement.key[id])}
            least = 2 if variant.template.file.choice[name].needs_working else 1
            if len(showing) < least or showing.issubset(judgement.slips):
                return False
    return True
