import csv
import json
import os
import shutil
from pathlib import Path

import openpyxl
import pytest

from grader.exams.handouts import sheet_of
from grader.grading import file_job
from grader.grading.run import grade_exam
from grader.grading.run_summary import run_summary
from grader.results.record import Results
from grader.results.sheet_record import SheetRecord
from grader.sheets import sheet_bytes
from problems.errors import InputError
from tests.grader.exams.mock_exam import (
    BOX,
    BOX_EXAM,
    box_answers,
    box_sheet,
    contents,
    exam_text,
    grade,
    issue,
    put,
    standing,
    write_exam,
)
from tests.grader.review.mock_class import ESSAY

SAMPLE = Path(__file__).parents[1] / "exams" / "samples" / "format-1"


def statuses(results):
    return {file.file.removeprefix("in/"): file.status for file in results.files}


def moves(results):
    return [(move.id, move.before, move.after) for move in results.moved]


def test_everyone_has_a_row_and_a_missing_sheet_is_no_zero(tmp_path):
    manifest = issue(tmp_path, students="id,name\n0429,=1+1\nb,<script>\nc,Cy\nd,Di\n")
    files = {
        "one": box_sheet(manifest, 0, student="429"),
        "two.csv": box_sheet(manifest, 1, 1.3, ".xlsx"),
        "c.csv": b"%PDF-1.7",
    }
    results = grade(tmp_path, files)
    with (tmp_path / "out" / "grades.csv").open(encoding="utf-8") as file:
        assert list(csv.reader(file)) == [
            ["id", "name", "status", "score", "out_of", "problem_1", "review"],
            ["0429", "'=1+1", "graded", "4", "4", "4", ""],
            ["b", "<script>", "graded", "2", "4", "2", "unexplained"],
            ["c", "Cy", "unreadable", "", "4", "", "unreadable"],
            ["d", "Di", "missing", "", "4", "", ""],
        ]
    row = openpyxl.load_workbook(tmp_path / "out" / "grades.xlsx")["Grades"][2]
    assert [(c.value, c.data_type) for c in row[:2]] == [("0429", "s"), ("=1+1", "s")]
    assert Results.model_validate_json((tmp_path / "out" / "results.json").read_bytes()) == results
    record = SheetRecord.model_validate_json((tmp_path / "out/records/b.json").read_bytes())
    cells = record.problems["1"].cells
    assert [cell.verdict for cell in cells.values()] == ["wrong", "follow_through"]
    assert cells["mass"].follows_from == ("volume",)
    assert "<script>" not in (tmp_path / "out/feedback/b.html").read_text(encoding="utf-8")


def test_files_that_are_not_of_this_class_are_accounted_for(tmp_path):
    manifest = issue(tmp_path, students="id,name\nab,Ann\nAB2,Bob\nab2,Cy\n")
    files = {
        "old.csv": box_sheet(manifest, 0, exam="k00000000"),
        "ghost.csv": box_sheet(manifest, 0, student="ghost"),
        "Ann_7_assignsubmission_file/no-id.csv": box_sheet(manifest, 0, student=""),
        "either.csv": box_sheet(manifest, 1, student="Ab2", name=""),
        "by-name.csv": box_sheet(manifest, 2, student="Ab2"),
        "~$lock.xlsx": b"",
    }
    results = grade(tmp_path, files)
    assert statuses(results) == {
        "old.csv": "other_exam",
        "ghost.csv": "unknown_student",
        "Ann_7_assignsubmission_file/no-id.csv": "graded",
        "either.csv": "unknown_student",
        "by-name.csv": "graded",
        "~$lock.xlsx": "ignored",
    }
    assert standing(results) == [("graded", 4), ("missing", None), ("graded", 4)]


