"""Set: an assignment's problems and settings, with the paper that they make beside them."""

import json
from contextlib import suppress
from pathlib import PurePosixPath

from flask import Blueprint, abort, request
from flask.typing import ResponseReturnValue
from werkzeug.wrappers import Response

from grader.authoring.exam_editing import actions
from grader.authoring.exam_editing.actions import Done
from grader.authoring.exam_editing.bank_search import bank_listings, own_listings, search
from grader.authoring.exam_editing.draft import Draft
from grader.authoring.exam_editing.history import History
from grader.authoring.exam_editing.new_exam import empty_exam
from grader.authoring.exam_editing.paper_fields import change_paper
from grader.authoring.exam_editing.problem_fields import change_problem
from grader.authoring.exam_editing.problem_in_hand import ProblemInHand, place_of
from grader.authoring.exam_editing.problem_list import append_problem, append_theory
from grader.authoring.exam_editing.typed_values import Fields, changed_fields
from grader.course.folder import Assignment
from grader.course.setting import bring_file, bring_template, surroundings_of, write_new
from grader.exams.exam_file import MAX_EXAM_BYTES
from grader.teach import web
from grader.teach.screens.setting_form import SetForm
from grader.teach.screens.setting_preview import Wanted, page_image, trial_preview
from problems.catalogue import bank_ids
from problems.errors import InputError, KeelmarkError
from problems.source.decoding import decode, read_bytes

screen = Blueprint("setting", __name__, url_prefix="/assignments/<name>/set")

_HISTORY = History()
_ATTACHED = {
    "logo": (".png", ".jpg", ".jpeg", ".svg"),
    "formula_sheet": (".txt", ".md", ".png", ".jpg", ".jpeg", ".svg"),
}


@screen.get("")
def show(name: str) -> ResponseReturnValue:
    assignment = web.assignment(name)
    try:
        draft = Draft.read(assignment.exam_file)
    except InputError as error:
        return _unreadable(assignment, error)
    place = request.args.get("problem", 0, int)
    index = place - 1 if 0 < place <= len(draft.problems) else None
    form = SetForm(assignment, draft, index, Wanted.of(request.args))
    return _page("setting.html", assignment, form=form, last=_HISTORY.last(draft))


@screen.post("")
def save(name: str) -> ResponseReturnValue:
    """What was typed is saved first, so a button that is refused loses none of it."""
    assignment, changed = web.assignment(name), _changed()
    try:
        index = _save_fields(assignment, changed)
    except KeelmarkError as error:
        web.tell(web.plain(error), "fault")
        for typed in (typed for typed in changed.values() if typed.strip() not in ("", "yes")):
            web.tell(f"You typed: {typed}", "fault")
        return _page("setting_refused.html", assignment), 409
    action, wanted = request.form.get("action", ""), Wanted.of(request.args)
    if action or request.form.get("unset"):
        index = _act(assignment, index, action)
    place = None if index is None else index + 1
    return web.go(".show", name=name, problem=place, after=action or None, **wanted.in_address)


@screen.post("/undo")
def undo(name: str) -> Response:
    draft = Draft.read(web.assignment(name).exam_file)
    change = _HISTORY.undo(draft, request.form.get("after", ""))
    return web.go(".show", name=name, problem=None if change.place is None else change.place + 1)


@screen.post("/attach")
def attach(name: str) -> Response:
    assignment = web.assignment(name)
    key = next((key for key in _ATTACHED if key in request.files), "logo")
    draft, file = Draft.read(assignment.exam_file), web.uploaded(key)
    if PurePosixPath(file.name).suffix.lower() not in _ATTACHED[key]:
        raise KeelmarkError(f"{file.name} cannot be used here. Send {', '.join(_ATTACHED[key])}.")
    draft.set((key,), bring_file(assignment, file.name, file.content))
    _HISTORY.save(draft, f"using {file.name}", None)
    return web.go(".show", name=name, after="attach")


@screen.post("/afresh")
def afresh(name: str) -> Response:
    """Only where the exam file is gone."""
    if not (assignment := web.assignment(name)).exam_file.exists():
        write_new(assignment, empty_exam(assignment.title))
    return web.go(".show", name=name)


