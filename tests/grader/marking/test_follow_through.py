"""Marking rules 3 to 6, on problems whose numbers are worked here by hand."""

import math

import pytest

from keelmark import Rules, generate, mark
from tests.small_templates import variant

# h = 20; products 0.4, 24, 16, 28, 0, which sum to 68.4; the area is 2 × 20/3 × 68.4 = 912.
FIVE_STATIONS = {"length": 80, "stations": [0, 1, 2, 3, 4], "half_ordinates": [0.4, 6, 8, 7, 0]}
CONE = {"diameter": 2.4, "height": 1.8, "body_density": 0.62, "water_density": 1.025}
LISTED = {"displacement": 11000, "kg": 8.7, "km": 9.5, "initial_list": 2}
LISTED |= {"masses": [400, 600, -100], "kgs": [10, 4, 1], "offsets": [4.5, -6, 2]}
BY_CELLS = Rules(scheme="cells")


@pytest.fixture
def area():
    return generate("waterplane-area", givens=FIVE_STATIONS)


def area_sheet(multipliers=(1, 4, 2, 4, 1), products=(0.4, 24, 16, 28, 0), total=68.4, area=912):
    sheet = {"h": 20, "areas.total.f_area": total, "area": area}
    for row, (multiplier, product) in enumerate(zip(multipliers, products, strict=True), 1):
        sheet |= {f"areas.{row}.sm": multiplier, f"areas.{row}.f_area": product}
    return sheet


def cells_with(report, verdict):
    return [id for id, cell in report.cells.items() if cell.verdict == verdict]


SLIP = area_sheet(products=(0.4, 24, 22, 28, 0), total=74.4, area=992)


def test_a_slip_in_one_product_is_charged_once(area):
    report = mark(area, SLIP)
    assert cells_with(report, "wrong") == ["areas.3.f_area"]
    assert cells_with(report, "follow_through") == ["areas.total.f_area", "area"]
    assert report.cells["areas.3.f_area"].leads_to == ("areas.total.f_area", "area")
    assert report.cells["area"].follows_from == ("areas.3.f_area",)
    assert report.score == pytest.approx(8 - 0.8)


def test_the_share_for_follow_through_is_a_setting(area):
    report = mark(area, SLIP, Rules(follow_through=0.5))
    assert report.score == pytest.approx(8 - 0.8 - (1 + 2.5) / 2)


def test_a_second_slip_is_charged_too(area):
    assert mark(area, SLIP | {"area": 1100}).slips == ("areas.3.f_area", "area")


def test_a_skipped_cell_is_worked_out_from_what_was_written(area):
    report = mark(area, SLIP | {"areas.total.f_area": ""})
    assert report.cells["areas.total.f_area"].verdict == "blank"
    assert report.cells["area"].verdict == "follow_through"


@pytest.mark.parametrize("function", ["total", "sum"])
def test_a_sum_of_a_column_follows_the_students_own_total(function):
    columns = '[{ id = "a", given = "a" }, { id = "b", formula = "2 * a", total = true }]'
    step = f'[[step]]\nid = "half"\nformula = "{function}(t.b) / 2"'
    asked = variant(f'[given]\na.formula = [3, 4]\n[[table]]\nid = "t"\ncolumn = {columns}\n{step}')
    report = mark(asked, {"t.1.b": 6, "t.2.b": 8, "t.total.b": 16, "half": 8})
    assert report.slips == ("t.total.b",)


def test_a_changed_value_is_carried_into_every_cell_that_depends_on_it(area):
    answers = area.rework({"areas.3.sm": 3})
    assert (answers["areas.3.f_area"], answers["areas.2.f_area"]) == (24, 24)
    assert answers["area"] == pytest.approx(40 / 3 * 76.4)


