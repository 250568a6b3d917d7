"""Trees of addresses as a template's formulas: one for a whole column wherever that can be."""

import json
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from itertools import groupby, pairwise

from grader.authoring.workbook.formulas.values import ZERO, address, arguments, is_test, lone_cells
from grader.authoring.workbook.layout.outline import Column, Outline, Table
from grader.files.control_characters import printable
from problems.formula.folding import formula_text
from problems.formula.functions import FUNCTIONS
from problems.formula.parser import COMPARISONS
from problems.formula.spreadsheet_functions import READS_AT
from problems.formula.tree import Call, Name, Number, Tree, functions_in, rewritten

_FARTHEST_BACK = 3
_PAIRWISE = {"sum": "+", "product": "*", "max": "larger", "min": "smaller", "mean": "+"}
_ALWAYS_DEFINED = {*COMPARISONS, "+", "-", "*", "neg", "abs", "if", "sum", "min", "max", "mean"}
_ANY_NUMBER = Name("#")

Leaves = Callable[[Sequence[Tree]], Tree | None]


def one_line(text: str) -> str:
    return " ".join(printable(text, " ", one_line=True).splitlines())


def quoted(text: str) -> str:
    return json.dumps(one_line(text), ensure_ascii=False)


def quoted_list(texts: Iterable[str]) -> str:
    return f"[{', '.join(map(quoted, texts))}]"


def number_text(value: float) -> str:
    return f"{value + 0.0:.15g}".replace("e+", "e")


def text_of(tree: Tree) -> str:
    return formula_text(tree, number_text)


def _without_numbers(tree: Tree) -> Tree:
    return rewritten(tree, lambda part: _ANY_NUMBER if isinstance(part, Number) else part)


