"""The results as tables, for a spreadsheet."""

import io
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from functools import partial
from textwrap import wrap
from typing import Any, NamedTuple

from grader.files.delimited import csv_bytes
from grader.render.numbering import printed_number
from grader.results.attention import EVIDENCE_HEADINGS, HEADINGS, attention
from grader.results.record import Results, ReviewKind, StudentRecord
from grader.results.sheet_outputs import change_in_words
from problems.numbers import marks_in_words

TableCell = str | float | None
Rows = Sequence[Sequence[TableCell]]

_WIDEST_COLUMN, _WIDEST_HEADING = 70, 14
_LINE_POINTS, _TALLEST_ROW = 15, 409
_RESULTS = {True: "pass", False: "fail", None: None}
_HEADING = {"bold": True, "bg_color": "#DFE7F1", "bottom": 1}
_NOT_COUNTED = {"font_strikeout": True, "font_color": "#666666"}


class NotCounted(float):
    """A mark that is not among the student's best. A workbook strikes it through."""


class _Column(NamedTuple):
    name: str
    heading: str
    cells: Sequence[TableCell]


def grades_csv(results: Results) -> bytes:
    columns = _grade_columns(results)
    return csv_bytes([[column.name for column in columns], *_rows(columns)], for_excel=False)


def files_csv(results: Results) -> bytes:
    return csv_bytes([("file", "status", "student", "reason"), *_file_rows(results)])


def grades_xlsx(results: Results) -> bytes:
    return workbook_of(_worksheets(results))


def workbook_of(worksheets: Mapping[str, Rows], author: str = "", name_columns: int = 0) -> bytes:
    """The first row of each worksheet holds its headings. `name_columns` stay in view too."""
    import xlsxwriter

    output = io.BytesIO()
    book = xlsxwriter.Workbook(output, {"in_memory": True})
    # The date is fixed, so that the bytes are.
    book.set_properties({"created": datetime(2000, 1, 1), "author": author})
    for name, rows in worksheets.items():
        _add_worksheet(book, name, rows, name_columns)
    book.close()
    return output.getvalue()


