"""An error of principle that no template names, found by trying small changes to the formula."""

from collections.abc import Hashable, Sequence
from functools import cache, partial

from grader.marking.comparing import Comparer
from grader.marking.errors.cause import OTHER_FORMULA, Cause
from grader.marking.errors.fitting import WrittenValue, first_fit
from grader.marking.errors.mutations import UNCONVERTED, Mutation, mutations, substituted
from problems.compose.line import symbol_of
from problems.formula.display import display
from problems.formula.scalar import compile_cells
from problems.formula.tree import Call, FormulaError, Tree
from problems.numbers import show_unit
from problems.template.template import Template, once_per_template
from problems.worksheet.graph import Node, Worksheet
from problems.worksheet.layout import Cell

_RISK = 0.01
_LARGEST_FORMULA = 60
_MOST_NEIGHBOURS = 12

Mutants = dict[Hashable, tuple[Mutation, Node]]


def find_formula(
    worksheet: Worksheet,
    comparer: Comparer,
    entries: Sequence[WrittenValue],
    *,
    loosely: bool = False,
) -> dict[str, Cause]:
    """One change to the formula that gives these values of a step or a column."""
    working, tried = comparer.working, {}

    def mutants(one: WrittenValue) -> Mutants:
        if one not in tried:
            skipped = tuple(working.skipped(one.node))
            tried[one] = _mutants(worksheet.template, worksheet, one.cell.id, skipped)
        return tried[one]

    def predict(label: Hashable, one: WrittenValue) -> float | None:
        mutant = mutants(one).get(label)
        return working.outcome(mutant[1]) if mutant else None

    found = first_fit(entries, mutants(entries[-1]), predict, _RISK, loosely=loosely)
    if found is None:
        return {}
    label, fitting = found
    cell, (mutation, _) = fitting[0].cell, mutants(fitting[0])[label]
    symbols = partial(symbol_of, within=cell, layout=worksheet.layout)
    change, parts = mutation.change, tuple(display(part, symbols) for part in mutation.parts)
    error, sentence = mutation.idea or (change, parts), change.value.format(*parts)
    cause = Cause("principle", error, OTHER_FORMULA, sentence, change in UNCONVERTED.values())
    return {one.cell.id: cause for one in fitting}


@once_per_template
def _mutants(_: Template, worksheet: Worksheet, id: str, skipped: tuple[str, ...]) -> Mutants:
    tree, cell = _with_skipped_steps(worksheet, id, skipped), worksheet.layout.cells[id]
    if not _is_short(tree):
        return {}
    try:
        found = list(mutations(tree, cache(partial(_neighbours, worksheet, cell))))
    except FormulaError:
        return {}
    compiled = zip(found, compile_cells([one.tree for one in found]), strict=True)
    return {one.label: (one, Node(one.tree, compute, ())) for one, compute in compiled}


def _with_skipped_steps(worksheet: Worksheet, id: str, skipped: tuple[str, ...]) -> Tree:
    """The error may lie in a step that was not written down."""
    tree = worksheet.nodes[id].tree
    for step in reversed(worksheet.nodes):
        if step in skipped and not worksheet.layout.cells[step].table and _is_short(tree):
            longer = substituted(tree, {step: worksheet.nodes[step].tree})
            tree = longer if _is_short(longer) else tree
    return tree


def _is_short(tree: Tree) -> bool:
    return not isinstance(tree, Call) or tree.size <= _LARGEST_FORMULA


def _neighbours(worksheet: Worksheet, within: Cell, id: str) -> dict[str, str]:
    """Quantities in the same unit: of its own row, the givens, and the steps before."""
    cells, givens = worksheet.layout.cells, worksheet.template.file.given
    order = list(worksheet.nodes)
    earlier = [cells[one] for one in (*worksheet.printed, *order[: order.index(within.id)])]
    own = cells.get(id)
    unit = own.kind.unit if own else show_unit(givens[id.partition(".")[0]].unit)
    beside = own if own and own.table else within
    row = (
        one for one in earlier if one.table and (one.table, one.row) == (beside.table, beside.row)
    )
    # A column of products has no unit, so any column may be taken for it.
    found = {f".{one.column}": one.id for one in row if unit in ("", one.kind.unit)}
    if unit:
        symbols = worksheet.layout.symbols
        singles = (name for name in givens if name in symbols and type(symbols[name]) is not tuple)
        found |= {name: name for name in singles if show_unit(givens[name].unit) == unit}
        steps = (one for one in reversed(earlier) if not one.table and not one.kind.yes_no)
        found |= {one.id: one.id for one in steps if one.kind.unit == unit}
    return dict([pair for pair in found.items() if pair[1] != id][:_MOST_NEIGHBOURS])
