"""The figures that a student is shown must add up. They are read back from the text."""

import random
import re
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

import keelmark
from grader.authoring.simulation.student import work
from grader.marking.report import ErrorReport, Report
from grader.marking.rules import Verdict
from grader.render.feedback import feedback_page, problem_text
from grader.render.marked_paper import ChangeByHand, MarkedProblem
from keelmark.cli import main
from problems.catalogue import bank_ids
from tests.grader.render.html.example import paper_of

CHAIN = """
id = "chain"
title = "Chain"
statement = "Start from a length."
[given.x]
label = "Length"
formula = "7"
""" + "".join(
    f'[[part]]\nid = "{part}"\nprompt = "Find {id}."\n'
    f'[[step]]\npart = "{part}"\nid = "{id}"\nlabel = "{id.upper()}"\n'
    f'formula = "{formula}"\nmarks = 2\n'
    for part, id, formula in (("a", "p", "3 * x"), ("b", "q", "p + 11"), ("c", "r", "x * x"))
)


@pytest.fixture
def chain(tmp_path):
    (tmp_path / "chain.toml").write_text(CHAIN, encoding="utf-8")
    return keelmark.generate(tmp_path / "chain.toml", seed=1)


def priced(variant, cost, **scores):
    """P is wrong and Q follows from it, at a price that the test sets."""
    fresh = keelmark.mark(variant, {"p": 210, "q": 221, "r": 49})
    cells = {id: replace(cell, score=scores.get(id, 2)) for id, cell in fresh.cells.items()}
    error = ErrorReport(("p",), "slip", cost, "Ten times too big.", None, ("q",))
    return Report(variant, fresh.rules, 6 - cost, {}, (), ("p",), (error,), (), cells)


def number(text):
    return float(text.replace("−", "-"))


def assert_adds_up(text):
    """Of one problem."""
    score, weight = map(float, re.search(r": ([\d.]+) out of ([\d.]+)\n", text).groups())
    lines = re.compile(r"^  (?:\S )?\[([−+]?[\d.]+)\] (Rounding)?", re.MULTILINE)
    assert weight + sum(number(marks) for marks, _ in lines.findall(text)) == pytest.approx(score)
    assert "As recorded" not in text
    _, *parts = re.split(r"^  \([a-z]\) .*  \[([\d.]+) / ([\d.]+)\]$", text, flags=re.MULTILINE)
    for earned, out_of, below in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        lost = sum(number(marks) for marks, rounding in lines.findall(below) if not rounding)
        assert float(out_of) + lost == pytest.approx(float(earned))
    assert not parts or sum(map(float, parts[1::3])) == pytest.approx(weight)


def test_a_deduction_that_spills_is_shown_in_both_parts_at_the_problems_weight(chain):
    problem = MarkedProblem("Chain", priced(chain, 2.5, p=0, q=1.5), 7, 12)
    assert problem_text(problem).replace("\xa0", " ").splitlines() == [
        "Chain: 7 out of 12",
        "  (a) Find p.  [0 / 4]",
        "  ✗ [−4] Slip, in P. You wrote “210”. Ten times too big. "
        "It costs 5 marks in all: 4 in part (a), 1 in part (b).",
        "  → What followed: Q.",
        "  (b) Find q.  [3 / 4]",
        "  → [−1] From part (a). Slip, in P. The rest of its cost is taken here.",
        "  (c) Find r.  [4 / 4]",
        "  Total: (a) 0 + (b) 3 + (c) 4 = 7 / 12",
    ]


def test_a_box_shows_its_symbol_and_no_marks(chain):
    page = feedback_page(paper_of(MarkedProblem("Chain", priced(chain, 2.5, p=0, q=1.5), 3.5, 6)))
    assert re.findall(r"<td[^>]*>(.*?)</td>", page) == ["210\xa0✗", "221\xa0→", "49\xa0✓"]


def test_marks_set_by_hand_have_lines_of_their_own(chain):
    problem = MarkedProblem("Chain", priced(chain, 2, p=0), 5.5, 6, set_marks={"p": 1.5})
    text = problem_text(problem)
    assert "(a) Find p.  [1.5 / 2]" in text
    assert "[+1.5] Changed by hand: the marks for P" in text
    assert_adds_up(text)
    whole = replace(problem, score=3, overrides=(ChangeByHand("Marks set to 3", "Late"),))
    assert "[−2.5] Changed by hand. The problem's mark was set to 3." in problem_text(whole)
    assert "+ (c) 2 − 2.5 = 3 / 6" in problem_text(whole).replace("\xa0", " ")


def test_blank_and_unreadable_boxes_each_have_a_line(chain):
    report = keelmark.mark(chain, {"p": 21, "q": "lots"})
    text = problem_text(MarkedProblem("Chain", report, 2, 6))
    assert '[0 / 2]\n  ? [−2] 1 cell could not be read. Q: "lots"' in text
    assert "[0 / 2]\n  · [−2] 1 cell left blank.\n" in text


def test_an_impossible_result_is_still_pointed_out():
    variant = keelmark.generate("box-stability", seed=1)
    tried = (work(variant, slips={id: -100 * value}) for id, value in variant.key.items())
    reports = (keelmark.mark(variant, sheet) for sheet in tried)
    report, cell = next(
        (report, cell)
        for report in reports
        for cell in report.cells.values()
        if cell.verdict is Verdict.FOLLOW_THROUGH and " But " in cell.feedback
    )
    assert cell.feedback in problem_text(MarkedProblem("Box", report, report.score, report.out_of))


@pytest.mark.parametrize("problem", bank_ids())
def test_the_lines_add_up_under_every_scheme(problem):
    variant, chance = keelmark.generate(problem, seed=1), random.Random(problem)
    numbers = [id for id, value in variant.answers.items() if isinstance(value, float) and value]
    for settings in ({}, {"scheme": "cells"}, {"scheme": "deck-officer"}, {"follow_through": 0.5}):
        wrong = chance.sample(numbers, min(2, len(numbers)))
        slips = {id: variant.answers[id] * chance.choice([10, 1.03, 1.7]) for id in wrong}
        sheet = work(variant, slips=slips)
        sheet |= {chance.choice([*sheet]): entry for entry in ("", "x?")}
        report, weight = keelmark.mark(variant, sheet, keelmark.Rules(**settings)), 7
        score = round(weight * report.score / report.out_of, 2)
        text = problem_text(MarkedProblem(problem, report, score, weight))
        assert_adds_up(text)
        assert text.count("✗ [") == len(report.errors)


@pytest.mark.parametrize("sample", ["format-1", "format-2"])
def test_the_lines_add_up_for_a_record_that_a_release_stored(sample, tmp_path, monkeypatch):
    shutil.copytree(Path(__file__).parents[1] / "grading" / "samples" / sample, tmp_path / sample)
    monkeypatch.chdir(tmp_path / sample)
    shutil.rmtree("out/feedback")
    assert main(["exam", "grade", "exam", "in", "--out", "out", "--no-pdf"]) == 0
    texts = [path.read_text("utf-8") for path in Path("out/feedback").glob("*.txt")]
    assert "✗ [−1.6] Error of principle, in volume." in "".join(texts)
    for text in texts:
        for problem in re.split(r"\n(?=Problem \d: .* out of)", text)[1:]:
            assert_adds_up(problem)
