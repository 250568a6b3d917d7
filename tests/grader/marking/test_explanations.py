"""What the search may say, and how it reads real people's figures. Worked here by hand."""

import pytest

from keelmark import KeelmarkError, Rules, generate, mark
from tests.grader.marking.test_errors import AREA, BOX, only_error, typed
from tests.small_templates import one_step, variant

# GM = 8.45 − 7.60 = 0.85; the lever is 14 − 2.5 = 11.5; the moment is 11.5 × −320 = −3680;
# the trim is −3680 / 125 = −29.44; and the draft is 6 + 29.44 / 200 = 6.1472.
TRIM = variant("""
[given]
km = { formula = 8.45, step = 0.01, unit = "m", label = "KM" }
kg = { formula = 7.6, step = 0.01, unit = "m", label = "KG" }
position = { formula = 14, unit = "m", label = "Hold", positive = "forward" }
lcf = { formula = 2.5, step = 0.1, unit = "m", label = "LCF", positive = "forward" }
mass = { formula = -320, unit = "t", label = "Cargo" }
[[step]]
id = "gm"
formula = "km - kg"
unit = "m"
[[step]]
id = "lever"
label = "Lever"
formula = "position - lcf"
unit = "m"
[[step]]
id = "moment"
label = "Trimming moment"
formula = "mass * lever"
[[step]]
id = "trim"
formula = "moment / 125"
unit = "cm"
positive = "head"
[[step]]
id = "aft"
formula = "6 - trim / 200"
unit = "m"
[[step]]
id = "offset"
formula = "lcf * 13.7 * mass / 1000"
""")
RIGHT = typed(TRIM, {})


@pytest.mark.parametrize(
    ("answer", "verdict"),
    [
        ("0.042", "correct"),
        ("0.043", "correct"),
        ("0.04", "correct"),
        ("0.041", "wrong"),
        ("0.05", "wrong"),
    ],
)
def test_cutting_off_digits_is_as_good_as_rounding_them(answer, verdict):
    assert mark(one_step("0.0426", 'unit = "m"'), {"x": answer}).cells["x"].verdict == verdict


def test_a_size_takes_the_direction_that_the_next_lines_show():
    report = mark(TRIM, RIGHT | {"moment": "3680", "trim": "29.44"})
    assert report.score == report.out_of
    assert "next lines" in report.cells["trim"].feedback


@pytest.mark.parametrize(
    "changes",
    [
        {"trim": "29.44", "aft": "5.853"},
        {"trim": "29.44", "aft": ""},
        {"trim": "+29.44"},
        {"trim": "29.44 by the head"},
    ],
)
def test_a_wrong_direction_that_is_stated_or_used_is_wrong(changes):
    assert mark(TRIM, RIGHT | changes).slips == ("trim",)


def test_a_miscopy_is_looked_for_in_the_figure_as_printed():
    sentence = only_error(TRIM, {"gm": 8.45 - 7.06}).sentence
    assert sentence == "The question's 7.60 (KG) seems to have been copied as 7.06."


def test_a_given_on_the_wrong_side_is_one_slip_wherever_it_is_used():
    error = only_error(TRIM, {"lever": 16.5, "offset": 10.96})
    assert (error.kind, error.sentence) == (
        "slip",
        "The question's 2.5 (LCF) was taken on the wrong side.",
    )


def test_no_cause_is_named_where_two_fit_equally():
    # KM as 8.55 and KG as 7.50 both give 0.95.
    assert only_error(TRIM, {"gm": 0.95}).mistake in (None, "changed-digit")


def test_an_unclear_error_is_told_in_the_questions_own_words():
    assert only_error(TRIM, {"moment": -5211}).sentence == (
        "It does not follow from your “Lever”, with the question's “Cargo”. Work it again."
    )


def test_a_mis_added_total_is_not_put_down_to_a_given():
    asked = generate("draft-survey", seed=4898)
    total = asked.answers["aboard.total.weight"]
    for wrong in (total - 9, total + 18, total - 100):
        error = only_error(asked, {"aboard.total.weight": wrong})
        assert (error.kind, error.mistake != "miscopied-given") == ("slip", True)


def test_a_bare_result_has_the_rounding_of_the_usual_route():
    asked = generate("section-areas", seed=3)
    far = asked.answers["lcb"] + 0.1
    assert mark(asked, {"lcb": f"{far:.3f}"}).slips == ("lcb",)


def test_a_second_slip_does_not_turn_an_error_of_principle_into_a_miscopy():
    asked = generate("bilging-end", seed=1)
    answers = asked.rework(mistake="solid-share")
    worse = asked.rework({"lost_area": 1.03 * answers["lost_area"]}, mistake="solid-share")
    assert [error.kind for error in mark(asked, worse).errors] == ["principle", "slip"]
    assert mark(asked, worse).score < mark(asked, answers).score


