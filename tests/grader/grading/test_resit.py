"""Resits of small exams on boxes, sat by a mock class."""

import shutil
from pathlib import Path

import pytest
from PIL import Image

from grader.exams.arrangements import Arrangement
from grader.exams.building import build_exam
from grader.exams.class_forms import outline_of_draw
from grader.exams.first_sitting import FIRST_SITTING, load_first_sitting
from grader.exams.handouts import sheet_of
from grader.exams.manifest import load_manifest
from grader.exams.overrides_file import OVERRIDES
from grader.grading.resit import build_resit
from grader.grading.run import grade_exam
from grader.sheets import sheet_bytes
from keelmark.cli import main
from problems.errors import KeelmarkError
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
    write_exam,
)

SAMPLES = Path(__file__).with_name("samples")
EXAMS = Path(__file__).parents[1] / "exams" / "samples"
PASS = '[grades]\npass_mark = "75%"\nborderline = 0\n'
THEORY = (
    '[[problem]]\n[[problem.part]]\nprompt = "Define TPC."\nmarks = 1\nmodel_answer = "A\\nB"\n'
)
CLASS = """\
id,name,username,login id,email,candidate,large print,extra time
01,Ann,ann,a1,ann@example.org,X1,,
02,"Bo, Jr",bo,b2,bo@example.org,X2,yes,25%
03,Cy,cy,c3,,X3,,20 min
04,Di,di,d4,,X4,,
"""


def answered(manifest, number, factor=1, extension=".csv"):
    """The box, and no theory."""
    student = manifest.students[number]
    return sheet_bytes(sheet_of(manifest, student, [box_answers(student, factor), {}]), extension)


def sat(folder, text=BOX_EXAM + PASS, roster=CLASS, template=BOX):
    """Ann passes, Bo fails, Cy is absent, and Di's file cannot be read."""
    (folder / "class.csv").write_text(roster, encoding="utf-8")
    exam_file = write_exam(folder, text, template)
    first = build_exam(exam_file, folder / "class.csv", folder / "exam", pdf=False).manifest
    sheets = {"a.csv": answered(first, 0), "b.csv": answered(first, 1, 0.5)}
    if THEORY in text:
        rows = (f"{id},2,theory_1,0,No answer" for id in ("01", "02"))
        (folder / "exam" / OVERRIDES).write_text("\n".join(("id,problem,cell,marks,reason", *rows)))
    grade(folder, sheets | {f"{first.students[3].folder}.xlsx": b"PK broken"})
    return first


def resit(folder, **options):
    return build_resit(folder / "out", folder / "resit", pdf=False, **options)


def ids(made):
    return [student.id for student in made.built.manifest.students]


def edit(path, old, new):
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new), "utf-8")


def test_those_who_failed_or_were_absent_sit_it_with_all_that_is_known_of_them(tmp_path):
    first = sat(tmp_path, 'candidate_numbers = true\ndate = "4 June"\n' + BOX_EXAM + PASS)
    (tmp_path / "exam.toml").unlink()
    (tmp_path / "box.toml").unlink()
    made = resit(tmp_path)
    bo, cy = made.built.manifest.students
    assert (bo.id, bo.name, bo.folder, cy.folder) == ("02", "Bo, Jr", "X2", "X3")
    assert bo.aliases == ("b2", "bo", "bo@example.org")
    assert bo.arrangement == Arrangement(large_print=True, extra_percent=25)
    assert cy.arrangement == Arrangement(extra_minutes=20)
    assert "X4: the file could not be read" in made.warnings[0]
    paper = (tmp_path / "resit/students/X2/X2-paper.txt").read_text("utf-8")
    assert "Quiz (resit)" in paper and "June" not in paper
    link = load_first_sitting(tmp_path / "resit")
    assert (link.exam_id, link.exam, link.results) == (first.exam_id, "../exam", "../out")


def test_the_command_caps_the_resit_and_first_sheets_do_not_count_in_it(
    tmp_path, monkeypatch, capsys
):
    first = sat(tmp_path)
    monkeypatch.chdir(tmp_path)
    assert not main(["exam", "resit", "out", "--out=resit", "--cap=75%", "--no-pdf"])
    said = capsys.readouterr().out
    assert "Failed:\n  02 Bo, Jr: " in said and "Absent:\n  03 Cy\n" in said
    assert "capped at 3." in said
    second = load_manifest(tmp_path / "resit")
    put(tmp_path / "again", {"bo.csv": box_sheet(second, 0), "cy.csv": box_sheet(first, 2)})
    results = grade_exam(tmp_path / "resit", [tmp_path / "again"], tmp_path / "marks")
    assert [student.score for student in results.students] == [3, None]
    assert [file.status for file in results.files] == ["graded", "other_exam"]


