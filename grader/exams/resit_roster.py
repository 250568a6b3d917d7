"""A resit's class list: an ordinary roster, which the instructor may edit."""

from collections.abc import Sequence
from pathlib import Path

from grader.exams.manifest import MANIFEST
from grader.exams.roster_reading.class_table import RosterEntry
from grader.exams.roster_writing import roster_cells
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
        cells = roster_cells(entry)
        titles += [title for title in cells if simplified(title) not in _headings(titles)]
        by_heading = {simplified(title): text for title, text in cells.items()}
        rows.append([by_heading.get(heading, "") for heading in _headings(titles)])
    write_bytes(path, csv_bytes([*row, *[""] * (len(titles) - len(row))] for row in rows))


def _headings(row: Sequence[Cell]) -> list[str]:
    return [simplified(cell_text(cell)) for cell in row]
