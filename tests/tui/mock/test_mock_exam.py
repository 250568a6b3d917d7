import time

from keelmark import mark
from tests.tui.driving import RAFT, RAFT_ANSWERS, driven, practising, raft
from tui.mock.mock_exam import choose_problems
from tui.practice.history import History
from tui.practice.overview import Overview
from tui.practice.problem_library import library_for

WRITTEN = ["4", *RAFT_ANSWERS[1:8], "25.33", "no"]


async def begin(student):
    await student.choose("Sit a mock exam")
    await student.press("enter")
    await student.press("enter")


@driven
async def test_nothing_is_checked_until_the_end_and_then_it_is_marked_as_an_exam():
    report = mark(raft(), dict(zip(raft().question.labels, WRITTEN, strict=True)))
    async with practising(RAFT.parent) as student:
        await begin(student)
        await student.enter(*WRITTEN)
        await student.press("ctrl+k", "ctrl+g", "ctrl+o", "ctrl+e")
        assert "left · 1 of 1 · 10 of 10 filled" in student.sees
        assert not {"✓", "✗"} & set(student.sees)
        assert not [title for title in student.menu if "lesson" in title or "course" in title]
        await student.press("ctrl+s")
        await student.press("enter")
        assert 0 < report.score < report.out_of
        assert f"{round(report.score, 2):g} of 5.5 marks" in student.sees
        assert "Count the intervals" in student.sees
        assert f"✗ [−{round(report.errors[0].cost, 2):g}] " in student.sees
        await student.press("enter")
        assert "= 6 m yours: 4 ✗" in student.sees.replace("\u00a0", " ")


@driven
async def test_the_clock_outlasts_the_app_and_hands_in_what_is_being_typed(monkeypatch):
    async with practising(RAFT.parent) as student:
        await begin(student)
    async with practising(RAFT.parent) as student:
        await student.click("min left")
        await student.press("enter")
        await student.press("6")
        now = time.time
        monkeypatch.setattr(time, "time", lambda: now() + 601)
        await student.until("The time ran out")
        assert "1 of 5.5 marks" in student.sees


def test_problems_come_from_the_topics_studied_and_each_from_another():
    history, library = History(None), library_for(None)
    topics = ["Floating bodies", "Inclining", "Strength"]
    for topic in topics:
        history.save_studied(f"lesson:{topic}")
    overview = Overview(library, history)
    assert [overview.problems[key].topic for key in choose_problems(overview, 3)] == topics


@driven
async def test_keys_turn_between_the_problems():
    async with practising(None) as student:
        await begin(student)
        await student.press("ctrl+n")
        await student.press("ctrl+n")
        assert "3 of 3" in student.lines[0]
        await student.press("ctrl+p")
        await student.press("escape")
        assert student.sees.startswith("Mock exam")
