"""The report on a script that has just been marked. Its words wait until they are asked for."""

from collections.abc import Mapping
from functools import cached_property
from types import MappingProxyType

from grader.marking.answers.typed_answer import entry_text
from grader.marking.assessment import Assessment
from grader.marking.report import CellReport, ErrorReport, Report
from grader.marking.rules import Verdict
from grader.marking.sentences import cell_feedback, report_notes, why_wrong
from problems.compose.worded_lines import ModelAnswer
from problems.variant import as_answer
from problems.worksheet.choices import describe
from problems.worksheet.layout import Cell

BY_HAND = "A person marks this part."


class FreshReport(Report):
    def __init__(self, assessment: Assessment) -> None:
        self._assessment = assessment
        self._judgement = judgement = assessment.judgement
        # A report is frozen, so its fields cannot be assigned.
        vars(self).update(variant=judgement.variant, rules=judgement.rules, score=assessment.score)

    @cached_property
    def choices(self) -> dict[str, float]:
        return dict(self._judgement.worksheet.choices)

    @cached_property
    def conventions(self) -> tuple[str, ...]:
        return describe(self.variant.template, self._judgement.worksheet.choices)

    @cached_property
    def slips(self) -> tuple[str, ...]:
        return self._judgement.slips

    @cached_property
    def errors(self) -> tuple[ErrorReport, ...]:
        assessment, cells = self._assessment, self._judgement.script.cells
        errors = []
        for charge in assessment.bill.charges:
            mistake, sentence = why_wrong(assessment, cells[charge.cells[0]])
            made, cost = tuple(charge.cells), round(charge.cost, 6)
            errors.append(
                ErrorReport(made, charge.cause.kind, cost, sentence, mistake, tuple(charge.resting))
            )
        return tuple(errors)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        return tuple(report_notes(self._judgement))

    @cached_property
    def cells(self) -> Mapping[str, CellReport]:
        judgement = self._judgement
        leads_to: dict[str, list[str]] = {}
        for id, finding in judgement.findings.items():
            for origin in finding.origins:
                leads_to.setdefault(origin, []).append(id)
        plain, cells = self._assessment.plainly_right, {}
        entries, written, key = judgement.script.entries, judgement.comparer.written, judgement.key
        for cell in self.variant.worksheet.asked:
            id, marks = cell.id, cell.marks
            if id in plain and cell.kind.is_number:
                values = entry_text(entries[id]), written[id], key[id] + 0.0
                cells[id] = CellReport(id, Verdict.CORRECT, marks, marks, *values)
            else:
                cells[id] = self._cell(cell, tuple(leads_to.get(id, ())))
        for id, cell in judgement.worksheet.layout.by_hand.items():
            cells[id] = self._by_hand(cell)
        return MappingProxyType(cells)

    def _by_hand(self, cell: Cell) -> CellReport:
        judgement = self._judgement
        entered = entry_text(judgement.script.entries.get(cell.id))
        verdict = Verdict.UNREADABLE if entered.strip() else Verdict.BLANK
        model = ModelAnswer(cell, judgement.variant.scope).text
        return CellReport(
            cell.id, verdict, 0.0, cell.marks, entered, None, model, None, BY_HAND, by_hand=True
        )

    def _cell(self, cell: Cell, leads_to: tuple[str, ...]) -> CellReport:
        assessment, judgement, id = self._assessment, self._judgement, cell.id
        value, finding = judgement.comparer.written.get(id), judgement.findings.get(id)
        value = 0.0 if id in assessment.dashes else value
        entered = entry_text(judgement.script.entries.get(id))
        expected, score = as_answer(cell.kind, judgement.key[id] + 0.0), assessment.earned(cell)
        read = None if value is None else as_answer(cell.kind, value)
        if read == "":
            read = entered.strip()
        if id in assessment.inherited:
            verdict = Verdict.FOLLOW_THROUGH
        elif finding:
            verdict = finding.verdict
        elif value is not None:
            verdict = Verdict.CORRECT
        else:
            verdict = Verdict.BLANK if judgement.script.is_blank(id) else Verdict.UNREADABLE
        mistake, feedback = cell_feedback(assessment, cell, leads_to)
        return CellReport(
            id,
            verdict,
            score,
            cell.marks,
            entered,
            read,
            expected,
            mistake,
            feedback,
            finding.origins if finding else assessment.implied.get(id, ()),
            leads_to,
        )
