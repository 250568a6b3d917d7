"""A verdict for each cell, under one combination of choices."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from grader.marking.comparing import Comparer
from grader.marking.diagnosis import Diagnoser, Diagnosis
from grader.marking.farming import FILLER_SHARE, FarmGuard
from grader.marking.rules import Rules, Verdict
from grader.marking.script import Script
from grader.marking.working import Values, Working
from problems.variant import Variant
from problems.worksheet.graph import Node, Worksheet
from problems.worksheet.layout import Cell


@dataclass(frozen=True)
class Finding:
    """About a written cell that does not simply match the key."""

    verdict: Verdict
    origins: tuple[str, ...] = ()
    """The slips that it follows from."""
    accepted: str | None = None
    """The named mistake that the exam lets pass."""
    barren: str | None = None
    """The cell that it follows from, but which earns no follow-through."""
    repeats: str | None = None
    """The cell above where the same mistake was charged."""


_WRONG = Finding(Verdict.WRONG)


class Judgement:
    def __init__(
        self, variant: Variant, script: Script, worksheet: Worksheet, rules: Rules
    ) -> None:
        self.variant = variant
        self.script = script
        self.worksheet = worksheet
        self.rules = rules
        is_own_key = worksheet is variant.worksheet
        self.key = variant.key if is_own_key else Values(worksheet.nodes, variant.known)
        self.comparer = Comparer(script, worksheet, variant.known, rules.figures)
        self.findings: dict[str, Finding] = {}
        self.wrong: dict[str, list[Cell]] = {}
        """By step or column."""
        self.wrong_count = 0
        self._diagnoses: dict[str, Diagnosis | None] = {}

    def judge(self, most_wrong: float = math.inf) -> bool:
        """Go through the cells in working order. Gives up, with False, once too many are wrong."""
        written, key, script = self.comparer.written, self.key, self.script
        needs_a_look = script.wrong_units.union(script.unsure)
        for cell in self.worksheet.asked:
            id = cell.id
            if id not in written:
                continue
            value, right = written[id], key[id]
            if id not in needs_a_look and (value == right or cell.tolerance.accepts(value, right)):
                continue
            finding = self.findings[id] = self._examine_readings(cell)
            if finding.verdict is Verdict.WRONG:
                self.wrong.setdefault(cell.group, []).append(cell)
                self.wrong_count += 1
                if self.wrong_count > most_wrong:
                    return False
        return True

    @property
    def named_count(self) -> int:
        """How many wrong cells a named mistake explains."""
        cells = (cell for column in self.wrong.values() for cell in column)
        return sum(bool(self._diagnoser.named_matches(cell)) for cell in cells)

    def earned(self, cell: Cell) -> float:
        """Before the cap on a sheet of one number."""
        if cell.id not in self.comparer.written:
            return 0.0
        finding = self.findings.get(cell.id)
        if finding is None or finding.verdict is Verdict.CORRECT:
            return cell.marks
        return 0.0 if finding.verdict is Verdict.WRONG else cell.marks * self.rules.follow_through

    @property
    def lost(self) -> float:
        """On the cells that are written."""
        cells = self.script.cells
        return sum(cells[id].marks - self.earned(cells[id]) for id in self.findings)

    @cached_property
    def uncapped_score(self) -> float:
        cells, written = self.script.cells, self.comparer.written
        offered = self.worksheet.layout.marks
        if len(written) < len(cells):
            offered = math.fsum(cells[id].marks for id in written)
        return max(0.0, round(offered - self.lost, 6))

    @cached_property
    def is_filler(self) -> bool:
        return bool(self.wrong) and self._guard.is_one_number_throughout

    @property
    def score(self) -> float:
        cap = round(FILLER_SHARE * self.worksheet.layout.marks, 6)
        return min(self.uncapped_score, cap) if self.is_filler else self.uncapped_score

    def diagnosis(self, cell: Cell) -> Diagnosis | None:
        """Of a wrong cell. It is slow, so it waits until it is asked for."""
        if cell.id not in self._diagnoses:
            self._diagnoses[cell.id] = self._diagnoser.diagnose(cell, self.wrong[cell.group])
        return self._diagnoses[cell.id]

    @cached_property
    def _diagnoser(self) -> Diagnoser:
        return Diagnoser(self.variant, self.worksheet, self.comparer)

    @cached_property
    def _guard(self) -> FarmGuard:
        return FarmGuard(self.comparer, self.key)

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
        return finding

    def _examine(self, cell: Cell) -> Finding:
        if cell.id in self.script.wrong_units:
            return _WRONG
        if cell.tolerance.accepts(self.comparer.written[cell.id], self.key[cell.id]):
            return Finding(Verdict.CORRECT)
        outcome = _WRONG
        for node, working, accepted in self._ways(cell):
            if self.comparer.follows(cell, node, working):
                outcome = self._following(cell, node, working, accepted)
                if outcome.verdict is not Verdict.WRONG:
                    break
        return outcome

    def _ways(self, cell: Cell) -> Iterator[tuple[Node, Working, str | None]]:
        """The ways in which a student may rightly have come to a cell, likeliest first."""
        node, working = self.worksheet.nodes[cell.id], self.comparer.working
        for way in (node, *node.also):
            yield way, working, None
        for mistake, nodes in self._accepted:
            mistaken = working.with_formulas(nodes)
            yield mistaken.nodes[cell.id], mistaken, mistake
        # A value that was miscopied onto the sheet, while the right one was used.
        if miscopied := [id for id in working.sources(node) if self.findings.get(id) is _WRONG]:
            yield node, working.without(miscopied), None

    @cached_property
    def _accepted(self) -> list[tuple[str, dict[str, Node]]]:
        if not self.rules.accept:
            return []
        worksheet = self.worksheet
        return worksheet.accepting(id for id in worksheet.mistakes if id in self.rules.accept)

    def _following(self, cell: Cell, node: Node, working: Working, accepted: str | None) -> Finding:
        origins: dict[str, None] = {}
        for id in working.sources(node):
            finding = self.findings.get(id)
            if finding is None or finding.verdict is Verdict.CORRECT:
                continue
            if self._is_barren(self.comparer.cells[id], finding, cell, node):
                return Finding(Verdict.WRONG, barren=id)
            origins.update(dict.fromkeys(finding.origins or (id,)))
        verdict = Verdict.FOLLOW_THROUGH if origins else Verdict.CORRECT
        return Finding(verdict, tuple(origins), accepted)

    def _is_barren(self, source: Cell, finding: Finding, cell: Cell, node: Node) -> bool:
        if self._guard.is_filler(source):
            return True
        # A value that follows honestly from an earlier slip has been paid for there.
        if finding.verdict is not Verdict.WRONG:
            return False
        if self._guard.is_impossible(source):
            return True
        # A named mistake that gives a zero, as a weight overlooked, is still real working.
        is_trivial = self._guard.makes_trivial(source, cell, node)
        return is_trivial and not self._diagnoser.named_matches(source)

    def charge_repeats_once(self) -> None:
        for column in self.wrong.values():
            charged: dict[Diagnosis, str] = {}
            for cell in column if len(column) > 1 else ():
                diagnosis = None if self.findings[cell.id].barren else self.diagnosis(cell)
                if diagnosis and diagnosis.can_repeat:
                    first = charged.setdefault(diagnosis, cell.id)
                    if first != cell.id:
                        self.findings[cell.id] = Finding(Verdict.FOLLOW_THROUGH, repeats=first)
        charged_at = {id: found.repeats for id, found in self.findings.items() if found.repeats}
        for id, finding in self.findings.items() if charged_at else ():
            origins = (charged_at.get(slip, slip) for slip in finding.origins or (id,))
            if finding.origins or finding.repeats:
                self.findings[id] = replace(finding, origins=tuple(dict.fromkeys(origins)))
