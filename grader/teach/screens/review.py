"""Review: of an assignment in the app, or of any results folder for `keelmark exam review`."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from urllib.parse import urlencode

from flask import Blueprint, Flask, abort, current_app, request, url_for
from flask.typing import ResponseReturnValue
from pydantic import ValidationError
from werkzeug.exceptions import HTTPException
from werkzeug.wrappers import Response

from grader.course.review_desks import ReviewDesks, open_desk
from grader.grading.staleness import OutOfDate
from grader.render.html.review_page import SCRIPT
from grader.render.html.review_view import AppLinks
from grader.results.folder import CLASS_REPORT, RESULTS_JSON
from grader.review.desk import Desk
from grader.review.page_requests import PageRequest, carry_out
from grader.review.pages import Pages
from grader.teach import web
from grader.teach.jobs import Reporter
from grader.teach.server import stop_serving
from problems.errors import KeelmarkError

screen = Blueprint("review", __name__, url_prefix="/assignments/<name>/review")
"""Served alone, it has no prefix, and so its views get no `name`."""

_ONLY_DESK, _DESKS = "keelmark.review.desk", "keelmark.review.desks"
_OPENED = "opened"
_MOST_BYTES = 20_000
_GOODBYE = "Every decision is saved. You can close this page: the terminal says what comes next."


def review_app(desk: Desk) -> Flask:
    """With no course around it. The caller holds the results' lock for as long as it is served."""
    app = Flask(__name__, static_folder=None)
    app.extensions[_ONLY_DESK] = desk
    app.register_blueprint(screen, url_prefix="")
    for status in (404, 405):
        app.register_error_handler(status, lambda error: Response("There is no such page.", 404))
    return app


@screen.get("/")
@screen.get("/<any(script, scripts, decided):view>")
def case(name: str = "", view: str = "") -> ResponseReturnValue:
    if name and (elsewhere := _detour(name)):
        return elsewhere
    with _desk(name) as desk:
        page = Pages(desk, _links(name)).named(view, request.args)
    return page.encode("utf-8", "replace") if page else abort(404)


@screen.get(f"/{SCRIPT.name}")
def keys(name: str = "") -> Response:
    return Response(SCRIPT.read_bytes(), mimetype="text/javascript")


@screen.post("/<wish>")
def act(wish: str, name: str = "") -> ResponseReturnValue:
    """Each request names its case or its decision, so one that is sent twice is refused."""
    sent = None
    if (request.content_length or 0) <= _MOST_BYTES:
        with suppress(ValidationError):
            sent = PageRequest.model_validate_json(request.get_data())
    if sent is None or wish not in ("decide", "undo", "finish"):
        return {"fault": "That is no request of this page's."}, 400
    if wish == "finish" and name:
        return {"next": url_for("hand_back.show", name=name)}
    if wish == "finish":
        stop_serving()
        return {"goodbye": _GOODBYE}
    with _desk(name, to_decide=True) as desk:
        return {"next": carry_out(desk, sent, is_undo=wish == "undo")}


@screen.errorhandler(KeelmarkError)
@screen.errorhandler(OSError)
def _refused(error: Exception) -> ResponseReturnValue:
    name = (request.view_args or {}).get("name")
    if not name:
        return {"fault": str(error)} if request.method == "POST" else Response(str(error)), 409
    if request.method == "POST":
        mark = url_for("mark.show", name=name) if isinstance(error, OutOfDate) else ""
        return {"fault": web.plain(error), "mark": mark}, 409
    web.tell(web.plain(error), "fault")
    with suppress(KeelmarkError, OSError, HTTPException):
        values = {"assignment": web.assignment(name), "is_stale": isinstance(error, OutOfDate)}
        return web.page("review_refused.html", step="review", **values), 409
    return web.page("trouble.html"), 409


@contextmanager
def _desk(name: str, *, to_decide: bool = False) -> Iterator[Desk]:
    """A decision makes feedback as a PDF. The lock for that also keeps two tabs in turn."""
    with web.DRAWING:
        if not name:
            yield current_app.extensions[_ONLY_DESK]
            return
        with _desks().using(web.assignment(name).results, to_decide=to_decide) as desk:
            yield desk


def _desks() -> ReviewDesks:
    desks: ReviewDesks = current_app.extensions.setdefault(_DESKS, ReviewDesks())
    return desks


def _detour(name: str) -> Response | None:
    """To Mark if there are no results, and to a page of progress if they are slow to open."""
    assignment, state = web.assignment(name), web.state()
    if not (assignment.results / RESULTS_JSON).exists():
        web.tell("There is nothing to review until the students' work is marked.")
        return web.go("mark.show", name=name)
    with web.DRAWING:  # Results that another tab is amending would seem unfinished.
        if _OPENED in request.args or not _desks().is_slow_to_open(assignment.results):
            return None
    title = f"Opening the review of {assignment.title}"
    with state.turn:
        if (job := state.jobs.running) and job.title == title:
            return web.go("work.show", number=job.number)
        # If the cache is still missing then, the page opens without it, and starts no more work.
        here = f"{request.base_url}?{urlencode({**request.args.to_dict(), _OPENED: 1})}"
        work = partial(_open, assignment.results)
        return web.start_job(title, work, back=url_for("mark.show", name=name), then=here)


def _open(results: Path, reporter: Reporter) -> None:
    """It leaves the cache of outcomes, from which the page then opens quickly."""
    open_desk(results, lambda task: reporter.stage("Reading the marked scripts"))


def _links(name: str) -> AppLinks | None:
    if not name:
        return None
    return AppLinks(
        icon=url_for("static", filename="icon.svg"),
        course=url_for("course.show"),
        mark=url_for("mark.show", name=name),
        report=web.file_url(web.assignment(name).results / CLASS_REPORT),
    )
