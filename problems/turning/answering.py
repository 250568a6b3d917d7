"""From what a question prints and asks to its variant, or to the reason that it has none."""

import math
from contextlib import suppress
from itertools import combinations

from problems.draw.written_givens import Givens
from problems.errors import KeelmarkError
from problems.formula.equation import INNER
from problems.formula.functions import flatten
from problems.numbers import show
from problems.template.forms import form_of
from problems.template.template import Template
from problems.turning.form import turned_form
from problems.turning.named_givens import is_in_no_form
from problems.turning.names import is_worked
from problems.turning.planning import solved_numerically
from problems.turning.reading import Reading
from problems.turning.refusals import NoAnswerError, UnsettledError, what_can_be_found
from problems.turning.search import Search, names_in_tests
from problems.turning.stand_ins import items_of
from problems.turning.witness import AGREEMENT
from problems.variant import Variant
from problems.vetting.conditions import judged
from problems.vetting.solver_agreement import DisagreementError, check_agreement

_MOST_ANSWERS_NAMED = 4


def is_turned(template: Template, numbers: Givens) -> bool:
    """Whether these numbers make another question than the problem's own."""
    others = (name for name in numbers if name not in template.file.given)
    has_gap = any(type(value) is tuple and None in value for value in numbers.values())
    return template.is_turned or has_gap or any(is_worked(template, id) for id in others)


def turned_variant(template: Template, numbers: Givens) -> Variant:
    """`numbers` has the givens and the stated values, with None in the place of an unknown item.

    Raises NoAnswerError. What the question prints must lead to the same key by itself, so a
    given that only tells which formula applies is printed too.
    """
    first, reading = _answered(template, Search(template, numbers))
    _check(first, reading)
    printed = dict(first.scope.givens)
    left_out = (
        name
        for name in (*reading.all_stated, *reading.trial.givens)
        if name in numbers and name not in printed
    )
    spare = [name for name in left_out if name not in reading.trial.lacking_names]
    tested = (sorted(names.intersection(spare)) for names in names_in_tests(reading.trial.template))
    groups = sorted((names for names in tested if len(names) > 1), key=len)
    for more in ((), *groups, *([name] for name in spare), *combinations(spare, 2), spare):
        with suppress(NoAnswerError):
            again = issued_variant(template, printed | {name: numbers[name] for name in more})
            if _has_the_same_key(first, again):
                return again
    raise NoAnswerError("the question would not print all that its answer depends on.")


def issued_variant(template: Template, printed: Givens) -> Variant:
    """From all that a question prints, which was checked when it was issued."""
    return _answered(template, Search(template, printed, prints_all=True))[0]


def _has_the_same_key(first: Variant, second: Variant) -> bool:
    ours, theirs = first.key, second.key
    shared = (
        math.isclose(ours[id], theirs[id], abs_tol=1e-9) for id in ours.keys() & theirs.keys()
    )
    return first.template.file.results == second.template.file.results and all(shared)


def _answered(template: Template, search: Search) -> tuple[Variant, Reading]:
    reading = _the_one(search.readings(), search)
    if _is_the_problem_itself(reading, search):
        variant = Variant(form_of(template, reading.trial.givens), None, reading.trial.givens)
    else:
        plan = solved_numerically(reading.plan, reading.solved.unusual)
        form = turned_form(template, reading.worksheet, plan, reading.allowed)
        # Each unknown is kept, since the root of a student's own equation is looked for near it.
        roots = (move.finds for move in plan.moves if move.is_backward)
        kept = {INNER + id: reading.solved.values[id] for id in roots}
        variant = Variant(form, None, _printed(reading, search) | kept)
    return variant, reading


def could_be_asked(template: Template, numbers: Givens) -> str:
    """A sentence, with its leading space, for own numbers that are too few."""
    search = Search(template, numbers)
    with suppress(KeelmarkError):
        search.readings()
    return what_can_be_found(search.plainest[1]) if search.plainest else ""


