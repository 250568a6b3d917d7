import io
import re
import shutil
import subprocess
from dataclasses import replace

import pytest
from pypdf import PdfReader

import keelmark
from grader.render.pdf import (
    Paper,
    PaperProblem,
    all_papers_pdf,
    figure_png,
    final_answers_pdf,
    paper_pdf,
    solutions_pdf,
    unprintable_characters,
)
from grader.render.pdf.final_answers import final_answers
from grader.render.svg import svg
from problems.catalogue import bank_ids
from problems.question import AnswerKind, Box, Column, Part, Question, Row, Table
from problems.solution import solve
from problems.worksheet.part_marks import shared_out

needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs poppler")
# ∇ = 50 × 10 × 3 = 1500 m³, and BM = B² / 12T = 2.7778 m.
BARGE = {"length": 50, "beam": 10, "depth": 6, "draft": 3, "heel": 10}


def paper_of(*variants, weight=10, **more):
    problems = tuple(PaperProblem(v.title, v.question, weight) for v in variants)
    return Paper(**{"title": "Quiz", "student_id": "0429", "problems": problems, **more})


def barge():
    return keelmark.generate("barge-heel", givens=BARGE)


def poppler(pdf, *flags):
    run = subprocess.run(
        ["pdftotext", *flags, "-", "-"], input=pdf, capture_output=True, check=True
    )
    return run.stdout.decode()


def pages_of(pdf):
    return [" ".join(page.split()) for page in poppler(pdf, "-layout").split("\f")[:-1]]


def words_of(pdf):
    """Each with its left and right edge, in points."""
    pattern = r'xMin="([\d.]+)"[^>]*xMax="([\d.]+)"[^>]*>([^<]*)<'
    return [(w, float(a), float(b)) for a, b, w in re.findall(pattern, poppler(pdf, "-bbox"))]


def test_a_paper_is_the_same_bytes_whatever_was_set_between():
    first = paper_pdf(paper_of(barge()))
    assert paper_pdf(paper_of(barge(), student_name="李明")) != first
    assert paper_pdf(paper_of(barge())) == first


@pytest.mark.parametrize(("size", "points"), [("A4", (595, 842)), ("Letter", (612, 792))])
def test_page_sizes(size, points):
    box = PdfReader(io.BytesIO(paper_pdf(paper_of(barge(), page_size=size)))).pages[0].mediabox
    assert (round(box.width), round(box.height)) == points


@needs_poppler
def test_a_paper_has_no_answers_and_its_solutions_do():
    paper = paper_of(barge(), student_name="Ann Lee", date="3 March")
    blank = " ".join(pages_of(paper_pdf(paper)))
    worked = " ".join(pages_of(solutions_pdf(paper, [solve(barge())])))
    for expected in ("Ann Lee", "0429", "3 March", "[10 marks]", "∇", "Page 1 of"):
        assert expected in blank
    for answer in ("1500", "2.7778"):
        assert answer in worked
        assert answer not in blank


@needs_poppler
@pytest.mark.parametrize(
    "words", ["#let x = 1", "#(1+1) $x$ *b* _i_", "a@b.org <label> \\u0041 \\n", '"]}) // = x']
)
def test_markup_in_users_text_prints_as_typed(words):
    paper = paper_of(barge(), student_name=words, instructions=words)
    assert pages_of(paper_pdf(paper))[0].count(words) == 2


def test_control_characters_and_lone_surrogates_do_not_stop_a_paper():
    assert paper_pdf(paper_of(barge(), student_name="a\0b\ud800\u202e\x1b\t")) == paper_pdf(
        paper_of(barge(), student_name="a b    ")
    )


@needs_poppler
@pytest.mark.parametrize("problem", bank_ids())
def test_every_bank_problem_prints_within_the_page_and_its_marks_add_up(problem):
    variant = keelmark.generate(problem, seed=1)
    paper, solution = paper_of(variant, weight=7), solve(variant)
    assert unprintable_characters(repr((solution.question, list(solution.lines.values())))) == ""
    blank, solved = words_of(paper_pdf(paper)), words_of(solutions_pdf(paper, [solution]))
    assert all(left > 45 and right < 558 for _, left, right in blank + solved)

    def marks(words):
        return [float(word[1:-1]) for word, _, _ in words if re.fullmatch(r"\[[\d.]+\]", word)]

    assert sum(marks(solved)) == pytest.approx(7)
    # A problem without parts has its marks in its heading, and beside its boxes only if whole.
    if variant.question.parts[0].id or marks(blank):
        assert sum(marks(blank)) == pytest.approx(7)


