"""Finding a booklet's tables and particulars in a worksheet, wherever they stand."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise, takewhile, zip_longest

from grader.exams.own_booklet.heading_rows import (
    Column,
    Kind,
    heading_texts,
    kind_of,
    may_be_headings,
    named_columns,
)
from grader.exams.own_booklet.headings import (
    Heading,
    column_headings,
    particular_heading,
    plain,
    under,
)
from grader.exams.own_booklet.page import Entry, Line, Page, is_number
from grader.exams.own_booklet.units import is_unit
from grader.exams.own_booklet.vocabulary import LABELS
from grader.files.cells import Cell, Grid, cell_at, cell_text
from grader.render.plurals import first_few
from problems.errors import Fault

_MOST_HEADING_ROWS = 3
"""On either side of the row that names the columns."""


@dataclass
class Block:
    """Headings, and the rows under them."""

    head: Line
    """The row that names the columns."""
    kind: Kind
    titles: dict[int, str]
    """Of every column, whether it is known or not."""
    columns: list[Column]
    lines: list[Line] = field(default_factory=list)

    def has_as_row(self, line: Line) -> bool:
        """Any number under a heading will do, so that a damaged row is reported, not skipped."""
        own = (cell_at(line.cells, at) for at, heading in self.columns if heading.key not in LABELS)
        return len(line.filled) > 1 and any(map(is_number, own))


def contents_of(file: str, grid: Grid, notes: list[Fault]) -> tuple[list[Block], list[Entry]]:
    """Its tables and its particulars. Titles, notes and empty rows are passed over unremarked."""
    page = Page(file, grid.name)
    lines: list[Line] = []
    hidden: list[Line] = []
    for number, cells in enumerate(grid.rows):
        if any(map(cell_text, cells)):
            home = hidden if number in grid.hidden_rows else lines
            home.append(Line(page, f"row {number + 1}", cells))
    blocks, particulars, unknown = _scan(lines)
    notes += (*passed_over("hidden", hidden), *passed_over("not known", unknown))
    page.entries += particulars
    return [panel for block in blocks for panel in _panels(block)], particulars


def passed_over(why: str, lines: Sequence[Line]) -> Iterator[Fault]:
    """A note, if there are any lines."""
    if lines:
        quoted = first_few([f'{line.place} "{cell_text(line.filled[0])[:40]}"' for line in lines])
        yield lines[0].page.fault(f"These rows are {why}, and were passed over: {quoted}.")


def _scan(lines: Sequence[Line]) -> tuple[list[Block], list[Entry], list[Line]]:
    """The tables, the particulars, and the rows with figures that belong to neither."""
    blocks, particulars, unknown = [], [], []
    block, first_free = None, 0
    for at, line in enumerate(lines):
        if at < first_free:
            continue
        used = 1
        if sideways := _sideways(lines, at):
            blocks.append(sideways[0])
            block, used = None, sideways[1]
        elif headed := _headed(lines, first_free, at):
            block, used = headed
            blocks.append(block)
        elif entries := _particulars(line, is_in_table=block is not None):
            particulars += entries
        elif block and block.has_as_row(line):
            block.lines.append(line)
        elif len(line.filled) > 1 and any(map(is_number, line.cells)):
            unknown.append(line)
        else:
            continue  # It may be the first row of the next table's headings.
        first_free = at + used
    return blocks, particulars, unknown


def _headed(lines: Sequence[Line], first_free: int, at: int) -> tuple[Block, int] | None:
    """The table whose columns this row names, and how many rows its headings take from here."""
    head = lines[at]
    if len(head.filled) < 2 or not _has_name(head.cells) or not may_be_headings(head.cells):
        return None
    if len(head.filled) == 2 and _is_particular(head):
        return None
    after = lines[at + 1 : at + 1 + _MOST_HEADING_ROWS]
    below = list(takewhile(lambda line: _continues_headings(line, head.start), after))
    above = lines[max(first_free, at - _MOST_HEADING_ROWS) : at]
    # A lone text in the first column is a title, or heads a group of tanks.
    rows = [row for row in (*above, head, *below) if len(row.filled) > 1 or row.start > head.start]
    if not (block := _block(head, [row.cells for row in rows])):
        return None
    if block.kind == "hydrostatics" and not any(heading.water for _, heading in block.columns):
        title = " ".join(cell_text(row.filled[0]) for row in above if row not in rows)
        block.columns = [
            (column, under(title, heading) if heading.key == "displacements" else heading)
            for column, heading in block.columns
        ]
    return block, 1 + len(below)


def _continues_headings(line: Line, start: int) -> bool:
    is_data = is_number(cell_at(line.cells, start)) or _is_particular(line)
    return may_be_headings(line.cells) and not is_data


def _is_particular(line: Line) -> bool:
    return len(line.filled) > 1 and bool(particular_heading(cell_text(line.filled[0])))


def _block(head: Line, heading_rows: Sequence[Sequence[Cell]]) -> Block | None:
    texts = heading_texts(heading_rows)
    columns = named_columns(texts)
    if not (kind := kind_of(columns)):
        return None
    titles = {at: " ".join(parts) for at, parts in enumerate(texts) if parts}
    return Block(head, kind, titles, columns)


def _sideways(lines: Sequence[Line], at: int) -> tuple[Block, int] | None:
    """A table with its headings down the left, and how many rows it takes."""
    head, start = lines[at], lines[at].start
    if len(head.filled) < 3 or not _has_name(head.filled[:1]):
        return None
    rows = [head.cells]
    for row in (line.cells for line in lines[at + 1 :]):
        label = cell_at(row, start)
        is_labelled = isinstance(label, str) and ("°" in label or not is_number(label))
        if not is_labelled or label == head.filled[0] or sum(map(is_number, row[start + 1 :])) < 2:
            break
        rows.append(row)
    if len(rows) < 2:
        return None
    turned = list(zip_longest(*rows, fillvalue=""))
    first = next(n for n in range(start + 1, len(turned)) if is_number(turned[n][1]))
    if not (block := _block(head, turned[start:first])):
        return None
    from xlsxwriter.utility import xl_col_to_name

    columns = [Line(head.page, f"column {xl_col_to_name(n)}", row) for n, row in enumerate(turned)]
    block.lines = list(filter(block.has_as_row, columns[first:]))
    return block, len(rows)


def _panels(block: Block) -> Iterator[Block]:
    """A long table may be printed in pieces side by side, each with the same headings."""
    starts = [at for at, title in block.titles.items() if title == block.titles[min(block.titles)]]
    named = {at for at, _ in block.columns}
    pieces = list(pairwise((*starts, max(block.titles) + 1)))
    if not all(len(named.intersection(range(*piece))) > 1 for piece in pieces):
        pieces = [(0, max(block.titles) + 1)]
    for left, right in pieces:
        titles = {at: title for at, title in block.titles.items() if left <= at < right}
        columns = [column for column in block.columns if column[0] in titles]
        lines = [line for line in block.lines if any(map(cell_text, line.cells[left:right]))]
        if lines or left == pieces[0][0]:
            yield Block(block.head, block.kind, titles, columns, lines)


def _particulars(line: Line, is_in_table: bool) -> list[Entry]:
    """Each is a label and a value, with perhaps a symbol and a unit in cells beside them."""
    filled = line.filled
    if len(filled) == 1 and isinstance(filled[0], str):
        filled = [part for part in re.split(r" *[:=] *", filled[0], maxsplit=1) if part]
    starts = [
        at
        for at, cell in enumerate(filled)
        if isinstance(cell, str) and not is_number(cell) and particular_heading(cell)
    ]
    is_table_row = starts[:1] != [0] or sum(map(is_number, filled)) > 2 * len(starts)
    if is_in_table and is_table_row:
        return []
    pieces = (filled[start:end] for start, end in pairwise((*starts, len(filled))))
    return [entry for label, *rest in pieces if (entry := _particular(line, label, rest))]


def _particular(line: Line, label: Cell, rest: Sequence[Cell]) -> Entry | None:
    rest = [cell for cell in rest if cell_text(cell) not in (":", "=")]
    heading = particular_heading(cell_text(label))
    if heading is None or not rest:
        return None
    if heading.key == "name":
        return Entry(line, heading, rest[0])
    at = next((at for at, cell in enumerate(rest) if is_number(cell)), 0)
    heading = _with_words(heading, rest[:at])
    after = cell_at(rest, at + 1)
    first, _, more = plain("" if is_number(after) else cell_text(after)).partition(" ")
    # Where no unit has been named, a lone word after the value must be one. More is a remark.
    if heading and first and (is_unit(first.strip("()[]")) or not (more or heading.units)):
        heading = _with_words(heading, [after])
    return Entry(line, heading, rest[at]) if heading else None


def _with_words(heading: Heading, cells: Sequence[Cell]) -> Heading | None:
    words = (f"({cell_text(cell).strip('()[]')})" for cell in cells)
    return particular_heading(" ".join((heading.text, *words)))


def _has_name(cells: Sequence[Cell]) -> bool:
    texts = (cell for cell in cells if isinstance(cell, str) and not is_number(cell))
    return any(map(column_headings, texts))
