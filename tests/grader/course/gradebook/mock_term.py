"""A mock term of a one-step problem, with marks that can be added up by hand."""

import shutil
from datetime import datetime

from grader.course.folder import open_course
from grader.course.gradebook.adding_up import add_up
from grader.exams.building import build_exam
from grader.exams.handouts import sheet_of
from grader.grading.run import grade_exam
from grader.sheets import sheet_bytes

NAMES = {"ann": "Ann Lee", "bo": "Bo Diaz", "cy": "Cy Roe", "di": "Di Fox", "ed": "Ed Gray"}
SAY = "Double it for both sides."
TEMPLATE = f"""\
id = "deck"
title = "Area of a deck"
topic = "Areas"
statement = "A deck is {{length}} long, and 3 m wide on each side."
[given]
length = {{ range = [20, 90], step = 1, unit = "m" }}
[[step]]
id = "area"
formula = "6 * length"
unit = "m2"
marks = 10
mistake = [{{ id = "one-side", formula = "right / 2", say = "{SAY}" }}]
"""
_FACTORS = {"right": 6, "one side": 3}
AFTER_TERM = datetime(2025, 6, 1)


def write_roster(folder, ids):
    rows = (f"{id},{NAMES[id]},{id}@college.example\n" for id in ids)
    (folder / "roster.csv").write_text("id,name,email\n" + "".join(rows))


def set_assignment(folder, name, ids, more="", head=""):
    (home := folder / name).mkdir(parents=True)
    write_roster(folder, ids)
    (home / "deck.toml").write_text(TEMPLATE)
    problems = f'[[problem]]\nid = "deck.toml"\n{more}'
    exam = f'title = "{name.title()}"\nsecret = "{name}"\n{head}\n{problems}'
    (home / "exam.toml").write_text(exam)
    return build_exam(home / "exam.toml", folder / "roster.csv", home / "exam", pdf=False).manifest


def hand_in(folder, name, manifest, id, file, answer="right"):
    """`answer` is "right", "one side", "blank", "photo" or "receipt"."""
    student = manifest.find_student(id)
    length = student.draws[0].givens["length"]
    entries = {"area": f"{_FACTORS[answer] * length:g}"} if answer in _FACTORS else {}
    content = {"photo": b"\xff\xd8\xff\xe0 a mock photograph", "receipt": b"Name: A"}.get(answer)
    (path := folder / name / "handed-in" / file).parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content or sheet_bytes(sheet_of(manifest, student, [entries]), ".csv"))


def mark(folder, name, **totals):
    """`totals` are given by hand."""
    home = folder / name
    rows = "".join(f"{id},total,,{total},Set for the test\n" for id, total in totals.items())
    (home / "exam/instructor/overrides.csv").write_text(f"id,problem,cell,marks,reason\n{rows}")
    (home / "handed-in").mkdir(exist_ok=True)
    grade_exam(home / "exam", [home / "handed-in"], home / "results")


def blackboard(id, time, name="_sheet.csv"):
    return f"Week_{id}_attempt_2025-03-{time}{name}"


def moodle(id, download="first"):
    return f"{download}/{NAMES[id]}_{100 + list(NAMES).index(id)}_assignsubmission_file/sheet.csv"


def worksheet(start=100, status="Submitted for grading", **times):
    rows = (
        f'Participant {start + at},{name},{id}@college.example,"{status}",,"{times.get(id, "-")}",-'
        for at, (id, name) in enumerate(NAMES.items())
    )
    head = "Identifier,Full name,Email address,Status,Grade,"
    return "\n".join((f"{head}Last modified (submission),Last modified (grade)", *rows)).encode()


def build_term(folder):
    """Di withdraws after week 1, and Ed joins then. All are out of 10.

           week-1 (Blackboard)  week-2 (Moodle)  test (Canvas)  resit
    ann    10, on 7 March 23:59  10              9
    bo      8, on 9 March 00:00  missing         3              6
    cy      0, on 8 March 12:00   5              missing        missing
    di      7
    ed                           a photo         10, flagged late
    """
    papers = set_assignment(folder, "week-1", ["ann", "bo", "cy", "di"])
    hand_in(folder, "week-1", papers, "ann", blackboard("ann", "07-23-59-40"))
    hand_in(folder, "week-1", papers, "bo", blackboard("bo", "09-00-00-00"), "one side")
    hand_in(folder, "week-1", papers, "cy", blackboard("cy", "08-12-00-00"), "blank")
    hand_in(folder, "week-1", papers, "di", "di.csv")
    mark(folder, "week-1", bo=8, di=7)
    papers = set_assignment(folder, "week-2", now := ["ann", "bo", "cy", "ed"])
    for id, answer in (("ann", "right"), ("cy", "one side"), ("ed", "photo")):
        hand_in(folder, "week-2", papers, id, moodle(id), answer)
    mark(folder, "week-2", cy=5)
    papers = set_assignment(folder, "test", now)
    hand_in(folder, "test", papers, "ann", "leeann_11_90001_sheet.csv")
    hand_in(folder, "test", papers, "bo", "diazbo_12_90002_sheet.csv", "one side")
    hand_in(folder, "test", papers, "ed", "grayed_LATE_15_90003_sheet.csv")
    mark(folder, "test", ann=9, bo=3)
    papers = set_assignment(folder, "resit", ["bo", "cy"])
    shutil.copy(folder / "resit/exam.toml", folder / "resit/exam/instructor")
    hand_in(folder, "resit", papers, "bo", "bo.csv")
    mark(folder, "resit", bo=6)
    write_roster(folder, now)
    write_course(folder)
    return folder


def write_course(folder, rules="", **keys):
    """`keys` are more lines for an assignment, as `week_1="due = 2025-03-07"`."""
    keys["resit"] = f'resit_of = "test"\n{keys.get("resit", "")}'
    tables = (
        f'[[assignment]]\nfolder = "{name}"\n{keys.get(name.replace("-", "_"), "")}\n'
        for name in ("week-1", "week-2", "test", "resit")
    )
    (folder / "course.toml").write_text(f'title = "Mock term"\n{rules}\n{"".join(tables)}')


def book_of(folder, now=AFTER_TERM):
    return add_up(open_course(folder), now)


def mark_of(book, id, name):
    return next(mark for mark in book.row_of(id).marks if mark.column.name == name)


def totals(book):
    return {row.student.id: row.total for row in book.rows}


_built = []


def copy_of_term(tmp_path_factory):
    """It is built once for all the tests that share a process."""
    if not _built:
        _built.append(build_term(tmp_path_factory.mktemp("term")))
    return shutil.copytree(_built[0], tmp_path_factory.mktemp("copy") / "course")
