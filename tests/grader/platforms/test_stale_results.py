"""Nothing goes out from results that a later change has overtaken."""

import os
import shutil
from pathlib import Path

import pytest

from grader.exams.manifest import load_manifest
from grader.grading.file_job import Examiner
from grader.grading.marked_class import reopened
from grader.platforms.archive import zip_bytes
from grader.review.desk import Desk
from grader.scans.decisions import DECISIONS
from keelmark.cli import main
from tests.grader.exams.mock_exam import BOX, BOX_EXAM, box_sheet, contents, put, write_exam

SAMPLES = Path(__file__).with_name("samples")
OTHER_SAMPLES = Path(__file__).parents[1]
WORKSHEET = "Identifier,Full name,ID number,Status,Grade,Maximum Grade\nParticipant 11,Bo,s2,-,,4\n"
COMMANDS = (
    "exam mail out",
    "export gradebook out ws.csv --out up.csv",
    "export moodle-files out --worksheet ws.csv --out back.zip",
)


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("ws.csv").write_text(WORKSHEET, encoding="utf-8")


@pytest.fixture(params=["format-1", "format-2"])
def course(request):
    """s1 is right. s2 has halved the volume, and was given 2.4 of 4 marks."""
    shutil.copytree(SAMPLES / request.param, Path(), dirs_exist_ok=True)
    os.utime("out/results.json", (1e9, 1e9))
    write_exam(Path())


def run(command):
    return main(command.split())


def sheet(number, factor=1.0):
    return box_sheet(load_manifest(Path("exam")), number, factor)


def override(row="s2,total,,1,Late", exam="exam"):
    with Path(exam, "instructor/overrides.csv").open("a", encoding="utf-8") as overrides:
        overrides.write(f"{row}\n")


def regrade_elsewhere():
    write_exam(Path(), BOX_EXAM + "marks = 8\n")
    assert run("exam grade exam in --out other --no-pdf --regrade exam.toml") == 0


def replace_a_sheet_keeping_its_date():
    put(Path("in"), {"s2.csv": sheet(1)})
    os.utime("in/s2.csv", (9e8, 9e8))


def decide_in_another_review():
    put(Path("more"), {"s2.csv": sheet(1, 1.37)})
    assert run("exam grade exam more --out other --no-pdf") == 0
    with reopened(Path("other")) as marked:
        desk = Desk(marked)
        desk.decide(list(desk.cases.values()), "marks", "0.5", "Seen")


def assert_refused(capsys, reason):
    before = contents(Path())
    for command in COMMANDS:
        capsys.readouterr()
        assert run(command) == 2
        said = capsys.readouterr().err
        assert "out of date" in said and reason in said and "keelmark exam grade" in said
    assert contents(Path()) == before


def assert_exported(mark):
    assert [run(command) for command in COMMANDS] == [0, 0, 0]
    assert Path("up.csv").read_text("utf-8").endswith(f"s2,-,{mark},4\n")


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (override, "overrides.csv has changed for s2"),
        (decide_in_another_review, "overrides.csv has changed for s2"),
        (regrade_elsewhere, "regraded"),
        (replace_a_sheet_keeping_its_date, "changed"),
        (lambda: put(Path("in"), {"late.zip": zip_bytes({"b.csv": sheet(1)})}), "late.zip/b.csv"),
        (lambda: Path("in/s1.csv").unlink(), "removed: in/s1.csv"),
    ],
)
def test_a_change_stops_everything_until_the_next_grading(course, capsys, change, reason):
    change()
    assert_refused(capsys, reason)
    assert run("exam grade exam in --out out --no-pdf") == 0
    assert [run(command) for command in COMMANDS] == [0, 0, 0]


def test_a_second_regrade_that_changes_only_a_cells_marks_is_noticed(course, capsys):
    write_exam(Path(), BOX_EXAM + "marks = 4\n")
    assert run("exam grade exam in --out out --no-pdf --regrade exam.toml") == 0
    write_exam(Path(), BOX_EXAM + "marks = 4\n", BOX.replace("marks = 2", "marks = 3", 1))
    assert run("exam grade exam in --out other --no-pdf --regrade exam.toml") == 0
    assert_refused(capsys, "regraded")


def test_a_decision_on_a_scan_is_noticed(capsys):
    shutil.copytree(SAMPLES / "format-2", Path(), dirs_exist_ok=True)
    shutil.copy(OTHER_SAMPLES / "scans/format-1" / DECISIONS, "exam" / DECISIONS)
    assert_refused(capsys, "decisions on its scans")


def test_unchanged_results_go_out_and_nothing_is_marked_again(course, monkeypatch, capsys):
    os.utime("out/results.json", (4e9, 4e9))
    monkeypatch.setattr(Examiner, "__call__", None)
    assert_exported(2.4)
    assert "not checked" not in capsys.readouterr().err


def test_what_changes_no_mark_stops_nothing(course):
    override("# A note of my own")
    write_exam(Path(), BOX_EXAM + "marks = 8\n")
    put(Path("in"), {"gradebook.csv": WORKSHEET.encode(), "Thumbs.db": b"x"})
    assert_exported(2.4)


@pytest.mark.parametrize("leaves_the_folder", [False, True])
def test_archived_submissions_stop_nothing_but_a_new_override_does(
    course, capsys, leaves_the_folder
):
    Path("in").rename("archive")
    if leaves_the_folder:
        Path("in").mkdir()
    assert_exported(2.4)
    assert "not checked for changes: in." in capsys.readouterr().err
    override()
    assert_refused(capsys, "overrides.csv")


def test_a_renamed_exam_is_still_checked(course, capsys):
    Path("exam").rename("first test")
    assert_exported(2.4)
    override(exam="first test")
    assert_refused(capsys, "first test")


def test_results_without_their_exam_go_out_with_a_warning(course, capsys):
    shutil.rmtree("exam")
    assert_exported(2.4)
    assert "exam's folder was not found" in capsys.readouterr().err
    assert not Path("exam").exists()


def test_a_decision_in_their_own_review_keeps_results_current(course):
    put(Path("in"), {"s2.csv": sheet(1, 1.37)})
    assert run("exam grade exam in --out out --no-pdf") == 0
    with reopened(Path("out")) as marked:
        desk = Desk(marked)
        desk.decide(list(desk.cases.values()), "marks", "0.5", "Seen")
    assert_exported(2.5)


def test_results_of_the_first_release_go_out_until_an_override_is_added(capsys):
    shutil.copytree(OTHER_SAMPLES / "exams/samples/format-1", Path(), dirs_exist_ok=True)
    Path("book.csv").write_text("sid,Grade\n0430,\n", encoding="utf-8")
    command = "export gradebook results book.csv --out up.csv"
    assert run(command) == 0
    assert Path("up.csv").read_text("utf-8").endswith("0430,9.5\n")
    override("0429,total,1,Late")
    assert run(command) == 2
    assert "has changed for 0429" in capsys.readouterr().err


def test_overrides_are_read_in_the_encoding_that_they_were_graded_in(course):
    rows = "id,problem,marks,reason\ns2,total,1,Geç kaldı\n"
    Path("exam/instructor/overrides.csv").write_bytes(rows.encode("windows-1254"))
    assert run("exam grade exam in --out out --no-pdf --encoding windows-1254") == 0
    assert_exported(1)


def test_a_decision_on_a_scan_in_their_own_review_keeps_results_current(course):
    with reopened(Path("out")) as marked, marked.deciding(()):
        shutil.copy(OTHER_SAMPLES / "scans/format-1" / DECISIONS, "exam" / DECISIONS)
    assert_exported(2.4)
