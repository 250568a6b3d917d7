import json
import re
import shlex
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import jsonschema
import pytest

from grader.results.record import Results
from keelmark.cli import demo, main

MANUAL = Path(__file__).parents[2] / "docs" / "instructor.md"


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def finish_review(address):
    url = urlsplit(address)
    with closing(HTTPConnection(url.netloc, timeout=60)) as connection:
        connection.request("POST", url.path + "finish", "{}", {"Origin": f"http://{url.netloc}"})
        connection.getresponse().read()


def test_the_manuals_commands_run_in_order(capsys, monkeypatch):
    commands = re.findall(r"(?m)^keelmark (exam .*)", MANUAL.read_text(encoding="utf-8"))
    names = [command.split()[1] for command in commands]
    assert names == [
        "init", "build", "pack", "simulate", "grade", "review", "pack", "grade", "resit",
    ]  # fmt: skip
    monkeypatch.setattr("webbrowser.open", finish_review)
    for command in commands:
        assert main(shlex.split(command)) == 0, capsys.readouterr().err
    assert "11 graded, 1 missing" in capsys.readouterr().out
    assert main(["exam", "mail", "test1/results"]) == 0
    assert "Wrote 11 messages" in capsys.readouterr().out


def test_the_smallest_exam_goes_through_to_json(capsys):
    exam = Path("exam.toml")
    exam.write_text('title = "Quiz"\n[[problem]]\nid = "barge-heel"\n', encoding="utf-8")
    assert main(["exam", "build", "exam.toml", "--copies", "2", "--out", "exam", "--no-pdf"]) == 0
    assert main(["exam", "simulate", "exam", "--out", "in", "--format", "xlsx"]) == 0
    exam.write_text(exam.read_text(encoding="utf-8") + "marks = 1\n", encoding="utf-8")
    capsys.readouterr()
    assert main(["exam", "grade", "exam", "in", "--out", "out", "--json"]) == 0
    printed, warned = capsys.readouterr()
    results = json.loads(printed)
    jsonschema.validate(results, Results.model_json_schema())
    assert results == json.loads(Path("out/results.json").read_bytes())
    careful, slipped = results["students"]
    assert careful["score"] == results["out_of"] > slipped["score"] > 1
    assert "--regrade" in warned
    assert main(["exam", "grade", "exam", "in", "--out", "out", "--regrade", "exam.toml"]) == 0
    assert "Marks moved for 2 students" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("command", "said"),
    [
        ("exam build exam.toml --out exam", "--roster FILE or --copies N"),
        ("exam build exam.toml --out exam --copies 0", "--copies must be from 1"),
        ("exam build exam.toml --out exam --copies 2", "no such file"),
        ("exam grade . . --out out", "not a built exam"),
        ("exam grade . --out out", "name the files"),
    ],
)
def test_bad_input_exits_with_2_and_the_fix(capsys, command, said):
    assert main(command.split()) == 2
    assert said in capsys.readouterr().err


def test_the_demo_runs_again_and_names_files_that_exist(capsys, monkeypatch):
    monkeypatch.setattr(demo, "_STUDENTS", 5)
    assert main(["demo"]) == 0
    Path("keelmark-demo/mine.txt").write_bytes(b"mine")
    capsys.readouterr()
    assert main(["demo"]) == 0
    said = capsys.readouterr().out
    assert re.search(r", Problem \d: .* out of \d+\n    ✗ Slip, in ", said)
    assert re.search(r"Their working:\n(.+\n)*? +\d+ ✗ .*⟦[-\d.]+⟧.*\n +↳ ", said)
    named = re.findall(r"(?m)^  (keelmark-demo\S+)", said)
    assert len(named) == 7
    assert all(Path(name).is_file() for name in (*named, "keelmark-demo/mine.txt"))


def test_the_demo_never_deletes_a_folder_that_is_not_its_own(capsys):
    Path("course/results").mkdir(parents=True)
    assert main(["demo", "--out", "course"]) == 2
    assert "did not make this" in capsys.readouterr().err
    assert [path.name for path in Path("course").iterdir()] == ["results"]
