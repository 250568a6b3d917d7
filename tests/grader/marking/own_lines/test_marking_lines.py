"""Free working is marked by the scheme. The numbers are worked by hand.

The ship: 9000 t at KG 7 and KM 8. She loads 1000 t at Kg 4, 2 m to starboard. So KG is
67000 / 10000 = 6.7 m, GM is 1.3 m, and the list is atan(2000 / 13000) = 8.75° to starboard.
"""

import json
import random

import pytest

from grader.marking.own_lines.limits import MAX_CHARACTERS, MAX_LINES, ON_PAPER
from keelmark import KeelmarkError, Rules, generate, mark
from problems.generate import with_free_working
from problems.question import WORKING

GIVENS = {"displacement": 9000, "km": 8, "kg": 7, "masses": [1000], "kgs": [4], "offsets": [-2]}
SHIP = generate("list-after-loading", givens=GIVENS, ask=["final_list"])
OWN_MARKS = SHIP.worksheet.layout.cells["final_list"].marks
BY_MOMENTS = """9000 t  7 m  63000
(+) 1000  4  4000
W = 10000 t  VM = 67000
KG = 67000/10000
= 6.7m
GM = 8 – 6.7 = 1.3
tanθ = 2000 /(10000 x 1.3)"""
BY_SHIFTS = """GG1 = 1000 x (7 - 4) / 10000 = 0.3 down
GM = 1 + 0.3 = 1.3
GG2 = 1000 x 2/10000 = 0.2
tan θ = 0.2/1.3 = 0.1538
θ = 8.75°"""


def marked(result, working, rules=Rules()):  # noqa: B008
    return mark(SHIP, {"final_list": result}, rules, working=working)


def percent(report):
    return round(100 * report.score / report.out_of)


def errors(report):
    return [(error.kind, error.mistake, error.line) for error in report.errors]


@pytest.mark.parametrize("working", [BY_MOMENTS, BY_SHIFTS, "atan(1000*2/(10000*(8 - 6.7)))"])
@pytest.mark.parametrize("result", ["8.75 S", "8.7 degrees to starboard", "8°45' (S)"])
def test_any_right_route_earns_full_marks(working, result):
    report = marked(result, working)
    assert (percent(report), report.errors, report.needs_review) == (100, (), False)
    assert report.lines[-1].verdict == "correct"


def test_found_cells_say_where_they_are():
    report = marked("8.75 S", BY_MOMENTS)
    assert (report.cells["final_kg"].entered, report.cells["final_kg"].line) == ("6.7", 5)
    line = report.lines[5]
    assert [(line.text[it.start : it.end], it.cell) for it in line.values] == [("1.3", "gm")]
    data = json.loads(json.dumps(report.to_json()))
    assert (data["cells"]["gm"]["line"], data["lines"][5]["verdict"]) == (6, "correct")


def test_a_line_that_says_a_value_again_is_ticked_too():
    report = marked("8.75 S", BY_MOMENTS + "\nSo her GM is 1.3 m")
    assert report.lines[-1].verdict == "correct"


def test_a_question_without_boxes_for_its_steps_is_marked_alike():
    free = with_free_working(SHIP)
    assert [box.id for box in free.question.boxes] == ["final_list"]
    assert free.question.marks == pytest.approx(SHIP.out_of)
    assert mark(free, {"final_list": "8.75 S", WORKING: BY_SHIFTS}).score == SHIP.out_of
    assert mark(free, {"final_list": "8.75 S"}).score == OWN_MARKS


def test_a_question_of_free_working_does_not_name_its_method():
    assert "Moments" in next(SHIP.question.tables).title
    assert [table.title for table in with_free_working(SHIP).question.tables] == [""]


def test_a_report_on_boxes_alone_is_as_it_was():
    report = mark(SHIP, {"final_list": "8.75 S"})
    assert report.lines is None
    assert not {"lines", "needs_review"} & report.to_json().keys()


