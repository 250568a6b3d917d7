import json
import re
from dataclasses import replace

import pytest

from grader.analysis.class_report import class_report
from grader.results.record import ReviewItem
from problems.catalogue import bank_ids
from tests.browser import chromium, needs_browser, set_screen
from tests.grader.analysis.marked_class import marked_class
from tests.grader.exams.mock_exam import BOX, exam_text, issue

pytestmark = needs_browser

HOSTILE = "\"'></title><script>window.ran=1</script><img src=x onerror=window.ran=1>" + "W" * 90


def slipped(variant):
    return {**variant.answers, next(iter(variant.answers)): "987654"}


@pytest.mark.parametrize("half", [0, 1])  # An exam cannot hold the whole bank.
def test_the_class_report_fits_a_phone_and_shows_users_text_as_text(tmp_path, half):
    quoted, ids = json.dumps(HOSTILE), ["box.toml", *bank_ids()[half::2]]
    exam = exam_text(*ids, head=f'title = "Quiz"\ncourse = {quoted}\nsecret = "mock secret"\n')
    manifest = issue(tmp_path, exam, 1, BOX.replace('"A box"', quoted))
    manifest = replace(manifest, students=(replace(manifest.students[0], name=HOSTILE),))
    review = [ReviewItem(kind="unreadable", file=HOSTILE, detail=HOSTILE)]
    page = class_report(
        *marked_class(manifest, [[slipped] * len(ids)], title=HOSTILE, review=review)
    )
    # Without the policy, so that it is the escaping that is tested.
    page, policies = re.subn('<meta http-equiv="Content-Security-Policy"[^>]*>', "", page)
    assert policies == 1
    (tmp_path / "page.html").write_text(page, encoding="utf-8")
    with chromium(tmp_path / "profile") as browser:
        set_screen(browser, 360, 700)
        browser.get((tmp_path / "page.html").as_uri())
        run = browser.execute_script
        run("document.querySelectorAll('details').forEach(fold => fold.open = true)")
        assert run("return document.documentElement.scrollWidth") <= 360
        assert run("return window.ran") is None
        assert not browser.find_elements("css selector", "script, link, [src]:not([src^='data:'])")
        assert HOSTILE in run("return document.querySelector('h1').textContent")