def _the_one(readings: list[Reading], search: Search) -> Reading:
    different: list[Reading] = []
    for reading in readings:
        if not any(_agree(reading, other) for other in different):
            different.append(reading)
    # A given that the working has no use for may still rule an answer out, as a depth does.
    for name in (name for name in search.own if name in search.whole.givens_in_use):
        if (
            len(different) > 1
            and name not in different[0].plan.givens | different[0].trial.lacking_names
        ):
            left = [told for one in different if not (told := one.knowing(name)).breach]
            different = left if 0 < len(left) < len(different) else different
    if len(different) > 1:
        likely = [one for one in different if not one.limits.is_far_fetched(one.unknowns)]
        different = likely or different
    stated = " and ".join(f"{id} = {show(value)}" for id, value in search.stated.items())
    if not different:
        asked = " and ".join(search.turn.ask) or "the unknown"
        none = f"no value of {asked} gives {stated}." if stated else "a formula has no value there."
        raise NoAnswerError(f"these numbers have no answer: {search.reason or none}")
    for unsettled in filter(None, (one.solved.unsettled for one in different)):
        message = f"these numbers do not settle {unsettled}: many values of it give {stated}."
        raise UnsettledError(f"{message} State another result.")
    if len(different) > 1:
        answers = ", or ".join(reading.answer for reading in different[:_MOST_ANSWERS_NAMED])
        message = f"these numbers have more than one answer: {answers}."
        raise NoAnswerError(f"{message} State another result.")
    return different[0]


def _agree(first: Reading, second: Reading) -> bool:
    ours, theirs = first.solved.values, second.solved.values
    pairs = ((ours[id], theirs.get(id, math.inf)) for id in first.plan.asked if id in ours)
    return all(math.isclose(*pair, rel_tol=1e-6, abs_tol=1e-9) for pair in pairs)


def _is_the_problem_itself(reading: Reading, search: Search) -> bool:
    """Then its own statement fits. Without an optional given, that may ask for more or say less."""
    whole, layout = search.whole, reading.worksheet.layout
    usual = (name for name in whole.file.omissible if not is_in_no_form(whole, name))
    if whole.asks_by_part or (search.turn.ask and not reading.trial.givens.keys() >= set(usual)):
        return False
    results = {id for id, cell in layout.asked.items() if layout.is_result(cell)}
    is_whole = not (reading.trial.lacking or reading.planner.knowledge.stated)
    return is_whole and results == set(reading.plan.asked)


def _printed(reading: Reading, search: Search) -> Givens:
    """With the names, the units, and the notes on options and on carried values."""
    plan, known = reading.plan, search.whole.file.given
    givens: Givens = {}
    for name in (name for name in known if name in reading.trial.givens):
        value = reading.trial.givens[name]
        if known[name].fake:
            givens[name] = value
        elif name in plan.givens:
            items = flatten(
                item if id in plan.known else None for id, item in items_of(name, value)
            )
            givens[name] = items if type(value) is tuple else items[0]
    notes = (name for name in search.own if name not in known)
    about = {*plan.givens, *plan.found}
    kept = (name for name in notes if "." not in name or name.rpartition(".")[0] in about)
    return givens | reading.stated | {name: search.own[name] for name in kept}


def _check(variant: Variant, reading: Reading) -> None:
    """The problem is run forwards, solver and all, and must give the same key.

    That needs values for the givens that the question is without. Where none are found that are
    possible, the key rests on having been put back into the problem's formulas.
    """
    trial, forward = reading.run_forwards(), None
    with suppress(KeelmarkError):
        forward = trial and judged(trial.template, trial.givens, {}, False)
    if not isinstance(forward, Variant) or forward.template is not reading.worksheet.template:
        return
    # A stated value may sit on the very edge of a yes or no, as GM = 0 does.
    verdicts = {id: c for id, c in forward.worksheet.layout.cells.items() if not c.kind.is_number}
    check_agreement(forward, but_for={cell.owner for cell in verdicts.values()})
    for id, value in variant.key.items():
        other = value if id in verdicts else forward.key.get(id, value)
        if not math.isclose(value, other, rel_tol=AGREEMENT, abs_tol=1e-7):
            message = f'"{id}" is {value:.7g} in this question, but {other:.7g} when run forwards.'
            raise DisagreementError(variant.template.document.fault((), message))
