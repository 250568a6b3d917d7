"""Reissuing papers asks first, and says who is affected."""

import re
from functools import partial

from flask import Blueprint, redirect, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.wrappers import Response

from grader.course.folder import Assignment
from grader.course.handing import reissuing
from grader.course.handing.gone_out import mailed
from grader.course.handing.goods import finished_papers
from grader.course.handing.resits import resit_for
from grader.render.plurals import counted
from grader.teach import web
from grader.teach.handing.work import start, step_url
from grader.teach.jobs import Reporter
from problems.errors import KeelmarkError

screen = Blueprint("reissue", __name__, url_prefix="/reissue")


def as_sentence(change: str) -> str:
    """Of a phrase in which a build says what would change."""
    if key := re.fullmatch(r'"(\w+)" has changed', change):
        return f"The setting “{key[1].replace('_', ' ')}” has changed."
    is_about_a_student = change.endswith('"')
    return f"{change if is_about_a_student else change[0].upper() + change[1:]}."


@screen.post("/compare")
def compare(name: str) -> Response:
    assignment, then = web.assignment(name), url_for(".ask", name=name)
    return start("Comparing the papers", assignment, _compare, back=step_url(assignment), then=then)


@screen.get("")
def ask(name: str) -> ResponseReturnValue:
    assignment = web.assignment(name)
    if (outlook := reissuing.last_outlook(assignment)) is None:
        web.tell("The papers, the class or the marks have changed since they were compared.")
        return redirect(step_url(assignment), 303)
    sent = mailed(assignment, "papers")
    return web.page(
        "hand_reissue.html",
        assignment=assignment,
        step="hand_out",
        outlook=outlook,
        changes=list(map(as_sentence, outlook.changes)),
        mailed=[reissuing.who(s) for s in finished_papers(assignment).students if s.id in sent],
        resit=resit_for(assignment),
    )


@screen.post("")
def confirm(name: str) -> Response:
    assignment, confirmed = web.assignment(name), request.form.get("confirmed", "")
    outlook = reissuing.last_outlook(assignment)
    if outlook is None or outlook.digest != confirmed:
        web.tell("Something has changed since you were asked, so no paper was reissued.", "fault")
        return redirect(step_url(assignment), 303)
    if outlook.marked and not outlook.sheets_count and not request.form.get("understood"):
        raise KeelmarkError("Tick the box first, to show that these marks may leave the gradebook.")
    task = partial(_reissue, confirmed)
    return start("Reissuing the papers", assignment, task, back=step_url(assignment))


def _compare(assignment: Assignment, reporter: Reporter) -> None:
    reissuing.look_ahead(assignment, reporter.stage)


def _reissue(confirmed: str, assignment: Assignment, reporter: Reporter) -> None:
    earlier, built = assignment.built(), reissuing.reissue(assignment, confirmed, reporter.stage)
    reporter.say(f"Reissued {counted(len(built.manifest.students), 'paper')}.")
    if earlier and earlier.exam_id != built.manifest.exam_id:
        reporter.say("Hand out the new papers: sheets of the earlier ones no longer count.")
    elif assignment.graded():
        reporter.say("Open Mark, to bring the marks up to date.")
    for warning in built.warnings:
        reporter.warn(warning)
