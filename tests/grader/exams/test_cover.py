"""What a paper's cover states."""

import io

import pytest
from pypdf import PdfReader

from grader.exams.blank_pages import BLANKS
from grader.exams.building import build_exam
from grader.exams.cover import minutes_of
from grader.exams.handouts import paper_of, sheet_of
from grader.render.paper_cover import Cover, instruction_list
from grader.render.pdf import paper_pdf
from problems.errors import InputError
from problems.fixed_words import IN_ENGLISH
from tests.grader.exams.mock_exam import BOX_EXAM, write_exam

LOGO = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><circle r="4"/></svg>'
PROBLEM = '[[problem]]\nid = "box.toml"\nmarks = 10\n'
CHOICE = f"""\
title = "Final"
duration = "2 h 30 min"
materials = ["A calculator", "A ruler"]
logo = "logo.svg"
choose = 1
{PROBLEM}compulsory = true
{PROBLEM * 2}
[grades]
pass_mark = "40%"
"""


def pages_of(paper):
    pages = PdfReader(io.BytesIO(paper_pdf(paper))).pages
    return [" ".join(page.extract_text().split()) for page in pages]


@pytest.mark.parametrize(
    ("minutes", "spellings"),
    [
        (180, (180, "180", "3 hours", "3h", " 3  HRS ", "3:00", "180 min")),
        (150, ("2 h 30 min", "2.5 hours", "2,5 h", "2½ hours", "2h30", "2 hours and 30 minutes")),
        (90, ("1:30", "1 hour, 30 minutes", "90 minutes")),
    ],
)
def test_the_usual_spellings_of_a_duration(minutes, spellings):
    assert {minutes_of(spelling) for spelling in spellings} == {minutes}


@pytest.mark.parametrize(
    "value", ['"soon"', '"1.30 hours"', '"1:75"', '""', "3", "2.5", "-60", "true", "01:30:00"]
)
def test_any_other_duration_is_a_fault_on_its_line(value, tmp_path):
    with pytest.raises(InputError) as caught:
        build_exam(write_exam(tmp_path, f"duration = {value}\n{BOX_EXAM}"), 1, tmp_path / "exam")
    (fault,) = caught.value.faults
    assert fault.line == 1 and '"2 hours 30 minutes"' in str(fault)


def test_the_cover_the_text_and_the_sheet_state_the_rules_and_that_students_time(tmp_path):
    (tmp_path / "logo.svg").write_text(LOGO)
    (roster := tmp_path / "roster.csv").write_text("id,name,extra time\ns1,Ann,25%\ns2,Bo,\n")
    exam = write_exam(tmp_path, CHOICE)
    manifest = build_exam(exam, roster, tmp_path / "exam", pdf=False).manifest
    ann, bo = manifest.students
    cover, problems, *_ = pages_of(paper_of(manifest, ann))
    text = (tmp_path / "exam/students/s1/s1-paper.txt").read_text("utf-8")
    # A quarter of 150 minutes is 37.5.
    stated = ("2 hours 30 minutes", "38 minutes (25%)", "3 hours 8 minutes", "20 marks")
    stated += ("8 marks (40%)", "A ruler", "Answer problem 1 and any one of problems 2 and 3")
    for said in (cover, " ".join(text.split()), sheet_of(manifest, ann).preface):
        assert [words for words in stated if words not in said] == []
    assert "Problem 1:" not in cover
    assert problems.count("compulsory") == text.count("compulsory") == 1
    assert "extra time" not in pages_of(paper_of(manifest, bo))[0]


def test_a_short_quiz_has_only_a_heading(tmp_path):
    exam = write_exam(tmp_path, f"duration = 20\n{BOX_EXAM}")
    manifest = build_exam(exam, 1, tmp_path / "exam", pdf=False).manifest
    (page,) = pages_of(paper_of(manifest, manifest.students[0]))
    assert "Time allowed: 20 minutes" in page and "Problem 1" in page


def test_extra_time_is_stated_where_the_exam_sets_no_duration():
    assert Cover(extra_percent=25).sentences(IN_ENGLISH) == ["Your extra time: 25%."]
    assert Cover(extra_minutes=61).sentences(IN_ENGLISH) == ["Your extra time: 1 hour 1 minute."]


def test_each_paragraph_or_item_of_the_instructions_is_an_item():
    items = instruction_list("Use ink\nonly.\n\n- No phones\n* No notes\n2) Sit.\n-5 °C is cold.")
    assert [" ".join(reversed(item)) for item in items] == [
        *("• Use ink only.", "• No phones", "• No notes", "2) Sit. -5 °C is cold.")
    ]


def test_a_lost_plan_is_made_again_only_for_a_blank_that_would_be_set_the_same(tmp_path):
    exam = write_exam(tmp_path, f"handwritten = true\nspares = 0\n{BOX_EXAM}")
    build_exam(exam, 1, tmp_path / "exam")
    (plan,) = (tmp_path / "exam" / BLANKS).glob("*.json")
    kept, blank = plan.read_bytes(), plan.with_suffix(".pdf")
    plan.unlink()
    build_exam(exam, 1, tmp_path / "exam")
    assert plan.read_bytes() == kept
    plan.unlink()
    blank.write_bytes(earlier := blank.read_bytes() + b"% as an earlier release set it")
    with pytest.raises(InputError, match="Restore the plan"):
        build_exam(exam, 1, tmp_path / "exam")
    assert blank.read_bytes() == earlier
