"""The pad of lines, in practice, in a mock exam and in an exam."""

import shutil
from contextlib import closing

from grader.practice.progress import progress_of
from grader.sheets import Sheet, SheetProblem, open_sheet, write_sheet
from problems.generate import with_free_working
from problems.question import WORKING
from tests.tui.driving import LIGHTER, LIGHTER_LINES, SAMPLES, driven, lighter, practising, using
from tui.exam.app import ExamApp
from tui.exam.sitting import Sitting
from tui.mock.mock_exam import MockPaper
from tui.practice.attempt import Attempt
from tui.practice.history import History

WITH_A_SLIP = [
    LIGHTER_LINES[0],
    "Moment = 4200 x 5.5 + 800 x 9.25 = 30050",
    "KG = 30050 / 5000 = 6.01",
    "GM = 7.45 - 6.01 = 1.44",
]


def writing():
    return practising(LIGHTER, is_free=True)


def look_of(student, text):
    strips = student.app.screen._compositor.render_strips()
    return next(part.style for strip in strips for part in strip if text in part.text)


@driven
async def test_a_value_is_offered_and_a_line_typed_in_full_is_left_alone():
    async with writing() as student:
        await student.enter(LIGHTER_LINES[0])
        await student.press(*"KG = 30500 / W =")
        assert "Enter puts in 6.1." in student.sees
        await student.press("enter", *"GM = KM - KG =", "right", *" m", "enter", *"1 / 0 =")
        assert "division by zero" in student.sees
        await student.press("enter", "?")
        assert "at most 400 lines and 20,000 characters" in student.sees
        await student.press("escape")
        shown = "1 W = 4200 + 800 = 5000 2 KG = 30500 / W = 6.1 3 GM = KM - KG = 1.35 m 4 1 / 0 = 5"
        assert shown in student.sees


@driven
async def test_a_check_marks_the_lines_in_place_until_they_change(monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    async with writing() as student:
        await student.paste("\r\n".join(WITH_A_SLIP))
        await student.press("tab", *"1.44", "enter", "ctrl+k")
        for marked in ("✓ 1 W =", "✗ 2 Moment =", "→ 3 KG =", "→ 4 GM =", "1.44 →", "✗ Slip (−"):
            assert marked in student.sees
        assert look_of(student, "30050").reverse and not look_of(student, "6.01").reverse
        await student.press("up")
        assert "✓ Correct: Final weight." in student.sees
        await student.press("home", "enter", "ctrl+end", "0")
        assert "(✓) 2 W = 4200 + 800 = 5000 (✗) 3 Moment" in student.sees
        assert "6.01 5 GM = 7.45 - 6.01 = 1.440" in student.sees
        assert "→" not in student.sees.replace("(→)", "")
        await student.press("ctrl+z", "ctrl+z")
        assert "✓ 1 W = 4200 + 800 = 5000 ✗ 2 Moment" in student.sees
        await student.click("30050")
        assert "✗ Slip (−" in student.sees
        await student.press("ctrl+o")
        await student.press("enter")
        await student.press("end")
        assert "800 x 9.25 = ⟦30050⟧" in student.sees


@driven
async def test_a_hint_stays_while_its_step_is_written_and_the_work_comes_back():
    async with writing() as student:
        await student.paste(LIGHTER_LINES[0] + "\n")
        await student.press("ctrl+g")
        await student.enter(LIGHTER_LINES[1])
        assert "Next step: Moment about the keel. Meaning: Each weight times" in student.sees
        await student.press("ctrl+q")
    async with writing() as student:
        assert f"2 {LIGHTER_LINES[1]}" in student.sees
        await student.paste("\n".join(LIGHTER_LINES[2:]))
        await student.press("ctrl+k")
        assert "4 of 4 marks" in student.sees and "Full marks, with 1 hint" in student.sees
        await student.press("ctrl+n")
        await student.press("enter")
        assert "0 of 400 lines" in student.sees


@driven
async def test_too_much_is_refused_and_two_windows_share_the_lines(home):
    async with writing() as student:
        await student.paste("[b]\x1b" + "\nx" * 399)
        await student.press("enter", "y")
        assert "400 of 400 lines" in student.sees
        assert "at most 400 lines and 20,000 characters. That would be more" in student.sees
        await student.press("ctrl+home")
        assert "1 [b]� 2 x" in student.sees
        with closing(History(home / "history.sqlite")) as other:
            await student.pilot.pause(0.6)
            work = Attempt.resume(other, other.records()[0]).work
            assert work.line_count == 400
            work.edit({WORKING: "From the other window"})
        student.app.catch_up()
        await student.until("1 From the other window")


@driven
async def test_a_mock_exam_marks_the_lines_only_at_the_end():
    async with practising(LIGHTER.parent) as student:
        await student.choose("Sit a mock exam")
        await student.click("Free working")
        await student.press("enter")
        await student.press("enter")
        await student.paste("\n".join(WITH_A_SLIP))
        await student.press("ctrl+k", "ctrl+g")
        assert "4 of 400 lines" in student.sees and not {"✓", "✗"} & set(student.sees)
        await student.press("ctrl+s")
        await student.press("enter")
        assert "Slip" in student.sees and "line 2" in student.sees
        await student.press("enter")
        assert "yours: 30050 ✗" in student.sees


@driven
async def test_an_exam_takes_lines_from_its_sheet_and_hands_them_in(tmp_path):
    question = with_free_working(lighter()).question
    begun = SheetProblem("1", question, {WORKING: "\n".join(LIGHTER_LINES[:2])})
    write_sheet(Sheet("Quiz", (begun, SheetProblem("2", question))), tmp_path / "sheet.csv")
    async with using(ExamApp(sitting := Sitting(tmp_path))) as student:
        assert "2 lines, 0 of 1 filled" in student.sees
        await student.press("enter")
        await student.press("enter", *"KG = 30500 / 5000 =", "enter", "ctrl+k", "tab", *"1.35")
        assert "[3 marks for the working]" in student.sees and "✓" not in student.sees
        await student.press("ctrl+s")
        assert "2. Loading a lighter No working is written." in student.sees
        assert student.sees.count("No working") == 1
        await student.press("enter")
    written = "\n".join(LIGHTER_LINES[:3])
    entries = open_sheet(sitting.hand_in_path).answers("1", question).entries
    assert entries == {"gm": "1.35", WORKING: written}
    assert Sitting(tmp_path).is_handed_in


def test_the_released_stage_of_results_only_keeps_its_work_and_its_credit(tmp_path):
    sample = shutil.copy(SAMPLES / "history-2-results.sqlite", tmp_path / "h")
    with closing(History(sample)) as history:
        for record in history.records():
            attempt = Attempt.resume(history, record)
            attempt.check(attempt.asked)
        progress = progress_of(["weight-shift", "buoy"], history.records())
    # 86 t is moved 4.8 m in a ship of 5100 t.
    assert attempt.work.has_pad and attempt.work.texts["gg1"] == "0.08094"
    assert progress["weight-shift"].is_mastered and progress["weight-shift"].next_stage is None
    assert progress["buoy"].best.share >= 0.5


def test_the_third_format_of_history_opens(tmp_path):
    with closing(History(shutil.copy(SAMPLES / "history-3.sqlite", tmp_path / "h"))) as history:
        assert Attempt.resume(history, history.records()[-1]).work.working.endswith("\n\tw x d")
        assert MockPaper.resume(history, history.latest_mock()).works["1"].line_count == 1
