import re
from dataclasses import replace
from pathlib import Path

import pytest

import keelmark
from grader.render.feedback import feedback_page
from grader.render.marked_paper import ChangeByHand
from problems.catalogue import bank_ids
from tests.browser import chromium, needs_browser, set_screen
from tests.grader.render.html.example import marked, paper_of

pytestmark = needs_browser

HOSTILE = "\"'></title><script>window.ran=1</script><img src=x onerror=window.ran=1>" + "W" * 90
TRUSS = Path(__file__).parents[4] / "examples" / "roof-truss" / "roof-truss.toml"


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("profile")) as driver:
        set_screen(driver, 360, 700)
        yield driver


@pytest.fixture(scope="module")
def pages():
    problems = []
    for id in bank_ids():
        variant = keelmark.generate(id, seed=1)
        first, *_, last = variant.answers
        problem = marked(variant, {**variant.answers, first: "987654", last: HOSTILE})
        problems.append(replace(problem, heading=HOSTILE))
    truss = marked(keelmark.generate(TRUSS, seed=1), {"verdict": "A", "flatter": HOSTILE})
    problems.append(replace(truss, set_marks={"flatter": 1}, comments={"flatter": HOSTILE}))
    texts = dict.fromkeys(("title", "course", "student_id", "student_name"), HOSTILE)
    overrides = (ChangeByHand(HOSTILE, HOSTILE),)
    paper = paper_of(*problems, notes=(HOSTILE,), overrides=overrides, **texts)
    return {"feedback": feedback_page(paper, show_solution=True)}


@pytest.mark.parametrize("name", ["feedback"])
def test_a_page_fits_a_phone_and_shows_users_text_as_text(browser, pages, name, tmp_path):
    # Without the policy, so that it is the escaping that is tested.
    page = re.sub('<meta http-equiv="Content-Security-Policy"[^>]*>', "", pages[name])
    assert page != pages[name]
    (tmp_path / "page.html").write_text(page, encoding="utf-8")
    browser.get((tmp_path / "page.html").as_uri())
    run = browser.execute_script
    run("document.querySelectorAll('details').forEach(one => one.open = true)")
    assert run("return document.documentElement.scrollWidth") <= 360
    assert run("return window.ran") is None
    assert not browser.find_elements("css selector", "script, link, [src]:not([src^='data:'])")
    assert HOSTILE in run("return document.querySelector('h1').textContent")


def test_the_policy_leaves_the_styles_working(browser, pages, tmp_path):
    (tmp_path / "page.html").write_text(pages["feedback"], encoding="utf-8")
    browser.get((tmp_path / "page.html").as_uri())
    slip = browser.find_element("css selector", "td.outlined")
    assert slip.text.endswith("✗")
    assert slip.value_of_css_property("outline-style") == "solid"
    assert browser.execute_script("return document.querySelector('img').naturalWidth") > 0
