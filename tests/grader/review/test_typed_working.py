"""Typed free working that the marker cannot follow, from the results' list to a decision."""

import pytest

from grader.exams.handouts import sheet_of
from grader.exams.overrides_file import OVERRIDES
from grader.grading.run_summary import run_summary
from grader.review.pages import Pages
from grader.sheets import sheet_bytes
from problems.question import WORKING
from tests.grader.exams.mock_exam import BOX, BOX_EXAM, box_answers, grade, issue
from tests.grader.review.mock_class import cases, desk_of, target, undo_last

TEMPLATE = BOX.replace("[given]", 'results = ["mass"]\n\n[given]')
EXAM = f'{BOX_EXAM}working = "free"\n'
STRANGE = "I take the usual figure\nso 77.7 and then more"


def script(manifest, number, factor, lines=None):
    student = manifest.students[number]
    found = box_answers(student, factor)
    lines = lines or f"V = {found['volume']}\nmass = {found['volume']} x 1.025 = {found['mass']}"
    filled = sheet_of(manifest, student, [{"mass": found["mass"], WORKING: lines}])
    return {f"{number}.csv": sheet_bytes(filled, ".csv")}


@pytest.fixture
def manifest(tmp_path):
    """001 is right. 002 has a wrong mass, and working that does not lead to it."""
    manifest = issue(tmp_path, EXAM, 2, TEMPLATE)
    grade(tmp_path, script(manifest, 0, 1) | script(manifest, 1, 1.37, STRANGE))
    return manifest


def test_it_is_listed_once_and_shown_with_its_lines(tmp_path, manifest):
    results = grade(tmp_path)
    assert [(item.kind, item.student) for item in results.review] == [("unfollowed", "s002")]
    assert (results.format, results.students[0].score) == (2, 4)
    assert "Working that Keelmark could not follow: s002" in run_summary(results)
    with desk_of(tmp_path) as desk:
        (case,) = desk.cases.values()
        assert "I take the usual figure" in Pages(desk).case(case.key)


@pytest.mark.parametrize(("action", "typed", "score"), [("marks", "3", 3), ("full", "", 4)])
def test_a_mark_settles_it_until_the_working_changes(tmp_path, manifest, action, typed, score):
    before = grade(tmp_path).students[1].score
    with desk_of(tmp_path) as desk:
        desk.decide(cases(desk, "unfollowed"), action, typed, "")
        assert not desk.cases
    results = grade(tmp_path, afresh=True)
    assert (results.students[1].score, results.review) == (score, ())
    results = grade(tmp_path, script(manifest, 1, 1.37, f"{STRANGE}\nor so I think"))
    assert results.students[1].score == before < 3
    assert [item.kind for item in results.review] == ["unfollowed", "override"]


@pytest.mark.parametrize("action", ["keep", "upheld", "slip"])
def test_a_ruling_settles_it_and_can_be_undone(tmp_path, manifest, action):
    with desk_of(tmp_path) as desk:
        before = desk.marked.records["s002"].score
        desk.decide(cases(desk, "unfollowed"), action, "", "")
        after = desk.marked.records["s002"].score
        assert not desk.cases and not desk.marked.results.review
        assert after == before if action == "keep" else after > before
        assert undo_last(desk).kind == "unfollowed"
        assert desk.marked.records["s002"].score == before


def test_a_step_with_no_box_takes_marks_in_review_and_in_the_overrides_file(tmp_path, manifest):
    with desk_of(tmp_path) as desk:
        desk.decide([target(desk, "s001", "1", "volume")], "marks", "1", "No units")
        assert desk.marked.records["s001"].score == 3
    rows = "id,problem,cell,marks,reason\ns001,1,volume,0.5,No units\n"
    (tmp_path / "exam" / OVERRIDES).write_text(rows, encoding="utf-8")
    assert grade(tmp_path).students[0].score == 2.5
