"""A folder that is renamed while Keelmark works in it is never made again."""

import json
import os
import shutil
from contextlib import contextmanager
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

import pytest

from grader.files.workers import no_progress
from grader.grading.run import grade_exam
from grader.results.folder import finished
from grader.review.override_rows import change_overrides
from problems.errors import InputError
from tests.grader.exams.mock_exam import contents, grade
from tests.grader.review.mock_class import cases, served, troubled_class

RESULTS = pytest.param(
    "out", marks=pytest.mark.skipif(os.name == "nt", reason="Windows keeps a locked folder's name")
)


def give_half_a_mark(server):
    """As the page does. It gives the fault that the page would show."""
    case = cases(server.desk, "unexplained")[0]
    body = json.dumps({"cases": [case.key], "action": "marks", "typed": "0.5"}).encode()
    request = Request(f"{server.url}decide", body, {"Origin": f"http://{server.host}"})
    try:
        build_opener(ProxyHandler({})).open(request).close()
    except HTTPError as refusal:
        with refusal:
            return json.load(refusal)["fault"]
    return ""


def scores(folder):
    return [student.score for student in finished(folder).students]


@pytest.mark.parametrize("name", ["exam", RESULTS])
def test_review_waits_for_a_renamed_folder_and_keeps_every_decision(tmp_path, name):
    troubled_class(tmp_path)
    with served(tmp_path) as server:
        assert give_half_a_mark(server) == ""
        (tmp_path / name).rename(tmp_path / "renamed")
        before = contents(tmp_path)
        assert f"{tmp_path / name}: this folder has been renamed" in give_half_a_mark(server)
        assert not (tmp_path / name).exists()
        assert contents(tmp_path) == before
        (tmp_path / "renamed").rename(tmp_path / name)
        assert give_half_a_mark(server) == ""
    assert scores(tmp_path / "out") == [4, 2.5, 2.5, 2]


@pytest.mark.parametrize("name", ["exam", RESULTS])
def test_decisions_count_under_the_new_name(tmp_path, name):
    troubled_class(tmp_path)
    with served(tmp_path) as server:
        give_half_a_mark(server)
        (tmp_path / name).rename(tmp_path / "renamed")
        assert give_half_a_mark(server)
    assert not (tmp_path / name).exists()
    exam, out = (tmp_path / ("renamed" if own == name else own) for own in ("exam", "out"))
    assert scores(out) == [4, 2.5, 2, 2]
    assert not grade_exam(exam, [tmp_path / "in"], out).moved


def test_review_does_not_write_over_newer_results_of_the_same_name(tmp_path):
    troubled_class(tmp_path)
    with served(tmp_path) as server:
        shutil.copytree(tmp_path / "in", tmp_path / "fewer", ignore=shutil.ignore_patterns("0.csv"))
        grade_exam(tmp_path / "exam", [tmp_path / "fewer"], tmp_path / "new")
        shutil.copytree(tmp_path / "new", tmp_path / "out", dirs_exist_ok=True)
        assert "replaced or changed since the review began" in give_half_a_mark(server)
    assert scores(tmp_path / "out") == [None, 2, 2, 2]


def test_an_exam_that_is_renamed_as_a_decision_is_stored_is_not_made_again(tmp_path):
    troubled_class(tmp_path)
    with served(tmp_path) as server:
        marked = server.desk.marked
        exam = marked.exam_folder
        with pytest.raises(InputError, match="renamed"), marked.deciding({"s2"}):
            exam.rename(tmp_path / "renamed")
            change_overrides(exam, marked.manifest)
    assert not exam.exists()
    assert scores(tmp_path / "out") == [4, 2, 2, 2]


@pytest.mark.parametrize("name", [RESULTS])
def test_grading_does_not_make_its_renamed_results_again(tmp_path, name):
    troubled_class(tmp_path)

    @contextmanager
    def rename_after(task):
        yield no_progress
        (tmp_path / name).rename(tmp_path / "renamed")

    shutil.rmtree(tmp_path / "in")
    with pytest.raises(InputError, match="renamed"):
        grade(tmp_path, {"notes.txt": b"No sheet"}, stage=rename_after)
    assert not (tmp_path / name).exists()
    assert scores(tmp_path / "renamed") == [4, 2, 2, 2]
