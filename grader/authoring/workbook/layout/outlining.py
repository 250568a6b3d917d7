"""From a translated workbook to its outline."""

from dataclasses import replace

from grader.authoring.workbook.formulas.cell_translator import Translation
from grader.authoring.workbook.formulas.excel_syntax import parse_name
from grader.authoring.workbook.formulas.values import arguments, lone_cells
from grader.authoring.workbook.layout import non_answers
from grader.authoring.workbook.layout.captions import Caption, Captions, Names
from grader.authoring.workbook.layout.filled_blocks import find_blocks
from grader.authoring.workbook.layout.outline import Column, Given, Outline, Step, Table
from grader.authoring.workbook.layout.printed_tables import tables_read_in_part
from grader.authoring.workbook.layout.range_notes import Note, read_note
from grader.authoring.workbook.layout.rewording import use_percentages, use_verdicts
from grader.authoring.workbook.layout.statement import write_statement
from grader.authoring.workbook.layout.tables import TableReader, take_copied_data
from grader.authoring.workbook.layout.typed_numbers import show_typed_numbers
from grader.files.limits import Limit
from grader.files.workbook.book import Address, Area, Book
from grader.files.workbook.opening import TRIM
from problems.errors import Fault, InputError
from problems.formula.tree import MAX_LIST, FormulaError, Number

_USED_CELLS = Limit(3_000, "the work has more cells", TRIM)
_GIVENS = Limit(100, "the work has more givens", TRIM)
_STEPS = Limit(100, "the work has more single answers", TRIM)
_TABLES = Limit(20, "the work has more tables", TRIM)
_MOST_COLUMNS = 30
_MOST_NAMES = 1_000
_STATISTICS = ("sum", "mean", "min", "max", "median", "stdev", "stdevp")


def outline_of(work: Translation) -> Outline:
    book = work.book
    outline = Outline(book, dict(work.trees), dict(work.values), work.words, dict(work.guards))
    work.looked_up.update(tables_read_in_part(book, outline.read_cells()))
    in_look_ups = set(work.cells(*work.looked_up))
    looked_up = {at for at in in_look_ups if at in book.cells and not book.text(at)}
    live = {at for at in outline.read_cells() if at in book.cells} | work.trees.keys() | looked_up
    live -= {at for at in live if book.cells[at].value == "" and at not in work.trees}
    _USED_CELLS.check(len(live), book.file)
    counters = non_answers.make_constants(outline)
    blocks = find_blocks(work, live)
    # Not every block becomes a table, so only a great excess is refused this early.
    if len(blocks) > 2 * _TABLES.most:
        _TABLES.check(len(blocks), book.file)
    in_blocks = {at for block in blocks for at in block.cells}
    copies = non_answers.drop_copies(outline, in_blocks)
    non_answers.drop_checks(outline, in_blocks)
    if not outline.trees:
        message = "no cell has a formula that works out a number, so there is nothing to ask."
        raise InputError(Fault(book.file, f"{message} Work the answers with formulas."))
    live -= counters - outline.read_cells()
    captions, names = Captions(book, live), Names()
    read_text = {*work.keys, *(at for at in in_look_ups if book.text(at))} - live
    for block in sorted(blocks, key=lambda block: block.cells[0]):
        if not live.isdisjoint(block.cells):
            reader = TableReader(outline, captions, block, looked_up)
            outline.tables.append(reader.table(names, read_text))
    for table in outline.tables:
        if len(table.columns) > _MOST_COLUMNS or len(table.rows) > MAX_LIST:
            message = (
                f"a table can have {MAX_LIST} rows and {_MOST_COLUMNS} columns. Shorten this one."
            )
            raise InputError(book.fault(message, table.corner))
    take_copied_data(outline)
    captions.in_tables = {
        at for at in captions.used if any(block.is_headed_by(at) for block in blocks)
    }
    # The keys across the top of a two-way table are printed as its headings.
    headings = looked_up & captions.used
    outline.replace_cells({at: Number(outline.value(at)) for at in headings})
    namer = _Namer(outline, captions, names, copies)
    namer.name_single_cells()
    for table in outline.tables:
        namer.name_columns(table)
    for given in outline.givens:
        if looked_up.intersection(given.cells):
            given.fixed_because = "a look-up table"
        elif counters.intersection(given.cells):
            given.fixed_because = "it counts the rows"
    if work.sentences:
        outline.remarks.append(
            f"Left out {book.places(work.sentences)}: a sentence, not an answer."
        )
    captions.used.update(work.sentences)
    use_percentages(outline)
    use_verdicts(outline)
    show_typed_numbers(outline, names)
    write_statement(outline, captions, set(work.keys))
    _GIVENS.check(len(outline.givens), book.file)
    _STEPS.check(len(outline.steps), book.file)
    _TABLES.check(len(outline.tables), book.file)
    return outline


def _defined_names(book: Book) -> dict[Address, tuple[str, Address]]:
    """By the first cell that each covers: its spelling, and its last cell."""
    found = {}
    for (sheet, _), (spelling, formula) in list(book.names.items())[:_MOST_NAMES]:
        try:
            area = parse_name(book, sheet or 0, formula)
        except FormulaError:
            continue
        if isinstance(area, Area):
            found[area.first] = spelling, area.last
    return found


class _Namer:
    def __init__(
        self, outline: Outline, captions: Captions, names: Names, copies: dict[Address, Address]
    ) -> None:
        self.outline, self.book, self.captions = outline, outline.book, captions
        self.names, self.copies = names, copies
        self.defined = _defined_names(self.book)
        self.single: set[str] = set()

    def name_single_cells(self) -> None:
        outline = self.outline
        placed = {at for _, column in outline.columns() for at in (*column.cells, column.total)}
        cells = outline.trees.keys() | outline.read_cells().intersection(self.captions.live)
        for at in sorted(cells - placed):
            caption, (spelling, last) = self._caption(at), self.defined.get(at, ("", at))
            if last != at:
                spelling = ""
            if not caption.label:
                label = spelling.replace("_", " ") or f"Cell {self.book.place(at)}"
                caption = replace(caption, label=label[0].upper() + label[1:])
                if not spelling:
                    outline.remarks.append(f"No label was found for {self.book.place(at)}.")
            short_name = caption.symbol if len(caption.label) > 24 else ""
            id = self.names.new(spelling, short_name, caption.label, caption.symbol)
            self.single.add(id)
            if at in outline.trees:
                outline.steps.append(Step(id, at, caption))
            else:
                right = [at.moved(0, n) for n in (1, 2, 3)]
                below = [] if self.book.text(at.moved(0, -1)) else [at.moved(1, 0), at.moved(2, 0)]
                note = self._note([at], right, below)
                outline.givens.append(Given(id, [at], caption, self.book.place(at), note))

    def _caption(self, at: Address) -> Caption:
        caption = self.captions.of_cell(at)
        if at in self.copies:
            copy = self.captions.of_cell(self.copies[at])
            caption = caption if caption.label else copy
        # Under a column, "Mean" is that column's mean, in its unit.
        pooled = arguments(self.outline.trees.get(at), *_STATISTICS)
        cells = lone_cells(pooled)
        for _, column in self.outline.columns():
            if pooled and len(cells) == len(pooled) and set(cells) <= set(column.cells):
                sheet, row, across = column.cells[-1]
                is_under = sheet == at.sheet and (across == at.column or row == at.row)
                if is_under and len(caption.label.split()) < 2 and column.caption.label:
                    label = ", ".join(filter(None, (column.caption.label, caption.label.lower())))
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
        printed = [at for at in printed if not isinstance(self.book.cells[at].value, str)]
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
