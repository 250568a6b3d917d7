"""The trace that explains most of a page: its conventions, and where it left the worksheet.

This only finds which number belongs to which cell. What went wrong is for the marker to say.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from heapq import nlargest
from operator import itemgetter
from typing import NamedTuple

from grader.marking.errors import edit
from grader.marking.errors.formulas import mutants_of
from grader.marking.errors.miscopies import copies_of, givens_read
from grader.marking.own_lines.digits import is_miscopy_of
from grader.marking.own_lines.expressions import outcome
from grader.marking.own_lines.names import suits
from grader.marking.own_lines.pool import (
    STRONG,
    Candidate,
    Match,
    Number,
    is_small_and_plain,
    written_sign,
)
from grader.marking.own_lines.routes import Routes
from grader.marking.own_lines.tracing import Departure, Trace, Tracer, needed_nodes
from problems.compose.givens_text import to_step
from problems.errors import KeelmarkError
from problems.worksheet.graph import Node
from problems.worksheet.layout import Cell

_MOST_EFFORT = 15_000
"""In cells worked out. Counting them, and not the time, gives every machine the same mark."""
_MOST_DEPARTURES = 8
_MOST_TRIED = 10
_MOST_SPARE = 25
_MOST_TO_SEARCH = 120
"""Among more unexplained numbers, one would be found for any cell."""
_LOOK_AHEAD = 7
_ALL_CONVENTIONS = 600
"""Beyond so many cells in all, one choice is changed at a time."""

_ANY_NUMBER = 3.0
_A_FORMULA = 4.0
_A_NAMED_MISTAKE = 1.5
_A_SIGN = 2.5
_A_MULTIPLIER = 4.0
_BY_NAME = 3.5
_BY_OPERANDS = 4.0
_BY_OTHER_OPERANDS = 2.0
_IN_A_FULL_COLUMN = 1.5
_ALONE_IN_ITS_COLUMN = 3.0
_NOTHING_FOLLOWS = 1.0
_NOTHING_LEADS_TO_IT = 3.0
_ANOTHER_ROW = 0.4
"""Of what it would cost alone."""


def best_trace(tracer: Tracer, routes: Routes) -> Trace:
    trace = _in_best_convention(tracer, tracer.trace(tracer.variant.worksheet))
    while len(trace.departures) < _MOST_DEPARTURES and tracer.effort < _MOST_EFFORT:
        rivals = (tracer.departing(trace, it) for it in _Proposals(tracer, routes, trace).all())
        better = (it for it in rivals if it.gain > trace.gain and _keeps_the_boxes(trace, it))
        if not (
            best := max(filter(partial(_is_borne_out, trace), better), key=_gain, default=None)
        ):
            break
        trace = _without_needless(tracer, _in_best_convention(tracer, best))
    return trace


def _gain(trace: Trace) -> float:
    return trace.gain


def _keeps_the_boxes(trace: Trace, other: Trace) -> bool:
    """Lines that lead away from a result which follows were abandoned."""
    return all(other.box_gains[id] > 0 for id, gain in trace.box_gains.items() if gain > STRONG)


def _is_borne_out(trace: Trace, other: Trace) -> bool:
    """A wrong value that nothing follows from must be a number of its own, with no other name.
    Else every right step of unfinished work could pass for a wrong next one."""
    if sum(other.box_gains.values()) > sum(trace.box_gains.values()) + STRONG:
        return True
    held = {match.candidate.number: id for id, match in trace.matches.items() if match.is_tight}
    cells, new = other.worksheet.layout.cells, dict[Number, str]()
    for id, match in other.matches.items():
        number, before = match.candidate.number, trace.matches.get(id)
        is_changed = not before or before.value != match.value
        if is_changed and number.is_written and held.get(number, id) == id:
            new[number] = id
    stated = [(id, it) for number, id in new.items() for it in number.stated if not it.is_operand]
    return any(len(new) > 1 or not it.name or suits(it.name, cells[id]) for id, it in stated)


def _without_needless(tracer: Tracer, trace: Trace) -> Trace:
    for departure in trace.departures[:-1]:
        kept = (other for other in trace.departures if other is not departure)
        trace = max(tracer.trace(trace.worksheet, kept), trace, key=_gain)
    return trace


def _in_best_convention(tracer: Tracer, trace: Trace) -> Trace:
    variant, nodes = tracer.variant, trace.worksheet.nodes
    is_settled = all(match.is_tight and not match.sign_cost for match in trace.matches.values())
    is_settled = is_settled and min(trace.box_gains.values(), default=9) > edit.CONVENTION * 3
    has_formulas = any(departure.formulas for departure in trace.departures)
    if has_formulas or (is_settled and not tracer.spare_numbers(trace) and not _is_signed(trace)):
        return trace
    tried, is_few = (
        {trace.worksheet.choices},
        len(variant.combinations) * len(nodes) <= _ALL_CONVENTIONS,
    )
    while True:
        start, own = trace, set(trace.worksheet.choices)
        for choices in variant.combinations:
            if choices not in tried and (is_few or len(own.difference(choices)) == 1):
                tried.add(choices)
                with suppress(KeelmarkError):
                    other = tracer.trace(variant.worksheet_under(choices), start.departures)
                    if not _only_excuses_a_result(start, other):
                        trace = max(trace, other, key=_gain)
        if trace is start:
            return trace


def _only_excuses_a_result(trace: Trace, other: Trace) -> bool:
    """The other side may be taken as positive, but not where the steps' own signs say otherwise."""
    alike = ((match, other.matches.get(id)) for id, match in trace.matches.items())
    turned = [(one, two) for one, two in alike if two and two.value == -one.value]
    return sum(two.sign_cost - one.sign_cost for one, two in turned) > 0


