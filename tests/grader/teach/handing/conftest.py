import shutil

import pytest

from grader.exams.building import build_exam
from tests.grader.teach.handing.box_course import BoxCourse, write_course


@pytest.fixture(scope="session")
def _box_course(tmp_path_factory):
    folder = write_course(tmp_path_factory.mktemp("box"))
    build_exam(folder / "quiz/exam.toml", folder / "roster.csv", folder / "quiz/exam", pdf=False)
    return folder


@pytest.fixture
def course(_box_course, tmp_path, monkeypatch):
    """Built by the command's function. New papers get no PDFs, which would take most time."""
    for module in ("papers", "reissuing"):
        monkeypatch.setattr(f"grader.course.handing.{module}.has_typst", lambda: False)
    return BoxCourse(shutil.copytree(_box_course, tmp_path / "course"))
