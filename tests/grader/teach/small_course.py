"""A mock course of three students and one short quiz, made by the commands."""

import shutil

from keelmark.cli import main

ROSTER = "id,name\ns1,Ann Lee\ns2,Bo <b>Chen\ns3,Cy Diaz\n"
EXAM = """\
format = 2
title = "Quiz <i>1"
secret = "for the tests"

[[problem]]
id = "weight-shift"
marks = 10
"""
MARK = "assignments/quiz/mark"


def built_course(folder):
    (folder / "quiz").mkdir(parents=True)
    for name, text in {
        "course.toml": '# Autumn\ntitle = "Mock course"\n\n[[assignment]]\nfolder = "quiz"\nweight = 2\n',  # noqa: E501
        "roster.csv": ROSTER,
        "quiz/exam.toml": EXAM,
    }.items():
        (folder / name).write_text(text, encoding="utf-8")
    build(folder)
    return folder


def build(folder):
    files = folder / "quiz/exam.toml", "--roster", folder / "roster.csv"
    assert (
        main(["exam", "build", *map(str, files), "--out", str(folder / "quiz/exam"), "--no-pdf"])
        == 0
    )


def copy_of(course, folder):
    return shutil.copytree(course, folder / "course")


def sheet(course, id, *, right):
    """As the student would save it: with the key in every box, or in none."""
    from grader.exams.handouts import sheet_of
    from grader.exams.manifest import load_manifest
    from grader.sheets import sheet_bytes

    manifest = load_manifest(course / "quiz/exam")
    (student,) = manifest.students_with_id(id)
    entries = [
        {cell.id: str(variant.key[cell.id]) for cell in variant.worksheet.asked if right}
        for variant in manifest.variants(student)
    ]
    return sheet_bytes(sheet_of(manifest, student, entries), ".csv")
