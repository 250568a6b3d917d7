"""The tags of a saved grid, and the cells that each one anchors."""

import re
from collections.abc import Sequence
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from grader.files.cells import Cell, Grid

is_plain_number = re.compile(r"-?\d*[.,]?\d+").fullmatch

_MOST_COPIES = 50


class Anchor(NamedTuple):
    grid: Grid
    row: int
    column: int
    tag: str

    @property
    def cells(self) -> Sequence[Cell]:
        """Those before the tag."""
        return self.grid.rows[self.row][: self.column]


class Anchors:
    def __init__(self, grids: Sequence[Grid]) -> None:
        self.grids = grids
        self.by_tag: dict[str, list[Anchor]] = {}
        for grid in grids:
            for number, row in enumerate(grid.rows):
                column = -1
                for cell in filter(None, row):
                    if type(cell) is str and "[" in cell:
                        column, tag = row.index(cell, column + 1), cell.strip()
                        if tag[0] == "[" and tag[-1] == "]":
                            anchor = Anchor(grid, number, column, tag)
                            self.by_tag.setdefault(tag.lower(), []).append(anchor)

    def find(self, tag: str) -> list[Anchor]:
        return self.by_tag.get(tag.lower(), [])[:_MOST_COPIES]

    @cached_property
    def loose_numbers(self) -> int:
        """How many stand in rows without a tag."""
        tagged = {(id(anchor.grid), anchor.row) for anchor in chain(*self.by_tag.values())}
        return sum(
            isinstance(cell, float) or (isinstance(cell, str) and bool(is_plain_number(cell)))
            for grid in self.grids
            for number, row in enumerate(grid.rows)
            if (id(grid), number) not in tagged
            for cell in filter(None, row)
        )
