"""Departures in which the student used another formula, or a miscopied given."""

from collections.abc import Iterator
from heapq import nlargest
from operator import itemgetter

from grader.marking.errors.formulas import mutants_of
from grader.marking.errors.miscopies import copies_of, givens_read
from grader.marking.own_lines.expressions import outcome
from grader.marking.own_lines.gaps import Gaps
from grader.marking.own_lines.pool import STRONG
from grader.marking.own_lines.tracing import MOST_TRIED, Departure
from problems.compose.givens_text import to_step
from problems.worksheet.graph import Node
from problems.worksheet.layout import Cell

_A_NAMED_MISTAKE = 1.5
_IN_ONE_PLACE_ONLY = 1.0
_LESS_THAN_IN_A_BOX = 1.2
"""A changed formula competes here with no number at all, and not with a slip."""
_MOST_GIVENS = 6

Promising = tuple[float, Departure]


def named_mistakes(gaps: Gaps) -> Iterator[Departure]:
    """Each throughout, and in one step or column alone."""
    worksheet, allowed = gaps.worksheet, gaps.tracer.variant.mistakes
    cells, open_ids = worksheet.layout.cells, {cell.id for cell in gaps.open}
    named = [nodes for id, nodes in worksheet.mistakes.items() if id in allowed]
    for nodes in (*named, worksheet.in_radians):
        groups: dict[str, dict[str, Node]] = {}
        for id, node in nodes.items():
            groups.setdefault(cells[id].group, {})[id] = node
        for some in (nodes, *groups.values()) if len(groups) > 1 else (nodes,):
            if not open_ids.isdisjoint(worksheet.after(some).union(some)):
                yield Departure(
                    _A_NAMED_MISTAKE + (0 if some is nodes else _IN_ONE_PLACE_ONLY), some
                )


def changed_formulas(gaps: Gaps) -> list[Departure]:
    """Those that give a spare number, or the value in a box that does not follow."""
    found: list[Promising] = []
    for cell in _samples(gaps) if gaps.is_unexplained else ():
        if not gaps.tracer.is_spent:
            found += *_mutations(gaps, cell), *_miscopies(gaps, cell)
    return [departure for _, departure in nlargest(MOST_TRIED, found, key=itemgetter(0))]


def _samples(gaps: Gaps) -> Iterator[Cell]:
    """Each open step, and two rows of each column that is worked from what is settled."""
    unseen = {cell.id for cell in gaps.open if cell.id not in gaps.trace.matches}
    columns: dict[str, list[Cell]] = {}
    for cell in gaps.open:
        is_next = not cell.table or unseen.isdisjoint(gaps.worksheet.nodes[cell.id].inputs)
        if is_next and gaps.trace.carried[cell.id] and not cell.tolerance.exact:
            columns.setdefault(cell.group, []).append(cell)
    for cells in columns.values():
        yield from (cells[at] for at in sorted({len(cells) // 2, len(cells) - 1}))


def _mutations(gaps: Gaps, cell: Cell) -> Iterator[Promising]:
    layout, nodes = gaps.worksheet.layout, gaps.worksheet.nodes
    rows = [row.id for row in layout.rows_alike[cell.id] or [cell] if row.id in nodes]
    for label, (cost, _, node) in mutants_of(
        layout.template, layout, cell.id, nodes[cell.id]
    ).items():
        if gain := _gain(gaps, cell, outcome(node.compute, gaps.trace.carried)):
            each = ((id, mutants_of(layout.template, layout, id, nodes[id])) for id in rows)
            changed = {id: mutants[label][2] for id, mutants in each if label in mutants}
            yield gain - cost, Departure(cost - _LESS_THAN_IN_A_BOX, changed)


def _miscopies(gaps: Gaps, cell: Cell) -> Iterator[Promising]:
    worksheet, known = gaps.worksheet, gaps.tracer.variant.known
    node, template = worksheet.nodes[cell.id], worksheet.template
    for given in list(dict(givens_read(template, worksheet, node)))[:_MOST_GIVENS]:
        if abs(known.get(given, 1)) in (0, 1):
            continue
        names = [given, *(id for id, shown in worksheet.printed_givens.items() if shown == given)]
        asked = template.file.given[given.partition(".")[0]]
        printed, trial = to_step(known[given], asked.step), dict(gaps.trace.carried)
        for copy, cost in copies_of(printed, bool(asked.positive)).items():
            trial.update(copied := dict.fromkeys(names, copy))
            if gain := _gain(gaps, cell, outcome(node.compute, trial)):
                yield gain - cost, Departure(cost, givens=copied)


def _gain(gaps: Gaps, cell: Cell, value: float) -> float:
    if not (match := gaps.fit(cell, value)) or match.gain <= STRONG:
        return 0.0
    return (
        match.gain if cell.id in gaps.tracer.boxes or match.candidate.number in gaps.spare else 0.0
    )
