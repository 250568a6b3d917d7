"""Hand out: make the papers, and print them or take them to a platform."""

from collections.abc import Mapping

from flask import Blueprint, abort, redirect, request
from flask.typing import ResponseReturnValue
from werkzeug.wrappers import Response

from grader.course.folder import Assignment
from grader.course.handing import papers, resits
from grader.course.handing.class_now import ClassChanges, class_changes, sitters
from grader.course.handing.earlier_marks import earlier_grades
from grader.course.handing.gone_out import mailed
from grader.course.handing.goods import finished_papers
from grader.exams import answer_keys
from grader.exams.blank_pages import SPARE_PAPERS
from grader.exams.candidates import CANDIDATES
from grader.exams.handouts import STUDENTS
from grader.exams.manifest import Manifest
from grader.render.pdf.typesetting import has_typst
from grader.teach import web
from grader.teach.handing import mail, outbox, reissue
from grader.teach.handing.making_papers import start_making
from problems.errors import KeelmarkError

screen = Blueprint("hand_out", __name__, url_prefix="/assignments/<name>")
for part in (outbox, mail, reissue):
    screen.register_blueprint(part.screen)


@screen.get("/hand-out")
def show(name: str) -> str:
    return _page(web.assignment(name), {})


@screen.post("/hand-out")
def make(name: str) -> Response:
    assignment, entering = web.assignment(name), request.form.getlist("sits")
    offered = request.form.get("offered") if assignment.resit_of else None
    if offered == "left out" and not entering:
        raise KeelmarkError("Tick at least one student.")
    return start_making(assignment, entering if offered else None)


@screen.post("/scorm")
def scorm(name: str) -> ResponseReturnValue:
    assignment, form = web.assignment(name), request.form
    try:
        return outbox.start_scorm(assignment, form.get("checks", "").strip(), "hints" in form)
    except KeelmarkError as error:
        if not error.field:
            raise
        return _page(assignment, {error.field: error.form_message})


@screen.get("/one-student")
def one_student(name: str) -> Response:
    assignment = web.assignment(name)
    students, folder = finished_papers(assignment).students, assignment.exam_folder
    own = next((s.folder for s in students if s.id == request.args.get("id")), "") or abort(404)
    paper = "pdf" if papers.has_pdfs(assignment) else "txt"
    files = {
        "paper": folder / STUDENTS / own / f"{own}-paper.{paper}",
        "sheet": folder / STUDENTS / own / f"{own}-sheet.xlsx",
        "solutions": folder / answer_keys.SOLUTIONS / f"{own}-solutions.pdf",
    }
    return redirect(web.file_url(files.get(request.args.get("file", "")) or abort(404)), 303)


def _page(assignment: Assignment, faults: Mapping[str, str]) -> str:
    manifest, exam = assignment.built(), papers.exam_now(assignment)
    is_ready = manifest is not None and not papers.is_unfinished(assignment, manifest)
    class_fault = ""
    try:
        listed = sitters(assignment)
        changes = class_changes(assignment, manifest) if manifest else ClassChanges()
    except KeelmarkError as error:
        listed, changes, class_fault = [], ClassChanges(), web.plain(error)
    return web.page(
        "hand_out.html",
        assignment=assignment,
        step="hand_out",
        manifest=manifest,
        is_ready=is_ready,
        exam=exam,
        alterations=list(
            map(reissue.as_sentence, (*exam.alterations, *changes.candidate_numbers[:8]))
        ),
        sitters=listed,
        class_fault=class_fault,
        changes=changes,
        made=outbox.files_made(assignment),
        faults=faults,
        **(_papers(assignment, manifest, class_fault) if manifest and is_ready else {}),
    )


def _papers(assignment: Assignment, manifest: Manifest, class_fault: str) -> dict[str, object]:
    folder, has_pdfs = assignment.exam_folder, papers.has_pdfs(assignment)
    is_resit = assignment.resit_of and not class_fault
    return {
        "has_pdfs": has_pdfs,
        "lacks_pdfs": not has_pdfs and has_typst(),
        "volumes": answer_keys.volumes(folder, answer_keys.ALL_PAPERS),
        "answer_volumes": answer_keys.volumes(folder, answer_keys.FINAL_ANSWERS),
        "answers": folder / answer_keys.ANSWERS,
        "spares": folder / SPARE_PAPERS,
        "candidates": folder / CANDIDATES,
        "earlier_grades": earlier_grades(assignment),
        "entries": resits.entries_now(assignment) if is_resit else resits.Entries(),
        "mailed": len(mailed(assignment, "papers") & {s.id for s in manifest.students}),
    }
