from pathlib import Path

import pytest

from keelmark import generate
from tests.tui.driving import RAFT, RAFT_ANSWERS, driven, practising


@driven
async def test_the_question_comes_first_and_brackets_stay_text():
    async with practising() as student:
        assert "A raft [bold]" in student.sees
        assert "A raft [red] is 12 m long" in student.sees
        assert "Length [L] 12 m" in student.sees
        await student.press(*"[/b]", "up")
        assert "Interval [h]" in student.sees
        assert "Deck [/]" in student.sees
        assert "[/b] ?" in student.sees
        await student.press("ctrl+k")
        assert '"[/b]" could not be read' in student.sees


@driven
async def test_the_status_line_names_the_cell_and_says_how_it_was_read():
    async with practising() as student:
        await student.press(*"600 cm")
        assert "h 600 cm Interval [h] · ±0.5 % · read as 6 m" in student.sees


@driven
async def test_a_slip_is_shown_and_explained_and_mending_it_mends_what_follows():
    async with practising(size=(160, 50)) as student:
        await student.enter("4", *RAFT_ANSWERS[1:8], "=h/3*sum(f_area)")
        await student.press("ctrl+home", "ctrl+l")
        assert "Carried into: Area" in student.sees
        await student.press("ctrl+k")
        assert "4 ✗" in student.sees
        assert "25.3333 →" in student.sees
        assert "Count the intervals, not the stations. 1 later cell follows" in student.sees
        await student.enter("6")
        assert "38 ✓" in student.sees
        assert "✗" not in student.sees


@driven
async def test_a_cell_or_a_table_is_checked_alone():
    async with practising() as student:
        await student.enter("4", "1", "4", "1")
        await student.press("left", "ctrl+l")
        assert "1 ✓" in student.sees
        assert "4 ✓" not in student.sees
        await student.press("ctrl+t")
        assert "3 correct, · 4 blank" in student.sees
        assert "✗" not in student.sees


@driven
async def test_a_later_check_and_hint_leave_a_problem_mastered():
    async with practising() as student:
        await student.enter(*RAFT_ANSWERS)
        await student.press("ctrl+k", "ctrl+home")
        await student.enter("4")
        await student.press("ctrl+k", "ctrl+home", "ctrl+g")
        assert "4 ✗" in student.sees and "The length over the [number]" in student.sees
        await student.press("escape")
        assert "1 of 1 mastered" in student.sees


@driven
async def test_hints_come_in_steps_and_a_revealed_answer_is_not_mastered():
    steps = ["The length over the [number]", "Formula: h = length / 2", "12 / 2", "h = 6 m"]
    async with practising() as student:
        for step in steps:
            assert step not in student.sees
            await student.press("ctrl+g")
            assert step in student.sees
        await student.enter(*RAFT_ANSWERS)
        await student.press("ctrl+k")
        assert "Full marks, with 1 answer revealed" in student.sees
        await student.press("escape")
        assert "0 of 1 mastered" in student.sees
        assert "1 attempt · 4 hints" in student.sees


@driven
async def test_the_solution_asks_first_and_leads_to_new_numbers():
    async with practising(seed=5) as student:
        await student.enter("6")
        await student.press("ctrl+o")
        assert "Show the worked solution?" in student.sees
        await student.press("enter")
        assert "h = length / 2 = 12 / 2 = 6 m" in student.sees
        await student.press("ctrl+n")
        assert "0 of 10 filled" in student.sees
        assert "seed 5 " not in student.sees
    async with practising(seed=5) as student:
        await student.enter(*RAFT_ANSWERS[1:])
        await student.press("ctrl+k")
        assert "Full marks, with 9 answers revealed" in student.sees


@driven
async def test_hurried_keys_never_stack_two_worksheets():
    async with practising() as student:
        await student.press("ctrl+n", "ctrl+n", "f1")
        screens = [type(screen) for screen in student.app.screen_stack]
        assert len(set(screens)) == len(screens)


