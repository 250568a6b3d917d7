"""Review inside the app, where a command or a job may take the results over at any point.

In the mock class s1 has 4 of 4. Each of the others has 2, and one case to decide.
"""

import json
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from urllib.parse import urljoin

import pytest

from grader.course.folder import list_assignment, open_course
from grader.files.folder_lock import locked
from grader.grading.run import grade_exam
from grader.results.folder import OUTCOMES, finished, note_deciding
from grader.results.sources import SOURCES, load_sources
from grader.teach import web
from tests.browser import axe_faults
from tests.grader.exams.mock_exam import contents
from tests.grader.review.mock_class import troubled_class
from tests.grader.teach.running_app import QuickApp, in_browser

REVIEW = "assignments/week-1/review/"
HALF_A_MARK = {"action": "marks", "typed": "0.5"}


@pytest.fixture(scope="module")
def marked_course(tmp_path_factory):
    course = tmp_path_factory.mktemp("course")
    (week := course / "week-1").mkdir()
    troubled_class(week, out="results")
    list_assignment(open_course(course), "week-1")
    return course


@pytest.fixture
def week(marked_course, tmp_path):
    return shutil.copytree(marked_course, tmp_path / "course") / "week-1"


@pytest.fixture
def app(week):
    return QuickApp(week.parent)


def decide(page, **choice):
    """As the page's script does, on the case that the page shows."""
    body = {"page": page.url, "cases": [page.soup.select_one("[name=case]")["value"]], **choice}
    return json.loads(page.tab.post(urljoin(page.url, "decide"), json.dumps(body)).content)


def case_of(app, name, address=REVIEW):
    page = app.get(address)
    for _ in range(3):
        if name in page.all("main h2")[0]:
            return page
        page = page.follow("j Skip")
    raise AssertionError(page.text)


def scores(week):
    return [student.score for student in finished(week / "results").students]


def mark_again(week):
    grade_exam(week / "exam", [week / "in"], week / "results")


@contextmanager
def locked_by_another(folder):
    lock = locked(folder)
    with ThreadPoolExecutor(1) as other:
        other.submit(lock.__enter__).result()
        try:
            yield
        finally:
            other.submit(lock.__exit__, None, None, None).result()


@contextmanager
def noting_what_is_read(folder):
    """Python cannot take an audit hook away, so this one is emptied."""
    watched, read = [str(folder)], []

    def note(event, details):
        is_reading = watched and event in ("open", "os.listdir", "os.scandir")
        if is_reading and str(details[0]).startswith(watched[0]):
            read.append(details[0])

    sys.addaudithook(note)
    try:
        yield read
    finally:
        watched.clear()


def test_a_class_is_reviewed_by_keys_and_finish_leads_on_to_hand_back(browser, week):
    from selenium.webdriver import ActionChains

    def press(keys, then):
        ActionChains(browser).send_keys(keys).perform()
        instructor.sees(then)

    def is_light(scheme, media):
        features = [{"name": "prefers-color-scheme", "value": scheme}]
        emulated = {"media": media, "features": features}
        browser.execute_cdp_cmd("Emulation.setEmulatedMedia", emulated)
        ground = browser.execute_script("return getComputedStyle(document.body).backgroundColor")
        return ground == "rgb(255, 255, 255)"

    with in_browser(browser, week.parent) as instructor:
        instructor.open(REVIEW).sees("To decide (3)")
        assert axe_faults(browser) == []
        press("a", then="To decide (2)")
        (week / "in/0.csv").rename(week / "0.csv")
        press("ym1\n", then="removed: in/0.csv. Mark the work again first.")
        assert instructor.control("Go to Mark").get_attribute("href").endswith("/week-1/mark")
        (week / "0.csv").rename(week / "in/0.csv")
        press("\n", then="Nothing is left to decide")
        assert scores(week) == [4, 3, 3, 2]
        instructor.control("Finish, and hand back").click()
        instructor.until(lambda _: "/week-1/hand-back" in browser.current_url)
        instructor.open(REVIEW).click("Read the class report", then="Spread of marks")
        assert axe_faults(browser) == []
        instructor.open("files/week-1/results/feedback/s2.html").sees("Bohdan")
        assert axe_faults(browser) == []
        assert (is_light("dark", "screen"), is_light("dark", "print")) == (False, True)
        assert is_light("light", "")
        instructor.open(REVIEW).control("Course").click()
        instructor.until(lambda _: browser.current_url == instructor.url)


