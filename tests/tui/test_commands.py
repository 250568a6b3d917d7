import csv
import subprocess
import sys
import time
from contextlib import closing

import pytest

from keelmark.cli import main
from problems.question import WORKING
from tests.tui.driving import RAFT
from tests.tui.terminal import Terminal
from tui.practice.history import History, history_path

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")


@pytest.mark.parametrize("arguments", [["practice"], ["take", "sheet.csv"]])
def test_without_a_terminal_it_says_so(arguments, capsys):
    assert main(arguments) == 2
    assert "needs a terminal" in capsys.readouterr().err


def test_other_commands_never_import_textual():
    script = """
import pkgutil, sys, importlib, keelmark.cli as cli
for arguments in (["--help"], ["list"], ["solve", "barge-heel"], ["practice", "--help"]):
    assert cli.main(arguments) == 0, arguments
for package in map(importlib.import_module, ("keelmark", "grader", "problems")):
    for module in pkgutil.walk_packages(package.__path__, package.__name__ + "."):
        if not module.name.endswith("__main__"):
            importlib.import_module(module.name)
assert not {"textual", "tui"} & sys.modules.keys()
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, cwd=RAFT.parents[3])
    assert done.returncode == 0, done.stderr.decode()


@posix
def test_practice_outlasts_a_kill():
    with Terminal("practice", RAFT) as terminal:
        terminal.wait_for("Enter opens the worksheet")
        terminal.type("6\r1\r4\r", until="3 of 10 filled")
    with Terminal("practice", RAFT) as terminal:
        terminal.wait_for("3 of 10 filled")


@posix
def test_free_working_is_saved_as_it_is_typed():
    with Terminal("practice", RAFT, "--working", "free") as terminal:
        terminal.wait_for("Enter opens the worksheet")
        terminal.type("h = 12 / 2 =\r", until="h = 12 / 2 = 6")
        with closing(History(history_path())) as history:
            deadline = time.monotonic() + 30
            while "= 6" not in str(history.cells(1)) and time.monotonic() < deadline:
                terminal.read(0.1)
            assert history.cells(1)[WORKING].text.startswith("h = 12 / 2 = 6")


@posix
def test_an_exam_is_sat_killed_resumed_handed_in_and_graded(tmp_path):
    (tmp_path / "raft.toml").write_bytes(RAFT.read_bytes())
    exam, roster, built = tmp_path / "exam.toml", tmp_path / "roster.csv", tmp_path / "built"
    exam.write_text('title = "Quiz"\n[[problem]]\nid = "raft.toml"\n', encoding="utf-8")
    roster.write_text("id,name\n0429,Mock Student\n", encoding="utf-8")
    build = ["exam", "build", exam, "--roster", roster, "--out", built, "--no-pdf"]
    assert main([*map(str, build)]) == 0
    folder = (built / "students" / "0429").rename(tmp_path / "mine")
    with Terminal("take", folder) as terminal:
        terminal.wait_for("Not handed in yet")
        terminal.type("\r", until="Enter opens the worksheet")
        terminal.type("=length/2\r1\r4\r1\r", until="4 of 10 filled")
    with Terminal("take", folder) as terminal:
        terminal.wait_for("4 of 10 filled")
        terminal.type("\r", until="problem 1 of 1")
        terminal.type("=y*sm\x04=sum(f_area)\r=h/3*areas.total.f_area\ryes\r", "10 of 10 filled")
        terminal.type("\x13", until="Every cell is filled in")
        terminal.type("\r", until="Your file is ready")
        terminal.type("\r", until="Submit this file: ")
        assert terminal.process.wait(30) == 0
    (submitted,) = folder.glob("HAND-IN*")
    assert (
        main([*map(str, ["exam", "grade", built, submitted, "--out", tmp_path / "results"])]) == 0
    )
    with (tmp_path / "results" / "grades.csv").open(encoding="utf-8-sig") as file:
        (row,) = csv.DictReader(file)
    assert float(row["score"]) == float(row["out_of"]) > 0
