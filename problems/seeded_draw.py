"""One seed's attempts at numbers that pass all of a template's conditions."""

from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice

from problems.draw.giving_up import GaveUpError, should_give_up
from problems.draw.option_order import shuffled_options
from problems.draw.samples import MAX_ATTEMPTS, PATIENCE, ships_for
from problems.draw.seeded_givens import draw_numbers, opening_scope, shown_givens, with_fake_names
from problems.draw.written_givens import Givens
from problems.errors import Fault, InputError, KeelmarkError
from problems.formula.dice import Dice, seed_key
from problems.formula.evaluate import ABSENT
from problems.formula.functions import flatten
from problems.formula.tree import UndefinedError
from problems.seeded_booklet import Booklet
from problems.template.imperial import UNITS
from problems.template.template import Template
from problems.turning.drawn import (
    outline_of_variant,
    stated_by_an_exam,
    turned_draw,
)
from problems.turning.named_givens import add_named_givens
from problems.turning.names import is_worked
from problems.turning.refusals import NoAnswerError, UnsettledError
from problems.variant import Variant
from problems.vetting.changed_givens import foreign_figures, misfit, what_to_change, why_stopped
from problems.vetting.conditions import Rejection, judged
from problems.vetting.one_form import ANOTHER_FORM, is_about_form, lacks, left_out, other_form
from problems.vetting.separation import confusable_mistake, idle_look_up
from problems.vetting.solver_agreement import check_agreement
from problems.worksheet.graph import LARGEST_SIZE

MAX_EFFORT = 300_000
"""In numbers drawn, about a second's work: a vast template gets fewer attempts."""
_MOST_TURNS = 25
_TURNS_FOR_AN_UNSETTLED_ONE = 6
_BRIEF_ATTEMPTS = PATIENCE + 50
_SHORT_ATTEMPTS = 3 * PATIENCE
_HOPELESS = 40
TURN = ("ask",)
"""The path of a rejection for numbers that are good, but cannot be turned."""


