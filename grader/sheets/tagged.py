"""The tags of a saved grid, and the cells that each one anchors."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from grader.answers.unreadable import Unreadable
from grader.files.cells import Cell, Grid, cell_text
from grader.sheets.columns import find_columns
from grader.sheets.commas import rejoinings
from grader.sheets.givens import is_unchanged
from grader.sheets.panels import Content, Panel, PanelRow
from problems.question import Datum, Printed

_MOST_COPIES = 50
_WIDEST_TYPED_ROW = 60


class Unlocated(Unreadable):
    """A cell lost through a change to the layout, which someone should look at."""


class Anchor(NamedTuple):
    grid: Grid
    row: int
    column: int
    tag: str

    @property
    def cells(self) -> Sequence[Cell]:
        """Those before the tag."""
        return self.grid.rows[self.row][: self.column]


class FoundRow(NamedTuple):
    cells: Sequence[Cell]
    """One for each of the panel's headings."""
    note: str = ""


class Anchors:
    def __init__(self, grids: Iterable[Grid]) -> None:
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


class PanelReader:
    """Reads the rows of one panel, wherever they have been moved or copied to."""

    def __init__(self, anchors: Anchors, panel: Panel) -> None:
        self.anchors, self.panel = anchors, panel
        self.heads = anchors.find(panel.tag)
        self.columns: dict[int, Sequence[int | None]] = {}
        self._start: int | None = None
        if len(self.heads) == 1:
            places = self.columns[id(self.heads[0])] = find_columns(
                panel.headings, self.heads[0].cells
            )
            self._start = places.start if isinstance(places, range) else None

    def copies(self, row: PanelRow) -> list[FoundRow]:
        anchors = self.anchors.find(row.tag) or self._by_label(row)
        return [self._read(row, anchor) for anchor in anchors]

    def intact(self, row: PanelRow) -> Sequence[Cell] | None:
        """The cells of a row that stands once, under its headings as issued, as most rows do."""
        anchors = self.anchors.by_tag.get(row.tag.lower(), ())
        if self._start is None or len(anchors) != 1:
            return None
        (grid, number, column, _), head = anchors[0], self.heads[0]
        is_in_line = grid is head.grid and column == head.column
        return grid.rows[number][self._start : column] if is_in_line else None

    def _read(self, row: PanelRow, anchor: Anchor) -> FoundRow:
        cells, head = anchor.cells, self._head_of(anchor)
        if head is None:
            return self._without_headings(row, cells)
        if id(head) not in self.columns:
            self.columns[id(head)] = find_columns(self.panel.headings, head.cells)
        places = self.columns[id(head)]
        if anchor.column != head.column:
            return self._out_of_line(row, anchor, anchor.column - head.column, places)
        if isinstance(places, range):
            return FoundRow(cells[places.start :])
        return FoundRow(self._pick(cells, places))

    def _pick(self, cells: Sequence[Cell], places: Sequence[int | None]) -> list[Cell]:
        return [
            cells[place]
            if place is not None
            else Unlocated(
                "",
                f'The column headed "{heading}" is missing or appears twice. '
                "Put the headings back as they were issued.",
            )
            for place, heading in zip(places, self.panel.headings, strict=True)
        ]

    def _head_of(self, anchor: Anchor) -> Anchor | None:
        """The nearest above; of copies that lie side by side, the one in the same column."""
        if len(self.heads) == 1:
            return self.heads[0] if self.heads[0].grid is anchor.grid else None
        return min(
            (head for head in self.heads if head.grid is anchor.grid),
            key=lambda head: (
                head.row > anchor.row,
                abs(head.row - anchor.row),
                abs(head.column - anchor.column),
            ),
            default=None,
        )

    def _by_label(self, row: PanelRow) -> list[Anchor]:
        """A row whose tag was typed over, known by its label and its place under the headings."""
        found = []
        for head in self.heads:
            start = next((n for n, cell in enumerate(head.cells) if cell != ""), 0)
            rows = head.grid.rows
            for number in range(head.row + 1, min(len(rows), head.row + len(self.panel.rows) + 1)):
                cells = rows[number]
                if (
                    len(cells) > head.column
                    and not (head.grid.delimiter and len(cells) != len(rows[head.row]))
                    and not any(cell_text(cell).endswith("]") for cell in cells[head.column :])
                    and _has_label(row, cells[start])
                ):
                    found.append(Anchor(head.grid, number, head.column, row.tag))
        unique = sum(other.label == row.label for other in self.panel.rows) == 1
        return found if unique and len(found) == 1 else []

    def _without_headings(self, row: PanelRow, cells: Sequence[Cell]) -> FoundRow:
        filled = [n for n, cell in enumerate(cells) if cell != ""]
        start = len(cells) - len(row.cells)
        if filled and filled[0] == start - 1 and _has_label(row, cells[start - 1]):
            return FoundRow(cells[start:])
        reason = f"The row of headings tagged {self.panel.tag} is missing. Put it back."
        return FoundRow([Unlocated("", reason)] * len(row.cells))

    def _out_of_line(
        self, row: PanelRow, anchor: Anchor, shift: int, places: Sequence[int | None]
    ) -> FoundRow:
        cells = anchor.cells
        texts = [cell_text(cell) for cell in cells]
        where = f"Row {anchor.row + 1}, tagged {row.tag},"
        reason = (
            f"{where} is out of line with its headings, as if cells had been added or removed. "
            "Move its cells back under their headings."
        )
        ways: list[list[Cell]] = []
        label_place = min((place for place in places if place is not None), default=0) - 1
        label_at = next((n for n, text in enumerate(texts) if text), -1)
        if (
            label_place >= 0
            and label_at == label_place + shift
            and _has_label(row, cells[label_at])
        ):
            moved = [None if place is None else place + shift for place in places]
            return FoundRow(self._pick(cells, moved))
        # Rejoining is slow, so it is kept for rows that look typed by hand.
        is_typed = len(cells) <= _WIDEST_TYPED_ROW and len(self.anchors.find(row.tag)) <= 2
        if shift > 0 and anchor.grid.delimiter == "," and is_typed:
            reason = (
                f"{where} has more cells than headings: in a comma-separated file, a decimal "
                "comma splits a number in two. Write decimals with a point, as 4.5."
            )
            rows = rejoinings(texts, shift)
            rows = [way for way in rows if _has_label(row, way[max(label_place, 0)])] or rows
            ways = [self._pick(way, places) for way in rows]
            ways = [way for way in ways if all(map(_fits, row.cells, way))] or ways
        unclear = Unlocated(", ".join(filter(None, texts[max(label_place + 1, 0) :]))[:200], reason)
        if not ways:
            return FoundRow([unclear] * len(row.cells))
        agreed = [same[0] if len(set(same)) == 1 else unclear for same in zip(*ways, strict=True)]
        joined = [cell for cell in agreed if isinstance(cell, str) and cell not in texts]
        note = f"{where} has a number split by its comma; it was read as {' and '.join(joined)}."
        return FoundRow(agreed, note if joined else "")


def _has_label(row: PanelRow, cell: Cell) -> bool:
    return cell_text(cell).casefold() == row.label.strip().casefold() != ""


def _fits(content: Content, cell: Cell) -> bool:
    """Whether a cell that the question filled still holds what it did."""
    if isinstance(content, Printed | Datum):
        return is_unchanged(content, cell)
    if content is None or isinstance(content, str):
        return cell_text(cell).casefold() == (content or "").casefold()
    return True
