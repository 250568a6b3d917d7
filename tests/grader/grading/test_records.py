"""What is drawn from a record is what was drawn from the marker."""

import shutil
from pathlib import Path

import pytest

from grader.authoring.simulation.cohort import sit
from grader.exams.building import build_exam
from grader.exams.handouts import sheet_of
from grader.exams.overrides_file import OVERRIDES
from grader.exams.starter import READY_PAPERS, start_exam
from grader.grading.marked_class import reopened
from grader.results import sheet_marking
from grader.sheets import sheet_bytes
from problems.errors import InputError
from tests.grader.exams.mock_exam import box_sheet, contents, grade, issue, put, standing
from tests.grader.exams.test_ships_and_chains import CHAIN, write

SAMPLE = Path(__file__).parents[1] / "exams" / "samples" / "format-1"


def assert_redrawn_alike(folder, monkeypatch):
    before = contents(folder / "out")
    shutil.rmtree(folder / "out/feedback")
    monkeypatch.setattr(sheet_marking, "mark_chained", None)
    grade(folder)
    after = contents(folder / "out")
    assert after.pop(".keelmark-outcomes") and before.pop(".keelmark-outcomes")
    assert after == before


@pytest.mark.parametrize("name", sorted(path.stem for path in READY_PAPERS.glob("*.toml")))
def test_feedback_on_a_ready_paper_comes_back_from_the_records(tmp_path, monkeypatch, name):
    exam, roster = start_exam(tmp_path, students=6, like=name)
    text = exam.read_text("utf-8").replace("[marking]\n", "[marking]\nshow_solution = true\n")
    if name != "officer-of-the-watch":  # Free working is slow to mark, so one paper has it.
        text = text.replace('working = "free"', 'working = "tables"')
    exam.write_text(f'secret = "s"\n{text}', "utf-8")
    manifest = build_exam(exam, roster, tmp_path / "exam", pdf=False, workers=1).manifest
    # The last student copies the first.
    for number, sitter in enumerate((0, 1, 2, 3, 4, 0)):
        habit = ("careful", "rounder", "conventions", "one slip", None)[sitter]
        entries = sit(manifest, sitter, habit=habit).entries
        sheet = sheet_of(manifest, manifest.students[number], entries)
        put(tmp_path / "in", {f"{number}.csv": sheet_bytes(sheet, ".csv")})
    theory = (
        f"{student.id},{slot.id},{id},50%,Half of the points\n"
        for student in manifest.students
        for slot, variant in zip(manifest.slots, manifest.variants(student), strict=True)
        for id in variant.worksheet.layout.by_hand
    )
    (tmp_path / "exam" / OVERRIDES).write_text("id,problem,cell,marks,reason\n" + "".join(theory))
    results = grade(tmp_path)
    assert {student.status for student in results.students} == {"graded"}
    assert "copying" in {item.kind for item in results.review}
    assert_redrawn_alike(tmp_path, monkeypatch)


def test_a_solution_from_the_students_own_start_comes_back(tmp_path, monkeypatch):
    exam = write(tmp_path, CHAIN + "[marking]\nshow_solution = true\n")
    manifest = build_exam(exam, 1, tmp_path / "exam", pdf=False).manifest
    first, second = manifest.variants(manifest.students[0])
    own = round(first.answers["laden"] * 1.02)
    entries = [{"laden": own}, second.with_givens({"displacement": own}).answers]
    sheet = sheet_bytes(sheet_of(manifest, manifest.students[0], entries), ".csv")
    grade(tmp_path, {"a.csv": sheet})
    solution = (tmp_path / "out/feedback/001.txt").read_text("utf-8").rpartition("Problem 2")[2]
    assert f"{own} +" in solution.replace("\u202f", "").replace(",", "")
    assert_redrawn_alike(tmp_path, monkeypatch)


def test_results_of_the_first_release_open_without_their_sheets(tmp_path, monkeypatch):
    shutil.copytree(SAMPLE, tmp_path, dirs_exist_ok=True, ignore=shutil.ignore_patterns("sub*"))
    monkeypatch.setattr(sheet_marking, "mark_chained", None)
    with reopened(tmp_path / "results") as marked:
        assert standing(marked.results) == [("graded", 16), ("by_hand", 9.5)]
        assert marked.sheet("0429").problems[0].report.cells["h"].entered == "20"


def test_a_damaged_record_is_made_again_from_its_sheet(tmp_path):
    manifest = issue(tmp_path, students=1)
    grade(tmp_path, {"a.csv": box_sheet(manifest, 0, 0.5)})
    before = contents(tmp_path / "out")
    (tmp_path / "out/records/s001.json").write_bytes(b'{"format": 2, "exam"')
    with reopened(tmp_path / "out") as marked, pytest.raises(InputError, match="Delete"):
        marked.sheet("s001")
    (tmp_path / "out/records/s001.json").unlink()
    grade(tmp_path)
    assert contents(tmp_path / "out") == before
