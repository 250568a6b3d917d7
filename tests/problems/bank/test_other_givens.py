"""Givens in their other usual forms. Each expected value is worked by hand beside its case."""

from math import atan, degrees, pi, sqrt

import pytest

import keelmark
from problems.solution import solve

FEET = {"units": "imperial"}


def parabola(count):
    """y = 9 − (x − 30)²/100 over 60 m. Its area is 360 m², and Simpson's rules are exact."""
    return [9 - (60 * at / (count - 1) - 30) ** 2 / 100 for at in range(count)]


def hull(drafts):
    """A = 100 + 30 T², so up to 5 m the volume is 500 + 1250 and its moment 1250 + 4687.5."""
    return [100 + 30 * draft**2 for draft in drafts]


def twice(halves):
    return [2 * half for half in halves]


# A triangle 60 long and 12 wide at its forward end: I = 60 × 12³/48, and 12 × 60³/36 about F.
WEDGE = {"area": 360, "lcf_from_aft": 40, "i_trans": 2160, "i_long": 72000}
HULL = {"volume": 1750, "kb": 5937.5 / 1750}
DOWN, HALF_STEPS = [5, 4, 3, 2, 1, 0], [0, 0.5, 1, 2, 3, 4]

SIMPSON = [
    *(
        ("waterplane-area", {"length": 60, "half_ordinates": parabola(n)}, {"area": 720}, "")
        for n in (6, 8, 10)
    ),
    (
        # (10/3)(0 + 4 × 4 + 5) + (30/8)(5 + 3 × 7 + 3 × 6 + 2) = 70 + 172.5 for one side.
        "waterplane-area",
        {"length": 50, "breadths": [0, 8, 10, 14, 12, 4], "water_density": 1.025},
        {"area": 485, "tpc": 4.97125},
        "second over the last three",
    ),
    (
        "simpson-second-rule",
        {"length": 60, "breadths": twice(parabola(4)), "water_density": 1.025} | FEET,
        {"area": 720, "tpc": 720 / 420},
        "Find her TPI",
    ),
    (
        "waterplane",
        {"length": 60, "breadths": [0, 2.4, 4.8, 7.2, 9.6, 12]},
        WEDGE | {"tpc": 3.69},
        "whole breadths",
    ),
    (
        "waterplane",
        {"length": 60, "half_ordinates": [0, 2, 4, 6]} | FEET,
        WEDGE | {"tpc": 360 / 420},
        "Use Simpson's second rule to",
    ),
    ("displacement", {"drafts": DOWN, "areas": hull(DOWN)}, HULL, "over the top three"),
    (
        "displacement",
        {"drafts": [5, 2.5, 0], "areas": hull([5, 2.5, 0])} | FEET,
        HULL | {"displacement": 50},
        "first rule to",
    ),
    (
        # Up to 4 m: 400 + 640, with a moment of 800 + 1920.
        "displacement",
        {"drafts": HALF_STEPS, "areas": hull(HALF_STEPS)},
        {"volume": 1040, "kb": 2720 / 1040},
        "whole step",
    ),
    (
        # A vee, 10 wide and 5 deep.
        "section-area",
        {"heights": DOWN, "breadths": twice(DOWN)},
        {"area": 25, "centroid": 10 / 3},
        "whole breadths",
    ),
    (
        "section-areas",
        {"length": 60, "areas": [0, 7, 14, 21, 28, 35]} | FEET,
        {"volume": 1050, "displacement": 30, "lcb": 10},
        "35 ft³",
    ),
    (
        "km-appendage",
        {"drafts": DOWN, "half_areas": hull(DOWN), "length": 60, "breadths": [0, 4, 8, 12]},
        {"volume": 3500, "kb": HULL["kb"], "km": HULL["kb"] + 2160 / 3500},
        "second rule",
    ),
    (
        # (6/12)(5 × 2 + 8 × 8 − 10), and (6/12)(5 × 10 + 8 × 8 − 2).
        "five-eight-rule",
        {"spacing": 6, "breadths": [2, 8, 10]} | FEET,
        {"area": 32, "second_area": 56},
        "6\xa0ft apart",
    ),
    (
        # A rectangle 8 by 5: ρ b d²/2, acting two thirds of the way down.
        "bulkhead-pressure",
        {"depths": DOWN[::-1], "breadths": [8] * 6},
        {"thrust": 102.5, "centre_of_pressure": 10 / 3},
        "last three",
    ),
]

