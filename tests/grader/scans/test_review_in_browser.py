"""An instructor takes a pile of scans through review, with clicks and keys."""

import base64
import io
import json
import shutil
from pathlib import Path

import cv2
import numpy as np
import pytest
from PIL import Image
from pypdf import PdfReader

from grader.authoring.simulation.scanned_scripts import fill_in, hand_in_script
from grader.exams.building import build_exam
from grader.exams.manifest import load_manifest
from grader.results.folder import load_results
from grader.review.case_count import count_open_cases
from grader.scans.decisions import DECISIONS, load_decisions
from grader.scans.reading.page_images import printed_page
from grader.scans.records import SCANS
from keelmark.cli import main
from tests.browser import axe_faults, chromium, needs_browser, set_screen
from tests.grader.analysis.test_examiner_pack import sections_of
from tests.grader.exams.mock_exam import exam_text, grade, standing, write_exam
from tests.grader.review.mock_class import served
from tests.grader.review.test_in_browser import Page
from tests.grader.scans.mock_scans import (
    MODEL,
    TEMPLATE,
    blank_page,
    right_answers,
    saved,
    with_working,
)

pytestmark = needs_browser

HEAD = 'title = "Quiz"\nsecret = "mock secret"\nhandwritten = true\nspares = 3\n'
ROSTER = "id,name\ns1,Dana\ns2,Bohdan\ns3,Kuprian\n"


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("profile")) as driver:
        set_screen(driver, 1366, 768)
        yield Page(driver)


@pytest.fixture(scope="module")
def pile(tmp_path_factory):
    """Two problems of 6 marks, a page each, with every file read once."""
    folder = tmp_path_factory.mktemp("pile")
    (folder / "roster.csv").write_text(ROSTER, encoding="utf-8")
    exam = write_exam(folder, exam_text("box.toml", "box.toml", head=HEAD), TEMPLATE)
    manifest = build_exam(exam, folder / "roster.csv", folder / "exam", pdf=False).manifest
    (dana, bohdan, kuprian), spares = manifest.students, manifest.spares

    def written(sitter, number, **changes):
        pen, boxes = blank_page(manifest, folder / "exam", sitter, number)
        for cell, text in (right_answers(sitter, position=number - 1) | changes).items():
            fill_in(pen, boxes[cell], text)
        return pen.page

    def unwritten(sitter, number):
        return blank_page(manifest, folder / "exam", sitter, number)[0].page

    loose = cv2.circle(np.full((900, 600), 255, np.uint8), (150, 150), 100, 0, 4)
    files = {
        "dana": [written(dana, 1), unwritten(dana, 2)],
        "spare": [unwritten(spares[0], 1), written(spares[0], 2)],
        "working": [with_working(unwritten(spares[1], 1))],
        "unused": [unwritten(spares[2], 1)],
        "bohdan": [written(bohdan, 1, shift="-77"), written(bohdan, 2, heavy="no")],
        "kuprian": [written(kuprian, 1), written(kuprian, 2)],
        "again": [with_working(written(kuprian, 1, mass="12"))],
        "loose": [loose],
    }
    grade(
        folder,
        {f"{name}.tif": saved(one, "TIFF", compression="tiff_lzw") for name, one in files.items()},
        model=MODEL,
    )
    return folder


@pytest.fixture
def graded(pile, tmp_path):
    def only(*names):
        shutil.copytree(pile / "exam", tmp_path / "exam")
        files = {f"{name}.tif": (pile / f"in/{name}.tif").read_bytes() for name in names}
        grade(tmp_path, files, model=Path("none"), pdf=True)
        return tmp_path

    return only


def scores(folder):
    return [one.score for one in load_results(folder / "out").students]


def returned(folder, id):
    """The words in the margin of each scanned page that goes back."""
    pages = PdfReader(folder / f"out/feedback/{id}.pdf").pages
    return [" ".join(one.extract_text().split()) for one in pages if one.images]


def elements(page, selector):
    return page.driver.find_elements("css selector", selector)


def field(page):
    return elements(page, ".box")[0].get_attribute("value")


def pixels(image):
    content = base64.b64decode(image.get_attribute("src").partition(",")[2])
    return np.asarray(Image.open(io.BytesIO(content)), int)


