"""Moodle XML, with a category of cloze questions for each problem."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice
from typing import NamedTuple

from grader.exams.edition import Slot
from grader.files.workers import Progress, no_progress, share_out
from grader.marking.rules import Rules
from grader.platforms.moodle.cloze import cloze_xml, name_text
from grader.platforms.moodle.essays import essay_xml
from grader.platforms.moodle.gaps import Gaps
from grader.platforms.question_pool import Export, QuestionPool, check_count, too_few
from problems.errors import KeelmarkError
from problems.generate import frozen_variant
from problems.solution import Solution, solve
from problems.template.template import Template, once_per_template
from problems.variant import GivenValue, Variant

LIMITS = (
    "Moodle marks each gap alone: there is no follow-through, no choice of convention, and "
    "tolerances are wider, to allow for rounding."
)
_SKIPS_FOR_EACH_QUESTION = 100
_BATCH_SIZE = 20
_BATCHES_WORTH_A_WORKER = 50
"""Starting a worker, and compiling its templates, costs about a third as much."""


@dataclass
class _Pile:
    """One template's questions so far."""

    template: Template
    rules: Rules
    variants: Iterator[Variant]
    questions: list[dict[str, bytes]] = field(default_factory=list)
    """For each variant: its cloze question under the label "", and its essays under theirs."""
    skipped: Counter[str] = field(default_factory=Counter)
    """Variants, by the mistake that Moodle could have marked right in them."""
    is_strict: bool = True
    """Whether such variants are skipped."""

    @property
    def is_hopeless(self) -> bool:
        return self.skipped.total() >= _SKIPS_FOR_EACH_QUESTION * (len(self.questions) + 1)


_Draw = tuple[int | None, dict[str, GivenValue]]
"""A variant's seed and givens, which are cheap to send to another core."""


class _Batch(NamedTuple):
    pile: int
    draws: list[_Draw]
    is_strict: bool


def moodle_xml(
    pool: QuestionPool,
    variants: int,
    first_seed: int = 1,
    *,
    workers: int | None = None,
    progress: Progress = no_progress,
) -> Export:
    check_count(variants)
    categories = [
        [
            _Pile(template, rules, pool.different_variants(slot, template, first_seed))
            for template, rules in zip(slot.templates, slot.rules, strict=True)
        ]
        for slot in pool.slots
    ]
    piles = [pile for category in categories for pile in category]
    _top_up(piles, variants, workers, progress)
    while _top_up(piles, variants, workers=1):
        pass
    warnings = []
    for slot, category in zip(pool.slots, categories, strict=True):
        for pile in category:
            if pile.template.free_working and not pile.questions:
                warnings.append(_relax(pile))
                pile.variants = pool.different_variants(slot, pile.template, first_seed)
    if warnings:
        _top_up(piles, variants, workers)
    warnings += (warning for pile in piles for warning in _shortfall(pile, variants))
    xml = [b'<?xml version="1.0" encoding="UTF-8"?>\n<quiz>\n']
    for slot, category in zip(pool.slots, categories, strict=True):
        drawn = [questions for pile in category for questions in pile.questions]
        for label in dict.fromkeys(label for questions in drawn for label in questions):
            xml.append(_category(pool, slot, label).encode("utf-8"))
            xml += (questions[label] for questions in drawn if label in questions)
        if any(label for questions in drawn for label in questions):
            warnings.append(
                f'What a person marks in "{slot.title}" is in essay questions, with a category for '
                "each step. Add a random question from each: an attempt has no grade until you "
                "have marked them."
            )
    count = sum(len(questions) for pile in piles for questions in pile.questions)
    return Export(b"".join((*xml, b"</quiz>\n")), count, (*warnings, *pool.quiz_warnings))


