"""Whether a variant's named mistakes can be told from its key and from each other."""

from problems.formula.evaluate import ARITHMETIC_ERRORS
from problems.formula.look_up import LOOK_UP
from problems.formula.tree import Tree, calls_in
from problems.numbers import half_unit
from problems.template.implied_keys import NEAREST
from problems.variant import Variant
from problems.vetting.conditions import Rejection
from problems.worksheet.layout import Cell


def confusable_mistake(variant: Variant) -> Rejection | None:
    """A mistake must stand clear in each step that names it, and somewhere in each column."""
    key, cells = variant.key, variant.worksheet.layout.cells
    origin = variant.template.document.origin
    rivals: dict[str, list[tuple[str, float]]] = {}
    for mistake, nodes in variant.worksheet.mistakes.items():
        if mistake in variant.template.unvetted_mistakes or mistake not in variant.mistakes:
            continue
        unclear: dict[str, Cell | None] = {}
        for id, node in nodes.items():
            cell = cells[id]
            group = cell.group
            if unclear.setdefault(group, cell) is None:
                continue
            try:
                value = node.compute(key)
            except ARITHMETIC_ERRORS:
                unclear[group] = None
                continue
            if not stands_clear(cell, value, key[id]):
                continue
            unclear[group] = None
            if cell.row_index is None and not cell.kind.yes_no:
                for rival, its_value in rivals.setdefault(id, []):
                    if not stands_clear(cell, value, its_value):
                        why = f'the mistakes "{rival}" and "{mistake}" look alike.'
                        return origin(cell.owner), why
                rivals[id].append((mistake, value))
        for near in unclear.values():
            if near is not None and not near.kind.yes_no:
                why = f'the mistake "{mistake}" lands too near the right answer.'
                return origin(near.owner), why
    return None


def idle_look_up(variant: Variant) -> Rejection | None:
    """Wherever the table is entered, the nearest row must be wrong in some column that is read."""
    worksheet = variant.worksheet
    if NEAREST not in variant.template.look_up_mistakes:
        return None
    clear = set(worksheet.cells_showing(NEAREST, variant.key))
    entered: dict[Tree, list[str]] = {}
    for id in worksheet.mistakes.get(NEAREST, ()):
        if worksheet.layout.cells[id].asked:
            for look_up in calls_in(worksheet.nodes[id].tree, LOOK_UP):
                entered.setdefault(look_up.arguments[0], []).append(id)
    for ids in entered.values():
        if clear.isdisjoint(ids):
            path = variant.template.document.origin(worksheet.layout.cells[ids[0]].owner)
            return path, "the nearest row lands too near the interpolated figure."
    return None


def stands_clear(cell: Cell, value: float, other: float) -> bool:
    """Far enough apart that neither tolerance nor three-figure rounding can join them."""
    margin = cell.tolerance.allowance(other) + 3 * half_unit(max(abs(value), abs(other)), 3)
    return abs(value - other) > margin
