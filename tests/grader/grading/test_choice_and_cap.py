"""From sheets to totals, where a paper offers a choice, has theory parts, or has a cap."""

import json
from dataclasses import replace
from math import atan, degrees
from types import SimpleNamespace
from unittest.mock import Mock

import jsonschema
import pytest

from grader.authoring.simulation.cohort import sit
from grader.exams import overrides_file
from grader.exams.handouts import sheet_of
from grader.exams.overrides_file import OVERRIDES
from grader.grading.staleness import find_exam, refuse_stale
from grader.platforms.canvas.qti import qti_zip
from grader.platforms.gradescope.autograder import results_for
from grader.platforms.gradescope.autograder_zip import by_hand_advice
from grader.platforms.moodle.question_bank import moodle_xml
from grader.platforms.question_pool import open_pool
from grader.platforms.web.variant_packs import problem_pack
from grader.results.folder import load_results
from grader.results.record import Results
from grader.results.sheet_marking import mark_sheet
from grader.scans.records import BoxReading
from grader.scans.scanned_paper import ScannedBox
from grader.sheets import open_sheet, sheet_bytes
from problems.errors import InputError
from tests.grader.exams.mock_exam import box_answers, grade, issue, standing, write_exam
from tests.grader.platforms.gradescope.test_gradescope import mock_tree
from tests.grader.review.mock_class import ROSTER, cases, desk_of, target, undo_last

HEAD = 'format = 2\ntitle = "Quiz"\n'
BOX = '[[problem]]\nid = "box.toml"\n'
PART = '[[problem.part]]\nprompt = "{}"\nmarks = 2\nmodel_answer = "By Archimedes."\n'
WHY, SKETCH = PART.format("Why does it float?"), PART.format("Draw it.") + "sketch = true\n"
THEORY = f'[[problem]]\ntitle = "Floating"\n{WHY}{SKETCH}'
# Each problem has 4 marks, which are 2 for the volume and 2 for the mass.
THREE_BOXES = f"{HEAD}choose = 2\n{BOX}compulsory = true\n{BOX * 3}"
WITH_THEORY = f"{HEAD}choose = 1\n{BOX}{THEORY}"


def sheet(manifest, number, *work):
    """For each problem: its entries, or the marks that they are to earn, which are 4, 2 or 0."""
    student, entries = manifest.students[number], []
    for position, own in enumerate(work):
        if isinstance(own, dict):
            entries.append(own)
        else:
            right = box_answers(student, position=position)
            entries.append({4: right, 2: {"volume": right["volume"]}, 0: {"mass": "1"}}[own])
    return sheet_bytes(sheet_of(manifest, student, entries), ".csv")


def graded(folder, exam, *scripts):
    manifest = issue(folder, exam, ROSTER)
    return grade(folder, {f"{n}.csv": sheet(manifest, n, *work) for n, work in enumerate(scripts)})


def feedback(folder, id, ending="txt"):
    return " ".join((folder / f"out/feedback/{id}.{ending}").read_text(encoding="utf-8").split())


def set_by_hand(folder, *rows):
    lines = ("id,problem,marks,reason", *(f"{row},Appeal" for row in rows))
    (folder / "exam" / OVERRIDES).write_text("\n".join(lines), encoding="utf-8")


def test_the_best_attempts_count_and_the_feedback_says_which(tmp_path):
    results = graded(tmp_path, THREE_BOXES, (2, 2, 4, 4), (4, {}, 0, 4), (4, {}, {}, 2))
    assert (results.out_of, [s.score for s in results.students]) == (12, [10, 8, 6, None])
    assert [[*s.counting.values()] for s in results.students] == [
        ["counted", "not_counted", "counted", "counted"],
        ["counted", "not_chosen", "counted", "counted"],
        ["counted", "not_chosen", "not_chosen", "counted"],
        [],
    ]
    assert results.students[1].problems == {"1": 4, "2": None, "3": 0, "4": 4}
    for ending in ("txt", "html"):
        first, third = (feedback(tmp_path, id, ending) for id in ("s1", "s3"))
        assert "Your total is from problems 1, 3 and 4. You also answered problem 2," in first
        assert "4, not counted" in first
        assert "and you have marks from one." in third
        assert (third.count("not chosen"), third.count("left blank")) == (2, 1)
    written = json.loads((tmp_path / "out/results.json").read_bytes())
    jsonschema.validate(written, Results.model_json_schema())
    assert (written["format"], load_results(tmp_path / "out")) == (2, results)


def test_results_with_no_choice_and_no_cap_have_only_the_released_keys(tmp_path):
    graded(tmp_path, HEAD + BOX, (4,))
    written = json.loads((tmp_path / "out/results.json").read_bytes())
    keys = {*written, *written["problems"][0], *written["students"][0]}
    assert written["format"] == 1
    assert keys.isdisjoint({"choose", "cap", "optional", "counting", "before_cap"})


