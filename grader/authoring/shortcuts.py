"""Formulas that work an earlier answer out afresh, so that a slip in it earns no follow-through."""

from collections.abc import Iterator

from problems.formula.tree import Call, Tree, walk
from problems.source.toml_lines import KeyPath
from problems.worksheet.graph import Worksheet
from problems.worksheet.layout import Cell


def shortcuts(worksheet: Worksheet) -> Iterator[tuple[KeyPath, str]]:
    earlier: dict[Tree, Cell] = {}
    for cell in worksheet.asked:
        node = worksheet.nodes[cell.id]
        read = {id for way in (node, *node.also) for id in way.inputs}
        for source in filter(None, map(earlier.get, walk(node.tree))):
            if source.id not in read:
                name = f"total({source.table}.{source.column})" if source.table else source.id
                message = (
                    f'it works "{source.id}" out afresh, so a student who carries on from a slip '
                    f"there is charged twice. Write {name} in the formula, or in `also`."
                )
                yield cell.owner, message
        if cell.row_index is None and isinstance(node.tree, Call) and not cell.kind.yes_no:
            earlier.setdefault(node.tree, cell)
