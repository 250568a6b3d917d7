"""Free working with a pen: from the paper, through a proposal, to the script that goes back."""

import io
import shutil
from pathlib import Path

import numpy as np
import pytest
from pypdf import PdfReader

from grader.authoring.simulation.scanned_scripts import fill_in, hand_in_script, on_rows
from grader.authoring.simulation.spoiling import DEVICES, spoil
from grader.exams.blank_pages import blank_path, keep_blank, load_plan
from grader.exams.building import build_exam
from grader.exams.handouts import paper_of
from grader.exams.manifest import load_manifest
from grader.results.folder import load_results
from grader.review.cases import KINDS
from grader.scans.reading.model_file import find_detector, find_model
from grader.scans.reading.page_reader import PageReader
from grader.scans.records import SCANS
from problems.errors import KeelmarkError
from tests.browser import chromium, needs_browser, set_screen
from tests.grader.exams.mock_exam import grade, standing, write_exam
from tests.grader.review.mock_class import cases, desk_of, served, undo_last
from tests.grader.review.test_in_browser import Page
from tests.grader.scans.mock_scans import MODEL, blank_page, saved

# Every student has 60 x 12 x 4.8 = 3456 m³, 3542.4 t, and 3542.4 - 1200 = 2342.4 t.
TEMPLATE = """\
id = "box"
title = "A barge"
statement = "She is {length} by {beam}, at a draft of {draft}, and weighs {light} when empty."
results = ["cargo"]

[given]
length = { range = [60, 60], step = 0.1, unit = "m" }
beam = { range = [12, 12], step = 0.1, unit = "m" }
draft = { range = [4.8, 4.8], step = 0.1, unit = "m" }
light = { range = [1200, 1200], step = 0.1, unit = "t" }

[[step]]
id = "volume"
label = "Volume of displacement"
formula = "length * beam * draft"
unit = "m^3"
marks = 4

[[step]]
id = "mass"
label = "Loaded displacement"
formula = "volume * 1.025"
unit = "t"
marks = 3

[[step]]
id = "cargo"
label = "Cargo"
formula = "mass - light"
unit = "t"
marks = 3
"""
EXAM = (
    'title = "Quiz"\nsecret = "mock secret"\nhandwritten = true\nspares = 0\n'
    '[marking]\nworking = "free"\n{}[[problem]]\nid = "box.toml"\n'
)
RIGHT = "V = 60 x 12 x 4.8 = 3456\nW = 3456 x 1.025 = 3542.4\n3542.4 - 1200 = 2342.4"
SWAPPED = "V = 60 x 12 x 4.8 = 4356\nW = 4356 x 1.025 = 4464.9\n4464.9 - 1200 = 3264.9"
SCRIPTS = [("2342.4", RIGHT), ("3264.9", SWAPPED), ("2342.4", ""), ("", RIGHT.rpartition("\n")[0])]
"""Right; a slip in the volume; a bare result; and unfinished."""
AFTER_A_SLIP = 9


def plan_of(folder, manifest):
    key = keep_blank(manifest, paper_of(manifest, manifest.students[0]), folder / "exam")
    return key, load_plan(folder / "exam", key)


@pytest.fixture(scope="module")
def pile(tmp_path_factory):
    """With every result confirmed as it was read."""
    folder, files = tmp_path_factory.mktemp("pile"), {}
    exam = write_exam(folder, EXAM.format(""), TEMPLATE)
    manifest = build_exam(exam, len(SCRIPTS), folder / "exam", pdf=False).manifest
    for student, (result, working) in zip(manifest.students, SCRIPTS, strict=True):
        pen, boxes = blank_page(manifest, folder / "exam", student)
        if result:
            fill_in(pen, boxes["cargo"], result)
        for _, row, line in on_rows(working, plan_of(folder, manifest)[1], "1"):
            pen.write_line(line, row)
        files[f"{student.id}.png"] = saved([pen.page], "PNG")
    grade(folder, files, model=MODEL)
    with desk_of(folder) as desk:
        while waiting := [case for case in cases(desk, "handwriting") if case.student != "003"]:
            usual = KINDS["handwriting"].choices(desk.marked, waiting[0])[0]
            desk.decide(waiting[:1], usual.action, waiting[0].draft, "")
    return folder