def _add_worksheet(book: Any, name: str, rows: Rows, name_columns: int) -> None:
    page, heading_lines = book.add_worksheet(name), 1
    for column, (heading, *cells) in enumerate(zip(*rows, strict=True)):
        align = "left" if any(isinstance(cell, str) for cell in cells) else "center"
        look = {"align": align, "valign": "top", "text_wrap": True}
        style, struck_out = book.add_format(look), book.add_format(look | _NOT_COUNTED)
        lengths = [len(str(cell or "")) for cell in cells]
        longest = max([1, min(len(heading), _WIDEST_HEADING), *lengths])
        page.set_column(column, column, min(_WIDEST_COLUMN, 4 + longest))
        lines = (line for words in heading.split("\n") for line in wrap(words, longest))
        heading_lines = max(heading_lines, len([*lines]))
        page.write_string(0, column, _as_text(heading), book.add_format(look | _HEADING))
        for row, cell in enumerate(cells, 1):
            if isinstance(cell, str):
                page.write_string(row, column, _as_text(cell), style)
            elif cell is not None:
                is_counted = not isinstance(cell, NotCounted)
                page.write_number(row, column, float(cell), style if is_counted else struck_out)
    page.set_row(0, min(_TALLEST_ROW, _LINE_POINTS * heading_lines))
    for row, line in enumerate(rows[1:], 1):
        if (count := 1 + max(len(str(cell)) for cell in line) // _WIDEST_COLUMN) > 1:
            page.set_row(row, min(_TALLEST_ROW, _LINE_POINTS * count))
    page.freeze_panes(1, name_columns if len(rows[0]) > name_columns else 0)
    if name_columns:
        page.repeat_rows(0)
    page.autofilter(0, 0, len(rows) - 1, len(rows[0]) - 1)
    page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    page.set_landscape()
    page.fit_to_pages(1, 0)


def _as_text(words: str) -> str:
    """xlsxwriter would pass `<r>…</r>` on as XML."""
    return f"{words} " if words.endswith("</r>") else words


def _worksheets(results: Results) -> dict[str, Rows]:
    items, columns = attention(results), _grade_columns(results, in_words=True)
    columns.sort(key=lambda column: column.name == "review")  # It is the widest, so it goes last.
    evidence = [(item.subject, *row) for item in items for row in item.evidence]
    files = [(file, _plain(status), *rest) for file, status, *rest in _file_rows(results)]
    moved = [
        (move.id, move.name, move.before, move.after, ", ".join(map(printed_number, move.problems)))
        for move in results.moved
    ]
    overrides = [
        (student.id, student.name, printed_number(o.problem), change_in_words(o), o.reason)
        for student in results.students
        for o in student.overrides
    ]
    worksheets: dict[str, Rows] = {
        "Grades": [[column.heading for column in columns], *_rows(columns)],
        "To look at": [("What", "Who", "Detail"), *(item[:3] for item in items)],
        "Copying": [("Who", *EVIDENCE_HEADINGS), *evidence],
        "Files": [("File", "Status", "Student", "Reason"), *files],
        "Moved": [("Id", "Name", "Before", "After", "Problems"), *moved],
        "Overrides": [("Id", "Name", "Problem", "Change", "Reason"), *overrides],
    }
    return {name: rows for name, rows in worksheets.items() if len(rows) > 1}


def _grade_columns(results: Results, *, in_words: bool = False) -> list[_Column]:
    """Programs read the CSV by its names and codes. The workbook has them `in_words`."""
    kinds: dict[str | None, dict[ReviewKind, None]] = {}
    for item in results.review:
        kinds.setdefault(item.student, {})[item.kind] = None
        if item.kind == "name_mismatch":
            kinds.setdefault(item.other_student, {})[item.kind] = None
    columns = []

    def add(name: str, heading: str, cell: Callable[[StudentRecord], TableCell]) -> None:
        columns.append(_Column(name, heading, [*map(cell, results.students)]))

    def to_review(student: StudentRecord) -> str | None:
        own = kinds.get(student.id, ())
        return ("; ".join(HEADINGS[kind] for kind in own) if in_words else " ".join(own)) or None

    def counted(student: StudentRecord) -> str | None:
        numbers = [number for number, state in student.counting.items() if state == "counted"]
        return (", ".join(map(printed_number, numbers)) if in_words else " ".join(numbers)) or None

    def score(number: str, student: StudentRecord) -> float | None:
        marks = student.problems.get(number)
        is_struck_out = in_words and student.counting.get(number) == "not_counted"
        return NotCounted(marks) if is_struck_out and marks is not None else marks

    add("id", "Id", lambda student: student.id)
    add("name", "Name", lambda student: student.name)
    add("status", "Status", lambda student: _plain(student.status) if in_words else student.status)
    add("score", "Total", lambda student: student.score)
    add("out_of", "Out of", lambda student: student.out_of)
    for slot in results.problems:
        heading = f"{printed_number(slot.problem)}. {slot.title}\n({marks_in_words(slot.out_of)})"
        add(f"problem_{slot.problem}", heading, partial(score, slot.problem))
    add("review", "To look at", to_review)
    if any(student.candidate for student in results.students):
        add("candidate", "Candidate number", lambda student: student.candidate)
    if results.pass_mark is not None:
        add("result", "Result", lambda student: _RESULTS[student.passed])
    if results.bands:
        add("grade", "Grade", lambda student: student.grade)
    if results.choose is not None:
        add("counted", "Problems that count", counted)
    if results.cap is not None:
        add("before_cap", "Total before the cap", lambda student: student.before_cap)
    return columns


def _rows(columns: Sequence[_Column]) -> Rows:
    return [*zip(*(column.cells for column in columns), strict=True)]


def _plain(code: str) -> str:
    return code.replace("_", " ")


def _file_rows(results: Results) -> list[tuple[str, str, str | None, str]]:
    return [(file.file, file.status, file.student, file.reason) for file in results.files]
