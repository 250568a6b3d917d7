"""The gradebook as a CSV file and as a workbook."""

from collections.abc import Iterator

from grader.course.gradebook.falling_behind import falling_behind
from grader.course.gradebook.marks import Gradebook, Mark
from grader.course.gradebook.topics import Topics
from grader.course.gradebook.words import (
    MEANINGS,
    STATUS_WORDS,
    day_in_words,
    remarks,
    rules_in_words,
    worth,
)
from grader.files.delimited import csv_bytes
from grader.results.grade_tables import NotCounted, Rows, TableCell, workbook_of

_FIRST_COLUMNS = ("id", "name", "on_class_list", "total_percent")
AUTHOR = "Keelmark gradebook"
_DETAILS = ("out_of", "counts", "days_late", "before_penalty")


def gradebook_csv(book: Gradebook) -> bytes:
    """The marks come first, and then the details of each. Programs read it by its codes."""
    names = [column.name for column in book.columns]
    details = (f"{name}:{detail}" for name in names for detail in _DETAILS)
    rows: list[list[TableCell]] = [[*_FIRST_COLUMNS, *(f"{name}:mark" for name in names), *details]]
    for row in book.rows:
        student = row.student
        rows.append(
            [
                *(student.id, student.name, "yes" if student.is_enrolled else "no", row.total),
                *(mark.status if mark.score is None else mark.score for mark in row.marks),
                *(cell for mark in row.marks for cell in _details(mark)),
            ]
        )
    return csv_bytes(rows)


def _details(mark: Mark) -> tuple[TableCell, ...]:
    return mark.column.out_of, mark.counts, _days_late(mark), mark.earned


def _days_late(mark: Mark) -> TableCell:
    return (mark.lateness.days or "unknown") if mark.lateness else None


def gradebook_xlsx(book: Gradebook, topics: Topics) -> bytes:
    behind = [
        (row.student.id, row.student.name, row.total, " ".join(reasons))
        for row, reasons in falling_behind(book)
    ]
    recurring = [
        (
            own.row.student.id,
            own.row.student.name,
            r.topic,
            r.sentence,
            r.times,
            "; ".join(r.assignments),
        )
        for own in topics.students
        for r in own.recurring
    ]
    others: dict[str, Rows] = {
        "Late work": list(_late_work(book)),
        "Falling behind": [("Id", "Name", "Total (%)", "Why"), *behind],
        "Topics": list(_topics(topics)),
        "Recurring errors": [("Id", "Name", "Topic", "Error", "Times", "In"), *recurring],
        "Notes": [("Notes",), *((note,) for note in _notes(book, topics))],
    }
    filled = {name: rows for name, rows in others.items() if rows[1:]}
    return workbook_of({"Gradebook": list(_marks(book)), **filled}, AUTHOR, name_columns=2)


def _marks(book: Gradebook) -> Iterator[list[TableCell]]:
    headings = [f"{column.title}\n({worth(column)})" for column in book.columns]
    yield ["Id", "Name", "Total (%)", *headings, "Remarks"]
    for row in book.rows:
        said = [] if row.student.is_enrolled else ["Withdrawn."]
        for mark in row.marks:
            if words := ", ".join(remarks(mark)):
                said.append(f"{mark.column.title}: {words}.")
        cells = map(_mark, row.marks)
        yield [row.student.id, row.student.name, row.total, *cells, " ".join(said) or None]


def _mark(mark: Mark) -> TableCell:
    if mark.score is None:
        is_no_resit = mark.status == "no_paper" and mark.column.is_resit
        return None if is_no_resit else STATUS_WORDS[mark.status]
    return NotCounted(mark.score) if mark.counts in ("dropped", "replaced") else mark.score


def _late_work(book: Gradebook) -> Iterator[list[TableCell]]:
    yield [
        *("Id", "Name", "Assignment", "Due", "Extension", "Handed in"),
        *("Days late", "Before the penalty", "Mark"),
    ]
    for row in book.rows:
        for mark in (mark for mark in row.marks if mark.lateness or mark.extension):
            times = mark.column.due, mark.extension, mark.sent
            yield [
                *(row.student.id, row.student.name, mark.column.title),
                *(f"{time:%Y-%m-%d %H:%M}" if time else None for time in times),
                *(_days_late(mark), mark.earned, _mark(mark)),
            ]


def _topics(topics: Topics) -> Iterator[list[TableCell]]:
    yield ["Id", "Name", "Topic", "Marks (%)", "Level"]
    for own in topics.students:
        for topic, grasp in own.grasp.items():
            yield [own.row.student.id, own.row.student.name, topic, grasp.percent, grasp.level]


def _notes(book: Gradebook, topics: Topics) -> Iterator[str]:
    yield f"{book.course.title}, as it stood on {day_in_words(book.as_of)}."
    yield from (*book.notes, *topics.notes, *rules_in_words(book))
    yield "A mark that is struck through does not count."
    for status, meaning in MEANINGS.items():
        yield f"{STATUS_WORDS[status].capitalize()}: {meaning}"
