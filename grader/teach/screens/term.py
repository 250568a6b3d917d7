"""Term: the gradebook, its rules, late work, topics, and each student's own page."""

import io
from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import date
from typing import Any
from urllib.parse import quote

from flask import Blueprint, abort, request, send_file, url_for
from flask.typing import ResponseReturnValue
from markupsafe import Markup
from werkzeug.wrappers import Response

from grader.course.course_file import MOST_DROPPED, MOST_WEIGHT, last_minute
from grader.course.folder import editing
from grader.course.gradebook import blocks, words
from grader.course.gradebook.adding_up import add_up
from grader.course.gradebook.changes import set_date, set_excused
from grader.course.gradebook.falling_behind import falling_behind, why_behind
from grader.course.gradebook.files import MAKERS
from grader.course.gradebook.lateness import keep_times, times_file
from grader.course.gradebook.marks import Gradebook, Mark, Row
from grader.course.gradebook.practice import add_practice, weaknesses
from grader.course.gradebook.topics import topics_of
from grader.render import document as doc
from grader.render.html.drawer import ReadingDrawer
from grader.render.html.frame import stylesheet
from grader.render.plurals import counted
from grader.teach import web
from grader.teach.screens.term_fields import Fields, day_and_time

screen = Blueprint("term", __name__)

_ORDERS: dict[str, Callable[[Row], Any]] = {
    "name": lambda row: row.student.shown.casefold(),
    "total": lambda row: (row.total is None, row.total or 0),
}
_NUMBERS = {"drop_lowest": MOST_DROPPED, "late_penalty": 100, "behind_below": 100}
_REFUSED = "Nothing was saved. Correct each field that has a message, and save again."


@screen.get("/term")
def show() -> str:
    book = add_up(web.course())
    if order := _ORDERS.get(request.args.get("order", "")):
        book = replace(book, rows=sorted(book.rows, key=order))
    behind, address = falling_behind(book), _address()
    return _page(
        "term.html",
        book,
        marks=_drawn(blocks.marks_table(book, address)),
        key=_drawn(blocks.key(book)),
        behind=_drawn([blocks.behind_table(behind, address)]),
        behind_count=len(behind),
    )


@screen.get("/term/files/<name>")
def download(name: str) -> Response:
    make, book = MAKERS.get(name) or abort(404), add_up(web.course())
    content = io.BytesIO(make(book, topics_of(book)))
    return send_file(content, as_attachment=True, download_name=name, max_age=0)


@screen.get("/term/topics")
def topics() -> str:
    book = add_up(web.course())
    found = topics_of(book)
    return _page(
        "term_topics.html",
        book,
        topics=found,
        weaknesses=weaknesses(found),
        summary=_drawn([blocks.topics_summary(found)]),
        errors=_drawn(blocks.errors_table(found)),
        students=_drawn([blocks.topics_table(found, _address())]),
    )


@screen.post("/term/practice")
def practise() -> Response:
    course = web.course()
    practice = add_practice(course, weaknesses(topics_of(add_up(course))))
    web.tell(f"{practice.title} is ready to hand out. It does not count towards the total.")
    return web.go("setting.show", name=practice.name)


@screen.get("/term/rules")
def rules() -> str:
    return _page("term_rules.html", add_up(web.course()), fields=Fields())


@screen.post("/term/rules")
def save_rules() -> ResponseReturnValue:
    course, fields = web.course(), Fields(request.form)
    changes: list[tuple[str, object, str | None]] = []
    for key, most in _NUMBERS.items():
        if fields.is_changed(key):
            number = (
                fields.number(key, most, is_whole=key == "drop_lowest") if fields.text(key) else 0
            )
            changes.append((key, number, None))
    if fields.is_changed("resit_counts"):
        changes.append(("resit_counts", fields.text("resit_counts"), None))
    for name in course.assignments:
        if fields.is_changed(field := f"weight:{name}"):
            changes.append(("weight", fields.number(field, MOST_WEIGHT), name))
        if fields.is_changed(field := f"due:{name}", f"{field}:time"):
            changes.append(("due", fields.moment(field), name))
        if fields.is_changed(field := f"droppable:{name}"):
            changes.append(("droppable", bool(fields.text(field)), name))
    if fields.faults:
        web.tell(_REFUSED, "fault")
        return _page("term_rules.html", add_up(course), fields=fields), 422
    if changes:
        with editing(course.folder) as text:
            for key, value, folder in changes:
                text.set(key, value, folder)
    web.tell("Saved. The totals follow these rules now." if changes else "Nothing was changed.")
    return web.go("term.rules")