def few_boxes(count):
    fixed = BOX.replace("[6, 15]", "[8, 8]").replace("[2, 5]", "[3, 3]")
    return fixed.replace("[20, 90]", f"[21, {20 + count}]")


def lengths(students):
    return [student.draws[0].givens["length"] for student in students]


def test_no_numbers_of_the_first_sitting_come_again_even_for_a_late_student(tmp_path):
    first = sat(tmp_path, template=few_boxes(7))
    resit(tmp_path)
    roster = tmp_path / "resit/instructor/roster.csv"
    roster.write_bytes(roster.read_bytes() + b"09,Ed\n")
    built = build_exam(roster.with_name("exam.toml"), roster, tmp_path / "resit", pdf=False)
    assert sorted(lengths(first.students) + lengths(built.manifest.students)) == [*range(21, 28)]
    assert not built.warnings


def test_where_numbers_run_out_no_student_gets_their_own_again(tmp_path):
    first = issue(tmp_path, BOX_EXAM + PASS, students=8, template=few_boxes(2))
    grade(tmp_path, {"blank.csv": box_sheet(first, 0, None)})
    built = resit(tmp_path).built
    assert lengths(built.manifest.students) == [43 - own for own in lengths(first.students)]
    assert "8 papers must repeat a set of the first sitting" in built.warnings[0]


def test_it_can_be_edited_run_again_and_regraded(tmp_path):
    first = sat(tmp_path, BOX_EXAM + THEORY + PASS)
    before = resit(tmp_path).built
    assert not before.warnings
    exam_file, roster = (tmp_path / "resit/instructor" / n for n in ("exam.toml", "roster.csv"))
    edit(exam_file, '"Define TPC."', '"Define MCTC."  # Mine.')
    edit(roster, "03,Cy,,20 min,,c3,cy\n", "")
    with pytest.raises(KeelmarkError, match="--reissue"):
        resit(tmp_path, date="9 August")
    edit(tmp_path / "exam" / OVERRIDES, "\n02,", "\n04,2,theory_1,0,No answer\n02,")
    grade(tmp_path, {"04.xlsx": answered(first, 3, 0.5, ".xlsx")})
    made = resit(tmp_path, cap="4", reissue=True)
    second = made.built.manifest
    assert (
        ids(made) == ["02", "04"] and "not on" in made.warnings[0] and "03 Cy" in made.warnings[0]
    )
    assert second.students[0].draws == before.manifest.students[0].draws
    paper = (tmp_path / "resit/students/04/04-paper.txt").read_text("utf-8")
    assert "9 August" in paper and "Define MCTC." in paper
    assert "# Mine." in exam_file.read_text("utf-8")
    edit(exam_file, 'problems/box.toml"', 'problems/box.toml"\nmarks = 3.5')
    put(tmp_path / "again", {"bo.csv": answered(second, 0)})
    folders = tmp_path / "resit", [tmp_path / "again"], tmp_path / "marks"
    assert grade_exam(*folders, regrade=exam_file).students[0].problems["1"] == 3.5


def test_it_is_the_exam_as_it_was_regraded_with_its_pictures_and_formulas(tmp_path):
    Image.new("RGB", (9, 9), "red").save(tmp_path / "logo.png")
    (tmp_path / "formulas.txt").write_text("GM = KM - KG\n", encoding="utf-8")
    head = 'logo = "logo.png"\nformula_sheet = "formulas.txt"\n'
    head += 'instructions = "\\n\'\'\'\\n\\"\\"\\""\n'
    changes = 'given.draft = 4\ncell.mass = { marks = 1, tolerance = "2%" }\n'
    template = BOX + '[[picture]]\nfile = "logo.png"\nalt = "A box."\n'
    sat(tmp_path, head + BOX_EXAM + changes + THEORY + PASS, template=template)
    edit(tmp_path / "box.toml", "no wedge", "not a wedge")
    grade(tmp_path, regrade=tmp_path / "exam.toml")
    for name in "logo.png", "formulas.txt", "box.toml":
        (tmp_path / name).unlink()
    old, new = load_manifest(tmp_path / "exam").regraded, resit(tmp_path).built.manifest.issued
    assert [*new.templates.values()] == [*old.templates.values()]
    assert (new.logo, new.formula_sheet, new.marks) == (old.logo, old.formula_sheet, old.marks)
    renamed = {"title": True, "formula_sheet": True, "problem": {0: {"id"}}}
    assert new.exam.model_dump(exclude=renamed) == old.exam.model_dump(exclude=renamed)


