from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest

from grader.render.question_blocks import question_blocks
from grader.render.script_blocks import report_blocks
from grader.render.solution_blocks import solution_blocks
from grader.render.svg import svg
from grader.render.text_drawer import as_text
from keelmark import generate, mark
from problems.catalogue import bank_ids, open_problem
from problems.drawing import Drawing, Shape
from problems.generate import draw_variant
from problems.question import Printed
from problems.solution import solve
from tests.small_templates import template

BARGE = {"length": 40, "beam": 10, "depth": 6, "draft": 3, "heel": 12}


@pytest.mark.parametrize("problem", bank_ids())
def test_every_problem_is_complete(problem):
    made = generate(problem, seed=2)
    question, solution = made.question, solve(made)
    assert {box.id for box in question.boxes} == set(made.answers)
    assert len({box.label for box in question.boxes}) == len(made.answers)
    assert question.marks == made.out_of
    assert made.template.mistakes
    assert "{" not in as_text(solution_blocks(solution))
    for figure in (question.figure, solution.figure):
        assert len(ElementTree.fromstring(svg(figure))) > 2


@pytest.mark.parametrize("tables", [True, False])
@pytest.mark.parametrize("problem", bank_ids())
def test_the_question_prints_every_number_that_the_working_uses(problem, tables):
    made = draw_variant(replace(open_problem(problem), tables=tables), 2)
    question = made.question
    rows = [row for table in question.tables for row in table.rows]
    printed = [cell.text for row in rows for cell in row.cells if isinstance(cell, Printed)]
    printed += [row.label for row in rows] + [datum.text for datum in question.data]
    words = {word.strip(",°-") for text in printed for word in text.split()}
    numbers = {float(word) for word in words if word.replace(".", "").isdigit()}
    needed = {id: value for id, value in made.known.items() if id not in made.worksheet.printed}
    for name, given in made.template.whole.file.given.items():
        stands_for_none = given.when and given.default and not np.any(made.givens.get(name, 0))
        if given.derived or given.words or stands_for_none:
            needed = {id: value for id, value in needed.items() if id.partition(".")[0] != name}
    assert {id for id, value in needed.items() if abs(value) not in numbers} == set()


def test_an_exam_of_results_only_asks_for_the_results_alone():
    made = draw_variant(replace(open_problem("displacement"), tables=False), 2)
    assert list(made.answers) == ["volume", "displacement", "kb"]
    assert [column.id for table in made.question.tables for column in table.columns] == [
        "draft",
        "area",
    ]


def test_a_problem_whose_steps_are_all_hidden_has_its_table_for_results():
    columns = '[{ id = "a", given = "a" }, { id = "b", formula = "k * a" }]'
    step = '[[step]]\nid = "k"\nformula = 2\nhidden = true'
    small = template(
        f'[given]\na.formula = [3, 4]\n{step}\n[[table]]\nid = "t"\ncolumn = {columns}'
    )
    assert draw_variant(replace(small, tables=False), 0).answers == {"t.1.b": 6, "t.2.b": 8}


def test_hints_go_from_meaning_to_value():
    line = solve(generate("barge-heel", givens=BARGE)).lines["bm"]
    assert "second moment" in line.meaning
    assert line.formula == "BM = L × B³ / (12 × ∇)"
    assert line.with_numbers == "BM = 40 × 10.0³ / (12 × 1200)"
    assert line.result == "BM = 2.7778 m"


def test_a_solution_can_follow_a_students_convention():
    made = generate("barge-heel", givens=BARGE)
    assert solve(made, {"datum": 1}).lines["up.initial.vcb"].text == "-1.5"


def test_weights_and_distances_are_told_only_where_they_were_drawn():
    drawn = generate("inclining", seed=1)
    own = {
        name: value for name, value in drawn.givens.items() if name not in ("weight", "distance")
    }
    assert "across the deck" in " ".join(drawn.question.statement)
    assert "across the deck" not in " ".join(generate("inclining", givens=own).question.statement)


def test_only_the_solutions_figure_shows_b_g_and_m():
    made = generate("cone-vertex-down", seed=1)
    heights = {shape.label: shape.points[0][1] for shape in solve(made).figure.shapes}
    assert heights["G"] == pytest.approx(0.75 * made.givens["height"], rel=1e-4)
    assert {"B", "G", "M"} <= heights.keys()
    assert not {"B", "G", "M"} & {shape.label for shape in made.question.figure.shapes}


def test_a_label_stays_text_in_svg():
    label = '<script>"&\x00'
    root = ElementTree.fromstring(svg(Drawing((Shape("label", ((0, 0),), label=label),), label)))
    assert [element.text for element in root if element.text] == ['<script>"& ']


def test_typed_text_stays_text_on_a_terminal():
    made = generate("barge-heel", givens=BARGE)
    text = as_text(report_blocks(mark(made, {"bm": "[red]x[/]\x1b[2J"})))
    assert "[red]x[/]" in text
    assert "\x1b" not in text


def test_a_wide_table_continues_below_and_cuts_no_number():
    made = generate("waterplane", seed=1)
    text = as_text(
        report_blocks(mark(made, {id: 1234567.891 + at for at, id in enumerate(made.answers)}))
    )
    assert all(f"{1234567.891 + at!r}\xa0" in text for at in range(len(made.answers)))
    assert "Half" in as_text(question_blocks(made.question))


def test_a_currency_stands_before_its_amount():
    made = draw_variant(template('[given]\n[[step]]\nid = "x"\nformula = -5\nunit = "£"'), 0)
    assert solve(made).lines["x"].answer == "−£5"
