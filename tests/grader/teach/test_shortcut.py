"""Each shortcut is launched as its system does. A stand-in for Keelmark notes what it was given."""

import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

from grader.course.folder import course_folder
from grader.teach import shortcut
from grader.teach.shortcut import make_shortcut
from keelmark.cli import main
from problems.errors import KeelmarkError

IS_WINDOWS = sys.platform == "win32"
ODD = "Ann's %PATH% 100%% %f $HOME `id` & ^(船舶) Ωμέγα!" + ("" if IS_WINDOWS else ' "a\\b"\n;')
STAND_IN = """
import json, os, pathlib, sys
note = pathlib.Path(os.environ["NOTE"])
note.with_suffix(".part").write_text(json.dumps(sys.argv[1:]))
note.with_suffix(".part").replace(note)
sys.exit(int(os.environ.get("STATUS", 0)))
"""


@pytest.fixture
def desktop(tmp_path, monkeypatch):
    (tmp_path / "Desktop").mkdir()
    (tmp_path / "keelmark.py").write_text(STAND_IN, encoding="utf-8")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setenv("NOTE", str(tmp_path / "note.json"))
    monkeypatch.setattr(shortcut, "user_desktop_path", lambda: tmp_path / "Desktop")
    monkeypatch.setattr(shortcut, "user_data_path", lambda *_: tmp_path / "data")
    monkeypatch.setattr(shortcut, "_try_to_run", lambda *_: None)
    return tmp_path / "Desktop"


@pytest.fixture(params=["win32"] if IS_WINDOWS else ["linux", "darwin"])
def system(request, monkeypatch):
    kind = shortcut._KINDS.get(request.param, shortcut._DesktopEntry)
    monkeypatch.setitem(shortcut._KINDS, sys.platform, kind)
    return request.param


def launch(path, tmp_path):
    if path.suffix == ".lnk":
        os.startfile(path)
    elif path.suffix == ".command":
        subprocess.run([path], check=True)
    elif not shutil.which("gio"):
        pytest.skip("needs GLib's gio")
    else:
        # GLib finds this terminal, which has no window, and gives it -e or -x and the command.
        (tmp_path / "bin").mkdir()
        (tmp_path / "bin/sh").symlink_to(shutil.which("sh"))
        (tmp_path / "bin/xterm").write_text('#!/bin/sh\nshift\nexec "$@"\n', encoding="utf-8")
        (tmp_path / "bin/xterm").chmod(0o755)
        environment = os.environ | {"PATH": str(tmp_path / "bin")}
        subprocess.run([shutil.which("gio"), "launch", path], check=True, env=environment)
    for _ in range(1200):
        if (tmp_path / "note.json").exists():
            break
        time.sleep(0.05)
    return json.loads((tmp_path / "note.json").read_text(encoding="utf-8"))


def test_the_folder_reaches_the_command_as_it_is_written(system, desktop, tmp_path):
    path = make_shortcut(tmp_path / ODD, f"../{ODD}\nExec=false")
    assert [*desktop.iterdir()] == [path]
    assert "& ^(船舶) Ωμέγα!" in path.name
    assert launch(path, tmp_path) == ["teach", str(tmp_path.resolve() / ODD)]


def test_a_second_run_replaces_its_own_shortcut_and_nothing_else(system, desktop, tmp_path):
    first = make_shortcut(tmp_path / "ships 2", "Ships")
    own_file = first.with_stem("Keelmark - Boats")
    own_file.write_bytes(b"The instructor's own")
    before = {path: path.read_bytes() for path in desktop.iterdir()}
    second = make_shortcut(tmp_path / "ships", "Ships")
    assert (first.stem, second.stem) == ("Keelmark - Ships", "Keelmark - Ships (2)")
    assert make_shortcut(tmp_path / "ships", "Ships") == second
    renamed = make_shortcut(tmp_path / "ships", "Boats")
    assert renamed.stem == "Keelmark - Boats (2)"
    assert {path: path.read_bytes() for path in desktop.iterdir() if path != renamed} == before


@pytest.mark.skipif(IS_WINDOWS, reason="needs sh")
@pytest.mark.parametrize("system", ["darwin"], indirect=True)
def test_the_window_stays_open_after_a_fault(system, desktop, tmp_path, monkeypatch):
    path = make_shortcut(tmp_path / "ships", "Ships")
    assert subprocess.run([path], input=b"\n", capture_output=True, check=True).stdout == b""
    monkeypatch.setenv("STATUS", "2")
    said = subprocess.run([path], input=b"\n", capture_output=True, check=True).stdout
    assert said == b"Press Enter to close this window.\n"


def test_without_a_desktop_it_says_so_and_makes_none(desktop, tmp_path):
    desktop.rmdir()
    with pytest.raises(KeelmarkError, match="no desktop folder"):
        make_shortcut(tmp_path, "Ships")
    assert not desktop.exists()


def test_the_shortcut_of_a_course_that_has_moved_starts_no_new_one(
    system, desktop, tmp_path, capsys
):
    (folder := tmp_path / "Stability").mkdir()
    words = launch(shortcut.course_shortcut(folder), tmp_path)
    assert course_folder(Path(words[1])) == folder.resolve()
    folder.rename(tmp_path / "Elsewhere")
    assert main(words) == 2
    assert "has been moved" in capsys.readouterr().err
    assert not folder.exists()