# A negative volume of the right size loses 1.5 of its 2 marks, and no mass follows from it.
@pytest.mark.parametrize(("rule", "score"), [("first", 2), ("best", 4), ("last", 0.5)])
def test_the_exam_says_which_attempt_counts_and_a_blank_sheet_never_does(tmp_path, rule, score):
    manifest = issue(tmp_path, BOX_EXAM + f'[marking]\nattempt = "{rule}"', students=1)
    sheets = [box_sheet(manifest, 0, factor) for factor in (None, 1.3, 1, -1, None)]
    # The names run against the times.
    folder = put(tmp_path / "in", {f"{9 - n}.csv": sheet for n, sheet in enumerate(sheets)})
    for n in range(5):
        os.utime(folder / f"{9 - n}.csv", (1e9 + 60 * n,) * 2)
    results = grade(tmp_path)
    assert standing(results) == [("graded", score)]
    assert sorted(statuses(results).values()) == ["graded", *["superseded"] * 4]
    assert ("better_attempt" in {item.kind for item in results.review}) == (rule != "best")


@pytest.mark.parametrize(
    ("earlier", "later"),
    [
        ("ann_47_999_b.csv", "ann_47_1000_a.csv"),
        ("T_a_attempt_2025-03-01-09-00-00_b.csv", "T_a_attempt_2025-03-01-10-00-00_a.csv"),
    ],
)
def test_a_platforms_own_order_outranks_the_files_dates(tmp_path, earlier, later):
    manifest = issue(tmp_path, students="id,name\na,Ann\n")
    put(tmp_path / "in", {later: box_sheet(manifest, 0), earlier: box_sheet(manifest, 0, 1.3)})
    os.utime(tmp_path / "in" / later, (1e9, 1e9))
    assert statuses(grade(tmp_path)) == {earlier: "superseded", later: "graded"}


def test_a_retyped_id_that_became_anothers_goes_by_the_name_and_is_reported(tmp_path):
    manifest = issue(tmp_path, students="id,name\n0429,Ann\n429,Bob\n")
    files = {"a.csv": box_sheet(manifest, 0, student="429")}
    results = grade(tmp_path, files | {"b.csv": box_sheet(manifest, 1, 1.37)})
    assert standing(results) == [("graded", 4), ("graded", 2)]
    assert [(item.kind, item.student) for item in results.review] == [
        ("unexplained", "429"),
        ("sheet_note", "0429"),
    ]


def test_a_friends_sheet_with_only_its_id_changed_is_reported(tmp_path):
    manifest = issue(tmp_path, students="id,name\na,Ann\nb,Bob\n")
    results = grade(tmp_path, {"x.csv": box_sheet(manifest, 0, student="b")})
    assert "the id of b (Bob), but the name of a (Ann)" in results.files[0].reason


def test_problems_handed_in_as_separate_files_are_reported(tmp_path):
    manifest = issue(tmp_path, BOX_EXAM + '[[problem]]\nid = "box.toml"', students=1)
    files = {}
    for slot, draw in enumerate(manifest.students[0].draws, 1):
        volume = draw.givens["length"] * draw.givens["beam"] * draw.givens["draft"]
        problems = [{"slot": str(slot), "answers": {"volume": volume}}]
        sheet = {"format": 1, "exam": manifest.exam_id, "student": "s001", "problems": problems}
        files[f"{slot}.json"] = json.dumps(sheet).encode()
    assert "better_attempt" in {item.kind for item in grade(tmp_path, files).review}


def test_the_whole_issued_folder_handed_back_needs_no_ones_eye(tmp_path):
    manifest = issue(tmp_path, students=2)
    files = {f"s00{n}/s00{n}-paper.pdf": b"%PDF-1.7" for n in (1, 2)}
    files["s001/s001-sheet.csv"] = box_sheet(manifest, 0, None)
    files["s001/s001-sheet.xlsx"] = box_sheet(manifest, 0, extension=".xlsx")
    results = grade(tmp_path, files)
    assert standing(results) == [("graded", 4), ("unreadable", None)]
    assert [item.student for item in results.review] == ["s002"]


