"""An exam of free working, on each platform."""

import io
import re
import zipfile

import pytest

from grader.exams.handouts import sheet_of
from grader.exams.manifest import load_manifest
from grader.platforms.canvas.qti import qti_zip
from grader.platforms.gradescope.autograder import results_for
from grader.platforms.gradescope.autograder_zip import LIBRARIES
from grader.platforms.moodle.question_bank import moodle_xml
from grader.platforms.question_pool import open_pool
from keelmark.cli import main
from problems.question import WORKING
from tests.grader.platforms.gradescope.test_gradescope import mock_tree, needs_bash, run_script

TEMPLATE = """
format = 2
id = "box"
title = "A box"
statement = "Find the displacement of the box."
results = ["mass"]
given.length = { options = [23], unit = "m" }
given.beam = { options = [7], unit = "m" }
given.draft = { options = [3], unit = "m" }
given.density = { options = [1.025], unit = "t/m^3" }
step = [
  { id = "area", label = "Waterplane area", formula = "length * beam", unit = "m^2", marks = 2 },
  { id = "volume", label = "Volume", formula = "area * draft", unit = "m^3", marks = 2 },
  { id = "mass", label = "Displacement", formula = "volume * density", unit = "t", marks = 2 },
]
"""
EXAM = """
title = "Quiz"
secret = "mock"
marking = { working = "free" }
problem = [{ id = "box.toml", marks = 12 }]
"""
SLIP = {"mass": "356.7", WORKING: "Box\nA = 23 x 7 = 116\nV = 116 x 3 = 348\n348 x 1.025 = 356.7"}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("free")
    for name, text in {
        "box.toml": TEMPLATE,
        "exam.toml": EXAM,
        "ids.csv": "id,name\n0429,Ann\n",
    }.items():
        (folder / name).write_text(text, encoding="utf-8")
    build = ["exam", "build", str(folder / "exam.toml"), "--roster", str(folder / "ids.csv")]
    assert main([*build, "--out", str(folder / "built"), "--no-pdf"]) == 0
    return folder


def uploaded(folder, root, entries):
    manifest = load_manifest(folder / "built")
    sheet = sheet_of(manifest, manifest.students[0], [entries])
    return mock_tree(folder / "built", root, {"mine.xlsx": sheet})


@needs_bash
def test_gradescope_names_the_line_of_a_slip_with_the_libraries_that_it_installs(folder, tmp_path):
    results, imports = run_script(uploaded(folder, tmp_path, SLIP))
    (test,) = (test for test in results["tests"] if "score" in test)
    assert 10 <= results["score"] < test["max_score"] == 12
    assert "Slip on line 2" in test["output"] and "2 ✗ A = 23 x 7 = " in test["output"]
    assert "output" not in results
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in imports.splitlines()}
    assert imported & {"openpyxl", "xlsxwriter", "rich", "jinja2", "faker"} <= {*LIBRARIES}


def test_gradescope_marks_working_that_has_no_result(folder, tmp_path):
    working = "A = 23 x 7 = 161\nV = 161 x 3 = 483"
    assert results_for(uploaded(folder, tmp_path, {WORKING: working}))["score"] == 8


def test_gradescope_says_when_a_person_may_give_more(folder, tmp_path):
    results = results_for(uploaded(folder, tmp_path, {"mass": "9", WORKING: "1 + 1 = 2\n" * 500}))
    assert results["output"].endswith("Your instructor may give more for: Problem 1: A box.")


def test_moodle_asks_for_the_result_alone_and_warns(folder):
    export = moodle_xml(open_pool([str(folder / "exam.toml")]), 1)
    asked = export.content.decode().partition("<generalfeedback")[0]
    (value,) = re.findall(r"\{\d+:NUMERICAL:=([\d.]+)", asked)
    assert float(value) == pytest.approx(23 * 7 * 3 * 1.025, abs=0.01)
    assert "Volume" not in asked and "your working" not in asked
    assert any("results only, and they carry its 12 marks" in text for text in export.warnings)


def test_moodle_warns_of_a_mistake_that_only_the_working_would_show(tmp_path):
    # 3 % shows in the area, and is lost in the displacement's tolerance of 5 %.
    mistake = 'mistake = [{ id = "skin", formula = "length * beam * 1.03", say = "No skin." }]'
    template = TEMPLATE.replace('"m^2",', f'"m^2", {mistake},')
    template = template.replace('"t",', '"t", tolerance = "5%",')
    (tmp_path / "box.toml").write_text(template, encoding="utf-8")
    (tmp_path / "exam.toml").write_text(EXAM, encoding="utf-8")
    export = moodle_xml(open_pool([str(tmp_path / "exam.toml")]), 1)
    assert export.questions == 1
    assert '"skin" changes the results by less' in export.warnings[0]


def test_canvas_gives_the_result_all_the_marks_and_warns(folder):
    export = qti_zip(open_pool([str(folder / "exam.toml")]), 1)
    with zipfile.ZipFile(io.BytesIO(export.content)) as archive:
        xml = "".join(archive.read(name).decode() for name in archive.namelist())
    assert re.findall(r"<points_(?:per_item|possible)>(\d+)", xml) == ["12", "12"]
    assert "your working" not in xml
    assert any("results only, and they carry its 12 marks" in text for text in export.warnings)
