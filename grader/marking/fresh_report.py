"""The report on a script that has just been marked. Its words wait until they are asked for."""

from collections.abc import Mapping
from functools import cached_property
from itertools import starmap
from types import MappingProxyType
from typing import Any

from grader.files.entries import entry_text
from grader.marking.errors.edit import Error
from grader.marking.errors.search import Search
from grader.marking.explanation import explain
from grader.marking.judging import RIGHT
from grader.marking.pricing.schemes import price
from grader.marking.report import CellReport, ErrorReport, Report
from grader.marking.rules import Verdict
from grader.marking.sentences import Wording
from problems.compose.worded_lines import ModelAnswer
from problems.template.template import Template, once_per_template
from problems.variant import as_answer
from problems.worksheet.choices import describe
from problems.worksheet.graph import Worksheet

BY_HAND = "A person marks this part."


class FreshReport(Report):
    def __init__(self, search: Search, inherited: Mapping[str, str] | None = None) -> None:
        """`inherited` has the cells that rest on a wrong answer to an earlier problem."""
        self._judgement = judgement = search.judgement
        self._bill = bill = price(explain(search), judgement.rules)
        self._told = bill.explanation
        self._wording = Wording(judgement, self._told)
        self._inherited = {
            id: source
            for id, source in (inherited or {}).items()
            if id in judgement.script.numbers and not judgement.is_faulted(id)
        }
        withheld = bill.left(self._inherited) * (1 - judgement.rules.follow_through)
        findings, choices = self._told.findings.items(), judgement.worksheet.choices
        # A report is frozen, so its fields cannot be assigned.
        vars(self).update(
            variant=judgement.variant,
            rules=judgement.rules,
            score=max(0.0, round(bill.total - withheld, 6)),
            choices=dict(choices),
            conventions=describe(judgement.variant.template, choices),
            slips=tuple(id for id, finding in findings if finding.verdict is Verdict.WRONG),
        )

    @cached_property
    def errors(self) -> tuple[ErrorReport, ...]:
        findings = self._told.findings.items()
        resting = {id: found.origins for id, found in findings if not found.repeats}
        resting |= self._told.implied

        def told(error: Error, cost: float) -> ErrorReport:
            own, why = set(error.cells), self._wording.why_wrong(error.cells[0])
            later = tuple(id for id, origins in resting.items() if not own.isdisjoint(origins))
            return ErrorReport(error.cells, error.kind, round(cost, 6), why, error.mistake, later)

        return tuple(starmap(told, self._bill.costs.items()))

    @cached_property
    def notes(self) -> tuple[str, ...]:
        return tuple(self._wording.notes())

    @cached_property
    def cells(self) -> Mapping[str, CellReport]:
        order = _plain_json(self.variant.template, self.variant.worksheet)
        return MappingProxyType({id: self._cell(id) for id in order})

    def cells_json(self) -> dict[str, dict[str, Any]]:
        """Most cells are plainly right, and need no `CellReport` on the way."""
        judgement, told = self._judgement, self._told
        entries, written, key = judgement.script.entries, judgement.comparer.written, judgement.key
        others, lost = {*told.findings, *self._inherited}, self._bill.lost
        cells = {}
        for id, plain in _plain_json(self.variant.template, self.variant.worksheet).items():
            if plain and id in written and id not in others:
                entry = entries[id]
                cells[id] = cell = plain.copy()
                cell["entered"] = entry if type(entry) is str else entry_text(entry)
                cell["value"], cell["expected"] = written[id], key[id] + 0.0
                cell["follows_from"], cell["leads_to"] = [], []
                if id in lost:
                    cell["score"] = max(0.0, round(self._bill.cells[id].marks - lost[id], 6))
            else:
                cells[id] = self._cell(id).to_json()
        return cells

    @cached_property
    def _leads_to(self) -> dict[str, tuple[str, ...]]:
        later: dict[str, tuple[str, ...]] = {}
        for id, finding in self._told.findings.items():
            for origin in finding.origins:
                later[origin] = (*later.get(origin, ()), id)
        return later

    def _cell(self, id: str) -> CellReport:
        judgement, told = self._judgement, self._told
        cell, finding = judgement.comparer.cells[id], told.findings.get(id)
        entered = entry_text(judgement.script.entries.get(id))
        if cell.kind.by_hand:
            verdict = Verdict.UNREADABLE if entered.strip() else Verdict.BLANK
            model = ModelAnswer(cell, judgement.variant.scope).text
            return CellReport(
                id, verdict, 0.0, cell.marks, entered, None, model, None, BY_HAND, by_hand=True
            )
        is_dash = id in told.answered and not finding
        value = judgement.comparer.written.get(id, 0.0 if is_dash else None)
        read = None if value is None else as_answer(cell.kind, value)
        score = cell.marks if id in told.answered or id in told.implied else 0.0
        if lost := self._bill.lost.get(id):
            score = score - lost if score - lost > 1e-12 else 0.0
        leads_to = self._leads_to.get(id, ())
        mistake, feedback = self._wording.of_cell(id, len(leads_to))
        if source := self._inherited.get(id):
            verdict, score = Verdict.FOLLOW_THROUGH, score * self.rules.follow_through
            mistake, feedback = None, f"Right working from your answer to {source}."
        elif finding or value is not None:
            verdict = (finding or RIGHT).verdict
        else:
            verdict = Verdict.BLANK if judgement.script.is_blank(id) else Verdict.UNREADABLE
        return CellReport(
            id,
            verdict,
            score,
            cell.marks,
            entered,
            entered.strip() if read == "" else read,
            as_answer(cell.kind, judgement.key[id] + 0.0),
            mistake,
            feedback,
            finding.origins if finding else told.implied.get(id, ()),
            leads_to,
        )


@once_per_template
def _plain_json(_: Template, worksheet: Worksheet) -> dict[str, dict[str, Any] | None]:
    """Every cell in working order, with the JSON of a right answer where it takes a number."""
    return {
        cell.id: CellReport(cell.id, Verdict.CORRECT, cell.marks, cell.marks, "", 0, 0).to_json()
        if cell.kind.is_number
        else None
        for cell in (*worksheet.asked, *worksheet.layout.by_hand.values())
    }
