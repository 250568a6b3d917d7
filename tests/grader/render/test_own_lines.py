"""Free working on a paper, and on a marked script."""

import re
from dataclasses import replace

import pytest

import keelmark
from grader.marking.own_lines.limits import MAX_LINES, ON_PAPER
from grader.marking.report import ErrorReport, FoundValue, LineReport, changed
from grader.marking.rules import Verdict
from grader.render.feedback import problem_text
from grader.render.html.drawer import HtmlDrawer
from grader.render.question_blocks import question_blocks
from grader.render.script_blocks import findings, on_its_own, problem_blocks, report_blocks
from grader.render.text_drawer import as_text
from problems.generate import with_free_working
from problems.question import WORKING
from tests.grader.render.test_deductions import assert_adds_up
from tests.grader.render.test_document import HOSTILE, in_html, in_pdf

TANK = """
id = "tank"
title = "Tank"
statement = "A tank is full."
results = ["mass", "moment"]
given.l = { label = "Length", formula = "13" }
given.b = { label = "Breadth", formula = "7" }
given.d = { label = "Depth", formula = "4" }
given.rho = { label = "Density", formula = "0.85" }
given.x = { label = "Distance", formula = "27" }
given.f = { label = "Centre", formula = "5" }
part = [{ id = "a", prompt = "Find its mass." }, { id = "b", prompt = "Find its moment." }]
step = [
    { part = "a", id = "area", label = "Floor area", formula = "l * b", marks = 2 },
    { part = "a", id = "volume", label = "Capacity", formula = "area * d", marks = 2 },
    { part = "a", id = "mass", label = "Mass", formula = "volume * rho", marks = 2 },
    { part = "b", id = "lever", label = "Lever arm", formula = "x - f", marks = 1 },
    { part = "b", id = "moment", label = "Moment", formula = "mass * lever", marks = 3 },
]
"""
RESULTS = {"mass": "309.4", "moment": "6806.8"}
SLIPPED_RESULTS = {"mass": "294.1", "moment": "6470.2"}
SLIPPED = """13 x 7 = 91

V = 91 x 4 = 346
346 x 0.85 = 294.1
27 - 5 = 22
294.1 x 22 = 6470.2"""


@pytest.fixture(scope="module")
def tabled(tmp_path_factory):
    path = tmp_path_factory.mktemp("tank") / "tank.toml"
    path.write_text(TANK, encoding="utf-8")
    return keelmark.generate(path, seed=1)


@pytest.fixture(scope="module")
def free(tabled):
    return with_free_working(tabled)


def script(report, **how):
    return as_text(problem_blocks(on_its_own(report), **how))


def test_a_paper_has_the_marks_for_the_working_and_no_step(free):
    paper = as_text(question_blocks(free.question, weight=20))
    assert "Show your working" in paper
    assert re.findall(r"\[([\d.]+)( marks for the working)?", paper) == [
        *(("20", ""), ("12", ""), ("4", ""), ("8", " marks for the working")),
        *(("8", ""), ("6", ""), ("2", " marks for the working")),
    ]
    assert not re.search("Floor area|Capacity|Lever arm", paper)


@pytest.mark.parametrize("kind", ["free", "tabled"])
def test_the_wrong_number_is_ringed_and_its_deduction_names_the_line(kind, request):
    report = keelmark.mark(request.getfixturevalue(kind), SLIPPED_RESULTS, working=SLIPPED)
    for text in (script(report), problem_text(on_its_own(report))):
        assert re.search(r"1 ✓ 13 x 7 = 91\n *3 ✗ V = 91 x 4 = ⟦346⟧\n *↳ ", text)
        assert "Slip on line 3, in Capacity." in text
        assert text.count(report.errors[0].sentence) == 1
        assert "What followed: lines 4 and 6." in text
        assert "blank" not in text
    assert_adds_up(problem_text(on_its_own(report)))
    assert "<mark>346</mark>" in HtmlDrawer().draw(report_blocks(report))
    assert "364" not in script(report)
    assert "Floor area" not in script(report)


def test_the_instructor_sees_what_each_value_was_taken_for(free):
    report = keelmark.mark(free, SLIPPED_RESULTS, working=SLIPPED)
    assert "346: Capacity (key 364)" in script(report, with_key=True)
    links = {"volume": "?cell=volume"}
    page = HtmlDrawer().draw(
        problem_blocks(on_its_own(report), with_key=True, focus=["volume"], links=links)
    )
    assert re.search(r'outlined"><th scope="row">3<.*?href="\?cell=volume">346: Capacity', page)


def test_bare_results_are_told_that_they_lack_working(free):
    text = problem_text(on_its_own(keelmark.mark(free, RESULTS, working="")))
    assert re.search(r"\[−4\] (There is no working|No working was marked)", text)
    assert_adds_up(text)


def test_missing_steps_are_named_only_on_a_script_that_is_returned(free):
    report = keelmark.mark(free, {"mass": "309.4"}, working="check the units")
    text = script(report)
    assert "[−4] Not found in your working: Floor area; Capacity." in text
    assert "[−4] No answer was given for: Moment." in text
    assert not re.search("Capacity|Lever arm", as_text(findings(report)))


def test_steps_that_are_credited_are_not_told_as_blanks(free):
    fresh = keelmark.mark(free, RESULTS, working="")
    cells = {id: replace(cell, score=cell.out_of) for id, cell in fresh.cells.items()}
    line = LineReport(1, "0.85 x 4 = 3.4", Verdict.CORRECT)
    text = script(changed(fresh, score=10, cells=cells, lines=(line,), notes=()))
    assert "Every result is right." in text
    assert not re.search("blank|found|−|·", text)


def test_working_on_paper_shows_the_figures_that_a_person_entered(free):
    report = keelmark.mark(free, SLIPPED_RESULTS | {"volume": "346", WORKING: ON_PAPER})
    assert re.search(r"Capacity +346.✗", script(report))
    assert "Your working" not in script(report)
    assert_adds_up(problem_text(on_its_own(report)))


def test_a_misprint_is_a_remark_that_costs_nothing(free):
    fresh = keelmark.mark(free, RESULTS | {WORKING: ON_PAPER})
    misprint = ErrorReport(("volume",), "slip", 0, "You meant another number.", "misprint", (), 2)
    text = problem_text(on_its_own(changed(fresh, errors=(misprint,))))
    assert "\n  [0] Misprint on line 2. You meant another number.\n" in text


def test_the_longest_working_stays_text(free):
    texts = [f"{HOSTILE}\x1b[2J 12", "9" * 3000, "word " * 1500, *["1 + 1 = 2"] * (MAX_LINES - 3)]
    lines = [LineReport(number, text) for number, text in enumerate(texts, 1)]
    lines[0] = replace(lines[0], values=(FoundValue(0, 8, Verdict.WRONG),), verdict=Verdict.WRONG)
    report = changed(keelmark.mark(free, RESULTS, working=""), lines=tuple(lines))
    for drawn in (as_text, in_html, in_pdf):
        text = drawn([*report_blocks(report)])
        assert "\x1b" not in text
        joined = re.sub(r"[\s\u200b⟦⟧]", "", text)
        assert HOSTILE in joined
        assert (joined.count("word"), joined.count("1+1=2")) == (1500, MAX_LINES - 3)
    assert "1 + 1" not in problem_text(on_its_own(report))
