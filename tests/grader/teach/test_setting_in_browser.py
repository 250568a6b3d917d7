from selenium.webdriver import Keys

from tests.browser import axe_faults
from tests.grader.teach.running_app import in_browser
from tests.grader.teach.set_papers import keys

HAS_A_PAGE = "return document.querySelector('#leaves img')?.naturalWidth > 0"


def test_a_paper_is_set_by_clicks_and_keys_and_nothing_typed_is_lost(browser, tmp_path):
    with in_browser(browser, tmp_path) as me:
        me.open("new").type("Title", "Week 1", Keys.ENTER).sees("Add problems")
        me.type("Search", "shifted weight").sees("found")
        me.click("Add Heel from a shifted weight", then="On the paper")
        me.click("Done", then="Go on to Hand out").click("1 Heel", then="Move up")
        me.until(lambda b: b.execute_script(HAS_A_PAGE), "no page")

        me.type("Marks", "1x").sees('"1x" cannot be read')
        browser.switch_to.active_element.send_keys(Keys.BACKSPACE, "2", Keys.ENTER)
        me.sees("12 marks").until(lambda _: "cannot be read" not in me.text, "a fault")

        me.click("Numbers").field("Metacentric height").send_keys("F")
        me.sees("Changed")
        browser.switch_to.active_element.send_keys(Keys.TAB, "0.65", Keys.ENTER)
        me.click("The same as text", then="with a GM of 0.65 m")
        me.click("What is asked").click("Wording")
        assert axe_faults(browser) == []

        me.type("Title", "A list").control("The paper").send_keys(Keys.ENTER)
        me.sees("Time allowed").type("Date", "14 March")
        browser.refresh()
        me.until(lambda _: "date" in keys(tmp_path / "week-1/exam.toml"), "no date")
    assert keys(tmp_path / "week-1/exam.toml") == {
        "format": 2,
        "title": "Week 1",
        "date": "14 March",
        "problem": [{"id": "weight-shift", "marks": 12, "given": {"gm": 0.65}, "title": "A list"}],
    }
