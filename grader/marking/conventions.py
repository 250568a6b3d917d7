"""Finding the combination of choices that a script was worked under, without marking under all."""

import math
from collections.abc import Iterator
from itertools import islice

from grader.marking.judging import Judgement
from grader.marking.working import Values
from problems.template.template import Template, once_per_template
from problems.worksheet.graph import Node, Worksheet

# Far more than tolerance or rounding explain, so a cell this far out contradicts a convention.
_CLEARLY_OUT = 0.2
_FEW_ENOUGH_TO_TRY_ALL = 3


class Screen:
    """Tries each combination on the few cells whose formulas depend on the choices."""

    def __init__(self, usual: Judgement) -> None:
        self._usual = usual
        self._is_out: dict[Node, bool] = {}
        self._against: dict[Worksheet, list[str]] = {}

    def likeliest(self, worksheets: list[Worksheet]) -> list[Worksheet]:
        return sorted(worksheets, key=lambda other: len(self._contradictions(other)))

    def favourite(self) -> Worksheet | None:
        """The combination that has half the usual one's contradictions or fewer, if any."""
        if usual := len(self._contradictions(self._usual.worksheet)):
            first = self.likeliest(self._usual.variant.worksheets)[0]
            return first if 2 * len(self._contradictions(first)) <= usual else None
        return None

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


def rivals_of(first: Judgement) -> list[Worksheet]:
    """The other combinations; of many, those under which one of its wrong cells could be right."""
    comparer, varying = first.comparer, varying_cells(first)
    others = first.variant.worksheets.copy()
    others.remove(first.worksheet)
    if len(others) <= _FEW_ENOUGH_TO_TRY_ALL or first.script.sided or first.script.unsure:
        return others
    fitting: set[Worksheet] = set()
    for cell in (cell for column in first.wrong.values() for cell in column):
        formulas = varying.get(cell.id, {})
        nodes = (first.worksheet.nodes[cell.id], *formulas)
        if any(id in varying for node in nodes for id in comparer.working.skipped(node)):
            return others
        for node, users in formulas.items():
            if not fitting.issuperset(users) and comparer.follows_any_way(cell, node):
                fitting.update(users)
    return [other for other in others if other in fitting] if fitting else []


def varying_cells(judgement: Judgement) -> dict[str, dict[Node, list[Worksheet]]]:
    """The cells that have another formula in other combinations, and which have each formula."""
    variant = judgement.variant
    return _varying(variant.template, judgement.worksheet, *variant.worksheets)


@once_per_template
def _varying(
    _: Template, own: Worksheet, *others: Worksheet
) -> dict[str, dict[Node, list[Worksheet]]]:
    varying: dict[str, dict[Node, list[Worksheet]]] = {}
    for id, node in own.nodes.items():
        for other in others:
            if other.nodes[id] is not node:
                varying.setdefault(id, {}).setdefault(other.nodes[id], []).append(other)
    return varying


def is_borne_out(judgement: Judgement) -> bool:
    """Whether each unusual choice shows in a cell that is not wrong, or in two cells where it
    needs working. So a bare result has the rounding of the usual route, and no other's."""
    variant, worksheet = judgement.variant, judgement.worksheet
    for name, _ in set(worksheet.choices) - set(variant.worksheet.choices):
        without = variant.worksheet_under(
            tuple({**dict(worksheet.choices), name: variant.choices[name][0]}.items())
        )
        shown = [*islice(_showing(judgement, name, without), judgement.wrong_count + 2)]
        least = 2 if variant.template.file.choice[name].needs_working else 1
        if len(shown) < least or set(shown) <= set(judgement.slips):
            return False
    return True


def _showing(judgement: Judgement, name: str, without: Worksheet) -> Iterator[str]:
    """The cells that the choice changes, and those that it makes read such a cell otherwise."""
    comparer = judgement.comparer
    key, changed = Values(without.nodes, judgement.variant.known), set()
    for cell in judgement.worksheet.asked:
        id, node = cell.id, judgement.worksheet.nodes[cell.id]
        is_fixed = id in comparer.signs and cell.flipped_by == name
        if id in comparer.written and not is_fixed and id not in comparer.negated:
            if not math.isclose(key[id], judgement.key[id]):
                changed.add(id)
                yield id
            elif node is not without.nodes[id] and not changed.isdisjoint(node.inputs):
                yield id
