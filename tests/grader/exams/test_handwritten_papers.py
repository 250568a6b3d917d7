import csv
import io

import numpy as np
import pytest
import zxingcpp
from pypdf import PdfReader

from grader.exams.blank_pages import BLANKS, BOXES, SPARE_PAPERS
from grader.exams.building import build_exam
from grader.exams.manifest import load_manifest
from grader.scans.reading.page_images import printed_page
from problems.errors import InputError
from tests.grader.exams.mock_exam import BOX_EXAM, exam_text, write_exam

HEAD = 'title = "Quiz"\nsecret = "mock secret"\nhandwritten = true\nspares = 1\n'


@pytest.fixture(scope="module")
def exam(tmp_path_factory):
    folder = tmp_path_factory.mktemp("handwritten")
    text = exam_text("waterplane", "cone-vertex-up", head=HEAD)
    build_exam(write_exam(folder, text), 1, folder / "exam")
    return folder / "exam"


def paper(exam):
    return (exam / "students/001/001-paper.pdf").read_bytes()


def rows(exam):
    return list(csv.DictReader(io.StringIO((exam / BOXES).read_text(encoding="utf-8"))))


def test_every_cell_is_listed_once(exam):
    manifest = load_manifest(exam)
    variants = manifest.variants(manifest.students[0])
    asked = [(str(n), box.id) for n, one in enumerate(variants, 1) for box in one.question.boxes]
    listed = rows(exam)
    assert list(listed[0]) == ["student", "problem", "cell", "page", "x", "y", "width", "height"]
    assert sorted((row["problem"], row["cell"]) for row in listed) == sorted(asked)


def test_each_listed_box_is_ruled_there_and_empty_and_has_room_for_a_pen(exam):
    listed = [row for row in rows(exam) if row["problem"] == "1"]
    pages = {n: printed_page(paper(exam), int(n), 10) for n in {row["page"] for row in listed}}
    for row in listed:
        x, y, width, height = (round(10 * float(row[k])) for k in ("x", "y", "width", "height"))
        box = pages[row["page"]][y : y + height + 1, x : x + width + 1]
        assert width >= 260 and height >= 110
        assert np.concatenate([box[0], box[-1], box[:, 0], box[:, -1]]).max() < 200
        assert box[4:-4, 4:-4].min() == 255


def test_every_page_names_the_exam_the_paper_and_itself_in_four_corners(exam):
    count, exam_id = len(PdfReader(io.BytesIO(paper(exam))).pages), load_manifest(exam).exam_id
    assert count % 2 == 0
    for page in range(1, count + 1):
        found = zxingcpp.read_barcodes(printed_page(paper(exam), page, 6))
        codes = sorted(symbol.text.split(":") for symbol in found)
        assert codes == [["KM", exam_id.upper(), codes[0][2], str(page), at] for at in "0123"]


def test_the_paper_says_how_to_correct_an_answer_and_has_ticks(exam):
    text = " ".join(page.extract_text() for page in PdfReader(io.BytesIO(paper(exam))).pages)
    assert all(words in text for words in ("To correct an answer", "WORKING", "forward", "yes"))


def test_a_spare_paper_has_numbers_of_its_own_and_is_no_student(exam):
    manifest = load_manifest(exam)
    (spare,), (student,) = manifest.spares, manifest.students
    assert spare.draws != student.draws
    assert "spare-1" in PdfReader(exam / SPARE_PAPERS).pages[0].extract_text()


def test_a_typed_exam_has_none_of_this_and_becomes_handwritten_only_by_a_reissue(tmp_path):
    build_exam(write_exam(tmp_path), 1, exam := tmp_path / "exam")
    assert not any((exam / name).exists() for name in (BLANKS, BOXES, SPARE_PAPERS))
    assert not zxingcpp.read_barcodes(printed_page(paper(exam), 1, 6))
    with pytest.raises(InputError, match='"handwritten" has changed'):
        build_exam(write_exam(tmp_path, "handwritten = true\n" + BOX_EXAM), 1, exam)
