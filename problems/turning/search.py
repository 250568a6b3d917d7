"""Trying the forms of a problem for every answer that a question has."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from problems.draw.written_givens import Givens
from problems.errors import KeelmarkError
from problems.formula.equation import INNER
from problems.formula.parser import parse
from problems.formula.tree import UndefinedError
from problems.template.forms import form_of, tests_of
from problems.template.template import Template, once_per_template
from problems.turning.form import Allowed
from problems.turning.limits import Limits
from problems.turning.named_givens import is_in_no_form
from problems.turning.names import ids_in, is_worked
from problems.turning.planning import Planner, planner_for
from problems.turning.reading import Reading
from problems.turning.refusals import (
    NoAnswerError,
    NoWayError,
    lists_at_fault,
    what_can_be_found,
    why_not_found,
)
from problems.turning.solving import Solved, solutions
from problems.turning.stand_ins import Trial, items_of, trials, values_read
from problems.turning.witness import AGREEMENT, witness
from problems.worksheet.graph import Worksheet, worksheet_for
from problems.worksheet.layout import lengths_of

_OTHER_SIZES = (-1, 0.5, 2)
_MOST_TRIALS = 60

Shape = tuple[Worksheet, Allowed]


class Search:
    def __init__(self, template: Template, numbers: Givens, *, prints_all: bool = False) -> None:
        """A value that is both asked and among the `numbers` is taken to be unknown."""
        self.whole, self.turn = _with_every_cell(template), template.turn
        ask, derived = self.turn.ask, self.whole.derived
        numbers = {
            name: _without(ask, name, value)
            for name, value in numbers.items()
            if name not in derived and not name.startswith(INNER)
            if name not in ask or type(value) is tuple
        }
        self.stated = {id: value for id, value in numbers.items() if is_worked(self.whole, id)}
        self.own = {name: value for name, value in numbers.items() if name not in self.stated}
        self._prints_all = prints_all
        self._fault = ""
        """Why givens that are complete make no worksheet."""
        self.reason = ""
        """Why the last answer that was found was turned down."""
        self.plainest: tuple[Trial, Planner] | None = None
        """The first form that has all that is stated."""
        self._nearest: tuple[Trial, Planner] | None = None
        """The first that has all that is asked, too."""
        self._contradicted: Trial | None = None
        self._has_way = False

    def readings(self) -> list[Reading]:
        """In the plainest form that has a way to the answer. Raises NoWayError if none has."""
        own, stated = self.own, self.stated
        # A given of one form may be a step of another, and can be stated there.
        steps = dict.fromkeys(step.id for step in self.whole.file.step if step.id in own)
        worked_out = tuple(id for id in self.turn.give if id in steps and self._is_workable(id))
        for as_steps in dict.fromkeys((worked_out, (), *((id,) for id in steps))):
            self.own = {name: value for name, value in own.items() if name not in as_steps}
            self.stated = stated | {id: own[id] for id in as_steps}
            for trial in trials(self.whole, self.own, self.turn.ask, self.stated):
                if self._would_hide_a_contradiction(trial):
                    continue
                found = self._readings_like(trial)
                if self._has_way:
                    return found
        self.own, self.stated = own, stated
        if self.reason and self._nearest:
            raise NoAnswerError(f"these numbers have no answer: {self.reason}")
        if self.plainest:
            trial, planner = self._nearest or self.plainest
            why = why_not_found(self._asked_in(planner) or self.turn.ask, trial, planner)
            raise NoWayError(
                lists_at_fault(self.whole, self.own) or why + what_can_be_found(self.plainest[1])
            )
        lacks = f"no form of the problem has these givens: {', '.join([*own, *stated])}."
        raise NoWayError(lists_at_fault(self.whole, self.own) or self._fault or lacks)

    def _would_hide_a_contradiction(self, trial: Trial) -> bool:
        """A default may be to blame for one. Any other given that is added only hides it."""
        if not self._contradicted or not trial.lacking_names >= self._contradicted.lacking_names:
            return False
        more = trial.lacking_names.difference(self._contradicted.lacking_names, self.whole.derived)
        return not (more and all(self.whole.file.given[name].default for name in more))

    def _is_workable(self, step: str) -> bool:
        """From the other givens, which it then takes the place of."""
        with suppress(UndefinedError):
            others = {name: value for name, value in self.own.items() if name != step}
            is_usual = not is_in_no_form(self.whole, step)
            return is_usual and any(s.id == step for s in form_of(self.whole, others).file.step)
        return False

    def _readings_like(self, first: Trial) -> list[Reading]:
        """Where the form turns on a value that is not given, each form that it may be is tried."""
        undecided = first.lacking_names & set[str]().union(*names_in_tests(self.whole))
        waiting = [first]
        for id, value in first.values.items():
            if id in first.lacking and id.partition(".")[0] in undecided:
                waiting += [first.with_values({id: size * value}) for size in _OTHER_SIZES]
        shapes: dict[Shape, Trial] = {}
        found, unproved = [], []
        for trial in islice(waiting, _MOST_TRIALS):
            if (shape := self._shape(trial)) is None or shape in shapes:
                continue
            shapes[shape] = trial
            for reading in self._solved(trial, *shape):
                forwards = reading.run_forwards() if undecided else trial
                if forwards is None:
                    unproved.append(reading)
                elif not undecided or self._fits(forwards, reading.solved.values):
                    found.append(reading)
                else:
                    waiting.append(forwards)
        found += [one for one in unproved if not any(_with_other_formulas(one, shapes))]
        for reading in found:
            free = undecided - {id.partition(".")[0] for id in reading.plan.found}
            rivals = _with_other_formulas(reading, shapes)
            if free and any(self._gives_another_answer(reading, *rival) for rival in rivals):
                lacking = ", ".join(name for name in first.givens if name in free)
                raise NoWayError(
                    f"which formula applies depends on {lacking}. Add what is lacking."
                )
        return found

    def _fits(self, trial: Trial, values: dict[str, float]) -> bool:
        """Whether these givens, run forwards in the form that they make, give these values."""
        with suppress(UndefinedError):
            if shape := self._shape(trial):
                key = shape[0].solve(shape[0].known_values(trial.givens))
                pairs = ((key[id], value) for id, value in values.items() if id in key)
                return all(math.isclose(*pair, rel_tol=AGREEMENT, abs_tol=1e-7) for pair in pairs)
        return False

    def _gives_another_answer(self, reading: Reading, worksheet: Worksheet, trial: Trial) -> bool:
        """Whether givens in this form can fit all that is stated, and yet not the answer."""
        if not worksheet.nodes.keys() >= self.stated.keys():
            return False
        answers = {id: v for id, v in reading.solved.values.items() if id in reading.plan.asked}
        rival = witness(trial, worksheet, self.stated, sorted(trial.lacking))
        return bool(rival and self._fits(rival, self.stated) and not self._fits(rival, answers))

    def _shape(self, trial: Trial) -> Shape | None:
        try:
            form = form_of(self.whole, trial.givens)
            allowed = tuple(_allowed(form, trial))
            choices = tuple((name, options[0]) for name, options in allowed)
            return worksheet_for(form, lengths_of(form, trial.givens), choices), allowed
        except KeelmarkError as error:
            self._fault = self._fault or ("" if trial.lacking else str(error))
            return None

    def _solved(self, trial: Trial, worksheet: Worksheet, allowed: Allowed) -> Iterator[Reading]:
        if not worksheet.nodes.keys() >= self.stated.keys():
            return
        planner = planner_for(worksheet.template, worksheet, trial.knowledge(self.stated))
        self.plainest = self.plainest or (trial, planner)
        if not (asked := self._asked_in(planner)):
            if not self.turn.ask:
                raise NoWayError(f"no result is left to find.{what_can_be_found(planner)}")
            return
        self._nearest = self._nearest or (trial, planner)
        kept = [*self.turn.give, *(self.stated if self._prints_all or not self.turn.ask else ())]
        kept += self.own if self._prints_all else ()
        if not (plan := planner.plan(asked, tuple(ids_in(worksheet.layout, kept)))):
            return
        had_way, self._has_way = self._has_way, True
        try:
            values = worksheet.known_values(trial.givens)
        except UndefinedError:
            values = trial.values
        known = {id: value for id, value in (values | self.stated).items() if id in plan.known}
        if not all(map(math.isfinite, known.values())):
            self.reason = "a value lies outside the table, or the method's range."
            return
        if breach := Limits(worksheet, known).breach([id for id in self.stated if id in known]):
            self.reason = breach
            return
        sizes = worksheet.carry(values)
        solved = solutions(planner.relations, plan.moves, Solved(known), sizes)
        readings = [Reading(trial, planner, allowed, plan, each, self.stated) for each in solved]
        possible = [reading for reading in readings if not reading.breach]
        yield from (reading for reading in possible if not reading.contradiction)
        if possible and all(reading.contradiction for reading in possible):
            self._contradicted = self._contradicted or trial
            self.reason, self._has_way = self.reason or possible[0].contradiction, had_way
        elif readings and not possible:
            near = min(readings, key=lambda one: min(one.solved.values.values()) < 0)
            self.reason = f"they give {near.answer}, but " * bool(near.unknowns) + near.breach

    def _asked_in(self, planner: Planner) -> tuple[str, ...]:
        """Empty if this form lacks any of them. Of a list, the unknown items are meant."""
        worksheet, layout = planner.worksheet, planner.worksheet.layout
        if not self.turn.ask:
            gone = worksheet.before(self.stated)
            results = (id for id, cell in layout.asked.items() if layout.is_result(cell))
            return tuple(id for id in results if id not in gone)
        ids = [id for id in ids_in(layout, self.turn.ask) if id not in planner.knowledge.values]
        return tuple(ids) if planner.ids.issuperset(ids) else ()


def _without(ask: tuple[str, ...], name: str, value: object) -> object:
    if type(value) is not tuple:
        return value
    is_whole = name in ask and None not in value
    return tuple(None if is_whole or id in ask else item for id, item in items_of(name, value))


@once_per_template
def _with_every_cell(template: Template) -> Template:
    """Unturned, and with the marks that its file gives."""
    whole = template.unturned
    if not whole.parts and whole.tables and whole.total is None and whole.weight == 1:
        return whole
    return replace(whole, parts=(), tables=True, free_working=False, total=None, weight=1.0)


@once_per_template
def names_in_tests(whole: Template) -> list[set[str]]:
    """The givens whose values each test reads, that decides the form or opens a convention."""
    options = (o.when for choice in whole.file.choice.values() for o in choice.options if o.when)
    return [set(values_read(parse(test))) for test in (*options, *tests_of(whole))]


def _with_other_formulas(
    reading: Reading, shapes: dict[Shape, Trial]
) -> Iterator[tuple[Worksheet, Trial]]:
    """The forms that work any of its cells in another way."""
    own = reading.worksheet.nodes
    for (worksheet, _), trial in shapes.items():
        cells = reading.plan.worked & worksheet.nodes.keys()
        if any(worksheet.nodes[id].tree != own[id].tree for id in cells):
            yield worksheet, trial


def _allowed(form: Template, trial: Trial) -> Iterator[tuple[str, tuple[float, ...]]]:
    """Stand-ins may suit no option of a choice that the question has no use for."""
    for name, choice in form.file.choice.items():
        values = []
        for at, option in enumerate(choice.options):
            path = ("choice", name, "options", at, "when")
            with suppress(UndefinedError):
                if not option.when or form.holds(path, trial.givens):
                    values.append(option.value)
        tested = {n for o in choice.options if o.when for n in values_read(parse(o.when))}
        if not values and tested.isdisjoint(trial.lacking_names):
            raise form.undefined(("choice", name), "none of the options suits these numbers.")
        yield name, tuple(values or [choice.options[0].value])
