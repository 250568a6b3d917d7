"""Departures in which a cell holds a number from the page that no formula gives.

Costs and gains are in the pool's unit. They were set by judgement, and on the tests' scripts.
"""

import math
from collections.abc import Iterator, Sequence
from heapq import nlargest
from operator import itemgetter
from typing import NamedTuple

from grader.marking.own_lines.digits import is_miscopy_of
from grader.marking.own_lines.expressions import outcome
from grader.marking.own_lines.gaps import Gaps
from grader.marking.own_lines.names import suits
from grader.marking.own_lines.pool import STRONG, Candidate, Match, is_small_and_plain, written_sign
from grader.marking.own_lines.routes import Routes
from grader.marking.own_lines.tracing import MOST_TRIED, Departure
from problems.worksheet.layout import Cell

_MOST_CANDIDATES = 25
_LOOK_AHEAD = 7

_ANY_NUMBER = 3.0
_A_SIGN = 2.5
_A_MULTIPLIER = 4.0
_ALONE_IN_ITS_COLUMN = 3.0
_NOTHING_FOLLOWS = 1.0
_NOTHING_LEADS_TO_IT = 3.0
_ANOTHER_ROW = 0.3
"""Of what it would cost alone."""

_BY_NEARNESS = ((0.05, 3.5), (0.3, 1.5), (1.0, 0.5))
"""Within this natural logarithm of the right value, that gain."""
_BY_DIGITS = 6.0
_BY_NAME = 3.5
_BY_OPERANDS, _BY_OTHER_OPERANDS = 4.0, -2.0
_IN_A_FULL_COLUMN = 1.5


class _Guess(NamedTuple):
    cell: Cell
    match: Match
    gain: float
    """What a look at the next few cells promises."""
    cost: float


