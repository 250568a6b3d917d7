"""Marks set by hand, each with its reason, in a file that no run overwrites."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from pydantic import Field

from grader.exams.manifest import Manifest
from grader.files.cells import Cell, cell_text
from grader.files.delimited import csv_bytes
from grader.files.grid import read_grids, read_table_bytes
from problems.errors import Fault, InputError, did_you_mean, refuse_newer_format
from problems.numbers import show_marks
from problems.source.document import Model

FORMAT = 1
OVERRIDES = Path("instructor", "overrides.csv")
"""From the exam's folder."""
TOTAL = "total"
RESTORE = "restore"

_COLUMNS = ("id", "problem", "marks", "reason")
_FORMAT_TAG = re.compile(r"\[keelmark:(\d{1,6})\]", re.IGNORECASE)


class HandOverride(Model):
    problem: str = Field(description='The number of a problem, or "total".')
    marks: float | None = Field(description="Null restores follow-through that was withheld.")
    reason: str


def blank_overrides() -> bytes:
    return csv_bytes(
        [
            ["# Marks set by hand. Add a row for each, and grade again.", "", "", ""],
            [f"# problem: its number or {TOTAL}. marks: a number or {RESTORE}.", "", "", ""],
            [f"# The student sees the reason. [keelmark:{FORMAT}]", "", "", ""],
            _COLUMNS,
        ]
    )


def load_overrides(folder: Path, manifest: Manifest) -> dict[str, list[HandOverride]]:
    """By student id. Saved as a workbook, the file counts just the same."""
    paths = [(folder / OVERRIDES).with_suffix(end) for end in (".csv", ".xlsx", ".ods", ".xls")]
    filled = {
        path: found
        for path in paths
        if path.exists() and (found := read_overrides(read_table_bytes(path), str(path), manifest))
    }
    if len(filled) > 1:
        first, second, *_ = filled
        message = f"{second.name} holds overrides too. Keep them all in one file."
        raise InputError(Fault(str(first), message))
    return next(iter(filled.values()), {})


def read_overrides(content: bytes, file: str, manifest: Manifest) -> dict[str, list[HandOverride]]:
    overrides: dict[str, list[HandOverride]] = {}
    faults = []
    limits = {slot.id: slot.marks for slot in manifest.slots} | {TOTAL: manifest.out_of}
    for line, row in _rows(content, file):
        student = manifest.find_student(row["id"])
        problem = row["problem"].lower().removeprefix("problem").strip()
        earlier = overrides.setdefault(student.id, []) if student else []
        messages = list(_faults(row, problem, limits))
        if student is None:
            advice = did_you_mean(row["id"], (one.id for one in manifest.students))
            messages.insert(0, f'no student has the id "{row["id"]}".{advice or " Mend it."}')
        if any(one.problem == problem for one in earlier):
            messages.append("an earlier row sets the same marks. Keep one.")
        faults += [Fault(file, message, line=line) for message in messages]
        if not messages:
            marks = _number(row["marks"])
            earlier.append(HandOverride(problem=problem, marks=marks, reason=row["reason"]))
    if faults:
        raise InputError(*faults)
    return overrides


def _faults(row: Mapping[str, str], problem: str, limits: Mapping[str, float]) -> Iterator[str]:
    marks = _number(row["marks"])
    if problem not in limits:
        yield f'there is no problem "{row["problem"]}". Write one of: {", ".join(limits)}.'
    elif marks is not None and marks > limits[problem]:
        yield f"{row['marks']} is more than the {show_marks(limits[problem])} marks to be had."
    if marks is None and (row["marks"].lower() != RESTORE or problem == TOTAL):
        yield (
            f'"{row["marks"]}" does not fit under marks. Write the new marks, as 7.5, or '
            f'"{RESTORE}" to give a problem its follow-through back.'
        )
    if not row["reason"]:
        yield "the reason is missing. Say why, so that the mark can be defended."
    if row.get("split"):
        yield "a decimal comma seems to have split the marks in two. Write them as 7.5."


def _number(text: str) -> float | None:
    is_number = re.fullmatch(r"[0-9]{1,6}([.,][0-9]*)?|[.,][0-9]+", text)
    return float(text.replace(",", ".")) if is_number else None


def _rows(content: bytes, file: str) -> Iterator[tuple[int, dict[str, str]]]:
    for grid in read_grids(content, file):
        headings: list[str] = []
        for line, cells in enumerate(grid.rows, 1):
            texts = list(map(cell_text, cells))
            if not headings:
                for number in _FORMAT_TAG.findall(" ".join(texts)):
                    refuse_newer_format(file, int(number), FORMAT)
                folded = [text.lower() for text in texts]
                headings = folded if set(_COLUMNS) <= set(folded) else []
            elif any(texts) and not next(filter(None, texts)).startswith("# "):
                row = _row(headings, cells)
                if any(row.values()) and row["id"].lower() != "id":
                    yield line, row
        if headings:
            return
    raise InputError(Fault(file, f"the row of headings is missing. Add: {','.join(_COLUMNS)}"))


def _row(headings: Sequence[str], cells: Sequence[Cell]) -> dict[str, str]:
    texts = [*map(cell_text, cells), *[""] * len(headings)]
    row = {name: texts[headings.index(name)] for name in _COLUMNS}
    # Typed in an editor, a reason may hold commas without quotes, and so may the marks.
    if headings[-1] == "reason" and (rest := [text for text in texts[len(headings) :] if text]):
        if row["reason"].isdigit():
            row["split"] = row["reason"]
        row["reason"] = ", ".join((row["reason"], *rest))
    return row
