"""Marking a script under the one combination of choices that suits it best."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import cache

from grader.files.entries import Entry
from grader.marking.assessment import Assessment
from grader.marking.conventions import Rivals, is_borne_out
from grader.marking.errors.explaining import explain
from grader.marking.fresh_report import FreshReport
from grader.marking.judging import Judgement
from grader.marking.report import Report
from grader.marking.rules import DEFAULT_RULES, Rules
from grader.marking.script import Script
from problems.formula.evaluate import ARITHMETIC_ERRORS
from problems.variant import Variant
from problems.worksheet.graph import Worksheet


def mark(
    variant: Variant,
    answers: Mapping[str, Entry],
    rules: Rules = DEFAULT_RULES,
    *,
    decimal_mark: str | None = None,
) -> Report:
    """Mark answers, given by cell id as typed text or as numbers. A missing cell is blank.

    `decimal_mark` is how the rest of the sheet writes decimals, where these answers do not show.
    """
    return FreshReport(Assessment(judge_script(variant, answers, rules, decimal_mark)))


def wrong_cells(variant: Variant, answers: Mapping[str, Entry]) -> tuple[str, ...]:
    """A report's `slips`, without the work of explaining and pricing them."""
    return judge_script(variant, answers, DEFAULT_RULES, None).slips


def judge_script(
    variant: Variant, answers: Mapping[str, Entry], rules: Rules, decimal_mark: str | None
) -> Judgement:
    """A student whose own figure has left the extract may still have read the booklet rightly."""
    best = _judged(variant, answers, rules, decimal_mark)
    if variant.ship and len(best.wrong) > 1 and (wider := variant.on_whole_booklet):
        other = _judged(wider, answers, rules, decimal_mark)
        return other if len(other.wrong) < len(best.wrong) else best
    return best


def _judged(
    variant: Variant, answers: Mapping[str, Entry], rules: Rules, decimal_mark: str | None
) -> Judgement:
    script = Script(variant, answers, decimal_mark, strict=rules.scheme == "cells")
    best = Judgement(script, variant.worksheet, rules)
    best.judge()
    if best.wrong and len(variant.worksheets) > 1:
        best = _best_convention(best)
    if best.by_cells:
        best.charge_repeats_once()
    return best


def _best_convention(usual: Judgement) -> Judgement:
    best, rivals, assumptions = usual, Rivals(usual), cache(_assumptions)
    for worksheet in rivals.likeliest_first():
        if best is not usual and not rivals.could_beat(worksheet, best):
            continue
        for as_asked in _ways_of_signing(usual, worksheet):
            other = Judgement(usual.script, worksheet, usual.rules, as_asked)
            # A method may have no answer for these givens.
            with suppress(*ARITHMETIC_ERRORS):
                is_a_rival = other.judge(best) and is_borne_out(other)
                if is_a_rival and _suits_better(other, best, assumptions):
                    worksheet.solve(usual.variant.known)
                    best = other
        if not best.wrong:
            break
    return best


def _ways_of_signing(usual: Judgement, worksheet: Worksheet) -> Iterator[list[str]]:
    """Working with the other side positive may still give its results as the question asks."""
    yield []
    script, flipped = usual.script, {name for name, value in worksheet.choices if value == -1}
    if usual.by_cells or not flipped:
        return
    signed = (cell for cell in worksheet.asked if cell.flipped_by in flipped and not cell.table)
    results = (cell.id for cell in signed if worksheet.layout.is_result(cell))
    if bare := [id for id in results if id in script.numbers and id not in script.sided]:
        yield bare


def _suits_better(
    other: Judgement, best: Judgement, assumptions: Callable[[Judgement], tuple[float, ...]]
) -> bool:
    """The reading that explains most is the true one, even if another would cost less."""
    if not best.by_cells:
        if other.beats(best.wrong_count, len(best.wrong)):
            return True
        if _ask_the_same(other, best):
            # Guessing at unseen working under every convention would be slow, and fit by chance.
            return other.named_count > best.named_count
        return assumptions(other) < assumptions(best)
    ours, theirs = ((rival.wrong_count, round(rival.lost, 9)) for rival in (other, best))
    # Diagnosis is slow, and tells little about a sheet that is mostly wrong.
    if ours == theirs and 2 * best.wrong_count < len(best.script.numbers):
        return other.named_count > best.named_count
    return ours < theirs


def _ask_the_same(first: Judgement, second: Judgement) -> bool:
    """Whether the same cells are wrong under both, and should have had the same values."""
    if first.wrong != second.wrong or first.comparer.written != second.comparer.written:
        return False
    for cell in (cell for column in first.wrong.values() for cell in column):
        ours = first.comparer.working.outcome(first.worksheet.nodes[cell.id])
        theirs = second.comparer.working.outcome(second.worksheet.nodes[cell.id])
        if ours is None or theirs is None or not math.isclose(ours, theirs):
            return False
    return True


def _assumptions(judgement: Judgement) -> tuple[float, int, int]:
    """An error that has no name counts for more, and so does each further cell of it."""
    causes = explain(judgement).values()
    errors = {cause.error: cause for cause in causes}.values()
    unnamed = sum(cause.mistake is None for cause in causes)
    named = sum(cause.mistake in judgement.variant.mistakes for cause in errors)
    return len(errors) + unnamed / 2, -named, judgement.wrong_count
