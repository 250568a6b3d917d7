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
from grader.exams.own_booklet.page import Entry, Page, is_number
from grader.exams.own_booklet.units import is_unit
from grader.exams.own_booklet.vocabulary import LABELS
from grader.files.cells import Cell, cell_at, cell_text
from grader.render.plurals import first_few
from problems.errors import Fault

Line = tuple[str, Sequence[Cell]]
"""A row, or a column of a sideways table, with its place: "row 8"."""

_MOST_HEADING_ROWS = 3
"""On either side of the row that names the columns."""


@dataclass
class Block:
    """Headings, and the rows under them."""

    page: Page
    kind: Kind
    place: str
    titles: dict[int, str]
    """Of every column, whether it is known or not."""
    columns: list[Column]
    lines: list[Line] = field(default_factory=list)


def contents_of(page: Page, notes: list[Fault]) -> tuple[list[Block], list[Entry]]:
    """Its tables and its particulars. Titles, notes and empty rows are passed over unremarked."""
    lines: list[Line] = []
    hidden: list[Line] = []
    for number, cells in enumerate(page.grid.rows):
        if _filled(cells):
            home = hidden if number in page.grid.hidden_rows else lines
            home.append((f"row {number + 1}", cells))
    blocks, particulars, unknown = _scan(page, lines)
    notes += (*passed_over(page, "hidden", hidden), *passed_over(page, "not known", unknown))
    page.entries += particulars
    return [panel for block in blocks for panel in _panels(block)], particulars


def passed_over(page: Page, why: str, lines: Sequence[Line]) -> Iterator[Fault]:
    """A note, if there are any lines."""
    if quoted := [f'{place} "{cell_text(_filled(cells)[0])[:40]}"' for place, cells in lines]:
        yield page.fault("", f"These rows are {why}, and were passed over: {first_few(quoted)}.")


def _scan(page: Page, lines: Sequence[Line]) -> tuple[list[Block], list[Entry], list[Line]]:
    """The tables, the particulars, and the rows with figures that belong to neither."""
    blocks, particulars, unknown = [], [], []
    block, at, first_free = None, 0, 0
    while at < len(lines):
        place, cells = lines[at]
        used = 1
        if sideways := _sideways(page, lines, at):
            blocks.append(sideways[0])
            block, used = None, sideways[1]
        elif headed := _headed(page, lines, first_free, at):
            block, used = headed
            blocks.append(block)
        elif entries := _particulars(page, place, cells, within=block):
            particulars += entries
        elif block and _is_row_of(block, cells):
            block.lines.append((place, cells))
        elif len(_filled(cells)) > 1 and any(map(is_number, cells)):
            unknown.append((place, cells))
        else:
            at += 1
            continue  # It may be the first row of the next table's headings.
        first_free = at = at + used
    return blocks, particulars, unknown


def _headed(
    page: Page, lines: Sequence[Line], first_free: int, at: int
) -> tuple[Block, int] | None:
    """The table whose columns this row names, and how many rows its headings take from here."""
    place, cells = lines[at]
    if len(_filled(cells)) < 2 or not _has_name(cells) or not may_be_headings(cells):
        return None
    if len(_filled(cells)) == 2 and _is_particular(cells):
        return None
    start = _first_filled(cells)
    after = (row for _, row in lines[at + 1 : at + 1 + _MOST_HEADING_ROWS])
    below = list(takewhile(lambda row: _continues_headings(row, start), after))
    above = [row for _, row in lines[max(first_free, at - _MOST_HEADING_ROWS) : at]]
    # A lone text in the first column is a title, or heads a group of tanks.
    rows = [
        row
        for row in (*above, cells, *below)
        if len(_filled(row)) > 1 or _first_filled(row) > start
    ]
    if not (block := _block(page, place, rows)):
        return None
    if block.kind == "hydrostatics" and not any(heading.water for _, heading in block.columns):
        title = " ".join(cell_text(row[_first_filled(row)]) for row in above if row not in rows)
        block.columns = [
            (column, under(title, heading) if heading.key == "displacements" else heading)
            for column, heading in block.columns
        ]
    return block, 1 + len(below)


def _continues_headings(cells: Sequence[Cell], start: int) -> bool:
    is_data = is_number(cell_at(cells, start)) or _is_particular(cells)
    return may_be_headings(cells) and not is_data


def _is_particular(cells: Sequence[Cell]) -> bool:
    label, *rest = _filled(cells)
    return bool(rest and particular_heading(cell_text(label)))


