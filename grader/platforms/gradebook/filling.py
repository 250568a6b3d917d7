"""Marks filled into the gradebook that a platform exported, ready to upload."""

import re
from dataclasses import dataclass, field

from grader.files.column_headings import in_english
from grader.platforms.gradebook.grade_columns import Gradebook, find_mark_column, stated_maximum
from grader.platforms.gradebook.row_owners import RowOwners
from grader.platforms.gradebook.student_lookup import people_in
from grader.platforms.outgoing_results import INCOMPLETE
from grader.results.record import Results, StudentRecord
from problems.errors import InputError, KeelmarkError
from problems.numbers import show_marks

LIMITS = "A gradebook takes the total alone: hand out Keelmark's feedback pages separately."
_EXCUSED = ("ex", "excused", "exempt")


@dataclass
class FilledGradebook:
    column: str
    content: bytes = b""
    filled: int = 0
    replaced: int = 0
    """How many of those held another mark."""
    maxima: set[float] = field(default_factory=set)
    """What the marks were scaled to. Empty where nothing states a maximum."""
    left: list[str] = field(default_factory=list)
    """The rows that were left as they were, each with the reason."""
    without_row: list[str] = field(default_factory=list)
    """Students with a mark that went nowhere."""

    def scaling(self, out_of: float) -> str:
        """A sentence on what became of marks that were `out_of` so many."""
        own = show_marks(out_of)
        if not self.maxima:
            return f"The marks are out of {own}: the file states no maximum."
        if self.maxima == {out_of}:
            return f"The marks are out of {own}, as the column is."
        theirs = " or ".join(map(show_marks, sorted(self.maxima)))
        return f"The marks were scaled from {own} to the column's maximum of {theirs}."


def check_maximum(out_of: float | None) -> None:
    if out_of is not None and not 0 < out_of < 1e6:
        error = KeelmarkError("--out-of must be a number above 0.")
        raise error.in_a_form("Type a number above 0, or leave this empty.", "out_of")


def fill_gradebook(
    book: Gradebook, results: Results, *, column: str | None = None, out_of: float | None = None
) -> FilledGradebook:
    """`out_of` is the column's maximum, for a file that states none."""
    position = find_mark_column(book, column)
    students = {student.id: student for student in results.students}
    owners = RowOwners(book, people_in(results))
    if not owners.rows_of:
        raise book.fault(why) if (why := owners.other_class()) else _nobody(book, results)
    outcome, marks = FilledGradebook(book.titles[position]), {}
    decimal_mark = _decimal_mark(book, position)
    for row in owners.rows:
        held, (id, reason) = book.cell(row, position), owners.owner(row)
        if student := students.get(id):
            reason = _why_left(book, row, student, held)
        if reason or student is None or student.score is None:
            outcome.left.append(f"{owners.name(row)}: {reason}")
            continue
        maximum = _maximum(book, stated_maximum(book, position, row), out_of)
        score = student.score
        if maximum:
            outcome.maxima.add(maximum)
            score = score * maximum / results.out_of if results.out_of else score
        # A half goes up, whichever side of it the binary fraction lies.
        text = show_marks(score + 1e-9)
        marks[row] = text.replace(".", decimal_mark)
        outcome.replaced += held not in ("", "-") and _number(held) != float(text)
    outcome.content, outcome.filled = book.with_column(position, marks), len(marks)
    outcome.without_row = owners.without_row(
        student.id for student in results.students if student.score is not None
    )
    return outcome


def _why_left(book: Gradebook, row: int, student: StudentRecord, held: str) -> str:
    if student.status == "incomplete":
        return INCOMPLETE
    if student.score is None:
        return f"no mark ({student.status})."
    if held.lower() in _EXCUSED:
        return "excused in the gradebook."
    if in_english(book.under("Grade can be changed", row) or "") == "no":
        return "the gradebook has this mark locked."
    if book.under("Maximum Grade", row) == "":
        return "its Maximum Grade is empty."
    if any(field.text for field in book.rows[row][len(book.titles) :]):
        return "the row has more cells than there are headings."
    return ""


def _nobody(book: Gradebook, results: Results) -> InputError:
    columns = ", ".join(book.titles[at] for at in book.identities or book.own_numbers)
    why = (
        f"row fits a student of this exam, by the columns {columns}. The exam's ids look like "
        f'"{results.students[0].id}".'
    )
    error = book.fault(f"no {why} Name the column that holds them with --id-column.")
    return error.in_a_form(f"No {why} Choose the column that holds them.", "id_column")


def _maximum(book: Gradebook, stated: str, out_of: float | None) -> float | None:
    maximum = _number(stated)
    if stated and maximum is None:
        why = f'column has "{stated}" for its maximum.'
        error = book.fault(f"the {why} Name a column that takes marks.")
        raise error.in_a_form(f"The {why} Choose a column that takes marks.", "column")
    if maximum and out_of and maximum != out_of:
        why = f"file says that the column is out of {stated}."
        error = book.fault(f"the {why} Leave out --out-of.")
        raise error.in_a_form(f"The {why} Leave this empty.", "out_of")
    return maximum or out_of


def _number(text: str) -> float | None:
    """The last point or comma is the decimal mark, as Canvas reads it."""
    if re.fullmatch(r"\d(\.\d+)?[eE]\+?\d\d?", text):
        return float(text)
    found = re.fullmatch(r"(\d[\d.,\s']*?)(?:[.,](\d+))?", text, re.ASCII)
    return float(f"{re.sub(r'[^0-9]', '', found[1])}.{found[2] or 0}") if found else None


def _decimal_mark(book: Gradebook, position: int) -> str:
    """As the file writes its maximum, or else the marks that it holds."""
    maxima = (stated_maximum(book, position, row) for row in book.body[:1])
    marks = (field.text for row in book.body for field in book.rows[row])
    found = (re.fullmatch(r"\d+([.,])(?:\d{1,2}|\d{4,5})", text) for text in (*maxima, *marks))
    return next((number[1] for number in found if number), ".")