@pytest.mark.parametrize(
    "working",
    ["", "list = 8.75", "8.75 = 8.75", "1 + 1 = 2", "4.375 x 2 = 8.75", "9000 7 8 1000 4 2"],
)
def test_a_right_result_with_no_working_earns_its_own_marks(working):
    assert marked("8.75 S", working).score == OWN_MARKS
    assert percent(marked("8.75 S", working, Rules(working_required=False))) == 100


def test_a_wrong_result_is_not_helped_where_working_is_not_required():
    assert marked("12 S", "", Rules(working_required=False)).score == 0


def test_one_right_line_implies_the_steps_before_it():
    report = marked("", "GM = 8 - 6.7 = 1.3")
    earned = {id for id, cell in report.cells.items() if cell.score}
    assert earned >= {"moments.ship.vertical", "moments.total.vertical", "final_kg", "gm"}
    assert earned.isdisjoint({"moments.1.listing", "final_list"})


def test_the_rows_of_an_unfinished_table_earn_their_marks():
    ordinates = [2.8, 11.3, 14.2, 12.9, 3.1]
    area = generate("waterplane-area", givens={"length": 80, "half_ordinates": ordinates})
    report = mark(area, {}, working="y SM f\n2.8 1 2.8\n11.3 4 45.2\n14.2 2 28.4")
    earned = {id for id, cell in report.cells.items() if cell.score}
    assert earned >= {"areas.2.sm", "areas.2.f_area", "areas.3.sm", "areas.3.f_area"}
    assert earned.isdisjoint({"h", "areas.4.f_area", "areas.total.f_area"})
    assert not (report.errors or report.needs_review)


def test_a_right_expression_with_a_wrong_value_is_a_slip_however_far_out():
    # tan⁻¹(2000 / 23000) = 4.97°
    working = BY_MOMENTS.replace("1.3", "2.3")
    report = marked("4.97 S", working)
    assert (percent(report), errors(report)) == (90, [("slip", "arithmetic", 6)])
    assert [line.verdict for line in report.lines[4:]] == ["correct", "wrong", "follow_through"]


def test_a_slip_is_found_on_a_route_that_the_problem_does_not_know():
    # tan⁻¹(0.26 / 1.3) = 11.31°
    working = "GG1 = 1000 x 3/10000 = 0.3\nGM = 1.3\nGG2 = 1000 x 2/10000 = 0.26\n"
    report = marked("11.31 S", working + "tan θ = 0.26/1.3 = 11.31°")
    assert (percent(report), errors(report)) == (90, [("slip", "arithmetic", 3)])


def test_a_miscopied_given_is_ringed_where_it_is_first_written():
    # 63000 + 4000 over 10000 stands, and tan⁻¹(2000 / (10000 × 1.5)) = 7.59°.
    ship = generate("list-after-loading", givens=GIVENS | {"km": 8.02}, ask=["final_list"])
    working = "KM 8.2\n" + BY_MOMENTS.replace("8 – 6.7 = 1.3", "8.2 - 6.7 = 1.5")
    report = mark(ship, {"final_list": "7.59 S"}, working=working.replace("x 1.3", "x 1.5"))
    assert (percent(report), errors(report)) == (90, [("slip", "miscopied-given", 1)])


def test_right_arithmetic_in_a_wrong_expression_is_the_method_however_near():
    # G is moved up, not down: GM 0.7, and tan⁻¹(0.2 / 0.7) = 15.95°.
    working = BY_SHIFTS.replace("1 + 0.3 = 1.3", "1 - 0.3 = 0.7").partition("tan")[0]
    report = marked("15.95 S", working + "tan θ = 0.2/0.7 = 15.95°")
    assert [(kind, line) for kind, _, line in errors(report)] == [("principle", 2)]
    assert 60 <= percent(report) <= 75


