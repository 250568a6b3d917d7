"""A small graded class with one of each thing that needs a person."""

from contextlib import contextmanager

from grader.exams.handouts import sheet_of
from grader.grading.marked_class import reopened
from grader.review.desk import Desk
from grader.sheets import sheet_bytes
from grader.teach.screens.review import review_app
from grader.teach.server import LocalServer
from tests.grader.exams.mock_exam import BOX, BOX_EXAM, box_answers, grade, issue

ESSAY = BOX + (
    '\n[[step]]\nid = "why"\nlabel = "Why does it float?"\nmodel_answer = "By Archimedes."\n'
    "lines = 2\nmarks = 3\n"
)
ROSTER = "id,name,email\n" + "".join(
    f"s{n},{name},{name.lower()}@example.org\n"
    for n, name in enumerate(["Annika", "Bohdan", "Cyprian", "Delphine"], 1)
)


def sheet(manifest, number, factor=1.0, **entries):
    student = manifest.students[number]
    filled = sheet_of(manifest, student, [box_answers(student, factor) | entries])
    return sheet_bytes(filled, ".csv")


def troubled_class(folder, exam=BOX_EXAM, **options):
    """s1 is right. s2 and s3 have a volume that nothing explains, and s4 a mass in words."""
    manifest = issue(folder, exam, ROSTER)
    sheets = [
        sheet(manifest, 0),
        sheet(manifest, 1, 1.37),
        sheet(manifest, 2, 1.37),
        sheet(manifest, 3, mass="see the margin"),
    ]
    grade(folder, {f"{n}.csv": one for n, one in enumerate(sheets)}, **options)
    return manifest


def essay_class(folder, answers=("It displaces its weight.", "", "It is light."), **options):
    """Each has the 4 marks for the numbers, and 3 more await a person."""
    manifest = issue(folder, students=ROSTER, template=ESSAY)
    sheets = {f"{n}.csv": sheet(manifest, n, why=answer) for n, answer in enumerate(answers)}
    return manifest, grade(folder, sheets, **options)


@contextmanager
def desk_of(folder):
    with reopened(folder / "out") as marked:
        yield Desk(marked)


def cases(desk, kind):
    return [case for case in desk.cases.values() if case.kind == kind]


def undo_last(desk):
    """As the page's own Undo does."""
    return desk.undo(*(decided.key for decided in desk.history[-1]))


def target(desk, id, problem="total", cell=""):
    """As a script's page offers it."""
    found = desk.targets(id).values()
    return next(case for case in found if case[:4] == ("mark", id, problem, cell))


@contextmanager
def served(folder):
    """As `exam review` serves it."""
    with desk_of(folder) as desk, LocalServer(review_app(desk)) as server:
        server.desk = desk
        yield server
