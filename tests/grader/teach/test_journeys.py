"""An instructor's whole way through the app, from an empty folder, with clicks and keys alone."""

import csv
import io
import zipfile
from urllib.request import ProxyHandler, build_opener

import pytest
from pypdf import PdfReader
from selenium.webdriver import ActionChains, Keys

from grader.authoring.simulation.scanned_scripts import hand_in_script
from grader.exams.manifest import load_manifest
from keelmark.cli import main
from tests.browser import axe_faults
from tests.grader.scans.mock_scans import MODEL
from tests.grader.teach.running_app import in_browser
from tests.grader.teach.small_course import MARK, ROSTER, sheet


@pytest.fixture
def course(tmp_path):
    (tmp_path / "course").mkdir()
    (tmp_path / "class.csv").write_text(ROSTER, encoding="utf-8")
    return tmp_path / "course"


def taken(instructor, link):
    """What the link gives."""
    address = instructor.control(link).get_attribute("href")
    with build_opener(ProxyHandler({})).open(address) as answer:
        return io.BytesIO(answer.read())


def press(instructor, *keys):
    ActionChains(instructor.browser).send_keys(*keys).perform()


def set_a_quiz(instructor, course):
    instructor.click("Add your class", "Who is in the class?")
    instructor.drop("Your roster", course.parent / "class.csv", then="Bo <b>Chen")
    instructor.click("Set the first", "What does it start")
    press(instructor, "Quiz", Keys.ENTER)
    instructor.sees("Add problems")
    press(instructor, "shifted weight")
    instructor.sees("found.").click("Add Heel from a shifted weight", "On the paper")
    instructor.click("Done: see the paper", "Go on to Hand out")


def test_from_a_class_list_to_the_terms_gradebook(browser, course, tmp_path):
    with in_browser(browser, course, in_background=True) as instructor:
        assert axe_faults(browser) == []
        set_a_quiz(instructor, course)
        instructor.click("Go on to Hand out", "Ready for 3 students")
        ActionChains(browser).double_click(instructor.control("Make the papers")).perform()
        instructor.sees("Print all papers")
        printed = "".join(p.extract_text() for p in PdfReader(taken(instructor, "Print all")).pages)
        assert all(name in printed for name in ("Ann Lee", "Bo <b>Chen", "Cy Diaz"))

        with zipfile.ZipFile(tmp_path / "download.zip", "w") as download:
            download.writestr("ann.csv", sheet(course, "s1", right=True))
            download.writestr("bo.csv", sheet(course, "s2", right=False))
        instructor.click("Course", "Papers made").click("Drop in the work", "The students' work")
        instructor.drop("Add the students' sheets", tmp_path / "download.zip", then="2 of 3")
        assert axe_faults(browser) == []

        instructor.click("Review 1 case", "Nothing is filled in")
        press(instructor, "m", "50%", Keys.ENTER)
        instructor.sees("Nothing is left to decide").click("Finish", "ready for 2 of 3 students")
        instructor.click("Make the zip", "Download quiz-feedback.zip")
        names = zipfile.ZipFile(taken(instructor, "Download quiz-feedback")).namelist()
        assert sorted(name[-6:] for name in names if name.endswith(".pdf")) == ["s1.pdf", "s2.pdf"]
        instructor.click("Course", "Handed back")
        assert axe_faults(browser) == []

        instructor.click("Term", "missing").click("Cy Diaz", "Marks")
        instructor.click("Quiz").click("Excuse", "is excused from Quiz").click("Term", "excused")
        shown = taken(instructor, "CSV file").getvalue()
        instructor.click("Quit", "Keelmark has stopped")

    assert main(["course", str(course)]) == 0
    assert (course / "gradebook.csv").read_bytes() == shown
    rows = list(csv.DictReader(io.StringIO(shown.decode("utf-8-sig"))))
    assert [row["total_percent"] for row in rows] == ["100", "50", ""]
    assert rows[2]["quiz:mark"] == "excused"


def test_a_handwritten_paper_from_its_scans_to_its_resit(browser, course, tmp_path):
    with in_browser(browser, course) as instructor:
        set_a_quiz(instructor, course)
        instructor.click("The paper:", "Pass mark").type("Pass mark", "40%", Keys.TAB)
        instructor.field("Students' answers").send_keys("H")
        instructor.sees("Saved.").click("Go on to Hand out", "Ready for 3 students")
        instructor.click("Make the papers", "Print 3 spare papers")

        exam = course / "quiz/exam"
        hand_in_script(load_manifest(exam), exam, tmp_path / "scans", 0, 0)
        instructor.click("Mark", "Add the scans").click("Other ways to mark", "Handwriting model")
        instructor.drop("Add the model", MODEL, then="The model is kept")
        instructor.drop("Add the scans", *(tmp_path / "scans").iterdir(), then="The marks")
        assert "1 of 3 marked" in instructor.text

        instructor.click("Hand back the feedback", "A resit").click(
            "See who would sit it", "absent"
        )
        instructor.click("Make the resit", "Print all papers")
        assert "Quiz (resit)" in instructor.text
        printed = "".join(p.extract_text() for p in PdfReader(taken(instructor, "Print all")).pages)
        assert [name in printed for name in ("Ann Lee", "Bo <b>Chen", "Cy Diaz")] == [0, 1, 1]
        assert "Quiz (resit)" in instructor.click("Term", "Gradebook").text


def test_a_double_click_whose_second_half_reaches_the_next_page_does_one_thing(
    browser, quiz_course
):
    def click_on(words, count):
        middle = """arguments[0].scrollIntoView();
            const {x, y} = arguments[0].getBoundingClientRect(); return {x: x + 5, y: y + 5}"""
        mouse = browser.execute_script(middle, instructor.control(words))
        for kind in ("mousePressed", "mouseReleased"):
            event = mouse | {"type": kind, "button": "left", "clickCount": count}
            browser.execute_cdp_cmd("Input.dispatchMouseEvent", event)

    (quiz_course / "quiz/handed-in").mkdir()
    for id in ("s1", "s2", "s3"):
        (quiz_course / f"quiz/handed-in/{id}.csv").write_bytes(sheet(quiz_course, id, right=False))
    with in_browser(browser, quiz_course) as instructor:
        instructor.open(MARK)
        click_on("Take out s1.csv", 1)
        instructor.sees("2 files dropped in")
        click_on("Take out s2.csv", 2)
        instructor.click("Review 2 cases", "To decide (2)")
        click_on("a Noted", 1)
        instructor.sees("To decide (1)")
        click_on("a Noted", 2)
        instructor.click("Decided", "Seen, and nothing is to change")
        assert "To decide (1)" in instructor.text