@screen.get("/bank")
def bank(name: str) -> ResponseReturnValue:
    assignment = web.assignment(name)
    try:
        draft = Draft.read(assignment.exam_file)
    except InputError as error:
        return _unreadable(assignment, error)
    home, folder = draft.path.parent, assignment.course.folder
    listings = [*own_listings(folder, home), *bank_listings()]
    asked = {key: request.args.get(key, "").strip() for key in ("words", "topic")}
    tried = next((each for each in listings if each.id == request.args.get("tried")), None)
    wanted = Wanted.of(request.args)
    ids = [str(entry.get("id")) for entry in draft.problems]
    prefix = home.relative_to(folder).as_posix()
    return _page(
        "setting_bank.html",
        assignment,
        asked=asked,
        topics=list(dict.fromkeys(each.topic for each in listings)),
        found=search(listings, **asked),
        on_paper=[id if id in bank_ids() else f"{prefix}/{id}" for id in ids],
        tried=tried,
        wanted=wanted,
        preview=trial_preview(assignment, draft, tried.id, wanted) if tried else None,
    )


@screen.post("/add")
def add(name: str) -> Response:
    """The bank stays open for the next problem. A theory question must be written first."""
    assignment, id = web.assignment(name), request.form.get("id", "")
    draft = Draft.read(assignment.exam_file)
    if not id:
        index = append_theory(draft)
        _HISTORY.save(draft, "adding a theory question", None)
        return web.go(".show", name=name, problem=index + 1, after="add-theory")
    index = append_problem(draft, id if id in bank_ids() else bring_template(assignment, id))
    problem = ProblemInHand(draft, index, surroundings_of(assignment, draft))
    _HISTORY.save(draft, f"adding “{problem.title}”", None)
    asked = {key: request.args.get(key) or None for key in ("words", "topic")}
    return web.go(".bank", name=name, tried=id, after="add", **asked)


@screen.get("/pages/<key>/<int:page>.png")
def image(name: str, key: str, page: int) -> Response:
    headers = {"Cache-Control": "private, max-age=3600"}
    return Response(page_image(key, page) or abort(404), headers=headers, mimetype="image/png")


def _page(layout: str, assignment: Assignment, **values: object) -> str:
    return web.page(layout, assignment=assignment, step="setting", **values)


def _unreadable(assignment: Assignment, error: InputError) -> str:
    lines: list[str] = []
    with suppress(InputError):
        lines = decode(read_bytes(assignment.exam_file, MAX_EXAM_BYTES), "").text.split("\n")
    return _page("setting_unreadable.html", assignment, faults=error.faults, lines=lines)


def _changed() -> Fields:
    """The form carries what its fields held when it was drawn."""
    try:
        before = {str(name): str(old) for name, old in json.loads(request.form["before"]).items()}
    except (ValueError, AttributeError):
        abort(400)
    return changed_fields(before, request.form)


def _save_fields(assignment: Assignment, changed: Fields) -> int | None:
    """Gives the place that the form's problem has now, or None for the paper's own form."""
    draft = Draft.read(assignment.exam_file)
    if not (mark := request.form.get("landmark")):
        change_paper(draft, changed)
        _HISTORY.save(draft, "the change to the paper's settings", None, frozenset(changed))
        return None
    problem = ProblemInHand(draft, place_of(draft, mark), surroundings_of(assignment, draft))
    change_problem(problem, changed, request.form.getlist("part"))
    words = f"the change to problem {problem.number}"
    _HISTORY.save(draft, words, problem.index, frozenset(changed))
    return problem.index


def _act(assignment: Assignment, index: int | None, action: str) -> int | None:
    draft = Draft.read(assignment.exam_file)
    if action and index is not None:
        problem = ProblemInHand(draft, index, surroundings_of(assignment, draft))
        done = actions.act_on(problem, action, request.form.getlist("part"))
    else:
        actions.unset(draft, request.form.get("unset", ""))
        done = Done("removing a setting", index)
    _HISTORY.save(draft, done.words, index)
    if done.news:
        web.tell(done.news)
    for warning in done.warnings:
        web.tell(warning, "warning")
    return done.place
