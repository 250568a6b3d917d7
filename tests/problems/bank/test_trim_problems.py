"""The draft and trim problems: every form of their givens, and the named mistakes."""

import pytest

import keelmark
from problems.catalogue import open_problem
from problems.chaining import Taken, chained_variant
from problems.errors import InputError
from problems.generate import draw_variant
from problems.seeded_booklet import ship_of
from problems.solution import solve

# A box 100 m by 20 m: 2050 t to the metre, and Δ × GML = 1.025 × 20 × 100³/12, taking GML as BML.
MCTC = 1.025 * 20 * 100**3 / 12 / (100 * 100)
BOX = {"length": 100, "draft_fwd": 4.8, "draft_aft": 5.2}
NUMBERS = {"tpc": 20.5, "mctc": MCTC, "lcf": 0}
ROWS = {"table_drafts": [4, 7], "table_displacements": [8200, 14350]}
COLUMNS = {"table_tpc": [20.5, 20.5], "table_mctc": [MCTC, MCTC], "table_lcf": [0, 0]}
AFLOAT = {
    "numbers": NUMBERS,
    "table": ROWS | COLUMNS,
    "mixed": {"table_drafts": [4, 7], "table_mctc": [MCTC, MCTC], "tpc": 20.5, "lcf": 0},
    "gm_long": {"tpc": 20.5, "lcf": 0, "displacement": 10250, "gm_long": 100**2 / (12 * 5)},
}
# 410 t sinks the box 20 cm. At 25 m from amidships it trims her 60 cm.
ON_THE_BOX = [
    ("trim-from-mctc", {"masses": [410], "positions": [25]}, {"sinkage": 20, "trim_change": 60}),
    ("trim-to-target", {"position": 25, "target_aft": 5.1}, {"mass": 410, "final_fwd": 5.3}),
    ("trim-to-target", {"position": 25, "target_trim": -0.2}, {"mass": 410, "final_aft": 5.1}),
    ("trim-to-target", {"position": 25, "target_trim": 1}, {"mass": -410, "final_aft": 5.3}),
    (
        "trim-to-target",
        {"from_position": -30, "position": 20, "target_trim": -0.2},
        {"mass": 205, "final_fwd": 5.1},
    ),
    (
        "trim-to-target",
        {"from_position": 20, "position": -30, "target_aft": 5.5},
        {"mass": 205, "final_fwd": 4.5},
    ),
    # The middle-third rule.
    (
        "trim-to-target",
        {"mass": 410},
        {"neutral_position": 100 / 6, "final_fwd": 5.2, "final_aft": 5.2},
    ),
    (
        "two-hold-loading",
        {"position_fwd": 25, "position_aft": -25, "target_draft": 5.6, "target_trim": 1},
        {"cargo": 1230, "cargo_fwd": 410, "cargo_aft": 820, "final_aft": 6.1},
    ),
    (
        "density-trim",
        {"displacement": 10250, "lcb": 2.5, "from_density": 1.025, "to_density": 1},
        {"sinkage": 12.5, "trim_change": 3.75},
    ),
]

