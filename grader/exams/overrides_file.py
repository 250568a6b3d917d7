"""Reading the marks set by hand from their file, which no grading run overwrites.

The rows are a history: of two on the same thing the later stands, and the earlier returns when
that one is deleted.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from grader.exams.edition import Slot
from grader.exams.hand_overrides import CELL_RULINGS, TOTAL, HandOverride, Ruling
from grader.exams.manifest import Manifest, Student
from grader.exams.meant_marks import FULL, MeantMarks
from grader.files.cells import Cell, Grid, Shown, cell_at, cell_text, typed_text
from grader.files.delimited import csv_bytes
from grader.files.grid import read_grids
from grader.render.numbering import typed_number
from grader.sheets.grid.tags import ID_PATTERN, ID_PREFIX
from problems.errors import Fault, InputError, did_you_mean, refuse_newer_format
from problems.generate import frozen_variant
from problems.numbers import show_marks
from problems.question import Box
from problems.source.decoding import read_bytes

FORMAT = 3
OVERRIDES = Path("instructor", "overrides.csv")
"""From the exam's folder."""
RESTORE, READ, AT_LEAST, PASS_MARK = "restore", "read:", "at least ", "the pass mark"
COLUMNS = ("id", "problem", "cell", "marks", "reason")
NEEDED = set(COLUMNS) - {"cell"}
_REVIEW_TAG = re.compile(r"\s*\[review:([a-z_]{1,40})(?::([0-9a-f]{8}))?(?: ([-0-9T:.]+Z))?\]$")
_HARMLESS_ROUNDING = 0.051
FORMAT_TAG = re.compile(r"\[keelmark:(\d{1,6})\]", re.IGNORECASE)


class OverrideRow(NamedTuple):
    line: int
    student_id: str
    override: HandOverride
    label: str = ""
    """Its cell's."""
    time: str = ""
    """When review added it. This tells it from the same decision made again."""
    misfit: str = ""
    """Why a person must look at it again, now that the exam has been regraded."""
    is_usable: bool = True

    @property
    def may_be_old_raise(self) -> bool:
        """Earlier releases raised a total to the pass mark by fixing it there."""
        return (self.override.review, self.override.ruling, self.time) == ("borderline", None, "")


class Overrides(dict[str, list[HandOverride]]):
    """Those in force, by student id."""

    def __init__(self, rows: Iterable[OverrideRow] = ()) -> None:
        self.history: dict[str, list[OverrideRow]] = {}
        self.latest: dict[str, list[OverrideRow]] = {}
        """The rows that no later one replaces."""
        for row in rows:
            self.history.setdefault(row.student_id, []).append(row)
            earlier = self.latest.get(row.student_id, ())
            kept = (old for old in earlier if not row.override.replaces(old.override))
            self.latest[row.student_id] = [*kept, row]
        for id, latest in self.latest.items():
            self[id] = [row.override for row in latest if row.is_usable]


def blank_overrides() -> bytes:
    advice = (
        "# Marks set by hand. Add a row for each, and grade again.",
        f"# problem: its number or {TOTAL}. cell: empty or one cell's label or id.",
        f"# marks: a number or a share (50% or 3 of 4) or {FULL} or {RESTORE}.",
        f"# For a cell also upheld or slip or principle or precision or unexplained or {READ} 3.6",
        f"# For the total also {AT_LEAST}{PASS_MARK}.",
        "# keelmark exam review adds rows too. Of two on the same thing the later stands.",
        f"# The student sees the reason. [keelmark:{FORMAT}]",
    )
    return csv_bytes([*([line, *[""] * (len(COLUMNS) - 1)] for line in advice), COLUMNS])


def load_overrides(folder: Path, manifest: Manifest, encoding: str | None = None) -> Overrides:
    """Saved as a workbook, the file counts just the same."""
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
    # The CSV file comes last, so that review's decisions stand over those of a workbook.
    return Overrides(row for rows in reversed(filled.values()) for row in rows)


def read_overrides(
    content: bytes, file: str, manifest: Manifest, encoding: str | None = None
) -> list[OverrideRow]:
    rows: list[OverrideRow] = []
    typed: dict[str, list[HandOverride]] = {}
    faults: list[Fault] = []
    for line, fields in _rows(content, file, encoding):
        reader = _RowReader(manifest, fields)
        if row := reader.read(line):
            rows.append(row)
        if row and not row.override.review:
            earlier = typed.setdefault(row.student_id, [])
            reader.faults += [why for old in earlier if (why := _clash(old, row.override))][:1]
            earlier.append(row.override)
        faults += [Fault(file, message, line=line) for message in reader.faults]
    if faults:
        raise InputError(*faults)
    return rows