@needs_poppler
def test_a_table_of_twelve_columns_goes_on_below():
    columns = tuple(Column(f"c{n}", f"C{n}", "") for n in range(12))
    boxes = tuple(Box(f"t.1.c{n}", "", AnswerKind(), 1, "") for n in range(12))
    table = Table("t", "Wide", "Row", columns, (Row("1", "1", boxes),))
    question = Question("p", "P", (), (), (Part("", "", (table,)),), None)
    page = pages_of(paper_pdf(replace(paper_of(), problems=(PaperProblem("P", question, 1),))))[0]
    assert "C4 C5 1 Wide, continued Row C6" in page


@needs_poppler
def test_each_paper_of_the_class_starts_on_a_new_leaf():
    sketch = Box("s", "Sketch her.", AnswerKind(lines=16, sketch=True), 1, "")
    whole_page = PaperProblem("P", Question("p", "P", (), (), (Part("", "", (sketch,)),), None), 1)
    papers = [
        replace(paper_of(student_id=f"s{n}"), problems=(whole_page,) * (1 + n % 3))
        for n in range(5)
    ]
    pdfs = ((paper.student_id, paper_pdf(paper)) for paper in papers)
    footers = [
        re.search(r"(s\d+) · (Page \d+ of \d+|Blank page)$", page).groups()
        for page in pages_of(all_papers_pdf(pdfs, papers[0]))
    ]
    expected = []
    for n in range(5):
        count = 1 + n % 3
        expected += [(f"s{n}", f"Page {page + 1} of {count}") for page in range(count)]
        expected += [(f"s{n}", "Blank page")] * (count % 2)
    assert footers == expected


def test_joined_pdfs_have_the_same_bytes_every_time():
    paper = paper_of(barge())
    pdfs = [("s1", paper_pdf(paper))] * 2
    assert all_papers_pdf(pdfs, paper) == all_papers_pdf(pdfs, paper)


def answers_pdf(students):
    rows = [row for paper, solutions in students for row in final_answers(paper, solutions)]
    return final_answers_pdf(rows, paper_of(barge()))


@needs_poppler
def test_final_answers_list_each_student_under_their_own_problem():
    cone = keelmark.generate("cone-vertex-down", seed=1)
    students = [
        (paper_of(variant, student_id=id), [solve(variant)])
        for id, variant in (("s1", barge()), ("s2", cone), ("s3", barge()))
    ]
    text = " ".join(pages_of(answers_pdf(students)))
    order = re.findall(rf"s\d|{barge().title}|{cone.title}", text)
    barges = order[order.index(barge().title) :][:3]
    assert barges == [barge().title, "s1", "s3"]
    assert order[order.index(cone.title) + 1] == "s2"
    assert re.search(r"s1 1500 .*2\.78 ", text)


@needs_poppler
def test_a_narrow_table_of_final_answers_stands_two_abreast_on_an_upright_page():
    variant = keelmark.generate("waterplane-area", seed=1)
    solutions = [solve(variant)]
    pdf = answers_pdf((paper_of(variant, student_id=f"s{n}"), solutions) for n in range(90))
    (page,) = PdfReader(io.BytesIO(pdf)).pages
    assert page.mediabox.width < page.mediabox.height
    assert sorted(map(int, re.findall(r"\bs(\d+)", pages_of(pdf)[0]))) == list(range(90))


@needs_poppler
@pytest.mark.parametrize("problem", bank_ids())
def test_students_with_the_same_problem_share_its_tables(problem):
    variants = [keelmark.generate(problem, seed=seed) for seed in range(6)]

    def step_words(variant):
        """Weight taken in and weight pumped out need headings of their own; numbers do not."""
        labels = variant.question.labels.items()
        return tuple(re.sub(r"[\d.]", "", label) for id, label in labels if "." not in id)

    kinds = {(solve(v).conventions, tuple(v.answers), step_words(v)) for v in variants}
    pdf = answers_pdf((paper_of(variant), [solve(variant)]) for variant in variants)
    tables = re.findall(rf"{re.escape(variants[0].title)}(?!, continued)", " ".join(pages_of(pdf)))
    assert 1 <= len(tables) <= len(kinds)


def test_only_characters_that_no_font_has_are_unprintable():
    assert unprintable_characters("Zoë Ωμέγα Ёж ∇ x̄ GM₀ \u200d\n") == ""
    # Unicode leaves these two unassigned.
    assert unprintable_characters("a\u0378b\u0379\u0378") == "\u0378\u0379"


def test_scaled_marks_still_add_up():
    assert shared_out(10, [1, 1, 1]) == [3.34, 3.33, 3.33]
    assert shared_out(6, [1, 0, 2]) == [2, 0, 4]


def test_a_figure_is_a_png_at_twice_the_size_of_its_svg():
    drawing = barge().question.figure
    png, width = figure_png(drawing), int(re.search(r'width="(\d+)"', svg(drawing))[1])
    assert png.startswith(b"\x89PNG")
    assert int.from_bytes(png[16:20], "big") == pytest.approx(2 * width, abs=2)
