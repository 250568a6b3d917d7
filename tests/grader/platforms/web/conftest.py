import shutil

import pytest

from grader.platforms.web.downloads import Pin, downloaded, npm_files
from tests.browser import axe_source, chromium, set_screen
from tests.grader.platforms.web.mock_course import Course, export
from tests.grader.platforms.web.visiting import Student, hosted

SCORM_AGAIN = Pin(
    "scorm-again@3.4.3",
    "scorm-again-3.4.3.tgz",
    "f182724b4614c34a616a92d7e4d8967392013c5fae74116db98a5c5a11db5edb",
)


@pytest.fixture(scope="session")
def scripts():
    """Other people's, by name."""
    if not shutil.which("npm"):
        pytest.skip("needs npm, to fetch the browser's Python")
    packages = downloaded((SCORM_AGAIN,))
    return {
        "axe": axe_source(),
        "scorm-again": npm_files(packages[SCORM_AGAIN], "dist/scorm12.js")[0].decode(),
    }


@pytest.fixture(scope="module")
def phone(scripts, tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("profile")) as browser:
        set_screen(browser, 360, 740, is_touch=True)
        yield Student(browser)


@pytest.fixture(scope="session")
def package(scripts, tmp_path_factory):
    with export(tmp_path_factory.mktemp("export"), "--checks", "2") as package:
        yield package


@pytest.fixture
def course(package, scripts, tmp_path):
    """At an address of its own, so that the browser holds nothing for it."""
    package.extractall(tmp_path / "activity")
    with hosted(tmp_path) as host:
        yield Course(host, scripts["scorm-again"])