def test_the_forms_and_the_rows_of_tables_are_those_of_the_first_sitting(tmp_path):
    text = exam_text("waterplane-area", "list-after-loading", "density-change") + PASS
    first = issue(tmp_path, text, students=1)
    grade(tmp_path, {"blank.csv": box_sheet(first, 0, None)})
    second = resit(tmp_path).built.manifest

    def forms(manifest):
        dealt = zip(manifest.slots, manifest.students[0].draws, strict=True)
        return [(draw.form, outline_of_draw(slot.templates[0], draw)) for slot, draw in dealt]

    assert forms(second) == forms(first)
    assert second.students[0].draws != first.students[0].draws


@pytest.mark.parametrize("release", ["format-1", "format-2"])
def test_results_of_earlier_releases_need_only_a_pass_mark_and_stay_as_they_are(tmp_path, release):
    shutil.copytree(SAMPLES / release, folder := tmp_path / "course")
    before = contents(folder / "out")
    with pytest.raises(KeelmarkError, match=r"no pass mark.*--pass-mark 40%"):
        resit(folder)
    # Of 8 marks, their grades.csv has 8, 5.4, 4.4, 6.4 and none.
    assert ids(resit(folder, pass_mark="6")) == ["002", "003", "005"]
    assert contents(folder / "out") == before


def test_a_colleges_own_booklet_is_kept_though_its_file_is_gone(tmp_path):
    shutil.copytree(EXAMS / "format-2-own-booklet/exam", tmp_path / "exam")
    first = load_manifest(tmp_path / "exam")
    grade(tmp_path, {"blank.csv": box_sheet(first, 0, None)})
    assert resit(tmp_path, pass_mark="40%").built.manifest.issued.booklet == first.issued.booklet


def test_the_record_of_a_first_sitting_in_format_1_still_keeps_its_numbers_out(tmp_path):
    """Its one student had the box of 21 m."""
    put(tmp_path / "resit", {FIRST_SITTING: (EXAMS / "first-sitting-format-1.json").read_bytes()})
    exam_file = write_exam(tmp_path, template=few_boxes(4))
    built = build_exam(exam_file, 3, tmp_path / "resit", pdf=False)
    assert sorted(lengths(built.manifest.students)) == [22, 23, 24]
    for content, why in (b'{"format": 2}', "Upgrade Keelmark"), (b"[", "damaged"):
        with pytest.raises(KeelmarkError, match=why):
            load_first_sitting(put(tmp_path / "resit", {FIRST_SITTING: content}))


def test_what_cannot_be_done_is_refused_before_anything_is_written(tmp_path):
    first = sat(tmp_path)
    before = contents(tmp_path)
    for options, why in (
        ({"cap": "half"}, "--cap: write a number of marks"),
        ({"cap": "1"}, "--cap: .*pass mark"),
        ({"cap": "40"}, "--cap: this is above"),
        ({"pass_mark": "1"}, "is for an exam that has none"),
    ):
        with pytest.raises(KeelmarkError, match=why):
            resit(tmp_path, **options)
    for taken in "exam", "out":
        with pytest.raises(KeelmarkError, match="Give the resit a new folder"):
            build_resit(tmp_path / "out", tmp_path / taken)
    assert contents(tmp_path) == before
    put(tmp_path / "in", {"b.csv": box_sheet(first, 1), "c.csv": box_sheet(first, 2)})
    with pytest.raises(KeelmarkError, match="out of date"):
        resit(tmp_path)
    grade(tmp_path)
    with pytest.raises(KeelmarkError, match=r"(?s)no one failed or was absent.*04 Di"):
        resit(tmp_path)
    assert not (tmp_path / "resit").exists()
