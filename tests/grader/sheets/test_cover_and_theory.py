"""An exam's time, choice, formula sheet and theory questions, in every format of sheet."""

import io

import pytest
from openpyxl import load_workbook

from grader.exams.arrangements import Arrangement
from grader.exams.handouts import sheet_of
from grader.sheets import EXTENSIONS, read_sheet, sheet_bytes
from problems.question import WORKING
from tests.grader.exams.mock_exam import issue

EXAM = """\
title = "Quiz"
duration = 40
choose = 1
formula_sheet = "formulas.md"
instructions = "No notes."
marking.working = "free"
[[problem]]
id = "box.toml"
compulsory = true
[[problem]]
part = [
  { prompt = "Define TPC.", marks = 2, model_answer = "Hidden." },
  { prompt = "Define LCF.", marks = 3, model_answer = "Hidden." },
]
[[problem]]
part = [{ prompt = "Discuss loll.", marks = 5, model_answer = "Hidden." }]
"""
ENTRIES = [{WORKING: "V = 2 x 3"}, {"theory_2": "- a centre, of sorts"}, {"theory_1": "GM < 0"}]


@pytest.fixture(scope="module")
def sheet(tmp_path_factory):
    folder = tmp_path_factory.mktemp("exam")
    (folder / "formulas.md").write_text(
        "# Boxes\n=L × B × T\n[exam]\n1.025\n0.5\n", encoding="utf-8"
    )
    manifest = issue(folder, EXAM, students=1)
    student = manifest.students[0].with_arrangement(Arrangement(extra_percent=25))
    return sheet_of(manifest, student, ENTRIES)


def text_of(content, extension):
    if extension != ".xlsx":
        return content.decode()
    rows = (row for page in load_workbook(io.BytesIO(content)) for row in page.values)
    return " ".join(str(cell) for row in rows for cell in row if cell)


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_it_states_the_cover_and_each_prompt_once(sheet, extension):
    text = text_of(sheet_bytes(sheet, extension), extension)
    for words in (
        *("Time allowed: 40 minutes.", "in all: 50 minutes.", "Total: 9 marks."),
        *("Answer problem 1 and any one of problems 2 and 3.", "=L × B × T"),
        *("Define TPC.", "Define LCF.", "Discuss loll.", "Show your working"),
    ):
        assert text.count(words) == 1, words
    assert "Hidden" not in text


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_it_is_read_back_whole_and_with_nothing_to_remark(sheet, extension):
    saved = read_sheet(sheet_bytes(sheet, extension), "sheet" + extension)
    assert saved.to_sheet() == sheet
    assert not saved.notes
    assert not any(saved.answers(p.slot, p.question).notes for p in sheet.problems)
