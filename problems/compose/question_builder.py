"""From a variant's worksheet to the question that a student sees."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from problems.compose.asking_text import asking_sentences
from problems.compose.extract import extract_tables
from problems.compose.givens_text import (
    IN_WORDS,
    direction_of,
    fill,
    given_text,
    names_printed,
    paragraphs,
    unit_of,
    with_its_side,
)
from problems.draw.option_order import order_of
from problems.draw.written_givens import SOURCE, carried_in
from problems.formula.functions import flatten
from problems.numbers import with_unit
from problems.picture import Picture
from problems.question import AnswerKind, Box, Datum, Part, Precision, Printed, Question, Row, Table
from problems.template import schema
from problems.template.turned_form import TurnedForm
from problems.worksheet.layout import Cell, RowPlace
from problems.worksheet.scope import VariantScope

_MOST_SHARED_BOXES = 5000


def build_question(scope: VariantScope) -> Question:
    template = scope.template
    parts = tuple(_parts(scope))
    tables = [block for part in parts for block in part.blocks if isinstance(block, Table)]
    if parts and (extracts := tuple(extract_tables(scope))):
        theory = {cell.part for cell in scope.worksheet.layout.by_hand.values() if cell.is_theory}
        first = next(part for part in parts if part.id not in theory)
        parts = tuple(replace(p, blocks=extracts + p.blocks) if p is first else p for p in parts)
    return Question(
        problem=template.id,
        title=template.title,
        statement=(*_statement(scope), *_carried_note(scope, tables)),
        data=tuple(_data(scope, tables)),
        parts=parts,
        figure=None,
        pictures=pictures(scope, "question"),
        words=template.words,
        free_working=template.free_working,
    )


def _statement(scope: VariantScope) -> Iterator[str]:
    yield from paragraphs(scope.template.file.statement, scope)
    yield from paragraphs(scope.worksheet.layout.prompts.get("", ""), scope)
    what_to_find, *sign_rules = _asking(scope)
    if what_to_find and not scope.template.exam_parts:
        yield what_to_find
    yield from sign_rules


def _asking(scope: VariantScope) -> list[str]:
    """What a turned question asks, and then any rule for signs. An exam's own words say these."""
    template = scope.template
    if not isinstance(template, TurnedForm) or template.has_own_statement:
        return [""]
    layout, label_of = scope.worksheet.layout, partial(cell_label, scope=scope)
    return list(asking_sentences(layout, template.plan.asked, label_of))


def pictures(scope: VariantScope, where: str) -> tuple[Picture, ...]:
    """`where` is "question" or "solution"."""
    template = scope.template
    return tuple(
        replace(
            template.pictures[picture.file],
            alt=fill(" ".join(picture.alt.split()), scope),
            caption=fill(picture.caption, scope),
        )
        for picture in template.file.picture
        if picture.show in ("both", where)
    )


def shown_kind(cell: Cell, givens: Mapping[str, Any]) -> AnswerKind:
    """With its options as they are printed, and without the words that would give it away."""
    options = cell.kind.options
    order = order_of(cell.id, len(options), givens)
    return replace(cell.kind, options=tuple(options[number - 1] for number in order), words=())


def _carried_note(scope: VariantScope, tables: list[Table]) -> Iterator[str]:
    """A composed statement stars no value, and the list of givens says where each comes from."""
    if isinstance(scope.template, TurnedForm) and not scope.template.has_own_statement:
        cells = (cell for table in tables for row in table.rows for cell in row.cells)
        if not any(isinstance(cell, Printed) and cell.is_carried for cell in cells):
            return
    if sources := dict.fromkeys(carried.source for carried in carried_in(scope.givens).values()):
        words = scope.template.words
        is_translated = words.translates("carried")
        yield words("carried", source=" / ".join(sources) if is_translated else _by_place(sources))


def _by_place(sources: Iterable[str]) -> str:
    """`“KG” or “GM” in Problem 1(a)`, with each place named once."""
    places: dict[str, list[str]] = {}
    for source in sources:
        label, quote, place = source.rpartition("”")
        places.setdefault(place, []).append(label + quote)
    return ", or ".join(" or ".join(labels) + place for place, labels in places.items())


def cell_label(cell: Cell, scope: VariantScope) -> str:
    cell = cell.moved_from or cell
    if not cell.table:
        return fill(cell.heading, scope) if cell.is_theory else cell.heading
    table = next(own for own in scope.template.file.table if own.id == cell.table)
    row = "total"
    if cell.row_index is not None:
        place = scope.worksheet.layout.rows[cell.table][cell.row_index]
        row = _row_label(place, scope)
    if not row[:1].isalpha():
        # Under the heading "Heel (°)", row 17 is "heel 17°".
        name, _, unit = table.row_heading.removesuffix(")").partition(" (")
        row = f"{name.lower() if name.istitle() else name} {with_unit(row, unit)}"
    tables = [block for block in scope.worksheet.layout.blocks if isinstance(block, schema.Table)]
    namesakes = sum(column.heading == cell.heading for other in tables for column in other.column)
    number = next((at for at, other in enumerate(tables, 1) if other.id == table.id), 0)
    return f"{cell.heading}, {row}" + (f" (table {number})" if namesakes > 1 and number else "")


def _row_label(place: RowPlace, scope: VariantScope) -> str:
    """A turned question may be without the given that labels the rows."""
    return fill(place.label, scope, place.item) or place.id


def _parts(scope: VariantScope) -> Iterator[Part]:
    for id, prompt in scope.worksheet.layout.prompts.items():
        blocks = (_block(b, scope) for b in scope.worksheet.layout.blocks if b.part == id)
        text = id and " ".join(paragraphs(prompt, scope))
        if id and not prompt and scope.template.exam_parts:
            text = _asking(scope)[0] or scope.template.words("own_question")
        working = math.fsum(cell.marks for cell in _in_working(scope) if cell.part == id)
        yield Part(id, text, tuple(block for block in blocks if block), working)


