"""The report on a script that has just been marked. Its words wait until they are asked for."""

import math
from collections.abc import Iterator, Mapping
from functools import cached_property
from types import MappingProxyType
from typing import Any

from grader.marking.answers.typed_answer import entry_text
from grader.marking.errors.search import Search
from grader.marking.explanation import explain
from grader.marking.pricing.schemes import price
from grader.marking.report import CellReport, ErrorReport, Report
from grader.marking.rules import Verdict
from grader.marking.sentences import Wording
from problems.compose.worded_lines import ModelAnswer
from problems.variant import as_answer
from problems.worksheet.choices import describe
from problems.worksheet.layout import Cell

BY_HAND = "A person marks this part."


class FreshReport(Report):
    def __init__(self, search: Search, inherited: Mapping[str, str] | None = None) -> None:
        """`inherited` has the cells that rest on a wrong answer to an earlier problem."""
        self._judgement = judgement = search.judgement
        self._bill = bill = price(explain(search), judgement.rules)
        self._told = told = bill.explanation
        self._inherited = {
            id: source
            for id, source in (inherited or {}).items()
            if id in judgement.script.numbers and not judgement.is_faulted(id)
        }
        cells, offered = judgement.script.cells, judgement.worksheet.layout.keyed_marks
        if len(told.answered) < len(cells):
            offered = math.fsum(cells[id].marks for id in (*told.answered, *told.implied))
        lost = sum(bill.costs.values()) + sum(
            (cells[id].marks - bill.lost.get(id, 0.0)) * (1 - judgement.rules.follow_through)
            for id in self._inherited
        )
        score = max(0.0, round(offered - lost, 6))
        # A report is frozen, so its fields cannot be assigned.
        vars(self).update(variant=judgement.variant, rules=judgement.rules, score=score)

    @cached_property
    def _wording(self) -> Wording:
        return Wording(self._judgement, self._told)

    @cached_property
    def choices(self) -> dict[str, float]:
        return dict(self._judgement.worksheet.choices)

    @cached_property
    def conventions(self) -> tuple[str, ...]:
        return describe(self.variant.template, self._judgement.worksheet.choices)

    @cached_property
    def slips(self) -> tuple[str, ...]:
        findings = self._told.findings.items()
        return tuple(id for id, finding in findings if finding.verdict is Verdict.WRONG)

    @cached_property
    def errors(self) -> tuple[ErrorReport, ...]:
        findings = self._told.findings.items()
        resting = {id: found.origins for id, found in findings if not found.repeats}
        resting |= self._told.implied
        return tuple(
            ErrorReport(
                error.cells,
                error.kind,
                round(cost, 6),
                self._wording.why_wrong(error.cells[0]),
                error.mistake,
                tuple(
                    id for id, wrong in resting.items() if any(map(error.cells.__contains__, wrong))
                ),
            )
            for error, cost in self._bill.costs.items()
        )

    @cached_property
    def notes(self) -> tuple[str, ...]:
        return tuple(self._wording.notes())

    @cached_property
    def cells(self) -> Mapping[str, CellReport]:
        return MappingProxyType({row[0]: CellReport(*row) for row in self.cell_rows()})

    def cell_rows(self) -> Iterator[tuple[Any, ...]]:
        judgement, told, lost = self._judgement, self._told, self._bill.lost
        leads_to: dict[str, list[str]] = {}
        for id, finding in told.findings.items():
            for origin in finding.origins:
                leads_to.setdefault(origin, []).append(id)
        entries, written, key = judgement.script.entries, judgement.comparer.written, judgement.key
        plain, right = written.keys() - told.findings - self._inherited.keys(), Verdict.CORRECT
        for cell in self.variant.worksheet.asked:
            id, marks = cell.id, cell.marks
            if id in plain and id not in lost and cell.kind.is_number:
                values = entry_text(entries[id]), written[id], key[id] + 0.0
                yield id, right, marks, marks, *values, None, "", (), (), False
            else:
                yield self._row(cell, tuple(leads_to.get(id, ())))
        for id, cell in judgement.worksheet.layout.by_hand.items():
            entered = entry_text(entries.get(id))
            verdict = Verdict.UNREADABLE if entered.strip() else Verdict.BLANK
            model = ModelAnswer(cell, judgement.variant.scope).text
            yield id, verdict, 0.0, cell.marks, entered, None, model, None, BY_HAND, (), (), True

    def _row(self, cell: Cell, leads_to: tuple[str, ...]) -> tuple[Any, ...]:
        judgement, told, id = self._judgement, self._told, cell.id
        finding, entered = told.findings.get(id), entry_text(judgement.script.entries.get(id))
        value = judgement.comparer.written.get(
            id, 0.0 if id in told.answered and not finding else None
        )
        read = None if value is None else as_answer(cell.kind, value)
        score = 0.0
        if id in told.answered or id in told.implied:
            score = (
                max(0.0, round(cell.marks - self._bill.lost[id], 12))
                if id in self._bill.lost
                else cell.marks
            )
        mistake, feedback = self._wording.of_cell(id, len(leads_to))
        if source := self._inherited.get(id):
            verdict, score = Verdict.FOLLOW_THROUGH, score * self.rules.follow_through
            mistake, feedback = None, f"Right working from your answer to {source}."
        elif finding:
            verdict = finding.verdict
        elif value is not None:
            verdict = Verdict.CORRECT
        else:
            verdict = Verdict.BLANK if judgement.script.is_blank(id) else Verdict.UNREADABLE
        values = (
            entered.strip() if read == "" else read,
            as_answer(cell.kind, judgement.key[id] + 0.0),
        )
        origins = finding.origins if finding else told.implied.get(id, ())
        return (
            id,
            verdict,
            score,
            cell.marks,
            entered,
            *values,
            mistake,
            feedback,
            origins,
            leads_to,
            False,
        )
