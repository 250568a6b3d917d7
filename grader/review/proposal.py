"""What the numbers that were read in a problem's rooms suggest, and what that would cost.

A page is seldom read wholly rightly. So the text only points at figures, and the price is that of
marking the results with those few figures and no others.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from grader.marking.answers.typed_answer import read_answer
from grader.marking.chains import mark_chained
from grader.marking.report import Report
from grader.marking.rules import CellRuling, Verdict
from grader.render.pdf.handwritten import Rectangle
from grader.results.doubts import doubtful_results
from grader.results.marked_sheet import GradedProblem, MarkedSheet
from grader.scans.room_lines import PageLine, lines_in
from problems.numbers import show
from problems.question import WORKING

Figures = Mapping[str, str]
"""By the id of a step that has no box, or of a result whose box is blank."""
_MOST_SUSPECTS, _MOST_TOGETHER = 5, 2


class Match(NamedTuple):
    """A number on the page that the marker has recognised."""

    page: int
    area: Rectangle
    text: str
    cell: str | None
    verdict: Verdict


class Proposal(NamedTuple):
    figures: Figures
    """Those that it rests on, beside any that a person has typed."""
    slips: Mapping[str, str]
    """By cell: what its line shows, where that is a slip and the figure alone does not show it."""
    problem: GradedProblem
    """As it is marked with both."""
    matches: list[Match]


def propose(sheet: MarkedSheet, problem: GradedProblem) -> Proposal:
    if not (lines := lines_in(problem.rooms)):
        return Proposal({}, {}, problem, [])
    read = priced(sheet, problem, {WORKING: "\n".join(found.line.text for found in lines)}).report
    found = dict(_found_figures(read))
    figures = _explaining(sheet, problem, read, found)
    figures = _with_unfinished_work(sheet, problem, read, found, figures)
    proposed = priced(sheet, problem, figures)
    slips = _slips(read, proposed.report)
    proposed = priced(sheet, proposed, {}, dict.fromkeys(slips, "slip"))
    return Proposal(figures, slips, proposed, [*_matches(read, lines)])


def priced(
    sheet: MarkedSheet,
    problem: GradedProblem,
    entries: Mapping[str, str],
    rulings: Mapping[str, CellRuling] | None = None,
) -> GradedProblem:
    """The problem as it would be marked with these as well."""
    if not (entries or rulings):
        return problem
    rules, all_entries = problem.report.rules, {**problem.entries, **entries}
    if rulings:
        slips = {*rules.ruled_slips} - {*rulings}
        rules = replace(rules, ruled_slips=slips, rulings={**rules.rulings, **rulings})
    earlier = problem.earlier_answers(sheet.problems)
    report = mark_chained(problem.issued, all_entries, rules, earlier, sheet.decimal_mark)
    return replace(problem, entries=all_entries, report=report, stored_score=None)


def _found_figures(read: Report) -> Iterator[tuple[str, str]]:
    """As they are written, unless the line gave them another sign or unit."""
    for id, cell in read.variant.worksheet.layout.asked.items():
        found = read.cells[id]
        if found.line and isinstance(found.value, float):
            is_plain = read_answer(found.entered, cell.kind).numeral.value == found.value
            yield id, found.entered.strip() if is_plain else show(found.value, 7)


def _explaining(
    sheet: MarkedSheet, problem: GradedProblem, read: Report, found: Figures
) -> Figures:
    """The wrong figures from which the results follow. A misread one explains nothing."""
    suspects = ({id: found[id] for id in error.cells if id in found} for error in read.errors)
    groups = [group for group in suspects if group][:_MOST_SUSPECTS]
    trials = (
        {id: figure for group in chosen for id, figure in group.items()}
        for size in range(_MOST_TOGETHER + 1)
        for chosen in combinations(groups, size)
    )

    def unexplained(figures: Figures) -> tuple[int, int, int]:
        trial = priced(sheet, problem, figures)
        wrong = [cell for cell in doubtful_results(trial) if cell.entered]
        errors = [error for error in trial.report.errors if error.cost]
        in_errors = {id for error in errors for id in error.cells}
        return len(wrong), len(errors), -len(in_errors & figures.keys())

    return min(trials, key=unexplained)


def _with_unfinished_work(
    sheet: MarkedSheet, problem: GradedProblem, read: Report, found: Figures, figures: Figures
) -> Figures:
    """Steps that no written result vouches for earn their marks where they are found.

    A wrong one counts only if later work follows from it, which shows that it was read rightly.
    """
    before = priced(sheet, problem, figures)
    if all(cell.entered for cell in doubtful_results(before)):
        return figures
    followed = {id for e in read.errors if found.keys() & set(e.leads_to) for id in e.cells}
    more = {
        id: figure
        for id, figure in found.items()
        if not before.report.cells[id].score
        if read.cells[id].verdict is not Verdict.WRONG or id in followed
    }
    gains = priced(sheet, problem, {**more, **figures}).score > before.score
    return {**more, **figures} if gains else figures


def _slips(read: Report, proposed: Report) -> dict[str, str]:
    """A reading may make an error cheaper, and never dearer."""
    slipped = {id: e.sentence for e in read.errors if e.kind == "slip" for id in e.cells}
    dearer = (error for error in proposed.errors if error.kind in ("unexplained", "principle"))
    return {
        error.cells[0]: slipped[error.cells[0]]
        for error in dearer
        if error.cells[0] in slipped and proposed.rules.prices_by_kind
        if proposed.rules.rulings.keys().isdisjoint(error.cells)
    }


def _matches(read: Report, lines: list[PageLine]) -> Iterator[Match]:
    for marked, (page, line) in zip(read.lines or (), lines, strict=False):
        for value in marked.values:
            area, text = line.area_of(value.start, value.end), line.text[value.start : value.end]
            yield Match(page, area, text, value.cell, value.verdict)
