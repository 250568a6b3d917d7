import numpy as np

from grader.authoring.simulation.scanned_scripts import fill_in
from grader.authoring.simulation.spoiling import spoil
from grader.exams.building import build_exam
from grader.scans.reading.page_reader import PageReader
from grader.scans.reading.recogniser import Recogniser
from tests.grader.exams.mock_exam import BOX_EXAM, write_exam
from tests.grader.scans.mock_scans import MODEL, TEMPLATE, blank_page


def test_a_paper_in_large_print_is_read_from_its_scan(tmp_path):
    (roster := tmp_path / "roster.csv").write_text("id,name,large print\ns1,Ann,yes\n")
    exam = write_exam(tmp_path, f"handwritten = true\nduration = 60\n{BOX_EXAM}", TEMPLATE)
    manifest = build_exam(exam, roster, folder := tmp_path / "exam", pdf=False).manifest
    pen, boxes = blank_page(manifest, folder, manifest.students[0], page=2)
    written = {"volume": "3456.5", "mass": "78", "shift": "-12.4", "heavy": "no"}
    for cell, text in written.items():
        fill_in(pen, boxes[cell], text)
    picture = spoil(pen.page, "grey copier", np.random.default_rng(1)).picture
    (page,) = PageReader(folder, manifest.exam_id, Recogniser(MODEL)).read("scan", picture)
    assert boxes["volume"].area.height == 14
    read = [page.boxes[f"1:{cell}"].text for cell in written]
    assert read == ["3456.5", "78", "12.4 starboard", "no"]
