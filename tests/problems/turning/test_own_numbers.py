"""Questions with own numbers. Each expected value is worked by hand, beside it."""

import json
import math
import warnings
from pathlib import Path

import pytest

from keelmark import KeelmarkError, generate
from problems.solution import solve

# The second file has questions of the kinds that textbooks ask. Its values are model-worked.
FILES = [Path(__file__).parent / name for name in ("turned-questions.json", "more-questions.json")]
CASES = [case for file in FILES for case in json.loads(file.read_text(encoding="utf-8"))]
SHIFT = {"displacement": 7200, "gm": 0.6, "distance": 9}
LOADED = {"displacement": 8800, "kg": 6.2, "masses": [200], "kgs": [1.7]}


@pytest.mark.filterwarnings("ignore:.*is unusual for a real ship")
@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['problem']} {case['ask']}")
def test_a_question_comes_out(case):
    answers = generate(case["problem"], givens=case["givens"], ask=case["ask"]).answers
    assert {id: answers[id] for id in case["ask"]} == pytest.approx(
        case["expect"], rel=1e-5, abs=1e-6
    )


def refusal(problem, givens, ask=None, **more):
    with pytest.raises(KeelmarkError) as error:
        generate(problem, givens=givens, ask=ask, **more)
    return str(error.value)


def words_of(variant):
    question = variant.question
    return " ".join((*question.statement, *(datum.label for datum in question.data)))


def test_needless_givens_are_ignored_and_not_printed():
    variant = generate("loading-condition", givens=LOADED | {"km": 1}, ask=["final_kg"])
    assert variant.answers["final_kg"] == pytest.approx((8800 * 6.2 + 200 * 1.7) / 9000)
    assert variant.givens.keys() == {"ship", *LOADED}
    assert "KM" not in words_of(variant)
    assert "fluid_gm" not in variant.answers


def test_too_few_givens_without_ask_name_what_could_be_found():
    message = refusal("loading-condition", LOADED)
    assert "give km" in message
    assert "final_displacement, final_kg" in message
    assert "fluid_gm" not in message
    assert "can ask for: moment." in refusal("weight-shift", {"mass": 50, "distance": 9})


def test_a_refusal_names_the_given_that_is_lacking():
    message = refusal("weight-shift", {"displacement": 7200, "distance": 9, "heel": 4}, ["mass"])
    assert "mass cannot be found from these givens. Add gm" in message
    assert "State a later result" in refusal("weight-shift", SHIFT, ["mass"])


def test_a_stated_step_wins_over_what_lay_behind_it():
    givens = SHIFT | {"mass": 999, "gg1": 0.06}
    variant = generate("weight-shift", givens=givens, ask=["heel"])
    assert variant.answers["heel"] == pytest.approx(math.degrees(math.atan(0.1)))
    assert variant.givens.keys() == {"ship", "gm", "gg1"}


def test_without_ask_the_results_after_a_stated_step_are_asked():
    givens = {"displacement": 5000, "gm": -0.1, "bm": 5, "heel": 20}
    answers = generate("angle-of-loll", givens=givens).answers
    assert answers["loll"] == pytest.approx(math.degrees(math.atan(0.2)))
    assert list(answers) == ["loll", "gm_loll", "gz", "righting_moment"]


def test_a_formula_is_chosen_by_the_stated_value_and_not_by_givens_that_have_gone():
    answers = generate("angle-of-loll", givens={"gm": 0.5, "bm": 5}, ask=["loll"]).answers
    assert answers["loll"] == 0
    assert "Add" in refusal("ballast-tank", {"displacement": 9000}, ["correction"])


def test_each_formula_is_turned_round_and_has_hints():
    variant = generate("weight-shift", givens=SHIFT | {"heel": 4}, ask=["mass"])
    assert list(variant.answers) == ["tangent", "gg1", "moment", "mass"]
    line = solve(variant).lines["mass"]
    assert (line.meaning, line.formula) == ("Rearrange M = w × d.", "w = M / d")
    assert line.working == "w = M / d = 302.08 / 9.0 = 33.6 t"


def test_an_equation_is_shown_with_its_numbers_and_checked():
    givens = {"displacement": 6000, "kg": 6, "masses": [None], "kgs": [10], "final_kg": 6.2}
    variant = generate("loading-condition", givens=givens, ask=["masses.1"])
    assert solve(variant).lines["masses.1"].working == (
        "(36000 + w₁ × 10.0) / (6000 + w₁) = 6.2. So w₁ = 316 t. "
        "Check: (36000 + 315.79 × 10.0) / (6000 + 315.79) = 6.2."
    )
    (table,) = variant.question.tables
    assert (table.rows[1].cells[0].text, table.rows[1].cells[0].value) == ("w₁", 0)
    assert variant.givens["masses"] == [None]


def test_two_unknowns_are_found_one_after_the_other():
    givens = {"displacement": 6000, "kg": 6, "masses": [None], "kgs": [None]}
    givens |= {"final_displacement": 6500, "final_kg": 6.2}
    answers = generate("loading-condition", givens=givens, ask=["masses.1", "kgs.1"]).answers
    assert (answers["masses.1"], answers["kgs.1"]) == pytest.approx((500, (40300 - 36000) / 500))