class OtherNumbers:
    def __init__(self, gaps: Gaps, routes: Routes) -> None:
        self._gaps, self._routes = gaps, routes
        self._tracer, self._trace, self._worksheet = gaps.tracer, gaps.trace, gaps.worksheet

    def departures(self) -> Iterator[Departure]:
        """Those that are worth following to the end."""
        yield from self._other_signs()
        guesses: list[_Guess] = []
        for cell in self._gaps.open:
            if cell.asked and not (cell.id in self._tracer.boxes or self._tracer.is_spent):
                guesses += self._guesses(cell)
        guesses.sort(key=lambda guess: guess.cost - guess.gain)
        for guess in guesses[:MOST_TRIED]:
            if guess.gain - guess.cost > -STRONG:
                yield Departure(guess.cost, values={guess.cell.id: guess.match})
        yield from _whole_columns(guesses)

    def _other_signs(self) -> Iterator[Departure]:
        """A column with the signs that are written, where they are not the right ones."""
        columns: dict[str, dict[str, Match]] = {}
        for cell in self._gaps.open:
            if (match := self._trace.matches.get(cell.id)) and match.sign_cost:
                columns.setdefault(cell.group, {})[cell.id] = self._turned(cell, match)
        yield from (Departure(_A_SIGN, values=rows) for rows in columns.values() if len(rows) > 1)

    def _turned(self, cell: Cell, match: Match) -> Match:
        """With the other sign. Its own sign is too little to show that, and a bare size is none."""
        turned, most = self._gaps.fit(cell, -match.value), match.gain
        if match.sign_cost > 1:
            most += 0.7 * match.sign_cost
        return Match(min(turned.gain if turned else 0.0, most), -match.value, match.candidate)

    def _guesses(self, cell: Cell) -> Iterator[_Guess]:
        trace, own = self._trace, self._gaps.own_match(cell.id)
        options = list(self._options(cell))
        if own and own.value:
            options.append((_A_SIGN, self._turned(cell, own)))
        after = self._worksheet.after([cell.id])
        later = [other for other in self._gaps.cells if other.id in after][:_LOOK_AHEAD]
        before = self._look_ahead(cell, later, trace.carried[cell.id])
        inputs = self._worksheet.asked_inputs(cell.id)
        shown = [id for id in inputs if id in trace.matches or id in trace.box_gains]
        at_an_end = _NOTHING_FOLLOWS if self._worksheet.layout.is_working(cell) else 0.0
        if 2 * len(shown) < len(inputs):
            at_an_end += _NOTHING_LEADS_TO_IT
        for cost, match in options:
            follows = self._look_ahead(cell, later, match.value) - before
            gain = match.gain + follows - (own.gain if own else 0.0)
            yield _Guess(cell, match, gain, cost if follows > 0 else cost + at_an_end)

    def _options(self, cell: Cell) -> Iterator[tuple[float, Match]]:
        cost, rated = self._rated(cell)
        for gain, candidate in nlargest(_MOST_CANDIDATES, rated, key=itemgetter(0)):
            if gain > 0 or (candidate.number.is_written and not candidate.cost):
                signs = {
                    written_sign(it, cell, self._trace.choices) for it in candidate.number.stated
                }
                if 0 in signs:
                    signs |= {-1, 1} if self._trace.carried[cell.id] < 0 else {1}
                for sign in sorted(signs - {0}):
                    yield cost + candidate.cost, Match(gain, sign * candidate.size, candidate)

    def _rated(self, cell: Cell) -> tuple[float, list[tuple[float, Candidate]]]:
        """The cost of any other number here, and the gain of each that it could be."""
        rows, candidates = (
            self._worksheet.layout.rows_alike[cell.id],
            self._tracer.pool.candidates(cell)[1],
        )
        is_exact = cell.tolerance.exact
        if rows and (
            is_exact or all(is_small_and_plain(self._trace.carried[it.id]) for it in rows)
        ):
            plain = (it for it in candidates if is_small_and_plain(it.size))
            return _A_MULTIPLIER, [(0.0, it) for it in plain if it.size or not is_exact]
        cost = _ANY_NUMBER + math.log(1 + len(self._gaps.spare))
        shown = sum(row.id in self._trace.matches for row in rows)
        if 3 * shown > 2 * len(rows):
            cost -= _IN_A_FULL_COLUMN
        elif len(rows) > 3 * max(shown, 1):
            cost += _ALONE_IN_ITS_COLUMN
        rated = [(self._likeness(cell, it), it) for it in candidates if self._may_be(cell, it)]
        self._tracer.effort += 3 * len(rated)
        return cost, rated

    def _may_be(self, cell: Cell, candidate: Candidate) -> bool:
        """An operand that repeats a value from above is no value of its own."""
        number = candidate.number
        if number in self._gaps.spare:
            operands = (it for it in number.stated if it.is_operand)
            repeats = [it for it in operands if not it.is_written or self._routes.above(it)]
            return len(repeats) < len(number.stated)
        if number.is_commonplace:
            return cell.id not in self._trace.matches and self._is_named(cell, candidate)
        return len(number.stated) > 1

    def _likeness(self, cell: Cell, candidate: Candidate) -> float:
        """What speaks for a number being this cell's, though it is not what the formula gives."""
        carried, number, gain = self._trace.carried, candidate.number, 0.0
        if not (number in self._gaps.spare or number.is_commonplace):
            return 0.0
        size, expected = candidate.size, abs(carried[cell.id])
        if expected > 0 and size:
            distance = abs(math.log(size / expected))
            gain = next((gain for within, gain in _BY_NEARNESS if distance < within), 0.0)
            if is_miscopy_of(size, candidate.place, expected):
                gain = max(gain, min(_BY_DIGITS, math.log(size / candidate.place) - 0.5))
        if self._is_named(cell, candidate):
            gain += _BY_NAME
        inputs = [carried[name] for name in self._worksheet.nodes[cell.id].names]
        shares = (self._routes.share_used(figure, inputs) for figure in number.stated)
        share = max((share for share in shares if share is not None), default=0.5)
        return gain + (_BY_OPERANDS if share > 0.6 else 0.0 if share else _BY_OTHER_OPERANDS)

    def _is_named(self, cell: Cell, candidate: Candidate) -> bool:
        is_given = candidate.number.size in self._tracer.pool.givens
        return not is_given and any(suits(it.name, cell) for it in candidate.number.stated)

    def _look_ahead(self, cell: Cell, later: list[Cell], value: float) -> float:
        values, nodes, gain = self._trace.carried | {cell.id: value}, self._worksheet.nodes, 0.0
        for other in later:
            values[other.id] = outcome(nodes[other.id].compute, values)
            if match := self._gaps.fit(other, values[other.id]):
                values[other.id], gain = match.value, gain + match.gain
            elif other.id in self._tracer.boxes:
                values[other.id] = self._trace.carried[other.id]
        return gain


def _whole_columns(guesses: Sequence[_Guess]) -> Iterator[Departure]:
    """Rows that are wrong together are likelier one error than many. The best come first."""
    columns: dict[str, dict[str, _Guess]] = {}
    for guess in guesses:
        rows, number = columns.setdefault(guess.cell.group, {}), guess.match.candidate.number
        is_taken = any(row.match.candidate.number is number for row in rows.values())
        if (number.is_commonplace or not is_taken) and guess.gain > guess.cost * _ANOTHER_ROW:
            rows.setdefault(guess.cell.id, guess)
    for first, *others in (rows.values() for rows in columns.values() if len(rows) > 1):
        cost = first.cost + _ANOTHER_ROW * sum(guess.cost for guess in others)
        yield Departure(cost, values={guess.cell.id: guess.match for guess in (first, *others)})
