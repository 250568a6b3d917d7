"""Marking a script under the one combination of choices that suits it best."""

from collections.abc import Mapping

from grader.answers.unreadable import Entry
from grader.marking.judging import Judgement
from grader.marking.report import Report
from grader.marking.rules import DEFAULT_RULES, Rules
from grader.marking.script import Script
from grader.marking.working import Values
from problems.formula.evaluate import ARITHMETIC_ERRORS
from problems.variant import Variant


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
    script = Script(variant, answers, decimal_mark)
    best = Judgement(variant, script, variant.worksheet, rules)
    best.judge()
    for choices in variant.combinations[1:] if best.wrong else ():
        other = Judgement(variant, script, variant.worksheet_under(choices), rules)
        try:
            if other.judge(rival=best) and _rank(other) < _rank(best) and _is_shown(other):
                best = other
        except ARITHMETIC_ERRORS:
            # This method has no answer for these givens.
            continue
        if not best.wrong:
            break
    return Report(best)


def _rank(judgement: Judgement) -> tuple[int, int, float]:
    """The reading with the fewest slips is the true one, even if another would cost less."""
    return judgement.slips, judgement.wrong_count, -judgement.uncapped_score


def _is_shown(judgement: Judgement) -> bool:
    """Whether the working bears out each choice that needs it to."""
    variant, script, choices = judgement.variant, judgement.script, judgement.worksheet.choices
    for name, value in choices:
        usual = variant.choices[name][0]
        if value != usual and variant.template.file.choice[name].needs_working:
            without = variant.worksheet_under(tuple({**dict(choices), name: usual}.items()))
            key = Values(without.nodes, variant.known)
            bare = (id for id in script.numbers if id not in script.sided)
            if sum(key[id] != judgement.key[id] for id in bare) < 2:
                return False
    return True
