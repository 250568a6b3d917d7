"""Template + seed → variant: draw until the numbers are sensible, then check the key."""

import warnings
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from problems.draw.option_order import shuffled_options
from problems.draw.own_givens import MissingGivensError, checked, completed, is_gap
from problems.draw.samples import MAX_ATTEMPTS as MAX_ATTEMPTS
from problems.draw.samples import sample_givens as sample_givens
from problems.draw.seeded_givens import with_fake_names
from problems.draw.written_givens import Givens, as_used
from problems.errors import Fault, InputError, KeelmarkError
from problems.formula.dice import seed_key
from problems.formula.tree import UndefinedError
from problems.pinned import Leniency, drawn_beside, pinned_numbers, waivable
from problems.seeded_booklet import Booklet, Units
from problems.seeded_draw import SeededDraw
from problems.template.forms import form_of
from problems.template.imperial import UNITS
from problems.template.template import Template, once_per_template, template_from
from problems.turning.answering import could_be_asked, is_turned, issued_variant, turned_variant
from problems.turning.asking import asking
from problems.turning.doubts import doubts_about
from problems.turning.drawn import turned_draw
from problems.turning.named_givens import is_in_no_form
from problems.turning.names import checked_statements, is_worked, quantity_named
from problems.turning.refusals import NoAnswerError
from problems.turning.stand_ins import items_of
from problems.variant import Variant
from problems.vetting.changed_givens import refuse_changed_tables
from problems.vetting.conditions import Rejection as Rejection
from problems.vetting.conditions import judged
from problems.vetting.solver_agreement import check_agreement

DEFAULT_SEED = 1


def variant_of(
    template: Template,
    seed: int | None,
    own: Mapping[str, Any] | None = None,
    source: str = "givens",
) -> Variant:
    """From a seed, from own numbers, or from both."""
    if own and not template.turn.ask and (gaps := list(_gaps_in(template, own))):
        template = asking(template, gaps, template.turn.give)
    is_only_units = set(own or ()) == {UNITS} and UNITS not in template.file.given
    if own is not None and seed is None and not is_only_units:
        return own_variant(template, own, source)
    return draw_variant(template, DEFAULT_SEED if seed is None else seed, own, source=source)


def _gaps_in(template: Template, own: Mapping[str, Any]) -> Iterator[str]:
    """Where nothing else is asked, what they hold the place of is."""
    for name, value in own.items():
        items = items_of(str(name), tuple(value) if isinstance(value, list) else value)
        yield from (id for id, item in items if is_gap(item) and quantity_named(template, id))


def draw_variant(
    template: Template,
    seed: int,
    fixed: Mapping[str, Any] | None = None,
    rejections: Counter[Rejection] | None = None,
    source: str = "givens",
    *,
    ship: Booklet | None = None,
    units: Units | None = None,
    strict: bool = False,
    is_brief: bool = False,
) -> Variant:
    """`fixed` givens are kept while the rest are drawn. `rejections` tallies the failed draws.

    Fixed numbers may lie outside the template's ranges, so unless `strict` its taste gives way.
    `is_brief` gives up sooner, for a caller who has other ships or numbers to try.
    """
    if isinstance(seed, bool) or not hasattr(seed, "__index__"):
        raise KeelmarkError(f"the seed must be a whole number, not {seed!r}.")
    template, seed = template.whole, int(seed)
    refuse_changed_tables(template)
    fixed = {**(fixed or {}), **({UNITS: units} if units == "imperial" else {})}
    fixed = _checked(template, fixed, source) if fixed else {}
    if any(is_worked(template, id) for id in fixed) and not strict:
        # Givens that were drawn behind a stated step could only contradict it.
        with suppress(KeelmarkError):
            return _without_a_draw(template, seed, pinned_numbers(template, fixed) | fixed)
    leniency = leniency_of(template)
    if leniency.draws_nothing:
        return _without_a_draw(template, seed, pinned_numbers(template, fixed) | fixed)
    draw = SeededDraw(
        template, seed, dict(template.own_numbers) | fixed, source, ship, is_brief, leniency.waived
    )
    draw.failed = draw.failed if rejections is None else rejections
    gives_way = (draw.has_own and not strict) or bool(template.pinned and not is_brief)
    try:
        return draw.variant(gives_way=gives_way)
    except KeelmarkError:
        if draw.has_own and not strict and is_turned(template, fixed):
            # What was drawn may not suit numbers that are enough for the question by themselves.
            with suppress(KeelmarkError):
                return _without_a_draw(template, seed, fixed)
        raise


def leniency_of(template: Template) -> Leniency:
    """What must give way before any draw suits the givens that were pinned, or brought in."""
    has_other_givens = any(is_in_no_form(template, name) for name in template.turn.give)
    if not (template.pinned or has_other_givens or (template.changed and template.is_turned)):
        return Leniency()
    found: dict[object, Leniency] = template.shared.setdefault(template.turn, {})
    wanted = template.wanted_form and replace(template.wanted_form, outline=None)
    if found.get(None, Leniency()).draws_nothing:
        wanted = None  # What no form can draw, no one form can.
    if wanted not in found:
        found[wanted] = _found_by_trial(replace(template, wanted_form=wanted))
    return found[wanted]


