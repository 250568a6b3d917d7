"""A block of cells as a table: its headings, row labels, columns and totals."""

from collections.abc import Iterator
from dataclasses import replace

from grader.authoring.workbook.formulas.values import address, name_of
from grader.authoring.workbook.layout.captions import (
    Caption,
    Captions,
    Names,
    split_caption,
    unit_in,
)
from grader.authoring.workbook.layout.filled_blocks import Block, summed_cells
from grader.authoring.workbook.layout.outline import Column, Outline, Table
from grader.files.workbook.book import Address
from problems.formula.tree import Name
from problems.numbers import show, show_unit

_LONGEST_TITLE = 70


class TableReader:
    def __init__(
        self, outline: Outline, captions: Captions, block: Block, looked_up: set[Address]
    ) -> None:
        self.outline, self.captions, self.block = outline, captions, block
        self.book, self.live = outline.book, captions.live
        self.looked_up = looked_up
        self.lines = [
            line
            for line in block.lines
            if any(block.at(line, field) in self.live for field in block.fields)
        ]
        self.fields = [f for f in block.fields if any(at in self.live for at in self._cells(f))]
        above = range(block.lines[0] - 1, block.lines[0] - 4, -1)
        self.heading_line = next(filter(self._heads, above), None)
        self.top = self.heading_line or block.lines[0]

    def _cells(self, field: int) -> list[Address]:
        return [self.block.at(line, field) for line in self.lines]

    def _heads(self, line: int) -> bool:
        cells = [self.block.at(line, field) for field in self.fields]
        return any(self.captions.text(at) or at in self.looked_up for at in cells) or any(
            self.captions.text(self.captions.spanning(at, self.block.is_across)[0]) for at in cells
        )

    def _shown(self, at: Address) -> str:
        entry = self.book.cells.get(at)
        if entry and isinstance(entry.value, float) and not entry.format.is_date:
            if entry.format.is_percent:
                return f"{show(entry.value * 100, 8)}%"
            return show(entry.value, 8)
        return self.captions.text(at)

    def heading(self, field: int) -> Caption:
        """From the nearest line outwards: perhaps units, the headings, and headings over those."""
        if self.heading_line is None:
            return Caption(unit=self._unit_after(field))
        labels: list[str] = []
        unit, symbol = None, ""
        for line in range(self.heading_line, self.heading_line - 4, -1):
            at, width = self.captions.spanning(self.block.at(line, field), self.block.is_across)
            text = self._shown(at) if line == self.heading_line else self.captions.text(at)
            neighbours = (self.block.at(line, f) for f in range(field - 2, field + 3) if f != field)
            is_in_row = any(map(self.captions.text, neighbours)) and width == 1
            is_group = 1 < width < len(self.block.fields) + (width == 2)
            has_numbers = any(self.block.at(line, f) in self.live for f in self.fields)
            if labels and (has_numbers or not (is_group or is_in_row) or not 0 < len(text) <= 40):
                break
            if not text:
                continue
            self.top = min(self.top, line)
            self.captions.used.add(at)
            over = self.captions.spanning(self.block.at(line - 1, field), self.block.is_across)[0]
            is_unit_line = self._is_unit_line(line) and self._heads(line - 1)
            is_unit_line = is_unit_line or bool(self.captions.text(over) and len(text) > 1)
            if unit is None and not labels and is_unit_line and unit_in(text) is not None:
                unit = unit_in(text)
                continue
            caption = split_caption(text)
            unit, symbol = unit or caption.unit or unit, symbol or caption.symbol
            if caption.label and caption.label not in labels:
                labels.append(caption.label)
        if len(labels) > 1 and labels[0] == symbol:
            labels[1] += ","
        return Caption(" ".join(reversed(labels)), symbol, unit or self._unit_after(field))

    def _is_unit_line(self, line: int) -> bool:
        texts = [self.captions.text(self.block.at(line, field)) for field in self.fields]
        return all(unit_in(text) is not None for text in texts if text)

    def _unit_after(self, field: int) -> str:
        """In a cell beside each number, or after the last."""
        beside = [self.block.at(line, field + 1) for line in self.lines]
        for cells in (beside, [self.block.at(self.lines[-1] + 1, field)]):
            units = {self.captions.unit_at(at) for at in cells}
            if len(units) == 1 and (unit := units.pop()):
                self.captions.used.update(cells)
                return unit
        return ""

    def _label_fields(self, read_text: set[Address]) -> Iterator[int]:
        """The names to the left, and any other text that the working depends on."""
        fields = self.block.fields
        leading = [
            f
            for f in range(max(1, fields[0] - 2), self.fields[0])
            if self.live.isdisjoint(self._cells(f))
            and self.captions.used.isdisjoint(self._cells(f))
            and sum(bool(self._shown(at)) for at in self._cells(f)) > len(self.lines) / 2
        ]
        named = [f for f in leading if any(map(self.captions.text, self._cells(f)))]
        first = named or leading[-1:]
        yield from first
        last = fields[-1]
        while all(map(self.captions.text, self._cells(last + 1))):
            last += 1
        for field in range(min([fields[0], *leading]), last + 1):
            texts = (at for at in self._cells(field) if self.captions.text(at))
            if field not in first and any(at in read_text for at in texts):
                yield field

    def table(self, names: Names, read_text: set[Address]) -> Table:
        columns = [self._column(field) for field in self.fields]
        label_fields = list(self._label_fields(read_text))
        headings = [self.heading(field) for field in label_fields]
        row_heading = ", ".join(
            f"{heading.label} ({show_unit(heading.unit)})" if heading.unit else heading.label
            for heading in headings
            if heading.label
        )
        rows, row_names = [], Names()
        # Rows can be numbered only after a list that fills its column.
        is_numbered = len(self.lines) > 1 and any(
            all(at in self.live and at not in self.outline.trees for at in column.cells)
            for column in columns
        )
        for number, line in enumerate(self.lines, 1):
            cells = [self.block.at(line, field) for field in label_fields]
            self.captions.used.update(cells)
            label = ", ".join(filter(None, map(self._shown, cells)))
            if label_fields or not is_numbered:
                rows.append((row_names.new(label, f"row {label or number}"), label or str(number)))
            else:
                rows.append((str(number), ""))
        title = self._title([*label_fields, *self.block.fields])
        kind = "working" if self.outline.is_worked(*columns) else "data"
        id = names.new(title if len(title) < 20 else "", kind)
        corner = self.block.at(self.lines[0], self.fields[0])
        return Table(id, title, row_heading, rows, columns, corner)

    def _title(self, fields: list[int]) -> str:
        corner = self.block.at(self.top, min(fields))
        above = corner.moved(-1, 0)
        text = self.captions.text(above)
        is_alone = above.moved(0, 1) not in self.book.cells and above not in self.captions.used
        is_first = above == next(iter(self.book.cells))
        is_title = 0 < len(text) <= _LONGEST_TITLE and text[-1] not in ".?"
        if is_title and is_alone and not is_first:
            self.captions.used.add(above)
            return text.rstrip(": ")
        return ""

    def _column(self, field: int) -> Column:
        cells, caption, trees = self._cells(field), self.heading(field), self.outline.trees
        filled = [at for at in cells if at in self.live]
        if not caption.unit:
            caption = replace(caption, unit=self.book.cells[filled[-1]].format.unit)
        unwanted = self.outline.unwanted
        if all(at in unwanted and at in trees for at in filled):
            # A hidden column has no total, so a sum under it stands as a step.
            return Column("", caption, cells, is_hidden=True)
        for line in range(self.block.lines.stop, self.block.lines.stop + 3):
            at = self.block.at(line, field)
            summed = summed_cells(trees[at]) if at in trees and at not in unwanted else []
            if len(summed) > 1 and sorted(filter(self.live.__contains__, summed)) == filled:
                self.captions.used.update(self.block.at(line, f) for f in range(1, field))
                return Column("", caption, cells, total=at)
        return Column("", caption, cells)


def take_copied_data(outline: Outline) -> None:
    """A column that copies loose numbers from elsewhere is where those numbers are printed."""
    placed = {at for _, column in outline.columns() for at in column.cells}
    moved: dict[Address, Address] = {}
    for _, column in outline.columns():
        trees = {at: outline.trees.get(at) for at in column.cells}
        sources = {at: address(tree.id) for at, tree in trees.items() if type(tree) is Name}
        loose = {at: s for at, s in sources.items() if s not in outline.trees and s not in placed}
        if len(set(loose.values())) == len(loose) > 1:
            column.cells = [loose.get(at, at) for at in column.cells]
            placed.update(loose.values())
            moved |= loose
    for at in moved:
        del outline.trees[at]
    outline.replace_cells({at: name_of(source) for at, source in moved.items()})
