"""A key prints what a candidate is asked to write."""

import re

import pytest

import keelmark
from grader.marking.rules import Verdict
from grader.render.shown_key import shown_key
from problems.catalogue import bank_ids, open_problem
from problems.generate import draw_variant
from problems.solution import solve

TEMPLATE = """
format = 3
id = "echo"
title = "Echo"
statement = "Write {{x}} down."
[given]
x = {{ range = [1, 2], step = 0.1 }}
[[step]]
id = "y"
formula = "x"
{}
"""
METRES = 'unit = "m"\n'


def echo(folder, keys, value):
    (folder / "echo.toml").write_text(TEMPLATE.format(keys), encoding="utf-8")
    return keelmark.generate(folder / "echo.toml", givens={"x": value})


@pytest.mark.parametrize(
    ("keys", "value", "printed"),
    [
        (METRES, 0.53084, "0.531 m"),
        (METRES, 12.3456, "12.35 m"),
        (METRES + "tolerance = { absolute = 0.005 }", 7.5981, "7.60 m"),
        (METRES + "tolerance = { absolute = 0.003 }", 7.5981, "7.598 m"),
        (METRES + "tolerance = { absolute = 0.05 }", 0.04321, "0.043 m"),
        ('tolerance = "0.8%"', 0.69466, "0.695"),
        ('unit = "t"', 34681.4, "34681 t"),
        ('unit = "deg"\ntolerance = "5%"', 23.456, "23.5°"),
        ("tolerance = { decimals = 2 }", 0.125, "0.13"),
        ("tolerance = { decimals = 2 }", -0.001, "0.00"),
        ("tolerance = { figures = 3 }", 12345, "12300"),
        ("tolerance = { figures = 3 }", 9.9996, "10.0"),
        ('tolerance = "exact"', 0.0625, "0.0625"),
        (METRES, -0.53084, "−0.531 m"),
        (METRES + 'positive = "stern"', -0.53084, "0.531 m by the head"),
        (METRES + 'positive = "forward"', -1.8424, "1.84 m aft"),
        ('unit = "deg"\npositive = "starboard"', -4.237, "4.24° to port"),
        (METRES + 'positive = "stern"', 0, "0 m"),
    ],
)
def test_an_answer_has_the_figures_that_are_asked(tmp_path, keys, value, printed):
    variant = echo(tmp_path, keys, value)
    line = solve(variant).lines["y"]
    assert line.answer == printed
    assert line.working.endswith(f" = {printed}")
    assert keelmark.mark(variant, {"y": printed}).score == variant.out_of


def test_the_side_is_the_true_one_under_the_students_own_convention():
    variant = keelmark.generate("table-trim", seed=1)
    side = "forward" if variant.answers["final_lcg"] > 0 else "aft"
    for direction in (1, -1):
        report = keelmark.mark(variant, variant.rework(choices={"direction": direction}))
        assert report.choices["direction"] == direction
        assert re.fullmatch(rf"\d\.\d+ {side}", shown_key(report, "final_lcg"))


@pytest.mark.parametrize(
    ("problem", "units"), [*((id, "metric") for id in bank_ids()), ("table-trim", "imperial")]
)
def test_printed_answers_that_are_typed_back_are_right(problem, units):
    variant = draw_variant(open_problem(problem), 1, units=units)
    lines = solve(variant).lines
    report = keelmark.mark(variant, {id: lines[id].answer for id in variant.answers})
    assert {report.cells[id].verdict for id in variant.answers} == {Verdict.CORRECT}