def test_a_default_gives_way_to_a_stated_value():
    givens = {"length": 100, "beam": 15, "draft": 5, "hold_length": 10, "new_draft": 5.3}
    variant = generate("bilging", givens=givens, ask=["inertia"])
    # The intact waterplane holds the same volume at the new draft: A = 7500 / 5.3.
    assert variant.answers["inertia"] == pytest.approx(7500 / 5.3 * 15**2 / 12)


def test_a_given_that_is_a_step_in_another_form_can_be_stated():
    forward = generate("turning-heel", 1)
    givens = {name: value for name, value in forward.givens.items() if name != "speed"}
    turned = generate(
        "turning-heel", givens=givens | {"heel": forward.answers["heel"]}, ask="speed"
    )
    assert turned.answers["speed"] == pytest.approx(forward.givens["speed"])


def test_an_impossible_answer_is_refused_in_the_templates_words():
    givens = {"length": 100, "beam": 15, "draft": 5, "hold_length": 10, "new_draft": 6}
    message = refusal("bilging", givens, ["permeability"])
    assert "they give permeability = 1.666667, but the permeability must be from 0 to 1" in message


def test_no_answer_is_refused():
    givens = {"length": 80, "draft": 4, "bm": -3}
    assert "no answer" in refusal("box-stability", givens, ["beam"])


def test_two_answers_are_both_named():
    # T / 2 + 144 / (12 T) = 5 at T = 4 and at T = 6.
    givens = {"length": 80, "beam": 12, "kg": 4, "gm": 1}
    message = refusal("box-stability", givens, ["draft"])
    assert "more than one answer: draft = 4, or draft = 6" in message


def test_a_given_that_rules_an_answer_out_is_printed():
    givens = {"length": 80, "beam": 12, "kg": 4, "gm": 1, "depth": 5}
    variant = generate("box-stability", givens=givens, ask=["draft"])
    assert variant.answers["draft"] == pytest.approx(4)
    assert variant.givens["depth"] == 5


def test_numbers_that_contradict_one_another_are_refused():
    givens = {"kb": 4, "km": 8, "kg": 7, "bm": 9, "heel": 10}
    assert "bm both 9 and 4" in refusal("angle-of-loll", givens, ["gz"], give=["kb", "km", "bm"])


def test_what_is_left_of_a_condition_still_holds():
    message = refusal("box-stability", {"length": -80, "beam": 12, "draft": 4}, ["bm", "volume"])
    assert "must be above zero" in message


def test_own_numbers_can_be_run_forwards_and_then_stated():
    variant = generate("weight-shift", givens=SHIFT | {"mass": 40}, ask=["mass"], give=["heel"])
    assert variant.givens["heel"] == 4.8  # tan φ = 360 / 4320, which is 4.76°.
    assert variant.answers["mass"] == pytest.approx(4320 * math.tan(math.radians(4.8)) / 9)


def test_a_column_can_be_stated_as_a_list():
    givens = {"displacement": 5000, "tanks.inertia": [242, 100], "liquid_densities": [0.88, 1]}
    answers = generate("free-surface", givens=givens, ask=["correction"]).answers
    assert answers["correction"] == pytest.approx((242 * 0.88 + 100) / 5000)


def test_the_length_of_a_list_that_is_not_given_is_never_guessed():
    total = next(id for id in generate("simpson-second-rule").answers if ".total." in id)
    assert "cannot be found" in refusal("simpson-second-rule", {"length": 90, total: 100}, ["area"])


@pytest.mark.parametrize(
    ("ask", "give", "said"),
    [
        (["mas"], None, 'has no quantity "mas". Did you mean "mass"?'),
        (["mass"], ["mass"], "both asked and stated"),
        ([3], None, "take a list of names"),
        (["stable"], ["gm"], "has no quantity"),
    ],
)
def test_a_bad_name_is_refused(ask, give, said):
    assert said in refusal("weight-shift", None, ask, give=give)


def test_a_yes_or_no_cannot_be_stated():
    assert "not a number" in refusal("cone-vertex-down", {"stable": 1}, ["gm"])


def test_a_gap_is_asked_for_without_ask():
    variant = generate("weight-shift", givens=SHIFT | {"heel": 4, "mass": None})
    assert variant.answers["mass"] == pytest.approx(33.5649, rel=1e-5)


def test_what_a_default_of_zero_multiplies_is_not_needed():
    givens = {"displacement": 5000, "gm": 0.5, "masses": [100], "offsets": [6]}
    answers = generate("list-after-loading", givens=givens, ask=["final_list"]).answers
    assert answers["final_list"] == pytest.approx(math.degrees(math.atan(600 / (5100 * 0.5))))


def test_a_needless_given_that_speaks_against_the_answer_gets_a_warning():
    givens = {"length": 100, "beam": 15, "draft": 5, "hold_length": 50, "depth": 6}
    with pytest.warns(UserWarning, match=r"depth is not needed, but .* she would sink"):
        assert generate("bilging", givens=givens, ask=["new_draft"]).answers["new_draft"] == 10


def test_an_unused_result_that_the_others_contradict_is_not_passed_over():
    assert "heel both 4 and" in refusal("weight-shift", SHIFT | {"heel": 4, "gg1": 0.5}, ["mass"])


def test_needless_numbers_that_fit_get_no_warning():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        generate("loading-condition", givens=LOADED | {"km": -1}, ask=["final_kg"])
        generate("weight-shift", givens=SHIFT | {"heel": 4, "gg1": 0.042}, ask=["mass"])
