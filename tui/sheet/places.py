"""Where each cell of a question stands, and which cell a key leads to."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import TypeVar

from grader.render.question_blocks import tables_and_steps
from problems.question import Box, Part, Printed, Question, Table
from problems.template.schema import TOTAL

Cell = Box | Printed
_Item = TypeVar("_Item")


@dataclass(frozen=True, eq=False)
class Block:
    """A table, or steps as a grid of one column. A choice or a written answer stands alone."""

    rows: tuple[tuple[Cell | None, ...], ...]
    table: Table | None = None

    @property
    def boxes(self) -> list[str]:
        return [cell.id for row in self.rows for cell in row if isinstance(cell, Box)]

    def is_total(self, row: int) -> bool:
        return self.table is not None and self.table.rows[row].id == TOTAL


@dataclass(frozen=True)
class Place:
    cell: Cell
    block: Block
    row: int
    column: int

    @property
    def label(self) -> str:
        if isinstance(self.cell, Box):
            return self.cell.label
        assert self.block.table is not None
        table = self.block.table
        return f"{table.columns[self.column].title}, {table.rows[self.row].label}"


def _blocks_of(part: Part) -> Iterator[Block]:
    for item in tables_and_steps(part):
        if isinstance(item, Table):
            yield Block(tuple(row.cells for row in item.rows), item)
            continue
        runs = groupby(item, lambda box: box.id if box.kind.options or box.kind.by_hand else "")
        yield from (Block(tuple((box,) for box in run)) for _, run in runs)


class Places(dict[str, Place]):
    """By cell id, in reading order."""

    def __init__(self, question: Question, worked: Collection[str] = ()) -> None:
        self.parts = [(part, list(_blocks_of(part))) for part in question.parts]
        blocks = [block for _, blocks in self.parts for block in blocks]
        super().__init__(
            (cell.id, Place(cell, block, row, column))
            for block in blocks
            for row, cells in enumerate(block.rows)
            for column, cell in enumerate(cells)
            if cell is not None
        )
        self.working_order = [box.id for box in question.boxes if box.id not in worked]
        """The cells that the student fills."""
        self.worked = worked
        self._rows = [list(row) for _, row in groupby(self.values(), lambda p: (p.block, p.row))]
        self._row_of = {place.cell.id: at for at, row in enumerate(self._rows) for place in row}

    def after_enter(self, id: str) -> str:
        """Down the column, and then to the top of the next."""
        if id not in self.working_order:
            return self.after_tab(id, 1)
        return _nearest(self.working_order, self.working_order.index(id) + 1)

    def after_tab(self, id: str, step: int) -> str:
        ids = list(self)[::step]
        later = ids[ids.index(id) + 1 :]
        return next((other for other in later if other in self.working_order), id)

    def sideways(self, id: str, step: int) -> str:
        row = self._rows[self._row_of[id]]
        return _nearest(row, row.index(self[id]) + step).cell.id

    def vertically(self, id: str, step: int) -> str:
        here = self[id]
        row = _nearest(self._rows, self._row_of[id] + step)
        if row[0].block is here.block:
            return min(row, key=lambda place: abs(place.column - here.column)).cell.id
        return next((place for place in row if isinstance(place.cell, Box)), row[0]).cell.id

    def below(self, id: str) -> list[str]:
        """The boxes further down a table's column, short of its total."""
        here = self[id]
        block = here.block
        rows = range(here.row + 1, len(block.rows) if block.table else 0)
        cells = (block.rows[row][here.column] for row in rows if not block.is_total(row))
        return [cell.id for cell in cells if cell and cell.id in self.working_order]

    def spread(self, id: str, grid: list[list[str]]) -> tuple[dict[str, str], int]:
        """A pasted grid laid from this cell: its texts by box, and how many met no box."""
        here = self[id]
        texts, left_out = {}, 0
        for row, pasted in enumerate(grid, here.row):
            cells = here.block.rows[row] if row < len(here.block.rows) else ()
            for column, text in enumerate(pasted, here.column):
                cell = cells[column] if column < len(cells) else None
                if cell and cell.id in self.working_order:
                    texts[cell.id] = text
                elif text.strip():
                    left_out += 1
        return texts, left_out


def _nearest(items: Sequence[_Item], index: int) -> _Item:
    return items[max(0, min(index, len(items) - 1))]