def test_a_wrong_side_in_the_working_is_not_hidden_by_a_result_without_one():
    ship = generate("list-after-loading", givens=GIVENS | {"masses": [-1000]}, ask=["final_list"])
    # KG = 59000 / 8000 = 7.375, and tan⁻¹(2000 / (8000 × 0.625)) = 21.8° to port.
    working = "KG = 59000/8000 = 7.375\nGM = 0.625\nLM = 1000 x 2 = 2000 {}\n= 2000/(8000 x 0.625)"
    assert percent(mark(ship, {"final_list": "21.8"}, working=working.format("P"))) == 100
    assert percent(mark(ship, {"final_list": "21.8 S"}, working=working.format("S"))) < 95


def test_a_result_may_be_a_bare_size_but_may_not_go_against_the_signs_of_its_working():
    assert percent(marked("8.75", BY_MOMENTS)) == 100
    to_port = generate("list-after-loading", givens=GIVENS | {"offsets": [2]}, ask=["final_list"])
    working = "LM = 1000 x 2 = 2000\n" + BY_MOMENTS
    assert percent(mark(to_port, {"final_list": "8.75"}, working=working)) == 100
    assert mark(to_port, {"final_list": "-8.75"}, working=working).slips == ("final_list",)


@pytest.mark.parametrize(
    "extra",
    [
        "KG = 67000/9000 = 7.444\nGM = 8 - 7.444 = 0.556\nno, start again",
        "17 x 23 = 401\nlunch 12.30\nsee page 214",
        "\n".join(f"{n} x 13.7 = {n * 13.7:.1f}" for n in range(31, 71)),
    ],
)
def test_stray_and_abandoned_lines_cost_nothing(extra):
    for working in (f"{extra}\n{BY_MOMENTS}", f"{BY_SHIFTS}\n{extra}"):
        assert percent(marked("8.75 S", working)) == 100


def test_a_right_route_whose_numbers_resemble_two_wrong_steps_earns_full_marks():
    """8640 m³ is her whole volume, and no lost buoyancy. Her new draft is 8640 / 1350."""
    box = {"length": 96, "beam": 18, "draft": 5, "depth": 10, "kg": 6.4}
    givens = box | {"hold_length": 21, "permeability": 1}
    variant = generate("bilging", givens=givens, ask=["new_draft"])
    working = "96 x 18 x 5 = (96 - 21) x 18 x d2\n8640 = 1350 d2\nd2 = 6.400 m"
    report = mark(variant, {"new_draft": "6.400 m"}, working=working)
    assert (percent(report), errors(report)) == (100, [])


def test_a_misprint_is_pointed_out_and_costs_nothing():
    report = marked("8.75 S", BY_MOMENTS.replace("67000", "76000"))
    assert (percent(report), errors(report)) == (100, [("slip", "misprint", 3)])
    assert not report.slips


def test_a_wrong_result_by_an_unknown_route_gets_what_is_sure_and_goes_to_a_person():
    report = marked("23.4 S", "KG = 67000/10000 = 6.7\nk = 41.7 x 0.561 = 23.4")
    assert report.needs_review
    assert report.cells["final_kg"].verdict == "correct"
    assert [error.kind for error in report.errors] == ["unexplained"]
    ruled = Rules(rulings={"final_list": "slip"})
    assert not marked("23.4 S", "KG = 67000/10000 = 6.7\nk = 23.4", ruled).needs_review


def test_a_result_is_taken_from_the_lines_but_not_from_a_list_of_guesses():
    assert percent(marked("", BY_SHIFTS + " S")) == 100
    hedged = marked("", "list = 7.25 S\nlist = 8.75 S\nlist = 12.4 S")
    assert hedged.cells["final_list"].entered == "12.4"
    assert hedged.score == 0


def test_words_in_a_box_are_passed_over_only_if_the_lines_reach_its_number():
    report = marked("8.75 S towards the quay", BY_SHIFTS)
    assert (percent(report), report.cells["final_list"].entered) == (100, "8.75 S towards the quay")
    assert marked("8.75 S towards the quay", "GM = 1.3").cells["final_list"].verdict == "unreadable"


