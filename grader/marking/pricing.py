"""What each error costs, from the explanation and the graph alone.

An error's price depends on its kind and its place in the problem, never on the other errors or on
which later cells were filled in. It is then taken from the cells, nearest first. So one more error
never raises a mark, and one more right cell never lowers it.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from grader.marking.empty_working import FILLER_SHARE
from grader.marking.errors.edit import JUDGEMENT, Error
from grader.marking.explanation import Explanation
from grader.marking.judging import RIGHT, Finding
from grader.marking.rules import Rules, Verdict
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
_HALF = 0.5
_LEAST_FOR_HALVES = 4
"""In a problem of fewer marks, half a mark is too coarse."""
import os

X = os.environ.get("X", "")


@dataclass(frozen=True)
class Bill:
    explanation: Explanation
    """As the scheme tells it."""
    costs: Sequence[float] = ()
    """Of each error."""
    lost: Mapping[str, float] = field(default_factory=dict)
    """By cell, of those that are answered or implied."""


def price(explanation: Explanation, rules: Rules) -> Bill:
    if not rules.prices_by_kind:
        return _by_cells(explanation, rules)
    return _Deductions(explanation, rules).bill() if explanation.errors else Bill(explanation)


class _Ledger:
    """The marks that each cell has left, and what each error has taken."""

    def __init__(self, explanation: Explanation, rules: Rules) -> None:
        self.explanation, self.rules = explanation, rules
        self.cells = explanation.worksheet.layout.cells
        self.out_of = explanation.worksheet.layout.keyed_marks
        self.left = {
            id: self.cells[id].marks for id in (*explanation.answered, *explanation.implied)
        }
        self.costs = dict.fromkeys(explanation.errors, 0.0)
        self.lost: dict[str, float] = {}
        self.spare = math.inf
        """What may still be taken in all."""
        error_in = {id: error for error in explanation.errors for id in error.cells}
        self.resting = {id: origins for id, origins in explanation.implied.items() if origins}
        self.resting |= {id: f.origins for id, f in explanation.findings.items() if f.origins}
        for id, origins in self.resting.items() if rules.follow_through < 1 else ():
            self.take(error_in[origins[0]], [id], self.left[id] * (1 - rules.follow_through))

    def take(self, error: Error, ids: Iterable[str], most: float, keeping: float = 0.0) -> float:
        """From these cells in proportion, each `keeping` a share of its marks."""
        if (most := min(most, self.spare)) <= 1e-9:
            return 0.0
        room = {id: self.left[id] - keeping * self.cells[id].marks for id in ids}
        total = sum(marks for marks in room.values() if marks > 0)
        taken = min(most, total)
        for id, marks in room.items():
            if marks > 0:
                self.left[id] -= marks * taken / total
                self.lost[id] = self.cells[id].marks - self.left[id]
        self.costs[error] += taken
        self.spare -= taken
        return taken

    def closed(self) -> Bill:
        if self.explanation.is_filler:
            excess, self.spare = sum(self.left.values()) - FILLER_SHARE * self.out_of, math.inf
            self.take(self.explanation.errors[0], self.left, excess)
        return Bill(self.explanation, list(self.costs.values()), self.lost)


class _Deductions(_Ledger):
    def bill(self) -> Bill:
        errors, prices = self.explanation.errors, self.rules.prices
        if not prices.is_flat:
            wrong = {id for error in errors for id in error.cells}
            right = sum(marks for id, marks in self.left.items() if id not in wrong)
            self.spare = sum(self.left.values()) - prices.after_unexplained * right
        numeric = [error for error in errors if not self.cells[error.cells[0]].kind.is_worded]
        for error in errors:
            if error not in numeric:  # A wrong option or word costs its own marks alone.
                self.take(error, error.cells, math.inf)
        if "e" not in X:
            self._charge_unexplained([error for error in numeric if error.kind == "unexplained"])
        for error in numeric:
            if error.kind != "unexplained":
                self._charge(error, self._price(error))
        if "e" in X:
            self._charge_unexplained([error for error in numeric if error.kind == "unexplained"])
        return self.closed()

    def _price(self, error: Error) -> float:
        prices, own = self.rules.prices, self._marks(error.cells)
        if error.mistake == JUDGEMENT and error.kind == "principle":
            least = JUDGEMENT_SHARE * prices.principle_least
            return self._within(own, least, max(least, prices.principle_most))
        if error.kind == "precision":
            return self._within(PRECISION * own, 0, PRECISION * prices.slip_most)
        if error.kind == "slip":
            one_mark = self.explanation.worksheet.layout.one_mark
            return self._within(max(own, one_mark), prices.slip_least, prices.slip_most)
        worksheet, made_in = self.explanation.worksheet, error.made_in or error.cells
        is_idea = any(_is_idea(worksheet.template, worksheet, id) for id in made_in)
        is_long = self.out_of >= (LONG_PROBLEM - 1e-6) * worksheet.layout.one_mark
        weight = self._marks(made_in) + (1 - prices.after_principle) * self._marks(
            self._after(made_in)
        )
        return self._within(weight, *self.rules.principle_band(is_idea=is_idea, is_long=is_long))

    def _within(self, marks: float, least: float, most: float) -> float:
        """The band is in shares of the problem."""
        low, high = least * self.out_of, most * self.out_of
        marks = min(max(marks, low), high)
        if not (marks and self.rules.half_marks) or self.out_of < _LEAST_FOR_HALVES:
            return marks
        halves = [max(1, step(marks / _HALF)) * _HALF for step in (math.floor, math.ceil)]
        return min(
            halves, key=lambda half: (not low - 1e-6 <= half <= high + 1e-6, abs(half - marks))
        )

    def _charge(self, error: Error, price: float) -> None:
        """From its own cells; then, in its lettered part, from the working after it, the working
        before it, and the rest. A later part bears what is left, if it rests on the error."""
        findings, worksheet = self.explanation.findings, self.explanation.worksheet
        following = self._following(error)
        if absurd := [id for id in following if self._is_absurd(id, error)]:
            self.take(error, absurd, self._within(self.out_of, 0, ABSURD))
        parts = {self.cells[id].part for id in error.cells}
        beside = [
            id
            for id in self.left
            if self.cells[id].part in parts and not findings.get(id, RIGHT).is_upheld
        ]
        before = {id for own in error.cells for id in _before(worksheet.template, worksheet, own)}
        later = [[*ids] for _, ids in groupby(following, lambda id: self.cells[id].part)]
        near = [[id for id in beside if id in others] for others in (set(following), before)]
        for ids in (error.cells, *near, beside, *later):
            price -= self.take(error, ids, price)

    def _is_absurd(self, id: str, error: Error) -> bool:
        finding = self.explanation.findings.get(id, RIGHT)
        return finding.is_impossible and finding.origins[0] in error.cells

    def _charge_unexplained(self, errors: Sequence[Error]) -> None:
        """Such a value earns nothing, and the working from it a share. The dearest costs no less
        than an error of principle would, and each of the others no less than a slip."""
        prices = self.rules.prices
        is_lone = sum(len(error.cells) for error in errors) == 1
        for rank, error in enumerate(sorted(errors, key=self._price, reverse=True)):
            before, own = self.costs[error], self._marks(error.cells)
            least = self._price(
                replace(error, kind="slip") if rank >= (2 if "2" in X else 1) else error
            )
            # One stray value is at worst an error of principle that has no name.
            most = least if is_lone else self.out_of
            self.take(error, error.cells, own)
            self.take(error, self._following(error), most - own, prices.after_unexplained)
            spent = self.costs[error] - before
            self._charge(error, max(least, self._rounded_up(spent)) - spent)

    def _rounded_up(self, marks: float) -> float:
        has_halves = self.rules.half_marks and self.out_of >= _LEAST_FOR_HALVES
        return math.ceil(marks / _HALF - 1e-6) * _HALF if has_halves else marks

    def _following(self, error: Error) -> list[str]:
        """The later cells that are wrong or rest on something wrong."""
        after, findings = self._after(error.cells), self.explanation.findings
        return [
            id
            for id in self.left
            if (id in after and findings.get(id, RIGHT).verdict is Verdict.WRONG)
            or any(origin in error.cells or origin in after for origin in self.resting.get(id, ()))
            and (id in after or not set(error.cells).isdisjoint(self.resting[id]))
        ]

    def _after(self, ids: Sequence[str]) -> set[str]:
        worksheet = self.explanation.worksheet
        return {id for own in ids for id in _after(worksheet.template, worksheet, own)} - set(ids)

    def _marks(self, ids: Iterable[str]) -> float:
        return math.fsum(self.cells[id].marks for id in ids if self.cells[id].asked)


@once_per_template
def _after(_: Template, worksheet: Worksheet, id: str) -> frozenset[str]:
    """The cells that are worked from this one, directly or not."""
    reached = {id}
    for later, node in worksheet.nodes.items():
        if any(not reached.isdisjoint(way.inputs) for way in (node, *node.also)):
            reached.add(later)
    return frozenset(reached - {id})


@once_per_template
def _before(_: Template, worksheet: Worksheet, id: str) -> frozenset[str]:
    reached = {id}
    for earlier in reversed(worksheet.nodes):
        if earlier in reached:
            reached.update(worksheet.nodes[earlier].inputs)
    return frozenset(reached - {id})


@once_per_template
def _is_idea(template: Template, worksheet: Worksheet, id: str) -> bool:
    """As the template says; or else, whether half of the results' marks rest on the cell."""
    layout = worksheet.layout
    if any(cell.working.idea for cell in layout.cells.values()):
        return layout.cells[id].working.idea
    results = [cell for cell in worksheet.asked if layout.is_result(cell)]
    spoilt = {id, *_after(template, worksheet, id)}
    return 2 * sum(c.marks for c in results if c.id in spoilt) >= sum(c.marks for c in results)


def _by_cells(explanation: Explanation, rules: Rules) -> Bill:
    """A wrong cell loses its marks, no blank is implied, and what follows earns in full. A
    mistake that is repeated down a column is charged at its first cell."""
    cells, findings = explanation.worksheet.layout.cells, dict(explanation.findings)
    first_of: dict[str, str] = {}
    for error in explanation.errors:
        firsts: dict[str, str] = {}
        for id in error.cells if error.mistake else ():
            if (first := firsts.setdefault(cells[id].group, id)) != id:
                first_of[id] = first
                findings[id] = Finding(Verdict.FOLLOW_THROUGH, (first,), repeats=first)
    for id, finding in findings.items() if first_of else ():
        origins = dict.fromkeys(first_of.get(origin, origin) for origin in finding.origins)
        findings[id] = replace(finding, origins=tuple(origins))
    ledger = _Ledger(replace(explanation, findings=findings, implied={}), rules)
    for error in explanation.errors:
        ledger.take(error, (id for id in error.cells if id not in first_of), math.inf)
    return ledger.closed()
