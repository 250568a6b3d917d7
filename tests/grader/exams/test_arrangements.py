"""Large print and extra time, from a mock roster to the papers."""

import io
from datetime import time

import pytest
from openpyxl import Workbook
from PIL import Image

from grader.exams.arrangements import Arrangement
from grader.exams.building import build_exam
from grader.exams.manifest import load_manifest, save_manifest
from grader.exams.regrading import regraded
from keelmark.cli import main
from problems.errors import InputError
from tests.grader.exams.mock_exam import (
    BOX_EXAM,
    box_sheet,
    contents,
    exam_text,
    grade,
    read_roster,
    write_exam,
)

LARGE, NONE = Arrangement(large_print=True), Arrangement()
CLASS = "id,name,large print,extra time\n1,Ann,yes,\n2,Bo,,25%\n3,Cy,,\n"


def minutes(count):
    return Arrangement(extra_minutes=count)


def percent(share):
    return Arrangement(extra_percent=share)


def read(heading, value, tell=None):
    content = f'id,name,{heading}\n1,Ann,"{value}"\n'.encode()
    return read_roster(content, "class.csv", tell=tell)[0].arrangement


@pytest.mark.parametrize(
    ("heading", "values", "meant"),
    [
        ("Large Print?", ["yes", "Y", "x", "TRUE", "1", "✓", "Large print"], LARGE),
        ("enlarged_paper", ["no", "N", "FALSE", "", "-", "n/a", "0"], NONE),
        (
            "Extra time",
            ["25%", "25 %", "+25%", "25% extra", "1.25x", "15 min per hour"],
            percent(25),
        ),
        ("extra time", ["30", "30 min", "30mins", "0,5 h", "0:30", "half an hour"], minutes(30)),
        ("Additional time", ["1 hour", "60 minutes", "1h"], minutes(60)),
        ("extra time", ["1 hour and 15 minutes", "1h15m", "1.25 hours"], minutes(75)),
        ("extra time", ["", "no", "0", "0%", "None"], NONE),
        ("Extra time (%)", ["25"], percent(25)),
        ("Extra time (mins)", ["25"], minutes(25)),
        ("extra minutes", ["50"], minutes(50)),
        ("Extra time (hours)", ["1"], minutes(60)),
        ("Accommodations", ["time and a half", "Extended time (1.5x)", "50% ET"], percent(50)),
        (
            "Access arrangements",
            ["Large print, 25% extra time", "extra time: 25% and large print; scribe"],
            Arrangement(large_print=True, extra_percent=25),
        ),
        ("arrangements", ["no large print", "rest breaks of 10 min", "none"], NONE),
    ],
)
def test_values_are_read_as_people_type_them(heading, values, meant):
    assert [read(heading, value) for value in values] == [meant] * len(values)


@pytest.mark.parametrize(
    ("heading", "value", "fix"),
    [
        ("large print", "maybe", "Write yes or no"),
        ("extra time", "yes", "how much"),
        ("extra time", "25", "needs its unit"),
        ("extra time", "0.25", "needs its unit"),
        ("extra time (%)", "0.25", "needs its unit"),
        ("extra time", "150%", "the time that is added"),
        ("extra time", "-10 min", "how much"),
        ("arrangements", "extra time", '"25% extra time"'),
        ("arrangements", "large print if she asks", 'Write "large print"'),
    ],
)
def test_what_is_unclear_is_a_fault_on_its_line(heading, value, fix):
    with pytest.raises(InputError) as refusal:
        read(heading, value)
    (fault,) = refusal.value.faults
    assert fault.line == 2 and value in fault.message and fix in fault.message


def test_a_bare_number_among_percentages_is_not_taken_for_minutes():
    with pytest.raises(InputError, match='"20" needs its unit'):
        read_roster(b"id,name,extra time\n1,Ann,25%\n2,Bo,20\n", "class.csv")


@pytest.mark.parametrize(
    ("heading", "value"),
    [("Accommodation", "Hall B"), ("Adjustments", "5%"), ("Extra time approved by", "Dr Roe")],
)
def test_an_unrelated_column_is_told_of_and_fails_nothing(heading, value):
    told = []
    assert read(heading, value, told.append) == NONE
    assert heading in told[0]


def test_a_workbook_gives_percentages_times_and_a_second_worksheet():
    book = Workbook()
    for row in ["id", "name", "extra time"], [1, "Ann", 0.25], [2, "Bo", time(0, 45)]:
        book.active.append(row)
    book.active["C2"].number_format = "0 %"
    support = book.create_sheet("Support")
    for row in ["id", "name", "large print"], [2, "Bo", True]:
        support.append(row)
    book.save(saved := io.BytesIO())
    found = [entry.arrangement for entry in read_roster(saved.getvalue(), "class.xlsx")]
    assert found == [percent(25), Arrangement(large_print=True, extra_minutes=45)]


