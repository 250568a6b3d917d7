"""Course: each assignment, where it stands, and the one next thing to do."""

from functools import partial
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
    entry_in,
    list_assignment,
    unlisted_folders,
)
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
    Stage.SOME_PAPERS: _Step("Papers lacking", "warning", "Make the papers", "hand_out.show"),
    Stage.AWAITING_WORK: _Step("Papers made", "accent", "Drop in the work", "mark.show"),
    Stage.TO_MARK: _Step("To mark", "warning", "Mark the work", "mark.show"),
    Stage.TO_REVIEW: _Step("To review", "warning", "Review", "review.case"),
    Stage.TO_HAND_BACK: _Step("Marked", "accent", "Hand back", "hand_back.show"),
    Stage.HANDED_BACK: _Step("Handed back", "good", "See the marks", "mark.show"),
}
_MOST_PRESSING = (
    *(Stage.SOME_PAPERS, Stage.TO_MARK, Stage.TO_REVIEW, Stage.TO_HAND_BACK, Stage.FAULTY),
    *(Stage.NO_CLASS, Stage.NO_PROBLEMS, Stage.NO_PAPERS, Stage.AWAITING_WORK),
)


class _Row(NamedTuple):
    assignment: Assignment
    stage: Stage
    step: _Step
    facts: str

    @property
    def address(self) -> str:
        if self.stage is Stage.NO_CLASS:
            return url_for(self.step.endpoint)
        return url_for(self.step.endpoint, name=self.assignment.name)


@screen.get("/")
def show() -> str:
    course, rows = web.course(), []
    for assignment in course.assignments.values():
        stands = standing(assignment)
        rows.append(_Row(assignment, stands.stage, _STEPS[stands.stage], _facts(stands)))
    waiting = (row for row in rows if row.stage in _MOST_PRESSING)
    try:
        students = len(open_class(course).students)
    except KeelmarkError:  # The Class screen says why.
        students = 0
    return web.page(
        "course.html",
        course=course,
        rows=rows,
        next=min(waiting, key=lambda row: _MOST_PRESSING.index(row.stage), default=None),
        students=students,
        removed=[Assignment(course, entry) for entry in course.file.assignment if entry.removed],
        unlisted=unlisted_folders(course),
        has_demo=has_demo(course.folder / DEMO),
    )


def _facts(stands: Standing) -> str:
    if stands.fault:
        return web.plain(stands.fault)
    if (results := stands.results) and stands.stage is not Stage.SOME_PAPERS:
        scores = [student.score for student in results.students if student.score is not None]
        facts = f"{len(scores)} of {len(results.students)} marked"
        if scores and results.out_of:
            facts += f", mean {100 * sum(scores) / len(scores) / results.out_of:.0f} %"
        if stands.stage is Stage.TO_REVIEW:
            facts += f", {counted(stands.number, 'case')} for you to decide"
        return facts
    if stands.stage is Stage.SOME_PAPERS:
        late = f"No paper yet for {counted(stands.number, 'student')}"
        return late if stands.number else "Making the papers was stopped"
    if stands.stage is Stage.TO_MARK:
        return "Work has been dropped in"
    return counted(stands.number, "paper" if stands.stage is Stage.AWAITING_WORK else "problem")


@screen.post("/title")
def rename() -> Response:
    with editing(web.course().folder) as document:
        document["title"] = " ".join(printable(request.form["title"]).split())[:200]
    return web.go(".show")


@screen.post("/assignments/<name>/remove")
def remove(name: str) -> Response:
    title = web.assignment(name).title
    with editing(web.course().folder) as document:
        entry_in(document, name)["removed"] = True
    web.tell(f"{title} is out of the course and its gradebook. All its files are kept.")
    return web.go(".show")


@screen.post("/assignments/<name>/add")
def add(name: str) -> Response:
    course = web.course()
    if name in unlisted_folders(course):
        list_assignment(course, name)
    else:
        with editing(course.folder) as document:
            entry_in(document, name).pop("removed", None)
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
