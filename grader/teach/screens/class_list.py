"""Class: the students, their details and arrangements, and those who have withdrawn."""

from collections.abc import Mapping
from typing import Any

from flask import Blueprint, request
from flask.typing import ResponseReturnValue
from werkzeug.wrappers import Response

from grader.course import dropped_roster, student_details
from grader.course.class_list import (
    ClassList,
    Member,
    UnclearRosterError,
    changing_class,
    clear_class,
    open_class,
    what_is_known,
)
from grader.course.dropped_roster import ENCODINGS, DroppedRoster, read_dropped
from grader.course.folder import Course
from grader.course.roster_changes import apply_changes, changes_in_words, compare
from grader.course.student_details import DetailsError, details_of, has_papers, with_papers
from grader.exams.roster import USUAL_COLUMNS, Columns
from grader.teach import web
from problems.errors import InputError
from problems.source.decoding import read_bytes

screen = Blueprint("class_list", __name__, url_prefix="/class")

_ON_HAND_OUT = "Bring them up to date on each assignment's Hand out page."


@screen.get("")
def show() -> str:
    return _class_page(request.args.get("student"), adding="add" in request.args)


@screen.post("/students")
def add() -> ResponseReturnValue:
    course, typed = web.course(), _typed()
    try:
        with changing_class(course) as members:
            member = student_details.add_student(members, typed)
    except DetailsError as error:
        return _class_page(None, adding=True, faults=error.faults), 422
    _tell_of_shared_address(members, member)
    lacking = (
        " The student has no papers yet. Make them on Hand out, for each assignment that they are "
        "to do. One with no paper is left out of their total."
    )
    words = f"{member.who} was added.{lacking if with_papers(course) else ''}"
    return _saved(members, words, add="") if "another" in request.form else _saved(members, words)


@screen.post("/student")
def mend() -> ResponseReturnValue:
    course, id = web.course(), request.form["student"]
    was = _typed("was_")
    changed = {name: text for name, text in _typed().items() if text != was[name]}
    try:
        with changing_class(course) as members:
            member = student_details.mend_student(course, members, id, changed)
    except DetailsError as error:
        return _class_page(id, faults=error.faults), 422
    is_printed = not changed.keys().isdisjoint(("name", "large_print", "extra_time"))
    if is_printed and has_papers(course, member.entry):
        words = f"The papers already made for {member.who} do not show this. {_ON_HAND_OUT}"
        web.tell(words, "warning")
    if "candidate" in changed and has_papers(course, member.entry):
        words = (
            "Papers that were already made keep their candidate numbers until you reissue them on "
            "Hand out. The earlier sheets would then no longer count. If work has come in under "
            "the earlier number, change it back."
        )
        web.tell(words, "warning")
    _tell_of_shared_address(members, member)
    return _saved(members, f"{member.who} was saved.", member.entry.id)


@screen.post("/withdraw")
def withdraw() -> Response:
    id = request.form["student"]
    with changing_class(web.course()) as members:
        members.withdraw([id])
    if id not in members.withdrawn:
        return web.go(".show")
    words = "was withdrawn, and gets no new papers. Their earlier papers and marks are kept."
    return _saved(members, f"{members.withdrawn[id].who} {words}", withdrawn=id)


@screen.post("/take-back")
def take_back() -> Response:
    id = request.form["student"]
    with changing_class(web.course()) as members:
        if id in members.withdrawn:
            members.take_back(id)
    if id not in members.students:
        return web.go(".show")
    return _saved(members, f"{members.students[id].who} is in the class again.", id)


@screen.post("/clear")
def clear() -> Response:
    clear_class(web.course())
    web.tell('The class is empty. Its list is kept in the folder "earlier-rosters".')
    return web.go(".show")


@screen.post("/roster")
def drop() -> Response:
    course, (name, content) = web.course(), web.uploaded("roster")
    dropped = read_dropped(content, name, USUAL_COLUMNS)
    members, afresh = what_is_known(course)
    if dropped.is_clear and not (members.everyone or afresh):
        return _apply(course, dropped, set(), replace=True)
    dropped_roster.keep_waiting(course, name, content)
    return web.go(".preview")


