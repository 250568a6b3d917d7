"""What every screen uses: the open course, drawing a page, uploads, and starting long work."""

import os
import threading
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from flask import abort, current_app, g, redirect, render_template, request, url_for
from werkzeug.datastructures import FileStorage
from werkzeug.wrappers import Response

from grader.course.folder import Assignment, Course, open_course
from grader.files import limits
from grader.files.reach import confined_to
from grader.teach.jobs import Job, Jobs, Reporter, Work
from grader.teach.notices import Kind, Notice, in_words
from problems.errors import KeelmarkError

DRAWING = threading.RLock()
"""Held while a request uses Typst or pdfium, neither of which two threads may share."""
STATE = "keelmark.teach"


@dataclass
class AppState:
    folder: Path
    jobs: Jobs
    is_demo: bool
    said: dict[str, list[Notice]] = field(default_factory=dict)
    """Notices on their way across a redirect, by the key that its address carries."""
    answered: dict[str, str] = field(default_factory=dict)
    """Where each form that has been acted on led, by its one-use key."""
    turn: threading.Lock = field(default_factory=threading.Lock)


class Uploaded(NamedTuple):
    name: str
    """As the browser gave it, without folders. It is not yet safe as a file's name."""
    content: bytes


def state() -> AppState:
    found: AppState = current_app.extensions[STATE]
    return found


def course() -> Course:
    """As its files are now."""
    return open_course(state().folder)


def assignment(name: str) -> Assignment:
    return course().assignments.get(name) or abort(404)


def page(layout: str, **values: Any) -> str:
    """With `assignment` and `step` among the values, the page has that assignment's heading."""
    return render_template(layout, **values)


def go(endpoint: str, **values: Any) -> Response:
    """The answer to a form that has been acted on."""
    return redirect(url_for(endpoint, **values), 303)


def tell(text: str, kind: Kind = "news") -> None:
    """At the top of this page, or of the one that the answer leads to."""
    g.setdefault("notices", []).append(Notice(plain(text), kind))


def plain(words: str | Exception) -> str:
    """With paths from the course's folder."""
    return in_words(words).replace(f"{state().folder}{os.sep}", "")


def start_job(title: str, work: Work, *, back: str, then: str = "") -> Response:
    """The progress page leads to `then` when the work is done, or else to `back`."""
    job = state().jobs.start(title, partial(_inside, state().folder, work), back, then or back)
    return go("work.show", number=job.number)


def job_on(assignment: Assignment) -> Job | None:
    """The work that is running on it now, and so has left its files half done."""
    job, home = state().jobs.running, url_for("mark.show", name=assignment.name).rpartition("/")[0]
    return job if job and job.back.startswith(f"{home}/") else None


def _inside(folder: Path, work: Work, reporter: Reporter) -> None:
    with confined_to(folder):
        work(reporter)


def uploads(name: str, limit: limits.Limit = limits.FILE_BYTES) -> list[FileStorage]:
    """The files of a form's field, each within the limit."""
    if not (files := [file for file in request.files.getlist(name) if file.filename]):
        raise KeelmarkError("Choose a file first.")
    for file in files:
        file.filename = (file.filename or "").replace("\\", "/").rpartition("/")[2]
        limit.check(file.stream.seek(0, os.SEEK_END), file.filename)
        file.stream.seek(0)
    return files


def uploaded(name: str, limit: limits.Limit = limits.FILE_BYTES) -> Uploaded:
    """One file that is small enough to hold in memory."""
    file = uploads(name, limit)[0]
    return Uploaded(file.filename or "", file.read())


def file_url(path: Path) -> str:
    """Of a file in the course's folder. A PDF or a page opens, and anything else is downloaded."""
    return url_for("files.show", path=path.relative_to(state().folder).as_posix())