def build(folder, roster=CLASS, exam=BOX_EXAM, **options):
    (folder / "class.csv").write_text(roster, encoding="utf-8")
    exam_file = write_exam(folder, exam)
    return build_exam(exam_file, folder / "class.csv", folder / "exam", pdf=False, **options)


def allowed(built):
    return [student.arrangement for student in built.manifest.students]


def test_a_changed_arrangement_remakes_one_paper_and_keeps_its_numbers(tmp_path):
    exam = 'duration = "2 hours"\n' + BOX_EXAM
    first = build(tmp_path, exam=exam).manifest
    before = contents(tmp_path / "exam/students")
    again = build(tmp_path, CLASS.replace("Cy,,", "Cy,,30 min"), exam)
    after = contents(tmp_path / "exam/students")
    assert allowed(again) == [LARGE, percent(25), minutes(30)]
    assert [s.draws for s in again.manifest.students] == [s.draws for s in first.students]
    assert {name[0] for name in before if before[name] != after[name]} == {"3"}
    assert b"2 hours 30 minutes" in after["3/3-paper.txt"]
    kept = tmp_path / "exam/instructor/replaced/3-paper-1"
    assert (kept / "3-paper.txt").read_bytes() == before["3/3-paper.txt"]
    assert grade(tmp_path, {"cy.csv": box_sheet(first, 2)}).students[2].score == 4


def test_only_an_emptied_cell_takes_an_arrangement_away(tmp_path):
    build(tmp_path)
    export = "id,name\n1,Ann\n2,Bo\n3,Cy\n4,Di\n"
    assert allowed(build(tmp_path, export)) == [LARGE, percent(25), NONE, NONE]
    retitled = BOX_EXAM.replace("Quiz", "Test")
    assert allowed(build(tmp_path, export, retitled, reissue=True))[:2] == [LARGE, percent(25)]
    emptied = export.replace("name", "name,extra time")
    assert allowed(build(tmp_path, emptied, retitled))[:2] == [LARGE, NONE]


def test_results_and_feedback_say_nothing_of_them(tmp_path):
    manifest = build(
        tmp_path, CLASS.replace("25%", "37 min"), "duration = 60\n" + BOX_EXAM
    ).manifest
    grade(tmp_path, {f"{number}.csv": box_sheet(manifest, number) for number in range(3)})
    written = b"".join(contents(tmp_path / "out").values()).lower()
    assert b"ann" in written
    for words in b"37 min", b"extra time", b"extra_", b"large print", b"large_print":
        assert words not in written


def test_build_says_who_has_which_and_the_total_that_counts(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write_exam(tmp_path, "choose = 2\n" + exam_text(*["box.toml"] * 3))
    (tmp_path / "class.csv").write_text(CLASS, encoding="utf-8")
    assert not main(["exam", "build", "exam.toml", "--roster=class.csv", "--out=exam", "--no-pdf"])
    said = capsys.readouterr().out
    assert "3 problems, 8 marks.\nAnswer any two" in said
    assert "Arrangements:\n  1 Ann: large print\n  2 Bo: 25% extra time\n\n" in said
    assert "keelmark exam pack exam" in said


def test_a_pass_mark_alters_the_papers_unless_a_regrade_took_it_up(tmp_path):
    exam = BOX_EXAM + "[grades]\npass_mark = 2\n"
    build(tmp_path, exam=exam)
    lowered, late = exam.replace("= 2", "= 1"), CLASS + "4,Di,,\n"
    with pytest.raises(InputError, match='"pass_mark" has changed'):
        build(tmp_path, late, lowered)
    folder = tmp_path / "exam"
    save_manifest(regraded(load_manifest(folder), tmp_path / "exam.toml"), folder)
    built = build(tmp_path, late, lowered + "borderline = 0\n")
    assert built.added == 1 and 'A regrade has changed "pass_mark"' in built.warnings[-1]
    assert build(tmp_path, late, lowered, reissue=True).manifest.issued.exam.grades.pass_mark == 1


def test_a_reissue_is_needed_for_what_a_named_file_or_a_problem_puts_on_the_cover(tmp_path):
    Image.new("RGB", (9, 9), "red").save(tmp_path / "logo.png")
    (tmp_path / "formulas.txt").write_text("GM = KM - KG\n", encoding="utf-8")
    head = 'choose = 1\nlogo = "logo.png"\nformula_sheet = "formulas.txt"\n'
    exam = head + exam_text(*["box.toml"] * 3)
    build(tmp_path, exam=exam)
    Image.new("RGB", (9, 9), "blue").save(tmp_path / "logo.png")
    (tmp_path / "formulas.txt").write_text("KM = KB + BM\n", encoding="utf-8")
    with pytest.raises(InputError) as refusal:
        build(tmp_path, exam=exam + "compulsory = true\n")
    for what in "the logo", "the formula sheet", '"compulsory"':
        assert f"{what} has changed" in str(refusal.value)
