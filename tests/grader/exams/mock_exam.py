"""Small exams for tests of the exam cycle."""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from grader.exams.dealing import Dealer
from grader.exams.exam_file import open_exam
from grader.exams.handouts import sheet_of
from grader.exams.manifest import Manifest, Student, save_manifest
from grader.exams.roster import Roster, open_roster
from grader.exams.starter import mock_roster
from grader.exams.student_variants import Fleet
from grader.grading.run import grade_exam
from grader.sheets import sheet_bytes

# A box of sea water, whose answers a test can work out by hand.
BOX = """\
id = "box"
title = "A box"
statement = "A box is {length} by {beam}, at a draft of {draft}."

[given]
length = { range = [20, 90], step = 1, unit = "m" }
beam = { range = [6, 15], step = 0.5, unit = "m" }
draft = { range = [2, 5], step = 0.1, unit = "m" }

[[step]]
id = "volume"
formula = "length * beam * draft"
unit = "m^3"
marks = 2
mistake = [{ id = "halved", formula = "right / 2", say = "A box is no wedge." }]

[[step]]
id = "mass"
formula = "volume * 1.025"
unit = "t"
marks = 2
"""
BOX_EXAM = 'title = "Quiz"\nsecret = "mock secret"\n[[problem]]\nid = "box.toml"\n'


def exam_text(*problems, head='title = "Quiz"\nsecret = "mock secret"\n'):
    return head + "".join(f'[[problem]]\nid = "{id}"\n' for id in problems)


def write_exam(folder, text=BOX_EXAM, template=BOX):
    (folder / "box.toml").write_text(template, encoding="utf-8")
    (folder / "exam.toml").write_text(text, encoding="utf-8")
    return folder / "exam.toml"


def read_roster(content, name, id_column=None, name_columns=(), tell=None):
    with TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)  # Messages then name the file alone.
        Path(name).write_bytes(content)
        return open_roster(Roster(Path(name), id_column, name_columns), tell)


def issue(folder, text=BOX_EXAM, students=4, template=BOX):
    """A manifest in `folder/exam`, without the papers, which take most of a build's time."""
    edition = open_exam(write_exam(folder, text, template)).edition
    roster = mock_roster(students) if isinstance(students, int) else students.encode()
    entries = read_roster(roster, "roster.csv")
    dealt = Dealer(edition.slots("exam.toml"), "mock secret", Fleet.of(edition)).deal(
        [e.id for e in entries], 1
    )
    manifest = Manifest(
        "k12345678",
        "mock secret",
        edition,
        tuple(
            Student.of(entry.id, entry.name, entry.id, entry.aliases, hand.draws, hand.ship)
            for entry, hand in zip(entries, dealt, strict=True)
        ),
        source="../exam.toml",
    )
    save_manifest(manifest, folder / "exam")
    return manifest


def box_answers(student, factor=1.0, position=0):
    givens = student.draws[position].givens
    volume = givens["length"] * givens["beam"] * givens["draft"] * factor
    return {"volume": f"{volume:.2f}", "mass": f"{volume * 1.025:.2f}"}


def box_sheet(manifest, number, factor=1.0, extension=".csv", **changes):
    """Right, or with the volume `factor` times too large and carried on. None leaves it blank."""
    student = manifest.students[number]
    entries = [box_answers(student, factor)] if factor else ()
    return sheet_bytes(replace(sheet_of(manifest, student, entries), **changes), extension)


def put(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return folder


def contents(folder):
    files = (path for path in sorted(folder.rglob("*")) if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def grade(folder, files=None, out="out", **options):
    put(folder / "in", files or {})
    return grade_exam(folder / "exam", [folder / "in"], folder / out, **options)


def standing(results):
    return [(student.status, student.score) for student in results.students]