def test_a_folder_named_like_a_canvas_file_does_not_hide_which_attempt_is_last(tmp_path):
    manifest = issue(tmp_path, students=1)
    files = {"quiz_2025_3_a/b.csv": box_sheet(manifest, 0, 1.3)}
    put(tmp_path / "in", files | {"quiz_2025_3_a/a.csv": box_sheet(manifest, 0)})
    os.utime(tmp_path / "in/quiz_2025_3_a/b.csv", (1e9, 1e9))
    assert standing(grade(tmp_path)) == [("graded", 4)]


def test_a_blank_sheet_beside_a_photograph_is_no_zero(tmp_path):
    manifest = issue(tmp_path, students=2)
    files = {f"s00{n + 1}/sheet.csv": box_sheet(manifest, n, None) for n in range(2)}
    results = grade(tmp_path, files | {"s001/work.jpg": b"\xff\xd8\xff"})
    assert standing(results) == [("unreadable", None), ("graded", 0)]
    assert [item.kind for item in results.review] == ["unreadable", "blank_sheet"]


def test_a_fault_in_the_grader_is_that_files_status_alone(tmp_path, monkeypatch):
    manifest, mark_sheet = issue(tmp_path, students=2), file_job.mark_sheet

    def faulty(manifest, student, *rest):
        return 1 / 0 if student.id == "s001" else mark_sheet(manifest, student, *rest)

    monkeypatch.setattr(file_job, "mark_sheet", faulty)
    results = grade(tmp_path, {f"{n}.csv": box_sheet(manifest, n) for n in range(2)})
    assert standing(results) == [("error", None), ("graded", 4)]
    assert "ZeroDivisionError" in results.files[0].reason


def test_the_decimal_mark_of_one_problem_settles_another(tmp_path):
    fixed = "given = { length.options = [1], beam.options = [1], draft.options = [1.2] }\n"
    manifest = issue(tmp_path, BOX_EXAM + fixed + '[[problem]]\nid = "box.toml"', students=1)
    problems = [
        {"slot": "1", "answers": {"volume": "1,200"}},
        {"slot": "2", "answers": {"volume": "12.5"}},
    ]
    sheet = {"format": 1, "exam": manifest.exam_id, "student": "s001", "problems": problems}
    text = json.dumps(sheet)
    # Read as 1200, it is a misplaced point, which costs half a mark.
    for typed, score in (("12.5", 2 - 0.5), ("12,5", 2)):
        results = grade(tmp_path, {"a.json": text.replace("12.5", typed).encode()})
        assert results.students[0].problems["1"] == score


@pytest.mark.parametrize("is_shown", [False, True])
def test_feedback_shows_the_solution_only_if_the_exam_says_so(tmp_path, is_shown):
    fixed = "given = { length.options = [41], beam.options = [7], draft.options = [3.1] }\n"
    setting = f"[marking]\nshow_solution = {str(is_shown).lower()}"
    manifest = issue(tmp_path, BOX_EXAM + fixed + setting, students=1)
    grade(tmp_path, {"a.csv": box_sheet(manifest, 0, 0.5)})
    for name in ("s001.html", "s001.txt"):
        text = (tmp_path / "out" / "feedback" / name).read_text(encoding="utf-8")
        assert "A box is no wedge." in text
        assert ("889.7" in text) == is_shown


def test_feedback_of_an_earlier_run_does_not_outlive_its_sheet(tmp_path):
    manifest = issue(tmp_path, students=2)
    grade(tmp_path, {f"{n}.csv": box_sheet(manifest, n) for n in range(2)})
    (tmp_path / "in" / "1.csv").unlink()
    (tmp_path / "out" / "my notes.txt").write_bytes(b"mine")
    assert moves(grade(tmp_path)) == [("s002", 4, None)]
    names = contents(tmp_path / "out").keys()
    assert "my notes.txt" in names
    assert not [name for name in names if "s002" in name and not name.startswith("earlier-")]


def test_an_empty_folder_named_by_mistake_wipes_no_results(tmp_path):
    grade(tmp_path, {"a.csv": box_sheet(issue(tmp_path), 0)})
    before = contents(tmp_path / "out")
    (tmp_path / "in" / "a.csv").unlink()
    with pytest.raises(InputError, match="hold no file"):
        grade(tmp_path)
    assert contents(tmp_path / "out") == before


