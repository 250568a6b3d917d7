"""The tags of a saved grid, and the cells that each one anchors."""

import re
from collections.abc import Sequence
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from grader.files.cells import Cell, Grid
from grader.sheets.grid import tags

is_plain_number = re.compile(r"-?\d*[.,]?\d+").fullmatch

_MOST_COPIES = 50
_AREA_TAGS = (f"#{tags.WORKING}]", f"#{tags.END}]")
_BOUNDS = ("#problem]", *_AREA_TAGS)


class Anchor(NamedTuple):
    grid: Grid
    row: int
    column: int
    tag: str

    @property
    def cells(self) -> Sequence[Cell]:
        """Those before the tag."""
        return self.grid.rows[self.row][: self.column]


class Area(NamedTuple):
    """The rows that are open for a problem's free working."""

    grid: Grid
    rows: range
    closing_row: int | None
    """What is written below it is read too, as far as the next tag."""


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or (isinstance(cell, str) and bool(is_plain_number(cell)))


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

    def areas(self, slot: str) -> list[Area]:
        """One, unless it was copied. With its opening row gone, it follows the problem's rows."""
        opening, closing = (tags.fixture_tag(slot, name) for name in (tags.WORKING, tags.END))
        heads = self.find(opening)
        if not heads:
            own = (found[0] for found in self.by_tag.values() if _is_of(slot, found[0]))
            rows = [anchor for anchor in own if anchor.tag.lower() != closing.lower()]
            heads = sorted(rows, key=lambda anchor: anchor.row)[-1:]
        return [self._area(slot, head, closing.lower()) for head in heads]

    def _area(self, slot: str, head: Anchor, closing: str) -> Area:
        """Rows of givens may be copied into it with their tags."""
        below = [a for a in self._row_tags if a.grid is head.grid and a.row > head.row]
        bound = next((a for a in below if a.tag.lower().endswith(_BOUNDS)), None)
        if bound and bound.tag.lower() == closing:
            end, stops = bound.row, (anchor for anchor in below if anchor.row > bound.row)
        else:
            end = None
            stops = (a for a in below if a is bound or not _is_of(slot, a))
        stop = next((anchor.row for anchor in stops), len(head.grid.rows))
        return Area(head.grid, range(head.row + 1, stop), end)

    @cached_property
    def _row_tags(self) -> list[Anchor]:
        """From the top down, without other words in brackets or the numbers of lines."""
        found = (
            anchors
            for tag, anchors in self.by_tag.items()
            if tags.ANY_PATTERN.fullmatch(tag) and not tag.startswith("[line")
        )
        return sorted(chain.from_iterable(found), key=lambda anchor: anchor.row)

    @cached_property
    def slots_with_areas(self) -> list[str]:
        named = (tag[1:].partition("#")[0] for tag in self.by_tag if tag.endswith(_AREA_TAGS))
        return list(dict.fromkeys(named))[:_MOST_COPIES]

    @cached_property
    def loose_numbers(self) -> int:
        """How many stand in rows without a tag, outside the areas for working."""
        tagged = {(id(anchor.grid), anchor.row) for anchor in chain(*self.by_tag.values())}
        for area in chain.from_iterable(map(self.areas, self.slots_with_areas)):
            tagged.update((id(area.grid), row) for row in area.rows)
        return sum(
            is_number(cell)
            for grid in self.grids
            for number, row in enumerate(grid.rows)
            if (id(grid), number) not in tagged
            for cell in filter(None, row)
        )


def _is_of(slot: str, anchor: Anchor) -> bool:
    return anchor.tag.lower().startswith(tuple(f"[{slot.lower()}{sign}" for sign in "#:="))