# An area of 2000 m² makes a TPC of 20.5, and 21000 ft² makes a TPI of 50.
AREA = {"waterplane_area": 2000}
AFLOAT = {"length": 100, "draft_fwd": 5, "draft_aft": 5, "lcf": 0}
LOADED = {"masses": [205], "positions": [20]}
MARKS = {"summer_draft": 4.8, "fwa": 100, "zones": ["summer"]}

WATERPLANE_AREA = [
    (
        "density-change",
        {"draft": 20, "displacement": 12000, "dock_density": 1.01, "waterplane_area": 21000} | FEET,
        {"tpc": 50, "fwa": 6},
        "waterplane area of 21000",
    ),
    (
        # MCTC is 100, so she sinks 10 cm and trims 41 cm.
        "trim",
        AFLOAT | AREA | LOADED | {"displacement": 8000, "gm_long": 125},
        {"tpc": 20.5, "final_fwd": 5.305, "final_aft": 4.895},
        "area of 2000",
    ),
    ("trim-from-mctc", AFLOAT | AREA | LOADED | {"mctc": 100}, {"final_fwd": 5.305}, "area of"),
    (
        # MCTC × L/(TPC × l)
        "trim-to-target",
        AFLOAT | AREA | {"mctc": 102.5, "mass": 100},
        {"neutral_position": 10},
        "area of",
    ),
    (
        "two-hold-loading",
        AFLOAT
        | AREA
        | {
            "mctc": 100,
            "position_fwd": 30,
            "position_aft": -10,
            "target_draft": 5.2,
            "target_trim": 0,
        },
        {"cargo_fwd": 102.5, "cargo_aft": 307.5},
        "area of",
    ),
    (
        # From 8000 m³ to 8200 m³.
        "density-trim",
        AFLOAT
        | AREA
        | {"mctc": 100, "lcb": 1, "displacement": 8200, "from_density": 1.025, "to_density": 1},
        {"sinkage": 10},
        "area of",
    ),
    ("table-draft", AREA | {"draft": 5, "target_draft": 5.2}, {"cargo": 410}, "area of"),
    ("load-line", AREA | MARKS | {"draft": 4.6}, {"cargo": 410}, "area is"),
    (
        "grounding",
        AFLOAT | AREA | {"mctc": 100, "position": 0, "fall": 0.2},
        {"upthrust": 410},
        "MCTC is",
    ),
]

BOX = {"length": 60, "beam": 12, "depth": 7, "freeboard": 3}
HOLD = {"kg": 4, "hold_length": 12, "permeability": 1}

FREEBOARDS = [
    ("barge-heel", BOX | {"heel": 10}, {"draft": 4, "volume": 2880, "bm": 3}, "freeboard of 3"),
    ("barge-curves", BOX | {"heels": [10]}, {"bm": 3}, "freeboard of 3"),
    ("bilging", BOX | HOLD, {"new_draft": 5, "gm": 0.9}, "freeboard of 3"),
    ("bilging-end", BOX | HOLD | {"hold_position": 0}, {"final_fwd": 5}, "depth of 7"),
    (
        "bilging-side",
        BOX | HOLD | {"hold_breadth": 2, "hold_offset": 5},
        {"new_draft": 4 * 720 / 696},
        "depth of 7",
    ),
    (
        "density-change",
        {"depth": 7, "freeboard": 3, "displacement": 4000, "tpc": 10, "dock_density": 1.01},
        {"fresh_draft": 4.1, "dock_draft": 4.06},
        "freeboard of 3",
    ),
    (
        "load-line",
        MARKS | {"tpc": 10, "summer_freeboard": 1.2, "freeboards": [1.45, 1.55]},
        {"draft": 4.5, "cargo": 300},
        "to port and to starboard",
    ),
]

# The seasonal lines are 4800/48 = 100 mm apart.
WNA = MARKS | {"tpc": 10, "zones": ["wna"]}

