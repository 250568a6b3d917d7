"""The results as tables, for a spreadsheet."""

import io
from collections.abc import Sequence
from datetime import datetime
from itertools import compress
from typing import Any

from grader.files.delimited import csv_bytes
from grader.results.attention import attention
from grader.results.record import Results
from grader.results.sheet_outputs import change_in_words

Rows = Sequence[Sequence[str | float | None]]

_WIDEST_COLUMN, _LINE_POINTS = 70, 15
_RESULTS = {True: "pass", False: "fail", None: None}
_HEADING = {"bold": True, "bg_color": "#DFE7F1", "bottom": 1}


def grades_csv(results: Results) -> bytes:
    return csv_bytes(_grade_rows(results), for_excel=False)


def files_csv(results: Results) -> bytes:
    return csv_bytes(_file_rows(results))


def grades_xlsx(results: Results) -> bytes:
    import xlsxwriter

    output = io.BytesIO()
    book = xlsxwriter.Workbook(output, {"in_memory": True})
    book.set_properties({"created": datetime(2000, 1, 1)})  # Fixed, so that the bytes are.
    for name, rows in _worksheets(results).items():
        _add_worksheet(book, name, rows)
    book.close()
    return output.getvalue()


def _add_worksheet(book: Any, name: str, rows: Rows) -> None:
    page = book.add_worksheet(name)
    for column, (heading, *cells) in enumerate(zip(*rows, strict=True)):
        align = "left" if any(isinstance(cell, str) for cell in cells) else "center"
        look = {"align": align, "valign": "top", "text_wrap": True}
        style = book.add_format(look)
        width = 4 + max(len(str(cell or "")) for cell in (heading, *cells))
        page.set_column(column, column, min(_WIDEST_COLUMN, width))
        page.write_string(0, column, heading, book.add_format(look | _HEADING))
        for row, cell in enumerate(cells, 1):
            if isinstance(cell, str):
                # xlsxwriter would pass `<r>…</r>` on as XML.
                page.write_string(row, column, f"{cell} " if cell.endswith("</r>") else cell, style)
            elif cell is not None:
                page.write_number(row, column, cell, style)
    for row, line in enumerate(rows):
        if (lines := 1 + max(len(str(cell)) for cell in line) // _WIDEST_COLUMN) > 1:
            page.set_row(row, min(409, _LINE_POINTS * lines))
    page.freeze_panes(1, 0)
    page.autofilter(0, 0, len(rows) - 1, len(rows[0]) - 1)
    page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    page.set_landscape()
    page.fit_to_pages(1, 0)


def _worksheets(results: Results) -> dict[str, Rows]:
    review = [(item.kind, item.subject, item.detail) for item in attention(results)]
    moved = [(m.id, m.name, m.before, m.after, ", ".join(m.problems)) for m in results.moved]
    overrides = [
        (student.id, student.name, override.problem, change_in_words(override), override.reason)
        for student in results.students
        for override in student.overrides
    ]
    worksheets: dict[str, Rows] = {
        "Grades": _grade_rows(results),
        "To look at": [("what", "who", "detail"), *review],
        "Files": _file_rows(results),
        "Moved": [("id", "name", "before", "after", "problems"), *moved],
        "Overrides": [("id", "name", "problem", "change", "reason"), *overrides],
    }
    return {name: rows for name, rows in worksheets.items() if len(rows) > 1}


def _grade_rows(results: Results) -> Rows:
    kinds: dict[str | None, dict[str, None]] = {}
    for item in results.review:
        kinds.setdefault(item.student, {})[item.kind] = None
        if item.kind == "name_mismatch":
            kinds.setdefault(item.other_student, {})[item.kind] = None
    headings = ["id", "name", "status", "score", "out_of"]
    headings += (f"problem_{slot.problem}" for slot in results.problems)
    extras = {
        "candidate": any(student.candidate for student in results.students),
        "result": results.pass_mark is not None,
        "grade": bool(results.bands),
    }
    rows = (
        (
            *(student.id, student.name, student.status, student.score, student.out_of),
            *student.problems.values(),
            " ".join(kinds.get(student.id, ())) or None,
            *compress(
                (student.candidate, _RESULTS[student.passed], student.grade), extras.values()
            ),
        )
        for student in results.students
    )
    return [(*headings, "review", *compress(extras, extras.values())), *rows]


def _file_rows(results: Results) -> Rows:
    rows = ((file.file, file.status, file.student, file.reason) for file in results.files)
    return [("file", "status", "student", "reason"), *rows]