def case_of(desk, student):
    (case,) = (case for case in desk.cases.values() if case.student == student)
    return case


def shown(desk, student):
    case = case_of(desk, student)
    return {exhibit.label: exhibit for exhibit in KINDS[case.kind].exhibits(desk.marked, case)}


def test_the_paper_has_a_box_for_the_result_and_ruled_room_and_names_no_step(pile):
    key, plan = plan_of(pile, load_manifest(pile / "exam"))
    result, *rooms = plan.boxes
    assert (result.cell, {room.holds for room in rooms}, plan.format) == ("cargo", {"room"}, 2)
    (room,) = rooms
    assert 15 * 9 <= room.area.height < result.area.y - room.area.y
    words = " ".join(
        page.extract_text() for page in PdfReader(blank_path(pile / "exam", key)).pages
    )
    assert "Cargo" in words and "displacement" not in words


@pytest.mark.parametrize("device", DEVICES)
def test_the_ruling_of_an_empty_room_is_not_taken_for_ink(pile, tmp_path, device):
    exam = shutil.copytree(pile / "exam", tmp_path / "exam")
    manifest = load_manifest(exam)
    pen, _ = blank_page(manifest, exam, manifest.students[0])
    picture = spoil(pen.page, device, np.random.default_rng(1)).picture
    (page,) = PageReader(exam, manifest.exam_id, None).read("page-1", picture)
    assert page.boxes["1:own-working-1"].is_blank


def test_only_a_right_result_with_ink_is_marked_unseen_and_only_wrong_work_is_read(folder):
    results = grade(folder, model=MODEL)
    assert standing(results) == [("graded", 10), *[("incomplete", None)] * 3]
    assert {item.kind for item in results.review} == {"awaiting"}
    assert len([*(folder / "exam" / SCANS).glob("*own-working*")]) == 2


@pytest.mark.parametrize(("action", "score"), [("blank", 3), ("written", 10)])
def test_a_person_sees_the_page_before_a_bare_result_loses_marks(folder, action, score):
    grade(folder)
    with desk_of(folder) as desk:
        assert shown(desk, "003")["Page 1"].image
        desk.decide([case_of(desk, "003")], action, "", "")
        assert desk.marked.records["003"].score == score


def test_an_accepted_figure_is_priced_again_by_a_regrade_and_ringed_on_the_script(folder):
    grade(folder, pdf=True)
    with desk_of(folder) as desk:
        desk.decide([case_of(desk, "002")], "keep", "", "")
        assert desk.news.endswith(f"goes from incomplete to {AFTER_A_SLIP} / 10.")
        figures = [(o.cell, o.reading) for o in desk.marked.records["002"].overrides if o.cell]
        assert figures == [("volume", "4356")]
    first = PdfReader(io.BytesIO((folder / "out/feedback/002.pdf").read_bytes())).pages[0]
    words = " ".join(first.extract_text().split())
    assert first.images and "Volume of displacement" in words and "4356" in words
    exam = write_exam(folder, EXAM.format("slip_least = 0.2\nslip_most = 0.2\n"), TEMPLATE)
    assert grade(folder, regrade=exam).students[1].score == 8


def test_steps_that_are_found_are_credited_where_the_result_is_blank(folder):
    grade(folder)
    with desk_of(folder) as desk:
        assert shown(desk, "004")["Proposed"].text == "7 / 10"
        desk.decide([case_of(desk, "004")], "keep", "", "")
        assert desk.marked.records["004"].score == 7
        assert len([d for d in desk.decided() if d.case.kind == "paper_working"]) == 1
        undo_last(desk)
        assert (desk.marked.records["004"].score, desk.marked.records["004"].overrides) == (
            None,
            (),
        )


def test_a_misread_figure_that_explains_nothing_is_not_charged(folder):
    for path in (folder / "exam" / SCANS).glob("*own-working*"):
        path.write_text(path.read_text("utf-8").replace("4464.9", "4469.4"), "utf-8")
    grade(folder)
    with desk_of(folder) as desk:
        assert shown(desk, "002")["Proposed"].text == f"{AFTER_A_SLIP} / 10"