def _clash(first: HandOverride, second: HandOverride) -> str:
    """Between two typed rows it is likelier a mistake than a change of mind."""
    if first.subject == second.subject:
        return "an earlier row sets the same marks. Keep one."
    are_marks = first.marks is not None and second.marks is not None
    if first.problem == second.problem and are_marks and None in (first.cell, second.cell):
        return "the marks of both this problem and one of its cells are set. Keep one."
    return ""


class _RowReader:
    def __init__(self, manifest: Manifest, row: Mapping[str, str]) -> None:
        self.manifest, self.row = manifest, row
        self.faults = [row["misread"]] if "misread" in row else []
        self.problem = typed_number(row["problem"].lower().removeprefix("problem").strip(" _"))
        self.typed = " ".join(row["marks"].lower().split())
        self.tag = _REVIEW_TAG.search(row["reason"])
        self.misfit, self.is_usable = "", True

    def read(self, line: int) -> OverrideRow | None:
        row, problem, tag = self.row, self.problem, self.tag
        student, box, issued_box = self._student(), None, None
        most, most_issued = (self._most(as_issued) for as_issued in (False, True))
        if most is None:
            known = ", ".join((*(slot.id for slot in self.manifest.slots), TOTAL))
            self.faults.append(f'there is no problem "{row["problem"]}". Write one of: {known}.')
        elif row["cell"] and problem == TOTAL:
            self.faults.append("the total has no cells. Write the number of the cell's problem.")
        elif row["cell"] and student:
            box, issued_box = self._boxes(student)
            most, most_issued = (found.marks if found else None for found in (box, issued_box))
        box = box or issued_box
        ruling = self._ruling(box)
        marks = self._marks(most, most_issued) if ruling in (None, "at_least") else None
        if not (reason := _REVIEW_TAG.sub("", row["reason"])):
            self.faults.append("the reason is missing. Say why, so that the mark can be defended.")
        if self.faults or student is None:
            return None
        override = HandOverride(
            problem=problem,
            cell=box.id if box else None,
            marks=marks,
            reason=reason,
            ruling=ruling,
            reading=row["marks"][len(READ) :].strip() if ruling == "read" else None,
            review=tag[1] if tag else None,
            seen=tag[2] if tag else None,
        )
        label, time = box.label if box else "", (tag and tag[3]) or ""
        return OverrideRow(line, student.id, override, label, time, self.misfit, self.is_usable)

    def _most(self, as_issued: bool) -> float | None:
        edition = self.manifest.issued if as_issued else self.manifest.edition
        return edition.out_of if self.problem == TOTAL else edition.marks.get(self.problem)

    def _does_not_fit(self, fault: str, misfit: str) -> None:
        """After a regrade the row may have been right once, and must not stop the run."""
        if self.manifest.revision or self.manifest.regraded:
            self.misfit, self.is_usable = f"{misfit}, so that decision is not used.", False
        else:
            self.faults.append(fault)

    def _ruling(self, box: Box | None) -> Ruling | None:
        typed, as_typed = self.typed, self.row["marks"]
        if typed == "keep":
            return "keep"
        if typed.startswith(AT_LEAST):
            if self.problem != TOTAL:
                self.faults.append(
                    f'"{as_typed}" is said of the total. Write {TOTAL} under problem.'
                )
            return "at_least"
        if typed not in CELL_RULINGS and not typed.startswith(READ):
            return None
        if not self.row["cell"]:
            self.faults.append(f'"{as_typed}" is said of one cell. Name it under cell.')
        elif box and box.kind.by_hand and typed == "upheld":
            self.faults.append(f'a person marks this part. Write its marks, as 1.5 or "{FULL}".')
        return CELL_RULINGS.get(typed, "read")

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

    def _boxes(self, student: Student) -> tuple[Box | None, Box | None]:
        """The row's cell as it is marked now, and as it was issued. It may have had no box."""
        # Review reads the whole file again after each decision, and a question is slow to word.
        key, known = (
            ("override's cell", student.id, self.problem, self.row["cell"]),
            self.manifest.cache,
        )
        if key not in known:
            if not (found := self._find_boxes(student)):
                return None, None
            known[key] = found
        box, issued_box = known[key]
        if box is None:
            self.is_usable = False  # The cell has no marks, so there is nothing to decide again.
        return box, issued_box

    def _find_boxes(self, student: Student) -> tuple[Box | None, Box | None] | None:
        manifest, typed = self.manifest, self.row["cell"]
        position = manifest.positions[self.problem]
        draw = student.draws[position]

        def boxes_in(slots: Sequence[Slot]) -> list[Box]:
            variant = frozen_variant(slots[position].templates[draw.alternative], draw.givens)
            return list(variant.with_every_box.bare_question.boxes)

        now = boxes_in(manifest.slots)
        issued = boxes_in(manifest.issued_slots) if manifest.regraded else now
        found = _named(typed, now) or _named(typed, issued)
        if len(found) != 1:
            names = [box.id for box in found] or [name for b in now for name in (b.label, b.id)]
            advice = (
                did_you_mean(typed, names) or f' Write its label or its id, such as "{names[0]}".'
            )
            self.faults.append(f'no one cell of problem {self.problem} is "{typed}".{advice}')
            return None
        box, issued_box = (next(iter(_named(found[0].id, boxes)), None) for boxes in (now, issued))
        return box, issued_box

    def _marks(self, most: float | None, most_issued: float | None) -> float | None:
        """None to restore, or where there is a fault."""
        typed, manifest = self.typed.removeprefix(AT_LEAST), self.manifest
        if self.typed == AT_LEAST + PASS_MARK:
            if (line := manifest.exam.grades.pass_line(manifest.out_of)) is None:
                self._does_not_fit(
                    "the exam has no pass mark. Write the least total, as at least 40%.",
                    "The total was raised to the pass mark, but the exam now has none",
                )
            return line
        if self.typed == RESTORE and self.problem != TOTAL and not self.row["cell"]:
            return None
        if (meant := MeantMarks.read(typed)) is None:
            self.faults.append(
                f'"{self.row["marks"]}" does not fit under marks. Write the new marks, as 7.5, 50% '
                f'or "{FULL}"; "upheld" for a cell that is right; "{AT_LEAST}{PASS_MARK}" for a '
                f'total; or "{RESTORE}" to give a whole problem its follow-through back.'
            )
            return None
        if most is None:
            return meant.marks(most_issued or 0)
        if meant.out_of and meant.exceeds(most):
            self.faults.append(f"{typed} is more than full marks.")
        elif meant.exceeds(most):
            self._does_not_fit(
                f"{typed} is more than the {show_marks(most)} marks to be had.",
                f"The marks were set to {typed}, but only {show_marks(most)} can now be had",
            )
        elif meant.number and not meant.out_of and manifest.regraded and most_issued is not None:
            self.misfit = self._changed_meaning(meant, most, most_issued)
        return meant.marks(most)

    def _changed_meaning(self, meant: MeantMarks, most: float, most_issued: float) -> str:
        """Earlier releases stored "full marks" and "raise to the pass mark" as plain numbers."""
        marks = f"The marks are set to {show_marks(meant.number)}"
        if show_marks(most) != show_marks(most_issued) and not meant.exceeds(most_issued):
            return (
                f"{marks}. That was out of {show_marks(most_issued)} as the exam was issued, and "
                f"is out of {show_marks(most)} now."
            )
        was = self.manifest.issued.exam.grades.pass_line(most_issued)
        now = self.manifest.exam.grades.pass_line(most)
        if self.problem != TOTAL or was is None or now is None or was == now:
            return ""
        if meant.number == was or was < meant.number < now:
            return f"{marks}. The pass mark was {show_marks(was)}, and is {show_marks(now)} now."
        return ""


def _named(typed: str, boxes: Sequence[Box]) -> list[Box]:
    """By id, or by the label that the student's feedback gives it."""
    words = typed.casefold().split()
    return [box for box in boxes if box.id == typed.lower()] or [
        box for box in boxes if box.label.casefold().split() == words
    ]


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
    seen = MeantMarks.read(marks.text)
    return seen is not None and not seen.out_of and abs(seen.number - marks) > _HARMLESS_ROUNDING
