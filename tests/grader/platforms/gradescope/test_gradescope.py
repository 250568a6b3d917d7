import io
import json
import os
import shutil
import subprocess
import sys
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

from grader.authoring.simulation.student import work
from grader.exams.building import build_exam
from grader.exams.handouts import sheet_of
from grader.exams.manifest import load_manifest
from grader.platforms.gradescope.autograder import results_for
from grader.platforms.gradescope.autograder_zip import autograder_zip
from grader.sheets import open_sheet, write_sheet
from keelmark.cli import main
from tests.grader.exams.mock_exam import exam_text, grade, issue
from tests.problems.template.test_pictures import TEMPLATE, png

SECRET = "a-secret-for-this-test"
EXAM = f"""
title = "Quiz <1>"
secret = "{SECRET}"
marking = {{ show_solution = true }}
problem = [{{ id = "barge-heel", marks = 6 }}, {{ id = "inclining-single", marks = 4 }}]
"""
ROSTER = "id,name,email\n0429,Ann Lee,ann@example.org\ns2,Bo Chen,bo@example.org\n"
ANN = [{"sid": "0429", "email": "elsewhere@example.org", "id": 1, "name": "A"}]
needs_bash = pytest.mark.skipif(os.name != "posix" or not shutil.which("bash"), reason="needs bash")


@pytest.fixture(scope="module")
def exam(tmp_path_factory):
    folder = tmp_path_factory.mktemp("exam")
    (folder / "exam.toml").write_text(EXAM, encoding="utf-8")
    (folder / "roster.csv").write_text(ROSTER, encoding="utf-8")
    build = ["exam", "build", str(folder / "exam.toml"), "--roster", str(folder / "roster.csv")]
    assert main([*build, "--out", str(folder / "built"), "--no-pdf"]) == 0
    return folder / "built"


def blank_sheet(exam, id):
    return open_sheet(next((exam / "students" / id).glob("*.csv"))).to_sheet()


def filled_sheet(exam, id):
    """Right but for one misplaced point in the first problem."""
    manifest, sheet = load_manifest(exam), blank_sheet(exam, id)
    barge, inclining = manifest.variants(manifest.find_student(id))
    entries = work(barge, slips={"volume": 10 * barge.key["volume"]}), work(inclining)
    problems = (replace(p, entries=e) for p, e in zip(sheet.problems, entries, strict=True))
    return replace(sheet, problems=tuple(problems))


def mock_tree(exam, root, files, users=ANN, visibility="visible"):
    zipfile.ZipFile(io.BytesIO(autograder_zip(exam, visibility))).extractall(root / "source")
    (root / "submission_metadata.json").write_text(json.dumps({"users": users}), encoding="utf-8")
    (root / "submission").mkdir()
    for name, content in files.items():
        if isinstance(content, bytes):
            (root / "submission" / name).write_bytes(content)
        else:
            write_sheet(content, root / "submission" / name)
    return root


def run_script(root):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = {"PATH": path, "AUTOGRADER_ROOT": str(root), "PYTHONPROFILEIMPORTTIME": "1"}
    run = subprocess.run(
        ["bash", root / "source" / "run_autograder"],
        cwd=root,
        env=environment,
        capture_output=True,
        check=True,
    )
    results = json.loads((root / "results" / "results.json").read_bytes())
    return results, run.stderr.decode()


def test_the_zip_has_its_scripts_and_neither_secret_nor_names(exam):
    archive = zipfile.ZipFile(io.BytesIO(autograder_zip(exam)))
    for script in ("setup.sh", "run_autograder"):
        assert archive.getinfo(script).external_attr >> 16 == 0o100755
        assert archive.read(script).startswith(b"#!/usr/bin/env bash\n")
    everything = b"".join(map(archive.read, archive.namelist()))
    assert SECRET.encode() not in everything
    assert b"Bo Chen" not in everything


@needs_bash
def test_the_script_gives_the_marks_of_exam_grade_with_the_listed_libraries(exam, tmp_path, capsys):
    root = mock_tree(exam, tmp_path, {"mine.xlsx": filled_sheet(exam, "0429")})
    results, imports = run_script(root)
    grade = ["exam", "grade", str(exam), str(root / "submission"), "--out", str(root / "graded")]
    assert main(grade) == 0
    graded = json.loads((root / "graded" / "results.json").read_bytes())["students"][0]
    scored = [test for test in results["tests"] if "score" in test]
    assert 9 < results["score"] == graded["score"] < 10
    assert [test["score"] for test in scored] == list(graded["problems"].values())
    assert [test["max_score"] for test in scored] == [6, 4]
    lost = round(scored[0]["max_score"] - scored[0]["score"], 2)
    assert f"✗ [−{lost:g}] Slip, in Displaced volume" in scored[0]["output"]
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in imports.splitlines()}
    assert "pydantic" in imported
    unlisted = {"cyclopts", "faker", "jinja2", "keelmark", "openpyxl", "pypdf", "rich", "typst"}
    assert not imported & {*unlisted, "platformdirs", "tomli_w", "xlsxwriter"}


@needs_bash
def test_a_crash_of_the_carried_code_still_leaves_results(exam, tmp_path):
    root = mock_tree(exam, tmp_path, {"mine.csv": filled_sheet(exam, "0429")})
    (root / "source/code/grader/__init__.py").write_text("raise MemoryError", encoding="utf-8")
    results, _ = run_script(root)
    assert results["score"] == 0
    assert "no fault of yours" in results["output"]