def test_a_student_who_used_a_spare_too_is_marked_from_either_and_gets_both_back(page, graded):
    folder = graded("dana", "spare")
    with served(folder) as server:
        page.driver.get(server.url)
        elements(page, "#work img")[0].click()  # The field loses the focus.
        page.press("Dana")
        assert field(page) == "Dana" and not load_decisions(folder / "exam")
        page.press("\n")
        assert "spare-1 belongs to s1 Dana, who already has a script" in page.text("#news")
        assert "Problem 1" in page.text("main") and "The paper spare-1 0 of 4" in page.text("main")
        left, right = (image.rect for image in elements(page, "#work img"))
        assert left["y"] == right["y"] and left["x"] + left["width"] <= right["x"]
        page.click("Mark the original paper")
        page.click("Mark the paper spare-1")
        assert (scores(folder)[0], page.text("main h2")) == (12, "Nothing is left to decide")
        own_first, own_second, spare_first, spare_second = returned(folder, "s1")
        assert "6 / 6" in own_first and "6 / 6" in spare_second
        assert "from the paper spare-1" in own_second and "from the original paper" in spare_first
        assert grade(folder, out="again").students == load_results(folder / "out").students

        page.press("u")
        page.click("Mark the original paper")
        page.click("They are all blank")
        assert scores(folder)[0] == 6
        page.click("Decided")
        page.click("Undo", within="//main")
        page.click("To decide")
        assert "The paper spare-1" in page.text("main") and len(returned(folder, "s1")) == 2


def test_the_pack_has_the_scanned_pages_of_a_script_of_two_papers(page, graded):
    folder = graded("dana", "spare", "kuprian")
    with served(folder) as server:
        page.driver.get(server.url)
        page.press("Dana\n")
        page.click("Mark the original paper")
        page.click("Mark the paper spare-1")
    assert scores(folder) == [12, None, 12]  # Dana's is the top script, and is of two papers.
    assert main(["exam", "pack", str(folder / "out"), "--out", str(folder / "pack.pdf")]) == 0
    scanned = next(
        text
        for title, (_, text) in sections_of(folder / "pack.pdf").items()
        if title.startswith("Scanned pages: top")
    )
    assert "is marked from the paper spare-1" in scanned


def test_a_spare_with_only_working_reaches_a_person_and_an_unused_one_does_not(page, graded):
    folder = graded("kuprian", "working", "unused")
    with served(folder) as server:
        page.driver.get(server.url)
        assert "To decide (1)" in page.text("header") and "spare-2" in page.text("main")
        assert count_open_cases(folder / "out", load_results(folder / "out"), folder / "exam") == 1
        page.press("kuprian\n")  # Its k, u and p are keys on other pages.
        page.press("\n")
        page.press("\n")
        assert scores(folder)[2] == 12 and len(returned(folder, "s3")) == 3


def test_a_match_in_format_1_keeps_its_marks_until_it_is_made_again(page, graded):
    folder = graded("dana", "spare")
    facts = {}
    for path in (folder / "exam" / SCANS).glob("*.json"):
        reading = json.loads(path.read_bytes()) | {"format": 1}
        for scan in reading["pages"]:
            del scan["ink"]
            blank = (key for key, box in scan["boxes"].items() if not box["text"])
            facts |= {f"{scan['id']} {key}": "" for key in blank}
        path.write_text(json.dumps(reading), encoding="utf-8")
    plans = (folder / "exam/instructor/blanks").glob("*.json")
    spare = next(p.stem for p in plans if json.loads(p.read_bytes())["student"] == "spare-1")
    decision = {"problem": "total", "cell": "", "change": "Decided"}
    decisions = {
        spare: decision
        | {"kind": "ownerless_pages", "student": "", "facts": {f"owner of {spare}": "s1"}},
        "blanks": decision | {"kind": "handwriting", "student": "s1", "facts": facts},
    }
    (folder / "exam" / DECISIONS).write_text(
        json.dumps({"format": 1, "decisions": decisions}), "utf-8"
    )
    assert standing(grade(folder))[0] == ("graded", 6)  # One paper counts, and it has one problem.
    with served(folder) as server:
        page.driver.get(server.url)
        assert "matched to s1 Dana, who has another paper" in page.text("main")
        for keys in ("s1\n", "\n", "\n"):
            page.press(keys)
        assert scores(folder)[0] == 12


