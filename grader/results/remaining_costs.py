"""What each error still costs, once a person has given marks by hand.

Only marks that are given back change a cost. Those that are taken away are no error's doing.
"""

from collections.abc import Mapping
from dataclasses import replace
from types import MappingProxyType

from grader.marking.report import Report, changed
from grader.marking.rules import Verdict
from grader.render.deductions import can_pay


def with_remaining_costs(
    report: Report, cell_marks: Mapping[str, float], problem_marks: float | None
) -> Report:
    cells, costs = dict(report.cells), {error: error.cost for error in report.errors}
    for id, cell in report.cells.items():
        gain = min(cell_marks.get(id, 0.0), cell.out_of) - cell.score
        if gain <= 0 or cell.by_hand or (cell.verdict is Verdict.BLANK and not can_pay(cell)):
            continue
        cells[id] = replace(cell, score=cell.score + gain)
        nearest_first = sorted(costs, key=lambda e: (id not in e.cells, id not in e.leads_to))
        for error in nearest_first if can_pay(cell) else ():
            refund = min(gain, costs[error])
            costs[error] -= refund
            gain -= refund
    # Together the errors cost no more than the problem lacks, so each gives back the same share.
    lacking = report.out_of if problem_marks is None else max(0.0, report.out_of - problem_marks)
    if (excess := (total := sum(costs.values())) - lacking) > 1e-6:
        costs = {error: cost * lacking / total for error, cost in costs.items()}
        losses = {id: cell.out_of - cell.score for id, cell in cells.items() if can_pay(cell)}
        share = excess / max(excess, sum(losses.values()))
        for id, loss in losses.items():
            cells[id] = replace(cells[id], score=cells[id].score + share * loss)
    given_back = sum(cells[id].score - cell.score for id, cell in report.cells.items())
    return changed(
        report,
        score=round(report.score + given_back, 6),
        cells=MappingProxyType(cells),
        errors=tuple(replace(error, cost=round(cost, 6)) for error, cost in costs.items()),
    )
