"""One table of the booklet, put together from the pieces that it is printed in."""

from collections.abc import Sequence
from dataclasses import fields, replace
from itertools import pairwise

from grader.exams.own_booklet.column_choice import chosen_columns
from grader.exams.own_booklet.conventions import Conventions
from grader.exams.own_booklet.heading_rows import Kind
from grader.exams.own_booklet.headings import Key
from grader.exams.own_booklet.page import Entry, Row
from grader.exams.own_booklet.sums import is_called_a_sum, sums_among
from grader.exams.own_booklet.table_finder import Block, passed_over
from grader.files.cells import cell_at
from grader.render.plurals import first_few
from problems.seeded_booklet import Hold, Hydrostatics, Tank

MAX_ROWS = 5000
_FIELDS = {
    "hydrostatics": [field.name for field in fields(Hydrostatics)],
    "cross_curves": ["displacements", "flooding_angles"],
    "tanks": ["label", *(field.name for field in fields(Tank))],
    "holds": ["label", *(field.name for field in fields(Hold))],
}
"""The first is the one that the table is entered by."""
_REQUIRED = {
    "hydrostatics": {"drafts": "Draft", "displacements": "Displacement"},
    "cross_curves": {"displacements": "Displacement"},
    "tanks": {
        "label": "Tank", "volume": "Volume", "density": "Density", "mass": "Mass", "kg": "Kg",
        "lcg": "Lcg", "tcg": "Tcg", "free_surface_moment": "FSM",
    },
    "holds": {"label": "Hold", "volume": "Volume", "kg": "Kg", "lcg": "Lcg"},
}  # fmt: skip


class Table:
    """Lightest row first, whichever way the file runs. One that the files lack has no rows."""

    def __init__(self, rows: Sequence[Row], conventions: Conventions) -> None:
        self.rows, self.conventions = rows, conventions
        self.columns = list(rows[0]) if rows else []
        self._numbers: dict[Key, tuple[float, ...]] = {}

    def numbers(self, key: Key) -> tuple[float, ...]:
        """Empty if the table has no such column."""
        if key not in self._numbers:
            entries = (row[key] for row in self.rows if key in row)
            self._numbers[key] = tuple(map(self.conventions.number, entries))
        return self._numbers[key]

    def written(self, key: Key, at: int) -> str:
        """In the file's own unit and sign, for messages."""
        return str(self.rows[at][key].figure)

    def report(self, key: Key, at: int, message: str) -> None:
        self.conventions.faults.append(self.rows[at][key].line.fault(message))


def table_of(kind: Kind, blocks: Sequence[Block], conventions: Conventions) -> Table:
    """From the blocks of this kind. Its faults are added to the conventions'."""
    faults_before, own = len(conventions.faults), [block for block in blocks if block.kind == kind]
    pieces: list[list[Row]] = []
    for block in own:
        if rows := _rows(block, pieces[0][0] if pieces else {}, conventions):
            pieces.append(rows)
    rows = _joined(kind, pieces, conventions) if pieces else []
    if own and len(conventions.faults) == faults_before and (message := _lack(own[0], rows)):
        conventions.faults.append(own[0].head.fault(message))
    return Table(rows, conventions)


def _lack(block: Block, rows: Sequence[Row]) -> str:
    least = 1 if block.kind in ("tanks", "holds") else 2
    if not least <= len(rows) <= MAX_ROWS:
        return f"this table has {len(rows)} rows of numbers, and needs from {least} to {MAX_ROWS}."
    if not (missing := [key for key in _REQUIRED[block.kind] if key not in rows[0]]):
        return ""
    unused = (heading for _, heading in block.columns if heading.key in missing)
    if fresh := [heading.text[:80] for heading in unused if heading.water == "fresh"]:
        return f'"{fresh[0]}" is for fresh water. Add a column for sea water, of density 1.025.'
    wanted = " or ".join(_REQUIRED[block.kind][key] for key in missing)
    titles = first_few([f'"{title[:40]}"' for title in block.titles.values()])
    return f"this table has no column headed {wanted}. Add it, or rename one of: {titles}."


def _rows(block: Block, earlier: Row, conventions: Conventions) -> list[Row]:
    sums = [line for line in block.lines if is_called_a_sum(line, block)]
    lines = [line for line in block.lines if line not in sums]
    columns = chosen_columns(replace(block, lines=lines), _FIELDS[block.kind], earlier, conventions)
    rows = [
        {heading.key: Entry(line, heading, cell_at(line.cells, at)) for at, heading in columns}
        for line in lines
    ]
    block.head.page.entries += [row[key] for row in rows for key in row if key != "label"]
    left_out: list[int] = []
    if rows and "label" in rows[0]:
        left_out = sums_among(rows)
        sums += [lines[at] for at in left_out]
    elif rows and (key := _FIELDS[block.kind][0]) in rows[0]:
        # Some tables begin at the keel, where nothing floats.
        left_out = [at for at in (0, len(rows) - 1) if rows[at][key].value == 0]
    conventions.notes += passed_over("sums", sums)
    return [row for at, row in enumerate(rows) if at not in left_out]


def _joined(kind: Kind, pieces: list[list[Row]], conventions: Conventions) -> list[Row]:
    """Pieces add rows, or add columns to the same rows."""
    key = _FIELDS[kind][0]
    if key == "label":
        for piece in pieces:
            if piece[0].keys() != pieces[0][0].keys():
                _refuse_second(kind, piece[0], conventions)
        return [row for piece in pieces for row in piece]
    by_columns: dict[frozenset[Key], list[Row]] = {}
    rising = [_rising(piece, key) for piece in pieces]
    for piece in sorted(rising, key=lambda piece: _value(piece[0], key)):
        rows = by_columns.setdefault(frozenset(piece[0]), [])
        if rows and _agree(rows[-1], piece[0]):
            piece = piece[1:]
        elif rows and _value(piece[0], key) <= _value(rows[-1], key):
            _refuse_second(kind, piece[0], conventions)
        rows += piece
    rows, *others = by_columns.values()
    for other in others:
        if len(other) == len(rows) and all(map(_agree, rows, other)):
            rows = [extra | row for row, extra in zip(rows, other, strict=True)]
        else:
            _refuse_second(kind, other[0], conventions)
    return rows


def _refuse_second(kind: Kind, row: Row, conventions: Conventions) -> None:
    message = (
        f"this is a second table of {kind.replace('_', ' ')}, which neither carries the first on "
        "nor has the same rows. Join the two, or remove one."
    )
    conventions.faults += [entry.line.fault(message) for entry in row.values()][:1]


def _rising(rows: list[Row], key: str) -> list[Row]:
    falls = sum(_value(after, key) < _value(before, key) for before, after in pairwise(rows))
    return rows[::-1] if falls > (len(rows) - 1) / 2 else rows


def _value(row: Row, key: str) -> float:
    return (row[key].value if key in row else None) or 0.0


def _agree(row: Row, other: Row) -> bool:
    shared = row.keys() & other.keys()
    return bool(shared) and all(row[key].figure == other[key].figure for key in shared)