NORTH_ATLANTIC = [
    ("load-line", WNA | {"draft": 4.5}, {"max_draft": 4.65, "cargo": 150}, "50 mm below"),
    ("load-line", WNA | {"draft": 4.5, "length": 100}, {"max_draft": 4.65}, "100\xa0m long"),
    ("load-line", WNA | {"draft": 4.5, "length": 101}, {"max_draft": 4.7}, "101\xa0m long"),
    ("load-line", WNA | {"mark": "WNA", "mark_heights": [80, 120]}, {"draft": 4.55}, "WNA load"),
    (
        "load-line",
        WNA | {"draft": 4.5, "zones": ["summer", "winter", "WNA"], "burns": [0, 20, 40]},
        {"max_draft": 4.69},
        "Winter North Atlantic",
    ),
    (
        "load-line",
        WNA | {"summer_draft": 16, "fwa": 4, "draft": 15} | FEET,
        {"max_draft": 15.5},
        "2 in below",
    ),
]

# An eighth of the cone's own volume of water, π m³: half its height is immersed, or is dry.
CONE = {"diameter": 2, "height": 3, "water_density": 1}

DENSITIES = [
    (
        "box-stability",
        {"length": 8, "beam": 3, "depth": 2, "body_density": 0.75, "water_density": 1},
        {"displacement": 36, "draft": 1.5, "kg": 1, "gm": 0.25},
        "solid block",
    ),
    (
        "submerged-body",
        {"volumes": [1, 3], "kbs": [1, 3], "densities": [3, 1 / 3]},
        {"kb": 2.5, "kg": 1.5, "gm": 1},
        "density of each",
    ),
    ("cone-vertex-down", CONE | {"mass": pi / 8}, {"draft": 1.5}, "mass of"),
    ("cone-vertex-up", CONE | {"mass": 7 * pi / 8}, {"draft": 1.5}, "mass of"),
]

# P = 100 × 50/50 = 100 t, and M falls by 100 × 8/5000 = 0.16 m.
DOCK = {"displacement": 5000, "mctc": 100}
STERN = DOCK | {"trim": 0.5, "lcf_from_aft": 50}
LIMIT = DOCK | {"min_gm": 0.34, "lcf_from_aft": 50}
AGROUND = AFLOAT | DOCK | {"tpc": 10, "position": 0, "fall": 0.1}
HEIGHTS, TANK = {"km": 8, "kg": 7.5}, {"tank_inertia": 500, "liquid_density": 0.98}
LIFT = {
    "displacement": 5000,
    "mass": 50,
    "cargo_kg": 2,
    "cargo_offset": 0,
    "head_height": 22,
    "head_offset": 9,
}
CARGO = {"displacement": 4500, "masses": [500], "kgs": [5.5], "offsets": [1]}

DOCKING = [
    (
        "dry-docking",
        DOCK | HEIGHTS | {"trim": -0.5, "lcf_from_fwd": 50},
        {"upthrust": 100, "gm": 0.34},
        "0.50\xa0m by the head",
    ),
    ("dry-docking", STERN | HEIGHTS | TANK, {"gm": 0.34 - 490 / 4900}, "second moment of 500"),
    ("dry-docking", STERN | HEIGHTS | {"free_surface_moment": 490}, {"gm": 0.24}, "moment of 490"),
    (
        "docking-trim-limit",
        DOCK | HEIGHTS | {"min_gm": 0.34, "lcf_from_fwd": 50},
        {"upthrust": 100, "trim": -0.5},
        "by the head",
    ),
    (
        # The correction is 490/5000, which leaves 0.062 m to lose.
        "docking-trim-limit",
        LIMIT | HEIGHTS | TANK,
        {"upthrust": 0.062 * 5000 / 8},
        "not corrected",
    ),
    ("grounding", AGROUND | HEIGHTS | TANK, {"gm": 0.24}, "fluid GM"),
    (
        # GM = 100/(5000 × 0.04)
        "inclining",
        TANK
        | {
            "displacement": 5000,
            "km": 8,
            "pendulum_length": 5,
            "moments": [100],
            "deflections": [200],
            "masses": [-10],
            "kgs": [9],
        },
        {"gm": 0.5, "kg": 7.402},
        "second moment of 500",
    ),
    (
        "loading-condition",
        CARGO | HEIGHTS | {"tank_inertias": [300, 250], "liquid_densities": [1, 0.8]},
        {"correction": 0.1, "fluid_gm": 0.6},
        "second moments",
    ),
]

