"""Pictures, choices, words and steps that a person marks, from examples/roof-truss."""

from pathlib import Path

import pytest

from grader.practice.records import Stage
from grader.sheets import Sheet, SheetProblem, open_sheet, write_sheet
from problems.catalogue import open_problem
from problems.generate import draw_variant
from tests.tui.driving import driven, practising, using
from tui import picture_viewer
from tui.exam.app import ExamApp
from tui.exam.sitting import Sitting
from tui.practice.attempt import Attempt
from tui.practice.history import History
from tui.sheet.editor import Editor
from tui.sheet.work import Work

TRUSS = Path(__file__).parents[2] / "examples" / "roof-truss" / "roof-truss.toml"
FORMULAS = {"force": "=W*L/(4*h)", "usage": "=100*1000*abs(F)/A/f"}


@pytest.fixture(scope="module")
def truss():
    return draw_variant(open_problem(TRUSS), 1)


@pytest.fixture
def viewed(monkeypatch):
    paths = []
    monkeypatch.setattr(picture_viewer, "_launch", paths.append)
    return paths


@driven
async def test_practice_marks_words_and_choices_and_leaves_the_rest_unmarked(truss, viewed):
    async with practising(TRUSS, seed=1, size=(130, 40)) as student:
        assert "Picture: A triangle ABC" in student.sees
        await student.press("ctrl+f")
        assert [path.read_bytes() for path in viewed] == [truss.question.pictures[0].content]
        await student.enter(FORMULAS["force"], truss.answers["member"], FORMULAS["usage"])
        await student.click(truss.answers["verdict"])
        strips = student.app.screen._compositor.render_strips()
        bold = [piece.text for strip in strips for piece in strip if piece.style.bold]
        options = next(box.kind.lettered for box in truss.question.boxes if box.id == "verdict")
        assert [option[3:] for option in options if option in bold] == [truss.answers["verdict"]]
        await student.press("enter", *"= more force", "ctrl+k")
        assert "6 of 6 marks, 4 unmarked" in student.lines[0]
        await student.press("ctrl+o")
        assert "Model answer: It would grow" in student.sees
        assert "Yours: = more force" in student.sees


@driven
async def test_an_exam_hands_in_words_and_names_the_sketch(truss, tmp_path, viewed):
    write_sheet(Sheet("Quiz", (SheetProblem("1", truss.question),), "3f", "1"), tmp_path / "s.csv")
    sitting = Sitting(tmp_path)
    async with using(ExamApp(sitting)) as student:
        await student.press("enter")
        await student.click("Ctrl+F opens it")
        await student.enter("5", "tie", "60", "b", "It grows, as 1/h.")
        await student.press("ctrl+s")
        assert "Every cell is filled" in student.sees
        assert "on paper, for problem 1: Sketch the forces" in student.sees
        await student.press("enter")
    entries = open_sheet(sitting.hand_in_path).to_sheet().problems[0].entries
    handed_in = [entries[id] for id in ("member", "verdict", "flatter")]
    assert handed_in == ["tie", "b", "It grows, as 1/h."]
    assert len(viewed) == 1


def test_a_written_answer_is_added_to_and_is_no_number(truss):
    work = Work(truss.question, {"flatter": "Its", "usage": "=flatter"}, lambda changes: None)
    editor = Editor(work)
    editor.move("flatter")
    editor.press("backspace")
    editor.paste("self\tgrows\nfast")
    editor.commit()
    assert work.texts["flatter"] == "Itself grows fast"
    assert "not a number" in work.outcomes["usage"].error


def test_a_half_worked_sheet_fills_in_words_but_no_model_answer(truss):
    attempt = Attempt.start(History(None), str(TRUSS), 1, Stage.FADED)
    assert attempt.work.texts.keys() == {"force", "member"}
    assert attempt.work.texts["member"] == truss.answers["member"]
    assert attempt.asked == ["usage", "verdict"]
