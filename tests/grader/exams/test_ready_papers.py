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

EXAMPLE = Path(__file__).parents[3] / "examples" / "coaster-booklet.csv"


@pytest.mark.parametrize("name", sorted(path.stem for path in READY_PAPERS.glob("*.toml")))
def test_a_ready_paper_builds_regrades_and_its_key_earns_full_marks(tmp_path, name):
    exam, roster = start_exam(tmp_path, students=2, like=name)
    exam.write_text('secret = "s"\n' + exam.read_text("utf-8"), "utf-8")
    manifest = build_exam(exam, roster, tmp_path / "out", pdf=False, workers=1).manifest
    assert "not an official paper" in manifest.exam.course
    exam.write_text("grades.round_to = 1\n" + exam.read_text("utf-8"), "utf-8")
    assert regraded(manifest, exam).exam.grades.round_to == 1
    for student in manifest.students:
        entries = [
            {box.id: variant.answers[box.id] for box in variant.bare_question.boxes}
            for variant in manifest.variants(student)
        ]
        saved = read_sheet(sheet_bytes(sheet_of(manifest, student, entries), ".csv"), "sheet.csv")
        marked = mark_sheet(manifest, student, saved)
        assert (marked.score, marked.out_of) == (100, 100)
        assert [note for problem in marked.problems for note in problem.notes] == []


@pytest.mark.parametrize("name", ["officer-of-the-watch", "chief-mate"])
def test_a_ready_paper_can_be_set_on_the_example_booklet(tmp_path, name):
    exam, _ = start_exam(tmp_path, like=name)
    own = f"[ship]\nbooklet = '{EXAMPLE}'\npositions = 'forward of the after perpendicular'"
    exam.write_text(exam.read_text("utf-8").replace("[ship]", own), "utf-8")
    assert open_exam(exam).edition.booklet.name == "MV Example"
