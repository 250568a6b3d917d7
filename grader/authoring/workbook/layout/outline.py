"""The problem that a workbook holds, with each cell still known by its address."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from grader.authoring.workbook.formulas.values import (
    address,
    cells_in,
    is_test,
    lone_cells,
    name_of,
)
from grader.authoring.workbook.layout.captions import Caption
from grader.authoring.workbook.layout.parts import Part
from grader.authoring.workbook.layout.range_notes import Note
from grader.files.workbook.book import Address, Book
from problems.formula.tree import Call, Name, Tree, calls_in, rewritten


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
    is_hidden: bool = False
    part: Part | None = None


@dataclass(eq=False)
class Column:
    id: str
    caption: Caption
    cells: list[Address]
    """One for each row."""
    given: Given | None = None
    total: Address | None = None
    is_hidden: bool = False


@dataclass(eq=False)
class Table:
    id: str
    title: str
    row_heading: str
    rows: list[tuple[str, str]]
    """Each row's id and label. Rows that are only numbered have no label."""
    columns: list[Column]
    corner: Address
    part: Part | None = None


def cells_of(block: Step | Table) -> list[Address]:
    if isinstance(block, Step):
        return [block.at]
    return [at for column in block.columns for at in (*column.cells, column.total) if at]


@dataclass
class Outline:
    book: Book
    trees: dict[Address, Tree]
    """Each cell that is asked for, after all that it reads."""
    values: dict[str, float]
    words: dict[Address, tuple[str, ...]]
    guards: dict[Address, Tree]
    sheets: set[int]
    """Those that the answers are on."""
    named: set[Address]
    """The answers that the author named, if any."""
    unwanted: frozenset[Address] = frozenset()
    """The cells that the author left out. Those that are needed are not asked for."""
    givens: list[Given] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    percentages: set[Address] = field(default_factory=set)
    """Cells that the template holds as 5 where the workbook holds 0.05."""
    fractions: set[Address] = field(default_factory=set)
    """Givens that were typed as =1/24."""
    verdicts: dict[Address, tuple[str, str]] = field(default_factory=dict)
    """Cells with two words, which are answered by yes or no."""
    title: str = ""
    statement: list[str] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)
    marks: dict[Address, float] = field(default_factory=dict)
    """The author's own, for a step, a total, or a column by the first cell that it asks for."""
    total_marks: float | None = None
    used: set[Address] = field(default_factory=set)
    """Every cell that the template has something from, if only a label."""
    remarks: list[str] = field(default_factory=list)
    """For the author: what was left out or assumed."""

    def value(self, at: Address) -> float:
        return self.values.get(name_of(at).id, 0.0)

    def values_at(self, cells: Iterable[Address]) -> list[float]:
        return list(map(self.value, cells))

    def single_givens(self) -> dict[Address, Given]:
        return {given.cells[0]: given for given in self.givens if not given.is_list}

    def calls(self, *functions: str) -> Iterator[Call]:
        return (call for tree in self.trees.values() for call in calls_in(tree, *functions))

    def differences(self) -> Iterator[tuple[Address, Address]]:
        """Wherever a formula takes one cell from another."""
        sides = (lone_cells(call.arguments) for call in self.calls("-"))
        return ((cells[0], cells[1]) for cells in sides if len(cells) == 2)

    def is_worked(self, *columns: Column) -> bool:
        return any(at in self.trees for column in columns for at in column.cells)

    def asked_in(self, column: Column) -> list[Address]:
        """A copy of a given is printed, not asked for."""
        if column.is_hidden:
            return []
        copies = set(map(name_of, self.single_givens()))
        return [at for at in column.cells if at in self.trees and self.trees[at] not in copies]

    def asked_cells(self) -> set[Address]:
        found = {step.at for step in self.steps if not step.is_hidden}
        for _, column in self.columns():
            found.update(self.asked_in(column), [column.total] if column.total else ())
        return found

    @property
    def is_excerpt(self) -> bool:
        """Whether the author has taken less than the whole, which so does not keep its marks."""
        return bool(self.named or self.unwanted)

    def gives_a_number(self, at: Address) -> bool:
        """And not words, or a yes or no."""
        return at not in self.words and not is_test(self.trees[at])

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
        needs: dict[Table | Step, set[Table | Step]] = {block: set() for block in owners.values()}
        for at, owner in owners.items():
            needs[owner] |= {owners[cell] for cell in cells_in(self.trees[at]) if cell in owners}
        order: list[Table | Step] = [table for table in self.tables if table not in needs]
        waiting = sorted(
            needs, key=lambda block: block.at if isinstance(block, Step) else block.corner
        )
        while waiting:
            ready = (block for block in waiting if needs[block] <= {block, *order})
            order.append(next(ready, waiting[0]))
            waiting.remove(order[-1])
        return order

    def owners(self) -> Iterator[tuple[Column | Given | Step, list[Address]]]:
        """All that has a caption, with its cells."""
        yield from ((c, [*c.cells, c.total] if c.total else c.cells) for _, c in self.columns())
        yield from ((given, given.cells) for given in self.givens)
        yield from ((step, [step.at]) for step in self.steps)

    def captions(self) -> dict[Address, Caption]:
        return {at: owner.caption for owner, cells in self.owners() for at in cells}

    def cell_ids(self) -> dict[Address, str]:
        """What the template calls each cell."""
        ids = {at: given.id for at, given in self.single_givens().items()}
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

    def upstream(self, cells: Iterable[Address]) -> set[Address]:
        """These cells, and all that they are worked from."""
        found = set(cells)
        for at in reversed(self.trees):
            if at in found:
                found.update(cells_in(self.trees[at]))
        return found

    def replace_cells(self, replacements: Mapping[Address, Tree]) -> None:
        def replaced(part: Tree) -> Tree:
            # A blank is a kind of name too, and stays.
            return replacements.get(address(part.id), part) if type(part) is Name else part

        for trees in (self.trees, self.guards):
            trees.update({at: rewritten(tree, replaced) for at, tree in trees.items()})
