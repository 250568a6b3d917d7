"""Marking a script: find what the student did, under the convention that suits it, and price it."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

from grader.files.entries import Entry
from grader.marking.conventions import Rivals, is_borne_out
from grader.marking.errors.search import Search
from grader.marking.fresh_report import FreshReport
from grader.marking.judging import Judgement
from grader.marking.report import Report
from grader.marking.rules import DEFAULT_RULES, Rules
from grader.marking.script import Script
from problems.formula.evaluate import ARITHMETIC_ERRORS
from problems.variant import Variant
from problems.worksheet.graph import Worksheet

_MOST_COLUMNS_OF_ONE_ERROR = 3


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
    return FreshReport(search_script(variant, answers, rules, decimal_mark))


def search_script(
    variant: Variant,
    answers: Mapping[str, Entry],
    rules: Rules = DEFAULT_RULES,
    decimal_mark: str | None = None,
) -> Search:
    """Its judgement has the verdicts. The errors are looked for only when they are asked for."""
    best = _best_convention(Script(variant, answers, decimal_mark), rules)
    # A student whose own figure has left the extract may still have read the booklet rightly.
    if variant.ship and len(best.judgement.wrong) > 1 and (wider := variant.on_whole_booklet):
        other = _best_convention(Script(wider, answers, decimal_mark), rules)
        if len(other.judgement.wrong) < len(best.judgement.wrong):
            best = other
    if upheld := {id for id, ruling in rules.rulings.items() if ruling == "upheld"}:
        gone = (error for error in best.errors if not upheld.isdisjoint(error.cells))
        upheld.update(id for error in gone for id in error.cells)
        best = Search(best.judgement.upholding(upheld))
    return best


def _best_convention(script: Script, rules: Rules) -> Search:
    usual = Judgement(script, script.variant.worksheet, rules)
    usual.judge()
    best = Search(usual)
    if not usual.wrong or len(script.variant.worksheets) == 1:
        return best
    rivals = Rivals(usual)
    for worksheet in rivals.likeliest_first():
        if best.judgement is not usual and not rivals.could_beat(worksheet, best.judgement):
            continue
        for as_asked in _ways_of_signing(script, worksheet):
            other = Search(Judgement(script, worksheet, rules, as_asked))
            # A method may have no answer for these givens.
            with suppress(*ARITHMETIC_ERRORS):
                is_a_rival = other.judgement.judge(best.judgement) and is_borne_out(other.judgement)
                if is_a_rival and _is_likelier(other, best):
                    worksheet.solve(script.variant.known)
                    best = other
        if not best.judgement.wrong:
            break
    return best


def _ways_of_signing(script: Script, worksheet: Worksheet) -> Iterator[list[str]]:
    """Working with the other side positive may still give its results as the question asks."""
    yield []
    if flipped := {name for name, value in worksheet.choices if value == -1}:
        signed = (cell for cell in worksheet.asked if cell.flipped_by in flipped and not cell.table)
        results = (cell.id for cell in signed if worksheet.layout.is_result(cell))
        if bare := [id for id in results if id in script.numbers and id not in script.sided]:
            yield bare


def _is_likelier(other: Search, best: Search) -> bool:
    """The reading that explains most is the true one, even if another would earn more."""
    ours, theirs = len(other.judgement.wrong), len(best.judgement.wrong)
    return not ours or ours + _MOST_COLUMNS_OF_ONE_ERROR < theirs or other.cost < best.cost
