"""Edits to a formula: a mistake that the template names, or a small change that it does not."""

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import cache, partial
from itertools import permutations

from grader.marking.errors import edit
from grader.marking.errors.edit import Edit
from grader.marking.errors.mutations import Mutation, mutations
from grader.marking.errors.wrong_values import WrittenValue, WrongColumn
from grader.marking.rules import ErrorKind
from problems.compose.line import symbol_of
from problems.formula.display import display
from problems.formula.equation import SOLVE
from problems.formula.scalar import compile_cells
from problems.formula.tree import Call, FormulaError
from problems.numbers import show_unit
from problems.template.template import Template, once_per_template
from problems.worksheet.graph import RADIANS, Node
from problems.worksheet.layout import Cell, Layout

_RADIAN_MODE = "This is what a calculator in radian mode gives. The angles here are in degrees."
_MIXED = "It belongs to another convention than the rest. Keep to one throughout."
_LARGEST_FORMULA = 60
_MOST_NEIGHBOURS = 12

Mutants = dict[Hashable, tuple[float, Mutation, Node]]
"""By label: its cost, the change, and the formula that results."""


def named_mistakes(columns: Sequence[WrongColumn]) -> Iterator[Edit]:
    """The template's own, and the two that any template has."""
    for column in columns:
        variant, worksheet = column.judgement.variant, column.judgement.worksheet
        suspects = {id for entry in column.wrong for id in (entry.id, *entry.skipped)}
        for id, nodes in worksheet.mistakes.items():
            if not suspects.isdisjoint(nodes) and id in variant.mistakes:
                yield from _with_formulas(column, nodes, edit.NAMED_MISTAKE, id, "")
        yield from _with_formulas(column, worksheet.in_radians, edit.PATTERN, RADIANS, _RADIAN_MODE)
        yield from _in_another_convention(column)


def _in_another_convention(column: WrongColumn) -> Iterator[Edit]:
    """One stray multiplier is a slip, so it takes two. Wrong signs have a plainer account."""
    wrong, ids = column.wrong, [entry.id for entry in column.wrong]
    if len(wrong) < 2 or all(entry.value * entry.expected < 0 for entry in wrong):
        return
    worksheets = column.judgement.variant.worksheets
    for formulas in dict.fromkeys(tuple(other.nodes[id] for id in ids) for other in worksheets):
        nodes = dict(zip(ids, formulas, strict=True))
        if all(column.comparer.made(entry.cell, nodes) is not None for entry in wrong):
            fits, mistake = dict.fromkeys(ids, 0.0), "mixed-conventions"
            yield Edit(mistake, edit.PATTERN, fits, "principle", mistake, _MIXED, True)
            return


def _with_formulas(
    column: WrongColumn, nodes: Mapping[str, Node], cost: float, mistake: str, words: str
) -> Iterator[Edit]:
    comparer, fits, made_in = column.comparer, {}, []
    for entry in column.wrong:
        if (value := comparer.made(entry.cell, nodes)) is not None:
            miss = abs(value - entry.value)
            fits[entry.id] = entry.roughness(miss) if miss <= entry.half else entry.looseness(value)
            made_in += [id for id in entry.skipped if id in nodes]
    if fits:
        kind: ErrorKind = "slip"
        if mistake not in comparer.worksheet.template.careless_mistakes:
            kind = column.kind(
                len(fits), lambda row: row.id in nodes and comparer.made(row, nodes) is None
            )
        yield Edit((mistake, kind), cost, fits, kind, mistake, words, made_in=tuple(made_in))


def changed_formulas(columns: Sequence[WrongColumn]) -> Iterator[Edit]:
    for column in columns:
        first = column.wrong[0]
        # One wrong cell among many right ones is a slip, whatever formula gives it.
        if first.cell.kind.is_number and len(column.right) <= 2 * len(column.wrong) ** 2:
            yield from _in_own_formula(column)
        if first.cell.kind.is_number and column.is_step:
            yield from _in_skipped_steps(first)


def _in_own_formula(column: WrongColumn) -> Iterator[Edit]:
    working, layout = column.comparer.working, column.judgement.worksheet.layout

    def mutants(cell: Cell) -> Mutants:
        return mutants_of(layout.template, layout, cell.id, working.nodes[cell.id])

    def outcome(cell: Cell, label: Hashable) -> float | None:
        mutant = mutants(cell).get(label)
        return working.outcome(mutant[2]) if mutant else None

    def is_avoided(label: Hashable, row: Cell) -> bool:
        return WrittenValue(column.comparer, row).misfit(outcome(row, label), loosely=True) is None

    # Two rows are tried first, in case one of them holds a slip as well.
    samples, seen = sorted(column.wrong, key=lambda entry: -entry.invention)[:2], set()
    for sample in samples:
        for label, (cost, mutation, node) in mutants(sample.cell).items():
            value = working.outcome(node)
            if value is None or sample.misfit(value, loosely=not column.is_step) is None:
                continue
            values = {entry.id: outcome(entry.cell, label) for entry in column.wrong}
            effect = tuple(value and f"{value:.9g}" for value in values.values())
            ratio = value / sample.expected if sample.expected else 0.0
            if effect in seen or (column.is_step and _is_a_slip(ratio)):
                continue
            seen.add(effect)
            fits = column.fits(lambda entry: values[entry.id], loosely=not column.is_step)  # noqa: B023
            kind = column.kind(len(fits), partial(is_avoided, label))
            idea = _whole_factor(ratio) if column.is_step else None
            key = idea or mutation.idea or (column.group, label)
            words = partial(_in_words, mutation, sample.cell, layout)
            yield Edit((key, kind), cost, fits, kind, "other-formula", words)


