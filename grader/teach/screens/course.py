"""Course: each assignment, where it stands, and the one next thing to do."""

from functools import partial
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

from flask import Blueprint, abort, request, url_for
from werkzeug.wrappers import Response

from grader.course.class_list import open_class
from grader.course.demo_course import has_demo, make_demo, remove_demo
from grader.course.folder import (
    DEMO,
    Assignment,
    editing,
    list_assignment,
    unlisted_folders,
)
from grader.course.handing.gone_out import mailed
from grader.course.standing import Stage, Standing, standing
from grader.files.control_characters import printable
from grader.render.html.frame import whole_page
from grader.render.plurals import counted
from grader.teach import web
from grader.teach.jobs import Reporter
from grader.teach.server import stop_serving
from problems.errors import KeelmarkError

screen = Blueprint("course", __name__)

_GOODBYE = "<h1>Keelmark has stopped</h1><p>Everything is saved. You can close this page.</p>"


class _Step(NamedTuple):
    state: str
    look: str
    action: str
    endpoint: str


_STEPS = {
    Stage.FAULTY: _Step("Cannot be read", "fault", "See why", "setting.show"),
    Stage.NO_PROBLEMS: _Step("Draft", "", "Choose the problems", "setting.show"),
    Stage.NO_CLASS: _Step("Draft", "", "Add your class", "class_list.show"),
    Stage.NO_PAPERS: _Step("Draft", "", "Make the papers", "hand_out.show"),
    Stage.UNFINISHED_PAPERS: _Step("Unfinished", "warning", "Finish the papers", "hand_out.show"),
    Stage.SOME_PAPERS: _Step("Papers lacking", "warning", "Make the papers", "hand_out.show"),
    Stage.AWAITING_WORK: _Step("Papers made", "accent", "Drop in the work", "mark.show"),
    Stage.TO_MARK: _Step("To mark", "warning", "Mark the work", "mark.show"),
    Stage.TO_REVIEW: _Step("To review", "warning", "Review", "review.case"),
    Stage.TO_HAND_BACK: _Step("Marked", "accent", "Hand back", "hand_back.show"),
    Stage.HANDED_BACK: _Step("Handed back", "good", "See the marks", "mark.show"),
}
_AT_WORK = _Step("At work", "accent", "See its progress", "work.show")
_MOST_PRESSING = (
    *(Stage.UNFINISHED_PAPERS, Stage.SOME_PAPERS, Stage.TO_MARK, Stage.TO_REVIEW),
    *(Stage.TO_HAND_BACK, Stage.FAULTY, Stage.NO_CLASS, Stage.NO_PROBLEMS, Stage.NO_PAPERS),
    Stage.AWAITING_WORK,
)


class _Row(NamedTuple):
    assignment: Assignment
    step: _Step
    address: str
    facts: str
    turn: int | None
    """The lower, the more pressing. None where nothing is left to do."""


@screen.get("/")
def show() -> str:
    course = web.course()
    rows = list(map(_row, course.assignments.values()))
    waiting = (row for row in rows if row.turn is not None)
    try:
        students = len(open_class(course).students)
    except KeelmarkError:  # The Class screen says why.
        students = 0
    return web.page(
        "course.html",
        course=course,
        rows=rows,
        next=min(waiting, key=attrgetter("turn"), default=None),
        students=students,
        removed=[Assignment(course, entry) for entry in course.file.assignment if entry.removed],
        unlisted=unlisted_folders(course),
        has_demo=has_demo(course.folder / DEMO),
    )


def _row(assignment: Assignment) -> _Row:
    if job := web.job_on(assignment):
        progress = url_for(_AT_WORK.endpoint, number=job.number)
        return _Row(assignment, _AT_WORK, progress, job.title, -1)
    stands = standing(assignment)
    stage, step = stands.stage, _STEPS[stands.stage]
    if stage is Stage.FAULTY and (assignment.course.folder / assignment.name / "exam").exists():
        step = step._replace(endpoint="mark.show")  # The fault is in a file that Set never reads.
    address = url_for(step.endpoint, name=None if stage is Stage.NO_CLASS else assignment.name)
    turn = _MOST_PRESSING.index(stage) if stage in _MOST_PRESSING else None
    return _Row(assignment, step, address, _facts(assignment, stands), turn)


def _facts(assignment: Assignment, stands: Standing) -> str:
    stage, number, results = stands.stage, stands.number, stands.results
    if stands.fault:
        return web.plain(stands.fault)
    if stage is Stage.UNFINISHED_PAPERS:
        return "The papers or their answers are not all made"
    if stage is Stage.SOME_PAPERS:
        return f"No paper yet for {counted(number, 'student')}"
    if stage is Stage.AWAITING_WORK:
        sent = len(mailed(assignment, "papers"))
        return counted(number, "paper") + (f", {sent} e-mailed" if sent else "")
    if results is None:
        return "Work has been dropped in" if stage is Stage.TO_MARK else counted(number, "problem")
    scores = [student.score for student in results.students if student.score is not None]
    facts = f"{len(scores)} of {len(results.students)} marked"
    if scores and results.out_of:
        facts += f", mean {100 * sum(scores) / len(scores) / results.out_of:.0f} %"
    if number and stage is Stage.TO_REVIEW:
        facts += f", {counted(number, 'case')} for you to decide"
    elif number:
        facts += f", {counted(number, 'e-mail')} still to send"
    return facts


@screen.post("/title")
def rename() -> Response:
    with editing(web.course().folder) as text:
        text.set("title", " ".join(printable(request.form["title"]).split())[:200])
    return web.go(".show")


@screen.post("/assignments/<name>/remove")
def remove(name: str) -> Response:
    title = web.assignment(name).title
    with editing(web.course().folder) as text:
        text.set("removed", True, name)
    web.tell(f"{title} is out of the course and its gradebook. All its files are kept.")
    return web.go(".show")


@screen.post("/assignments/<name>/add")
def add(name: str) -> Response:
    course = web.course()
    if name in unlisted_folders(course):
        list_assignment(course, name)
    else:
        with editing(course.folder) as text:
            text.set("removed", None, name)
    return web.go(".show")


@screen.post("/start-demo")
def start_demo() -> Response:
    work, demo = partial(_make_demo, _demo_folder()), f"{url_for('.show')}{DEMO}/"
    return web.start_job("Making the demo", work, back=url_for(".show"), then=demo)


def _make_demo(folder: Path, reporter: Reporter) -> None:
    make_demo(folder, reporter.stage)


@screen.post("/delete-demo")
def delete_demo() -> Response:
    web.state().jobs.refuse_if_busy()
    remove_demo(_demo_folder())
    web.tell("The demo is deleted.")
    return web.go(".show")


def _demo_folder() -> Path:
    if web.state().is_demo:
        abort(404)
    return web.course().inside(web.course().folder / DEMO)


@screen.post("/quit")
def quit() -> str:
    if (job := web.state().jobs.running) and "anyway" not in request.form:
        return web.page("quit.html", job=job)
    stop_serving()
    # The server is going, so this page can fetch nothing.
    return whole_page("Keelmark has stopped", f"<main>{_GOODBYE}</main>")