def _top_up(
    piles: Sequence[_Pile], wanted: int, workers: int | None, progress: Progress = no_progress
) -> bool:
    """Try as many variants as each pile lacks. False once there was none to try."""
    batches = [
        _Batch(position, draws, pile.is_strict)
        for position, pile in enumerate(piles)
        if not pile.is_hopeless
        for draws in _in_batches(islice(pile.variants, wanted - len(pile.questions)))
    ]
    work = partial(_questions, [(pile.template, pile.rules) for pile in piles])
    results = share_out(work, batches, jobs_worth_a_worker=_BATCHES_WORTH_A_WORKER, workers=workers)
    done, total = 0, sum(len(batch.draws) for batch in batches)
    for (questions, skipped), batch in zip(results, batches, strict=True):
        piles[batch.pile].questions += questions
        piles[batch.pile].skipped.update(skipped)
        progress(done := done + len(batch.draws), total)
    return bool(batches)


def _in_batches(variants: Iterator[Variant]) -> Iterator[list[_Draw]]:
    while draws := [(variant.seed, variant.givens) for variant in islice(variants, _BATCH_SIZE)]:
        yield draws


def _questions(
    problems: Sequence[tuple[Template, Rules]], batch: _Batch
) -> tuple[list[dict[str, bytes]], list[str]]:
    """The questions, and the mistake for which each other variant was skipped.

    Each stage is done for the whole batch, which is a sixth quicker than variant by variant.
    """
    template, rules = problems[batch.pile]
    variants = [
        replace(frozen_variant(template, givens), seed=seed) for seed, givens in batch.draws
    ]
    all_gaps = [Gaps(_without_working(variant), rules) for variant in variants]
    mistakes = [gaps.unnoticed_mistake() if batch.is_strict else None for gaps in all_gaps]
    kept = [at for at, mistake in enumerate(mistakes) if not mistake]
    texts = [all_gaps[at].texts() for at in kept]
    solutions = [solve(variants[at]) for at in kept]
    questions = map(partial(_by_label, rules), (variants[at] for at in kept), texts, solutions)
    return [*questions], [*filter(None, mistakes)]


def _without_working(variant: Variant) -> Variant:
    """Moodle cannot mark free working, so only the results are asked."""
    if not variant.template.free_working:
        return variant
    return replace(variant, template=_results_only(variant.template))


@once_per_template
def _results_only(template: Template) -> Template:
    return replace(template, free_working=False)


def _by_label(
    rules: Rules, variant: Variant, gaps: dict[str, str], solution: Solution
) -> dict[str, bytes]:
    questions = {"": cloze_xml(_without_working(variant), rules, gaps, solution)} if gaps else {}
    by_hand = (box for box in variant.question.boxes if box.kind.by_hand)
    for number, box in enumerate(by_hand, 1):
        questions[f"by hand {number}"] = essay_xml(variant, box)
    return {label: xml.encode("utf-8") for label, xml in questions.items()}


def _relax(pile: _Pile) -> str:
    """Some mistakes show only in the working. Gives the warning."""
    ((mistake, _),) = pile.skipped.most_common(1)
    pile.is_strict, pile.skipped = False, Counter()
    return (
        f'In {pile.template.id}, the mistake "{mistake}" changes the results by less than the '
        "allowance for rounding, so Moodle may mark them right."
    )


def _shortfall(pile: _Pile, wanted: int) -> list[str]:
    """Any warning; or an error, where there is no question at all."""
    if not pile.skipped or len(pile.questions) >= wanted:
        return [*too_few(pile.template, len(pile.questions), wanted)]
    ((mistake, _),) = pile.skipped.most_common(1)
    message = (
        f"{pile.template.id} gave {len(pile.questions)} of {wanted} questions: with its other "
        f'numbers, the allowance for rounding could pass the mistake "{mistake}". Export an exam '
        f"file with figures = {pile.rules.figures + 1} under [marking], or remove that mistake."
    )
    if not pile.questions:
        raise KeelmarkError(message)
    return [message]


def _category(pool: QuestionPool, slot: Slot, label: str) -> str:
    title = f"{slot.title[:150]} ({label})" if label else slot.title
    names = (pool.title, f"{slot.id}. {title}") if pool.edition else ("Keelmark", title)
    path = "/".join(name_text(name).replace("/", "∕") for name in names)
    return (
        f'<question type="category"><category><text>$course$/top/{path}</text></category>'
        "</question>\n"
    )