def test_marks_by_hand_change_what_counts_even_without_a_sheet(tmp_path):
    graded(tmp_path, THREE_BOXES, (4, 2, 4, 0), (4, {}, 2, 2))
    set_by_hand(tmp_path, "s1,4,3", "s2,2,4", "s3,1,1", "s3,2,2", "s3,4,3", "s4,total,50%")
    results = grade(tmp_path)
    assert [student.score for student in results.students] == [11, 10, 6, 6]
    assert results.students[0].counting["2"] == results.students[1].counting["4"] == "not_counted"
    assert not [item for item in results.review if item.kind == "override"]
    set_by_hand(tmp_path, "s1,total,13")
    with pytest.raises(InputError, match="more than the 12 marks"):
        grade(tmp_path)


def test_a_regrade_may_change_the_choice_and_says_whom_a_dropped_problem_hurts(tmp_path):
    before = graded(tmp_path, THREE_BOXES, (4, 4, 4, {}), (4, 2, 4, 4))
    warnings, dropped = [], THREE_BOXES + "marks = 0\n"
    results = grade(tmp_path, regrade=write_exam(tmp_path, dropped), warn=warnings.append)
    assert (results.out_of, standing(results)[:2]) == (12, [("graded", 12), ("graded", 10)])
    assert not any("too few answers" in warning for warning in warnings)
    dropped = f"{HEAD}choose = 2\n{BOX}compulsory = true\n{BOX}marks = 0\n{BOX * 2}"
    grade(tmp_path, regrade=write_exam(tmp_path, dropped), warn=warnings.append)
    assert "too few answers to reach full marks: s1. To be fair" in warnings[-1]
    results = grade(tmp_path, regrade=write_exam(tmp_path, dropped.replace("= 2\n[", "= 1\n[")))
    assert (results.out_of, [(m.id, m.after) for m in results.moved]) == (8, [("s2", 8)])
    with pytest.raises(InputError, match="out of date"):
        refuse_stale(tmp_path / "out", before, find_exam(tmp_path / "out", before))


def test_only_what_may_have_been_answered_awaits_a_person(tmp_path):
    answer = {"theory_1": "It is light."}
    results = graded(tmp_path, WITH_THEORY, (2, {}), (2, answer), ({}, {}))
    assert standing(results)[:3] == [("graded", 2), ("incomplete", None), ("incomplete", None)]
    with desk_of(tmp_path) as desk:
        awaited = cases(desk, "person_marked")
        # The third student shows no attempt, so their answer may be on paper.
        assert [(case.student, case.cell) for case in awaited] == [
            ("s2", "theory_1"), ("s3", "theory_1"), ("s2", "theory_2"), ("s3", "theory_2"),
        ]  # fmt: skip
        desk.decide(awaited, "full", "", "")
        second, third = load_results(tmp_path / "out").students[1:3]
        assert (second.score, second.counting) == (4, {"1": "not_counted", "2": "counted"})
        assert (third.score, third.counting) == (4, {"1": "not_chosen", "2": "counted"})
        assert feedback(tmp_path, "s2", "html").count("Why does it float?") == 1
        desk.decide([target(desk, "s2", "1")], "marks", "3", "Appeal")
        assert "because problem 1 is not among the best" in desk.news
        undo_last(desk)
        undo_last(desk)
        assert len(cases(desk, "person_marked")) == 4


def test_a_decision_words_no_question_again_for_the_rows_before_it(tmp_path, monkeypatch):
    graded(tmp_path, HEAD + THEORY, *[({"theory_1": "It is light."},)] * 4)
    with desk_of(tmp_path) as desk:
        *earlier, last = cases(desk, "person_marked")
        desk.decide(earlier, "full", "", "")
        drawn = Mock(wraps=overrides_file.frozen_variant)
        monkeypatch.setattr(overrides_file, "frozen_variant", drawn)
        desk.decide([last], "full", "", "")
    assert (len(earlier), drawn.call_count) == (7, 1)


def test_a_question_that_is_all_sketches_is_always_seen(tmp_path):
    exam = f"{HEAD}choose = 1\n{BOX}[[problem]]\n{SKETCH * 2}"
    assert standing(graded(tmp_path, exam, (4, {})))[0] == ("incomplete", None)


def test_a_blank_explanation_awaits_a_person_since_it_may_be_on_paper(tmp_path):
    assert standing(graded(tmp_path, HEAD + BOX + WHY, (4,)))[0] == ("incomplete", None)


def test_a_regrade_keeps_the_parts_and_one_with_no_marks_awaits_no_one(tmp_path):
    graded(tmp_path, HEAD + BOX + THEORY, (4, {}))
    with pytest.raises(InputError, match="must keep the parts that were issued"):
        grade(tmp_path, regrade=write_exam(tmp_path, HEAD + BOX + THEORY.replace(WHY, "")))
    (tmp_path / "exam" / OVERRIDES).write_text("id,problem,cell,marks,reason\ns1,2,theory_1,1,Half")
    no_sketch = THEORY.replace(SKETCH, SKETCH.replace("marks = 2", "marks = 0"))
    results = grade(tmp_path, regrade=write_exam(tmp_path, HEAD + BOX + no_sketch))
    assert (results.out_of, standing(results)[0]) == (6, ("graded", 5))


