import re
from dataclasses import replace
from io import BytesIO
from pathlib import Path

import pytest
from pypdf import PdfReader

import keelmark
from grader.render.feedback import feedback_page, feedback_pdf
from tests.grader.render.html.example import barge, marked, paper_of

TRUSS = Path(__file__).parents[4] / "examples" / "roof-truss" / "roof-truss.toml"


def as_pdf(paper, **options):
    pages = PdfReader(BytesIO(feedback_pdf(paper, "A4", **options))).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())


def as_page(paper, **options):
    body = feedback_page(paper, **options).partition("<body>")[2]
    return " ".join(re.sub("<[^>]*>", " ", body).split())


both = pytest.mark.parametrize("shown", [as_pdf, as_page])


@both
def test_a_spreadsheets_fifteen_digits_are_shortened_and_the_error_is_priced(shown):
    variant = barge()
    entries = {id: repr(value * (1 + 1e-9)) for id, value in variant.answers.items()}
    problem = marked(variant, entries | {"volume": "15000.000001234567"})
    (error,) = problem.report.errors
    text = shown(paper_of(problem))
    assert not re.findall(r"[\d.]{11,}", text)
    assert "Slip, in Displaced volume" in text
    assert f"−{round(10 - problem.score, 2):g} " in text
    assert error.sentence in text
    assert "2.777778" in text


@both
def test_options_words_and_written_parts_are_shown_without_the_key(shown):
    variant = keelmark.generate(TRUSS, seed=1)
    options = next(box for box in variant.question.boxes if box.id == "verdict").kind
    wrong = next(one for one in options.lettered if variant.answers["verdict"] not in one)
    entries = variant.answers | {"verdict": wrong[0], "flatter": "#panic() *It grows*"}
    problem = replace(
        marked(variant, entries), set_marks={"flatter": 1.5}, comments={"flatter": "Say why"}
    )
    problem = replace(problem, score=problem.score + 1.5)
    text = shown(paper_of(problem))
    assert "Wrong answer, in The bar AC is." in text and "−1 " in text
    assert re.search(f"{re.escape(wrong)} ?✗", text)
    assert re.search(f"{variant.answers['member']} ?✓", text)
    for words in ("#panic() *It grows*", "Comment: Say why", "1.5 / 2", "– / 2", "not to scale"):
        assert words in text
    assert "couple" not in text
    assert "couple" in shown(paper_of(problem), show_solution=True)


@both
def test_the_solution_has_its_figure_its_meanings_and_the_students_conventions(shown):
    variant = keelmark.generate("waterplane", seed=1)
    paper = paper_of(marked(variant, choices={"origin": 0.5}))
    without, text = shown(paper), shown(paper, show_solution=True)
    for words in ("F is the centre of flotation.", "The function of area", "Worked with"):
        assert words in text
        assert words not in without


@both
def test_a_mark_that_awaits_a_person_is_only_the_mark_so_far(shown):
    assert "10 / 10 so far" in shown(paper_of(replace(marked(barge()), is_incomplete=True)))


def test_no_right_value_is_in_the_pdf_unless_the_solution_is_shown():
    paper = paper_of(marked(barge(), {"volume": "1873", "bm": "9"}))
    for right in ("1500", "2.7778"):
        assert right not in as_pdf(paper)
        assert right in as_pdf(paper, show_solution=True)
