"""The rules of practice, where the steps are in the student's own lines."""

import pytest

from grader.practice.attempt import PracticeAttempt
from grader.practice.messages import (
    given_away_message,
    line_message,
    step_message,
    verdict_message,
    working_message,
)
from grader.practice.records import Record
from problems.generate import with_free_working
from problems.question import WORKING
from tests.tui.driving import LIGHTER_LINES, LIGHTER_RESULTS, lighter


def attempt_at(lines, **boxes):
    variant = with_free_working(lighter())
    record = Record(1, "lighter", "1", 0, None, None, None, 0, 0)
    entries = {WORKING: "\n".join(lines), **boxes}
    return PracticeAttempt(variant, record, variant.question.labels, lambda: entries)


def test_the_steps_without_a_box_count_towards_the_marks_and_mastery():
    bare, whole = attempt_at([], **LIGHTER_RESULTS), attempt_at(LIGHTER_LINES, **LIGHTER_RESULTS)
    for attempt in (bare, whole):
        attempt.score(now=1)
    assert (bare.marks, bare.is_mastered) == ((1, 4), False)
    assert working_message(bare) == "Working that your lines do not show yet is worth 3 marks."
    assert (whole.marks, whole.is_mastered, working_message(whole)) == ((4, 4), True, "")


@pytest.mark.parametrize(("written", "step"), [*enumerate(["weight", "moment", "kg", "gm", None])])
def test_a_hint_is_for_the_first_step_that_the_lines_do_not_show(written, step):
    assert attempt_at(LIGHTER_LINES[:written]).step_to_hint() == step


def test_a_hint_does_not_go_back_to_a_step_that_was_passed():
    attempt = attempt_at([LIGHTER_LINES[2]])
    assert step_message(attempt, attempt.step_to_hint()) == "Next step: Final GM."


def test_a_hint_is_for_a_wrong_line_before_any_missing_step():
    attempt = attempt_at([LIGHTER_LINES[0], "Moment = 4200 x 5.5 + 800 x 9.25 = 30050"])
    assert attempt.step_to_hint() == "moment"
    assert step_message(attempt, "moment") == "Look again at line 2: Moment about the keel."
    assert line_message(attempt, 2).startswith("Slip (−")
    assert "30500" not in line_message(attempt, 2)


def test_hints_count_and_go_on_once_a_value_has_been_given_away():
    attempt = attempt_at([])
    for _ in range(4):
        attempt.take_hint(attempt.step_to_hint())
    assert (attempt.record.hints, attempt.revealed) == (4, {"weight"})
    assert attempt.step_to_hint() == "moment"


def test_the_solution_gives_away_the_steps_that_were_not_yet_written():
    begun = attempt_at(LIGHTER_LINES[:2])
    begun.reveal_solution()
    assert begun.revealed == {"kg", "gm"}
    copied = attempt_at(LIGHTER_LINES, **LIGHTER_RESULTS)
    copied.revealed = begun.revealed
    assert copied.unrevealed_score == 2
    assert line_message(copied, 3).endswith("You were shown this value, so it earns nothing.")
    assert given_away_message(copied, is_homework=False).endswith("Final KG; Final GM.")


def test_what_is_said_of_right_empty_and_idle_lines():
    attempt = attempt_at(["Take moments about the keel", "", *LIGHTER_LINES])
    assert [line_message(attempt, number) for number in (1, 2, 3, 99)] == [
        "This line neither earns nor loses marks.",
        "",
        "Correct: Final weight.",
        "",
    ]
    assert verdict_message(attempt, "gm") == "Correct. It was read from line 6."