@pytest.mark.parametrize(
    "users",
    [
        [{"sid": None, "email": "Ann@Example.org"}],
        [{"sid": 429}],
        [{"sid": "s2"}, {"sid": "0429"}],
        [],
    ],
)
def test_the_student_is_found_by_id_or_email_or_in_a_trial_by_the_sheet(exam, tmp_path, users):
    files = {
        "a.csv": filled_sheet(exam, "0429"),
        "z.csv": blank_sheet(exam, "0429"),
        "b.pdf": b"%PDF-",
    }
    results = results_for(mock_tree(exam, tmp_path, files, users))
    assert results["score"] > 9
    assert "a.csv was marked, as the sheet of 0429" in results["tests"][0]["output"]
    assert "Not marked: b.pdf" in results["tests"][0]["output"]


@pytest.mark.parametrize(
    ("make", "users", "message"),
    [
        (lambda exam: filled_sheet(exam, "s2"), ANN, "not your sheet"),
        (lambda exam: replace(filled_sheet(exam, "0429"), exam="other"), ANN, "not issued for"),
        (lambda exam: blank_sheet(exam, "0429"), ANN, "is blank"),
        (lambda exam: b"PK\3\4 cut short", ANN, "damaged"),
        (lambda exam: None, ANN, "Upload the answer sheet"),
        (lambda exam: filled_sheet(exam, "0429"), [{"name": "Ann Lee"}], "fit nobody"),
        (lambda exam: None, [{"sid": "0429", "email": "bo@example.org"}], "more than one"),
    ],
)
def test_a_refusal_is_always_shown_and_says_what_to_do(exam, tmp_path, make, users, message):
    files = {"sheet.csv": content} if (content := make(exam)) else {}
    results = results_for(mock_tree(exam, tmp_path, files, users, "hidden"))
    assert (results["score"], results["visibility"]) == (0, "visible")
    assert results["output_format"] == "text"
    assert message in results["output"]
    assert "s2" not in results["output"]


@pytest.mark.parametrize(
    ("setting", "solutions"), [("visible", "after_published"), ("hidden", "hidden")]
)
def test_solutions_are_never_shown_while_uploads_are_open(exam, tmp_path, setting, solutions):
    files = {"a.csv": filled_sheet(exam, "0429")}
    tests = results_for(mock_tree(exam, tmp_path, files, visibility=setting))["tests"]
    assert [test["visibility"] for test in tests] == ["visible", *[setting] * 2, *[solutions] * 2]
    assert ["∇ = " in test["output"] for test in tests[:4]] == [False, False, False, True]
    assert {(test["name_format"], test["output_format"]) for test in tests} == {("text", "text")}


def test_hand_overrides_go_with_the_autograder(exam, tmp_path):
    copy = shutil.copytree(exam, tmp_path / "exam")
    overrides = "id,problem,marks,reason\n0429,total,3,Late\n"
    (copy / "instructor" / "overrides.csv").write_text(overrides, encoding="utf-8")
    results = results_for(mock_tree(copy, tmp_path, {"a.csv": filled_sheet(exam, "0429")}))
    assert results["score"] == 3
    assert "Late" in results["tests"][1]["output"]


def test_a_sheet_that_bears_a_candidate_number_is_its_senders(tmp_path):
    (tmp_path / "exam.toml").write_text("candidate_numbers = true" + EXAM, encoding="utf-8")
    (tmp_path / "roster.csv").write_text(ROSTER, encoding="utf-8")
    built = build_exam(tmp_path / "exam.toml", tmp_path / "roster.csv", tmp_path / "e", pdf=False)
    ann = built.manifest.students[0]
    sheet = sheet_of(built.manifest, ann, [*map(work, built.manifest.variants(ann))])
    assert results_for(mock_tree(tmp_path / "e", tmp_path, {"a.csv": sheet}))["score"] == 10


def test_a_look_up_follows_through_from_the_whole_booklet_as_in_exam_grade(tmp_path):
    manifest = issue(tmp_path, exam_text("loading-condition"), ROSTER)
    ann = manifest.students[0]
    table = manifest.booklet(ann).hydrostatics
    entries = {"final_displacement": str(table.displacements[0]), "km": str(table.km[0])}
    root = mock_tree(tmp_path / "exam", tmp_path, {"a.csv": sheet_of(manifest, ann, [entries])})
    graded = grade(tmp_path, {"a.csv": (root / "submission" / "a.csv").read_bytes()})
    assert results_for(root)["score"] == graded.students[0].score > 0


@needs_bash
def test_a_problem_with_a_picture_is_marked_and_the_zip_asks_for_pillow(tmp_path):
    (tmp_path / "keel.png").write_bytes(png())
    (tmp_path / "p.toml").write_text(TEMPLATE.replace("FILE", "keel.png"), encoding="utf-8")
    exam = 'title = "T"\nproblem = [{ id = "p.toml", marks = 3 }]'
    (tmp_path / "exam.toml").write_text(exam, encoding="utf-8")
    (tmp_path / "roster.csv").write_text(ROSTER, encoding="utf-8")
    built = build_exam(tmp_path / "exam.toml", tmp_path / "roster.csv", tmp_path / "e", pdf=False)
    sheet = sheet_of(built.manifest, built.manifest.students[0], [{"a": "keel"}])
    root = mock_tree(tmp_path / "e", tmp_path, {"a.csv": sheet})
    assert run_script(root)[0]["score"] == 3
    assert "pillow" in (root / "source" / "requirements.txt").read_text(encoding="utf-8")
