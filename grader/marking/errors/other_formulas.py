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
    comparer: Comparer, entries: Sequence[WrittenValue], *, loosely: bool = False
) -> dict[str, Cause]:
    """One change to the formula that gives these values of a step or a column."""
    worksheet, working = comparer.worksheet, comparer.working

    @cache
    def mutants(entry: WrittenValue) -> Mutants:
        skipped = tuple(working.skipped(entry.node))
        return _mutants(worksheet.template, worksheet, entry.cell.id, skipped)

    def predict(label: Hashable, entry: WrittenValue) -> float | None:
        mutant = mutants(entry).get(label)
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
    return {entry.cell.id: cause for entry in fitting}


@once_per_template
def _mutants(_: Template, worksheet: Worksheet, id: str, skipped: tuple[str, ...]) -> Mutants:
    tree, cell = _with_skipped_steps(worksheet, id, skipped), worksheet.layout.cells[id]
    if not _is_short(tree):
        return {}
    try:
        found = list(mutations(tree, cache(partial(_neighbours, worksheet, cell))))
    except FormulaError:
        return {}
    compiled = zip(found, compile_cells([edit.tree for edit in found]), strict=True)
    return {edit.label: (edit, Node(edit.tree, compute, ())) for edit, compute in compiled}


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
    earlier = [cells[name] for name in (*worksheet.printed, *order[: order.index(within.id)])]
    own = cells.get(id)
    unit = own.kind.unit if own else show_unit(givens[id.partition(".")[0]].unit)
    beside = own if own and own.table else within
    place = beside.table, beside.row
    row = (cell for cell in earlier if cell.table and (cell.table, cell.row) == place)
    # A column of products has no unit, so any column may be taken for it.
    found = {f".{cell.column}": cell.id for cell in row if unit in ("", cell.kind.unit)}
    if unit:
        symbols = worksheet.layout.symbols
        singles = (name for name in givens if name in symbols and type(symbols[name]) is not tuple)
        found |= {name: name for name in singles if show_unit(givens[name].unit) == unit}
        steps = (cell for cell in reversed(earlier) if not cell.table and not cell.kind.yes_no)
        found |= {cell.id: cell.id for cell in steps if cell.kind.unit == unit}
    return dict([pair for pair in found.items() if pair[1] != id][:_MOST_NEIGHBOURS])
