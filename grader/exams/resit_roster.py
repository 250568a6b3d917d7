"""A resit's class list: an ordinary roster, which the instructor may edit."""

from collections.abc import Sequence
from pathlib import Path

from grader.exams.manifest import MANIFEST
from grader.exams.roster_reading.class_table import RosterEntry
from grader.files.atomic_write import write_bytes
from grader.files.cells import Cell, cell_text
from grader.files.column_headings import simplified
from grader.files.delimited import csv_bytes
from grader.files.grid import read_grids
from problems.errors import Fault, InputError
from problems.source.decoding import read_bytes

ROSTER = MANIFEST.with_name("roster.csv")
"""From the resit's folder."""


def add_to_roster(folder: Path, entries: Sequence[RosterEntry], encoding: str | None) -> None:
    """The rows and columns that are there already stay."""
    path = folder / ROSTER
    rows: list[list[Cell]] = [["id", "name"]]
    if path.exists():
        rows = [list(row) for row in read_grids(read_bytes(path), str(path), encoding)[0].rows]
    titles = next((row for row in rows if "id" in _headings(row)), None)
    if titles is None:
        ids = ", ".join(entry.id for entry in entries)
        message = f'no column is headed "id", so these could not be added: {ids}. Head one so.'
        raise InputError(Fault(str(path), message))
    for entry in entries:
        cells = _cells(entry)
        titles += [title for title in cells if simplified(title) not in _headings(titles)]
        by_heading = {simplified(title): text for title, text in cells.items()}
        rows.append([by_heading.get(heading, "") for heading in _headings(titles)])
    write_bytes(path, csv_bytes([*row, *[""] * (len(titles) - len(row))] for row in rows))


def _headings(row: Sequence[Cell]) -> list[str]:
    return [simplified(cell_text(cell)) for cell in row]


def _cells(entry: RosterEntry) -> dict[str, str]:
    """Mail goes to the last address among a student's aliases."""
    address = next((alias for alias in reversed(entry.aliases) if "@" in alias), "")
    others = (alias for alias in entry.aliases if alias != address)
    known = {"email": address, "candidate": entry.candidate}
    known |= {f"other id {n}" if n > 1 else "other id": id for n, id in enumerate(others, 1)}
    return {
        "id": entry.id,
        "name": entry.name,
        "large print": "yes" if entry.arrangement.large_print else "",
        "extra time": entry.arrangement.extra_time,
        **{title: text for title, text in known.items() if text},
    }