@screen.get("/term/late")
def late() -> str:
    book = add_up(web.course())
    marked = [
        (column, [(row, row.marks[at]) for row in book.rows])
        for at, column in enumerate(book.columns)
        if column.out_of is not None
    ]
    return _page("term_late.html", book, marked=marked, times_file=times_file)


@screen.post("/term/late/<name>")
def take_times(name: str) -> Response:
    assignment, file = web.assignment(name), web.uploaded("times")
    dated = counted(len(keep_times(assignment, file.content, file.name).handed_in), "student")
    web.tell(f"{assignment.title} now has the platform's dates for {dated}.")
    return web.go("term.late")


@screen.post("/term/late/<name>/remove")
def remove_times(name: str) -> Response:
    assignment = web.assignment(name)
    times_file(assignment).unlink(missing_ok=True)
    web.tell(f"The file of dates is no longer used for {assignment.title}.")
    return web.go("term.late")


@screen.get("/term/student")
def student() -> str:
    book = add_up(web.course())
    return _student_page(book, _row(book), Fields())


@screen.post("/term/student/<name>/excuse")
def excuse(name: str) -> Response:
    book = add_up(web.course())
    row, is_excused = _row(book), request.form.get("excused") == "yes"
    title = _mark(row, name).column.title
    with editing(book.course.folder) as text:
        set_excused(text, name, row.student, book.enrolment, is_excused=is_excused)
    web.tell(f"{row.student.shown} is {'' if is_excused else 'no longer '}excused from {title}.")
    return web.go("term.student", id=row.student.id)


@screen.post("/term/student/<name>/dates")
def save_dates(name: str) -> ResponseReturnValue:
    book, fields = add_up(web.course()), Fields(request.form)
    row = _row(book)
    column, days = _mark(row, name).column, dict[str, date | None]()
    for key in ("extensions", "handed_in"):
        if request.form.get("remove") == key:
            days[key] = None
        elif fields.is_changed(field := f"{key}:{name}", f"{field}:time"):
            days[key] = fields.moment(field)
    if (until := days.get("extensions")) and column.due and last_minute(until) <= column.due:
        due = words.day_in_words(column.due, is_deadline=True)
        fields.faults.setdefault(f"extensions:{name}", f"Give a date after the due date, {due}.")
    if fields.faults:
        web.tell(_REFUSED, "fault")
        return _student_page(book, row, fields, opened=name), 422
    with editing(book.course.folder) as text:
        for key, day in days.items():
            set_date(text, name, key, row.student, book.enrolment, day)
    web.tell(f"The dates for {column.title} are saved." if days else "Nothing was changed.")
    return web.go("term.student", id=row.student.id)


def _student_page(book: Gradebook, row: Row, fields: Fields, opened: str = "") -> str:
    def typed_date(mark: Mark, key: str) -> object:
        dates = getattr(mark.column.assignment.entry, key).items()
        return next((day for id, day in dates if book.enrolment.find(id) is row.student), None)

    return _page(
        "term_student.html",
        book,
        row=row,
        own=topics_of(book, [row]).students[0],
        reasons=why_behind(book, row),
        typed_date=typed_date,
        fields=fields,
        opened=opened,
    )


def _row(book: Gradebook) -> Row:
    return book.row_of(request.args.get("id", "")) or abort(404)


def _mark(row: Row, name: str) -> Mark:
    return next((mark for mark in row.marks if mark.column.name == name), None) or abort(404)


def _address() -> blocks.Address:
    start = url_for("term.student")
    return lambda row: f"{start}?id={quote(row.student.id, safe='')}"


def _drawn(document: Iterable[doc.Block]) -> Markup:
    return Markup(ReadingDrawer().draw(document))


def _page(layout: str, book: Gradebook, **values: object) -> str:
    style = Markup(stylesheet(blocks.STYLESHEET).removeprefix(stylesheet()))
    return web.page(
        layout, book=book, words=words, day_and_time=day_and_time, style=style, **values
    )
