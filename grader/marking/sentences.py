"""Verdicts in words. They say what went wrong, and never what the right value is."""

from collections.abc import Iterator, Sequence

from grader.marking.answers.typed_answer import entry_text
from grader.marking.assessment import Assessment
from grader.marking.empty_working import FILLER_SHARE
from grader.marking.judging import Finding, Judgement
from grader.marking.rules import Verdict
from problems.compose.line import Line
from problems.compose.question_builder import cell_label
from problems.numbers import show
from problems.worksheet.layout import Cell
from problems.worksheet.scope import VariantScope

_MOST_NAMED = 3


def cell_feedback(
    assessment: Assessment, cell: Cell, leads_to: Sequence[str]
) -> tuple[str | None, str]:
    """The id of the cell's mistake, if it has one, and its feedback."""
    judgement = assessment.judgement
    finding = judgement.findings.get(cell.id)
    if source := assessment.inherited.get(cell.id):
        return None, f"Right working from your answer to {source}."
    if finding is None:
        return None, _unwritten(assessment, cell) + _deduction(assessment, cell)
    if finding.verdict is not Verdict.WRONG and not finding.repeats:
        return finding.accepted, _credit(judgement, cell, finding) + _deduction(assessment, cell)
    mistake, sentence = why_wrong(assessment, cell)
    if finding.repeats:
        sentence += f" This was charged once, at {_names(judgement, [finding.repeats])}."
    elif leads_to and not finding.empty_source:
        cells_follow = "cell follows" if len(leads_to) == 1 else "cells follow"
        sentence += f" {len(leads_to)} later {cells_follow} from it."
    return mistake, sentence


def why_wrong(assessment: Assessment, cell: Cell) -> tuple[str | None, str]:
    judgement = assessment.judgement
    if empty_source := judgement.findings[cell.id].empty_source:
        source = _names(judgement, [empty_source])
        return None, f"It follows from {source}, but that value is impossible or leaves no work."
    explain = judgement.diagnoser.diagnosis if judgement.by_cells else assessment.cause_in_words
    if found := explain(cell):
        return found.mistake, found.sentence or _unexplained(judgement, cell)
    return None, _unexplained(judgement, cell)


def _unwritten(assessment: Assessment, cell: Cell) -> str:
    script = assessment.judgement.script
    if cell.id in script.numbers or cell.id in assessment.dashes:
        return ""
    if cell.id in assessment.implied:
        return "Left blank, but your other working shows it, so it earns its marks."
    if script.is_blank(cell.id):
        return "Left blank."
    typed = entry_text(script.entries[cell.id])
    shown = typed if len(typed) <= 60 else typed[:59] + "…"
    return f'"{shown}" could not be read. {script.reading(cell.id).reason}'


def _deduction(assessment: Assessment, cell: Cell) -> str:
    """Why a cell that is not wrong has lost marks."""
    if cell.id not in assessment.lost:
        return ""
    wrong = [charge.cells[0] for charge in assessment.bill.charges if cell.id in charge.taken]
    names = _names(assessment.judgement, wrong)
    finding = assessment.judgement.findings.get(cell.id)
    if finding and finding.is_impossible:
        return " But no real case could give this value, so it earns nothing."
    if finding and set(finding.origins) >= set(wrong):
        return " Working from such an error earns only part of its marks."
    if finding or cell.id in assessment.implied:
        return f" It bears part of the cost of the error in {names}."
    return f"Right, but it bears part of the cost of the error in {names}."


def report_notes(judgement: Judgement) -> Iterator[str]:
    for id in judgement.script.unsure:
        typed, value = entry_text(judgement.script.entries[id]), judgement.comparer.written[id]
        if "," in typed or value != judgement.script.numbers[id]:
            yield (
                f'"{typed}" in {_names(judgement, [id])} can be read in two ways, and the sheet '
                f"does not settle which. It was read as {show(value, 10)}, which fits better."
            )
    if judgement.is_filler:
        yield f"Every cell holds one number, which earns at most {FILLER_SHARE:.0%} of the marks."


def _credit(judgement: Judgement, cell: Cell, finding: Finding) -> str:
    sentences = []
    if finding.accepted:
        why = judgement.variant.template.mistakes[finding.accepted]
        sentences.append(f"Accepted in this course. Strictly: {why}")
    if finding.origins:
        sentences.append(f"Right working from your value of {_names(judgement, finding.origins)}.")
    elif not sentences and cell.id not in judgement.script.unsure:
        sentences.append("It differs from the key, but follows from your own accepted figures.")
    return " ".join(sentences)


def _unexplained(judgement: Judgement, cell: Cell) -> str:
    if cell.kind.is_worded:
        return f"That is not the right {'word' if cell.kind.word else 'option'}."
    sources = judgement.comparer.working.sources(judgement.worksheet.nodes[cell.id])
    if cell.working.formula is None and sources:
        return "It is not the sum of your column. Add it again, with the signs."
    scope = VariantScope(judgement.worksheet, judgement.variant.scope.givens, judgement.key)
    # A column's rule is arithmetic. A step's is what the question tests, so it stays unsaid.
    rule = Line(cell, scope).general_rule if cell.table and sources else ""
    symbols = dict.fromkeys(judgement.comparer.cells[id].symbol for id in sources)
    if not sources:
        basis = "the data in the question"
    elif rule or len(symbols) > _MOST_NAMED:
        basis = "your earlier cells"
    else:
        values = "values" if len(symbols) > 1 else "value"
        basis = f"the {values} that you gave for {' and '.join(symbols)}"
    return f"It does not follow from {basis}. " + (f"Check: {rule}." if rule else "Work it again.")


def _names(judgement: Judgement, ids: Sequence[str]) -> str:
    scope = judgement.variant.scope
    names = [f"“{cell_label(judgement.comparer.cells[id], scope)}”" for id in ids[:_MOST_NAMED]]
    if len(ids) > _MOST_NAMED:
        names.append(f"{len(ids) - _MOST_NAMED} more")
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))
