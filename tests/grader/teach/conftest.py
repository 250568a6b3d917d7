import pytest

from tests.browser import CHROMIUM, DRIVER, chromium, set_screen
from tests.grader.teach.small_course import built_course, copy_of


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    """One for all the tests of the app. Each test's server has an address of its own."""
    if not (CHROMIUM and DRIVER):
        pytest.skip("needs chromium and chromedriver")
    with chromium(tmp_path_factory.mktemp("profile")) as driver:
        set_screen(driver, 1280, 800)
        yield driver


@pytest.fixture(scope="session")
def _built_course(tmp_path_factory):
    return built_course(tmp_path_factory.mktemp("built"))


@pytest.fixture
def quiz_course(_built_course, tmp_path, monkeypatch):
    """Its feedback comes without PDFs, which would take most of the time."""
    monkeypatch.setattr("grader.grading.run.MOST_PDFS", 0)
    return copy_of(_built_course, tmp_path)