def test_results_never_go_among_the_students_papers(tmp_path):
    with pytest.raises(InputError, match="students are given this folder"):
        grade(tmp_path, {"a.csv": box_sheet(issue(tmp_path), 0)}, out="exam/students/results")


def test_folders_of_others_and_results_of_another_exam_are_not_replaced(tmp_path):
    manifest = issue(tmp_path)
    put(tmp_path / "mine", {"feedback/letter.txt": b"mine"})
    with pytest.raises(InputError, match="which it did not make"):
        grade(tmp_path, {"a.csv": box_sheet(manifest, 0)}, out="mine")
    grade(tmp_path)
    with pytest.raises(InputError, match="results of another exam"):
        grade_exam(SAMPLE / "exam", [tmp_path / "in"], tmp_path / "out")


@pytest.mark.parametrize(
    ("change", "after"),
    [
        ('accept = ["halved"]', [4, 4, 3.5]),
        ('tolerance = "3%"', [4, 2.5, 4]),
        ("marks = 10", [10, 6, 9]),
        ("marks = 0", [0, 0, 0]),
        ("[marking]\nfollow_through = 0.5", [4, 1.5, 2.5]),
        ("[marking]\nhalf_marks = false", [4, 2.4, 3.6]),
        ('[marking]\nscheme = "cells"', [4, 2, 2]),
        ('[marking]\nscheme = "deck-officer"', [4, 2, 3.5]),
    ],
)
def test_a_regrade_is_taken_when_asked_for_and_then_remembered(tmp_path, change, after):
    manifest = issue(tmp_path, students=3)
    files = {f"{n}.csv": box_sheet(manifest, n, f) for n, f in enumerate((1, 0.5, 1.02))}
    exam_file = write_exam(tmp_path, BOX_EXAM + change)
    # The error of principle costs four tenths, and the near miss one, each to the half mark.
    before = [4, 2.5, 3.5]
    assert [student.score for student in grade(tmp_path, files).students] == before
    moved = [row for row in zip(("s001", "s002", "s003"), before, after) if row[1] != row[2]]  # noqa: B905
    assert moves(grade(tmp_path, regrade=exam_file)) == moved
    exam_file.unlink()
    later = grade(tmp_path)
    assert ([student.score for student in later.students], later.moved) == (after, ())


def test_a_mended_formula_regrades_and_mends_the_keys(tmp_path):
    manifest = issue(tmp_path, students=1, template=BOX.replace("1.025", "1.25"))
    # New ranges must change nobody's givens.
    exam_file = write_exam(tmp_path, template=BOX.replace("[20, 90]", "[100, 200]"))
    results = grade(tmp_path, {"a.csv": box_sheet(manifest, 0)}, regrade=exam_file)
    assert moves(results) == [("s001", 2, 4)]
    answers = (tmp_path / "exam" / "instructor" / "answers.csv").read_text(encoding="utf-8")
    mass = float(answers.splitlines()[-1].split(",")[-2])
    assert mass == pytest.approx(float(box_answers(manifest.students[0])["mass"]), rel=1e-4)


@pytest.mark.parametrize(
    ("text", "template", "said"),
    [
        (BOX_EXAM + '[[problem]]\nid = "box.toml"', BOX, "must keep the problems"),
        (BOX_EXAM.replace("box.toml", "barge-heel"), BOX, '"box" was issued here'),
        (BOX_EXAM, BOX.replace("[given]", "[given]\nkg = { options = [3] }"), 'did not give "kg"'),
        (BOX_EXAM, BOX + '[[step]]\nid = "kb"\nformula = "draft / 2"', 'no cell "kb"'),
        (
            BOX_EXAM,
            BOX.replace("[20, 90]", "[100, 200]") + 'also = ["if(length < 99, 1, volume * 1.025)"]',
            "numbers of student s001.*the other way gives",
        ),
    ],
)
def test_a_regrade_that_does_not_fit_what_was_issued_changes_nothing(
    tmp_path, text, template, said
):
    manifest = issue(tmp_path)
    before = contents(tmp_path / "exam")
    with pytest.raises(InputError, match=said):
        grade(
            tmp_path,
            {"a.csv": box_sheet(manifest, 0)},
            regrade=write_exam(tmp_path, text, template),
        )
    assert contents(tmp_path / "exam") == before


