import pytest

from tests.browser import CHROMIUM, DRIVER, chromium, set_screen


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    """One for all the tests of the app. Each test's server has an address of its own."""
    if not (CHROMIUM and DRIVER):
        pytest.skip("needs chromium and chromedriver")
    with chromium(tmp_path_factory.mktemp("profile")) as driver:
        set_screen(driver, 1280, 800)
        yield driver
