"""Homework whose exam file sets free working."""

import zipfile
from pathlib import Path

import pytest
from selenium.webdriver import Keys

from keelmark.cli import main
from problems.question import WORKING
from tests.browser import needs_browser
from tests.grader.platforms.web.mock_course import DATA, Course
from tests.grader.platforms.web.own_lines import (
    RIGHT,
    RIGHT_RESULTS,
    SHIFT,
    lines_of,
    margin_of,
    press_button,
)
from tests.grader.platforms.web.visiting import hosted

pytestmark = needs_browser

SAMPLE = Path(__file__).with_name("samples") / "suspend-data-format-2-lines.txt"
EXAM = f"""
title = "Own lines"
[[problem]]
id = "{SHIFT}"
marks = 30
working = "free"
[[problem]]
id = "buoy"
marks = 10
"""


@pytest.fixture(scope="module")
def activity(scripts, tmp_path_factory):
    folder = tmp_path_factory.mktemp("free")
    (exam := folder / "exam.toml").write_text(EXAM, encoding="utf-8")
    options = ["--out", str(folder / "a.zip"), "--variants", "1", "--checks", "3"]
    assert main(["export", "scorm", str(exam), *options]) == 0
    with zipfile.ZipFile(folder / "a.zip") as package:
        package.extractall(folder / "activity")
    return folder


@pytest.fixture
def course(activity, scripts):
    with hosted(activity) as host:
        host.gives_python.clear()
        yield Course(host, scripts["scorm-again"])


def test_lines_that_the_platform_saved_are_checked_and_graded(phone, course):
    course.records["s001"] = {DATA: SAMPLE.read_text("ascii").strip()}
    course.host.gives_python.set()
    with course.sitting(phone):
        phone.go(SHIFT)
        assert phone.answers == {WORKING: RIGHT.replace(" x ", " × "), **RIGHT_RESULTS}
        assert not phone.find("#switch").is_displayed()
        press_button(phone, "#hint")
        assert "needs a check first" in phone.find("#note").text
        press_button(phone, "#check")
        assert phone.find("#marks").text == "30 of 30 marks" and margin_of(phone) == ["✓"] * 4
    assert course.grade() == pytest.approx(75)
    assert "= 412.8}GG1 =" in course.records["s001"][DATA]


def test_lines_past_the_platforms_room_are_named_and_outlast_another_devices(phone, course):
    long = "\n".join(f"{number} x 1000 = {number}000 tonne metres" for number in range(1, 150))
    with course.sitting(phone):
        phone.go("buoy")
        phone.type(first := phone.find("#sheet input").get_attribute("name"), "11")
        phone.go(SHIFT)
        phone.type(WORKING)
        phone.paste(long)
        phone.wait("warnings.textContent.includes('no room')")
        assert "“Heel from a shifted weight” will be kept in this browser only" in phone.warnings

    # Another address has another store, as another device has.
    with hosted(course.host.folder) as elsewhere:
        elsewhere.gives_python.clear()
        elsewhere.take_post, home, course.host = course.host.take_post, course.host, elsewhere
        with course.sitting(phone):
            assert "“Heel from a shifted weight” are in the browser you used" in phone.warnings
            phone.go("buoy")
            assert phone.answers == {first: "11"}
            phone.go(SHIFT)
            phone.type(WORKING, "new", Keys.ENTER, "lines")
        course.host = home

    with course.sitting(phone):
        phone.go(SHIFT)
        assert lines_of(phone) == "new\nlines"
        press_button(phone, "#pad .note button")
        assert lines_of(phone) == f"new\nlines\n\n{long}" and phone.count("#pad .note") == 0
