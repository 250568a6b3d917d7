"""The results as tables, for a spreadsheet."""

import io
from collections.abc import Sequence
from datetime import datetime

from grader.files.delimited import csv_bytes
from grader.results.feedback import change_in_words
from grader.results.record import Results
from grader.results.review import attention

Rows = Sequence[Sequence[str | float | None]]

_WIDEST_COLUMN = 70


def grades_csv(results: Results) -> bytes:
    return csv_bytes(_grade_rows(results))


def files_csv(results: Results) -> bytes:
    return csv_bytes(_file_rows(results))


def grades_xlsx(results: Results) -> bytes:
    import xlsxwriter

    output = io.BytesIO()
    book = xlsxwriter.Workbook(output, {"in_memory": True})
    book.set_properties({"created": datetime(2000, 1, 1)})  # Fixed, so that the bytes are.
    heading = book.add_format({"bold": True, "bg_color": "#DFE7F1", "bottom": 1})
    wrapped = book.add_format({"text_wrap": True, "valign": "top"})
    for name, rows in _worksheets(results).items():
        page = book.add_worksheet(name)
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                if isinstance(cell, str):
                    # xlsxwriter would pass `<r>…</r>` on as XML.
                    text = f"{cell} " if cell.endswith("</r>") else cell
                    page.write_string(row, column, text, None if row else heading)
                elif cell is not None:
                    page.write_number(row, column, cell)
        for column, cells in enumerate(zip(*rows, strict=True)):
            width = min(_WIDEST_COLUMN, 4 + max(len(str(cell or "")) for cell in cells))
            page.set_column(column, column, width, wrapped)
        page.freeze_panes(1, 0)
        page.autofilter(0, 0, len(rows) - 1, len(rows[0]) - 1)
        page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        page.set_landscape()
        page.fit_to_pages(1, 0)
    book.close()
    return output.getvalue()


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
    problems = (f"problem_{slot.problem}" for slot in results.problems)
    rows = (
        (
            *(one.id, one.name, one.status, one.score, one.out_of),
            *one.problems.values(),
            " ".join(kinds.get(one.id, ())) or None,
        )
        for one in results.students
    )
    return [("id", "name", "status", "score", "out_of", *problems, "review"), *rows]


def _file_rows(results: Results) -> Rows:
    rows = ((one.file, one.status, one.student, one.reason) for one in results.files)
    return [("file", "status", "student", "reason"), *rows]
