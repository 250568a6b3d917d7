from pathlib import Path

import pytest

from grader.authoring.exam_editing.draft import Draft, editing_exam
from grader.authoring.exam_editing.problem_list import (
    append_problem,
    move_problem,
    remove_problem,
    set_joined,
)
from grader.authoring.exam_editing.typed_values import as_number, as_numbers
from problems.errors import InputError, KeelmarkError
from problems.template.wording import with_tests_settled

CHAIN = """\
title = "Final"

# The first.
[[problem]]
id = "a"

# The second.
[[problem]]
id = "b"

[[problem.part]]
prompt = '''
[[problem]]
'''

# The third goes on from the second.
[[problem]]
id = "c"
carry.kg = "2.final_kg"  # Her KG.
"""


def draft_of(text):
    return Draft(Path("exam.toml"), text.encode())


@pytest.mark.parametrize(
    ("before", "path", "value", "after"),
    [
        ('Title = "A"  # Kept.\n', ("title",), "B", 'Title = "B"  # Kept.\n'),
        ("a = 1\n\n[marking]\n", ("date",), "May", 'a = 1\ndate = "May"\n\n[marking]\n'),
        ("marking.figures = 3", ("marking", "x"), 1, "marking.figures = 3\nmarking.x = 1\n"),
        ("[Marking]\n# A note.\n", ("marking", "x"), 1, "[Marking]\nx = 1\n# A note.\n"),
        ("a = 1\n\n[[problem]]\n", ("ship", "x"), 1, "a = 1\n\n[ship]\nx = 1\n\n[[problem]]\n"),
        ("grades = {cap = 5}\n", ("grades", "cap"), 6, "grades = {cap = 6}\n"),
        ("a = [\n  [1], # ]\n]\nb = 2\n", ("a",), None, "b = 2\n"),
        (
            "[[problem]]\n[problem.given.gm]\nrange = [1, 2]\n",
            ("problem", 0, "given", "gm"),
            {"options": [3, 4.5]},
            "[[problem]]\ngiven.gm = { options = [3, 4.5] }\n",
        ),
    ],
)
def test_a_key_is_set_however_the_file_is_laid_out(before, path, value, after):
    draft = draft_of(before)
    draft.set(path, value)
    assert draft.text == after


@pytest.mark.parametrize("text", ['"""\\', "a\\\nb", '\nx"""y"', "tab\t\x01 é\u2028", "a\r\nb"])
def test_any_text_is_read_back_as_it_was_typed(text):
    draft = draft_of("")
    draft.set(("title",), text)
    assert Draft(draft.path, draft.new_content).get("title") == text


def test_a_file_from_notepad_keeps_its_mark_and_its_line_ends(tmp_path):
    (path := tmp_path / "exam.toml").write_bytes(b'\xef\xbb\xbftitle = "A"\r\n# Note\r\n')
    with editing_exam(path) as draft:
        draft.set(("date",), "May")
    assert path.read_bytes() == b'\xef\xbb\xbftitle = "A"\r\ndate = "May"\r\n# Note\r\n'


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [("a = 1\n[problem]\n", 2, "[[problem]]"), ('id = "a"\nID = "b"\n', 2, "set twice")],
)
def test_a_file_that_no_form_can_show_is_refused_at_its_line(text, line, words):
    with pytest.raises(InputError) as refusal:
        draft_of(text)
    assert refusal.value.faults[0].line == line
    assert words in str(refusal.value)


def test_values_in_quotes_count_as_they_do_in_a_build():
    draft = draft_of('[[problem]]\nmarks = "16"\n[[problem]]\nJoin = "true"\n')
    assert draft.numbers == ("1a", "1b")
    assert draft.get("problem", 0, "marks") == 16


def test_a_problem_moves_with_its_comment_and_its_parts_and_what_is_carried_follows():
    draft = draft_of(CHAIN)
    assert move_problem(draft, 1, -1) == 0
    first = '# The first.\n[[problem]]\nid = "a"\n\n'
    expected = CHAIN.replace(first, "").replace("# The third", f"{first}# The third")
    assert draft.text == expected.replace('"2.final_kg"', '"1.final_kg"')


def test_a_problem_cannot_pass_the_one_that_it_goes_on_from():
    with pytest.raises(KeelmarkError, match="Problem 3 goes on from an answer to problem 2"):
        move_problem(draft_of(CHAIN), 2, -1)


def test_removing_a_problem_never_leaves_another_carrying_from_the_wrong_one():
    draft = draft_of(CHAIN)
    assert remove_problem(draft, 1) == ["2"]
    assert draft.problems == [{"id": "a"}, {"id": "c"}]


def test_joined_problems_are_renumbered_and_move_as_one_question():
    draft = draft_of(CHAIN)
    set_joined(draft, 2, True)
    assert draft.get("problem", 2, "carry", "kg") == "2a.final_kg"
    move_problem(draft, 0, 1)
    assert [entry["id"] for entry in draft.problems] == ["b", "c", "a"]
    assert draft.get("problem", 1, "carry", "kg") == "1a.final_kg"
    remove_problem(draft, 0)
    assert draft.problems == [{"id": "c"}, {"id": "a"}]


def test_problems_that_are_written_in_brackets_can_be_added_to():
    draft = draft_of('format = 2\nunits = "imperial"\nproblem = [{ id = "a" }]\n')
    append_problem(draft, "table-trim")
    append_problem(draft, "barge-heel")
    assert draft.problems == [
        {"id": "a"},
        {"id": "table-trim", "form": "From a displacement and LCG"},
        {"id": "barge-heel", "units": "metric"},
    ]


@pytest.mark.parametrize(
    ("typed", "value"),
    [(" 7 200 ", 7200), ("0,6", 0.6), ("1.025", 1.025), ("−3", -3), ("", None)]
    + [(text, text) for text in ("7,200", "6 m", "1e99", "nan")],
)
def test_a_number_is_read_or_kept_as_it_was_typed(typed, value):
    assert as_number(typed) == value


def test_a_list_is_not_split_at_a_decimal_comma():
    assert as_numbers("1,5; 2, 3") == [1.5, 2, 3]
    assert as_numbers("1 x") == "1 x"


def test_settled_tests_leave_the_wording_and_the_others_stay():
    text = "A{if a} B{if n < 0} down{else} up{end}{else} C{end}{if m}{else} D{end}."
    assert with_tests_settled(text, {"a": True}) == (
        "A B{if n < 0} down{else} up{end}{if m}{else} D{end}."
    )
    assert with_tests_settled(text, {"a": False, "m": True}) == "A C."
