"""A decision means what the instructor meant, through appeals, regrades and undoing."""

import json
import re
import shutil
from pathlib import Path

import jsonschema
import pytest

from grader.exams.overrides_file import OVERRIDES
from grader.results.folder import load_results
from grader.results.record import Results
from grader.results.sheet_outputs import marked_paper
from problems.errors import KeelmarkError
from tests.grader.exams.mock_exam import BOX, BOX_EXAM, grade, issue, standing, write_exam
from tests.grader.review.mock_class import (
    ROSTER,
    cases,
    desk_of,
    essay_class,
    sheet,
    target,
    troubled_class,
    undo_last,
)

SAMPLES = Path(__file__).parents[1] / "exams" / "samples"
# An error of principle costs half of the problem, and a slip a tenth.
FLAT = '\n[marking]\nscheme = "deck-officer"\n'
PASS = "\n[grades]\npass_mark = {}\nborderline = 1\n"


def scores(folder):
    return [student.score for student in load_results(folder / "out").students]


def feedback(folder, id):
    return (folder / f"out/feedback/{id}.txt").read_text(encoding="utf-8")


def type_rows(folder, *rows):
    text = "\n".join(("[keelmark:2]", "id,problem,cell,marks,reason", *rows))
    (folder / "exam" / OVERRIDES).write_text(text, encoding="utf-8")


def halved_volume(folder):
    """The volume is worth 5 of 20 marks, and its error costs 10."""
    template = BOX.replace('unit = "t"\nmarks = 2', 'unit = "t"\nmarks = 6')
    manifest = issue(folder, BOX_EXAM + "marks = 20" + FLAT, ROSTER, template)
    assert grade(folder, {"a.csv": sheet(manifest, 0, 0.5)}).students[0].score == 10


def stated_costs(desk, id):
    (problem,) = marked_paper(desk.marked.manifest, desk.marked.sheet(id)).problems
    return [error.cost for error in problem.report.errors]


def test_upholding_a_cell_removes_its_error_and_all_that_it_cost(tmp_path):
    halved_volume(tmp_path)
    with desk_of(tmp_path) as desk:
        desk.decide([target(desk, "s1", "1", "volume")], "marks", "1", "A start")
        desk.decide([target(desk, "s1", "1", "volume")], "upheld", "", "")
        assert (scores(tmp_path)[0], stated_costs(desk, "s1")) == (20, [])
    assert "wedge" not in feedback(tmp_path, "s1")
    record = json.loads((tmp_path / "out/records/s1.json").read_bytes())
    assert record["problems"]["1"]["basis"] == {"rulings": {"volume": "upheld"}}
    results = json.loads((tmp_path / "out/results.json").read_bytes())
    jsonschema.validate(results, Results.model_json_schema())
    assert results["format"] == 2


def test_an_errors_kind_is_ruled_and_ruled_again(tmp_path):
    halved_volume(tmp_path)
    with desk_of(tmp_path) as desk:
        volume = target(desk, "s1", "1", "volume")
        desk.decide([volume], "slip", "", "")
        assert (scores(tmp_path)[0], stated_costs(desk, "s1")) == (18, [2])
        desk.decide([volume], "principle", "", "")
        assert scores(tmp_path)[0] == 10
        undo_last(desk)
        assert scores(tmp_path)[0] == 18


@pytest.mark.parametrize(
    ("row", "score", "cost"),
    [
        ("s1,1,volume,full,Appeal", 15, 5),
        ("s1,1,mass,full,Appeal", 15, 5),
        ("s1,1,,17,Appeal", 17, 3),
        ("s1,1,,full,Appeal", 20, 0),
    ],
)
def test_an_error_is_said_to_cost_only_what_it_still_does(tmp_path, row, score, cost):
    halved_volume(tmp_path)
    type_rows(tmp_path, row)
    assert grade(tmp_path).students[0].score == score
    with desk_of(tmp_path) as desk:
        assert stated_costs(desk, "s1") == [cost]
    lines = re.findall(r"([−+])(\d+)", feedback(tmp_path, "s1"))
    assert lines == ([("−", str(20 - score))] if score < 20 else [])


def test_a_total_by_hand_says_what_the_problems_came_to(tmp_path):
    halved_volume(tmp_path)
    type_rows(tmp_path, "s1,total,,12,Appeal")
    grade(tmp_path)
    assert "Total changed from 10 to 12 by hand: Appeal" in feedback(tmp_path, "s1")


@pytest.mark.parametrize(("action", "typed"), [("pass", ""), ("marks", "2.5")])
def test_a_raised_total_does_not_cap_a_later_appeal(tmp_path, action, typed):
    troubled_class(tmp_path, BOX_EXAM + PASS.format(2.5))
    with desk_of(tmp_path) as desk:
        desk.decide([target(desk, "s4")], action, typed, "As a whole")
        assert scores(tmp_path)[3] == 2.5
        desk.decide([target(desk, "s4", "1", "mass")], "upheld", "", "")
    assert scores(tmp_path)[3] == 4
    assert "As a whole" not in feedback(tmp_path, "s4")


