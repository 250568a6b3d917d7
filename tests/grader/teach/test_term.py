"""The Term screen, on the marks of `mock_term.build_term`."""

import re
import shutil
from pathlib import Path

import pytest

from grader.course.course_file import parse_course
from grader.course.folder import open_course
from keelmark.cli import main
from tests.browser import axe_faults
from tests.grader.course.gradebook.mock_term import SAY, copy_of_term, worksheet, write_course
from tests.grader.teach.running_app import QuickApp, in_browser

SAMPLE = Path(__file__).parents[1] / "course" / "samples" / "course-1.toml"


@pytest.fixture
def term(tmp_path_factory):
    return copy_of_term(tmp_path_factory)


def total(page):
    return page.all(".tiles b")[0]


def test_the_screen_shows_and_offers_what_the_command_writes(term):
    shutil.copy(SAMPLE, term / "course.toml")
    assert main(["course", str(term)]) == 0
    page = QuickApp(term).get("term")
    cells = ".gradebook table:not(.list) tbody :is(th, td)"
    assert page.all(cells)[6:12] == [
        *("Bo Diaz bo", "60.0 %", "6 2 days late was 8", "excused", "3 does not count", "6 counts")
    ]
    written = page.tab.get("files/gradebook.html").all(cells)
    assert written[: len(page.all(cells))] == page.all(cells)
    assert page.follow("CSV file").content == (term / "gradebook.csv").read_bytes()
    assert page.follow("Download the workbook").content.startswith(b"PK")
    assert SAY in page.follow("Web page").text
    assert page.follow("total").all(".gradebook tbody th")[0] == "Cy Roe cy"
    assert "It counts as 60 %, with weight 2." in page.follow("Bo Diaz").text
    assert page.all(".behind tbody tr") == ["Cy Roe cy 16.7 % The total is below 50 %."]


def test_rules_are_saved_and_undone_with_every_comment_in_its_place(term):
    shutil.copy(SAMPLE, term / "course.toml")
    app = QuickApp(term)
    changes = {"weight:week-1": "1,5", "droppable:week-1": [], "due:test": "2025-04-01"}
    page = app.get("term/rules").press("Save", changes | {"due:test:time": "09:30"}, drop_lowest="")
    text = (term / "course.toml").read_text()
    assert "weight = 1.5\ndroppable = false\n\n# The second week.\n" in text
    assert "due = 2025-04-01T09:30:00" in text
    # Cy: (1.5·0 + 50 + 2·0)/4.5.
    assert total(app.get("term/student?id=cy")) == "11.1 %"
    undone = {"weight:week-1": "1", "droppable:week-1": "yes", "due:test": ""}
    page.press("Save", undone, drop_lowest="1")
    after = (term / "course.toml").read_text()
    assert after.replace("weight = 1\n", "") == SAMPLE.read_text()


def test_a_second_tab_saves_only_what_it_changed(term):
    app = QuickApp(term)
    first, second = app.get("term/rules"), app.get("term/rules")
    first.press("Save", {"weight:test": "3", "droppable:test": []}, late_penalty="5 %")
    second.press("Save", {"weight:week-1": "2"})
    saved = open_course(term).file
    assert [entry.weight for entry in saved.assignment] == [2, 1, 3, 1]
    assert (saved.late_penalty, saved.assignment[2].droppable) == (5, False)


def test_a_refused_form_comes_back_as_typed_with_each_fault_at_its_field(term):
    before = (term / "course.toml").read_text()
    typed = {"weight:test": "two", "weight:week-1": "4", "due:week-2": "0025-03-01"}
    page = QuickApp(term).get("term/rules").press("Save", typed, drop_lowest="1.5")
    faulty = {tag["name"]: tag["value"] for tag in page.soup.select("[aria-invalid]")}
    assert faulty == {"weight:test": "two", "due:week-2": "0025-03-01", "drop_lowest": "1.5"}
    assert (term / "course.toml").read_text() == before
    page.press("Save", {"weight:test": "2", "due:week-2": ""}, drop_lowest="1")
    assert [entry.weight for entry in open_course(term).file.assignment] == [4, 1, 2, 1]