def _is_signed(trace: Trace) -> bool:
    return any(trace.carried[id] < 0 for id in trace.box_gains)


class _Guess(NamedTuple):
    cell: Cell
    match: Match
    gain: float
    """What a look at the next few cells promises."""
    cost: float


def _whole_columns(guesses: Sequence[_Guess]) -> Iterator[Departure]:
    """Rows that are wrong together are likelier one error than many. The best come first."""
    columns: dict[str, dict[str, _Guess]] = {}
    for guess in guesses:
        rows, number = columns.setdefault(guess.cell.group, {}), guess.match.candidate.number
        is_free = number.is_commonplace or all(
            it.match.candidate.number is not number for it in rows.values()
        )
        if is_free and guess.gain > guess.cost * _ANOTHER_ROW:
            rows.setdefault(guess.cell.id, guess)
    for first, *others in (rows.values() for rows in columns.values() if len(rows) > 1):
        cost = first.cost + _ANOTHER_ROW * sum(guess.cost for guess in others)
        yield Departure(cost, values={guess.cell.id: guess.match for guess in (first, *others)})


class _Proposals:
    """Departures from one trace that are worth following to the end."""

    def __init__(self, tracer: Tracer, routes: Routes, trace: Trace) -> None:
        self.tracer, self.routes, self.trace = tracer, routes, trace
        self.worksheet, self.choices = trace.worksheet, dict(trace.worksheet.choices)
        self.spare = set(tracer.spare_numbers(trace))
        self.nodes = needed_nodes(trace.worksheet.template, trace.worksheet)
        self.departed = {id for departure in trace.departures for id in departure.values}
        self.open = self._open_cells()

    def all(self) -> Iterator[Departure]:
        is_unsettled = self.spare or min(self.trace.box_gains.values(), default=0) < 0
        if not (is_unsettled or any(cell.id in self.trace.matches for cell in self.open)):
            return
        yield from self._named_mistakes()
        if len(self.spare) > _MOST_TO_SEARCH:
            return
        yield from self._other_signs()
        guesses: list[_Guess] = []
        for cell in self.open:
            if (
                self.tracer.effort < _MOST_EFFORT
                and cell.id not in self.tracer.boxes
                and cell.asked
            ):
                guesses += self._other_numbers(cell)
        guesses.sort(key=lambda guess: guess.cost - guess.gain)
        for guess in guesses[:_MOST_TRIED]:
            if guess.gain - guess.cost > -STRONG:
                yield Departure(guess.cost, values={guess.cell.id: guess.match})
        yield from _whole_columns(guesses)
        if is_unsettled:
            changes = [change for cell in self._samples() for change in self._changes(cell)]
            yield from map(itemgetter(1), nlargest(_MOST_TRIED, changes, key=itemgetter(0)))

    def _open_cells(self) -> list[Cell]:
        """Those that neither the page nor a later cell shows to be as their formulas give."""
        trace, cells, found = self.trace, self.worksheet.layout.cells, []
        vouched, suspected = set[str](), set[str]()
        for id, node in reversed(self.nodes.items()):
            match, cell = trace.matches.get(id), cells[id]
            gain = match.gain if match else trace.box_gains.get(id, 0.0)
            is_sure = gain > STRONG and (not match or (match.is_tight and not match.sign_cost))
            if id in self.departed:
                continue
            if gain < 0 or (id in suspected and not is_sure):
                suspected.update(node.inputs)
            elif id in vouched or (is_sure and gain > 2 * STRONG):
                vouched.update(node.inputs)
            is_odd = gain < 0 or id in suspected or (match.sign_cost if match else cell.table)
            if cell.kind.is_number and not is_sure and (id not in vouched or is_odd):
                found.append(cell)
        return found[::-1]

    def _other_signs(self) -> Iterator[Departure]:
        """A column with the signs that are written, where they are not the right ones."""
        columns: dict[str, dict[str, Match]] = {}
        for cell in self.open:
            if (match := self.trace.matches.get(cell.id)) and match.sign_cost:
                columns.setdefault(cell.group, {})[cell.id] = self._turned(cell, match)
        yield from (Departure(_A_SIGN, values=rows) for rows in columns.values() if len(rows) > 1)

    def _named_mistakes(self) -> Iterator[Departure]:
        """Each throughout, and in one step or column alone."""
        worksheet, allowed = self.worksheet, self.tracer.variant.mistakes
        cells, open_ids = worksheet.layout.cells, {cell.id for cell in self.open}
        named = [nodes for id, nodes in worksheet.mistakes.items() if id in allowed]
        for nodes in (*named, worksheet.in_radians):
            groups: dict[str, dict[str, Node]] = {}
            for id, node in nodes.items():
                groups.setdefault(cells[id].group, {})[id] = node
            for some in (nodes, *groups.values()) if len(groups) > 1 else (nodes,):
                if not open_ids.isdisjoint(worksheet.after(some).union(some)):
                    yield Departure(_A_NAMED_MISTAKE + (some is not nodes), some)

    def _other_numbers(self, cell: Cell) -> Iterator[_Guess]:
        trace, expected = self.trace, self.trace.carried[cell.id]
        later = self._next_cells(cell)
        before = self._look_ahead(cell, later, expected)
        own, inputs = trace.matches.get(cell.id), self.worksheet.asked_inputs(cell.id)
        shown = [id for id in inputs if id in trace.matches or id in trace.box_gains]
        unreached = _NOTHING_LEADS_TO_IT * (2 * len(shown) < len(inputs))
        guesses = list(self._spare_guesses(cell, expected))
        if own and expected:
            guesses.append((_A_SIGN, self._turned(cell, own)))
        for cost, match in guesses:
            follows = self._look_ahead(cell, later, match.value) - before
            if follows <= 0:
                cost += _NOTHING_FOLLOWS * self.worksheet.layout.is_working(cell) + unreached
            yield _Guess(cell, match, match.gain + follows - (own.gain if own else 0), cost)

    def _turned(self, cell: Cell, match: Match) -> Match:
        """With the other sign. A bare size is little sign of that by itself."""
        turned = self.tracer.fit(cell, -match.value, -match.value, self.choices)
        gain = turned.gain if turned else 0.0
        return Match(
            min(gain, match.gain + match.sign_cost * (match.sign_cost > 1) * 0.7),
            -match.value,
            match.candidate,
        )

    def _spare_guesses(self, cell: Cell, expected: float) -> Iterator[tuple[float, Match]]:
        rows, carried = self.worksheet.layout.rows_alike[cell.id], self.trace.carried
        candidates = self.tracer.pool.candidates(cell)[1]
        if rows and (
            cell.tolerance.exact or all(is_small_and_plain(carried[it.id]) for it in rows)
        ):
            cost = _A_MULTIPLIER
            rated = [(0.0, it) for it in candidates if is_small_and_plain(it.size)]
        else:
            cost = _ANY_NUMBER + math.log(1 + len(self.spare))
            usable = (it for it in candidates if self._may_be(cell, it))
            rated = [(self._likeness(cell, it, abs(expected)), it) for it in usable]
            self.tracer.effort += 3 * len(rated)
            shown = sum(row.id in self.trace.matches for row in rows)
            cost -= _IN_A_FULL_COLUMN * (3 * shown > 2 * len(rows))
            cost += _ALONE_IN_ITS_COLUMN * (len(rows) > 3 * max(shown, 1))
        for gain, candidate in nlargest(_MOST_SPARE, rated, key=itemgetter(0)):
            if gain > 0 or (candidate.number.is_written and not candidate.cost):
                figures = candidate.number.stated
                signs = {written_sign(it, cell, self.choices) for it in figures}
                if 0 in signs:
                    signs = signs - {0} | ({-1, 1} if expected < 0 else {1})
                for sign in sorted(signs):
                    yield cost + candidate.cost, Match(gain, sign * candidate.size, candidate, True)

    def _may_be(self, cell: Cell, candidate: Candidate) -> bool:
        """An operand that repeats a value from above is no value of its own."""
        number = candidate.number
        if not number.is_written and number.figures[0].is_operand:
            return False
        if number not in self.spare:
            is_open = number.is_commonplace and cell.id not in self.trace.matches
            return is_open and self._is_named(cell, candidate)
        return not all(it.is_operand and self.routes.above(it) for it in number.figures[:6])

    def _likeness(self, cell: Cell, candidate: Candidate, expected: float) -> float:
        """What speaks for a number being this cell's, though it is not what the formula gives."""
        size, gain = candidate.size, 0.0
        if expected > 0 and size:
            distance = abs(math.log(size / expected))
            gain = 3.5 if distance < 0.05 else 1.5 if distance < 0.3 else 0.5 * (distance < 1)
            if distance < 7 and is_miscopy_of(size, candidate.place, expected):
                gain = max(gain, min(6.0, math.log(size / candidate.place) - 0.5))
        if self._is_named(cell, candidate):
            gain += _BY_NAME
        shares = (self.routes.share_used(it, self._inputs(cell)) for it in candidate.number.stated)
        share = max((share for share in shares if share is not None), default=0.5)
        return gain + (_BY_OPERANDS if share > 0.6 else -_BY_OTHER_OPERANDS if not share else 0.0)

    def _is_named(self, cell: Cell, candidate: Candidate) -> bool:
        if candidate.number.size in self.tracer.pool.givens:
            return False
        return any(suits(figure.name, cell) for figure in candidate.number.figures[:6])

    def _inputs(self, cell: Cell) -> list[float]:
        return [self.trace.carried[name] for name in self.worksheet.nodes[cell.id].names]

    def _next_cells(self, cell: Cell) -> list[Cell]:
        after, cells = self.worksheet.after([cell.id]), self.worksheet.layout.cells
        ids = [id for id in self.nodes if id in after and id not in self.departed]
        return [cells[id] for id in ids[:_LOOK_AHEAD]]

    def _look_ahead(self, cell: Cell, later: list[Cell], value: float) -> float:
        values, nodes, gain = self.trace.carried | {cell.id: value}, self.worksheet.nodes, 0.0
        for other in later:
            values[other.id] = one = outcome(nodes[other.id].compute, values)
            if match := self.tracer.fit(other, one, one, self.choices):
                values[other.id], gain = match.value, gain + match.gain
            elif other.id in self.tracer.boxes:
                values[other.id] = self.trace.carried[other.id]
        return gain

    def _samples(self) -> Iterator[Cell]:
        """Each open step that is worked from what is settled, and two rows of each column."""
        open_ids = {cell.id for cell in self.open if cell.id not in self.trace.matches}
        columns: dict[str, list[Cell]] = {}
        for cell in self.open:
            inputs = self.worksheet.nodes[cell.id].inputs
            is_next = open_ids.isdisjoint(inputs) or not cell.table
            if is_next and self.trace.carried[cell.id] and not cell.tolerance.exact:
                columns.setdefault(cell.group, []).append(cell)
        for cells in columns.values():
            yield from (cells[at] for at in sorted({len(cells) // 2, len(cells) - 1}))

    def _changes(self, cell: Cell) -> Iterator[tuple[float, Departure]]:
        """Changed formulas and miscopied givens that give one of the spare numbers."""
        if self.tracer.effort > _MOST_EFFORT:
            return
        layout, nodes, carried = self.worksheet.layout, self.worksheet.nodes, self.trace.carried
        rows = layout.rows_alike[cell.id] or [cell]
        mutants = mutants_of(layout.template, layout, cell.id, nodes[cell.id])
        for label, (cost, _, node) in mutants.items():
            if gain := self._hit(cell, outcome(node.compute, carried)):
                each = {
                    it.id: mutants_of(layout.template, layout, it.id, nodes[it.id])
                    for it in rows
                    if it.id in nodes
                }
                changed = {id: own[label][2] for id, own in each.items() if label in own}
                cost += _A_FORMULA - edit.OTHER_FORMULA - 1.5
                yield gain - cost, Departure(cost, changed)
        for given, names in self._givens(cell).items():
            step = layout.template.file.given[given.partition(".")[0]].step
            trial = dict(carried)
            for copy, cost in copies_of(
                to_step(self.tracer.variant.known[given], step), False
            ).items():
                trial.update(copied := dict.fromkeys(names, copy))
                if gain := self._hit(cell, outcome(nodes[cell.id].compute, trial)):
                    yield gain - cost, Departure(cost, givens=copied)

    def _givens(self, cell: Cell) -> Mapping[str, list[str]]:
        """Those that it reads, each with all the names that formulas have for it."""
        worksheet = self.worksheet
        read = dict(givens_read(worksheet.template, worksheet, worksheet.nodes[cell.id]))
        shown = worksheet.printed_givens.items()
        known = self.tracer.variant.known
        return {
            id: [id, *(at for at, it in shown if it == id)]
            for id in list(read)[:6]
            if abs(known.get(id, 1)) not in (0, 1)
        }

    def _hit(self, cell: Cell, value: float) -> float:
        match = self.tracer.fit(cell, value, value, self.choices)
        is_new = match and (cell.id in self.tracer.boxes or match.candidate.number in self.spare)
        return match.gain if match and is_new and match.gain > STRONG else 0.0