@dataclass
class SeededDraw:
    template: Template
    seed: int
    own: Givens
    """Givens that are kept while the rest are drawn, and steps that are stated."""
    source: str
    ship: Booklet | None
    is_brief: bool
    waived: tuple[Rejection, ...]
    failed: Counter[Rejection] = field(default_factory=Counter)

    def __post_init__(self) -> None:
        template, own = self.template, self.own
        others = (name for name in own if name not in template.file.given)
        self._stated = {id: own[id] for id in others if is_worked(template, id)}
        # A list with an unknown item is drawn too, and its other items are then put back.
        self._gapped = {n: v for n, v in own.items() if type(v) is tuple and None in v}
        set_apart = self._stated | self._gapped
        self._fixed = {n: v for n, v in own.items() if n not in set_apart}
        self._key = seed_key(self.seed)
        self._imperial = template.file.imperial and UNITS in own
        self._is_turned = bool(template.is_turned or self._stated or self._gapped)
        self._forward = template.unturned if self._is_turned else template
        self._attempts = self._turns_left = 0

    @cached_property
    def has_own(self) -> bool:
        return bool(self._stated) or not self.own.keys().isdisjoint(self.template.file.given)

    def variant(self, *, gives_way: bool, is_short: bool = False) -> Variant:
        """If the template's taste `gives_way`, numbers need only be valid once all else fails."""
        most = _BRIEF_ATTEMPTS if self.is_brief else _SHORT_ATTEMPTS if is_short else MAX_ATTEMPTS
        for is_fussy in (True, False) if gives_way else (True,):
            if not is_fussy:
                self.failed.clear()
            if variant := self._first_usable(is_fussy, most):
                return variant
        raise self._refusal()

    def _first_usable(self, is_fussy: bool, most: int) -> Variant | None:
        template, effort, self._turns_left = self._forward, 0, _MOST_TURNS
        ships = ships_for(template, self.seed, self.ship, self._imperial)
        for attempt, ship in enumerate(islice(ships, most)):
            self._attempts = attempt + 1
            numbers = opening_scope(template, ship, self._imperial)
            outcome = self._attempt(attempt, numbers, ship, is_fussy)
            if isinstance(outcome, Variant) and self._is_turned:
                outcome = self._turned(outcome, numbers)
            if isinstance(outcome, Variant):
                return outcome
            self.failed[outcome] += 1
            if self.template.changed and should_give_up() and attempt + 1 >= _HOPELESS:
                raise GaveUpError(self._refusal())
            drawn = flatten(numbers[name] for name in template.file.given if name in numbers)
            effort += len(drawn) + template.cache.get(LARGEST_SIZE, 0) // 20
            if (
                effort > MAX_EFFORT
                or self._turns_left <= 0
                or (self.is_brief and self._is_hopeless)
            ):
                break
        return None

    def _attempt(
        self, attempt: int, numbers: Givens, ship: Booklet | None, is_fussy: bool
    ) -> Variant | Rejection:
        template, key, fixed = self._forward, self._key, self._fixed
        is_changed = self.has_own or template.changed
        form = self._form_to_try(attempt)
        try:
            if test := draw_numbers(template, key, attempt, fixed, numbers, form):
                return test, "the givens cannot make this form."
            add_named_givens(self.template, numbers)
            outcome = self._vetted(numbers, form, is_fussy, attempt < PATIENCE)
        except (UndefinedError, InputError) as error:
            if is_changed:
                return why_stopped(template, numbers, fixed, error)
            if isinstance(error, UndefinedError):
                return (), str(error)
            raise
        if not isinstance(outcome, Variant):
            return outcome
        if is_changed and foreign_figures(template, numbers, fixed):
            ship = None  # Nothing that is printed comes from her any more.
        named_from = self._hidden(numbers) | dict(outcome.scope.givens)
        givens = with_fake_names(template, key, named_from, ship)
        for name, order in shuffled_options(outcome.template, key).items():
            givens.setdefault(name, order)
        variant = outcome.as_drawn(self.seed, givens, ship, form)
        check_agreement(variant)
        return variant

    def _vetted(
        self, numbers: Givens, form: str, is_fussy: bool, is_patient: bool
    ) -> Variant | Rejection:
        template, fixed, waived = self._forward, self._fixed, self.waived
        if is_fussy and is_patient and (stray := fixed.keys() & numbers.get(ABSENT, ())):
            return lacks(min(stray))
        rejection = left_out(template, numbers, fixed, form)
        if rejection := rejection or misfit(template, numbers, fixed, waived):
            return rejection
        hidden = self._hidden(numbers)
        givens = shown_givens(template, numbers, fixed)
        if rejection := other_form(template, givens):
            return rejection
        if self._imperial and is_fussy:
            # A template's taste is written in metric units.
            twin = judged(template, shown_givens(template, numbers, {}), hidden, True, waived)
            if not isinstance(twin, Variant):
                return twin
        variant = judged(template, givens, hidden, is_fussy and not self._imperial, waived)
        if not (is_fussy and isinstance(variant, Variant)):
            return variant
        for test in (confusable_mistake, idle_look_up) if is_patient else (confusable_mistake,):
            if (rejection := test(variant)) and rejection not in waived:
                return rejection
        return variant

    def _turned(self, forward: Variant, numbers: Givens) -> Variant | Rejection:
        template = self.template
        own = stated_by_an_exam(template, numbers, self._imperial) | self._stated | self._gapped
        try:
            variant = turned_draw(template, forward, own, {*self.own, *template.changed})
        except NoAnswerError as error:
            self._turns_left -= _TURNS_FOR_AN_UNSETTLED_ONE if type(error) is UnsettledError else 1
            return TURN, str(error)
        outline = template.wanted_form and template.wanted_form.outline
        if outline and outline != outline_of_variant(variant):
            return ANOTHER_FORM
        ship = forward.ship if variant.template.extracts or not template.extracts else None
        return replace(variant, seed=self.seed, ship=ship, form=forward.form)

    def _form_to_try(self, attempt: int) -> str:
        template, wanted = self.template, self.template.wanted_form
        if not (wanted and wanted.names) or (wanted.is_preference and attempt >= PATIENCE):
            return ""
        return Dice(self._key, template.id, "$form", attempt).pick(wanted.names)

    def _hidden(self, numbers: Givens) -> Givens:
        givens = self.template.file.given.items()
        return {name: numbers[name] for name, given in givens if given.hidden and not given.fake}

    @property
    def _is_hopeless(self) -> bool:
        """One firm condition has turned every draw down, so the ship or a fixed given is at fault.

        Without a wanted form every attempt is still made, since each seed must keep its draw.
        """
        ((path, _), count), *others = self.failed.items()
        is_firm = path == ("given",) or path[:1] in (("require",), ("valid",), ("possible",))
        return bool(self.template.wanted_form) and is_firm and not others and count >= _HOPELESS

    def _refusal(self) -> KeelmarkError:
        """For the commonest reason. That the numbers made another form counts only if nothing
        else was met; that good numbers could not be turned counts before all else."""
        template, failed = self.template, self.failed
        rejection = max(
            failed, key=lambda why: (why[0] == TURN, not is_about_form(why), failed[why])
        )
        path, wording = rejection
        if path == TURN:
            return InputError(Fault(template.id, wording))
        if self.has_own:
            advice = what_to_change(template, rejection, self._fixed)
            message = f"no draw of the other givens suits these: {wording}{advice}"
            return InputError(Fault(self.source, message))
        if template.changed:
            advice = what_to_change(template, rejection, self._fixed)
            return KeelmarkError(f"With the changed givens, {wording}{advice}")
        if path == ("part",):
            return KeelmarkError(
                f"With these parts, {wording} Choose another form, or other parts."
            )
        message = f"no draw in {self._attempts} was usable. The commonest reason: {wording}"
        if self.ship and template.uses_ship:
            advice = "Set another problem or ship."
            return template.error(path, f"for {self.ship.name}, {message} {advice}")
        return template.error(path, f"{message} Widen the ranges, or relax the condition.")
