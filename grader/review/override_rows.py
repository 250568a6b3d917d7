"""Decisions as rows of the overrides file. The instructor's own rows and columns are kept."""

from collections.abc import Collection, Sequence
from datetime import datetime, timezone
from pathlib import Path
from typing import NamedTuple

from grader.exams import overrides_file as file
from grader.exams.hand_overrides import fingerprint
from grader.exams.manifest import Manifest
from grader.files.atomic_write import write_bytes
from grader.files.cells import cell_text
from grader.files.delimited import csv_bytes
from grader.files.folder_lock import locked
from grader.files.grid import read_grids
from grader.results.cases import Case
from grader.sheets.grid.tags import ID_PREFIX
from problems.errors import KeelmarkError
from problems.source.decoding import read_bytes


class NewRow(NamedTuple):
    case: Case
    marks: str
    """As the file's column has them."""
    reason: str


def name_of(row: file.OverrideRow) -> str:
    """It holds whatever rows come and go, and whatever a regrade makes of this one's marks."""
    said = row.override.model_dump(exclude={"marks"})
    return row.time + fingerprint(repr((row.student_id, said)))


def change_overrides(
    folder: Path,
    manifest: Manifest,
    add: Sequence[NewRow] = (),
    remove: Collection[str] = (),
    encoding: str | None = None,
) -> None:
    """All or nothing. `remove` has the names of rows. No other row is changed."""
    path = folder / file.OVERRIDES
    with locked(folder):
        file.load_overrides(folder, manifest, encoding)  # A fault in a workbook stops it too.
        content = read_bytes(path) if path.exists() else file.blank_overrides()
        found = file.read_overrides(content, str(path), manifest, encoding) if remove else ()
        lines = {name_of(row): row.line for row in found}
        if not lines.keys() >= set(remove):
            raise KeelmarkError(
                f"That decision is not a row of {path.name}. Delete it where it is."
            )
        gone = {lines[name] for name in remove}
        grid = read_grids(content, str(path), encoding)[0]
        rows = [[*map(cell_text, row)] for n, row in enumerate(grid.rows, 1) if n not in gone]
        headings = _headings(rows)
        time = datetime.now(timezone.utc).isoformat(timespec="milliseconds").replace("+00:00", "Z")
        for fields in (_fields(manifest, row, time) for row in add):
            rows.append([fields.get(heading, "") for heading in headings])
        content = csv_bytes(rows, grid.delimiter or ",")
        file.read_overrides(content, str(path), manifest)
        write_bytes(path, content, fsync=True)


def _headings(rows: list[list[str]]) -> list[str]:
    """Brings the rows up to today's format on the way."""
    at = next(n for n, row in enumerate(rows) if file.NEEDED.issubset(map(str.lower, row)))
    for row in rows[:at]:
        row[:] = [file.FORMAT_TAG.sub(f"[keelmark:{file.FORMAT}]", text) for text in row]
    if "cell" not in map(str.lower, rows[at]):
        for row in filter(None, rows[at:]):
            row.insert(1, "cell" if row is rows[at] else "")
    return [heading.lower() for heading in rows[at]]


def _fields(manifest: Manifest, row: NewRow, time: str) -> dict[str, str]:
    case = row.case
    (student,) = manifest.students_with_id(case.student)
    shown = manifest.shown(student)[0]
    is_unclear = len(manifest.students_like(shown)) > 1 or shown.lower().startswith(("# ", "id"))
    tag = ":".join(filter(None, ("review", case.kind, case.seen)))
    return {
        "id": ID_PREFIX + shown if is_unclear else shown,
        "problem": case.problem,
        "cell": case.cell,
        "marks": row.marks,
        "reason": f"{row.reason} [{tag} {time}]",
    }
