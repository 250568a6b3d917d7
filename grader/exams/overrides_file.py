"""Reading the marks set by hand from their file, which no grading run overwrites."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from grader.exams.hand_overrides import TOTAL, HandOverride, Ruling, clash
from grader.exams.manifest import Manifest, Student
from grader.files.cells import Cell, Grid, Shown, cell_at, cell_text, typed_text
from grader.files.delimited import csv_bytes
from grader.files.grid import read_grids
from grader.sheets.grid.tags import ID_PATTERN, ID_PREFIX
from problems.errors import Fault, InputError, did_you_mean, refuse_newer_format
from problems.numbers import show_marks
from problems.question import Box
from problems.source.decoding import read_bytes

FORMAT = 2
OVERRIDES = Path("instructor", "overrides.csv")
"""From the exam's folder."""
FULL, RESTORE, READ = "full", "restore", "read:"
COLUMNS = ("id", "problem", "cell", "marks", "reason")
NEEDED = set(COLUMNS) - {"cell"}
_REVIEW_TAG = re.compile(r"\s*\[review:([a-z_]{1,40})(?::([0-9a-f]{8}))?\]$")
_HARMLESS_ROUNDING = 0.051
FORMAT_TAG = re.compile(r"\[keelmark:(\d{1,6})\]", re.IGNORECASE)


class OverrideRow(NamedTuple):
    line: int
    student_id: str
    override: HandOverride


def blank_overrides() -> bytes:
    advice = (
        "# Marks set by hand. Add a row for each, and grade again.",
        f"# problem: its number or {TOTAL}. cell: empty or one cell's label or id.",
        f"# marks: a number or {FULL} or {RESTORE}; for a cell also slip or {READ} 3.6",
        "# keelmark exam review adds rows too.",
        f"# The student sees the reason. [keelmark:{FORMAT}]",
    )
    return csv_bytes([*([line, *[""] * (len(COLUMNS) - 1)] for line in advice), COLUMNS])


def load_overrides(
    folder: Path, manifest: Manifest, encoding: str | None = None
) -> dict[str, list[HandOverride]]:
    """By student id. Saved as a workbook, the file counts just the same."""
    paths = [(folder / OVERRIDES).with_suffix(end) for end in (".csv", ".xlsx", ".ods", ".xls")]
    filled = {
        path: found
        for path in paths
        if path.exists()
        and (found := read_overrides(read_bytes(path), str(path), manifest, encoding))
    }
    # Review writes to the CSV file alone, even where the instructor keeps a workbook.
    typed = [path for path, rows in filled.items() if not all(row.override.review for row in rows)]
    if len(typed) > 1:
        message = f"{typed[1].name} holds overrides too. Keep them all in one file."
        raise InputError(Fault(str(typed[0]), message))
    overrides: dict[str, list[HandOverride]] = {}
    for path, rows in filled.items():
        for _, id, new in rows:
            if any(clash(old, new) for old in overrides.setdefault(id, [])):
                message = f"{next(iter(filled)).name} sets the same marks of {id}. Keep one."
                raise InputError(Fault(str(path), message))
            overrides[id].append(new)
    return overrides


def read_overrides(
    content: bytes, file: str, manifest: Manifest, encoding: str | None = None
) -> list[OverrideRow]:
    rows: list[OverrideRow] = []
    by_student: dict[str, list[HandOverride]] = {}
    faults: list[Fault] = []
    for line, row in _rows(content, file, encoding):
        reader = _RowReader(manifest, row)
        if found := reader.override():
            student, override = found
            earlier = by_student.setdefault(student.id, [])
            reader.faults += [why for old in earlier if (why := clash(old, override))][:1]
            earlier.append(override)
            rows.append(OverrideRow(line, student.id, override))
        faults += [Fault(file, message, line=line) for message in reader.faults]
    if faults:
        raise InputError(*faults)
    return rows


