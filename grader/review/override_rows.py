"""Decisions as rows of the overrides file. The instructor's own rows and columns are kept."""

from collections.abc import Sequence
from pathlib import Path

from grader.exams import overrides_file as file
from grader.exams.hand_overrides import HandOverride, clash
from grader.exams.manifest import Manifest
from grader.files.atomic_write import write_bytes
from grader.files.cells import cell_text
from grader.files.delimited import csv_bytes
from grader.files.folder_lock import locked
from grader.files.grid import read_grids
from grader.sheets.grid.tags import ID_PREFIX
from problems.errors import KeelmarkError
from problems.numbers import show
from problems.source.decoding import read_bytes

Entry = tuple[str, HandOverride]
"""With its student's id."""


def change_overrides(
    folder: Path,
    manifest: Manifest,
    add: Sequence[Entry] = (),
    remove: Sequence[Entry] = (),
    encoding: str | None = None,
) -> None:
    """All or nothing. A decision replaces an earlier one on the same thing, but no typed row."""
    path = folder / file.OVERRIDES
    with locked(folder):
        standing = file.load_overrides(folder, manifest, encoding)
        gone = list(remove)
        for id, new in add:
            for old in (row for row in standing.get(id, ()) if clash(row, new)):
                if not old.review:
                    message = "A row that you typed in the overrides sets these marks already."
                    raise KeelmarkError(f"{message} Change it there.")
                if old.subject != new.subject:
                    message = "The marks of a problem and of one of its cells cannot both be set."
                    raise KeelmarkError(f"{message} Undo the earlier decision first.")
                gone.append((id, old))
        content = read_bytes(path) if path.exists() else file.blank_overrides()
        found = file.read_overrides(content, str(path), manifest, encoding)
        lines = {line for line, id, override in found if (id, override) in gone}
        grid = read_grids(content, str(path), encoding)[0]
        rows = [[*map(cell_text, row)] for n, row in enumerate(grid.rows, 1) if n not in lines]
        headings = _headings(rows)
        for fields in (_fields(manifest, *entry) for entry in add):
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


def _fields(manifest: Manifest, id: str, override: HandOverride) -> dict[str, str]:
    (student,) = manifest.students_with_id(id)
    shown = manifest.shown(student)[0]
    is_unclear = len(manifest.students_like(shown)) > 1 or shown.lower().startswith(("# ", "id"))
    if override.ruling == "read":
        marks = f"{file.READ} {override.reading}"
    elif override.marks is not None:
        marks = show(override.marks, 12)
    else:
        marks = override.ruling or file.RESTORE
    tag = ":".join(filter(None, ("review", override.review, override.seen)))
    return {
        "id": ID_PREFIX + shown if is_unclear else shown,
        "problem": override.problem,
        "cell": override.cell or "",
        "marks": marks,
        "reason": f"{override.reason} [{tag}]",
    }