def _block(page: Page, place: str, heading_rows: Sequence[Sequence[Cell]]) -> Block | None:
    texts = heading_texts(heading_rows)
    columns = named_columns(texts)
    if not (kind := kind_of(columns)):
        return None
    titles = {at: " ".join(parts) for at, parts in enumerate(texts) if parts}
    return Block(page, kind, place, titles, columns)


def _sideways(page: Page, lines: Sequence[Line], at: int) -> tuple[Block, int] | None:
    """A table with its headings down the left, and how many rows it takes."""
    place, cells = lines[at]
    start = _first_filled(cells)
    if not _has_name(cells[start : start + 1]) or len(_filled(cells)) < 3:
        return None
    rows = [cells]
    for _, row in lines[at + 1 :]:
        label = cell_at(row, start)
        is_labelled = isinstance(label, str) and ("°" in label or not is_number(label))
        if not is_labelled or label == cells[start] or sum(map(is_number, row[start + 1 :])) < 2:
            break
        rows.append(row)
    if len(rows) < 2:
        return None
    turned = list(zip_longest(*rows, fillvalue=""))
    first = next(n for n in range(start + 1, len(turned)) if is_number(turned[n][1]))
    if not (block := _block(page, place, turned[start:first])):
        return None
    from xlsxwriter.utility import xl_col_to_name

    columns = ((f"column {xl_col_to_name(n)}", row) for n, row in enumerate(turned))
    block.lines = [line for line in list(columns)[first:] if _is_row_of(block, line[1])]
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
        lines = [line for line in block.lines if _filled(line[1][left:right])]
        if lines or left == pieces[0][0]:
            yield Block(block.page, block.kind, block.place, titles, columns, lines)


def _particulars(
    page: Page, place: str, cells: Sequence[Cell], within: Block | None
) -> list[Entry]:
    """Each is a label and a value, with perhaps a symbol and a unit in cells beside them."""
    filled = _filled(cells)
    if len(filled) == 1 and isinstance(filled[0], str):
        filled = [part for part in re.split(r" *[:=] *", filled[0], maxsplit=1) if part]
    starts = [
        at
        for at, cell in enumerate(filled)
        if isinstance(cell, str) and not is_number(cell) and particular_heading(cell)
    ]
    is_table_row = starts[:1] != [0] or sum(map(is_number, filled)) > 2 * len(starts)
    if within and is_table_row:
        return []
    entries = []
    for start, end in pairwise((*starts, len(filled))):
        label, *rest = filled[start:end]
        if entry := _particular(page, place, cell_text(label), rest):
            entries.append(entry)
    return entries


def _particular(page: Page, place: str, label: str, rest: Sequence[Cell]) -> Entry | None:
    rest = [cell for cell in rest if cell_text(cell) not in (":", "=")]
    heading = particular_heading(label)
    if heading is None or not rest:
        return None
    if heading.key == "name":
        return Entry(page, place, heading, rest[0])
    at = next((at for at, cell in enumerate(rest) if is_number(cell)), 0)
    heading = _with_words(heading, rest[:at])
    after = cell_at(rest, at + 1)
    first, _, more = plain("" if is_number(after) else cell_text(after)).partition(" ")
    # Where no unit has been named, a lone word after the value must be one. More is a remark.
    if heading and first and (is_unit(first.strip("()[]")) or not (more or heading.units)):
        heading = _with_words(heading, [after])
    return Entry(page, place, heading, rest[at]) if heading else None


def _with_words(heading: Heading, cells: Sequence[Cell]) -> Heading | None:
    words = (f"({cell_text(cell).strip('()[]')})" for cell in cells)
    return particular_heading(" ".join((heading.text, *words)))


def _is_row_of(block: Block, cells: Sequence[Cell]) -> bool:
    """Any number under a heading makes it one, so that a damaged row is reported, not skipped."""
    own = (cell_at(cells, at) for at, heading in block.columns if heading.key not in LABELS)
    return len(_filled(cells)) > 1 and any(map(is_number, own))


def _has_name(cells: Sequence[Cell]) -> bool:
    texts = (cell for cell in cells if isinstance(cell, str) and not is_number(cell))
    return any(map(column_headings, texts))


def _filled(cells: Sequence[Cell]) -> list[Cell]:
    return [cell for cell in cells if cell_text(cell)]


def _first_filled(cells: Sequence[Cell]) -> int:
    return next(at for at, cell in enumerate(cells) if cell_text(cell))