def test_text_goes_to_its_field_and_a_key_changes_no_reading(page, graded):
    folder = graded("bohdan")
    beam = load_manifest(folder / "exam").students[1].draws[0].givens["beam"]
    with served(folder) as server:
        page.driver.get(server.url)
        page.press("p")
        assert field(page) == "77 starboard" and elements(page, "#work img")[0].is_displayed()
        page.press(f"{beam} m\n")
        assert f"read as {beam} m starboard" in page.text("#news") and field(page) == "no"
        page.press("u")
        assert field(page) == "77 starboard" and not load_decisions(folder / "exam")
        for text in ("by the port side", "port 2"):
            page.driver.refresh()
            page.press(text)
            assert field(page) == text
        page.driver.refresh()
        page.press("b\n")
        assert "pressed by mistake" in page.text("#fault") and not load_decisions(folder / "exam")
        page.press(f"{beam} m\n")
        page.press("yes\n")
        assert scores(folder)[1] == 12


def test_a_word_is_corrected_by_any_letters_and_enter_accepts_it(page, tmp_path):
    shutil.copytree(Path(__file__).parents[3] / "examples/roof-truss", tmp_path, dirs_exist_ok=True)
    exam = write_exam(
        tmp_path, exam_text("roof-truss.toml", head=HEAD.replace("mock secret", "mock"))
    )
    manifest = build_exam(exam, 1, tmp_path / "exam", pdf=False).manifest
    hand_in_script(manifest, tmp_path / "exam", tmp_path / "in", 0, 0)
    grade(tmp_path, model=MODEL)
    word = "tie" if manifest.variants(manifest.students[0])[0].key["force"] > 0 else "strut"
    with served(tmp_path) as server:
        page.driver.get(server.url)
        page.press("upright")
        assert field(page) == "upright" and f"It says “{word}”" in page.text("main")
        page.press("\n")
        assert "read as upright" in page.text("#news")
        page.click("Undo")
        page.press("\n")
        assert f"read as {word}" in page.text("#news")


def test_any_reading_is_changed_from_the_scan_in_all_scripts(page, graded):
    folder = graded("kuprian")
    mass = right_answers(load_manifest(folder / "exam").students[2], position=1)["mass"]
    with served(folder) as server:
        page.driver.get(server.url)
        page.click("All scripts")
        page.click("Kuprian")
        assert [image.is_displayed() for image in elements(page, "#work img")] == [True, True]
        page.click(mass, within="//section")
        assert "Problem 2: mass" in page.text("main") and field(page) == mass
        assert axe_faults(page.driver) == []
        page.press("5\n")
        page.click("The box is blank")
        assert scores(folder)[2] == 10
        page.press("u")
        assert field(page) == "5" == page.text(".picture [aria-current]")
        page.press("u")
        assert (field(page), scores(folder)[2]) == (mass, 12)


def test_two_copies_stand_side_by_side_and_once_settled_are_no_fault(page, graded):
    folder = graded("kuprian", "again")
    with served(folder) as server:
        page.driver.get(server.url)
        assert "differ in 1 box and in the writing outside the boxes" in page.text("main")
        left, right = images = elements(page, "#work img")
        assert left.rect["y"] == right.rect["y"] and left.rect["x"] < right.rect["x"]
        for colours in map(pixels, images):
            rows = np.flatnonzero((colours[..., 0] - colours[..., 1] > 30).any(1)) / len(colours)
            assert rows[0] < 0.5 and 0.64 < rows[-1] < 0.7  # The box, and the working at 200 mm.
        is_left_worked = pixels(left)[1000:1060].min() < pixels(right)[1000:1060].min()
        page.press("b" if is_left_worked else "a")
        assert scores(folder)[2] == 12 and page.text("main h2") == "Nothing is left to decide"
        assert ".tif" not in page.text("main") and not load_results(folder / "out").review
    assert "Another copy of page 1" in returned(folder, "s3")[1]


def test_a_loose_page_is_turned_and_goes_back_in_its_own_shape(page, graded):
    folder = graded("kuprian", "loose")

    def ring_as_returned():
        scan = printed_page((folder / "out/feedback/s3.pdf").read_bytes(), 3, 2)[:, :410]
        x, y, width, height = cv2.boundingRect((scan < 160).astype(np.uint8))
        assert width == pytest.approx(height, abs=2)
        return "right" if x > 210 else "left", "foot" if y > 297 else "top"

    with served(folder) as server:
        page.driver.get(server.url)
        page.click("Turn right")
        assert pixels(elements(page, "#work img")[0]).shape[:2] == (600, 900)
        page.press("s3\n")
        assert ring_as_returned() == ("right", "top")
        page.click("All scripts")
        page.click("Kuprian")
        page.click("Turn right")
        assert ring_as_returned() == ("right", "foot")
        page.press("u")
        assert ring_as_returned() == ("right", "top")
