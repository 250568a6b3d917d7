"""Whether a written number is what a formula gives, allowing for tolerance and for rounding."""

import re
from collections.abc import Iterator, Mapping, Sequence

from grader.marking.customary_rounding import customary_place
from grader.marking.rules import Rules
from grader.marking.script import Script
from grader.marking.working import Rounding, Span, Working
from problems.numbers import half_unit
from problems.tolerance import FLOAT_NOISE
from problems.worksheet.graph import Node, Worksheet
from problems.worksheet.layout import Cell

_TAKEN_OFF = re.compile(r"disch|unload|remov", re.IGNORECASE)
_LENGTHWISE = ("forward", "aft")
"""Books differ on which of these is positive."""


class Comparer:
    """One script's numbers under one combination of choices."""

    def __init__(
        self, script: Script, worksheet: Worksheet, rules: Rules, as_asked: Sequence[str] = ()
    ) -> None:
        """The cells `as_asked` have the question's signs, whatever the rest of the working has."""
        self.script = script
        self.figures = rules.figures
        self.worksheet = worksheet
        self.cells = worksheet.layout.cells
        self.written = dict(script.numbers)
        self._allows_custom = rules.allows_custom
        self._second_readings: set[str] = set()
        # "4.5 P" is +4.5 to one student and -4.5 to another who takes starboard as positive.
        fixed = (*script.sided, *as_asked)
        choices = dict(worksheet.choices) if fixed else {}
        self.signs = {id: choices.get(self.cells[id].flipped_by or "", 1.0) for id in fixed}
        for id, sign in self.signs.items():
            self.written[id] *= sign
        self.negated: list[str] = []
        """The values that were written with no side, and are taken with the other sign."""
        self._reverses_trims: bool | None = None
        """One student has one habit, so the first trim that shows it decides."""
        known = script.variant.known
        rounding = Rounding(self.figures, self._carried_span, self._place)
        self.working = Working(worksheet, worksheet.nodes, known, self.written, rounding)

    def last_place(self, id: str) -> float:
        is_second = id in self._second_readings
        return self.script.unsure[id].last_place if is_second else self.script.last_place(id)

    def switch_reading(self, id: str) -> None:
        """Between the two readings of `1,234`."""
        self._second_readings ^= {id}
        is_second, script = id in self._second_readings, self.script
        value = script.unsure[id].value if is_second else script.numbers[id]
        self._reread(id, value * self.signs.get(id, 1.0))

    def negate(self, id: str) -> None:
        self._reread(id, -self.written[id])
        self.negated.append(id)

    def _reread(self, id: str, value: float) -> None:
        self.written[id] = value
        self.working = self.working.with_values({id: value})

    def is_reversed_trim(self, cell: Cell, key: float) -> bool:
        """Whether a trim with no side is meant with the other sign.

        The question states no sign, and the key's own differs between problems.
        So the next lines decide, and where they do not, it has the benefit of the doubt.
        """
        uses = dict(self._uses_as_negated(cell))
        is_key = cell.tolerance.accepts(self.written[cell.id], key)
        if self._is_against_the_working(cell) and not is_key:
            if self._reverses_trims is None:
                self._reverses_trims = not uses or any(uses.values())
            return self._reverses_trims
        # One later step or column may have a wrong sign of its own, and so may a later trim.
        groups = {self.cells[id].group for id in uses}
        is_last = not any(self.cells[id].side_in_words for id in uses)
        return len(groups) > 1 and all(uses.values()) and is_last

    def has_the_other_sign(self, cell: Cell) -> bool:
        """Whether it has no side, and the next lines use it with the sign that it should have."""
        if cell.side_in_words and self._may_have_either_sign(cell.id):
            return False  # `is_reversed_trim` has decided.
        if not (self._has_open_sign(cell.id) and self._is_against_the_working(cell)):
            return False
        is_right_in_size = self.follows(cell, self.working.nodes[cell.id], self.working, sign=-1)
        is_open = is_right_in_size or self._may_have_either_sign(cell.id)
        return is_open and next((use for _, use in self._uses_as_negated(cell)), False)

    def _is_against_the_working(self, cell: Cell) -> bool:
        expected = self.working.outcome(self.working.nodes[cell.id]) or 0
        return expected * self.written[cell.id] < 0

    def _uses_as_negated(self, cell: Cell) -> Iterator[tuple[str, bool]]:
        """Each later cell that follows from only one of its signs, and whether from the other."""
        working, asked = self.working, self.worksheet.asked
        negated = {cell.id: -self.written[cell.id]}
        for later in asked[asked.index(cell) + 1 :]:
            id, node = later.id, working.nodes[later.id]
            if id not in self.written or negated.keys().isdisjoint(working.behind(node)):
                continue
            signed = working.with_values(negated)
            is_signed, is_plain = (self.follows(later, node, way) for way in (signed, working))
            is_open = self._has_open_sign(id) and not is_signed
            if is_open and self.follows(later, node, signed, sign=-1):
                negated[id] = -self.written[id]
            elif is_signed != is_plain:
                yield id, is_signed

    def is_negative_in_words(self, cell: Cell) -> bool:
        """As `400 t discharged`, where a weight that comes off is negative."""
        is_size = cell.kind.unit in ("t", "LT") and self._is_bare_size(cell.id)
        if not (is_size and _TAKEN_OFF.search(str(self.script.entries[cell.id]))):
            return False
        return (self.working.outcome(self.working.nodes[cell.id]) or 0) < 0

    def _has_open_sign(self, id: str) -> bool:
        return self._may_have_either_sign(id) or self._is_bare_size(id)

    def _may_have_either_sign(self, id: str) -> bool:
        cell = self.cells[id]
        is_open = cell.side_in_words or (cell.kind.positive in _LENGTHWISE and not cell.table)
        return is_open and self.script.has_own_sign(id)

    def _is_bare_size(self, id: str) -> bool:
        is_signed = id in self.script.sided or "+" in str(self.script.entries[id])
        return self.written[id] > 0 and not is_signed and not self.cells[id].tolerance.exact

    def span(self, id: str) -> Span:
        """What rounds to the written figure, but no more than the rules allow."""
        value, cell = self.written[id], self.cells[id]
        if cell.tolerance.exact:
            return value, value
        half = self.last_place(id) / 2
        # Custom matters only to a figure that is shorter than the rules ask.
        customary = self._place(id) / 2 if half > half_unit(value * 0.999, self.figures) else 0.0
        # Below 1000 the third figure is worth a tenth of what it is above.
        inward = min(half, max(customary, half_unit(value * (1 - 1e-9), self.figures)))
        outward = min(half, max(customary, half_unit(value, self.figures)))
        return (value - inward, value + outward) if value > 0 else (value - outward, value + inward)

    def _cut_span(self, id: str, value: float) -> Span:
        """With the values that give the figure when their further digits are cut off."""
        low, high = self.span(id)
        if value != self.written[id]:
            low, high = -high, -low
        return 2 * low - value if value < 0 else low, 2 * high - value if value > 0 else high

    def _carried_span(self, id: str, worked: float | None) -> Span:
        """A figure that was cut off may have been carried on in full."""
        low, high = self.span(id)
        if worked is None or low <= worked <= high:
            return low, high
        lowest, highest = self._cut_span(id, self.written[id])
        return (min(low, worked), max(high, worked)) if lowest < worked < highest else (low, high)

    def _place(self, id: str) -> float:
        return customary_place(self.script.variant, id) if self._allows_custom else 0.0

    def follows(self, cell: Cell, node: Node, working: Working, sign: int = 1) -> bool:
        centre, value = working.outcome(node), sign * self.written[cell.id]
        if centre is None:
            return False
        if cell.tolerance.accepts(value, centre):
            return True
        least, most = working.reach(node, centre)
        nearest = min(max(value, least), most)
        if cell.tolerance.accepts(value, nearest):
            return True
        if cell.tolerance.sets_precision or abs(nearest - value) > self.last_place(cell.id):
            return False
        low, high = self._cut_span(cell.id, value)
        noise = abs(value) * FLOAT_NOISE
        # 0.05 is not 0.04 cut off, so the far end is outside.
        if value > 0:
            return low - noise <= nearest < high - noise
        return low + noise < nearest <= high + noise

    def made(self, cell: Cell, nodes: Mapping[str, Node]) -> float | None:
        """The nearest value of other formulas, here or in skipped cells, if they fit."""
        working = self.working
        node = nodes.get(cell.id) or working.nodes[cell.id]
        if not nodes.keys().isdisjoint(working.skipped(node)):
            working = working.with_formulas(nodes)
        elif cell.id not in nodes:
            return None
        if not self.follows(cell, node, working):
            return None
        least, most = working.reach(node, working.outcome(node) or 0.0)
        return min(max(self.written[cell.id], least), most)

    def follows_any_way(self, cell: Cell, node: Node) -> bool:
        return any(self.follows(cell, way, self.working) for way in (node, *node.also))