@screen.get("/roster")
def preview() -> ResponseReturnValue:
    course = web.course()
    if not (waiting := _waiting(course)):
        return web.go(".show")
    name, dropped = waiting
    members, _ = what_is_known(course)
    changes = compare(members, dropped.rows, dropped.reading.in_doubt)
    return web.page(
        "class_roster.html",
        file=name,
        dropped=dropped,
        columns=_columns(),
        encodings=ENCODINGS,
        members=members,
        changes=changes,
        seen=changes.digest,
    )


@screen.post("/roster/use")
def use() -> Response:
    course = web.course()
    if not (waiting := _waiting(course)):
        web.tell("That roster has been used or discarded already.", "warning")
        return web.go(".show")
    _, dropped = waiting
    changes = compare(what_is_known(course)[0], dropped.rows, dropped.reading.in_doubt)
    if request.form["seen"] != changes.digest or not dropped.rows:
        web.tell("The class or the roster has changed meanwhile. Check this again.", "warning")
        settings: dict[str, Any] = request.args.to_dict(flat=False)
        return web.go(".preview", **settings)
    accepted = set(request.form.getlist("accept"))
    return _apply(course, dropped, accepted, replace=request.form.get("mode") == "replace")


@screen.post("/roster/discard")
def discard() -> Response:
    dropped_roster.discard_waiting(web.course())
    return web.go(".show")


def _class_page(
    editing: str | None, *, adding: bool = False, faults: Mapping[str, str] | None = None
) -> str:
    course = web.course()
    try:
        members, unclear = open_class(course), None
    except UnclearRosterError as error:
        members, unclear = ClassList(), error
    known = members.students.get(editing or "")
    saved = details_of(known.entry) if known else details_of()
    return web.page(
        "class_list.html",
        members=members,
        unclear=unclear,
        editing=editing,
        adding=adding,
        typed=_typed() if faults else saved,
        was=_typed("was_") if faults else saved,
        faults=faults or {},
        waiting=dropped_roster.waiting_name(course),
        has_assignments=bool(course.assignments),
        may_clear=not any(work.exam_folder.exists() for work in course.assignments.values()),
    )


def _typed(prefix: str = "") -> dict[str, str]:
    texts = {name: request.form.get(prefix + name, "") for name in details_of()}
    return {name: "\n".join(text.strip().splitlines()) for name, text in texts.items()}


def _tell_of_shared_address(members: ClassList, member: Member) -> None:
    address = member.entry.address.casefold()
    for id, other in members.students.items():
        if address and id != member.entry.id and other.entry.address.casefold() == address:
            words = f"{other.who} has this address too. Neither gets e-mail until one is changed."
            web.tell(words, "warning")


def _saved(members: ClassList, words: str, id: str | None = None, **more: Any) -> Response:
    web.tell(words)
    if members.copy_kept:
        web.tell(f"The roster as it was before is kept as {members.copy_kept}.")
    return web.go(".show", changed=id, **more)


def _waiting(course: Course) -> tuple[str, DroppedRoster] | None:
    """The roster that was dropped in, or else the course's own if that is not clear."""
    found = dropped_roster.waiting_roster(course)
    if not found and what_is_known(course)[1]:
        found = course.roster.name, read_bytes(course.roster)
    if not found:
        return None
    name, content = found
    try:
        return name, read_dropped(content, name, _columns(), request.args.get("encoding", ""))
    except InputError as error:
        web.tell(web.plain(error), "fault")
        return None


def _columns() -> Columns:
    chosen = request.args
    return Columns(
        chosen.get("id", ""),
        tuple(dict.fromkeys(filter(None, chosen.getlist("name")))),
        chosen.get("address", ""),
        "numbered" in chosen,
        tuple(chosen.getlist("skip")),
    )


def _apply(
    course: Course, dropped: DroppedRoster, accepted: set[str], *, replace: bool
) -> Response:
    with changing_class(course, afresh=what_is_known(course)[1], keep_copy=True) as members:
        before = dict(members.students)
        changes = compare(members, dropped.rows, dropped.reading.in_doubt)
        apply_changes(members, changes, accepted, replace=replace)
    dropped_roster.discard_waiting(course)
    words = changes_in_words(before, members.students)
    if words and with_papers(course):
        web.tell(f"Papers that were already made are as they were. {_ON_HAND_OUT}", "warning")
    if unused := [*changes.unused_rows(accepted), *map(str, dropped.reading.faults)]:
        for line in ("These rows were not used. Add or edit those students here.", *unused):
            web.tell(line, "warning")
    return _saved(members, words or "Nothing in the class has changed.")