def _block(block: schema.Table | Cell, scope: VariantScope) -> Table | Box | None:
    if isinstance(block, schema.Table):
        return _table(block, scope)
    cell = scope.worksheet.layout.cells[block.id]
    label = cell_label(cell, scope) if cell.is_theory else ""
    return _box(cell, scope, label) if cell.has_box else None


def _box(cell: Cell, scope: VariantScope, row_label: str = "") -> Box:
    """Shared by all the variants that give its row the same label."""
    boxes = scope.worksheet.layout.boxes
    box = boxes.get((cell.id, row_label))
    if box is None:
        tolerance = cell.kind.wanted or cell.tolerance.describe(cell.kind.unit)
        symbol = cell.working.symbol if isinstance(cell.working, schema.Step) else ""
        label, precision = cell_label(cell, scope), _precision(cell)
        box = Box(cell.id, label, cell.kind, cell.marks, tolerance, symbol, precision)
        if len(boxes) < _MOST_SHARED_BOXES:
            boxes[cell.id, row_label] = box
    return replace(box, kind=shown_kind(cell, scope.givens)) if cell.kind.is_worded else box


def _precision(cell: Cell) -> Precision | None:
    tolerance = cell.tolerance
    if not cell.kind.is_number or not tolerance.sets_precision:
        return None
    if tolerance.decimals is not None:
        return Precision("decimals", tolerance.decimals)
    return Precision("figures", tolerance.figures) if tolerance.figures else Precision("exact")


def _table(table: schema.Table, scope: VariantScope) -> Table | None:
    columns, places = scope.worksheet.layout.shown[table.id]
    rows = []
    for place, cells in places:
        label = _row_label(place, scope)
        rows.append(Row(place.id, label, tuple([_table_cell(c, label, scope) for c in cells])))
    shown = Table(table.id, table.title, table.row_heading, columns, tuple(rows))
    if any(cell.table == table.id for cell in _in_working(scope)):
        shown = replace(shown, title="")  # It would name the method.
    return shown if rows else None


def _in_working(scope: VariantScope) -> Iterator[Cell]:
    cells = scope.worksheet.layout.asked.values() if scope.template.free_working else ()
    return (cell for cell in cells if cell.in_working)


def _table_cell(cell: Cell | None, row_label: str, scope: VariantScope) -> Box | Printed | None:
    if cell is None or not cell.printed:
        return _box(cell, scope, row_label) if cell else None
    if cell.found_by:
        return Printed(cell.id, cell.symbol, 0.0, is_unknown=True)
    name = scope.worksheet.printed_givens[cell.id].partition(".")[0]
    value = scope.cell_values[cell.id]
    text = given_text(value, scope.template.file.given.get(name), cell.kind.positive)
    is_carried = name + SOURCE in scope.givens
    return Printed(cell.id, f"{text}*" if is_carried else text, value, is_carried)


def is_left_out(given: schema.Given, value: float | tuple[float, ...]) -> bool:
    """Zero stands in for a given that this form is without."""
    return bool(given.when and given.default) and not any(flatten([value]))


def _items(
    name: str, given: schema.Given, values: tuple[float | None, ...], shown: set[str]
) -> Iterator[Datum]:
    """Those that no table shows, of a list that has an unknown item."""
    for number, value in enumerate(values, 1):
        if value is not None and f"{name}.{number}" not in shown:
            label = f"{given.called(name)}, number {number}"
            text = given_text(value, given, given.positive)
            yield Datum(f"{name}.{number}", label, text, unit_of(given), value)


def _data(scope: VariantScope, tables: list[Table]) -> Iterator[Datum]:
    """Every number that the working may use and that no table shows."""
    worksheet = scope.worksheet
    shown = {
        worksheet.printed_givens[cell.id]
        for table in tables
        for row in table.rows
        for cell in row.cells
        if isinstance(cell, Printed) and not cell.is_unknown
    }
    as_row_labels = {
        rows.label
        for table in worksheet.template.file.table
        for printed in tables
        if table.id == printed.id and len(printed.rows) >= len(worksheet.layout.rows[table.id])
        for rows in table.rows
    }
    texts = (scope.template.file.statement, *worksheet.layout.prompts.values())
    in_prose = {name for text in texts for name in names_printed(text, scope)}
    for name, given in worksheet.template.file.given.items():
        symbol = worksheet.layout.symbols.get(name)
        if symbol is None or f"{{{name}}}" in as_row_labels or given.booklet or given.derived:
            continue
        if type(symbol) is tuple and None in scope[name]:
            yield from _items(name, given, scope[name], shown)
            continue
        if type(symbol) is tuple and all(item.id in shown for item in symbol):
            continue
        if is_left_out(worksheet.template.whole.file.given.get(name, given), scope[name]):
            continue
        label, value = given.called(name), scope[name]
        source = str(scope.givens.get(name + SOURCE, ""))
        carried = f": {worksheet.template.words('carried_given', source=source)}" if source else ""
        in_words = (label + carried, with_its_side(value, given)) if given.positive else None
        if given.positive and given.positive in IN_WORDS and type(value) is float:
            label += f", {IN_WORDS[direction_of(value, given.positive)]}" if value else ""
            value = abs(value)
        elif given.positive:
            label += f" ({IN_WORDS.get(given.positive, given.positive)} positive)"
        printed = given_text(value, given), unit_of(given), value, given.symbol
        yield Datum(name, label + carried, *printed, source, name in in_prose, in_words)
