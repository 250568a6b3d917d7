"""Lines are read as people write them. The values are worked by hand."""

import pytest

from grader.marking.own_lines.calculator import calculate
from grader.marking.own_lines.page import Page
from keelmark import generate


def page(text, decimal_mark=None):
    return Page(text.split("\n"), {}, decimal_mark)


@pytest.mark.parametrize(
    ("line", "values"),
    [
        ("12,600t   6m 75,600tm", [12600, 6, 75600]),
        ("(-) 350(Disch) | 9.0 | ( - ) 3150 | (+)20", [-350, 9, -3150, 20]),
        ("A1 8.2 -3.5 m3", [8.2, -3.5]),
        ("I = 512m4, ρ = 1.025 t/m3, A = 90 m^2", [512, 1.025, 90]),
        ("GG1 = 0. 3m and KG = 7 .25", [0.3, 7, 0.25]),
        ("W = 14 250 t", [14250]),
        ("14 250 3500", [14, 250, 3500]),
        ("1,4,2,4,1", [1, 4, 2, 4, 1]),
        ("M = 1,23,450 tm", [123450]),
        ("KM = 8,45 m; KG = 7,125; W = 12.500", [8.45, 7.125, 12500]),
        ("3 degree 30 minute, 4°15'", [3.5, 4.25]),
        ("21'-06\" 19 ft. 3 ins.", [21.5, 19.25]),
        ("½ 1½ 2.5e3 .75", [0.5, 1.5, 2500, 0.75]),
        ("2) GM₀ = −0.12", [-0.12]),
        ("ＧＭ = ０.８", [0.8]),
    ],
)
def test_numbers(line, values):
    assert [figure.value for figure in page(line).figures] == pytest.approx(values)


def test_sides_and_places():
    line = "LM = 840 (S), trim 0.6 m by the stern, 12 fwd, 80 = P/15"
    figures = page(line).figures
    assert [figure.side for figure in figures] == ["starboard", "aft", "forward", "", ""]
    assert [line[it.start : it.end] for it in figures] == ["840", "0.6", "12", "80", "15"]


def test_the_sheets_own_decimal_mark_settles_an_unclear_number():
    assert page("7,125").figures[0].size == 7125
    assert page("7,125", ",").figures[0].size == 7.125


@pytest.mark.parametrize(
    "working",
    [
        "300 x 4 = 1200",
        "300X4=1200",
        "300 ⨯ 4 = 1200 tm",
        "LM = (w x d)\n= (300 * 4)\n= 1200tm",
        "LM = 300 t × 4 m =\n1200",
        "(8.1 – 7.35)m = 0.75m",
        "900/9000 x 0.5 = 0.2",
        "5000 + 400 / 900 + 100 = 5.4",
        "20 x 93/12 = 1215",
        "20 x (9)3/12 = 1215",
        "12²/12d, so 12²/12*4 = 3",
        "tanθ = 450/(9000 x 0.5) = 5.71 degree",
        "tanθ = 0.1 = 5°43'",
        "θ = tan⁻¹(0.1) = 5.71",
        "0.5 x 4 x tan²30 = 0.667",
        "√(2 x 0.08/4) = 0.2",
        "√(2 x |-0.08| / 4) = 0.2",
        "1500/20 = 0.75 m",
        "2/3 = 0.66",
        "(120 x 3 / 40 = 9",
        "3/5 of 20 = 12",
        "0.44\nx 2\n0.88",
        "w = 150 x 2 / 5\nMaximum w = 60 t",
        "1200 = 300 x 4",
        "KM = 8.1\nKG = 7.35\nGM = KM - KG = 0.75",
        "6 = (30000 + 10X)/(5500 + X)\nX = 750",
    ],
)
def test_a_right_line_holds(working):
    assert [*page(working).calculations.values()][-1].holding


@pytest.mark.parametrize(
    "working", ["300 x 4 = 1300", "8.1 - 7.35 = 0.85", "450/(9000 x 0.5) = 6.2°", "0.75 m = 57 cm"]
)
def test_a_wrong_line_is_wrong_for_certain(working):
    (calculation,) = page(working).calculations.values()
    assert calculation.is_explicit
    assert not calculation.holding


QUESTION = generate(
    "loading-condition",
    givens={"displacement": 8000, "kg": 7, "km": 8.5, "masses": [400], "kgs": [2]},
).question


@pytest.mark.parametrize(
    ("working", "value"),
    [
        ("8000 x 7 =", "56000"),
        ("KG = 56800 / 8400 =", "6.7619"),
        ("2 + 3 = 5 x 4 =", "20"),
        ("900/9000 x 0.5 =", "0.05"),
        ("atan(1) =", "45"),
        ("2,5 * 3 =", "7,5"),
        ("1 - 3 =", "-2"),
        ("Final KG = 6.75\nGM = KM - KG =", "1.75"),
        ("12\nx 2 =", "24"),
        ("GM =", ""),
        ("GM = 0.6 =", ""),
        ("3 x 4\n=", ""),
    ],
)
def test_the_calculator_works_a_line_out_as_it_is_written(working, value):
    assert calculate(working, QUESTION) == (value, "")


@pytest.mark.parametrize(
    ("working", "said"),
    [("1/0 =", "division by zero"), ("2 x BM =", "“BM” has no value"), ("3 + * 4 =", "Check")],
)
def test_the_calculator_says_why_there_is_no_value(working, said):
    value, error = calculate(working, QUESTION)
    assert not value
    assert said in error
