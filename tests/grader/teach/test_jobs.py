import json
import time
from contextlib import closing
from functools import partial

import pytest

from grader.teach import jobs, web
from tests.grader.teach import mock_work
from tests.grader.teach.running_app import QuickApp
from tests.grader.teach.small_course import MARK


@pytest.fixture
def app(quiz_course):
    app = QuickApp(quiz_course, in_background=True)
    with closing(app.app.extensions[web.STATE].jobs) as app.jobs:
        yield app


def progress_until(app, **wanted):
    for _ in range(3000):
        if wanted.items() <= (now := json.loads(app.get("work/1/progress").content)).items():
            return now
        time.sleep(0.02)
    raise AssertionError(now)


def test_work_shows_its_progress_keeps_other_work_waiting_and_stops(app, tmp_path):
    work = partial(mock_work.count_for_ever, tmp_path / "trace")
    app.jobs.start("Counting <b>", work, app.url + MARK, app.url)
    assert progress_until(app, done=3)["words"] == "Counting: 3 of 7"
    assert "Counting <b>" in app.get().all(".notice")[0]
    assert "is still running" in app.get(MARK).drop("work", ("a.csv", b"a")).text
    assert "Quit while work is running?" in app.get().press("Quit").text

    app.get().follow("See its progress").press("Stop")
    progress_until(app, running=False)
    page = app.get("work/1")
    assert MARK in page.url and '"Counting <b>" was stopped' in page.text
    assert (tmp_path / "trace").read_bytes() == b"tidied up"
    assert not app.get().all(".notice")


def test_work_that_does_not_answer_is_ended_all_the_same(app, monkeypatch):
    monkeypatch.setattr(jobs, "_SECONDS_TO_STOP", 0.1)
    job = app.jobs.start("Work", mock_work.never_report, app.url, app.url)
    progress_until(app, words="Stuck")
    app.jobs.close()
    assert job.state == "stopped"


def test_work_that_the_system_kills_says_so(app):
    app.jobs.start("Work", mock_work.die, app.url + MARK, app.url)
    progress_until(app, running=False)
    page = app.get().follow("See what came of it")
    assert MARK in page.url and "The computer ended this work" in page.text


def test_a_fault_in_keelmark_is_owned_up_to_and_its_details_are_printed(quiz_course, capsys):
    app = QuickApp(quiz_course)
    app.app.extensions[web.STATE].jobs.start("Work", mock_work.fail, app.url, app.url)
    assert "This is a fault in Keelmark" in app.get("work/1").text
    assert "ZeroDivisionError" in capsys.readouterr().err