@pytest.mark.parametrize(
    ("reading", "loose_pages", "set_aside"),
    [(BoxReading(), (), {"2"}), (None, (), set()), (BoxReading(), ("a page",), set())],
)
def test_a_scanned_question_is_set_aside_only_if_all_its_pages_are_there(
    tmp_path, reading, loose_pages, set_aside
):
    manifest = issue(tmp_path, WITH_THEORY, 1)
    (tmp_path / "a.csv").write_bytes(sheet(manifest, 0, 4, {}))
    marked = mark_sheet(manifest, manifest.students[0], open_sheet(tmp_path / "a.csv"))
    box = ScannedBox(SimpleNamespace(problem="2"), "", reading, None, None)
    script = SimpleNamespace(boxes={("2", "theory_1"): box}, loose_pages=loose_pages)
    assert replace(marked, script=script).set_aside == set_aside


def test_a_problem_is_marked_from_the_offered_value_if_its_source_was_not_chosen(tmp_path):
    exam = f"""{HEAD}choose = 1
    [[problem]]
    id = "inclining-single"
    marks = 10
    [[problem]]
    id = "weight-shift"
    marks = 10
    carry.gm = "1.gm"
    ask = "heel"
    tables = false
    """
    manifest = issue(tmp_path, exam, 1)
    variant = manifest.variants(manifest.students[0])[1]
    givens, offered = variant.givens, variant.carried["gm"].fallback
    heel = degrees(atan(givens["mass"] * givens["distance"] / givens["displacement"] / offered))
    assert heel != pytest.approx(variant.key["heel"], rel=0.02)
    results = grade(tmp_path, {"a.csv": sheet(manifest, 0, {}, {"heel": f"{heel:.3f}"})})
    assert standing(results) == [("graded", 10)]


def test_no_total_is_above_the_cap_and_the_mark_before_it_is_shown(tmp_path):
    scale = '[grades]\npass_mark = "50%"\ncap = "50%"\nbands = { A = 7, C = 4 }\n'
    graded(tmp_path, HEAD + scale + BOX * 2, (4, 4), (2, 2), (2, {}))
    set_by_hand(tmp_path, "s4,total,7")
    results = grade(tmp_path)
    assert [(s.score, s.before_cap, s.passed, s.grade) for s in results.students] == [
        (4, 8, True, "C"), (4, 4, True, "C"), (2, 2, False, None), (4, 7, True, "C"),
    ]  # fmt: skip
    assert [item.student for item in results.review if item.kind == "borderline"] == ["s2"]
    assert "4 out of 8 Pass" in feedback(tmp_path, "s1")
    assert "capped at 4. Your mark before the cap is 8." in feedback(tmp_path, "s1", "html")
    assert "cap" not in feedback(tmp_path, "s2")


def test_the_best_sheet_goes_by_what_counts_before_any_cap(tmp_path):
    exam = f'{HEAD}choose = 1\n[marking]\nattempt = "best"\n[grades]\ncap = 2\n{BOX * 3}'
    manifest = issue(tmp_path, exam, 1)
    files = {"a.csv": sheet(manifest, 0, 4, {}, {}), "b.csv": sheet(manifest, 0, 2, 2, 2)}
    (student,) = grade(tmp_path, files).students
    assert (student.file, student.score, student.before_cap) == ("in/a.csv", 2, 4)


def test_gradescope_gives_the_total_of_those_that_count(tmp_path):
    manifest = issue(tmp_path, f"{HEAD}choose = 1\n{BOX * 2}{THEORY}", ROSTER)
    files = {"a.csv": sheet(manifest, 0, 2, 4, {})}
    results = results_for(mock_tree(tmp_path / "exam", tmp_path / "run", files, [{"sid": "s1"}]))
    assert results["score"] == sum(test.get("score", 0) for test in results["tests"]) == 4
    assert results["output"].startswith("Your total is from problem 2. You also answered problem 1")
    assert "Set the autograder's points to 4." in by_hand_advice(tmp_path / "exam")


def test_quizzes_take_a_theory_question_and_say_that_they_offer_no_choice(tmp_path):
    pool = open_pool([str(write_exam(tmp_path, WITH_THEORY))])
    moodle, canvas = moodle_xml(pool, 2, workers=1), qti_zip(pool, 2)
    assert moodle.content.decode().count("<b>(a)</b> Why does it float?") == 1
    assert (moodle.questions, problem_pack(pool, (), 2, 1, 1).marks) == (2 + 2, 0)
    for warnings in (moodle.warnings, canvas.warnings, pool.warnings):
        assert "cannot offer a choice" in " ".join(warnings)
        assert "different set" not in " ".join(warnings)


def test_simulated_students_choose_and_a_few_answer_too_many(tmp_path):
    manifest = issue(tmp_path, f"{HEAD}choose = 2\n{BOX}compulsory = true\n{BOX * 3}{THEORY}", 18)
    answered = [[*map(bool, sit(manifest, n, habit="careful").entries)] for n in range(18)]
    assert all(row[0] for row in answered)
    assert sorted(sum(row[1:]) for row in answered) == [2] * 16 + [3] * 2
    assert all(0 < sum(column) < 18 for column in [*zip(*answered, strict=True)][1:])
