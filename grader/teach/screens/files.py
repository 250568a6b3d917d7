"""The course's own files, to open or to download."""

from flask import Blueprint, abort, send_from_directory
from werkzeug.security import safe_join
from werkzeug.wrappers import Response

from grader.teach import web

screen = Blueprint("files", __name__)

# A page among the files runs no script, whoever wrote it. A PDF viewer fails under such a policy.
_POLICIES = {
    ".html": "default-src 'none'; style-src 'unsafe-inline'; img-src data:; form-action 'none'; ",
    ".pdf": "",
}


@screen.get("/files/<path:path>")
def show(path: str) -> Response:
    course = web.course()
    file = course.inside(course.folder / (safe_join(str(course.folder), path) or abort(404)))
    policy = _POLICIES.get(file.suffix.lower())
    response = send_from_directory(course.folder, path, as_attachment=policy is None)
    response.headers["Cache-Control"] = "no-store"
    if policy is not None:
        response.headers["Content-Security-Policy"] = f"{policy}frame-ancestors 'none'"
    return response
