"""The app reads an answer as the marker does."""

import pytest

import keelmark
from grader.sheets import Sheet, SheetProblem, write_sheet
from tests.tui.driving import driven, raft, using
from tui.exam.app import ExamApp
from tui.exam.sitting import Sitting
from tui.sheet.work import Work


@driven
async def test_an_exam_takes_a_word_that_repeats_the_label_of_the_box(tmp_path):
    variant = keelmark.generate("deck-cargo-limit", seed=1)
    boxes = variant.question.boxes
    box = next(box for box in boxes if box.label.startswith("Greatest KG"))
    write_sheet(
        Sheet("Quiz", (SheetProblem("1", variant.question),), "3f", "1"), tmp_path / "s.csv"
    )
    async with using(ExamApp(Sitting(tmp_path)), size=(130, 50)) as student:
        await student.press("enter")
        await student.click(box.label)
        await student.press(*"710 cm max")
        assert "7.1 m" in student.sees
        await student.press(*["backspace"] * 2, *"in")
        assert "7.1 m" not in student.sees
    assert keelmark.mark(variant, {box.id: "710 cm max"}).cells[box.id].verdict != "unreadable"


@pytest.mark.parametrize("text", ["=6 m (positive)", "=( +)6m", "=(2 x3)m", "=600 cm +ve"])
def test_an_answer_after_an_equals_sign_is_no_failed_expression(text):
    work = Work(raft().question, {"h": text, "area": "=2*h"}, lambda changes: None)
    assert work.entries == {"h": text, "area": 12}


@pytest.mark.parametrize("text", ["=kb +2", "=2*m"])
def test_an_unknown_name_is_not_taken_for_a_remark_or_a_unit(text):
    assert Work(raft().question, {"h": text}, lambda changes: None).outcomes["h"].error
