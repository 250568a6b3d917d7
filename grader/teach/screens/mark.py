"""Mark: drop in the students' work, and see what came of it."""

from functools import partial

from flask import Blueprint, request, url_for
from werkzeug.wrappers import Response

from grader.course import handed_in
from grader.course.folder import Assignment
from grader.course.handing.earlier_marks import has_earlier_marks
from grader.course.handing.papers import is_edited
from grader.course.last_marking import why_out_of_date
from grader.course.standing import Stage, standing
from grader.files import limits
from grader.files.atomic_write import write_bytes
from grader.files.safe_names import kept_name
from grader.render.plurals import counted, first_few
from grader.results import folder as layout
from grader.results.record import Results
from grader.scans import extra
from grader.teach import web
from grader.teach.handing.work import start
from grader.teach.jobs import Reporter
from problems.errors import KeelmarkError

screen = Blueprint("mark", __name__, url_prefix="/assignments/<name>/mark")

_MODEL_BYTES = limits.Limit(200_000_000, "the file has more bytes", "Is it the right one?")
_WITHOUT_MARK = {
    "incomplete": "Waiting for your review",
    "unreadable": "Their file could not be read",
    "error": "Keelmark failed on their file",
    "missing": "Nothing was handed in",
}
_UNUSED = ("other_exam", "unknown_student", "unreadable", "error")


@screen.get("")
def show(name: str) -> str:
    assignment = web.assignment(name)
    stands = standing(assignment)
    if stands.fault:
        raise stands.fault
    results, folder = stands.results, assignment.results
    students = results.students if results else ()
    return web.page(
        "mark.html",
        assignment=assignment,
        step="mark",
        manifest=None if has_earlier_marks(assignment) else assignment.built(),
        is_unfinished=stands.stage is Stage.UNFINISHED_PAPERS,
        results=results,
        is_behind=web.plain(why_out_of_date(assignment, to_go_out=True)),
        cases=stands.number if stands.stage is Stage.TO_REVIEW else 0,
        scores=[student.score for student in students if student.score is not None],
        without_mark=_without_mark(results),
        unused=[file for file in results.files if file.status in _UNUSED] if results else [],
        shown={student.id: student.shown for student in students},
        report=folder / layout.CLASS_REPORT,
        files_csv=folder / layout.FILES_CSV,
        files=handed_in.files_in(assignment.handed_in),
        taken_out=handed_in.files_in(handed_in.taken_out(assignment)),
        is_edited=is_edited(assignment),
        scans_need="" if extra.is_installed() else extra.INSTALL,
        model_files=handed_in.files_in(assignment.course.folder / handed_in.MODEL_FOLDER),
        model_limit=_MODEL_BYTES,
    )


def _without_mark(results: Results | None) -> dict[str, list[str]]:
    students = results.students if results else ()
    return {
        words: names
        for status, words in _WITHOUT_MARK.items()
        if (names := [student.shown for student in students if student.status == status])
    }


@screen.post("/files")
def receive(name: str) -> Response:
    assignment = _free(name)
    files = web.uploads("work", limits.ARCHIVE_BYTES)
    received = handed_in.receive(assignment, ((file.filename or "", file.stream) for file in files))
    if received.empty:
        web.tell(f"There is no file in {first_few(received.empty)}. Download it again.", "fault")
    if received.known:
        web.tell(f"Dropped in before, and not added again: {first_few(received.known)}.")
    return _start(assignment) if received.new else web.go(".show", name=name)


@screen.post("/take-out")
def take_out(name: str) -> Response:
    assignment, file = _free(name), request.form["file"]
    handed_in.take_out(assignment, file)
    web.tell(f"{file} no longer counts. It is kept, and you can put it back.")
    has_work = handed_in.files_in(assignment.handed_in) or assignment.graded()
    return _start(assignment) if has_work else web.go(".show", name=name)


@screen.post("/put-back")
def put_back(name: str) -> Response:
    handed_in.put_back(assignment := _free(name), request.form["file"])
    return _start(assignment)


@screen.post("")
def again(name: str) -> Response:
    return _start(_free(name), request.form.get("how", ""))


@screen.post("/model")
def receive_model(name: str) -> Response:
    course = _free(name).course
    files = web.uploads("model", _MODEL_BYTES)
    if not all((file.filename or "").endswith((".onnx", ".yml")) for file in files):
        raise KeelmarkError("A model's files end in .onnx or .yml. Drop in only those.")
    for file in files:
        path = course.folder / handed_in.MODEL_FOLDER / kept_name(file.filename or "")
        write_bytes(course.inside(path), file.read())
    web.tell(f"The model is kept for this course ({counted(len(files), 'file')}).")
    has_work = handed_in.files_in(web.assignment(name).handed_in)
    return _start(web.assignment(name)) if has_work else web.go(".show", name=name)


def _free(name: str) -> Assignment:
    web.state().jobs.refuse_if_busy()
    if (assignment := web.assignment(name)).built() is None or has_earlier_marks(assignment):
        raise KeelmarkError("Make the papers first, on Hand out.")
    return assignment


def _start(assignment: Assignment, how: str = "") -> Response:
    back = url_for(".show", name=assignment.name)
    return start(f"Marking {assignment.title}", assignment, partial(_mark, how), back=back)


def _mark(how: str, assignment: Assignment, reporter: Reporter) -> None:
    results = handed_in.mark(
        assignment, reporter.stage, reporter.warn, by_exam_file=how == "set", afresh=bool(how)
    )
    if how:
        reporter.say(f"Marked again. Marks moved for {counted(len(results.moved), 'student')}.")