def test_an_upheld_cell_loses_its_error_and_all_that_it_cost():
    answers = typed(BOX, {"bm": 12.5 * 40**3 / 18000})
    report = mark(BOX, answers, Rules(rulings={"bm": "upheld"}))
    assert (report.score, report.errors) == (10, ())
    assert {cell.verdict for cell in report.cells.values()} == {"correct"}


@pytest.mark.parametrize("scheme", ["examiner", "deck-officer", "cells"])
def test_upholding_one_error_leaves_the_other(scheme):
    both = typed(BOX, {"bm": 43.403, "area": 50}) | {"kb": "see my notes"}
    ruled = Rules(scheme=scheme, rulings={"bm": "upheld", "kb": "upheld"})
    alone = mark(BOX, typed(BOX, {"area": 50}), Rules(scheme=scheme))
    assert mark(BOX, both, ruled).score == alone.score < 10


def test_upholding_one_cell_of_a_column_upholds_its_error():
    doubled = {
        f"areas.{row}.f_area": 3 * AREA.answers[f"areas.{row}.f_area"] for row in (1, 2, 3, 4)
    }
    assert mark(AREA, typed(AREA, doubled), Rules(rulings={"areas.2.f_area": "upheld"})).score == 8


@pytest.mark.parametrize(("kind", "cost"), [("slip", 1), ("precision", 0.5), ("unexplained", 3.8)])
def test_any_errors_kind_can_be_ruled(kind, cost):
    error = only_error(BOX, {"bm": 12.5 * 40**3 / 18000}, Rules(rulings={"bm": kind}))
    assert (error.kind, error.cost) == (kind, pytest.approx(cost))
    assert "Your instructor" in error.sentence


def test_an_unknown_ruling_is_refused():
    with pytest.raises(KeelmarkError, match="upheld"):
        Rules(rulings={"bm": "fine"})


def test_deductions_may_be_rounded_to_half_marks():
    rules = Rules(half_marks=True)
    assert only_error(BOX, {"bm": 12.5 * 40**3 / 18000}, rules).cost == 4
    # A tenth of 8 marks is 0.8, and 1 would be over the limit.
    assert only_error(AREA, {"areas.2.f_area": 91.37}, rules).cost == 0.5


def test_nothing_is_cut_down_to_zero():
    assert mark(one_step("0.0098", 'unit = "m"'), {"x": "0"}).cells["x"].verdict == "wrong"


def test_a_size_that_was_taken_as_negative_gives_later_lines_no_latitude():
    # 6 + 29.44 / 200 is 6.147, and 6 − 29.44 / 200 is 5.853. Nothing between them follows.
    report = mark(TRIM, RIGHT | {"moment": "3680", "aft": "6.05"})
    assert report.cells["moment"].verdict == "correct"
    assert report.slips == ("aft",)


def test_a_miscopied_divisor_is_found():
    # 17800 × 1.32 × tan 4.4° is 1807.9, and 1807.9 / 3.9 is 463.6.
    givens = {"displacement": 17800, "kg": 9.11, "km": 10.43, "initial_list": -4.4, "offset": 9.3}
    answers = {"gm": "1.32", "listing_moment": "1807.9 stbd", "mass": "463.6"}
    (error,) = mark(generate("bring-upright", givens=givens), answers).errors
    assert error.sentence.endswith("seems to have been copied as 3.9.")


def test_a_swap_that_needs_an_unwritten_zero_is_not_claimed():
    verdicts = (mark(one_step("0.2052"), {"x": text}).cells["x"] for text in ("0.250", "0.25"))
    assert [cell.mistake for cell in verdicts] == ["swapped-digits", None]


def test_a_further_error_of_principle_costs_a_fifth():
    ruled = Rules(rulings={"gm": "principle", "offset": "principle"})

    def shares(wrong):
        report = mark(TRIM, RIGHT | wrong, ruled)
        return [error.cost / report.out_of for error in report.errors]

    # Each alone is a side step, at a quarter.
    assert shares({"gm": "3"}) == shares({"offset": "-70"}) == pytest.approx([0.25])
    assert shares({"gm": "3", "offset": "-70"}) == pytest.approx([0.25, 0.2])


@pytest.mark.parametrize("choices", [{"scale": 0.5}, {"scale": 2, "sides": 2, "metres": 1}])
def test_a_mistake_before_the_table_does_not_hide_its_convention(choices):
    plane, mistake = generate("waterplane", seed=162), "ordinates-for-intervals"
    report = mark(plane, plane.rework(choices=choices, mistake=mistake))
    assert choices.items() <= report.choices.items()
    assert [error.mistake for error in report.errors] == [mistake]
