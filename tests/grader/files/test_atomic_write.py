import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from grader.files.atomic_write import LEFTOVER_SUFFIX, write_bytes, write_text
from problems.errors import InputError


def test_a_file_is_written_with_its_folders_and_nothing_else(tmp_path):
    path = tmp_path / "a" / "b" / "marks.txt"
    write_text(path, "old")
    write_text(path, "∇\n", fsync=True)
    assert path.read_bytes() == b"\xe2\x88\x87\n"
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such permissions")
def test_a_private_file_stays_private(tmp_path):
    path = tmp_path / "secret"
    path.touch(mode=0o600)
    write_text(path, "new")
    assert path.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize(
    ("code", "words"),
    [(errno.ENOSPC, "disk is full"), (errno.EROFS, "read-only"), (errno.EACCES, "open in Excel")],
)
def test_a_failed_write_says_why_and_keeps_the_old_file(tmp_path, monkeypatch, code, words):
    path = tmp_path / "grades.csv"
    path.write_bytes(b"old")

    def fail(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(Path, "replace", fail)
    with pytest.raises(InputError, match=f"grades.csv: .*{words}"):
        write_bytes(path, b"new")
    assert path.read_bytes() == b"old"
    assert list(tmp_path.iterdir()) == [path]


def test_a_folder_in_place_of_a_file_and_the_reverse_are_named(tmp_path):
    (tmp_path / "folder").mkdir()
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="this is a folder"):
        write_bytes(tmp_path / "folder", b"")
    with pytest.raises(InputError, match="is a file, not a folder"):
        write_bytes(tmp_path / "file" / "inside.csv", b"")


def test_a_killed_run_leaves_the_old_file_and_a_recognisable_leftover(tmp_path):
    path = tmp_path / "sheet.csv"
    path.write_bytes(b"old")
    script = (
        "import os, pathlib, sys; from grader.files.atomic_write import write_bytes;"
        "os.fsync = lambda _: os._exit(9);"
        "write_bytes(pathlib.Path(sys.argv[1]), b'new', fsync=True)"
    )
    assert subprocess.run([sys.executable, "-c", script, str(path)]).returncode == 9
    assert path.read_bytes() == b"old"
    assert [other.suffix == LEFTOVER_SUFFIX for other in sorted(tmp_path.iterdir())] == [
        True,
        False,
    ]
