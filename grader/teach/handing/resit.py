"""Making a resit. It says who sits it first."""

from collections.abc import Mapping
from contextlib import suppress

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from grader.course.folder import Assignment
from grader.course.handing import resits
from grader.course.handing.class_now import withdrawn_ids
from grader.course.handing.goods import issued_papers
from grader.grading.resit_prospect import UNDECIDED, Prospect, resit_prospect
from grader.teach import web
from grader.teach.handing.making_papers import start_making
from problems.errors import KeelmarkError

screen = Blueprint("resit", __name__, url_prefix="/resit")

_LONGEST_DATE = 100


@screen.route("", methods=["GET", "POST"])
def plan(name: str) -> ResponseReturnValue:
    first = web.assignment(name)
    if resit := resits.resit_for(first):
        web.tell("This assignment has a resit already. This is it.")
        return web.go("hand_out.show", name=resit.name)
    if first.graded() is None:
        raise KeelmarkError("Nothing has been marked yet.")
    typed = {key: request.values.get(key, "").strip() for key in ("pass_mark", "cap", "date")}
    prospect, faults = _prospect(first, typed)
    ticked = request.form.getlist("sits")
    if request.method == "POST" and prospect:
        if not ticked:
            faults["sits"] = "Tick at least one student."
        if len(typed["date"]) > _LONGEST_DATE:
            faults["date"] = f"Use at most {_LONGEST_DATE} characters."
        if not faults:
            web.state().jobs.refuse_if_busy()
            return start_making(resits.add_resit(first, prospect, ticked, typed["date"]))
    withdrawn = withdrawn_ids(first)
    if request.method == "GET" and prospect:
        ticked = list(prospect.due - withdrawn)
    return web.page(
        "hand_resit.html",
        assignment=first,
        step="hand_back",
        has_pass_mark=issued_papers(first).exam.grades.pass_mark is not None,
        prospect=prospect,
        typed=typed,
        faults=faults if request.values else {},
        ticked=set(ticked),
        withdrawn=withdrawn,
        undecided=UNDECIDED,
    )


def _prospect(
    first: Assignment, typed: Mapping[str, str]
) -> tuple[Prospect | None, dict[str, str]]:
    """With a fault by its field. A faulty cap still leaves it known who failed."""
    pass_mark = typed["pass_mark"] or None
    try:
        return resit_prospect(first.results, cap=typed["cap"] or None, pass_mark=pass_mark), {}
    except KeelmarkError as error:
        if not error.field:
            raise
        faults = {error.field: error.form_message}
    with suppress(KeelmarkError):
        return resit_prospect(first.results, pass_mark=pass_mark), faults
    return None, faults
