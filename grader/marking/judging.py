"""A verdict for each cell, under one combination of choices."""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from grader.marking.comparing import Comparer
from grader.marking.empty_working import EmptyWorking
from grader.marking.rules import Rules, Verdict
from grader.marking.script import Script
from grader.marking.working import Values, Working
from problems.errors import KeelmarkError
from problems.template.template import Template, once_per_template
from problems.worksheet.graph import Node, Worksheet
from problems.worksheet.layout import Cell
from problems.worksheet.scope import VariantScope


class Finding(NamedTuple):
    """About a written cell that does not simply match the key."""

    verdict: Verdict
    origins: tuple[str, ...] = ()
    """The slips that it follows from."""
    accepted: str | None = None
    """The named mistake that the exam lets pass."""
    empty_source: str | None = None
    """The cell that it follows from, but which earns no follow-through."""
    repeats: str | None = None
    """The cell above where the same mistake was charged."""
    is_impossible: bool = False
    """It follows from earlier cells, but no real case could give it."""
    is_upheld: bool = False


RIGHT = Finding(Verdict.CORRECT)
_WRONG = Finding(Verdict.WRONG)
_MANY_COLUMNS = 6
_STRAYS = 2  # More wrong cells than this in a column are not miscopies.


class Judgement:
    def __init__(
        self, script: Script, worksheet: Worksheet, rules: Rules, as_asked: Sequence[str] = ()
    ) -> None:
        self.variant = variant = script.variant
        self.script = script
        self.worksheet = worksheet
        self.rules = rules
        self._as_asked = as_asked
        is_own_key = worksheet is variant.worksheet
        self.key = variant.key if is_own_key else Values(worksheet.nodes, variant.known)
        self.comparer = Comparer(script, worksheet, rules, as_asked)
        self.upheld: Collection[str] = ()
        """The cells that a person has ruled to be right."""
        self.findings: dict[str, Finding] = {}
        self.wrong: dict[str, list[Cell]] = {}
        """By step or column."""
        self.wrong_count = 0
        self._waiting = iter(_in_working_order(worksheet.template, worksheet))

    def judge(self, gives_up: Callable[[Cell], bool] | None = None) -> bool:
        """Go through the cells in working order. False if it `gives_up` at a wrong cell, from
        where it can go on later."""
        written, key, script = self.comparer.written, self.key, self.script
        needs_a_look = script.wrong_units.union(script.unsure)
        trims = _trims(self.worksheet.template, self.worksheet)
        touched, nodes = self.findings.keys(), self.worksheet.nodes
        for id, share, cell in self._waiting:
            if id not in written:
                continue
            is_bare_trim = id in trims and script.has_own_sign(id)
            if is_bare_trim and self.comparer.is_reversed_trim(cell, key[id]):
                self.comparer.negate(id)
                needs_a_look.add(id)
            value, right = written[id], key[id]
            is_close = abs(value - right) <= share * abs(right)
            if (is_close and not (needs_a_look or self.findings)) or id in self.upheld:
                continue
            is_key = is_close or cell.tolerance.accepts(value, right)
            if not is_key or id in needs_a_look:
                self.findings[id] = self._examine_readings(cell)
            elif not touched.isdisjoint(nodes[id].inputs) and self._matches_by_chance(cell):
                self.findings[id] = _WRONG
            else:
                continue
            if self.findings[id].verdict is Verdict.WRONG:
                self.wrong.setdefault(cell.group, []).append(cell)
                self.wrong_count += 1
                if gives_up and gives_up(cell):
                    return False
        return True

    def upholding(self, ids: Collection[str]) -> "Judgement":
        again = Judgement(self.script, self.worksheet, self.rules, self._as_asked)
        again.upheld = [id for id in self.script.cells if id in ids]
        again.findings = dict.fromkeys(again.upheld, Finding(Verdict.CORRECT, is_upheld=True))
        again.judge()
        return again

    def beats(self, wrong_cells: int, wrong_columns: int) -> bool:
        """Whether a reading with so much wrong is surely worse. A column may be one error."""
        return wrong_cells > self.wrong_count and wrong_columns >= len(self.wrong)

    @property
    def is_mostly_wrong(self) -> bool:
        """So much that any explanation would be chance."""
        return len(self.wrong) >= _MANY_COLUMNS and 2 * self.wrong_count > len(self.script.numbers)

    @property
    def slips(self) -> tuple[str, ...]:
        """The ids of the wrong cells, in working order."""
        return tuple(id for id, found in self.findings.items() if found.verdict is Verdict.WRONG)

    def is_faulted(self, id: str) -> bool:
        """Whether a cell is wrong, or follows from one that is."""
        return id in self.findings and self.findings[id].verdict is not Verdict.CORRECT

    def shows_working(self, cell: Cell) -> bool:
        """Whether the sheet has the cells that it is worked from, bar hidden ones."""
        if (evidence := self.script.evidence) and cell.id in evidence.worked_out:
            return True
        skipped = self.comparer.working.skipped(self.worksheet.nodes[cell.id])
        unseen = (self.comparer.cells[id] for id in skipped if self.key[id])
        return all(getattr(other.working, "hidden", False) for other in unseen)

    def origins_behind(self, cell: Cell) -> tuple[str, ...]:
        """The wrong cells that its inputs are, or follow from."""
        sources = self.comparer.working.sources(self.worksheet.nodes[cell.id])
        return self._origins([id for id in sources if self.is_faulted(id)])

    def _origins(self, faulted: list[str]) -> tuple[str, ...]:
        return tuple({slip: None for id in faulted for slip in self.findings[id].origins or (id,)})

    def is_impossible(self, cell: Cell) -> bool:
        """What is written in it, or else what the student's working gives."""
        working, written = self.comparer.working, self.comparer.written
        value = written[cell.id] if cell.id in written else working.outcome(working.nodes[cell.id])
        if value is None or (cell.must_be_positive and value <= 0 < self.key[cell.id]):
            return True
        if vars(cell.working).get("possible") is None:
            return False
        scope = VariantScope(self.worksheet, self.variant.scope.givens, {})
        scope[cell.id] = value
        try:
            return not self.worksheet.template.holds((*cell.owner, "possible"), scope)
        except KeelmarkError:
            return False

    def _matches_by_chance(self, cell: Cell) -> bool:
        """It matches the key, but is a judgement against the student's own figures, or is a named
        mistake that an earlier error has cancelled."""
        node, comparer = self.worksheet.nodes[cell.id], self.comparer
        if not cell.kind.is_number:
            return not comparer.follows_any_way(cell, node)
        low, high = comparer.span(cell.id)
        is_plain = low <= self.key[cell.id] <= high or comparer.follows_any_way(cell, node)
        return not is_plain and self.has_named_mistake(cell, exactly=True)

    def has_named_mistake(self, cell: Cell, *, exactly: bool = False) -> bool:
        low, high = self.comparer.span(cell.id) if exactly else (-math.inf, math.inf)
        named = (
            nodes for id, nodes in self.worksheet.mistakes.items() if id in self.variant.mistakes
        )
        values = (self.comparer.made(cell, nodes) for nodes in named)
        return any(value is not None and low <= value <= high for value in values)

    @property
    def is_filler(self) -> bool:
        return bool(self.wrong) and self._empty_working.is_one_number_throughout

    @cached_property
    def _empty_working(self) -> EmptyWorking:
        return EmptyWorking(self.comparer, self.key)

    def _examine_readings(self, cell: Cell) -> Finding:
        finding = self._examine(cell)
        if finding.verdict is Verdict.WRONG and cell.id in self.script.unsure:
            first = self.comparer.written[cell.id]
            self.comparer.switch_reading(cell.id)
            second, right = self.comparer.written[cell.id], abs(self.key[cell.id])
            if (other := self._examine(cell)).verdict is not Verdict.WRONG:
                return other
            # Neither is right, so the one of the right order of size is carried on.
            if right * right <= abs(first * second):
                self.comparer.switch_reading(cell.id)
        is_open = finding.verdict is Verdict.WRONG and not self._as_asked
        signs = self.comparer.is_negative_in_words, self.comparer.has_the_other_sign
        if is_open and any(is_negative(cell) for is_negative in signs):
            self.comparer.negate(cell.id)
            return self._examine(cell)
        return finding

    def _examine(self, cell: Cell) -> Finding:
        if cell.id in self.script.wrong_units:
            return _WRONG
        if cell.tolerance.accepts(self.comparer.written[cell.id], self.key[cell.id]):
            return RIGHT
        outcome = _WRONG
        for node, working, accepted in self._ways_followed(cell):
            outcome = self._following(cell, node, working, accepted)
            if outcome.verdict is not Verdict.WRONG:
                break
        return outcome

    def _ways_followed(self, cell: Cell) -> Iterator[tuple[Node, Working, str | None]]:
        """The right ways of working that give what is written, likeliest first."""
        comparer, node = self.comparer, self.worksheet.nodes[cell.id]
        working = comparer.working
        for way in (node, *node.also):
            if comparer.follows(cell, way, working):
                yield way, working, None
        for mistake, nodes in self.worksheet.accepting(self.rules.accept):
            mistaken = working.with_formulas(nodes)
            if comparer.follows(cell, mistaken.nodes[cell.id], mistaken):
                yield mistaken.nodes[cell.id], mistaken, mistake
        # A value that was miscopied onto the sheet, while the right one was used.
        wrong = (id for id in working.behind(node) if self.findings.get(id) is _WRONG)
        miscopied = [id for id in wrong if len(self.wrong[comparer.cells[id].group]) <= _STRAYS]
        if miscopied and comparer.follows(cell, node, as_used := working.without(miscopied)):
            yield node, as_used, None

    def _following(self, cell: Cell, node: Node, working: Working, accepted: str | None) -> Finding:
        faulted = [id for id in working.sources(node) if self.is_faulted(id)]
        if not faulted:
            return Finding(Verdict.CORRECT, accepted=accepted)
        for id in faulted:
            if self._earns_no_follow_through(self.comparer.cells[id], cell, node):
                return Finding(Verdict.WRONG, empty_source=id)
        origins, is_absurd = self._origins(faulted), self.is_impossible(cell)
        return Finding(Verdict.FOLLOW_THROUGH, origins, accepted, is_impossible=is_absurd)

    def _earns_no_follow_through(self, source: Cell, cell: Cell, node: Node) -> bool:
        if self.comparer.written[source.id] == self._empty_working.filler:
            return True
        # A value that follows honestly from an earlier slip has been paid for there.
        if self.findings[source.id].verdict is not Verdict.WRONG:
            return False
        if source.must_be_positive and self.comparer.written[source.id] <= 0 < self.key[source.id]:
            return True
        # A named mistake that gives a zero, as a weight overlooked, is still real working.
        is_trivial = self._empty_working.makes_trivial(source, cell, node)
        return is_trivial and not self.has_named_mistake(source)


@once_per_template
def _trims(_: Template, worksheet: Worksheet) -> frozenset[str]:
    return frozenset(cell.id for cell in worksheet.asked if cell.side_in_words)


@once_per_template
def _in_working_order(_: Template, worksheet: Worksheet) -> list[tuple[str, float, Cell]]:
    """Each cell with a share of the key within which it is surely right; none for yes or no."""
    return [
        (cell.id, (cell.tolerance.relative or 0.0) if cell.kind.is_number else math.nan, cell)
        for cell in worksheet.asked
    ]