def test_a_lowered_total_stays_and_review_says_why(tmp_path):
    troubled_class(tmp_path, BOX_EXAM + PASS.format(2.5))
    with desk_of(tmp_path) as desk:
        desk.decide([target(desk, "s4")], "marks", "1", "Late")
        desk.decide([target(desk, "s4", "1", "mass")], "upheld", "", "")
        assert desk.news.endswith("stays at 1 / 4, because the total is set by hand.")
        with pytest.raises(KeelmarkError, match="not open"):
            desk.decide([target(desk, "s4")], "pass", "", "")


def test_the_sample_overrides_of_format_3_follow_a_regrade(tmp_path):
    troubled_class(tmp_path, BOX_EXAM + PASS.format(3.5))
    shutil.copy(SAMPLES / "overrides-format-3.csv", tmp_path / "exam" / OVERRIDES)
    grade(tmp_path)
    assert scores(tmp_path) == [3, 4, 3.5, 3]
    grade(tmp_path, regrade=write_exam(tmp_path, BOX_EXAM + "marks = 8" + PASS.format(7.5)))
    assert scores(tmp_path) == [6, 8, 7.5, 6]


def test_old_numbers_that_no_longer_fit_come_up_for_review(tmp_path):
    troubled_class(tmp_path)
    type_rows(tmp_path, "s4,1,mass,2,Fine [review:unreadable_cells:3b9c3366]", "s1,total,,3,Late")
    results = grade(tmp_path, regrade=write_exam(tmp_path, BOX_EXAM + "marks = 2"))
    assert [scores(tmp_path)[n] for n in (0, 3)] == [2, 1]
    assert [item.student for item in results.review if item.kind == "override"] == ["s1", "s4"]
    with desk_of(tmp_path) as desk:
        total, mass = cases(desk, "override")
        assert "only 1 can now be had" in mass.detail
        desk.decide([mass], "full", "", "")
        desk.decide([total], "marks", "75%", "Late")
        assert not cases(desk, "override")
    assert [scores(tmp_path)[n] for n in (0, 3)] == [1.5, 2]


@pytest.mark.parametrize(
    ("regrade", "said", "after"),
    [
        ("marks = 8" + PASS.format(5), "was out of 4 as the exam was issued", 5),
        (PASS.format(3), "The pass mark was 2.5, and is 3 now", 3),
    ],
)
def test_an_old_raise_to_the_pass_mark_is_decided_again(tmp_path, regrade, said, after):
    troubled_class(tmp_path, BOX_EXAM + PASS.format(2.5))
    type_rows(tmp_path, "s4,total,,2.5,A pass [review:borderline]")
    grade(tmp_path, regrade=write_exam(tmp_path, BOX_EXAM + regrade))
    assert scores(tmp_path)[3] == 2.5
    with desk_of(tmp_path) as desk:
        (case,) = cases(desk, "override")
        assert said in case.detail
        desk.decide([case], "pass", "", "")
        assert not cases(desk, "override")
    assert scores(tmp_path)[3] == after


def test_an_old_raise_that_caps_an_appeal_comes_up_for_review(tmp_path):
    troubled_class(tmp_path, BOX_EXAM + PASS.format(2.5))
    type_rows(tmp_path, "s4,total,,2.5,A pass [review:borderline]", "s4,1,mass,upheld,Appeal")
    grade(tmp_path)
    with desk_of(tmp_path) as desk:
        (case,) = cases(desk, "override")
        desk.decide([case], "pass", "", "")
    assert scores(tmp_path)[3] == 4


def test_a_regrade_without_a_pass_mark_or_a_cell_is_not_blocked(tmp_path):
    troubled_class(tmp_path, BOX_EXAM + PASS.format(2.5))
    type_rows(tmp_path, "s2,total,,at least the pass mark,A pass", "s4,1,mass,full,Appeal")
    only_volume = write_exam(tmp_path, template=BOX[: BOX.rindex("[[step]]")])
    results = grade(tmp_path, regrade=only_volume)
    assert [(s.score, s.out_of) for s in results.students[1::2]] == [(0, 2), (2, 2)]
    assert [item.student for item in results.review if item.kind == "override"] == ["s2"]


def test_setting_a_total_leaves_written_parts_open(tmp_path):
    essay_class(tmp_path, ["It is light."])
    with desk_of(tmp_path) as desk:
        desk.decide([target(desk, "s1")], "marks", "6", "As a whole")
        results = load_results(tmp_path / "out")
        assert standing(results)[0] == ("graded", 6)
        assert "no mark yet for “Why does it float?”" in results.review[0].detail
        desk.decide(cases(desk, "person_marked"), "marks", "2", "Name the principle")
        assert not desk.cases
    assert "[2 / 3] Name the principle" in feedback(tmp_path, "s1")
