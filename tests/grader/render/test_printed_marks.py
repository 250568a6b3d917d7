"""Printed marks are whole or half, add up, and are the same wherever they are printed."""

import re
from io import BytesIO

import pytest
from pypdf import PdfReader

from grader.exams.building import build_exam
from grader.exams.handouts import paper_of, sheet_of
from grader.render.pdf import paper_pdf
from grader.render.pdf.content import paper_content
from grader.render.printed_marks import printed_marks
from grader.sheets.grid.sheet_lines import sheet_lines
from problems.catalogue import bank_ids, open_problem
from problems.generate import draw_variant


@pytest.mark.parametrize("problem", bank_ids())
def test_marks_are_in_halves_and_add_up_at_any_weight(problem):
    question = draw_variant(open_problem(problem), 1).bare_question
    for weight in (question.marks, 3, 7, 10, 12.5, 35):
        marks = printed_marks(question, weight)
        assert sum(marks.parts.values()) == pytest.approx(weight)
        for part in question.parts:
            shares = [marks.blocks[one.id].marks for one in part.blocks if one.id in marks.blocks]
            assert sum(shares) == pytest.approx(marks.parts[part.id])
            assert weight % 0.5 or all(share % 0.5 == 0 for share in shares)
            assert abs(marks.parts[part.id] - part.marks * weight / question.marks) < 1


def test_an_odd_total_is_kept():
    question = draw_variant(open_problem("barge-heel"), 1).bare_question
    assert sum(printed_marks(question, 7.3).parts.values()) == pytest.approx(7.3)


def test_the_paper_the_text_and_the_sheet_print_the_same_marks(tmp_path):
    exam = tmp_path / "exam.toml"
    exam.write_text('title = "T"\n[[problem]]\nid = "table-trim"\nmarks = 19\n')
    manifest = build_exam(exam, 1, tmp_path / "out", pdf=False).manifest
    pages = PdfReader(BytesIO(paper_pdf(paper_of(manifest, manifest.students[0])))).pages
    in_pdf = re.findall(r"\[([\d.]+)\]", "".join(page.extract_text() for page in pages))
    text = next(tmp_path.glob("out/students/*/*.txt")).read_text("utf-8")
    sheet = sheet_of(manifest, manifest.students[0])
    lines = " ".join(line.text for line in sheet_lines(sheet, ""))
    assert len(in_pdf) == 3 and sum(map(int, in_pdf)) == 19
    assert re.findall(r"\[([\d.]+)\]", text) == in_pdf
    assert re.findall(r"Part \([abc]\)\..*?\(([\d.]+) marks?\)", lines) == in_pdf


def test_a_box_that_asks_for_digits_says_so(tmp_path):
    exam = tmp_path / "exam.toml"
    problem = '[[problem]]\nid = "waterplane-area"\ncell.area.tolerance = { decimals = 1 }\n'
    exam.write_text(f'title = "T"\n{problem}')
    manifest = build_exam(exam, 1, tmp_path / "out", pdf=False).manifest
    assert "to 1 decimal" in str(paper_content(paper_of(manifest, manifest.students[0])))
    assert "to 1 decimal" in next(tmp_path.glob("out/students/*/*.txt")).read_text("utf-8")