FROM_GM = [
    *(
        (problem, givens | {"initial_gm": 0.5, height: HEIGHTS[height]}, expected, "0.50\xa0m")
        for height in HEIGHTS
        for problem, givens, expected in [
            ("dry-docking", STERN, {"gm": 0.34}),
            ("docking-trim-limit", LIMIT, {"trim": 0.5}),
            ("grounding", AGROUND, {"gm": 0.34}),
            ("derrick", LIFT, {"gm_lifted": 0.3, "final_gm": 0.5 - 50 * 5.5 / 4950}),
            ("list-after-loading", CARGO, {"gm": 0.7, "final_list": degrees(atan(1 / 7))}),
        ]
    ),
    ("derrick", LIFT | {"initial_gm": 0.5}, {"list_plumbed": degrees(atan(0.3))}, "GM of"),
    *(
        # G moves across by tan φ (GM + ½ BM tan²φ), and tan φ is 0.2.
        (
            "wall-sided-list",
            {"displacement": 5000, "distance": 10, "mass": mass, "initial_gm": gm} | heights,
            {"heel": degrees(atan(0.2))},
            "GM is",
        )
        for mass, gm in [(8, 0), (18, 0.1)]
        for heights in [{"bm": 4}, {"km": 7, "kb": 3}]
    ),
]

# The cargo leaves a GM of 0.7 m and a listing moment of 500 t·m.
SHIFT = {"shifted_masses": [100, 50], "shifts_up": [6, -2], "shifts_to_port": [0, -4]}
SHIFTED = {"final_kg": 7.4, "final_list": degrees(atan(300 / (5000 * 0.6)))}
AFT = {"shifted_masses": [100], "shifts_forward": [-30]}

SHIFTS = [
    (
        "weight-shift",
        {"displacement": 5000, "gm": 0.6, "mass": 50, "distance": 5, "rise": 10},
        {"final_gm": 0.5, "heel": degrees(atan(0.1))},
        "10.0\xa0m up",
    ),
    ("list-after-loading", CARGO | HEIGHTS | SHIFT, SHIFTED, "already aboard"),
    ("loading-condition", CARGO | HEIGHTS | SHIFT, SHIFTED, "a move down"),
    *(
        (
            problem,
            HEIGHTS | SHIFT | {"displacement": 5000},
            {"final_kg": 7.6, "final_list": degrees(atan(-0.1))},
            "already aboard",
        )
        for problem in ("list-after-loading", "loading-condition")
    ),
    (
        "trim",
        AFLOAT | AFT | {"displacement": 8000, "gm_long": 125},
        {"final_fwd": 4.85, "final_aft": 5.15},
        "shifted along",
    ),
    ("trim-from-mctc", AFLOAT | AFT | {"mctc": 100}, {"final_aft": 5.15}, "shifted along"),
    (
        "trim-from-mctc",
        AFLOAT | AFT | LOADED | {"mctc": 100, "tpc": 20.5},
        {"trim_change": 11, "final_fwd": 5.155},
        "cargo listed",
    ),
]

ROLLING = [
    (
        "rolling-period",
        {"gm": 4, "gyration_radius": 25} | FEET,
        {"period": 25 * pi / sqrt(32.2)},
        "32.2 ft/s²",
    ),
    (
        "rolling-period",
        {"gm": 4, "beam": 60, "roll_constant": 0.44, "observed_period": 26.4} | FEET,
        {"period": 13.2, "observed_gm": 1},
        "in feet",
    ),
]

CASES = [
    *SIMPSON,
    *WATERPLANE_AREA,
    *FREEBOARDS,
    *NORTH_ATLANTIC,
    *DENSITIES,
    *DOCKING,
    *FROM_GM,
    *SHIFTS,
    *ROLLING,
]


@pytest.mark.parametrize(("problem", "givens", "expected", "words"), CASES)
def test_a_form_gives_the_answer_by_hand_and_says_what_it_gives(problem, givens, expected, words):
    variant = keelmark.generate(problem, givens=givens)
    assert {name: variant.answers[name] for name in expected} == pytest.approx(expected)
    prompts = (part.prompt for part in variant.question.parts)
    assert words in " ".join((*variant.question.statement, *prompts))
    assert variant.question.figure
    assert all(line.working for line in solve(variant).lines.values())
    for name, options in variant.choices.items():
        working = variant.rework(choices={name: options[-1]})
        assert keelmark.mark(variant, working).score == pytest.approx(variant.out_of), name