def test_by_cells_a_mistake_repeated_down_a_column_is_charged_once():
    asked = generate("waterplane", givens=FIVE_STATIONS)
    squares = {f"areas.{row}.cube": y**2 for row, y in enumerate([0.4, 6, 8, 7], 1)}
    report = mark(asked, asked.rework(squares), BY_CELLS)
    assert report.slips == ("areas.1.cube",)
    assert {report.cells[id].mistake for id in squares} == {"squared-not-cubed"}
    assert report.cells["i_trans"].follows_from == ("areas.1.cube",)
    assert report.out_of - report.score == pytest.approx(1 / 5)


def test_a_column_out_by_one_factor_is_one_mistake_but_unlike_slips_are_several(area):
    tripled = mark(area, area_sheet(products=(1.2, 72, 48, 84, 0), total=205.2, area=2736))
    assert [(error.mistake, len(error.cells)) for error in tripled.errors] == [("common-factor", 4)]
    assert (
        len(mark(area, area_sheet(products=(0.4, 25, 19, 31, 0), total=75.4, area=1005)).slips) == 3
    )


@pytest.mark.parametrize("volume", [0, -1.6])
def test_nothing_follows_from_an_impossible_volume(volume):
    asked = generate("cone-vertex-down", givens=CONE)
    report = mark(asked, asked.answers | {"volume": volume, "bm": 0.8331 / (volume or math.inf)})
    assert report.slips == ("volume", "bm")


def test_nothing_follows_from_a_zero_that_leaves_no_work(area):
    report = mark(area, area_sheet() | {"h": 0, "area": 0})
    assert report.slips == ("h", "area")
    assert "leaves no work" in report.cells["area"].feedback


def test_copying_the_ordinates_under_multipliers_of_one_earns_nothing():
    asked = generate("waterplane", givens=FIVE_STATIONS)
    report = mark(asked, area_sheet((1, 1, 1, 1, 1), (0.4, 6, 8, 7, 0), 21.4, 285.3))
    assert {report.cells[f"areas.{row}.f_area"].score for row in (2, 3, 4)} == {0}


def test_one_multiplier_of_one_is_an_ordinary_slip(area):
    report = mark(area, area_sheet((1, 4, 1, 4, 1), (0.4, 24, 8, 28, 0), 60.4, 805.3))
    assert report.slips == ("areas.3.sm",)


def test_a_one_is_an_ordinary_slip_only_where_it_is_of_the_right_order():
    asked = generate("waterplane", givens=FIVE_STATIONS)
    assert mark(asked, asked.rework({"areas.3.lever": 1})).slips == ("areas.3.lever",)
    assert mark(asked, asked.rework({"areas.3.f_area": 1})).slips[1:] == ("areas.3.f_moment",)


def test_a_named_mistake_that_gives_zero_still_earns_follow_through():
    asked = generate("list-after-loading", givens=LISTED)
    report = mark(asked, asked.rework({"moments.ship.offset": 0}))
    assert report.slips == ("moments.ship.offset",)
    assert report.cells["moments.ship.offset"].mistake == "initial-list-ignored"


def test_another_rule_is_marked_on_its_own_terms_and_named(area):
    report = mark(area, area_sheet(("½", 1, 1, 1, "½"), (0.2, 6, 8, 7, 0), 21.2, 848))
    assert report.score == report.out_of
    assert report.conventions == ("the trapezoidal rule", "multipliers that start at ½")


def test_a_slip_under_another_convention_is_still_one_slip(area):
    report = mark(area, area_sheet((0.5, 2, 1, 2, 0.5), (0.2, 12, 11, 14, 0), 37.2, 992))
    assert report.slips == ("areas.3.f_area",)
    assert report.choices == {"rule": 1, "scale": 0.5, "sides": 1}


def test_mixing_conventions_is_an_error(area):
    report = mark(area, area_sheet((1, 4, 2, 2, 0.5), (0.4, 24, 16, 14, 0), 54.4, 725.3))
    assert report.cells["areas.4.sm"].verdict == "wrong"
    assert report.cells["areas.4.sm"].mistake == "mixed-conventions"


