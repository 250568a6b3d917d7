"""The gradebook as a document, for the Term screen and for `gradebook.html` alike."""

from collections.abc import Callable, Iterator, Sequence

from grader.course.gradebook.marks import Column, Gradebook, Mark, Row, Status
from grader.course.gradebook.topics import MASTERED, PARTLY, Grasp, Level, Topics
from grader.course.gradebook.words import (
    MEANINGS,
    STATUS_WORDS,
    mark_words,
    percent,
    remarks,
    rules_in_words,
    worth,
)
from grader.render import document as doc
from problems import question

Address = Callable[[Row], str]
"""Of a student's own page, if there is one."""

TONES: dict[Status, doc.Tone] = {
    "missing": "wrong",
    "excused": "follow_through",
    "in_review": "unreadable",
    "unreadable": "unreadable",
    "error": "unreadable",
}
_LEVEL_TONES: dict[Level, doc.Tone] = {"mastered": "correct", "partly": "", "not yet": "wrong"}
STYLESHEET = "gradebook.css"
_MOST_NAMED, _MOST_UNFOLDED = 6, 8


def no_address(row: Row) -> str:
    return ""


def marks_table(book: Gradebook, address: Address = no_address) -> Iterator[doc.Block]:
    headings: list[str | question.Column] = ["Student", "Total", *map(_heading, book.columns)]
    rows: list[Sequence[doc.Entry]] = [_row(row, address) for row in book.enrolled]
    means = (book.mean_marks.get(column) for column in book.columns)
    shown = ("" if mean is None else f"{mean:.1f}" for mean in means)
    rows.append(["Class mean", percent(book.mean_total), *shown])
    yield doc.Table(headings, rows, "Marks", totals=[len(rows) - 1])
    if book.withdrawn:
        rows = [_row(row, address) for row in book.withdrawn]
        yield doc.Table(headings, rows, "Withdrawn: no longer on the class list")


def key(book: Gradebook) -> Iterator[doc.Block]:
    """The rules, and the words that this gradebook uses."""
    used = {mark.status for row in book.rows for mark in row.marks}
    means = "An assignment's class mean is of the marked work, before any penalty."
    yield doc.Paragraph(" ".join((*rules_in_words(book), means)), "quiet")
    items: list[doc.Words] = [
        [doc.Span(STATUS_WORDS[status].capitalize(), "strong"), doc.Span(f": {meaning}")]
        for status, meaning in MEANINGS.items()
        if status in used
    ]
    if items:
        yield doc.Bullets(items)


def behind_table(
    behind: Sequence[tuple[Row, list[str]]], address: Address = no_address
) -> doc.Block:
    rows: list[Sequence[doc.Entry]] = [
        [_name(row, address), percent(row.total), " ".join(reasons)] for row, reasons in behind
    ]
    if not rows:
        return doc.Paragraph("No one is falling behind.")
    return doc.Table(["Student", "Total", "Why"], rows, wide=(2,))


def topics_summary(topics: Topics) -> doc.Table:
    rows: list[Sequence[doc.Entry]] = []
    for name, levels in topics.levels.items():
        if assessed := sum(levels.values()):
            counts = (str(levels[level]) for level in _LEVEL_TONES)
            rows.append([name, doc.Meter(levels["mastered"] / assessed), *counts])
    meaning = (
        f"Mastered is {MASTERED} % of the marks or more, with no error of principle. Partly is "
        f"{PARTLY} % or more. A student's latest work on each problem counts."
    )
    headings = ["Topic", "Share mastered", "Mastered", "Partly", "Not yet"]
    return doc.Table(headings, rows, wide=(0,), notes=[doc.Span(meaning)])


def errors_table(topics: Topics) -> Iterator[doc.Block]:
    rows: list[Sequence[doc.Entry]] = []
    for error in topics.errors:
        names = [doc.Span(row.student.shown, "name") for row in error.repeated_by[:_MOST_NAMED]]
        spans = [span for name in names for span in (doc.Span(", "), name)][1:]
        if more := len(error.repeated_by) - len(names):
            spans.append(doc.Span(f" and {more} more"))
        what = doc.Cell(error.sentence, below=doc.Span(error.topic))
        rows.append([what, str(error.students), doc.Cell(spans)])
    headings = ["Error", "Students who made it", "Made again by"]
    if not rows:
        yield doc.Paragraph("No student has made the same error of principle twice.")
        return
    yield doc.Table(headings, rows[:_MOST_UNFOLDED], wide=(0, 2))
    if rarer := rows[_MOST_UNFOLDED:]:
        yield doc.Fold(f"{len(rarer)} more", [doc.Table(headings, rarer, wide=(0, 2))])


def topics_table(topics: Topics, address: Address = no_address) -> doc.Table:
    rows: list[Sequence[doc.Entry]] = [
        [_name(own.row, address), *(_grasp(own.grasp.get(name)) for name in topics.names)]
        for own in topics.enrolled
    ]
    return doc.Table(["Student", *topics.names], rows, "Each student's topics")


def _heading(column: Column) -> question.Column:
    unbroken = (words.replace(" ", "\xa0") for words in worth(column).split(", "))
    return question.Column(column.name, column.title, ", ".join(unbroken))


def _name(row: Row, address: Address) -> doc.Cell:
    student, link = row.student, address(row)
    return doc.Cell(
        [doc.Span(student.name or student.id, "name")],
        below=doc.Span(student.id) if student.name else None,
        link=doc.Span(student.shown, link=link) if link else None,
    )


def _row(row: Row, address: Address) -> list[doc.Entry]:
    total = doc.Cell([doc.Span(percent(row.total), "strong")])
    return [_name(row, address), total, *map(_mark, row.marks)]


def _mark(mark: Mark) -> doc.Entry:
    if mark.status == "no_paper" and mark.column.is_resit:
        return ""
    said = "\n".join(remarks(mark))
    if mark.status == "marked" and not said:
        return mark_words(mark)
    tone = TONES.get(mark.status, "" if mark.status == "marked" else "quiet")
    if mark.counts in ("dropped", "replaced"):
        tone = "blank"
    return doc.Cell(mark_words(mark), tone, doc.Span(said) if said else None)


def _grasp(grasp: Grasp | None) -> doc.Entry:
    if grasp is None:
        return "–"
    return doc.Cell(f"{grasp.percent} %", _LEVEL_TONES[grasp.level], doc.Span(grasp.level))