PARCEL = {"length": 100, "masses": [410], "positions": [25], **ROWS}
CENTRES = {"table_mctc": [MCTC, MCTC], "table_lcb": [0, 0], "table_lcf": [0, 0]}
LCG = -40 * MCTC / 10250
TRIMMED = {"final_displacement": 10660, "true_mean_draft": 5.2, "trim": -0.2, "final_fwd": 5.3}
LINES = {"summer_draft": 9.6, "tpc": 25, "dock_density": 1.015, "zones": ["summer"], "burns": [0]}
OTHER_FORMS = [
    ("table-trim", PARCEL | CENTRES | BOX, TRIMMED),
    ("table-trim", PARCEL | CENTRES | {"displacement": 10250, "lcg": LCG}, TRIMMED),
    ("table-trim", PARCEL | CENTRES | BOX | {"displacement": 10250}, TRIMMED),
    ("table-trim", ROWS | CENTRES | {"length": 100, "draft": 5, "lcg": LCG}, {"trim": 0.4}),
    ("table-trim", ROWS | CENTRES | BOX | {"masses": [], "positions": []}, {"final_lcg": LCG}),
    ("table-trim", PARCEL | CENTRES | {"draft": 5, "lcg": LCG}, TRIMMED),
    ("table-trim", PARCEL | BOX | {"mctc": MCTC, "lcb": 0, "lcf": 0}, TRIMMED),
    ("table-draft", ROWS | {"length": 100, "draft": 5}, {"displacement": 10250}),
    ("table-draft", ROWS | BOX | {"lcf": -5}, {"true_mean_draft": 5.02, "displacement": 10291}),
    ("table-draft", ROWS | {"draft": 5, "dock_density": 1, "mass": -500}, {"final_draft": 4.75}),
    (
        "table-draft",
        {"draft": 5, "tpc": 20.5, "dock_density": 1, "mass": 500},
        {"final_draft": 5.25},
    ),
    ("table-draft", BOX | {"tpc": 20.5, "lcf": -5, "target_draft": 5.22}, {"cargo": 410}),
    (
        "table-draft",
        BOX | {"table_drafts": [4, 7], "table_lcf": [-4, -7]},
        {"true_mean_draft": 5.02},
    ),
    (
        "density-trim",
        BOX | ROWS | COLUMNS | {"table_lcb": [0, 0], "from_density": 1, "to_density": 1.025},
        {"displacement": 10000, "final_fwd": 4.8 - 5 / 41},
    ),
    ("load-line", LINES | {"summer_displacement": 20000, "draft": 9}, {"dwa": 80, "sinkage": 68}),
    (
        "load-line",
        LINES | {"fwa": 200, "mark": "winter", "mark_heights": [-30, 10], "stores": 100},
        {"sinkage": 27, "cargo": 27 * 25 * 1.015 / 1.025 - 100},
    ),
    (
        "load-line",
        LINES | {"fwa": 200, "draft": 9, "zones": ["tropical", "summer"], "burns": [0, 250]},
        {"max_draft": 9.78},
    ),
    (
        "load-line",
        LINES | {"fwa": 200, "draft": 9, "zones": ["winter"], "burns": [125], "seasonal": 150},
        {"max_draft": 9.58},
    ),
    (
        "load-line",
        LINES | {"fwa": 200, "draft": 9, "zones": ["summer", "summer"], "burns": [0, 250]},
        {"max_draft": 9.68},
    ),
    (
        "load-line",
        LINES
        | {"units": "imperial", "summer_draft": 24, "tpc": 50, "summer_displacement": 15000}
        | {"mark": "summer", "mark_heights": [4], "zones": ["tropical"]},
        {"dwa": 3, "sinkage": 13, "max_draft": 24.75},
    ),
]


def assert_answers(problem, givens, expected):
    variant = keelmark.generate(problem, givens=givens)
    question, answers = solve(variant).question, variant.answers
    assert question.figure and variant.question.figure
    assert not any("{" in paragraph for paragraph in question.statement)
    assert {name: answers[name] for name in expected} == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("form", AFLOAT)
@pytest.mark.parametrize(("problem", "givens", "expected"), ON_THE_BOX)
def test_a_box_answers_alike_however_her_particulars_are_given(problem, givens, expected, form):
    assert_answers(problem, BOX | AFLOAT[form] | givens, expected)


@pytest.mark.parametrize(("problem", "givens", "expected"), OTHER_FORMS)
def test_every_other_form_is_answered(problem, givens, expected):
    assert_answers(problem, givens, expected)


SURVEY = {
    "length": 100,
    "dock_density": 1,
    "deductibles": [3000],
    **ROWS,
    **COLUMNS,
    "port_drafts": [4.62, 5.1, 5.47],
    "starboard_drafts": [4.58, 5.06, 5.43],
    "mark_positions": [40, 0, -45],
}


def test_a_survey_of_a_sagged_box_counts_three_quarters_of_the_sag():
    expected = {"trim": 1, "quarter_mean": 5.06, "displacement": 10120, "cargo": 7120}
    assert_answers("draft-survey", SURVEY, expected)
    assert_answers("draft-survey", SURVEY | {"deductibles": []}, {"cargo": 10120})


LOADS = {"masses": [410], "positions": [25]}


