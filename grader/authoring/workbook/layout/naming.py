"""The name and caption of each given, step and column."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from grader.authoring.workbook.formulas.values import arguments, lone_cells
from grader.authoring.workbook.layout.captions import Caption, Captions, Names
from grader.authoring.workbook.layout.outline import Column, Given, Outline, Step, Table
from grader.authoring.workbook.layout.range_notes import Note, read_note
from grader.files.workbook.book import Address
from grader.files.workbook.excel_syntax import defined_names
from problems.numbers import show_unit

_STATISTICS = {"sum": "total", "mean": "mean", "min": "least", "max": "greatest"}
_STATISTICS |= {"median": "median", "stdev": "standard deviation", "stdevp": "standard deviation"}


class Namer:
    def __init__(
        self, outline: Outline, captions: Captions, names: Names, copies: dict[Address, Address]
    ) -> None:
        self.outline, self.book, self.captions = outline, outline.book, captions
        self.names, self.copies = names, copies
        self.defined = {area.first: (name, area.last) for area, name in defined_names(self.book)}
        self.single: set[str] = set()
        self.units: dict[str, str] = {}
        """By label."""

    def name_single_cells(self, answers: set[Address]) -> None:
        outline = self.outline
        placed = {at for _, column in outline.columns() for at in (*column.cells, column.total)}
        cells = outline.trees.keys() | outline.read_cells().intersection(self.captions.live)
        unlabelled, numbers = [], defaultdict[str, Iterator[int]](lambda: count(1))
        for at in sorted(cells - placed):
            caption, (spelling, last) = self._caption(at), self.defined.get(at, ("", at))
            if last != at:
                spelling = ""
            label = caption.label or spelling[:1].upper() + spelling[1:].replace("_", " ")
            # A student cannot tell what a box with no label asks for.
            is_unwanted = at in outline.unwanted or (not label and at not in answers)
            is_hidden = is_unwanted and at in outline.trees
            if not label and not is_hidden:
                label = self.captions.of_row(at).label
            if not label and not is_hidden:
                unlabelled.append(at)
            kind = "Working" if is_hidden else "Answer" if at in outline.trees else "Value"
            caption = replace(caption, label=label or f"{kind} {next(numbers[kind])}")
            caption = self._told_apart(caption)
            short_name = caption.symbol if len(caption.label) > 24 else ""
            id = self.names.new(spelling, short_name, caption.label, caption.symbol)
            self.single.add(id)
            if at in outline.trees:
                outline.steps.append(Step(id, at, caption, is_hidden))
            else:
                right = [at.moved(0, n) for n in (1, 2, 3)]
                below = [] if self.book.text(at.moved(0, -1)) else [at.moved(1, 0), at.moved(2, 0)]
                note = self._note([at], right, below)
                outline.givens.append(Given(id, [at], caption, self.book.place(at), note))
        if unlabelled:
            outline.remarks.append(f"No label was found for {self.book.places(unlabelled)}.")
        if hidden := {step.at for step in outline.steps if step.is_hidden} - outline.unwanted:
            places = self.book.places(hidden)
            outline.remarks.append(f"Worked out but not asked for, as it has no label: {places}.")

    def _told_apart(self, caption: Caption) -> Caption:
        """One quantity in a second unit."""
        if caption.unit and self.units.setdefault(caption.label, caption.unit) != caption.unit:
            unit = "degrees" if caption.unit == "deg" else show_unit(caption.unit)
            return Caption(f"{caption.label} in {unit}", "", caption.unit)
        return caption

    def _caption(self, at: Address) -> Caption:
        caption = self.captions.of_cell(at)
        if at in self.copies:
            copy = self.captions.of_cell(self.copies[at])
            caption = caption if caption.label else copy
        # Under a column, "Mean" is that column's mean, in its unit.
        tree = self.outline.trees.get(at)
        pooled = arguments(tree, *_STATISTICS)
        cells = lone_cells(pooled)
        for _, column in self.outline.columns():
            if pooled and len(cells) == len(pooled) and set(cells) <= set(column.cells):
                sheet, row, across = column.cells[-1]
                is_under = sheet == at.sheet and (across == at.column or row == at.row)
                own = self.captions.of_row(at).label if is_under else ""
                own = own or caption.label
                if is_under and len(own.split()) < 2 and column.caption.label:
                    # Excel calls a table's last row "Total", whatever it works out.
                    kinds = (word for name, word in _STATISTICS.items() if arguments(tree, name))
                    own = next(kinds) if own.lower() in ("", "total", "totals") else own.lower()
                    label = f"{column.caption.label}, {own}"
                    caption = replace(caption, label=label)
                caption = replace(caption, unit=caption.unit or column.caption.unit)
        return replace(caption, unit=caption.unit or self.book.cells[at].format.unit)

    def _note(self, cells: list[Address], *paths: list[Address]) -> Note | None:
        """In a comment on one of the cells, or in the text along a path, up to the next number."""
        texts = [self.book.notes.get(at, "") for at in cells]
        for path in paths:
            for at in path:
                # A note to the right of a number is that number's.
                owners = {at.moved(0, -1), at.moved(0, -2)}.difference(cells)
                is_anothers = not owners.isdisjoint(self.captions.live)
                if at in self.captions.live or (is_anothers and read_note(self.book.text(at))):
                    break
                texts += [self.book.text(at), self.book.notes.get(at, "")]
        if len(cells) == 1 and (label := cells[0].moved(0, -1)) not in self.captions.live:
            texts.append(self.book.notes.get(label, ""))
        return next(filter(None, map(read_note, texts)), None)

    def name_columns(self, table: Table) -> None:
        # In a table's formulas, a column would hide a given of the same name.
        names = Names(*self.single) if self.outline.is_worked(*table.columns) else Names()
        for column in table.columns:
            caption = column.caption
            spelling, last = self.defined.get(column.cells[0], ("", None))
            if last != column.cells[-1]:
                spelling = ""
            column.id = names.new(
                spelling,
                caption.symbol if len(caption.label) > 14 else "",
                caption.label,
                f"column {caption.label or column.cells[0].plain.rstrip('0123456789')}",
            )
            column.caption = replace(caption, label=caption.label or spelling or "Value")
            self._column_givens(table, column)

    def _column_givens(self, table: Table, column: Column) -> None:
        outline, cells = self.outline, column.cells
        printed = [at for at in cells if at not in outline.trees and at in self.book.cells]
        printed = [at for at in printed if isinstance(self.book.cells[at].value, float | bool)]
        first, last = cells[0], cells[-1]
        down, across = (1, 0) if first.row != last.row else (0, 1)
        before = [first.moved(-n * down, -n * across) for n in (1, 2)]
        after = [(column.total or last).moved(n * down, n * across) for n in (1, 2)]
        note = self._note(printed, before, after)
        if len(printed) > 1:
            id = self.names.new(column.id, f"{table.id} {column.id}")
            column.given = Given(id, printed, column.caption, self.book.places(printed), note)
            outline.givens.append(column.given)
        elif printed:
            row, label = table.rows[cells.index(printed[0])]
            label = f"{column.caption.label}, {label or f'row {row}'}"
            caption = replace(column.caption, label=label)
            id = self.names.new(f"{column.id} {row}")
            outline.givens.append(Given(id, printed, caption, self.book.place(printed[0]), note))
