"""The tables of a question, as a paper prints them: the data apart from what is to be found."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from problems.question import Box, Datum, Printed, Row, Table


def data_of(table: Table) -> Table | None:
    """Without its boxes, or the rows and columns that had nothing else."""
    data = _with_only(table, Printed)
    rows = (
        replace(row, cells=tuple(None if isinstance(cell, Box) else cell for cell in row.cells))
        for row in data.rows
    )
    return replace(data, rows=tuple(rows)) if data.rows else None


def results_of(table: Table) -> Table:
    return _with_only(table, Box)


def without_stated_row(table: Table, data: Iterable[Datum]) -> Table:
    """A table of weights may start with the ship herself, whose figures the prose has given."""
    if len(table.rows) < 2 or table.rows[0].id.isdigit():
        return table
    first, *others = table.rows
    stated = {(datum.value, datum.unit) for datum in data if datum.is_in_prose}
    cells = [
        (c, col) for c, col in zip(first.cells, table.columns, strict=True) if type(c) is Printed
    ]
    is_stated = all(not c.is_unknown and (c.value, column.unit) in stated for c, column in cells)
    is_list = all(row.id.isdigit() for row in others)
    return replace(table, rows=tuple(others)) if is_stated and is_list else table


def _with_only(table: Table, kind: type) -> Table:
    rows = [row for row in table.rows if any(isinstance(cell, kind) for cell in row.cells)]
    kept = [
        at for at in range(len(table.columns)) if any(isinstance(r.cells[at], kind) for r in rows)
    ]
    return replace(
        table,
        columns=tuple(table.columns[at] for at in kept),
        rows=tuple(replace(row, cells=tuple(row.cells[at] for at in kept)) for row in rows),
    )


def merged(first: Table, other: Table) -> Table | None:
    """As one table, if `other` repeats a column of `first` for the same items."""
    own, theirs = _by_label(first.rows), _by_label(other.rows)
    is_alike = first.row_heading == other.row_heading and theirs.keys() <= own.keys()
    if not is_alike or len(own) < len(first.rows) or len(theirs) < len(other.rows):
        return None
    repeated = {
        at: position
        for at, column in enumerate(other.columns)
        for position, earlier in enumerate(first.columns)
        if column.title == earlier.title
    }
    pairs = [(row, own[label]) for label, row in theirs.items()]
    if not repeated or any(
        _texts(row, repeated) != _texts(earlier, repeated.values()) for row, earlier in pairs
    ):
        return None
    added = [at for at in range(len(other.columns)) if at not in repeated]

    def widened(row: Row) -> Row:
        more = (theirs[row.label].cells[at] if row.label in theirs else None for at in added)
        return replace(row, cells=(*row.cells, *more))

    columns = (*first.columns, *(other.columns[at] for at in added))
    title = first.title if first.title == other.title else ""
    return replace(first, title=title, columns=columns, rows=tuple(map(widened, first.rows)))


def _by_label(rows: Sequence[Row]) -> dict[str, Row]:
    return {row.label: row for row in rows}


def _texts(row: Row, columns: Iterable[int]) -> list[str]:
    return [cell.text if isinstance(cell := row.cells[at], Printed) else "" for at in columns]
