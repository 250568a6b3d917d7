"""From a variant's worksheet to the question that a student sees."""

from collections.abc import Iterator

from problems.figure import draw_figure
from problems.formula.tree import Name
from problems.numbers import show_unit
from problems.question import Box, Column, Datum, Part, Printed, Question, Row, Table
from problems.template import schema
from problems.template.schema import TOTAL
from problems.wording import fill, given_text, paragraphs
from problems.worksheet.layout import Cell, RowPlace
from problems.worksheet.scope import VariantScope

_TOTAL_ROW = RowPlace(TOTAL, "Total", None)


def build_question(scope: VariantScope) -> Question:
    template = scope.worksheet.template
    parts = tuple(_parts(scope))
    tables = [block for part in parts for block in part.blocks if isinstance(block, Table)]
    return Question(
        problem=template.id,
        title=template.title,
        statement=paragraphs(template.file.statement, scope),
        data=tuple(_data(scope, tables)),
        parts=parts,
        figure=draw_figure(scope, solved=False),
    )


def cell_label(cell: Cell, scope: VariantScope) -> str:
    if not cell.table:
        return cell.heading
    if cell.row_index is None:
        return f"{cell.heading}, total"
    table = next(table for table in scope.worksheet.template.file.table if table.id == cell.table)
    place = scope.worksheet.layout.rows[cell.table][cell.row_index]
    label = fill(place.label, scope, place.item)
    is_named = label[:1].isalpha()
    return f"{cell.heading}, {label if is_named else f'{table.row_heading.lower()} {label}'}"


def _parts(scope: VariantScope) -> Iterator[Part]:
    template = scope.worksheet.template
    prompts = {part.id: part.prompt for part in template.file.part} or {"": ""}
    for id, prompt in prompts.items():
        if not template.parts or id in template.parts:
            blocks = (_block(block, scope) for _, block in template.blocks if block.part == id)
            text = " ".join(paragraphs(prompt, scope))
            yield Part(id, text, tuple(block for block in blocks if block))


def _block(block: schema.Table | schema.Step, scope: VariantScope) -> Table | Box | None:
    if isinstance(block, schema.Table):
        return _table(block, scope)
    cell = scope.worksheet.layout.cells[block.id]
    return _box(cell, scope) if cell.asked else None


def _box(cell: Cell, scope: VariantScope) -> Box:
    tolerance = "yes or no" if cell.kind.yes_no else cell.tolerance.describe(cell.kind.unit)
    return Box(cell.id, cell_label(cell, scope), cell.kind, cell.marks, tolerance)


def _table(table: schema.Table, scope: VariantScope) -> Table | None:
    """Without what is neither asked nor printed: an exam of results only keeps just the data."""
    places = (*scope.worksheet.layout.rows[table.id], _TOTAL_ROW)
    grid = {
        column.id: [_table_cell(f"{table.id}.{place.id}.{column.id}", scope) for place in places]
        for column in table.column
    }
    columns = [column for column in table.column if any(grid[column.id])]
    rows = (
        Row(place.id, fill(place.label, scope, place.item), cells)
        for index, place in enumerate(places)
        if any(cells := tuple(grid[column.id][index] for column in columns))
    )
    headings = (
        Column(c.id, c.heading or c.symbol or c.id, "" if c.unit == "1" else show_unit(c.unit))
        for c in columns
    )
    if not columns:
        return None
    return Table(table.id, table.title, table.row_heading, tuple(headings), tuple(rows))


def _table_cell(id: str, scope: VariantScope) -> Box | Printed | None:
    cell = scope.worksheet.layout.cells.get(id)
    if cell is None or not cell.printed:
        return _box(cell, scope) if cell and cell.asked else None
    given = scope.worksheet.template.file.given.get(_printed_given(id, scope).partition(".")[0])
    return Printed(id, given_text(scope[id], given, cell.kind.positive), scope[id])


def _printed_given(id: str, scope: VariantScope) -> str:
    """The given, or item of one, that a printed cell shows unchanged."""
    tree = scope.worksheet.printed[id].tree
    return tree.id if isinstance(tree, Name) else ""


def _data(scope: VariantScope, tables: list[Table]) -> Iterator[Datum]:
    """Every number that the working may use and that no table shows."""
    worksheet = scope.worksheet
    shown = {
        _printed_given(cell.id, scope)
        for table in tables
        for row in table.rows
        for cell in row.cells
        if isinstance(cell, Printed)
    }
    as_row_labels = {
        rows.label
        for table in worksheet.template.file.table
        if any(table.id == one.id for one in tables)
        for rows in table.rows
    }
    for name, given in worksheet.template.file.given.items():
        symbol = worksheet.layout.symbols.get(name)
        if symbol is None or f"{{{name}}}" in as_row_labels:
            continue
        if type(symbol) is tuple and all(item.id in shown for item in symbol):
            continue
        text = given_text(scope[name], given)
        label = given.label or name.replace("_", " ").capitalize()
        if given.positive:
            label += f" ({given.positive} positive)"
        yield Datum(name, label, text, show_unit(given.unit), scope[name])
