"""New assignment: its title, and what it starts from."""

from functools import partial
from typing import NamedTuple

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from grader.authoring.exam_editing.draft import Draft
from grader.authoring.exam_editing.new_exam import Files, copied_exam, empty_exam
from grader.authoring.exam_editing.uploaded_exam import copy_of_upload
from grader.course.folder import add_assignment
from grader.course.setting import copy_of_assignment, write_new
from grader.exams.starter import READY_PAPERS
from grader.files import limits
from grader.teach import web
from problems.errors import KeelmarkError

screen = Blueprint("starting", __name__)

_LONGEST_TITLE = 300
_UPLOAD = limits.Limit(limits.MAX_INNER_ZIP_BYTES, "the file has more bytes")
"""Last year's folder may hold all its papers."""
_NEXT = {"bank": "setting.bank", "workbook": "importing.show"}


class ReadyPaper(NamedTuple):
    title: str
    topics: str


_READY = {
    "first-course": ReadyPaper(
        "A first course",
        "Simpson's rules, form, initial stability, list, trim and the inclining experiment. "
        "It prints its tables.",
    ),
    "officer-of-the-watch": ReadyPaper(
        "Officer of the watch",
        "Load lines, the hydrostatic table, a loading condition, bringing her upright, cross "
        "curves and loll.",
    ),
    "chief-mate": ReadyPaper(
        "Chief mate",
        "The draft survey, trim, a loading condition, cross curves, grain, grounding and bilging.",
    ),
    "us-deck": ReadyPaper(
        "United States deck officers",
        "A loading condition, cross curves, free surface, deck cargo and trim, in feet and long "
        "tons.",
    ),
}


@screen.get("/new")
def show() -> str:
    return _form()


@screen.post("/new")
def start() -> ResponseReturnValue:
    title, source = " ".join(request.form.get("title", "").split()), request.form.get("source", "")
    if not title or len(title) > _LONGEST_TITLE:
        why = f"Use {_LONGEST_TITLE} characters at most." if title else "Give it a title."
        return _form(title=why), 422
    try:
        files = _files(source, title)
    except KeelmarkError as error:
        return _form(**{source.partition(":")[0]: web.plain(error)}), 422
    assignment = add_assignment(web.course(), title, partial(write_new, files=files))
    if source in ("earlier", "upload"):
        web.tell("This is a copy without the old date. All numbers that are not fixed will be new.")
    return web.go(_NEXT.get(source, "setting.show"), name=assignment.name)


def _files(source: str, title: str) -> Files:
    kind, _, name = source.partition(":")
    if kind == "ready" and name in _READY:
        return copied_exam(Draft.read(READY_PAPERS / f"{name}.toml"), title, lambda _: None)
    if kind == "earlier":
        return copy_of_assignment(web.assignment(request.form.get("earlier", "")), title)
    if kind == "upload":
        uploads = [(file.filename or "", file.read()) for file in web.uploads("files", _UPLOAD)]
        return copy_of_upload(uploads, title)
    return empty_exam(title)


def _form(**faults: str) -> str:
    firsts = (each for each in web.course().assignments.values() if not each.resit_of)
    earlier = [(each.name, each.title) for each in firsts][::-1]
    return web.page("starting.html", ready=_READY, earlier=earlier, faults=faults, upload=_UPLOAD)
