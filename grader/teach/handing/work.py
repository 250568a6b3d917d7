"""Starting long work on an assignment, and the addresses that it leads back to."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from flask import url_for
from werkzeug.wrappers import Response

from grader.course.folder import Assignment, open_course
from grader.files.reach import refuse_links_out
from grader.teach import web
from grader.teach.jobs import Reporter
from problems.errors import KeelmarkError

Task = Callable[[Assignment, Reporter], object]
"""It is pickled: a function of a module, or a `partial` of one."""


def start(title: str, assignment: Assignment, task: Task, *, back: str, then: str = "") -> Response:
    work = partial(_perform, assignment.course.folder, assignment.name, task)
    return web.start_job(title, work, back=back, then=then)


def step_of(is_feedback: bool) -> str:
    return "hand_back" if is_feedback else "hand_out"


def step_url(assignment: Assignment, is_feedback: bool = False) -> str:
    return url_for(f"{step_of(is_feedback)}.show", name=assignment.name)


def _perform(folder: Path, name: str, task: Task, reporter: Reporter) -> None:
    if (assignment := open_course(folder).assignments.get(name)) is None:
        raise KeelmarkError("That assignment is no longer in the course.")
    refuse_links_out(assignment.folder)
    task(assignment, reporter)