def test_excuses_and_extensions_are_given_and_taken_back(term):
    shutil.copy(SAMPLE, term / "course.toml")
    app = QuickApp(term)
    page = app.get("term").follow("Ann Lee")
    for tab in (page, app.get("term/student?id=ann")):
        page = tab.press("Excuse from Week-2")
    assert open_course(term).file.assignment[1].excused == ("bo", "ann")
    page.press("Stop excusing from Week-2")
    page = app.get("term").follow("Bo Diaz").press("Save", {"extensions:week-1": "2025-03-06"})
    assert page.all("details[open] .fault") == ["Give a date after the due date, 7 Mar 2025."]
    page = page.press("Save", {"extensions:week-1": "2025-03-09"})
    assert total(page) == "66.7 %"  # (80 + 2·60)/3
    assert total(page.press("Take back the extension")) == "60.0 %"
    text, sample = (term / "course.toml").read_text(), SAMPLE.read_text()
    assert parse_course(text, "") == parse_course(sample, "")
    assert re.findall(".*#.*", text) == re.findall(".*#.*", sample)


def test_an_excuse_under_an_earlier_id_can_be_taken_back(term):
    write_course(term, test='excused = ["ann"]')
    (term / "roster.csv").write_text("id,name,other id\n20/41 &#ö?,Ann Lee,ann\n", "utf-8")
    page = QuickApp(term).get("term").follow("Ann Lee").press("Stop excusing")
    assert total(page) == "96.7 %"
    assert "excused" not in (term / "course.toml").read_text()


def test_a_worksheet_is_dropped_in_and_removed(term):
    write_course(term, "late_penalty = 10", week_2="due = 2025-03-14")
    app = QuickApp(term)

    def drop(content):
        page = app.get("term/late")
        for form in page.soup.select("form:has(.drop):not([action$='week-2'])"):
            form.decompose()
        return page.drop("times", ("Grades.csv", content))

    assert "Grades.csv: row 2" in drop(worksheet(ann="01/02/2025")).all(".notice.fault")[0]
    page = drop(worksheet(ann="Saturday, 15 March 2025, 8:00 AM"))
    assert "Ann Lee 15 Mar 2025, 08:00 1 10 9" in page.all("tbody tr")
    assert "15 Mar" not in page.press("Remove the file of dates").text


@pytest.mark.parametrize(
    "typed", ['[[Assignment]]\nFolder = "week-1"\n', 'assignment = [{ folder = "week-1" }]\n']
)
def test_a_course_file_typed_on_windows_is_changed_and_added_to(term, typed):
    (path := term / "course.toml").write_bytes(typed.replace("\n", "\r\n").encode("utf-8-sig"))
    app = QuickApp(term)
    app.get("term/rules").press("Save", {"weight:week-1": "2"})
    app.get("term/topics").press("Make a practice assignment")
    listed = [(entry.folder, entry.weight) for entry in open_course(term).file.assignment]
    assert listed == [("week-1", 2), ("practice-1", 0)]
    assert path.read_bytes().count(b"\n") == path.read_bytes().count(b"\r\n")


def test_one_click_makes_one_practice_assignment(term):
    page = QuickApp(term).get("term/topics")
    assert SAY in page.text
    for _ in range(2):
        assert "Area of a deck" in page.press("Make a practice assignment").text
    assert [a.title for a in open_course(term).assignments.values()][4:] == ["Practice 1"]


@pytest.mark.parametrize("text", ["", '[[assignment]]\nfolder = "gone"'])
def test_every_page_opens_with_nothing_to_show(tmp_path, text):
    (tmp_path / "course.toml").write_text(text)
    app = QuickApp(tmp_path)
    pages = [app.get(f"term{part}") for part in ("", "/topics", "/late")]
    assert all(page.status == 200 and page.all(".empty h2") for page in pages)
    others = ("rules", "files/gradebook.xlsx", "student?id=x", "files/course.toml")
    assert [app.get(f"term/{part}").status for part in others] == [200, 200, 404, 404]


def test_in_a_browser_a_rule_and_an_excuse_change_the_total(browser, term):
    from selenium.webdriver import Keys

    with in_browser(browser, term) as instructor:
        instructor.open("term").click("Weights and dates", then="Lowest marks to drop")
        instructor.type("Lowest marks", "1", Keys.ENTER).sees("Saved.")
        assert axe_faults(browser, ["light"]) == []
        instructor.click("Gradebook", then="25.0 %")  # Cy: (50 + 0)/2.
        assert axe_faults(browser) == []
        instructor.click("Cy Roe", then="total so far")
        instructor.click("Week-1", then="Extension until").click("Excuse", then="50.0 %")
        instructor.click("Week-1", then="Stop excusing")
        assert axe_faults(browser, ["dark"]) == []
