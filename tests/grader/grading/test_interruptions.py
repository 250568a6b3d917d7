"""Builds and gradings that are stopped at every point where they change the disk."""

import errno
import shutil
import subprocess
import sys
from itertools import count
from pathlib import Path

import pytest

from grader.exams.building import build_exam
from grader.grading.run import grade_exam
from grader.results.folder import UNFINISHED
from problems.errors import InputError
from tests.grader.exams.mock_exam import BOX_EXAM, box_sheet, contents, issue, put, write_exam


class Disk:
    """Lets so many renames through. Every whole write ends in one."""

    def __init__(self, monkeypatch):
        self.monkeypatch = monkeypatch

    def stopping(self, run, allowed, stop):
        """Whether the run was stopped. `stop` is called in place of the next rename."""
        calls = count()

        def guarded(real):
            return lambda *arguments: stop() if next(calls) == allowed else real(*arguments)

        with self.monkeypatch.context() as patch:
            patch.setattr(Path, "replace", guarded(Path.replace))
            patch.setattr(Path, "rename", guarded(Path.rename))
            try:
                run()
            except (InputError, OSError, KeyboardInterrupt):
                assert next(calls) > allowed
                return True
        return False


def full_disk():
    raise OSError(errno.ENOSPC, "No space left on device")


def control_c():
    raise KeyboardInterrupt


def visible(folder):
    found = contents(folder).items()
    return {name: content for name, content in found if "/." not in f"/{name}"}


def each_stop(tmp_path, monkeypatch, run, how):
    """Folders as a run leaves them, when it is stopped at each rename in turn."""
    for allowed in count():
        folder = shutil.copytree(tmp_path / "start", tmp_path / f"try-{allowed}")
        left = tmp_path / f"killed-{allowed}" if how == "kill" else folder

        def kill(folder=folder, left=left):
            # A killed run tidies nothing up, so what counts is the disk at this instant.
            shutil.copytree(folder, left)
            raise KeyboardInterrupt

        stop = {"kill": kill, "full disk": full_disk, "Ctrl-C": control_c}[how]
        if not Disk(monkeypatch).stopping(lambda folder=folder: run(folder), allowed, stop):
            assert allowed >= 8
            return
        yield left


@pytest.mark.parametrize("how", ["kill", "full disk", "Ctrl-C"])
def test_a_stopped_build_harms_no_paper_and_the_next_finishes_it(tmp_path, monkeypatch, how):
    def build(folder, copies=3):
        build_exam(folder / "exam.toml", copies, folder / "exam", pdf=False)

    (tmp_path / "start").mkdir()
    write_exam(tmp_path / "start")
    build(tmp_path / "start", 1)
    build(shutil.copytree(tmp_path / "start", tmp_path / "whole"))
    before, whole = contents(tmp_path / "start"), contents(tmp_path / "whole")
    for folder in each_stop(tmp_path, monkeypatch, build, how):
        left = visible(folder)
        assert before.keys() <= left.keys()
        assert all(content in (before.get(name), whole[name]) for name, content in left.items())
        build(folder)
        assert contents(folder) == whole


@pytest.mark.parametrize("how", ["kill", "full disk", "Ctrl-C"])
def test_a_stopped_grading_leaves_whole_results_and_the_next_finishes_it(
    tmp_path, monkeypatch, how
):
    def grade(folder):
        return grade_exam(folder / "exam", [folder / "in"], folder / "out")

    (start := tmp_path / "start").mkdir()
    manifest = issue(start, students=1)
    put(start / "in", {"a.csv": box_sheet(manifest, 0, 1.3)})
    grade(start)
    put(start / "in", {"a.csv": box_sheet(manifest, 0)})
    grade(shutil.copytree(start, tmp_path / "whole"))
    before, whole = contents(start / "out"), contents(tmp_path / "whole" / "out")
    shown = visible(start / "out")
    for folder in each_stop(tmp_path, monkeypatch, grade, how):
        left = visible(folder / "out")
        if left.pop(UNFINISHED, None):
            assert how == "kill"
            assert all(content in (before[name], whole[name]) for name, content in left.items())
            run = before if left["grades.csv"] == before["grades.csv"] else whole
            assert left.get("feedback/s001.html") in (None, run["feedback/s001.html"])
        else:
            assert left == shown
        grade(folder)
        assert contents(folder / "out") == whole


def test_a_results_file_that_is_open_in_excel_leaves_the_earlier_results(tmp_path, monkeypatch):
    manifest = issue(tmp_path, students=1)
    arguments = tmp_path / "exam", [tmp_path / "in"], tmp_path / "out"
    put(tmp_path / "in", {"a.csv": box_sheet(manifest, 0, 1.3)})
    grade_exam(*arguments)
    before, replace = contents(tmp_path / "out"), Path.replace

    def locked(source, target):
        if target == tmp_path / "out" / "grades.csv":
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", locked)
    put(tmp_path / "in", {"a.csv": box_sheet(manifest, 0)})
    with pytest.raises(InputError, match=r"grades\.csv.*open in Excel"):
        grade_exam(*arguments)
    assert contents(tmp_path / "out") == before


# It presses Ctrl-C for every process of its console or its group, as the workers start. Windows
# ignores that one, so it is pressed again if papers come.
PRESSING_CONTROL_C = """
import os, signal, subprocess, sys, time
signal.signal(signal.SIGINT, lambda *_: None)
with subprocess.Popen([sys.executable, "-m", "keelmark", *sys.argv[1:]]) as build:
    for sign in ["instructor/overrides.csv", "students/010"][: 1 + (os.name == "nt")]:
        while build.poll() is None and not os.path.exists(f"exam/{sign}"):
            time.sleep(0.02)
        time.sleep(0.2)
        os.kill(0, signal.CTRL_C_EVENT if os.name == "nt" else signal.SIGINT)
sys.exit(build.returncode)
"""


def test_control_c_ends_a_build_and_its_workers_quietly(tmp_path):
    write_exam(tmp_path, BOX_EXAM)
    command = "exam build exam.toml --copies 200 --out exam --no-pdf --workers 2"
    done = subprocess.run(
        [sys.executable, "-c", PRESSING_CONTROL_C, *command.split()],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        timeout=120,
    )
    assert done.returncode == 130
    assert b"Traceback" not in done.stderr


@pytest.mark.parametrize("how", ["kill", "full disk"])
def test_a_stopped_reissue_names_the_folder_that_holds_the_papers(tmp_path, monkeypatch, how):
    def build(folder):
        return build_exam(folder / "exam.toml", 2, folder / "exam", pdf=False, reissue=True)

    (start := tmp_path / "start").mkdir()
    write_exam(start)
    build(start)
    papers = contents(start / "exam" / "students")
    write_exam(start, BOX_EXAM.replace("Quiz", "Test"))
    for folder in each_stop(tmp_path, monkeypatch, build, how):
        warnings = build(folder).warnings
        (kept,) = (folder / "exam" / "instructor" / "replaced").iterdir()
        assert contents(kept / "students") == papers
        assert all(f"{kept}." in warning for warning in warnings)
