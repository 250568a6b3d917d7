"""Right working that is not the key's own. Every figure here was worked by hand."""

import pytest

import keelmark

WATERPLANE = {"length": 40, "half_ordinates": [1, 3, 4, 3, 0]}
MULTIPLIERS = {f"areas.{row}.sm": sm for row, sm in enumerate([1, 4, 2, 4, 1], 1)}


def column(name, values):
    """The rows' values, and then their total."""
    table, id = name.split(".")
    rows = [*range(1, len(values)), "total"]
    return {f"{table}.{row}.{id}": value for row, value in zip(rows, values, strict=True)}


def marked(problem, givens, answers):
    variant = keelmark.generate(problem, givens=givens)
    return keelmark.mark(variant, {id: str(value) for id, value in answers.items()})


def assert_right(problem, givens, answers, convention):
    report = marked(problem, givens, answers)
    assert {id: report.cells[id].verdict for id in answers} == dict.fromkeys(answers, "correct")
    assert convention in report.conventions


WHOLE = MULTIPLIERS | column("areas.f_area", [2, 24, 16, 24, 0, 66])


@pytest.mark.parametrize(
    ("problem", "givens", "answers"),
    [
        ("waterplane-area", WATERPLANE, WHOLE | {"area": 220}),
        (
            "section-area",
            {"heights": [0, 1, 2, 3, 4], "half_breadths": [1, 3, 4, 3, 0]},
            WHOLE | {"area": 22},
        ),
        (
            "waterplane",
            WATERPLANE,
            # IT = (1/12) × (10/3) × Σ b³ SM.
            WHOLE
            | column("areas.f_trans", [8, 864, 1024, 864, 0, 2760])
            | {"area": 220, "i_trans": 766.7},
        ),
        (
            "simpson-second-rule",
            {"length": 24, "half_ordinates": [1, 3, 4, 2]},
            column("areas.f_area", [2, 18, 24, 4, 48]) | {"area": 144},
        ),
        (
            "five-eight-rule",
            {"spacing": 6, "half_ordinates": [2, 3, 3.5]},
            column("sums.f_area", [20, 48, -7, 61])
            | column("sums.f_moment", [12, 60, -7, 65])
            | {"area": 30.5, "moment": 97.5, "second_area": 39.5},
        ),
    ],
)
def test_whole_breadths_may_go_through_the_table(problem, givens, answers):
    assert_right(problem, givens, answers, "whole breadths in the table")


def test_whole_areas_may_go_through_the_table():
    givens = WATERPLANE | {"drafts": [0, 1, 2], "half_areas": [80, 100, 110]}
    answers = column("volumes.f_volume", [160, 800, 220, 1180]) | {"main_volume": 393.3}
    assert_right("km-appendage", givens, answers, "whole areas and whole breadths in the tables")


def test_one_side_only_is_still_a_mistake():
    answers = MULTIPLIERS | column("areas.f_area", [1, 12, 8, 12, 0, 33]) | {"h": 10, "area": 110}
    report = marked("waterplane-area", WATERPLANE, answers)
    assert [error.mistake for error in report.errors] == ["one-side-only"]
    assert report.conventions == ("Simpson's first rule", "multipliers that start at 1")


def test_whole_breadths_are_not_doubled_again():
    report = marked("waterplane-area", WATERPLANE, WHOLE | {"h": 10, "area": 440})
    assert [error.kind for error in report.errors] == ["principle"]


AFLOAT = {"length": 100, "draft_fwd": 6, "draft_aft": 6, "tpc": 20, "lcf": 0}
DISCHARGES = {"masses": [-300, -100], "positions": [30, -20]}
AS_POSITIVE = column("moments.moment", ["9000 fwd", "2000 aft", "7000 fwd"]) | {
    "moments.total.weight": 400
}
RISEN = {"sinkage": 20, "trim_change": "70 by the stern", "final_fwd": 5.45, "final_aft": 6.15}
BOOKLET = {"table_drafts": [4, 6], "table_displacements": [8000, 12000], "lcb": 0, "lcf": 0}


@pytest.mark.parametrize(
    ("problem", "givens", "answers"),
    [
        ("trim-from-mctc", AFLOAT | DISCHARGES | {"mctc": 100}, AS_POSITIVE | RISEN),
        ("trim-from-mctc", AFLOAT | DISCHARGES | {"mctc": 100}, AS_POSITIVE | {"sinkage": 20}),
        (
            "trim",
            AFLOAT | DISCHARGES | {"displacement": 10000, "gm_long": 100},
            AS_POSITIVE | RISEN,
        ),
        (
            "table-trim",
            BOOKLET | DISCHARGES | {"length": 100, "displacement": 10400, "lcg": 0, "mctc": 100},
            AS_POSITIVE | {"final_displacement": 10000, "final_lcg": "0.7 aft"},
        ),
        (
            "bring-upright",
            {"masses": [-30, -10], "offsets": [4, -2], "offset": 5},
            {
                "moments.1.moment": "120 P",
                "moments.2.moment": "20 S",
                "listing_moment": "100 S",
                "mass": 20,
            },
        ),
    ],
)
def test_weights_that_are_all_discharged_may_count_as_positive(problem, givens, answers):
    assert_right(problem, givens, answers, "weights discharged as positive")


def test_discharges_that_are_worked_as_loads_are_still_wrong():
    sunk = {"sinkage": 20, "trim_change": "70 by the head", "final_fwd": 6.55, "final_aft": 5.85}
    report = marked("trim-from-mctc", AFLOAT | DISCHARGES | {"mctc": 100}, AS_POSITIVE | sunk)
    assert [error.mistake for error in report.errors] == ["discharge-added"]


def test_cargo_to_the_marks_may_be_found_by_displacements():
    givens = {"summer_draft": 9.6, "summer_displacement": 16000, "tpc": 20, "draft": 9}
    givens |= {"dock_density": 1.01, "zones": ["summer", "winter"], "burns": [0, 100]}
    # She may sail at 16,000 - 400 + 100 t, and weighs 14,800 × 1.010/1.025 t. By sinkage: 1,123.3.
    answers = {"dwa": 120, "sea_draft": 9.45, "sinkage": 57, "dock_tpc": 19.71, "cargo": 1116.6}
    assert_right("load-line", givens, answers, "the cargo as a difference of displacements")