@pytest.mark.parametrize("final_list", ["8.71", "8.71 S", "8°43' stbd"])
def test_starboard_may_be_positive_throughout(final_list):
    asked = generate("list-after-loading", givens=LISTED)
    moments = {"ship": -307.3, "1": -1800, "2": 3600, "3": 200, "total": 1692.7}
    sheet = {f"moments.{row}.listing": moment for row, moment in moments.items()}
    report = mark(asked, sheet | {"final_list": final_list})
    assert cells_with(report, "correct") == [*sheet, "final_list"]
    assert report.conventions == ("starboard positive",)


def test_a_lone_answer_on_the_wrong_side_is_no_convention():
    asked = generate("list-after-loading", givens=LISTED)
    assert mark(asked, {"final_list": "8.71"}).cells["final_list"].mistake == "wrong-side"
    assert mark(asked, {"final_list": "8.71 S"}).cells["final_list"].verdict == "correct"


def test_a_named_mistake_is_worked_on_the_students_own_inputs(area):
    assert mark(area, SLIP | {"area": 496}).cells["area"].mistake == "one-side-only"


# Two thirds of the draft 1.5223 and of the height, and GM = 1.0149 + 0.5074 - 1.2.
PLANE_CENTROIDS = {"kb": "1.015", "kg": "1.2", "gm": "0.3223"}


def test_a_named_mistake_is_found_through_skipped_cells():
    report = mark(generate("cone-vertex-down", givens=CONE), {"gm": PLANE_CENTROIDS["gm"]})
    assert (report.cells["gm"].verdict, report.cells["gm"].mistake) == ("wrong", "plane-centroids")


@pytest.mark.parametrize("sheet", [PLANE_CENTROIDS, {"gm": "0.3223"}, {"kb": "1.142"}])
def test_an_exam_may_accept_a_named_mistake_beside_the_right_answer(sheet):
    asked = generate("cone-vertex-down", givens=CONE)
    report = mark(asked, sheet, Rules(accept=["plane-centroids"]))
    assert cells_with(report, "correct") == list(sheet)


@pytest.mark.parametrize(
    ("formula", "answer", "mistake"),
    [
        ("34.7", "-34.7", "flipped-sign"),
        ("34.7", "3470", "power-of-ten"),
        ("34.7", "0.0347", "power-of-ten"),
        ("34.7", "37.4", "swapped-digits"),
        ("34.7", "35", "too-few-figures"),
        ("tan(heel)", "-0.636", "radians"),
        ("atan(heel / 120)", "0.0997", "radians"),
        ("34.7", "51.2", None),
        ("34.7", "30", None),
    ],
)
def test_slips_common_to_all_problems_are_named_and_others_are_not(formula, answer, mistake):
    asked = variant(f'[given]\nheel.formula = 12\n[[step]]\nid = "x"\nformula = "{formula}"')
    cell = mark(asked, {"x": answer}).cells["x"]
    assert (cell.verdict, cell.mistake) == ("wrong", mistake)


def test_two_mistakes_that_fit_equally_give_no_diagnosis():
    # With h = 2, leaving it out and forgetting the other side both halve the area.
    asked = generate("waterplane-area", givens=FIVE_STATIONS | {"length": 8})
    cell = mark(asked, area_sheet(area=45.6) | {"h": 2}).cells["area"]
    assert (cell.verdict, cell.mistake) == ("wrong", None)


def test_an_unexplained_slip_is_told_the_rule_to_check(area):
    feedback = mark(area, SLIP).cells["areas.3.f_area"].feedback
    assert "Check: f(A) = Half ordinate × Multiplier." in feedback


def test_feedback_does_not_give_the_value_away(area):
    report = mark(area, SLIP | {"area": 1100})
    assert all(cell.feedback for cell in report.cells.values() if cell.verdict != "correct")
    assert not any(key in cell.feedback for cell in report.cells.values() for key in ("16", "912"))
