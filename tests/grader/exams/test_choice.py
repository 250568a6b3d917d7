"""What an exam file may say of a choice and a cap, and what its paper then tells students."""

import pytest

from grader.exams.choice import Choice, choice_warnings
from grader.exams.exam_file import open_exam
from grader.exams.schema import ExamFile
from problems.errors import InputError
from tests.grader.exams.mock_exam import write_exam

PROBLEM = '[[problem]]\nid = "box.toml"\n'
KINDS = {"c": {"compulsory": True}, "o": {}, "j": {"join": True}, "0": {"marks": 0}}


def exam_of(kinds, choose, **keys):
    problems = [{"id": "box.toml", **KINDS[kind]} for kind in kinds]
    return ExamFile.model_validate({"title": "T", "choose": choose, "problem": problems, **keys})


@pytest.mark.parametrize(
    ("kinds", "choose", "rubric"),
    [
        ("coooooo", 4, "problem 1 and any four of problems 2 to 7. {}four count."),
        ("oo", 1, "any one of problems 1 and 2. {}one counts."),
        ("cjoojoc", 2, "problems 1 and 5, and any two of problems 2 to 4. {}two count."),
        ("ocooo0o", 3, "problem 2 and any three of problems 1, 3 to 5 and 7. {}three count."),
    ],
)
def test_the_rubric_says_what_to_answer(kinds, choose, rubric):
    expected = "Answer " + rubric.format("If you answer more, your best ")
    assert Choice.of(exam_of(kinds, choose)).rubric() == expected


def test_a_translated_rubric_has_no_english_number():
    words = {
        "answer_any": "Lösen Sie {count} der Aufgaben {optional}.",
        "best_several": "Die besten {count} zählen.",
        "from_to": "{first} bis {last}",
    }
    exam = exam_of("ooo", 2, words=words)
    rubric = Choice.of(exam).rubric(exam.fixed_words)
    assert rubric == "Lösen Sie 2 der Aufgaben 1 bis 3. Die besten 2 zählen."


@pytest.mark.parametrize(
    ("kinds", "choose", "place"),
    [("oc", None, ("problem", 1, "compulsory")), ("coo", 2, ("choose",))],
)
def test_a_choice_that_is_none_has_a_warning_and_no_rubric(kinds, choose, place):
    exam = exam_of(kinds, choose)
    assert [key for key, _ in choice_warnings(exam)] == [place]
    assert Choice.of(exam).rubric() == ""


def test_joined_problems_rank_as_one_and_a_tie_goes_to_the_earlier_attempt():
    choice = Choice.of(exam_of("oojoo", 1))
    scores = {"1": 0, "2a": 3, "2b": 3, "3": 5, "4": 6}
    counting = choice.counting(scores, attempted={"2a", "2b", "3", "4"})
    assert [*counting.values()] == ["not_chosen", *["counted"] * 2, *["not_counted"] * 2]
    zeros = choice.counting(dict.fromkeys(scores, 0), attempted={"3"})
    assert [number for number, state in zeros.items() if state == "counted"] == ["3"]


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (f"choose = 1\n{PROBLEM * 2}{PROBLEM}marks = 5\n", 9, "has 5 marks.*Set marks = 4 here"),
        (f"choose = 1\n{PROBLEM * 4}join = true\n", 7, "marks of 3a and 3b add up to 4"),
        (f"choose = 2\n{PROBLEM * 2}compulsory = true\n", 2, "2 problems out of 1. Compulsory"),
        (f"choose = 2\n{PROBLEM * 2}marks = 0\n", 2, "out of 1. Problems with marks = 0"),
        (f"choose = 1\n{PROBLEM}compulsory = true\n", 2, "no optional problem"),
        (f'[grades]\npass_mark = "50%"\ncap = 1.5\n{PROBLEM}', 4, "below the pass mark of 2"),
        (f"choose = 1\n[grades]\ncap = 5\n{PROBLEM * 2}", 4, "above the exam's 4 marks"),
    ],
)
def test_a_fault_is_on_its_line_with_its_fix(tmp_path, text, line, words):
    with pytest.raises(InputError, match=words) as raised:
        open_exam(write_exam(tmp_path, 'title = "T"\n' + text))
    assert [fault.line for fault in raised.value.faults] == [line]
