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
from grader.render.question_blocks import question_blocks
from grader.render.text_drawer import as_text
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
    exam.write_text('title = "T"\n[[problem]]\nid = "waterplane"\nmarks = 9\n')
    manifest = build_exam(exam, 1, tmp_path / "out", pdf=False).manifest
    paper = paper_of(manifest, manifest.students[0])
    pages = PdfReader(BytesIO(paper_pdf(paper))).pages
    printed = "".join(page.extract_text() for page in pages)
    in_pdf = [float(text) for text in re.findall(r"\[([\d.]+)\]", printed)]
    in_text = re.findall(r"\[([\d.]+)\]", as_text(question_blocks(paper.problems[0].question)))
    sheet = sheet_of(manifest, manifest.students[0])
    lines = [line for line in sheet_lines(sheet, "") if line.kind in ("row", "text")]
    in_sheet = re.findall(
        r"([\d.]+) marks?", " ".join(f"{one.text} {one.cells[-1:]}" for one in lines)
    )
    assert sum(in_pdf) == 9
    assert [float(text) for text in in_text] == in_pdf
    assert [float(text) for text in in_sheet] == in_pdf


def test_a_box_that_asks_for_digits_says_so(tmp_path):
    exam = tmp_path / "exam.toml"
    problem = '[[problem]]\nid = "waterplane-area"\ncell.area.tolerance = { decimals = 1 }\n'
    exam.write_text(f'title = "T"\n{problem}')
    manifest = build_exam(exam, 1, tmp_path / "out", pdf=False).manifest
    assert "to 1 decimal" in str(paper_content(paper_of(manifest, manifest.students[0])))
    assert "to 1 decimal" in next(tmp_path.glob("out/students/*/*.txt")).read_text("utf-8")