def test_working_on_paper_is_taken_as_right_but_for_the_figures_that_are_entered():
    assert percent(mark(SHIP, {"final_list": "8.75 S", WORKING: ON_PAPER})) == 100
    # Two digits swapped: tan⁻¹(2000 / 31000) = 3.69°.
    report = mark(SHIP, {"final_list": "3.69 S", "gm": "3.1", WORKING: ON_PAPER})
    assert report.cells["final_list"].verdict == "follow_through"
    assert [error.cells for error in report.errors] == [("gm",)]


def test_the_scheme_of_cells_still_credits_a_route_of_ones_own():
    assert percent(marked("8.75 S", BY_SHIFTS, Rules(scheme="cells"))) == 100


@pytest.mark.parametrize("working", ["1\n" * (MAX_LINES + 1), "1 " * MAX_CHARACTERS])
def test_working_past_the_limit_is_refused_and_the_boxes_are_still_marked(working):
    report = marked("8.75 S", working)
    assert (report.score, report.lines, report.needs_review) == (OWN_MARKS, (), True)
    assert "was not read" in report.notes[0]


def test_working_must_be_text():
    with pytest.raises(KeelmarkError, match="one text"):
        marked("8.75 S", ["GM = 1.3"])


def heaps(variant, dice):
    givens = [abs(value) for value in dict.fromkeys(variant.known.values()) if value][:12]
    pairs = [(one, other) for one in givens for other in givens if one != other]
    sums = [f"{a:g} {sign} {b:g}" for a, b in pairs for sign in "+-*/"]
    yield [f"{10 ** dice.uniform(-2, 5):.4g}" for _ in range(40)]
    yield [f"{10 ** dice.uniform(-2, 5):.3g}" for _ in range(MAX_LINES)]
    yield [" ".join(f"{row / 10 + at / 100:.2f}" for at in range(10)) for row in range(150)]
    yield dice.sample(sums, min(len(sums), 150))
    numbers = [value for value in variant.answers.values() if type(value) is float]
    yield [f"{value * dice.uniform(0.6, 1.5):.3g}" for value in dice.choices(numbers, k=200)]


@pytest.mark.parametrize("problem", ["list-after-loading", "waterplane-area", "bilging", "trim"])
def test_a_heap_of_numbers_earns_no_more_than_a_bluff(problem):
    variant, dice = with_free_working(generate(problem, seed=4)), random.Random(4)
    guesses = {box.id: f"{1.4 * variant.answers[box.id]:.3g}" for box in variant.question.boxes}
    for heap in heaps(variant, dice):
        for boxes in ({}, guesses):
            bluff = mark(variant, boxes).score
            assert mark(variant, boxes, working="\n".join(heap)).score <= bluff + 1e-6


def test_a_line_that_is_charged_is_not_said_to_cost_nothing():
    barge = generate(
        "barge-heel", givens={"length": 57, "beam": 11.5, "draft": 3.1, "depth": 7, "heel": 22}
    )
    # The wedge is 380.8 m³, and the wrong volume is carried on.
    working = """a = B / 2 x tan(22) = 2.3232 m
v = 57 x 11.5 / 2 x 2.3232 / 2 = 451.9 m³
tcb = 2 x 451.9 x 3.8333 / 2032 = 1.705 m"""
    report = mark(barge, {}, working=working)
    assert [(error.line, error.cost > 0) for error in report.errors] == [(2, True)]
    assert "costs nothing" not in report.lines[1].feedback


def test_a_mass_is_not_taken_for_a_length_in_millimetres():
    # GM is 1.3 m, and the note has a mass of 1300 t.
    working = "KG = 67000 / 10000 = 6.7 m\nballast aboard = 1300 t"
    report = mark(SHIP, {}, working=working)
    assert (report.lines[1].verdict, report.lines[1].feedback) == (None, "")
