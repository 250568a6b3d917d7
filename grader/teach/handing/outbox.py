"""Making a file of the outbox, from a dropped one if need be, and downloading it."""

from functools import partial

from flask import Blueprint, abort, redirect, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.wrappers import Response

from grader.course.folder import Assignment
from grader.course.handing import exports, platform_files
from grader.course.handing.outbox import FROM_MARKS, Item, Made, made
from grader.course.handing.platform_files import MOODLE_ZIPS, PlatformFile
from grader.course.last_marking import why_out_of_date
from grader.platforms.gradebook.grade_columns import likely_headings, mark_columns
from grader.platforms.gradebook.verbatim_csv import VerbatimCsv
from grader.platforms.web.static_site import Homework
from grader.teach import web
from grader.teach.handing.work import Task, start, step_of, step_url
from grader.teach.jobs import Reporter
from problems.errors import KeelmarkError

screen = Blueprint("outbox", __name__, url_prefix="/outbox")

_WORDS = {
    Item.PAPERS_ZIP: "zip of the papers",
    Item.PAPERS_MOODLE: "zip for Moodle",
    Item.MODERATOR: "moderator's copy",
    Item.GRADESCOPE: "Gradescope autograder",
    Item.SCORM: "SCORM file",
    Item.MOODLE_QUIZ: "Moodle quiz",
    Item.CANVAS_QUIZ: "Canvas quiz",
    Item.FEEDBACK_ZIP: "zip of the feedback",
    Item.FEEDBACK_PDF: "PDF of all feedback",
    Item.FEEDBACK_MOODLE: "zip for Moodle",
    Item.GRADEBOOK: "gradebook file",
    Item.PACK: "examiner's pack",
}
_FROM_A_FILE = (*MOODLE_ZIPS, Item.GRADEBOOK)


def files_made(assignment: Assignment) -> dict[str, Made | None]:
    """By the key that their addresses carry."""
    return {item.name.lower(): made(assignment, item) for item in Item}


@screen.get("/<key>")
def download(name: str, key: str) -> Response:
    """The link may be on a page that was drawn before the papers or the marks changed."""
    assignment, item = web.assignment(name), _item(key)
    file = made(assignment, item)
    is_behind = item in FROM_MARKS and why_out_of_date(assignment, to_go_out=True)
    if file and file.is_current and not is_behind:
        return redirect(web.file_url(file.path), 303)
    web.tell("That file is out of date, so it was not opened. Make it again.", "warning")
    return redirect(step_url(assignment, item in FROM_MARKS), 303)


@screen.post("/<key>")
def make(name: str, key: str) -> Response:
    if (item := _item(key)) not in exports.MAKERS:
        abort(404)
    return _start(web.assignment(name), item, partial(_make, item))


def start_scorm(assignment: Assignment, checks: str, hints: bool) -> Response:
    """Raises a fault of the field "checks"."""
    number = (int(checks) if checks.isdecimal() and len(checks) < 9 else 0) if checks else None
    return _start(assignment, Item.SCORM, partial(_make_scorm, Homework(number, hints)))


@screen.post("/<key>/drop")
def drop(name: str, key: str) -> Response:
    assignment, item = web.assignment(name), _item(key, _FROM_A_FILE)
    web.state().jobs.refuse_if_busy()
    file = PlatformFile(*web.uploaded(key))
    try:
        platform_files.try_out(assignment, item, file, is_asked=False)
    except KeelmarkError as error:
        if not error.field:
            raise
        kept = platform_files.keep(assignment, file.content)
        return web.go(".columns", name=name, key=key, kept=kept, file=file.name)
    return _start(assignment, item, partial(_make_from, item, file))


@screen.route("/<key>/columns", methods=["GET", "POST"])
def columns(name: str, key: str) -> ResponseReturnValue:
    assignment, item = web.assignment(name), _item(key, _FROM_A_FILE)
    if (content := platform_files.kept(assignment, request.args.get("kept", ""))) is None:
        web.tell("Another file has been dropped in since. Drop this one in again.", "warning")
        return redirect(step_url(assignment, item in FROM_MARKS), 303)
    typed = {field: request.form.get(field, "") for field in ("id_column", "column", "out_of")}
    chosen = typed["id_column"] or None, typed["column"] or None, _number(typed["out_of"])
    file = PlatformFile(request.args.get("file", "The file"), content, *chosen)
    is_sent, faults = request.method == "POST", {}
    try:
        platform_files.try_out(assignment, item, file, is_asked=is_sent)
    except KeelmarkError as error:
        if not error.field:
            raise
        faults[error.field] = error.form_message
    if is_sent and not faults:
        return _start(assignment, item, partial(_make_from, item, file))
    headings = [title for title in likely_headings(VerbatimCsv(content, file.name)) if title]
    try:
        headings, takers = file.book().titles, mark_columns(file.book())
    except KeelmarkError:
        takers = headings
    return web.page(
        "hand_columns.html",
        assignment=assignment,
        step=step_of(item in FROM_MARKS),
        file=file.name,
        typed=typed,
        faults=faults,
        is_sent=is_sent,
        headings=list(filter(None, headings)),
        mark_columns=takers if item is Item.GRADEBOOK else None,
        action=url_for(".columns", name=name, key=key, kept=request.args["kept"], file=file.name),
    )


def _item(key: str, among: tuple[Item, ...] = tuple(Item)) -> Item:
    return next((item for item in among if item.name.lower() == key), None) or abort(404)


def _number(text: str) -> float | None:
    """0, which no column is out of, for what is not plainly a number."""
    whole, _, decimals = text.strip().replace(",", ".").partition(".")
    if not text.strip():
        return None
    # "1,000" could be one or a thousand.
    is_plain = (whole + decimals).isdecimal() and len(decimals) < 3
    return float(f"0{whole}.{decimals}0") if is_plain else 0


def _start(assignment: Assignment, item: Item, task: Task) -> Response:
    back = step_url(assignment, item in FROM_MARKS)
    then = f"{back}?made={item.name.lower()}#{item.name.lower()}"
    return start(f"Making the {_WORDS[item]}", assignment, task, back=back, then=then)


def _make(item: Item, assignment: Assignment, reporter: Reporter) -> None:
    exports.make(assignment, item, reporter.stage)


def _make_scorm(homework: Homework, assignment: Assignment, reporter: Reporter) -> None:
    exports.make_scorm(assignment, homework, reporter.stage)


def _make_from(item: Item, file: PlatformFile, assignment: Assignment, reporter: Reporter) -> None:
    platform_files.make_from(assignment, item, file, reporter.stage)
