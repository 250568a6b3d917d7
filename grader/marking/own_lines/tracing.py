"""Following the worksheet through a page's numbers, as the student worked it."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from grader.marking.errors.edit import AN_ERROR, CONVENTION
from grader.marking.own_lines.expressions import outcome
from grader.marking.own_lines.pool import (
    STRONG,
    Candidate,
    Match,
    Number,
    Pool,
    fitness,
    sign_cost,
    written_sign,
)
from grader.marking.own_lines.tokens import Figure
from problems.formula.tree import Name
from problems.template.template import Template, once_per_template
from problems.variant import Variant
from problems.worksheet.graph import Node, Worksheet
from problems.worksheet.layout import Cell

MOST_TRIED = 10
"""Of each kind of departure, so many are followed to the end."""
_MOST_EFFORT = 15_000
"""In cells worked out. Counting them, and not the time, gives every machine the same mark."""
_SPARE_ON_ANY_PAGE = 14
"""A page is a heap if it has more unexplained numbers than these and three for each that is not."""
_AGAIN = 1.0
"""The most that a number gains for a second cell."""


class Departure(NamedTuple):
    """One place where the student left the worksheet. The marker finds out why."""

    cost: float
    formulas: Mapping[str, Node] = {}
    givens: Mapping[str, float] = {}
    """As they were copied."""
    values: Mapping[str, Match] = {}
    """Cells that hold a number which no formula gives."""

    @property
    def names(self) -> list[str]:
        return [*self.formulas, *self.givens, *self.values]


@dataclass
class Trace:
    worksheet: Worksheet
    departures: tuple[Departure, ...]
    exact: dict[str, float]
    carried: dict[str, float]
    """As the student rounded them."""
    matches: dict[str, Match] = field(default_factory=dict)
    """Of cells that have no answer in a box."""
    box_gains: dict[str, float] = field(default_factory=dict)
    """Negative for a box that does not follow."""
    gain: float = 0.0

    @cached_property
    def choices(self) -> dict[str, float]:
        return dict(self.worksheet.choices)


class Tracer:
    def __init__(self, variant: Variant, pool: Pool, boxes: Mapping[str, Figure]) -> None:
        """`boxes` have their cells' units, and the question's signs where they name a side."""
        self.variant, self.pool, self.boxes = variant, pool, boxes
        self.effort = 0
        """How many cells have been worked out."""
        self._boxed = {
            id: Candidate(it.size, it.place, Number(it.size, [it], crowding=0.5))
            for id, it in boxes.items()
        }

    @property
    def is_spent(self) -> bool:
        return self.effort >= _MOST_EFFORT

    def trace(self, worksheet: Worksheet, departures: Iterable[Departure] = ()) -> Trace:
        known = self.variant.known
        trace = Trace(worksheet, (*departures,), dict(known), dict(known))
        return self._followed(trace, worksheet.nodes)

    def departing(self, trace: Trace, departure: Departure) -> Trace:
        """Only what comes after the departure is worked again."""
        values = dict(trace.exact), dict(trace.carried), dict(trace.matches), dict(trace.box_gains)
        other = Trace(trace.worksheet, (*trace.departures, departure), *values)
        names = departure.names
        return self._followed(other, trace.worksheet.after(names).union(names))

    def fit(
        self, cell: Cell, one: float, other: float, choices: Mapping[str, float]
    ) -> Match | None:
        """To its box if that is filled, and else to any number on the page."""
        self.effort += 1
        if math.isnan(one):
            one = other
        if math.isnan(one) or not cell.kind.is_number:
            return None
        other = one if math.isnan(other) else other
        if not (box := self._boxed.get(cell.id)):
            return self.pool.match(cell, one, other, choices)
        if not (fit := fitness(cell, box, one, other)):
            return None
        sign = -1 if one < 0 else 1
        doubt = sign_cost(box.number.figures[0], cell, sign, choices)
        # A result may have the question's sign where the working has the other.
        is_excused = choices.get(cell.flipped_by or "") == -1 and not box.number.figures[0].side
        if doubt > 1 and not is_excused:
            return None
        return Match(max(fit[0] - 3 * doubt, 0.1), sign * box.size, box, fit[1], doubt)

    def spare_numbers(self, trace: Trace) -> list[Number]:
        """Those that the trace does not account for."""
        used = {match.candidate.number for match in trace.matches.values()}
        boxed = {box.size for box in self.boxes.values()}
        numbers = self.pool.numbers
        return [it for it in numbers if not (it in used or it.is_commonplace or it.size in boxed)]

    def is_heap(self, trace: Trace) -> bool:
        strong = {it.candidate.number for it in trace.matches.values() if it.gain > STRONG}
        spare = sum(not it.stated[0].is_operand for it in self.spare_numbers(trace))
        return spare > _SPARE_ON_ANY_PAGE + 3 * len(strong)

    def as_boxed(self, id: str, value: float) -> Match:
        return Match(0.0, value, self._boxed[id], True)

    def _followed(self, trace: Trace, stale: Collection[str]) -> Trace:
        worksheet, exact, carried = trace.worksheet, trace.exact, trace.carried
        formulas: dict[str, Node] = {}
        values: dict[str, Match] = {}
        for departure in trace.departures:
            formulas.update(departure.formulas)
            values.update(departure.values)
            exact.update(departure.givens)
            carried.update(departure.givens)
        for id, node in needed_nodes(worksheet.template, worksheet).items():
            if id not in stale:
                continue
            trace.matches.pop(id, None)
            if match := values.get(id):
                trace.matches[id], exact[id], carried[id] = match, match.value, match.value
            else:
                self._work(trace, worksheet.layout.cells[id], formulas.get(id, node))
        trace.gain = self._gain(trace)
        return trace

    def _work(self, trace: Trace, cell: Cell, node: Node) -> None:
        id, exact, carried, choices = cell.id, trace.exact, trace.carried, trace.choices
        for way in (node, *node.also):
            one = outcome(way.compute, carried)
            other = outcome(way.compute, exact) if way.inputs else one
            if way is node:
                carried[id], exact[id] = one, other
            if match := self.fit(cell, one, other, choices):
                is_a_copy = isinstance(way.tree, Name) and id not in self.boxes
                carried[id], exact[id] = one if is_a_copy else match.value, other
                break
        if id not in self.boxes:
            if match:
                trace.matches[id] = match
        elif match:
            trace.box_gains[id] = match.gain
        else:
            trace.box_gains[id] = -AN_ERROR
            # The working may go on from a right value that was copied wrongly into the box.
            is_there = not math.isnan(one) and self.pool.match(cell, one, one, choices)
            carried[id] = self.boxes[id].size * (written_sign(self.boxes[id], cell, choices) or 1)
            exact[id] = exact[id] if is_there else carried[id]

    def _gain(self, trace: Trace) -> float:
        gain, used = sum(trace.box_gains.values()), Counter[Number]()
        # A number that is simply put in a cell shows nothing by fitting a copy of that cell.
        put = [match for departure in trace.departures for match in departure.values.values()]
        fitted = (match for match in trace.matches.values() if not any(match is it for it in put))
        for match in (*put, *sorted(fitted, key=lambda match: -match.gain)):
            number = match.candidate.number
            if used[number] < len(number.stated):
                gain += min(match.gain, _AGAIN) if used[number] else match.gain
            used[number] += 1
        is_unusual = trace.worksheet is not self.variant.worksheet
        return gain - sum(it.cost for it in trace.departures) - CONVENTION * is_unusual


@once_per_template
def needed_nodes(_: Template, worksheet: Worksheet) -> dict[str, Node]:
    """Without the hidden cells that no asked one reads."""
    needed = {cell.id for cell in worksheet.asked}
    for id, node in reversed(worksheet.nodes.items()):
        if id in needed:
            needed.update(read for way in (node, *node.also) for read in way.inputs)
    return {id: node for id, node in worksheet.nodes.items() if id in needed}
