"""The app for one course's folder."""

import gc
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from urllib.parse import urlsplit

from flask import Flask, redirect, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException
from werkzeug.middleware.dispatcher import DispatcherMiddleware

from grader.course.folder import DEMO, title_of
from grader.files import limits
from grader.files.reach import confined_to
from grader.render.html.frame import layout_options, stylesheet
from grader.render.plurals import counted
from grader.teach import web
from grader.teach.forms import handle_forms
from grader.teach.jobs import Jobs
from grader.teach.notices import FAILED
from grader.teach.server import MOST_REQUEST_BYTES, LocalServer
from problems.errors import KeelmarkError
from problems.numbers import show_marks

_SCREENS = (
    *("course", "class_list", "starting", "setting", "importing", "hand_out", "mark", "review"),
    *("hand_back", "term", "work", "files"),
)
_TROUBLES = {
    404: "There is no such page or file. It may have been removed since the link was made.",
    405: "This address is for a form, and has no page of its own.",
    413: "That is too much to take at once. Drop in fewer or smaller files.",
    500: FAILED,
}


def teaching_app(folder: Path) -> Flask:
    """The demo is another course, with an app of its own under this one's address."""
    folder, jobs = folder.resolve(), Jobs()
    app = _app(web.AppState(folder, jobs, is_demo=False))
    demo = cache(lambda: _app(web.AppState(folder / DEMO, jobs, is_demo=True)))
    mounts = {f"/{DEMO}": lambda *call: demo()(*call)}
    app.wsgi_app = DispatcherMiddleware(app.wsgi_app, mounts)  # type: ignore[method-assign]
    return app


def _app(state: web.AppState) -> Flask:
    app = Flask(__name__, template_folder="layouts")
    app.config |= {
        "MAX_CONTENT_LENGTH": MOST_REQUEST_BYTES,
        "MAX_FORM_MEMORY_SIZE": limits.FILE_BYTES.most,
        "MAX_FORM_PARTS": 10_000,
        "SEND_FILE_MAX_AGE_DEFAULT": 3600,  # Scripts and styles: the next run has another address.
    }
    app.jinja_options = layout_options()
    app.extensions[web.STATE] = state
    app.jinja_env.globals |= {
        "course_title": partial(title_of, state.folder),
        "jobs": state.jobs,
        "is_demo": state.is_demo,
        "shared_style": stylesheet("controls.css"),
        "limits": limits,
        "file_url": web.file_url,
        "job_on": web.job_on,
        "plain": web.plain,
        "counted": counted,
        "show_marks": show_marks,
    }
    handle_forms(app)
    for name in _SCREENS:
        app.register_blueprint(import_module(f"grader.teach.screens.{name}").screen)
    app.register_error_handler(KeelmarkError, _refused)
    app.register_error_handler(OSError, _refused)
    app.register_error_handler(HTTPException, _no_page)
    app.wsgi_app = confined_to(state.folder)(app.wsgi_app)  # type: ignore[method-assign]
    return app


@contextmanager
def serving(folder: Path, port: int = 0) -> Iterator[LocalServer]:
    """Work that is still running at the end is stopped."""
    app = teaching_app(folder)
    with closing(app.extensions[web.STATE].jobs), LocalServer(app, port) as server:
        # These read every assignment's files, which are then kept for the first real visits.
        for page in ("/", "/term/topics"):
            app.test_client().get(page)
        gc.freeze()
        yield server


def _refused(error: Exception) -> ResponseReturnValue:
    web.tell(web.plain(error), "fault")
    came_from = urlsplit(request.referrer or "")
    if request.method == "POST" and came_from.path.startswith(f"{request.script_root}/"):
        return redirect(came_from._replace(scheme="", netloc="").geturl(), 303)
    return web.page("trouble.html"), 409


def _no_page(error: HTTPException) -> ResponseReturnValue:
    web.tell(_TROUBLES.get(error.code or 500, "That request is not one of this app's."), "fault")
    return web.page("trouble.html"), error.code or 500
