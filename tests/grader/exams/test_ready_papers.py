"""The papers that `exam init --like` starts from."""

from pathlib import Path

import pytest

from grader.exams.building import build_exam
from grader.exams.exam_file import open_exam
from grader.exams.handouts import sheet_of
from grader.exams.regrading import regraded
from grader.exams.starter import READY_PAPERS, start_exam
from grader.results.sheet_marking import mark_sheet
from grader.sheets import read_sheet, sheet_bytes
from problems.question import WORKING
from problems.solution import solve

EXAMPLE = Path(__file__).parents[3] / "examples" / "coaster-booklet.csv"


def right_entries(variant):
    """With the solution's own lines, where the working is free."""
    boxes = (box for box in variant.bare_question.boxes if not box.kind.by_hand)
    entries = {box.id: variant.answers[box.id] for box in boxes}
    if variant.bare_question.has_pad:
        lines = solve(variant).lines
        entries[WORKING] = "\n".join(lines[id].working for id in variant.worksheet.nodes)
    return entries


@pytest.mark.parametrize("name", sorted(path.stem for path in READY_PAPERS.glob("*.toml")))
def test_a_ready_paper_builds_regrades_and_its_key_earns_full_marks(tmp_path, name):
    exam, roster = start_exam(tmp_path, students=2, like=name)
    exam.write_text('secret = "s"\n' + exam.read_text("utf-8"), "utf-8")
    manifest = build_exam(exam, roster, tmp_path / "out", pdf=False, workers=1).manifest
    assert "not an official paper" in manifest.exam.course
    text = exam.read_text("utf-8")
    rounded = text.replace("[grades]", "[grades]\nround_to = 1")
    exam.write_text(rounded if rounded != text else f"grades.round_to = 1\n{text}", "utf-8")
    assert regraded(manifest, exam).exam.grades.round_to == 1
    for student in manifest.students:
        variants = manifest.variants(student)
        entries = [*map(right_entries, variants)]
        saved = read_sheet(sheet_bytes(sheet_of(manifest, student, entries), ".csv"), "sheet.csv")
        marked = mark_sheet(manifest, student, saved)
        theory = sum(variant.worksheet.layout.by_hand_marks for variant in variants)
        assert (marked.score, marked.out_of) == (100 - theory, 100)
        assert bool(theory) == variants[0].question.free_working == (name != "first-course")
        assert all(part.marks % 1 == 0 for v in variants for part in v.question.parts)
        assert [note for problem in marked.problems for note in problem.notes] == []


@pytest.mark.parametrize("name", ["officer-of-the-watch", "chief-mate"])
def test_a_ready_paper_can_be_set_on_the_example_booklet(tmp_path, name):
    exam, _ = start_exam(tmp_path, like=name)
    own = f"[ship]\nbooklet = '{EXAMPLE}'\npositions = 'forward of the after perpendicular'"
    exam.write_text(exam.read_text("utf-8").replace("[ship]", own), "utf-8")
    assert open_exam(exam).edition.booklet.name == "MV Example"