@pytest.mark.parametrize(
    ("problem", "givens", "reason"),
    [
        ("trim-from-mctc", BOX | NUMBERS | LOADS | {"lcf": 48}, "after perpendicular"),
        ("trim-from-mctc", BOX | LOADS | {"tpc": 20, "lcf": 0}, "give one of mctc"),
        ("trim-from-mctc", BOX | NUMBERS | LOADS | {"masses": [-9000]}, "out of the water"),
        ("trim-to-target", BOX | NUMBERS | {"position": 25}, "give one of target_aft"),
        ("trim-to-target", BOX | NUMBERS | {"target_trim": 0}, "needs the position"),
        ("table-trim", PARCEL | CENTRES | BOX | {"masses": [9000]}, "table"),
        ("table-trim", PARCEL | CENTRES | {"displacement": 10250}, "or else lcg"),
        ("table-draft", ROWS | {"draft": 5, "target_draft": 8}, "table"),
        ("table-draft", ROWS | {"draft": 5, "dock_density": 1010}, "no water"),
        ("load-line", LINES | {"fwa": 200, "mark": "summer"}, "mark_heights"),
        ("load-line", LINES | {"fwa": 200, "draft": 9, "burns": [0, 90]}, "a burn for each"),
        ("draft-survey", SURVEY | {"mark_positions": [90, 50, 5]}, "from amidships"),
    ],
)
def test_numbers_that_have_no_answer_are_refused(problem, givens, reason):
    with pytest.raises(InputError, match=reason):
        keelmark.generate(problem, givens=givens)


DOCKED = ROWS | {"draft": 5, "dock_density": 1}
MARKS = LINES | {"fwa": 200, "mark": "summer", "mark_heights": [300]}
OFF_CENTRE = BOX | NUMBERS | {"lcf": -5}


@pytest.mark.parametrize(
    ("problem", "givens", "cell", "value", "mistake"),
    [
        ("table-draft", DOCKED, "displacement", 10250, "salt-water-figure"),
        ("table-draft", DOCKED, "displacement", 10506, "density-ratio-inverted"),
        ("table-draft", ROWS | BOX | {"lcf": -5}, "true_mean_draft", 5, "arithmetic-mean"),
        ("draft-survey", SURVEY, "displacement", 10373, "salt-water-figure"),
        ("load-line", MARKS, "max_draft", 9.52, "dwa-subtracted"),
        ("load-line", MARKS, "dock_tpc", 25, "salt-water-tpc"),
        ("load-line", MARKS, "sinkage", 35.5, "lower-edge-read"),
        ("trim-from-mctc", OFF_CENTRE | LOADS, "change_aft", -39.6, "shares-swapped"),
        (
            "trim-to-target",
            BOX | NUMBERS | {"position": 25, "target_aft": 5.1},
            *("mass", 136.7, "sinkage-forgotten"),
        ),
    ],
)
def test_mistakes_are_named(problem, givens, cell, value, mistake):
    variant = keelmark.generate(problem, givens=givens)
    assert keelmark.mark(variant, variant.rework({cell: value})).cells[cell].mistake == mistake


@pytest.mark.parametrize("typed", ["410", "-410"])
def test_cargo_to_discharge_is_right_with_either_sign(typed):
    variant = keelmark.generate("table-draft", givens=ROWS | {"draft": 5, "target_draft": 4.8})
    assert keelmark.mark(variant, {"cargo": typed}).cells["cargo"].verdict == "correct"


@pytest.mark.parametrize("seed", range(8))
def test_one_problems_final_drafts_start_the_next_on_the_same_ship(seed):
    ship = ship_of(seed)
    first = draw_variant(open_problem("table-trim"), seed, ship=ship).answers
    drafts = {f"draft_{end}": Taken("1(c)", first[f"final_{end}"]) for end in ("fwd", "aft")}
    for problem in ("trim-to-target", "two-hold-loading", "trim-from-mctc", "density-trim"):
        variant = chained_variant(open_problem(problem), seed, drafts, ship=ship)
        assert variant.givens["draft_aft"] == pytest.approx(first["final_aft"], abs=1e-4)
        fwd, aft = variant.answers["final_fwd"], variant.answers["final_aft"]
        assert ship.summer_draft / 2 < (fwd + aft) / 2 < ship.tropical_draft
        assert abs(aft - fwd) < 0.025 * ship.length


def test_the_trimming_moment_is_asked_in_words_and_keyed_positive_by_the_stern():
    for variant in (keelmark.generate("table-trim", seed=seed) for seed in range(10)):
        said = " ".join(variant.question.statement)
        assert "the trimming moment as by the head or by the stern." in said
        by_the_stern = variant.answers["final_aft"] > variant.answers["final_fwd"]
        assert (variant.answers["trimming_moment"] > 0) == by_the_stern
