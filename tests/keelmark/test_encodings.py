"""Files that are not Unicode, as the commands meet them."""

import csv
import json
import subprocess
import sys
from pathlib import Path

import pytest

from grader.exams.manifest import load_manifest
from grader.exams.overrides_file import OVERRIDES
from keelmark.cli import main
from tui.practice.problem_library import library_for

ROOT = Path(__file__).parents[2]
BUILD = ["exam", "build", "exam.toml", "--roster", "roster.csv", "--out", "exam", "--no-pdf"]
CZECH = ["--encoding", "windows-1250"]


@pytest.fixture(autouse=True)
def exam_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("exam.toml").write_bytes('title = "Sınav"\n[[problem]]\nid = "buoy"\n'.encode())


def czech_template(name):
    assert main(["new", name]) == 0
    text = Path(name).read_text(encoding="utf-8").replace('title = "', 'title = "Loď: ', 1)
    Path(name).write_bytes(text.encode("cp1250", "replace"))


@pytest.mark.parametrize(
    ("name", "saved_as", "flag", "read"),
    [
        ("Sigurður", "windows-1252", [], "Sigurður"),
        ("Dvořák", "windows-1250", [], "Dvoøák"),
        ("Dvořák", "windows-1250", CZECH, "Dvořák"),
        ("髙橋", "cp932", ["--encoding", "Shift-JIS"], "髙橋"),
    ],
)
def test_a_roster_comes_with_one_warning_and_utf8_is_left_alone(name, saved_as, flag, read, capsys):
    Path("roster.csv").write_bytes(f"id,name\n1,{name}\n".encode(saved_as))
    assert main([*BUILD, *flag]) == 0
    (warning,) = capsys.readouterr().err.splitlines()
    used = saved_as if flag else "windows-1252"
    assert warning.startswith(f"roster.csv: The file is not Unicode, and was read as {used}.")
    manifest = load_manifest(Path("exam"))
    assert (manifest.exam.title, manifest.students[0].name) == ("Sınav", read)


def test_the_advice_holds_for_practice_which_has_no_such_option():
    czech_template("own.toml")
    with pytest.warns(UnicodeWarning, match=r"as UTF-8\. If the command has an --encoding option"):
        library_for("own.toml")


def test_an_unknown_encoding_is_refused(capsys):
    assert main([*BUILD, "--encoding", "zip"]) == 2
    assert '"zip" is unknown' in capsys.readouterr().err


def test_a_file_that_is_read_twice_is_warned_of_once(capsys):
    czech_template("own.toml")
    assert main(["export", "moodle", "own.toml", "--variants", "1", "--out", "q.xml", *CZECH]) == 0
    assert capsys.readouterr().err.count("own.toml: The file is not Unicode") == 1
    assert "Loď" in Path("q.xml").read_text(encoding="utf-8")


def test_workers_get_the_encoding_and_warn_plainly(capfd):
    for name in ("a.toml", "b.toml"):
        czech_template(name)
    capfd.readouterr()
    main(["check", "a.toml", "b.toml", "--seeds", "1", "--workers", "2", *CZECH])
    assert sorted(line.partition(". ")[0] for line in capfd.readouterr().err.splitlines()) == [
        f"{name}.toml: The file is not Unicode, and was read as windows-1250" for name in "ab"
    ]


def test_a_students_sheet_gets_a_note_and_no_case_and_marks_go_back_in_kind():
    Path("roster.csv").write_bytes("id,name\n1,Dvořák\n".encode())
    assert main(BUILD) == 0
    issued = next(Path("exam", "students").rglob("*.csv")).read_text(encoding="utf-8-sig")
    Path("1.csv").write_bytes(issued.encode("cp1250", "replace"))
    overrides = "id,problem,marks,reason\n1,1,1,Přepočet\n"
    Path("exam", OVERRIDES).write_bytes(overrides.encode("cp1250"))
    assert main(["exam", "grade", "exam", "1.csv", "--out", "out", "--no-pdf", *CZECH]) == 0
    with Path("out", "files.csv").open(encoding="utf-8-sig") as file:
        assert "read as windows-1250" in "".join(list(csv.reader(file))[1])
    results = Path("out", "results.json").read_text(encoding="utf-8")
    assert "Unicode" not in str(json.loads(results)["review"])
    assert "Přepočet" in str(json.loads(results)["students"])
    book = "Name,sid,Grade\r\nDvořák,1,{}\r\n"
    Path("book.csv").write_bytes(book.format("").encode("cp1250"))
    assert main(["export", "gradebook", "out", "book.csv", "--out", "filled.csv", *CZECH]) == 0
    assert Path("filled.csv").read_bytes() == book.format("1").encode("cp1250")


def test_the_bank_is_read_without_loading_the_library():
    code = "import keelmark, sys; keelmark.generate('buoy', 1); print('bs4' in sys.modules)"
    run = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, check=True)
    assert run.stdout.strip() == b"False"