def test_the_sample_exam_folder_of_format_1_grades_as_it_did(tmp_path):
    shutil.copytree(SAMPLE / "results", tmp_path / "out")
    results = grade_exam(SAMPLE / "exam", [SAMPLE / "submissions"], tmp_path / "out")
    assert standing(results) == [("graded", 16), ("by_hand", 9.5)]
    assert not results.moved
    assert SheetRecord.model_validate_json((SAMPLE / "results/records/0429.json").read_bytes())


def test_workers_grade_as_one_core_does(tmp_path):
    manifest = issue(tmp_path, students=9)
    grade(tmp_path, {f"{n}.csv": box_sheet(manifest, n, 1 + n % 3) for n in range(9)}, workers=1)
    grade(tmp_path, out="shared", workers=2)
    assert contents(tmp_path / "out") == contents(tmp_path / "shared")


def test_issued_sheets_and_earlier_results_are_not_taken_for_submissions(tmp_path):
    manifest = issue(tmp_path, students=2)
    files = {"a.csv": box_sheet(manifest, 0), "students/b.csv": box_sheet(manifest, 1, None)}
    folder = put(tmp_path / "exam", files)
    for _ in range(2):
        assert statuses(grade_exam(folder, [folder], folder)) == {"exam/a.csv": "graded"}


def test_a_simulated_sheet_never_displaces_a_real_one(tmp_path):
    manifest = issue(tmp_path)
    files = {"a.csv": box_sheet(manifest, 0, 1.3), "z-simulated.csv": box_sheet(manifest, 0)}
    results = grade(tmp_path, files)
    assert statuses(results) == {"a.csv": "graded", "z-simulated.csv": "superseded"}


def test_grading_destroys_no_file_that_it_did_not_make(tmp_path):
    manifest, out = issue(tmp_path), tmp_path / "out"
    files = {"a.csv": box_sheet(manifest, 0)}
    put(out, {"grades.csv": b"mine"})
    with pytest.raises(InputError, match="did not make"):
        grade(tmp_path, files)
    (out / "grades.csv").rename(out / "mine.csv")
    grade(tmp_path, files)
    put(out / "feedback", {"notes.txt": b"mine"})
    grade(tmp_path, files)
    assert (
        (out / "feedback" / "notes.txt").read_bytes() == (out / "mine.csv").read_bytes() == b"mine"
    )


def test_a_regrade_that_changes_the_scheme_says_so_once(tmp_path):
    manifest, warnings = issue(tmp_path, BOX_EXAM + '[marking]\nscheme = "cells"', 1), []
    files, exam_file = {"a.csv": box_sheet(manifest, 0)}, write_exam(tmp_path)
    for _ in range(2):
        grade(tmp_path, files, regrade=exam_file, warn=warnings.append)
    (warning,) = warnings
    assert 'set scheme = "cells" under [marking]' in warning


def test_without_a_total_only_marks_that_a_student_had_can_move(tmp_path):
    exam = exam_text("box.toml", "box.toml")
    manifest = issue(tmp_path, exam, 1, ESSAY)
    (student,) = manifest.students
    entries = [box_answers(student, position=at) | {"why": "It is light."} for at in (0, 1)]
    grade(tmp_path, {"a.csv": sheet_bytes(sheet_of(manifest, student, entries), ".csv")})

    def with_first_essay_at(marks):
        rows = f"id,problem,cell,marks,reason\ns001,1,why,{marks},Read it\n"
        put(tmp_path / "exam", {"instructor/overrides.csv": rows.encode()})
        return grade(tmp_path)

    first = with_first_essay_at(3)
    assert (first.students[0].problems, first.moved) == ({"1": 7, "2": None}, ())
    assert ": in problem 1, with no total yet" in run_summary(with_first_essay_at(1))