class Formulas:
    def __init__(self, outline: Outline) -> None:
        self.outline = outline
        self.ids = outline.cell_ids()
        self.places = {
            at: (table, column, row)
            for table, column in outline.columns()
            for row, at in enumerate(column.cells)
        }
        self.lists = {tuple(given.cells): given.id for given in outline.givens if given.is_list}
        self.totals = {c.total: f"{t.id}.{c.id}" for t, c in outline.columns() if c.total}

    def single(self, tree: Tree) -> Tree:
        """With the template's names in place of addresses."""
        if isinstance(tree, Name):
            at = address(tree.id)
            if at in self.totals:
                return Call("total", (Name(self.totals[at]),))
            return Name(self.ids[at]) if at in self.ids else Number(self.outline.value(at))
        if not isinstance(tree, Call):
            return tree
        if tree.function == "join":
            return self.listed(tree.arguments)
        if FUNCTIONS[tree.function].kind == "pool":
            whole = self._whole_column(tree.arguments) if tree.function == "sum" else None
            items = whole or self.listed(tree.arguments)
            return Call(tree.function, arguments(items, "join") or (items,))
        return Call(tree.function, tuple(map(self.single, tree.arguments)))

    def _place(self, tree: Tree) -> tuple[Table, Column, int] | None:
        return self.places.get(address(tree.id)) if isinstance(tree, Name) else None

    def _whole_column(self, items: Sequence[Tree]) -> Tree | None:
        """Where the items are all of a column but for its blanks."""
        if not (place := self._place(items[0])):
            return None
        table, column, _ = place
        filled = [
            at for at in column.cells if at in self.outline.trees or at in self.outline.book.cells
        ]
        cells = [address(item.id) if isinstance(item, Name) else None for item in items]
        return Name(f"{table.id}.{column.id}") if cells == filled else None

    def listed(self, items: Sequence[Tree]) -> Tree:
        """A list: as arithmetic on columns if it can be, and otherwise item by item."""
        is_worked = len(set(items)) > 2 and all(isinstance(item, Call) for item in items)
        if is_worked and (found := self._together(items, self._stretch)):
            return found
        cells = tuple(lone_cells(items))
        if cells in self.lists and len(cells) == len(items) and cells[0] not in self.places:
            return Name(self.lists[cells])
        pieces: list[Tree] = []

        def run_of(pair: tuple[int, Tree]) -> object:
            place = self._place(pair[1])
            return (place[1], place[2] - pair[0]) if place else pair[0]

        for _, run in groupby(enumerate(items), run_of):
            trees = [item for _, item in run]
            stretch = self._stretch(trees) if self._place(trees[0]) and len(trees) > 1 else None
            pieces += [stretch] if stretch else map(self.single, trees)
        return pieces[0] if len(pieces) == 1 < len(items) else Call("join", tuple(pieces))

    def _stretch(self, leaves: Sequence[Tree]) -> Tree | None:
        """Cells that follow one another down a column; or typed numbers."""
        if all(isinstance(leaf, Number) for leaf in leaves):
            return Call("join", tuple(leaves))
        places = [place for leaf in leaves if (place := self._place(leaf))]
        if len(places) < len(leaves):
            return None
        table, column, first = places[0]
        if [place[1:] for place in places] != [(column, first + n) for n in range(len(places))]:
            return None
        name = Name(f"{table.id}.{column.id}")
        if len(places) == len(column.cells):
            return name
        return Call("slice", (name, Number(first + 1.0), Number(float(first + len(places)))))

    def _together(self, trees: Sequence[Tree], leaves: Leaves) -> Tree | None:
        """One formula that gives each of the trees in turn. `leaves` lists what differs."""
        first = trees[0]
        if all(tree == first for tree in trees):
            return self.single(first)
        if (found := leaves(trees)) or not isinstance(first, Call):
            return found
        name, calls = first.function, [arguments(tree, first.function) for tree in trees]
        if set(map(len, calls)) != {len(first.arguments)}:
            return None
        places = list(zip(*calls, strict=True))
        is_itemwise = FUNCTIONS[name].kind == "each" or name in _PAIRWISE
        if not is_itemwise and (
            name not in (*READS_AT, "read_table") or any(len(set(p)) > 1 for p in places[1:])
        ):
            return None
        parts = tuple(part for place in places if (part := self._together(place, leaves)))
        if len(parts) < len(places):
            return None
        if name not in _PAIRWISE:
            return Call(name, parts)
        joined = reduce(lambda a, b: Call(_PAIRWISE[name], (a, b)), parts)
        return Call("/", (joined, Number(float(len(parts))))) if name == "mean" else joined

    def column(self, table: Table, trees: dict[int, Tree]) -> tuple[Tree, set[int]]:
        """The formula that suits most of a column's rows, and those rows."""
        patterns: dict[tuple[int, int], Tree] = {}
        for pair in pairwise(trees):
            if found := self._for_rows(table, {row: trees[row] for row in pair}, is_trial=True):
                patterns[pair] = _without_numbers(found)
        # Later rows first, since it is the first row that most often differs.
        for pattern, _ in Counter(reversed(patterns.values())).most_common(3):
            rows = {row for pair, found in patterns.items() if found == pattern for row in pair}
            if found := self._for_rows(table, {row: trees[row] for row in sorted(rows)}):
                return found, rows
        row = max(trees)
        return self.in_row(table, row, trees[row]), {row}

    def in_row(self, table: Table, row: int, tree: Tree) -> Tree:
        """For a cell with its own formula, whose neighbours go by their columns' names."""
        place = self._place(tree)
        if place and place[0] is table and place[2] == row:
            return Name(place[1].id)
        if isinstance(tree, Call) and FUNCTIONS[tree.function].kind == "each":
            parts = (self.in_row(table, row, part) for part in tree.arguments)
            return Call(tree.function, tuple(parts))
        return self.single(tree)

    def _for_rows(
        self, table: Table, trees: dict[int, Tree], is_trial: bool = False
    ) -> Tree | None:
        rows, count = list(trees), len(table.rows)
        is_fragile = any(functions_in(tree) - _ALWAYS_DEFINED for tree in trees.values())

        def shifted(cells: Sequence[Tree]) -> Tree | None:
            places = [place for cell in cells if (place := self._place(cell))]
            shifts = {(p[1], p[2] - row) for p, row in zip(places, rows, strict=False)}
            if len(places) < len(cells) or len(shifts) != 1 or len(places[0][0].rows) != count:
                return None
            ((column, shift),) = shifts
            name = Name(column.id if places[0][0] is table else f"{places[0][0].id}.{column.id}")
            # The rows that have nothing to read have formulas of their own, so any value does.
            filler = Call("first", (name,)) if is_fragile else ZERO
            if shift < -_FARTHEST_BACK:
                return None
            if shift <= 0:
                moved: Tree = name
                for _ in range(-shift):
                    moved = Call("previous", (moved, filler))
                return moved
            rest = Call("slice", (name, Number(shift + 1.0), Number(float(count))))
            return Call("join", (rest, *[filler] * shift))

        def leaves(found: Sequence[Tree]) -> Tree | None:
            if (running := self._running_total(found, rows)) and (name := shifted(running)):
                return Call("cumulative", (name,))
            if any(isinstance(leaf, Call) for leaf in found):
                return None
            if (name := shifted(found)) or any(map(self._place, found)):
                return name
            if is_trial:
                return _ANY_NUMBER
            by_row = dict(zip(rows, map(self.single, found), strict=True))
            return Call("join", tuple(by_row.get(row, by_row[rows[0]]) for row in range(count)))

        found = self._together(list(trees.values()), leaves)
        return found if found and is_test(found) == is_test(trees[rows[0]]) else None

    def _running_total(self, trees: Sequence[Tree], rows: list[int]) -> list[Tree]:
        """For SUM($B$5:B7) filled down, the last cell of each sum."""
        lasts = []
        for tree, row in zip(trees, rows, strict=True):
            items = arguments(tree, "sum") or (tree,)
            top, cells = self._place(items[0]), lone_cells(items)
            is_long_enough = len(cells) == len(items) == row + 1
            if not (top and is_long_enough and cells == top[1].cells[: row + 1]):
                return []
            lasts.append(items[-1])
        return lasts
