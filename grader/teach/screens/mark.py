"""Mark: drop in the students' work, and see what came of it."""

from contextlib import suppress
from functools import lru_cache, partial
from pathlib import Path

from flask import Blueprint, request, url_for
from werkzeug.wrappers import Response

from grader.course import handed_in
from grader.course.confinement import refuse_outside_files
from grader.course.folder import Assignment, open_course
from grader.course.handing.marks import why_not_ready
from grader.course.kept import stamp
from grader.course.standing import Stage, standing, why_out_of_date
from grader.exams.manifest import MANIFEST
from grader.exams.regrading import is_changed
from grader.files import limits
from grader.files.atomic_write import write_bytes
from grader.files.safe_names import kept_name
from grader.render.plurals import counted, first_few
from grader.results import folder as layout
from grader.results.record import Results
from grader.scans import extra
from grader.teach import web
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
        manifest=assignment.built(),
        results=results,
        is_behind=why_out_of_date(assignment) or (results and web.plain(why_not_ready(assignment))),
        cases=stands.number if stands.stage is Stage.TO_REVIEW else 0,
        scores=[student.score for student in students if student.score is not None],
        without_mark=_without_mark(results),
        unused=[file for file in results.files if file.status in _UNUSED] if results else [],
        shown={student.id: student.shown for student in students},
        report=folder / layout.CLASS_REPORT,
        files_csv=folder / layout.FILES_CSV,
        files=handed_in.files_in(assignment.handed_in),
        taken_out=handed_in.files_in(handed_in.taken_out(assignment)),
        is_edited=_is_edited(assignment),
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


def _is_edited(assignment: Assignment) -> bool:
    """Whether Set now says something other than what marking follows."""
    home = assignment.exam_file.parent
    files = assignment.exam_folder / MANIFEST, *home.glob("*.toml"), *home.glob("problems/*.toml")
    return _differs(assignment.course.folder, assignment.name, stamp(files))


@lru_cache(maxsize=32)
def _differs(folder: Path, name: str, state: object) -> bool:
    assignment = open_course(folder).assignments[name]
    if (manifest := assignment.built()) is None or not assignment.exam_file.exists():
        return False
    with suppress(KeelmarkError):
        refuse_outside_files(assignment.course, assignment)
        return is_changed(assignment.exam_file, manifest)
    return True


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
    if (assignment := web.assignment(name)).built() is None:
        raise KeelmarkError("Make the papers first, on Hand out.")
    return assignment


def _start(assignment: Assignment, how: str = "") -> Response:
    back = url_for(".show", name=assignment.name)
    work = partial(_mark, assignment.course.folder, assignment.name, how)
    return web.start_job(f"Marking {assignment.title}", work, back=back)


def _mark(folder: Path, name: str, how: str, reporter: Reporter) -> None:
    assignment = open_course(folder).assignments[name]
    results = handed_in.mark(
        assignment, reporter.stage, reporter.warn, by_exam_file=how == "set", afresh=bool(how)
    )
    if how:
        reporter.say(f"Marked again. Marks moved for {counted(len(results.moved), 'student')}.")