@driven
async def test_the_mouse_and_a_pasted_column():
    async with practising(seed=1) as student:
        await student.press("enter")
        await student.click("2  ")
        assert "areas.1.y" in student.sees
        await student.press("right")
        await student.paste("1\r4\r1\r")
        assert "Pasted 3 cells" in student.sees
        await student.click("4  ", times=2)
        await student.enter("0")
        assert student.app.screen.work.texts["areas.2.sm"] == "40"


@driven
async def test_quitting_keeps_the_cell_that_is_being_typed_and_home_carries_on():
    async with practising() as student:
        await student.press(*"=12/2")
        await student.press("ctrl+q")
    async with practising(RAFT.parent) as student:
        assert "Carry on where I left off A raft [bold] begun" in student.sees
        await student.press("enter")
        await student.press("up")
        assert "h =12/2" in student.sees


@driven
async def test_a_repeated_mistake_is_pointed_out_at_home():
    async with practising() as student:
        for leave in ("ctrl+n", "escape"):
            await student.enter("4")
            await student.press("ctrl+k")
            await student.press(leave)
        assert "made in 2 attempts: Count the intervals" in student.sees


@pytest.mark.parametrize("size", [(80, 24), (160, 50)])
@driven
async def test_search_help_and_opening_a_problem(size):
    async with practising(None, size=size) as student:
        assert "↑↓ Choose" in student.sees and "⏎ Open" in student.sees
        await student.press("?")
        assert "Check this cell" in student.sees
        await student.press("escape")
        await student.press(*"zzz")
        assert "Nothing matches" in student.sees
        await student.press("escape")
        await student.press(*"barge-heel", "enter")
        assert "A box-shaped barge is" in student.sees
        assert "submerged" in student.sees


@driven
async def test_a_wide_home_screen_shows_an_example_of_the_problem():
    async with practising(RAFT.parent, size=(160, 50)) as student:
        await student.press("down")
        await student.app.workers.wait_for_complete()
        await student.wait()
        assert "for example" in student.sees
        assert "A raft [red] is 12 m long" in student.sees


@driven
async def test_arrows_choose_a_problem():
    async with practising(None) as student:
        await student.press(*"cone-vertex")
        await student.press("down")
        await student.press("enter")
        assert "vertex up" in student.lines[0]


@driven
async def test_without_colour_empty_cells_and_the_cursor_still_show(monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    async with practising() as student:
        await student.press("enter")
        strips = student.app.screen._compositor.render_strips()
        boxes = [piece for strip in strips for piece in strip if "___" in piece.text]
        assert [bool(box.style.reverse) for box in boxes] == [True] + [False] * 9
        await student.press("escape")
        await student.press("down")
        strips = student.app.screen._compositor.render_strips()[1:]
        rafts = [piece for strip in strips for piece in strip if "A raft" in piece.text]
        assert [bool(title.style.reverse) for title in rafts] == [True, False]


@driven
async def test_the_theme_is_remembered():
    async with practising() as student:
        await student.press("f9")
    async with practising() as student:
        assert not student.app.current_theme.dark


@driven
async def test_a_tiny_terminal_breaks_nothing():
    async with practising("barge-heel", size=(12, 5)) as student:
        await student.enter("=2*", "1")
        for key in ("ctrl+k", "ctrl+g", "ctrl+r", "?", "escape", "ctrl+o", "enter", "escape"):
            await student.press(key)
        await student.pilot.resize_terminal(160, 50)
        await student.wait()
        assert "A box-shaped barge" in student.sees


@driven
async def test_a_check_gives_each_parts_marks_and_the_solution_ends_with_the_deductions():
    truss = Path(__file__).parents[3] / "examples" / "roof-truss" / "roof-truss.toml"
    force = generate(truss, seed=1).answers["force"]
    async with practising(truss, 1, size=(160, 200)) as student:
        await student.enter(f"{force:.5g}")
        await student.press("ctrl+k")
        assert "Marks: (a) 2 / 3, (b) 0 / 3, (c) – / 4." in student.sees.replace("\xa0", " ")
        await student.press("ctrl+o")
        await student.click("Show it")
        marks = student.sees.replace("\xa0", " ").partition("Your marks")[2]
        assert "[−1] 1 cell left blank." in marks
        assert "Total: (a) 2 + (b) 0 + (c) – = 2 / 10 so far" in marks