@pytest.mark.parametrize(
    ("problem", "givens", "expected"),
    [
        ("waterplane", {"length": 60, "half_ordinates": [0, 3, 6]}, {"cw": 1 / 2}),
        (
            "waterplane-area",
            {"length": 60, "half_ordinates": parabola(5)},
            {"cw": 2 / 3, "tpc": 7.38},
        ),
        (
            "simpson-second-rule",
            {"length": 60, "breadths": twice(parabola(7))},
            {"cw": 2 / 3, "tpc": 7.38},
        ),
        ("barge-heel", BOX | {"heel": 10}, {"km": 5}),
        ("barge-curves", BOX | {"heels": [10]}, {"km": 5}),
        ("bilging", BOX | HOLD, {"km": 4.9}),
        ("bilging-side", BOX | HOLD | {"hold_breadth": 12, "hold_offset": 0}, {"km": 4.9}),
        (
            "box-stability",
            DENSITIES[0][1],
            {"km": 1.25, "km_long": 0.75 + 64 / 18, "freeboard": 0.5},
        ),
        ("submerged-body", DENSITIES[1][1], {"km": 2.5}),
        # ¾ × 1.5 + (π/64)/(π/8)
        ("cone-vertex-down", CONE | {"body_density": 1 / 8}, {"km": 1.25}),
    ],
)
def test_a_further_result_is_worked_out_and_not_asked_for(problem, givens, expected):
    variant = keelmark.generate(problem, givens=givens)
    assert {name: variant.key[name] for name in expected} == pytest.approx(expected)
    assert expected.keys().isdisjoint(variant.answers)


@pytest.mark.parametrize(
    ("problem", "givens", "said"),
    [
        ("waterplane", {"length": 9, "half_ordinates": [1] * 3, "breadths": [2] * 3}, "not both"),
        ("displacement", {"drafts": [0, 2, 1], "areas": [1, 2, 3]}, "rising or falling"),
        ("displacement", {"drafts": [0, 1, 2, 3, 5, 6], "areas": [1] * 6}, "three whole intervals"),
        ("load-line", AREA | WNA | {"draft": 4.5}, "tpc or waterplane_area, and not both"),
        ("load-line", WNA | {"mark": "WNA", "mark_heights": [80], "length": 120}, "no WNA line"),
        ("bilging", BOX | HOLD | {"draft": 4}, "draft or the freeboard, and not both"),
        ("bilging", BOX | HOLD | {"freeboard": 7}, "less than the depth"),
        ("bilging-end", BOX | HOLD | {"hold_position": 24}, "deck would go under"),
        ("cone-vertex-down", CONE | {"mass": 4}, "less than that of its own volume"),
        ("dry-docking", STERN | HEIGHTS | {"trim": -0.5}, "lcf_from_fwd with a trim by the head"),
        ("dry-docking", STERN | HEIGHTS | {"initial_gm": 0.4}, "two of km, kg and initial_gm"),
        ("dry-docking", STERN | HEIGHTS | {"tank_inertia": 9}, "liquid_density"),
        ("list-after-loading", CARGO | HEIGHTS | SHIFT | {"shifts_up": [1]}, "one distance for"),
        ("list-after-loading", CARGO | HEIGHTS | {"shifts_up": [1]}, "give shifted_masses"),
        ("trim-from-mctc", AFLOAT | {"mctc": 100, "tpc": 20}, "missing: masses, positions"),
        ("weight-shift", SHIFTS[0][1] | {"rise": 70}, "GM must be above zero"),
    ],
)
def test_givens_that_clash_or_do_not_fit_are_refused(problem, givens, said):
    with pytest.raises(keelmark.KeelmarkError, match=said):
        keelmark.generate(problem, givens=givens)


def test_the_codes_period_of_roll_is_the_same_in_feet():
    feet = {"gm": 4, "length": 500, "beam": 70, "draft": 25}
    metres = {name: 0.3048 * size for name, size in feet.items()}
    periods = [
        keelmark.generate("rolling-period", givens=givens).answers["period"]
        for givens in (feet | FEET, metres)
    ]
    assert periods == pytest.approx(
        [2 * (0.373 + 0.0644 - 0.065532) * 21.336 / sqrt(1.2192)] * 2, rel=1e-3
    )
