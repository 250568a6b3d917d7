"""Finding the combination of choices that a script was worked under, without marking under all."""

from collections.abc import Iterator

from grader.marking.judging import Judgement
from grader.marking.working import Values
from problems.worksheet.graph import Node, Worksheet

# Far more than tolerance or rounding explain, so a cell this far out contradicts a convention.
_CLEARLY_OUT = 0.2


class Rivals:
    """The other combinations, screened on the few cells whose formulas depend on the choices."""

    def __init__(self, usual: Judgement) -> None:
        self._usual = usual
        self._is_out: dict[Node, bool] = {}

    def likeliest_first(self) -> list[Worksheet]:
        others = self._usual.variant.worksheets[1:]
        standing = [other for other in others if self.could_beat(other, self._usual)]
        return sorted(standing, key=lambda other: sum(1 for _ in self._contradictions(other)))

    def could_beat(self, worksheet: Worksheet, best: Judgement) -> bool:
        """Not if it would spoil more right cells than `best` has wrong ones."""
        room = best.wrong_count
        for id in self._contradictions(worksheet):
            if id not in best.findings and worksheet.nodes[id] is not best.worksheet.nodes[id]:
                room -= 1
                if room < 0:
                    return False
        return True

    def _contradictions(self, worksheet: Worksheet) -> Iterator[str]:
        is_out = self._is_out
        for id, node, needs in worksheet.telltales:
            if node not in is_out:
                is_out[node] = self._contradicts(id, node, needs)
            if is_out[node]:
                yield id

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


def is_borne_out(judgement: Judgement) -> bool:
    """Whether two cells or more show each choice that needs working to show it."""
    variant, script, choices = judgement.variant, judgement.script, judgement.worksheet.choices
    for name, value in choices:
        usual = variant.choices[name][0]
        if value != usual and variant.template.file.choice[name].needs_working:
            without = variant.worksheet_under(tuple({**dict(choices), name: usual}.items()))
            key = Values(without.nodes, variant.known)
            bare = (id for id in script.numbers if id not in script.sided)
            if sum(key[id] != judgement.key[id] for id in bare) < 2:
                return False
    return True
