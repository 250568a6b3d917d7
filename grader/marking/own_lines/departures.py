"""The trace that explains most of a page: its conventions, and where it left the worksheet.

This only finds which number belongs to which cell. What went wrong is for the marker to say.
"""

from contextlib import suppress

from grader.marking.errors.edit import CONVENTION
from grader.marking.own_lines.gaps import Gaps
from grader.marking.own_lines.names import suits
from grader.marking.own_lines.other_formulas import changed_formulas, named_mistakes
from grader.marking.own_lines.other_numbers import OtherNumbers
from grader.marking.own_lines.pool import STRONG, Number
from grader.marking.own_lines.routes import Routes
from grader.marking.own_lines.tracing import Trace, Tracer
from problems.errors import KeelmarkError

_MOST_DEPARTURES = 8
_MOST_RESTARTS = 2
_MOST_TO_SEARCH = 120
"""Among more unexplained numbers, one would be found for any cell."""
_ALL_CONVENTIONS = 600
"""Beyond so many cells in all, one choice is changed at a time."""


def best_trace(tracer: Tracer, routes: Routes) -> Trace:
    """The best departure is taken each time. If that leaves a box unexplained, or several
    numbers, the search starts again in other ways."""
    usual = tracer.trace(tracer.variant.worksheet)
    start = _in_best_convention(tracer, usual)
    first, *others = _better(tracer, routes, start) or [start]
    best = _to_the_end(tracer, routes, first) if first is not start else start
    if start is not usual and _is_unsettled(tracer, best):
        others = _better(tracer, routes, usual)[:1] + others
    for other in others[:_MOST_RESTARTS]:
        if _is_unsettled(tracer, best):
            best = max(best, _to_the_end(tracer, routes, other), key=_gain)
    return best


def _is_unsettled(tracer: Tracer, trace: Trace) -> bool:
    is_open = min(trace.box_gains.values(), default=0) < 0 or len(tracer.spare_numbers(trace)) > 1
    return is_open and not tracer.is_spent


def _better(tracer: Tracer, routes: Routes, trace: Trace) -> list[Trace]:
    """With one more departure, the best first."""
    if len(trace.departures) >= _MOST_DEPARTURES or tracer.is_spent:
        return []
    gaps = Gaps(tracer, trace)
    proposals = [*named_mistakes(gaps)] if gaps.is_any else []
    if gaps.is_any and len(gaps.spare) <= _MOST_TO_SEARCH:
        proposals += *OtherNumbers(gaps, routes).departures(), *changed_formulas(gaps)
    rivals = (tracer.departing(trace, departure) for departure in proposals)
    better = (it for it in rivals if it.gain > trace.gain and _keeps_the_boxes(trace, it))
    by_gain = {round(it.gain, 6): it for it in reversed([*better]) if _is_borne_out(trace, it)}
    return sorted(by_gain.values(), key=_gain, reverse=True)


def _to_the_end(tracer: Tracer, routes: Routes, trace: Trace) -> Trace:
    while True:
        trace = _without_needless(tracer, _in_best_convention(tracer, trace))
        if not (better := _better(tracer, routes, trace)):
            return trace
        trace = better[0]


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
        is_telling = match.gain > STRONG or id in other.departures[-1].values
        if is_changed and is_telling and number.is_written and held.get(number, id) == id:
            new[number] = id
    stated = [(id, it) for number, id in new.items() for it in number.stated if not it.is_operand]
    return any(
        len(new) > 1 or (suits(it.name, cells[id]) if it.name else _is_next(other, id))
        for id, it in stated
    )


def _is_next(trace: Trace, id: str) -> bool:
    """Whether the working has come as far as this cell, and has its value in the usual unit."""
    inputs, shown = trace.worksheet.asked_inputs(id), {*trace.matches, *trace.box_gains}
    return not (trace.matches[id].candidate.cost or (inputs and shown.isdisjoint(inputs)))


def _without_needless(tracer: Tracer, trace: Trace) -> Trace:
    for departure in trace.departures[:-1]:
        kept = (other for other in trace.departures if other is not departure)
        trace = max(tracer.trace(trace.worksheet, kept), trace, key=_gain)
    return trace


def _in_best_convention(tracer: Tracer, trace: Trace) -> Trace:
    """A changed formula belongs to the convention that it was found under."""
    if any(departure.formulas for departure in trace.departures) or _fits_well(tracer, trace):
        return trace
    variant, tried = tracer.variant, {trace.worksheet.choices}
    is_few = len(variant.combinations) * len(trace.worksheet.nodes) <= _ALL_CONVENTIONS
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


def _fits_well(tracer: Tracer, trace: Trace) -> bool:
    """So well that no other convention could gain its cost."""
    is_tight = all(match.is_tight and not match.sign_cost for match in trace.matches.values())
    boxes = (
        gain > 3 * CONVENTION and trace.carried[id] >= 0 for id, gain in trace.box_gains.items()
    )
    return is_tight and all(boxes) and not tracer.spare_numbers(trace)


def _only_excuses_a_result(trace: Trace, other: Trace) -> bool:
    """The other side may be taken as positive, but not where the steps' own signs say otherwise."""
    changed = dict(set(other.worksheet.choices) - set(trace.worksheet.choices))
    if -1 not in changed.values():
        return False
    alike = ((match, other.matches.get(id)) for id, match in trace.matches.items())
    turned = [(one, two) for one, two in alike if two and two.value == -one.value]
    return sum(two.sign_cost - one.sign_cost for one, two in turned) > 0
