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
from problems.template.template import Template
from problems.variant import GivenValue, Variant

LIMITS = (
    "Moodle marks each gap alone: there is no follow-through, no choice of convention, and "
    "tolerances are wider, to allow for rounding."
)
_SKIPS_FOR_EACH_QUESTION = 100
_VARIANTS_WORTH_A_WORKER = 1500
"""Starting one, and compiling its templates, costs as much as about 700."""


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

    @property
    def is_hopeless(self) -> bool:
        return self.skipped.total() >= _SKIPS_FOR_EACH_QUESTION * (len(self.questions) + 1)


class _Job(NamedTuple):
    """A variant in a form that is cheap to send to another core."""

    pile: int
    seed: int | None
    givens: dict[str, GivenValue]


class _Skipped(NamedTuple):
    mistake: str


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
    warnings = [_shortfall(pile, variants) for pile in piles if len(pile.questions) < variants]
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
    jobs = [
        _Job(position, variant.seed, variant.givens)
        for position, pile in enumerate(piles)
        if not pile.is_hopeless
        for variant in islice(pile.variants, wanted - len(pile.questions))
    ]
    work = partial(_question, [(pile.template, pile.rules) for pile in piles])
    outcomes = share_out(work, jobs, jobs_worth_a_worker=_VARIANTS_WORTH_A_WORKER, workers=workers, progress=progress)
    for outcome, job in zip(outcomes, jobs, strict=True):
        if isinstance(outcome, _Skipped):
            piles[job.pile].skipped[outcome.mistake] += 1
        else:
            piles[job.pile].questions.append(outcome)
    return bool(jobs)


def _question(problems: Sequence[tuple[Template, Rules]], job: _Job) -> dict[str, bytes] | _Skipped:
    template, rules = problems[job.pile]
    variant = replace(frozen_variant(template, job.givens), seed=job.seed)
    gaps = Gaps(variant, rules)
    if mistake := gaps.unnoticed_mistake():
        return _Skipped(mistake)
    questions = {"": cloze_xml(variant, rules, gaps.texts())} if variant.worksheet.asked else {}
    for number, box in enumerate((b for b in variant.question.boxes if b.kind.by_hand), 1):
        questions[f"by hand {number}"] = essay_xml(variant, box)
    return {label: xml.encode("utf-8") for label, xml in questions.items()}


def _shortfall(pile: _Pile, wanted: int) -> str:
    """A warning; or an error, where there is no question at all."""
    if not pile.skipped:
        return too_few(pile.template, len(pile.questions), wanted)
    ((mistake, _),) = pile.skipped.most_common(1)
    message = (
        f"{pile.template.id} gave {len(pile.questions)} of {wanted} questions: with its other "
        f'numbers, the allowance for rounding could pass the mistake "{mistake}". Export an exam '
        f"file with figures = {pile.rules.figures + 1} under [marking], or remove that mistake."
    )
    if not pile.questions:
        raise KeelmarkError(message)
    return message


def _category(pool: QuestionPool, slot: Slot, label: str) -> str:
    title = f"{slot.title[:150]} ({label})" if label else slot.title
    names = (pool.title, f"{slot.id}. {title}") if pool.is_exam else ("Keelmark", title)
    path = "/".join(name_text(name).replace("/", "∕") for name in names)
    return (
        f'<question type="category"><category><text>$course$/top/{path}</text></category>'
        "</question>\n"
    )