class _RowReader:
    def __init__(self, manifest: Manifest, row: Mapping[str, str]) -> None:
        self.manifest, self.row = manifest, row
        self.faults = [row["misread"]] if "misread" in row else []

    def override(self) -> tuple[Student, HandOverride] | None:
        row, manifest = self.row, self.manifest
        student, box = self._student(), None
        problem = row["problem"].lower().removeprefix("problem").strip(" _")
        limits = {slot.id: slot.marks for slot in manifest.slots} | {TOTAL: manifest.out_of}
        if problem not in limits:
            known = ", ".join(limits)
            self.faults.append(f'there is no problem "{row["problem"]}". Write one of: {known}.')
        elif row["cell"] and problem == TOTAL:
            self.faults.append("the total has no cells. Write the number of the cell's problem.")
        elif row["cell"] and student:
            box = self._box(student, problem)
        ruling = self._ruling()
        marks = None if ruling else self._marks(box.marks if box else limits.get(problem), problem)
        tag = _REVIEW_TAG.search(row["reason"])
        if not (reason := _REVIEW_TAG.sub("", row["reason"])):
            self.faults.append("the reason is missing. Say why, so that the mark can be defended.")
        if self.faults or student is None:
            return None
        return student, HandOverride(
            problem=problem,
            cell=box.id if box else None,
            marks=marks,
            reason=reason,
            ruling=ruling,
            reading=row["marks"][len(READ) :].strip() if ruling == "read" else None,
            review=tag[1] if tag else None,
            seen=tag[2] if tag else None,
        )

    def _ruling(self) -> Ruling | None:
        typed = self.row["marks"].lower()
        if typed == "keep":
            return "keep"
        if typed != "slip" and not typed.startswith(READ):
            return None
        if not self.row["cell"]:
            self.faults.append(f'"{self.row["marks"]}" is said of one cell. Name it under cell.')
        return "slip" if typed == "slip" else "read"

    def _student(self) -> Student | None:
        typed = self.row["id"]
        id = ID_PATTERN.sub("", typed)
        # A spreadsheet drops the zero of 0429 on saving, and 429 may be someone else.
        if typed.isdigit() and len(twins := self.manifest.students_like(id)) > 1:
            choices = " or ".join(f'"{ID_PREFIX}{twin.id}"' for twin in twins)
            self.faults.append(f'"{typed}" could be more than one student. Write {choices}.')
            return None
        student = self.manifest.find_student(id)
        if student is None:
            advice = did_you_mean(id, (student.id for student in self.manifest.students))
            self.faults.append(f'no student has the id "{id}".{advice or " Mend it."}')
        return student

    def _box(self, student: Student, problem: str) -> Box | None:
        """By its id, or by the label that the student's feedback gives it."""
        boxes = list(self.manifest.variants(student)[int(problem) - 1].bare_question.boxes)
        typed = self.row["cell"]
        found = [box for box in boxes if box.id == typed.lower()] or [
            box for box in boxes if box.label.casefold().split() == typed.casefold().split()
        ]
        if len(found) == 1:
            return found[0]
        names = [box.id for box in found] or [name for b in boxes for name in (b.label, b.id)]
        advice = did_you_mean(typed, names) or f' Write its label or its id, such as "{names[0]}".'
        self.faults.append(f'no one cell of problem {problem} is "{typed}".{advice}')
        return None

    def _marks(self, most: float | None, problem: str) -> float | None:
        """None to restore, or where there is a fault."""
        typed, marks = self.row["marks"], _number(self.row["marks"])
        if typed.lower() == FULL:
            return most
        if typed.lower() == RESTORE and problem != TOTAL and not self.row["cell"]:
            return None
        if marks is None:
            self.faults.append(
                f'"{typed}" does not fit under marks. Write the new marks, as 7.5 or "{FULL}", or '
                f'"{RESTORE}" to give a whole problem its follow-through back.'
            )
        elif most is not None and marks > max(most, float(show_marks(most))):
            self.faults.append(f"{typed} is more than the {show_marks(most)} marks to be had.")
        return marks


def _number(text: str) -> float | None:
    is_number = re.fullmatch(r"[0-9]{1,6}([.,][0-9]*)?|[.,][0-9]+", text)
    return float(text.replace(",", ".")) if is_number else None


def _rows(content: bytes, file: str, encoding: str | None) -> Iterator[tuple[int, dict[str, str]]]:
    """Of every worksheet that can be seen. A row that a filter hides still counts."""
    visible = (grid for grid in read_grids(content, file, encoding) if not grid.is_hidden)
    tables = [(grid, top) for grid in visible if (top := _heading_line(grid, file))]
    if not tables:
        raise InputError(Fault(file, f"the row of headings is missing. Add: {','.join(COLUMNS)}"))
    for grid, top in tables:
        headings = [cell_text(cell).lower() for cell in grid.rows[top - 1]]
        for line, cells in enumerate(grid.rows[top:], top + 1):
            if not next(filter(None, map(cell_text, cells)), "").startswith("# "):
                row = _row(headings, cells)
                if any(row.values()) and row["id"].lower() != "id":
                    yield line, row


def _heading_line(grid: Grid, file: str) -> int | None:
    for line, cells in enumerate(grid.rows, 1):
        texts = [cell_text(cell).lower() for cell in cells]
        for number in FORMAT_TAG.findall(" ".join(texts)):
            refuse_newer_format(file, int(number), FORMAT)
        if NEEDED.issubset(texts):
            return line
    return None


def _row(headings: Sequence[str], cells: Sequence[Cell]) -> dict[str, str]:
    """With `misread`, a fault, where the row may not mean what it seems to."""
    own = {
        name: cell_at(cells, headings.index(name)) if name in headings else "" for name in COLUMNS
    }
    row = {name: typed_text(cell) for name, cell in own.items()}
    rest = [text for text in map(cell_text, cells[len(headings) :]) if text]
    marks = own["marks"]
    if row["reason"].isdigit():
        row["misread"] = (
            "a decimal comma seems to have split the marks. Write them as 7.5, "
            "and give the reason in words."
        )
    elif rest and headings[-1] != "reason":
        row["misread"] = "the row has more cells than headings. Put a text with commas in quotes."
    elif isinstance(marks, Shown) and _shows_another_number(marks):
        row["misread"] = f"the marks show as {marks.text}, but are {marks:g}. Show the decimals."
    # Typed in an editor, a reason may hold commas without quotes.
    row["reason"] = ", ".join((row["reason"], *rest))
    return row


def _shows_another_number(marks: Shown) -> bool:
    seen = _number(marks.text)
    return seen is not None and abs(seen - marks) > _HARMLESS_ROUNDING
