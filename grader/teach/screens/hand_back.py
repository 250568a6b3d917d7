"""Hand back: the feedback, the marks for the platform's gradebook, the pack, and a resit."""

from pathlib import Path

from flask import Blueprint, abort, redirect, request
from werkzeug.wrappers import Response

from grader.course.folder import Assignment
from grader.course.handing.gone_out import mailed
from grader.course.handing.goods import simulated
from grader.course.handing.papers import is_edited
from grader.course.handing.resits import resit_for
from grader.course.last_marking import open_cases, why_out_of_date
from grader.results.folder import FEEDBACK, GRADES_XLSX
from grader.results.record import StudentRecord
from grader.teach import web
from grader.teach.handing import outbox, resit

screen = Blueprint("hand_back", __name__, url_prefix="/assignments/<name>")
screen.register_blueprint(resit.screen)


@screen.get("/hand-back")
def show(name: str) -> str:
    assignment = web.assignment(name)
    results, why_not = assignment.graded(), why_out_of_date(assignment, to_go_out=True)
    values = {"assignment": assignment, "step": "hand_back"}
    if results is None or why_not:
        return web.page("hand_back_waiting.html", why_not=why_not, **values)
    returned = [student for student in results.students if student.feedback]
    return web.page(
        "hand_back.html",
        results=results,
        returned=returned,
        has_pdfs=any(_feedback(assignment, student, ".pdf").is_file() for student in returned),
        waiting=[student for student in results.students if student.status == "incomplete"],
        cases=open_cases(assignment),
        is_edited=is_edited(assignment),
        simulated=simulated(results),
        grades=assignment.results / GRADES_XLSX,
        made=outbox.files_made(assignment),
        mailed=len(mailed(assignment, "feedback")),
        resit=resit_for(assignment),
        **values,
    )


@screen.get("/feedback")
def one_student(name: str) -> Response:
    assignment = web.assignment(name)
    if why_out_of_date(assignment, to_go_out=True) or (results := assignment.graded()) is None:
        return web.go(".show", name=name)
    found = (s for s in results.students if s.id == request.args.get("id") and s.feedback)
    student = next(found, None) or abort(404)
    ending = ".pdf" if request.args.get("file") == "pdf" else ".html"
    return redirect(web.file_url(_feedback(assignment, student, ending)), 303)


def _feedback(assignment: Assignment, student: StudentRecord, ending: str) -> Path:
    return assignment.results / FEEDBACK / (Path(student.feedback or "").stem + ending)
