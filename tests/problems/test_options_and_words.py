from collections import Counter

import pytest

import keelmark
from grader.authoring.check.checkup import check_template
from grader.render.script_blocks import report_blocks
from grader.render.text_drawer import as_text
from problems.generate import draw_variant
from problems.solution import solve
from problems.template.template import load_template
from tests import small_templates
from tests.truss import PATH, RIGHT, truss


def verdicts(**changes):
    report = keelmark.mark(truss(), RIGHT | changes)
    return {id: cell.verdict.value for id, cell in report.cells.items()}


@pytest.mark.parametrize(
    ("cell", "typed", "verdict"),
    [
        ("verdict", "(c)", "correct"),
        ("verdict", "well chosen.", "correct"),
        ("verdict", "B", "wrong"),
        ("verdict", "C. Overstressed", "unreadable"),
        ("verdict", "D", "unreadable"),
        ("member", "It is in Tension", "correct"),
        ("member", "strut", "wrong"),
        ("member", "beam", "wrong"),
        ("member", "tensoin", "unreadable"),
        ("member", "not a tie", "unreadable"),
        ("bars.ab.state", "pulled", "wrong"),
    ],
)
def test_options_and_words_as_students_type_them(cell, typed, verdict):
    assert verdicts(**{cell: typed})[cell] == verdict


def test_an_option_and_a_word_follow_through():
    found = verdicts(force="-40", member="strut", usage="142.9", verdict="B")
    assert (found["force"], found["member"], found["verdict"]) == ("wrong", *["follow_through"] * 2)


def test_what_a_person_marks_is_never_a_zero():
    report = keelmark.mark(truss(), RIGHT)
    assert (report.score, report.unmarked, report.out_of) == (8, 4, 12)
    assert "8 out of 8 so far, and 4 marks for a person" in as_text(report_blocks(report))
    assert report.to_json()["cells"]["flatter"]["expected"].startswith("It would grow from 20 kN.")


def test_each_seed_orders_the_options_and_its_key_follows():
    template, orders = load_template(PATH), Counter()
    for seed in range(40):
        variant = draw_variant(template, seed)
        kind = next(box.kind for box in variant.question.boxes if box.id == "verdict")
        usage = variant.answers["usage"]
        right = "Overstressed" if usage > 100 else "Well chosen" if usage > 50 else "Over twice"
        assert kind.options["ABC".index(solve(variant).lines["verdict"].text)].startswith(right)
        assert not any(box.kind.words for box in variant.question.boxes)
        orders[kind.options] += 1
    assert len(orders) == 6


def test_words_follow_the_draw():
    template = load_template(PATH)
    for variant in (draw_variant(template, seed) for seed in range(8)):
        text = variant.question.statement[0]
        assert ("Snow" in text) == (variant.givens["load"] > 0) != ("Wind" in text)
        assert f"of {variant.givens['timber']} has" in text and "−" not in text


def test_the_example_passes_the_check():
    example = PATH.parents[4] / "examples" / "roof-truss" / "roof-truss.toml"
    checkup = check_template(load_template(example), 30)
    assert checkup.faults + checkup.warnings == ()


@pytest.mark.parametrize(
    ("options", "formula", "right"),
    [
        ('["3", "2", "1"]', '"1"', "1"),
        ('["Main", "Riser"]', '"Riser"', "Riser"),
        ('["Up", "Down"]', "2", "Down"),
    ],
)
def test_a_formula_that_is_an_options_text_means_that_option(options, formula, right):
    body = f"""
        [given]
        x = {{ range = [1, 9], step = 1 }}
        [[step]]
        id = "a"
        label = "{{if x > 5}}This{{else}}That{{end}}"
        options = {options}
        formula = {formula}
    """
    assert draw_variant(small_templates.template(body), 1).answers == {"a": right}
