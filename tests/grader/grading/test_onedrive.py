"""OneDrive makes folders read-only. Windows then lets them be renamed, but not removed."""

import errno
import os
import stat
from pathlib import Path

import pytest

from keelmark.cli import main
from tests.grader.exams.mock_exam import BOX_EXAM, box_sheet, contents, issue, put, write_exam

GRADE = "exam grade exam in --out out --no-pdf"
REGRADE = f"{GRADE} --regrade exam.toml"


def run(command):
    return main(command.split())


@pytest.fixture(autouse=True)
def course(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    put(Path("in"), {"a.csv": box_sheet(issue(tmp_path, students=1), 0)})
    keys = ("answers.csv", "final-answers.pdf", "solutions/s001-solutions.pdf", "all-papers.pdf")
    put(Path("exam/instructor"), dict.fromkeys(keys, b"old key"))
    assert run(GRADE) == 0


@pytest.fixture(params=["read-only", "never removed"])
def sync(request, monkeypatch):
    """It gives a function that does to every folder what OneDrive does."""
    read_only, rmdir, chmod = set(), os.rmdir, os.chmod

    def guarded_rmdir(path, *, dir_fd=None):
        if request.param == "never removed" or os.stat(path, dir_fd=dir_fd).st_ino in read_only:
            raise PermissionError(errno.EACCES, "Access is denied", path)
        rmdir(path, dir_fd=dir_fd)

    def noted_chmod(path, mode, **options):
        read_only.discard(Path(path).stat().st_ino)
        chmod(path, mode, **options)

    def sync():
        for folder in filter(Path.is_dir, Path().rglob("*")):
            if os.name == "nt":
                folder.chmod(stat.S_IREAD)
            read_only.add(folder.stat().st_ino)

    monkeypatch.setattr(os, "rmdir", guarded_rmdir)
    monkeypatch.setattr(Path, "chmod", noted_chmod)
    sync.leaves_folders = request.param == "never removed"
    return sync


def test_grading_and_regrading_can_be_repeated(sync):
    for marks in (None, None, 8, 6):
        sync()
        write_exam(Path(), BOX_EXAM + f"marks = {marks or 4}\n")
        assert run(REGRADE if marks else GRADE) == 0
        assert f"{marks or 4} out of {marks or 4}" in Path("out/feedback/s001.txt").read_text(
            "utf-8"
        )
    assert Path("exam/instructor/solutions/s001-solutions.pdf").read_bytes().startswith(b"%PDF")
    assert [name for name in contents(Path()) if "grading/" in name] == []
    assert sync.leaves_folders or not list(Path().rglob(".keelmark-*grading"))


@pytest.mark.parametrize(
    "busy",
    ["grades.csv", "feedback/s001.html", "records/s001.json", "solutions", "final-answers.pdf"],
)
def test_a_regrade_that_meets_an_open_file_changes_nothing(monkeypatch, capsys, busy):
    write_exam(Path(), BOX_EXAM + "marks = 2\n")
    before = contents(Path())

    def refusing(move):
        def guarded(source, target):
            places = Path("out", busy), Path("exam/instructor", busy)
            if source in places or target in places:
                raise PermissionError(errno.EACCES, "Access is denied")
            return move(source, target)

        return guarded

    monkeypatch.setattr(Path, "replace", refusing(Path.replace))
    monkeypatch.setattr(Path, "rename", refusing(Path.rename))
    assert run(REGRADE) == 2
    assert f"{Path(busy)}: this cannot be replaced" in capsys.readouterr().err
    assert contents(Path()) == before
