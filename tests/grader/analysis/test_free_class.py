"""A simulated class that writes free working: its marks, its figures and the copying check."""

import re
from dataclasses import replace

import pytest

import keelmark
from grader.analysis.class_tally import tally_class
from grader.authoring.simulation.cohort import sit
from grader.authoring.simulation.own_working import STYLES, working_text
from grader.authoring.simulation.student import work_through
from grader.exams.handouts import paper_of, sheet_of
from grader.render.pdf.content import paper_content
from grader.results.sheet_marking import mark_sheet
from grader.sheets import Answers, SavedSheet, sheet_bytes
from problems.formula.dice import Dice
from problems.question import WORKING
from problems.solution import solve
from tests.grader.analysis.marked_class import marked_class
from tests.grader.analysis.test_class_figures import both_views
from tests.grader.exams.mock_exam import exam_text, issue
from tests.grader.render.test_own_lines import RESULTS, TANK

FREE = '[[problem]]\nid = "{}"\nworking = "free"\n'


@pytest.fixture(scope="module")
def manifest(tmp_path_factory):
    exam = exam_text() + FREE.format("list-after-loading") + FREE.format("waterplane-area")
    return issue(tmp_path_factory.mktemp("free"), exam, 16)


def resemblances(manifest, number, entries):
    saved = SavedSheet(*[""] * 5, {}, lambda slot, _: Answers(entries[int(slot) - 1]), ())
    problems = mark_sheet(manifest, manifest.students[number], saved).problems
    return [problem.resemblance and problem.resemblance.source for problem in problems]


@pytest.mark.parametrize("style", STYLES)
def test_a_slip_is_really_in_the_lines(tmp_path, style):
    (tmp_path / "tank.toml").write_text(TANK, encoding="utf-8")
    variant = keelmark.generate(tmp_path / "tank.toml", seed=1)
    worked = work_through(variant, slips={"volume": 346})
    text = working_text(variant, worked, replace(style, skips=1), Dice(b"", "", "", 0))
    assert re.search(r"91 ?[xX*×] ?4\s= 346\n", text)
    assert re.search(r"346 ?[xX*×] ?0.85\s= 294.1", text)
    assert "27 - 5" not in text


def test_a_careful_student_has_full_marks_in_every_style(manifest):
    for number, student in enumerate(manifest.students[: len(STYLES)]):
        entries = sit(manifest, number, habit="careful").entries
        for variant, typed in zip(manifest.variants(student), entries, strict=True):
            assert set(typed) == {WORKING, *variant.question.labels}
            assert keelmark.mark(variant, typed).score == variant.out_of


def test_copied_lines_name_their_source(manifest):
    for source in range(len(STYLES)):
        entries = sit(manifest, source, habit="careful").entries
        assert resemblances(manifest, 9, entries) == [manifest.students[source].id] * 2


def test_no_one_is_accused_for_errors_of_their_own(manifest):
    for number in range(8):
        entries = sit(manifest, number, habit=("one slip", "named mistake")[number % 2]).entries
        assert resemblances(manifest, number, entries) == [None, None]


def test_a_heap_of_numbers_accuses_no_one(manifest):
    heap = "\n".join(f"{1.0123**power:.5g}" for power in range(1, 800, 2))
    entries = [{"final_kg": "1.23", "final_list": "45.6", WORKING: heap}]
    assert resemblances(manifest, 0, [*entries, {"area": "123", WORKING: heap}]) == [None, None]


def test_the_solutions_keep_the_steps_that_the_paper_lacks(manifest):
    variants = manifest.variants(manifest.students[0])
    paper = paper_of(manifest, manifest.students[0])
    assert "Keel moment" not in str(paper_content(paper))
    assert "Keel moment" in str(paper_content(paper, [*map(solve, variants)]))


def test_a_step_with_no_box_can_be_carried_on(tmp_path):
    first = FREE.format("loading-condition") + 'form = "Displacement stated, starting upright"\n'
    second = FREE.format("bring-upright") + 'form = "A weight to transfer"\ncarry.km = "1.km"\n'
    second += 'carry.displacement = "1.final_displacement"\ncarry.kg = "1.fluid_kg"\n'
    manifest = issue(tmp_path, exam_text() + first + second, 1)
    source, taker = manifest.variants(manifest.students[0])
    assert "km" not in source.question.labels
    assert taker.key["km"] == pytest.approx(source.key["km"], abs=0.005)


def test_the_report_and_the_pack_count_steps_that_have_no_box(tmp_path):
    (tmp_path / "tank.toml").write_text(TANK, encoding="utf-8")
    manifest = issue(tmp_path, exam_text() + FREE.format("tank.toml"), 2)
    right = RESULTS | {WORKING: "13 x 7 x 4 x 0.85 = 309.4\n309.4 x (27 - 5) = 6806.8"}
    slipped = {WORKING: "13 x 7 = 91\n91 x 4 = 346\n346 x 0.85 = 294.1"}
    files = {
        f"{student.id}.csv": sheet_bytes(sheet_of(manifest, student, [entries]), ".csv")
        for student, entries in zip(manifest.students, (right, slipped), strict=True)
    }
    report, pack = both_views(tmp_path, files)
    assert "(1 of 2 went wrong) Steps Floor area · Capacity 1 Mass ·" in report
    assert re.search(r"Capacity .* = 91 × 4 364 ", pack["Mark scheme"])
    assert re.search(r"Mass .* = 364 × 0.85 309 ", pack["Mark scheme"])
    script = pack["Marked script: middle, bottom"]
    assert "Wrote 346; key 364." in script and "Line 2: 91 x 4 = 346" in script
    assert "13 x 7 = 91" not in script
    assert "(b) Find its moment. 2 50 %" in pack["Facility and discrimination"].replace("\xa0", " ")


def test_the_parts_of_a_joined_problem_have_their_own_facility(tmp_path):
    (tmp_path / "tank.toml").write_text(TANK, encoding="utf-8")
    manifest = issue(tmp_path, exam_text("tank.toml", "tank.toml") + "join = true\n", 1)
    part_a = {"area": 91, "volume": 364, "mass": 309.4}
    tally, _ = tally_class(*marked_class(manifest, [[lambda _: part_a] * 2]))
    assert [(label[:4], marks.facility) for label, marks in tally.parts()] == [
        ("(i) ", 1),
        ("(ii)", 0),
    ]