def test_a_command_takes_over_between_two_requests_and_its_work_is_kept(app, week):
    page = case_of(app, "Bohdan")
    with (week / "exam/instructor/overrides.csv").open("w", encoding="utf-8") as file:
        file.write("id,problem,cell,marks,reason\ns1,total,,1,Handed in late\n")
    stale = app.get(REVIEW)
    assert "has changed for s1. Mark the work again first." in stale.text
    assert "keelmark " not in stale.text and "Bohdan" not in stale.text
    assert stale.soup.select_one("a.usual")["href"].endswith("/week-1/mark")
    assert "out of date" in decide(page, **HALF_A_MARK)["fault"]
    mark_again(week)
    assert "next" in decide(page, **HALF_A_MARK)
    assert scores(week) == [1, 2.5, 2, 2]


def test_while_another_writes_the_results_nothing_is_decided(app, week):
    page = case_of(app, "Bohdan")
    with locked_by_another(week / "results"):
        assert "Wait for that work to end" in decide(page, **HALF_A_MARK)["fault"]
        waiting = app.get(REVIEW + "scripts")
    assert scores(week) == [4, 2, 2, 2]
    assert "s2 Bohdan 2 / 4" in waiting.follow("Try again").text


def test_two_tabs_and_two_assignments_keep_their_own_decisions(app, week):
    other = shutil.copytree(week, week.with_name("week-2"))
    list_assignment(open_course(week.parent), "week-2")
    first, second = case_of(app, "Bohdan"), case_of(app, "Bohdan")
    elsewhere = case_of(app, "Cyprian", REVIEW.replace("1", "2"))
    with ThreadPoolExecutor() as pool:
        answers = pool.map(lambda page: decide(page, **HALF_A_MARK), (first, second, elsewhere))
    faults = [answer["fault"] for answer in answers if "fault" in answer]
    assert faults == ["This has been settled since the page was shown. Load it again."]
    assert (scores(week), scores(other)) == ([4, 2.5, 2, 2], [4, 2, 2.5, 2])
    assert "Bohdan goes from 2 / 4 to 2.5 / 4. u Undo" in app.get(REVIEW).text


@pytest.mark.parametrize("spoil", ["no cache", "killed while saving"])
def test_results_that_are_slow_to_open_are_opened_as_work_with_progress(app, week, spoil):
    jobs = app.app.extensions[web.STATE].jobs
    if spoil == "no cache":
        (week / "results" / OUTCOMES).unlink()
    else:
        note_deciding(week / "results", {"s2"})
    for _ in range(2):
        assert app.get(REVIEW + "script?place=1").all("main h2") == ["s2 Bohdan 2 / 4"]
    assert [job.title for job in jobs.by_number.values()] == ["Opening the review of Quiz"]
    assert scores(week) == [4, 2, 2, 2]


def test_without_results_it_leads_to_mark_and_makes_no_folder(app, week):
    shutil.rmtree(week / "results")
    page = app.get(REVIEW)
    assert "/week-1/mark" in page.url and "nothing to review" in page.text
    assert not (week / "results").exists()


@pytest.mark.parametrize("has_cache", [True, False])
def test_an_exam_and_submissions_outside_the_course_are_left_alone(app, week, tmp_path, has_cache):
    outside = shutil.copytree(week, tmp_path / "outside")
    shutil.rmtree(week / "results")
    grade_exam(outside / "exam", [outside / "in"], week / "results")
    if not has_cache:
        (week / "results" / OUTCOMES).unlink()
    before = contents(outside)
    with noting_what_is_read(outside) as read:
        assert "next" in decide(case_of(app, "Bohdan"), **HALF_A_MARK)
        shutil.rmtree(week / "exam")
        assert "is not in the course's folder" in app.get(REVIEW).text
    assert (read, contents(outside), scores(week)) == ([], before, [4, 2.5, 2, 2])
    assert load_sources(week / "results").submissions == (outside.resolve() / "in",)
    assert json.loads((week / "results" / SOURCES).read_bytes())["exam"] == "../exam"


@pytest.mark.skipif(sys.platform == "win32", reason="making a link needs a privilege")
@pytest.mark.parametrize("linked", ["results/feedback", "exam/instructor", "in/0.csv"])
def test_a_link_that_leads_out_of_the_course_is_not_followed(app, week, tmp_path, linked):
    page = case_of(app, "Bohdan")
    (outside := tmp_path / "outside").mkdir()
    (week / linked).rename(outside / "moved")
    (week / linked).symlink_to(outside / "moved")
    before = contents(outside)
    assert f"week-1/{linked}: this is a link" in decide(page, **HALF_A_MARK)["fault"]
    assert contents(outside) == before