def _in_skipped_steps(entry: WrittenValue) -> Iterator[Edit]:
    """The error may lie in a step that was not written down."""
    working, layout = entry.working, entry.comparer.worksheet.layout
    steps = [layout.cells[id] for id in entry.skipped if not layout.cells[id].table]
    for step in steps:
        right, giving = working.outcome(working.nodes[step.id]), {}
        if right is None or not step.kind.is_number:
            continue
        mutants = mutants_of(layout.template, layout, step.id, working.nodes[step.id])
        for cost, mutation, node in reversed(mutants.values()):
            if (value := working.outcome(node)) is not None and not math.isclose(value, right):
                giving[float(f"{value:.12g}")] = cost, mutation
        outcome = working.varying(entry.node, [step.id])
        for value in entry.nearest(outcome, sorted(giving)):
            if (misfit := entry.misfit(outcome(value))) is not None:
                cost, mutation = giving[value]
                cost += math.log(1 + len(steps))
                words = partial(_in_words, mutation, step, layout)
                key, fits = (step.id, mutation.label), {entry.id: misfit}
                yield Edit(key, cost, fits, "principle", "other-formula", words, made_in=(step.id,))


def invented_formulas(columns: Sequence[WrongColumn]) -> Iterator[Edit]:
    """A bluff often multiplies and divides the question's figures so that the unit comes out."""
    for entry in (column.wrong[0] for column in columns if column.is_step):
        by_unit, known = entry.comparer.worksheet.layout.givens_by_unit, entry.working
        starts = by_unit.get(entry.cell.kind.unit, ())
        ratios = [pair for ids in by_unit.values() for pair in permutations(ids, 2) if starts]
        values = [
            known[start] * known[above] / known[below]
            for start in starts
            for above, below in ratios
            if below != start and known[below]
        ]
        value = min(values, key=lambda value: abs(value - entry.value), default=None)
        if value is not None and abs(value - entry.value) <= entry.half:
            cost = edit.INVENTED_FORMULA + math.log(len(values))
            yield Edit((entry.id, "invented"), cost, {entry.id: 0.0}, "unexplained")


def _is_a_slip(ratio: float) -> bool:
    """A wrong sign or a misplaced point has a plainer account than a wrong formula."""
    power = math.log10(ratio) if ratio > 0 else 0.5
    return math.isclose(ratio, -1) or math.isclose(power, round(power))


def _whole_factor(ratio: float) -> float | None:
    """Two steps that are both twice too large show one error, however each came about."""
    factors = (factor for whole in (2, 3, 4) for factor in (whole, 1 / whole))
    return next((factor for factor in factors if math.isclose(ratio, factor)), None)


def _in_words(mutation: Mutation, cell: Cell, layout: Layout) -> str:
    symbols = partial(symbol_of, within=cell, layout=layout)
    return mutation.change.value.format(*(display(part, symbols) for part in mutation.parts))


@once_per_template
def mutants_of(_: Template, layout: Layout, id: str, node: Node) -> Mutants:
    tree = node.tree
    if isinstance(tree, Call) and (tree.size > _LARGEST_FORMULA or tree.function == SOLVE):
        return {}
    try:
        found = list(mutations(node.tree, cache(partial(_neighbours, layout, layout.cells[id]))))
    except FormulaError:
        return {}
    compiled = zip(found, compile_cells([mutation.tree for mutation in found]), strict=True)
    return {
        mutation.label: (
            edit.OTHER_FORMULA + 0.7 * math.log(rank),
            mutation,
            Node(mutation.tree, compute, ()),
        )
        for rank, (mutation, compute) in enumerate(compiled, 1)
    }


def _neighbours(layout: Layout, within: Cell, id: str) -> dict[str, str]:
    """Quantities in the same unit: of its own row, the givens, and the steps before."""
    cells, givens = layout.cells, layout.template.file.given
    order = [cell for cell in cells.values() if not cell.kind.by_hand]
    earlier = order[: order.index(within)]
    own = cells.get(id)
    unit = own.kind.unit if own else show_unit(givens[id.partition(".")[0]].unit)
    beside = own if own and own.table else within
    place = beside.table, beside.row
    row = (cell for cell in earlier if cell.table and (cell.table, cell.row) == place)
    # A column of products has no unit, so any column may be taken for it.
    found = {f".{cell.column}": cell.id for cell in row if unit in ("", cell.kind.unit)}
    if unit:
        found |= {name: name for name in layout.givens_by_unit.get(unit, ())}
        steps = (cell for cell in reversed(earlier) if not cell.table and not cell.kind.yes_no)
        found |= {cell.id: cell.id for cell in steps if cell.kind.unit == unit}
    return dict([pair for pair in found.items() if pair[1] != id][:_MOST_NEIGHBOURS])
