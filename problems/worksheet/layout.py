"""Which cells a template has, once the lengths of its lists are known."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from string import ascii_lowercase
from typing import Any

from problems.formula.functions import TESTS
from problems.formula.tree import Call, Name, Tree
from problems.numbers import show_unit
from problems.question import AnswerKind, Box, Column
from problems.source.toml_lines import KeyPath
from problems.template import schema
from problems.template.exam_parts import THEORY
from problems.template.schema import TOTAL
from problems.template.template import Template
from problems.tolerance import Tolerance
from problems.worksheet.cell import Cell as Cell
from problems.worksheet.scaling import scaled

Lengths = tuple[tuple[str, int | None], ...]
"""Each given that formulas may use, with its length if it is a list."""

STEP_MARKS = 1.0
COLUMN_MARKS = 1.0
TOTAL_MARKS = 0.5
_NEVER_NEGATIVE_UNITS = ("t", "m²", "m³", "m⁴", "LT", "ft²", "ft³", "ft⁴")


@dataclass(frozen=True)
class RowPlace:
    id: str
    label: str
    item: int | None
    """Its position in the list that it stands for."""


ShownTable = tuple[tuple[Column, ...], list[tuple[RowPlace, tuple[Cell | None, ...]]]]


class Layout:
    def __init__(self, template: Template, lengths: Lengths) -> None:
        self.template = template
        self.symbols: dict[str, Any] = {
            name: Name(name) if length is None else _item_names(name, length)
            for name, length in lengths
        }
        """What each name of the template stands for: one cell, or a list of them."""
        self.rows: dict[str, tuple[RowPlace, ...]] = {}
        self.cells: dict[str, Cell] = {}
        self._offered = 0.0
        self.blocks: tuple[schema.Table | Cell, ...] = ()
        """The tables and the steps, in the order of the page."""
        self.prompts: dict[str, str] = {}
        """By each part that is set. A problem without parts has one, with no letter."""
        self._set_marks: dict[str, float] = {}
        """By each of an exam's own parts."""
        self._lay_out()
        self._add_theory()
        self.unscaled = self.cells
        """With the marks that the template gives them."""
        self.cells, scale = scaled(template, self.cells, self._set_marks, self._offered)
        own = template.file.marks / self._offered if template.file.marks and self._offered else 1
        self.one_mark = scale / own
        """What one of the template's own marks is worth, once an exam has scaled them."""
        self.asked = {id: cell for id, cell in self.cells.items() if cell.asked}
        self.shown = {table.id: self._shown(table) for table in template.file.table}
        self.boxes: dict[tuple[str, str], Box] = {}
        """The questions' boxes so far, by cell id and row label."""
        self.marks = round(sum(cell.marks for cell in self.asked.values()), 6)
        self.by_hand = {id: cell for id, cell in self.asked.items() if cell.kind.by_hand}
        self.by_hand_marks = sum(cell.marks for cell in self.by_hand.values())
        self.keyed = {id: cell for id, cell in self.asked.items() if id not in self.by_hand}
        """The cells that are asked and have a key: all but those that a person marks."""
        self.keyed_marks = round(sum(cell.marks for cell in self.keyed.values()), 6)

    def _lay_out(self) -> None:
        for path, block in self.template.blocks:
            if isinstance(block, schema.Step):
                self._add(self._step(path, block))
            else:
                self._add_table(path, block)
        blocks = (block for _, block in self.template.blocks)
        self.blocks = tuple(self.cells[b.id] if isinstance(b, schema.Step) else b for b in blocks)
        prompts = {part.id: part.prompt for part in self.template.file.part} or {"": ""}
        kept = self.template.parts or prompts
        self.prompts = {id: prompt for id, prompt in prompts.items() if id in kept}

    def _letters(self) -> list[str]:
        """For an exam's own parts, which follow any that are left of the template's."""
        last = next(reversed(self.prompts), "")
        start = max(len(self.prompts), ascii_lowercase.find(last) + 1 if len(last) == 1 else 0)
        letters = ascii_lowercase[start:] + ascii_lowercase[:start]
        unused = [letter for letter in letters if letter not in self.prompts]
        count = len(self.template.exam_parts)
        return unused[:count] if self.prompts or count > 1 else [""]

    def _move_to_parts(self, parts: Mapping[str, str]) -> None:
        """`parts` is by the id of each cell and table."""
        self.cells = {id: replace(cell, part=parts[id]) for id, cell in self.cells.items()}
        self.blocks = tuple(
            self.cells[b.id] if isinstance(b, Cell) else b.model_copy(update={"part": parts[b.id]})
            for b in self.blocks
        )

    def _add_theory(self) -> None:
        """An exam's parts that a person marks. A calculation with no letter becomes part (a)."""
        if not (parts := self.template.exam_parts):
            return
        if not self._set_marks:
            if not any(cell.asked for cell in self.cells.values()):
                self.prompts = {}
            elif "" in self.prompts:
                self._move_to_parts(defaultdict(lambda: "a"))
                self.prompts = {"a": ""}
            self.blocks = tuple(block for block in self.blocks if block.part in self.prompts)
            self._set_marks = dict(zip(self._letters(), (p.marks for p in parts), strict=True))
        theory = (pair for pair in zip(self._set_marks, parts, strict=True) if not pair[1].ask)
        for number, (letter, part) in enumerate(theory, 1):
            step = part.as_step(f"{THEORY}_{number}")
            cell = replace(self._step((THEORY, number), step), part=letter)
            self.cells[cell.id], self.blocks = cell, (*self.blocks, cell)
            self.prompts[letter] = part.prompt if letter else ""

    def _shown(self, table: schema.Table) -> ShownTable:
        """Without what is neither asked nor printed: an exam of results only keeps the data."""
        places = (*self.rows[table.id], RowPlace(TOTAL, self.template.words("total"), None))
        columns, grid = [], []
        for column in table.column:
            shown = [self._shown_at(f"{table.id}.{place.id}.{column.id}") for place in places]
            if any(shown):
                unit = "" if column.unit == "1" else show_unit(column.unit)
                heading = column.heading or column.symbol or column.id
                columns.append(Column(column.id, heading, unit, column.symbol))
                grid.append(shown)
        rows = zip(places, zip(*grid, strict=True), strict=False)
        return tuple(columns), [(place, cells) for place, cells in rows if any(cells)]

    def _shown_at(self, id: str) -> Cell | None:
        cell = self.cells.get(id)
        return cell if cell and cell.table and (cell.has_box or cell.printed) else None

    @cached_property
    def rows_alike(self) -> dict[str, list[Cell]]:
        """For each cell, the rows of its column that have its formula. None for a step or total."""
        rows: dict[KeyPath, list[Cell]] = {}
        for cell in self.cells.values():
            if cell.row_index is not None:
                rows.setdefault(cell.owner, []).append(cell)
        cells = self.cells.items()
        return {id: [] if cell.row_index is None else rows[cell.owner] for id, cell in cells}

    @cached_property
    def givens_by_unit(self) -> dict[str, list[str]]:
        """Those that are single numbers, and are printed."""
        found: dict[str, list[str]] = {}
        for name, given in self.template.file.given.items():
            if given.unit and isinstance(self.symbols.get(name), Name) and not given.derived:
                found.setdefault(show_unit(given.unit), []).append(name)
        return found

    def is_result(self, cell: Cell) -> bool:
        """A final answer. Unless the template names them: every step, or else every cell."""
        file = self.template.file
        if file.results or cell.is_theory:
            return cell.id in file.results or cell.group in file.results
        return not cell.table or all(step.hidden for step in file.step)

    def is_working(self, cell: Cell) -> bool:
        """A cell that has a box only where the tables are printed."""
        is_own_answer = cell.kind.by_hand or (cell.kind.is_worded and not cell.table)
        return not (self.is_result(cell) or is_own_answer)

    def _add(self, cell: Cell) -> None:
        template = self.template
        if cell.asked:
            self._offered += cell.marks
        in_parts = not template.parts or cell.part in template.parts
        has_no_box = not template.tables and self.is_working(cell)
        if not in_parts or (has_no_box and not template.free_working):
            cell = replace(cell, asked=False)
        if cell.in_working != (has_no_box and cell.asked):
            cell = replace(cell, in_working=not cell.in_working)
        if cell.kind.yes_no and any(map(template.words.translates, ("yes", "no"))):
            yes, no = template.words("yes"), template.words("no")
            yes_words, no_words = (*cell.kind.yes_words, yes), (*cell.kind.no_words, no)
            cell = replace(cell, kind=replace(cell.kind, yes_words=yes_words, no_words=no_words))
        if not cell.kind.is_number:
            cell = replace(cell, tolerance=Tolerance(exact=True))
        self.cells[cell.id] = cell
        self.symbols[cell.id] = Name(cell.id)

    def _step(self, path: KeyPath, step: schema.Step) -> Cell:
        heading = step.label or step.symbol or step.id
        kind = self._kind(path, step, heading)
        kind = replace(kind, yes_words=step.yes_words, no_words=step.no_words)
        if step.options or step.words:
            kind = AnswerKind(
                options=step.options, word=bool(step.words), words=step.words, label=heading
            )
        elif step.model_answer:
            kind = AnswerKind(lines=step.lines, sketch=step.sketch, label=heading)
        if (positive := step.must_be_positive) is None:
            positive = kind.unit in _NEVER_NEGATIVE_UNITS
        return Cell(
            step.id,
            path,
            step,
            symbol=step.symbol or step.id,
            heading=heading,
            kind=kind,
            tolerance=self._tolerance(step.tolerance),
            hint=step.hint,
            part=step.part,
            marks=STEP_MARKS if step.marks is None else step.marks,
            asked=not step.hidden,
            flipped_by=step.flipped_by,
            side_in_words=step.side_in_words,
            feet_inches=step.feet_inches and self.template.imperial,
            must_be_positive=positive,
        )

    def _add_table(self, path: KeyPath, table: schema.Table) -> None:
        rows = self.rows[table.id] = tuple(self._rows(path, table))
        for index, column in enumerate(table.column):
            column_path = (*path, "column", index)
            for row in column.cell.keys() - {row.id for row in rows}:
                message = f"the table has only {len(rows)} rows with these givens."
                raise self.template.error((*column_path, "cell", row), message)
            cells = list(self._column(column_path, table, column))
            body = tuple(Name(cell.id) for cell in cells if cell.row != TOTAL)
            self.symbols[f"{table.id}.{column.id}"] = body
            for cell in cells:
                self._add(cell)

    def _rows(self, path: KeyPath, table: schema.Table) -> Iterator[RowPlace]:
        if not table.rows:
            index = next(index for index, column in enumerate(table.column) if column.given)
            given_path = (*path, "column", index, "given")
            items = self.template.run(given_path, self.symbols)
            if type(items) is not tuple:
                message = "the table takes its rows from this column, so it must be a list."
                raise self.template.error(given_path, message)
            yield from (RowPlace(str(at + 1), str(at + 1), at) for at in range(len(items)))
        number = 0
        for index, rows in enumerate(table.rows):
            if rows.id:
                yield RowPlace(rows.id, rows.label or rows.id, None)
                continue
            items = self.symbols.get(str(rows.each))
            if type(items) is not tuple:
                message = f'"{rows.each}" is not a list of numbers. Name a given that is.'
                raise self.template.error((*path, "rows", index), message)
            for at in range(len(items)):
                number += 1
                yield RowPlace(str(number), rows.label or str(number), at)

    def _column(self, path: KeyPath, table: schema.Table, column: schema.Column) -> Iterator[Cell]:
        symbol = column.symbol or column.heading or column.id
        heading = column.heading or symbol
        word_kind = AnswerKind(word=True, words=column.words, label=heading)

        def cell(row: str, index: int | None, own_path: KeyPath, own: schema.Cell) -> Cell:
            is_total, is_blank = index is None, row in column.blank
            has_own_formula = is_total or own.formula is not None or own.given is not None
            owner, working = (own_path, own) if has_own_formula else (path, column)
            positive = own.must_be_positive
            is_word = column.words and working.given is None and not is_blank
            return Cell(
                f"{table.id}.{row}.{column.id}",
                owner,
                working,
                symbol=f"Σ{symbol}" if is_total and own.formula is None else symbol,
                heading=heading,
                kind=word_kind if is_word else self._kind(owner, column, heading),
                tolerance=self._tolerance(own.tolerance or column.tolerance or table.tolerance),
                hint=own.hint or ("" if is_total else column.hint),
                part=table.part,
                asked=working.given is None and not (column.hidden or is_blank),
                printed=working.given is not None and not is_blank,
                flipped_by=column.flipped_by,
                feet_inches=column.feet_inches and self.template.imperial,
                must_be_positive=bool(column.must_be_positive if positive is None else positive),
                table=table.id,
                column=column.id,
                row=row,
                row_index=index,
                blank=is_blank,
            )

        body = []
        for index, row in enumerate(self.rows[table.id]):
            own = column.cell.get(row.id, _PLAIN)
            if own.formula is None and (own.mistake or own.also):
                message = "a cell with mistakes or other ways of its own needs its own formula."
                raise self.template.error((*path, "cell", row.id), message)
            body.append((cell(row.id, index, (*path, "cell", row.id), own), own.marks))
        sharing = sum(made.asked and marks is None for made, marks in body)
        share = (COLUMN_MARKS if column.marks is None else column.marks) / max(sharing, 1)
        yield from (replace(made, marks=share if marks is None else marks) for made, marks in body)
        if column.total:
            marks = TOTAL_MARKS if column.total.marks is None else column.total.marks
            yield replace(cell(TOTAL, None, (*path, TOTAL), column.total), marks=marks)

    def _tolerance(self, nearest: Tolerance | None) -> Tolerance:
        return nearest or self.template.file.tolerance or self.template.exam_tolerance

    def _kind(self, owner: KeyPath, quantity: schema.Quantity, label: str) -> AnswerKind:
        return AnswerKind(
            unit=show_unit(quantity.unit),
            other_units=tuple(map(show_unit, quantity.other_units)),
            positive=quantity.positive,
            yes_no=_is_test(self.template.trees.get((*owner, "formula"))),
            label=label,
        )


_PLAIN = schema.Cell()


def _item_names(given: str, length: int) -> tuple[Name, ...]:
    return tuple(Name(f"{given}.{number + 1}") for number in range(length))


def lengths_of(template: Template, givens: Mapping[str, Any]) -> Lengths:
    return tuple(
        (name, len(givens[name]) if type(givens[name]) is tuple else None)
        for name, given in template.file.given.items()
        if not (given.hidden or given.optional or given.fake)
    )


def _is_test(tree: Tree | None) -> bool:
    return isinstance(tree, Call) and tree.function in TESTS
