import subprocess
import sys

import pytest

from grader.results.folder import load_results
from tests.browser import chromium, needs_browser, set_screen
from tests.grader.exams.mock_exam import box_answers
from tests.grader.review.mock_class import essay_class, served, troubled_class

pytestmark = needs_browser

HOSTILE = "\"'></dd><script>window.ran=1</script><img src=x onerror=window.ran=1>"


class Page:
    def __init__(self, driver):
        self.driver = driver

    def text(self, selector):
        return self.driver.find_element("css selector", selector).text

    def press(self, keys):
        from selenium.webdriver import ActionChains

        ActionChains(self.driver).send_keys(keys).perform()
        self._wait()

    def click(self, words, within=""):
        path = f'({within}//a|{within}//button)[contains(., "{words}")]'
        self.driver.find_element("xpath", path).click()
        self._wait()

    def _wait(self):
        from selenium.common import WebDriverException
        from selenium.webdriver.support.wait import WebDriverWait

        is_ready = "return document.readyState == 'complete' && !document.querySelector('.is-busy')"
        wait = WebDriverWait(self.driver, 60, 0.05, [WebDriverException])
        wait.until(lambda driver: driver.execute_script(is_ready))


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("profile")) as driver:
        set_screen(driver, 1366, 768)
        yield Page(driver)


def scores(folder):
    return [one.score for one in load_results(folder / "out").students]


def test_the_command_takes_a_class_through_by_keys_alone(page, tmp_path):
    manifest = troubled_class(tmp_path)
    mass = box_answers(manifest.students[3])["mass"]
    command = [sys.executable, "-m", "keelmark", "exam", "review", tmp_path / "out", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as review:
        try:
            assert review.stdout.readline().startswith("3 cases")
            page.driver.get(review.stdout.readline().strip())
            assert "see the margin" in page.text("#work td.outlined")
            assert f"key {mass[:3]}" in page.text("#work td.outlined")
            page.press(f"{mass}\n")
            assert "s4 Delphine goes from 2 / 4 to 4 / 4" in page.text("#news")
            page.press("j")
            assert "Cyprian" in page.text("main h2")
            page.press("ym1\n")
            assert (scores(tmp_path), page.text("main h2")) == (
                [4, 3, 3, 4],
                "Nothing is left to decide",
            )
            page.press("u")
            assert scores(tmp_path) == [4, 2, 2, 4]
            page.press("a")
            page.click("Finish")
            assert "Every decision is saved" in page.text("main")
            assert review.wait(60) == 0
            assert "1 case left" in review.stdout.read()
        finally:
            review.kill()


def test_written_parts_are_marked_across_the_class_and_stay_text(page, tmp_path):
    essay_class(tmp_path, (HOSTILE, "", "It is light."))
    with served(tmp_path) as server:
        page.driver.get(server.url)
        assert HOSTILE in page.text("main")
        assert "By Archimedes." in page.text("main")
        page.press("9\n")
        assert "from 0 to 3" in page.text("#fault")
        page.press("1.5\n")
        page.press("z")
        page.press(f"n{HOSTILE}\nf")
        assert scores(tmp_path) == [5.5, 4, 7, None]
        page.click("Decided")
        assert HOSTILE in page.text("main")
        assert not page.driver.find_elements("css selector", "body script, img")
        page.click("Undo", within="//main")
        assert scores(tmp_path) == [None, 4, 7, None]


def test_the_work_is_scrolled_to_the_step_that_is_to_be_marked(page, tmp_path):
    essay_class(tmp_path, ("It is light.",))
    where = """
        const step = document.querySelector("#work .outlined");
        return [work.scrollTop > 0, step.getBoundingClientRect().bottom <= innerHeight]"""
    with served(tmp_path) as server:
        set_screen(page.driver, 1366, 260)
        try:
            page.driver.get(server.url)
            assert page.driver.execute_script(where) == [True, True]
        finally:
            set_screen(page.driver, 1366, 768)


def test_any_mark_is_changed_from_its_script_and_only_with_a_reason(page, tmp_path):
    troubled_class(tmp_path)
    with served(tmp_path) as server:
        page.driver.get(server.url)
        page.click("All scripts")
        page.click("Annika")
        page.press("3\n")
        assert scores(tmp_path)[0] == 4
        page.press("Handed in late\n")
        assert scores(tmp_path)[0] == 3
        assert "Handed in late" in page.text("#work")
    page.press("u")
    assert "Review has stopped" in page.text("#fault")


def test_a_cell_is_clicked_and_upheld(page, tmp_path):
    troubled_class(tmp_path)
    with served(tmp_path) as server:
        page.driver.get(server.url)
        page.click("All scripts")
        page.click("Bohdan")
        page.click("→", within="//*[@id='work']//td")
        assert "Problem 1: mass" in page.text("main dl")
        assert "Uphold" not in page.text("main")
        page.click("✗", within="//*[@id='work']//td")
        assert "Unexplained value, which costs 2 marks" in page.text("main dl")
        page.press("\n")
        assert "s2 Bohdan goes from 2 / 4 to 4 / 4" in page.text("#news")
        assert "✓" in page.text("#work td.outlined")
        assert "Unexplained" not in page.text("#work")
        page.driver.find_element("xpath", "//option[contains(., 'The total')]").click()
        page.click("Set the marks to")
        page.press("75%\nHanded in late\n")
        assert "Total changed from 4 to 3: Handed in late" in page.text("main")


def test_undo_in_a_stale_window_takes_back_its_own_decision_and_no_other(page, tmp_path):
    essay_class(tmp_path, ("It is light.", "It displaces its weight."))
    with served(tmp_path) as server:
        driver = page.driver
        driver.get(server.url)
        page.press("nName the principle\n1\n")
        page.click("All scripts")
        page.click("Annika")
        page.click("Why does it float?", within="//*[@id='work']")
        page.press("nOn appeal\n2\n")
        assert "(replaced by a later decision)" in page.text(".decisions")
        first, address = driver.current_window_handle, driver.current_url
        driver.switch_to.new_window("tab")
        driver.get(server.url)
        page.press("f")
        assert scores(tmp_path)[:2] == [6, 7]
        driver.get(address)
        second = driver.current_window_handle
        driver.switch_to.window(first)
        page.press("u")
        assert scores(tmp_path)[:2] == [5, 7]
        assert "Name the principle" in page.text("#work")
        assert "On appeal" not in page.text("#work")
        driver.close()
        driver.switch_to.window(second)
        page.click("Undo", within="//tr[contains(., 'On appeal')]")
        assert "undone already" in page.text("#fault")
        assert scores(tmp_path)[:2] == [5, 7]


def test_the_class_reports_figures_lead_to_the_scripts_behind_them(page, tmp_path):
    troubled_class(tmp_path)
    page.driver.get((tmp_path / "out/report.html").as_uri())
    page.driver.find_element("css selector", ".beside td a").click()
    assert page.text("aside:target table").split() == ["s2", "Bohdan", "2", "s3", "Cyprian", "2"]
    page.driver.find_element("css selector", "aside:target table a").click()
    assert page.driver.current_url.endswith("feedback/s2.html#p1")
