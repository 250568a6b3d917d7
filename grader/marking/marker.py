"""Marking a script: find what the student did, and price it."""

from collections.abc import Mapping

from grader.files.entries import Entry
from grader.marking.accounts import search_script
from grader.marking.fresh_report import FreshReport
from grader.marking.report import Report
from grader.marking.rules import DEFAULT_RULES, Rules
from problems.errors import KeelmarkError
from problems.question import WORKING
from problems.variant import Variant


def mark(
    variant: Variant,
    answers: Mapping[str, Entry],
    rules: Rules = DEFAULT_RULES,
    *,
    decimal_mark: str | None = None,
    working: str | None = None,
) -> Report:
    """Mark answers, given by cell id as typed text or as numbers. A missing cell is blank.

    `working` is the student's own lines, in which the cells that are blank are looked for.
    `decimal_mark` is how the rest of the sheet writes decimals, where these answers do not show.
    """
    if not isinstance(answers, Mapping):
        raise KeelmarkError("the answers must map each cell's id to what was written there.")
    if working is not None:
        if not isinstance(working, str):
            raise KeelmarkError("the working must be one text, with a line for each step.")
        answers = {**answers, WORKING: working}
    return report_on(variant, answers, rules, decimal_mark)


def report_on(
    variant: Variant,
    entries: Mapping[str, Entry],
    rules: Rules,
    decimal_mark: str | None = None,
    inherited: Mapping[str, str] | None = None,
) -> Report:
    """`inherited` has the cells that rest on a wrong answer to an earlier problem."""
    if WORKING in entries or variant.template.free_working:
        from grader.marking.own_lines.marking import mark_working

        return mark_working(variant, entries, rules, decimal_mark, inherited)
    return FreshReport(search_script(variant, entries, rules, decimal_mark), inherited)
