import html
import re
from dataclasses import replace
from hashlib import sha256
from pathlib import Path

import pytest

import keelmark
from grader.marking.report import Report
from grader.render.feedback import feedback_page, feedback_text
from grader.render.feedback_gist import gist_digest
from grader.render.html.drawer import HtmlDrawer
from grader.render.marked_paper import ChangeByHand, MarkedProblem
from grader.render.script_blocks import problem_blocks
from problems.catalogue import bank_ids
from problems.solution import solve
from tests.grader.render.html.example import barge, marked, paper_of


def words_of(page):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", page.partition("<body>")[2])).split())


def numbers_in(text):
    return set(re.findall(r"\d+(?:\.\d+)?", text))


def test_an_error_is_named_with_what_followed():
    words = words_of(feedback_page(paper_of(marked(barge(), slips={"volume": 1873}))))
    assert re.search(r"−[\d.]+ Unexplained value, in Displaced volume, ∇\. ", words)
    assert "You wrote “1873”." in words
    assert "What followed: Volume, Initial (table 1);" in words
    assert "1873 ✗" in words
    assert "1873 →" in words


def test_the_mail_log_knows_feedback_by_the_text_that_version_0_2_wrote():
    """Any other digest would be sent again as new feedback. The marks are that version's."""
    fresh = marked(barge(), {"volume": "1873", "bm": "[b]x"}).report
    released = Path(__file__).with_name("feedback-0.2.txt").read_bytes()
    sentence = "It does not follow from the data in the question. Work it again."
    error = replace(fresh.errors[0], cost=1, sentence=sentence)
    report = Report(fresh.variant, fresh.rules, 0, fresh.choices, (), (), (error,), (), fresh.cells)
    problem = MarkedProblem(barge().title, report, 0, 10, (ChangeByHand("Set to 4", "Appeal"),))
    paper = paper_of(problem, student_name="Ann", standing="Fail", notes=("Two sheets.",))
    text, page = (
        form(paper, show_solution=True).encode() for form in (feedback_text, feedback_page)
    )
    assert gist_digest(text, page) == sha256(released).digest()
    assert gist_digest(text + b"See me.", page) == sha256(text + b"See me.").digest()


def test_every_box_can_be_a_link_and_none_runs_a_script():
    problem = marked(barge())

    def addresses(start):
        links = {id: f"{start}?q=1&cell={id}" for id in problem.report.cells}
        blocks = problem_blocks(problem, links=links)
        return re.findall('<a class="cell" href="([^"]*)"', HtmlDrawer().draw(blocks))

    assert sorted(addresses("/rule")) == sorted(
        f"/rule?q=1&amp;cell={id}" for id in barge().answers
    )
    assert not any(":" in address for address in addresses("javascript:x"))


def test_a_right_sheet_and_an_empty_one_say_so():
    assert "Every cell is right." in feedback_page(paper_of(marked(barge())))
    assert "Nothing was entered" in feedback_page(paper_of(marked(barge(), {})))


def test_notes_and_overrides_are_shown_with_reasons():
    problem = replace(marked(barge(), score=4), overrides=(ChangeByHand("Set to 4", "Appeal"),))
    paper = paper_of(problem, notes=("Two sheets.",), overrides=(ChangeByHand("Less 1", "Late"),))
    words = words_of(feedback_page(paper))
    for expected in ("4 / 10", "Set to 4. Reason: Appeal", "Less 1. Reason: Late", "Two sheets."):
        assert expected in words


def with_long_keys(variant):
    """A paper of wrong answers, and the right values that could not be in it by chance."""
    wrong = {id: f"{987001 + 7 * n}" for n, id in enumerate(variant.answers) if n % 3}
    paper = paper_of(marked(variant, wrong))
    lines = solve(variant, paper.problems[0].report.choices).lines
    # Short numbers turn up by chance, as marks and as givens.
    keys = {lines[id].text.lstrip("-") for id in variant.answers if len(lines[id].text) > 5}
    return paper, keys - numbers_in(repr(variant.question))


@pytest.mark.parametrize("problem", bank_ids())
def test_no_right_value_is_in_the_file_unless_the_solution_is_shown(problem):
    tried = (with_long_keys(keelmark.generate(problem, seed=seed)) for seed in range(50))
    paper, keys = next((paper, keys) for paper, keys in tried if keys)
    assert not keys & numbers_in(feedback_page(paper))
    solution = paper.problems[0].solution()
    finals = [solution.lines[id] for id in solution.results]
    steps = keys - {line.text.lstrip("-") for line in finals if not line.is_worked_on}
    results = numbers_in(" ".join(line.answer for line in finals if not line.is_worked_on))
    assert steps | results <= numbers_in(feedback_page(paper, show_solution=True))


def test_the_solution_follows_the_students_conventions():
    variant = keelmark.generate("waterplane", seed=1)
    page = feedback_page(paper_of(marked(variant, choices={"origin": 0.5})), show_solution=True)
    assert re.search("Worked with [^<]*levers from amidships", page)


def test_a_dear_error_is_one_deduction_and_right_cells_show_no_share_of_it():
    variant = barge()
    last = [*variant.question.boxes][-1]
    rules = keelmark.Rules(scheme="deck-officer", slip_least=0.5, slip_most=0.5)
    report = keelmark.mark(variant, {**variant.answers, last.id: 10 * variant.key[last.id]}, rules)
    words = words_of(feedback_page(paper_of(MarkedProblem("Barge", report, 5, 10))))
    assert "−5 Slip, in " in words
    assert set(re.findall(r"[\d.]+ / [\d.]+", words)) == {"5 / 10"}