def test_a_wrong_value_of_a_right_expression_is_proposed_as_a_slip(folder):
    for path in (folder / "exam" / SCANS).glob("*own-working*"):
        text = path.read_text("utf-8").replace("4356", "3456").replace("4464.9", "3542.4")
        path.write_text(text, "utf-8")
    grade(folder)
    with desk_of(folder) as desk:
        desk.decide([case_of(desk, "002")], "keep", "", "")
        record = desk.marked.records["002"]
        assert (record.overrides[0].cell, record.overrides[0].ruling) == ("cargo", "slip")
        assert record.score == AFTER_A_SLIP


def test_with_no_model_the_page_is_beside_the_key_and_a_figure_is_typed(folder):
    for path in (folder / "exam" / SCANS).glob("*own-working*"):
        path.unlink()
    grade(folder, model=Path("none"))
    with desk_of(folder) as desk:
        exhibits, stale = shown(desk, "002"), case_of(desk, "002")
        assert exhibits["Page 1"].image
        assert [found.words for found in exhibits["Page 1"].highlights] == ["Cargo"]
        assert [row[1] for row in exhibits["The key"].table[1:]] == ["3456", "3542", "2342"]
        with pytest.raises(KeelmarkError, match="cannot be read"):
            desk.decide([stale], "read", "lots", "", "volume")
        for figure in ("4000", "4356"):
            desk.decide([case_of(desk, "002")], "read", figure, "", "volume")
        assert desk.marked.records["002"].score is None and stale.key not in desk.cases
        desk.decide([case_of(desk, "002")], "keep", "", "")
        assert desk.marked.records["002"].score == AFTER_A_SLIP


def test_a_page_that_is_scanned_again_is_reviewed_again(folder, monkeypatch):
    grade(folder)
    with desk_of(folder) as desk:
        desk.decide([case_of(desk, "004")], "full", "", "")
    assert grade(folder).students[3].score == 10
    monkeypatch.undo()
    again = (folder / "in/004.png").read_bytes() + b"\0"
    results = grade(folder, {"004.png": again}, model=Path("none"))
    assert results.students[3].score is None


def test_the_detector_is_looked_for_beside_a_recogniser_that_is_named(tmp_path):
    warnings = []
    (tmp_path / "inference.onnx").touch()
    assert find_detector(tmp_path, warnings.append) is None and "detector.onnx" in warnings[0]
    (tmp_path / "detector.onnx").touch()
    assert find_model(tmp_path, warnings.append) == tmp_path / "inference.onnx"
    assert find_detector(tmp_path / "inference.onnx", print) == tmp_path / "detector.onnx"


def test_a_simulated_student_writes_in_the_room(pile, tmp_path):
    exam = shutil.copytree(pile / "exam", tmp_path / "exam")
    assert hand_in_script(load_manifest(exam), exam, tmp_path / "in", 0, 0) == "careful"
    assert standing(grade(tmp_path, model=MODEL))[0] == ("graded", 10)


@needs_browser
def test_one_key_accepts_and_another_kind_or_figure_can_be_given(folder, tmp_path):
    def score():
        return load_results(folder / "out").students[1].score

    grade(folder)
    with served(folder) as server, chromium(tmp_path / "profile") as driver:
        set_screen(driver, 1366, 768)
        page = Page(driver)
        driver.get(f"{server.url}?case={case_of(server.desk, '002').key}")
        assert "Volume of displacement is 4356 (key 3456)" in page.text("main")
        ring = driver.find_element("css selector", "mark[data-tone=wrong]")
        assert ring.is_displayed() and ring.get_attribute("title").endswith("read as 4356")
        page.press("\n")
        assert score() == AFTER_A_SLIP
        page.press("u")
        assert score() is None
        page.press("e")
        assert 6 <= score() <= 7
        page.press("u")
        driver.find_element("css selector", ".picked option[value=mass]").click()
        page.press("4464.9\n")
        assert "Loaded displacement read as 4464.9" in page.text("#news") and score() is None
        page.click("Accept")
        assert score() == AFTER_A_SLIP
