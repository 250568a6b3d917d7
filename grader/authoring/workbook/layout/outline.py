"""The problem that a workbook holds, with each cell still known by its address."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

from grader.authoring.workbook.formulas.values import Blank, address, cells_in, name_of
from grader.authoring.workbook.layout.captions import Caption
from grader.authoring.workbook.layout.range_notes import Note
from grader.files.workbook.book import Address, Book
from problems.formula.tree import Call, Name, Tree

TYPED_IN = -1
"""The sheet of the made-up addresses that numbers typed into formulas are given."""


@dataclass(eq=False)
class Given:
    id: str
    cells: list[Address]
    caption: Caption
    place: str
    note: Note | None = None
    fixed_because: str = ""

    @property
    def is_list(self) -> bool:
        return len(self.cells) > 1


@dataclass(eq=False)
class Step:
    id: str
    at: Address
    caption: Caption


@dataclass(eq=False)
class Column:
    id: str
    caption: Caption
    cells: list[Address]
    """One for each row."""
    given: Given | None = None
    total: Address | None = None


@dataclass(eq=False)
class Table:
    id: str
    title: str
    row_heading: str
    rows: list[tuple[str, str]]
    """Each row's id and label. Rows that are only numbered have no label."""
    columns: list[Column]
    corner: Address


@dataclass
class Outline:
    book: Book
    trees: dict[Address, Tree]
    """Each cell that is asked for, after all that it reads."""
    values: dict[str, float]
    words: dict[Address, tuple[str, ...]]
    guards: dict[Address, Tree]
    givens: list[Given] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    percentages: set[Address] = field(default_factory=set)
    """Cells that the template holds as 5 where the workbook holds 0.05."""
    verdicts: dict[Address, tuple[str, str]] = field(default_factory=dict)
    """Cells with two words, which are answered by yes or no."""
    title: str = ""
    statement: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    """For the author: what was left out or assumed."""

    def value(self, at: Address) -> float:
        return self.values.get(name_of(at).id, 0.0)

    @cached_property
    def givens_by_value(self) -> dict[float, list[Given]]:
        """For use once the givens are settled."""
        found: dict[float, list[Given]] = {}
        for given in self.givens:
            for value in set(map(self.value, given.cells)):
                found.setdefault(value, []).append(given)
        return found

    def columns(self) -> Iterator[tuple[Table, Column]]:
        return ((table, column) for table in self.tables for column in table.columns)

    def in_order(self) -> list[Table | Step]:
        """Printed tables first; then as on the sheet, but each after what it is worked from."""
        owners: dict[Address, Table | Step] = {step.at: step for step in self.steps}
        owners |= {
            at: t for t, c in self.columns() for at in (*c.cells, c.total) if at in self.trees
        }
        needs: dict[Table | Step, set[Table | Step]] = {one: set() for one in owners.values()}
        for at, owner in owners.items():
            needs[owner] |= {owners[cell] for cell in cells_in(self.trees[at]) if cell in owners}
        order: list[Table | Step] = [table for table in self.tables if table not in needs]
        waiting = sorted(needs, key=lambda one: one.at if isinstance(one, Step) else one.corner)
        while waiting:
            ready = (one for one in waiting if needs[one] <= {one, *order})
            order.append(next(ready, waiting[0]))
            waiting.remove(order[-1])
        return order

    def captions(self) -> dict[Address, Caption]:
        found = {at: c.caption for _, c in self.columns() for at in (*c.cells, c.total) if at}
        found |= {at: given.caption for given in self.givens for at in given.cells}
        return found | {step.at: step.caption for step in self.steps}

    def cell_ids(self) -> dict[Address, str]:
        """What the template calls each cell."""
        ids = {given.cells[0]: given.id for given in self.givens if not given.is_list}
        ids |= {step.at: step.id for step in self.steps}
        for table, column in self.columns():
            rows = zip(table.rows, column.cells, strict=True)
            ids |= {at: f"{table.id}.{row}.{column.id}" for (row, _), at in rows}
            if column.total:
                ids[column.total] = f"{table.id}.total.{column.id}"
        return ids

    def read_cells(self) -> set[Address]:
        return {
            at for tree in (*self.trees.values(), *self.guards.values()) for at in cells_in(tree)
        }

    def replace_cells(self, change: Callable[[Address, Name], Tree]) -> None:
        def replaced(tree: Tree) -> Tree:
            if isinstance(tree, Call):
                return Call(tree.function, tuple(map(replaced, tree.arguments)))
            is_cell = isinstance(tree, Name) and not isinstance(tree, Blank)
            return change(address(tree.id), tree) if isinstance(tree, Name) and is_cell else tree

        for trees in (self.trees, self.guards):
            trees.update({at: replaced(tree) for at, tree in trees.items()})