def _found_by_trial(template: Template) -> Leniency:
    alone = None
    if template.pinned and template.pinned == template.changed:
        with suppress(KeelmarkError):
            alone = _without_a_draw(template, 0, pinned_numbers(template, {}))
    if alone and template.is_turned:
        return Leniency(draws_nothing=True)
    waived: list[Rejection] = []
    is_short = True
    while True:
        draw = SeededDraw(template, 0, dict(template.own_numbers), "", None, False, (*waived,))
        with suppress(KeelmarkError):
            drawn = draw.variant(gives_way=False, is_short=is_short)
            extras = drawn_beside(template, drawn) if alone and not waived else ()
            return Leniency(tuple(waived), bool(alone and waived), extras)
        tastes = [why for why, _ in draw.failed.most_common() if waivable(template, why)]
        if not tastes:
            return Leniency(tuple(waived), bool(alone))
        # A seed keeps a draw that is merely rare, so every attempt is made before the first waiver.
        is_short = bool(alone or waived) or not is_short
        waived += tastes[:1] if is_short else []


def _without_a_draw(template: Template, seed: int, own: Givens) -> Variant:
    named = with_fake_names(template, seed_key(seed), own)
    variant = _of_own_numbers(template, named, "givens")
    givens = shuffled_options(variant.template, seed_key(seed)) | dict(variant.scope.givens)
    return Variant(variant.template, seed, givens)


def own_variant(template: Template, own: Mapping[str, Any], source: str = "givens") -> Variant:
    """Refused only where the physics or the method fails. `source` names where they came from."""
    template, numbers = template.whole, _checked(template.whole, own, source)
    variant = _of_own_numbers(template, numbers, source)
    for doubt in doubts_about(template, numbers, variant) if is_turned(template, numbers) else ():
        warnings.warn(doubt, stacklevel=2)
    return variant


def _checked(template: Template, own: Mapping[str, Any], source: str) -> Givens:
    """A gap in place of a value says only that it is not given."""
    own = {name: value for name, value in own.items() if not is_gap(value)}
    others = (name for name in own if name not in template.file.given or _is_hidden(template, name))
    stated = {name: own.pop(name) for name in list(others) if is_worked(template, str(name))}
    givens = checked(template, own, sample_givens(template), source)
    return givens | checked_statements(template, stated, source)


def _is_hidden(template: Template, name: str) -> bool:
    return template.file.given[name].hidden


def _of_own_numbers(template: Template, own: Givens, source: str) -> Variant:
    stated = (id for id in own if id not in template.file.given)
    given = {*own, *(".".join(id.split(".")[::2]) for id in stated)}
    try:
        if not given.issuperset(template.turn.give):
            # They are to be worked out forwards, and then stated.
            forward = {name: value for name, value in own.items() if not is_worked(template, name)}
            others = {id: value for id, value in own.items() if id not in forward}
            return turned_draw(template, _forwards(template.unturned, forward, source), others, own)
        if is_turned(template, own):
            return turned_variant(template, with_fake_names(template, seed_key(0), own))
        return _forwards(template, own, source)
    except NoAnswerError as error:
        raise InputError(Fault(source, str(error))) from None


def _forwards(template: Template, own: Givens, source: str) -> Variant:
    try:
        numbers = completed(template, own)
        outcome = judged(template, with_fake_names(template, seed_key(0), numbers), {}, False)
    except MissingGivensError as error:
        raise InputError(Fault(source, f"{error}{could_be_asked(template, own)}")) from None
    except UndefinedError as error:
        raise InputError(Fault(source, f"these numbers have no answer: {error}")) from None
    if not isinstance(outcome, Variant):
        path, reason = outcome
        lacks_some = "has(" in template.file.valid[int(path[1])].test
        raise InputError(Fault(source, reason + could_be_asked(template, own) * lacks_some))
    check_agreement(outcome)
    return outcome


def frozen_variant(template: Template, givens: Mapping[str, Any]) -> Variant:
    """The variant of givens that were issued before: nothing is drawn or judged again."""
    used = as_used(template.whole, givens)
    if is_turned(template.whole, used):
        return issued_variant(template.whole, used)
    return Variant(form_of(template, used), None, used)


def with_free_working(variant: Variant) -> Variant:
    """The same numbers, with boxes for the results alone."""
    free = frozen_variant(_for_free_working(variant.template.whole), variant.givens)
    return replace(free, seed=variant.seed, ship=variant.ship, form=variant.form)


@once_per_template
def _for_free_working(whole: Template) -> Template:
    return replace(whole, tables=False, free_working=True)


def if_possible(variant: Variant) -> Variant | None:
    """A variant whose givens were changed, judged anew. None if the physics rules them out."""
    whole, givens = variant.template.whole, dict(variant.scope.givens)
    if not is_turned(whole, givens):
        outcome = judged(whole, givens, {}, False)
        return outcome if isinstance(outcome, Variant) else None
    with suppress(NoAnswerError):
        return issued_variant(whole, givens)
    return None


def draws_before_a_condition(template: Template, seed: int) -> Iterator[Variant]:
    """What the seed drew before each `require` was added: a sheet may have been written then."""
    for at in range(len(tests := template.file.require)):
        data = template.document.data | {"require": [*tests[:at], *tests[at + 1 :]]}
        earlier = template_from(replace(template.document, data=data))
        yield draw_variant(replace(earlier, pictures=template.pictures, turn=template.turn), seed)


def ship_for(template: Template, seed: int, units: Units | None = None) -> Booklet | None:
    """The ship that this seed's variant is drawn on, if the problem has one."""
    return draw_variant(template, seed, units=units).ship if template.uses_ship else None
