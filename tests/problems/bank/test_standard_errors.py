"""The bank's ideas, standard errors and absurd results. Every figure here was worked by hand."""

import pytest

import keelmark
from problems.catalogue import bank_ids, open_problem
from problems.generate import draw_variant

GIVENS = {
    # BM 4 m, GM -0.08 m, loll 11.31°, GM there 0.1632 m.
    "angle-of-loll": {"displacement": 10000, "kb": 4, "km": 8, "kg": 8.08, "heel": 20},
    # 160 t go in, between 2.5 m and 4.5 m above the keel.
    "ballast-tank": {
        "displacement": 5000, "kg": 5, "km": 6, "compartments": 1, "liquid_density": 1,
        "tank_length": 10, "tank_breadth": 8, "tank_depth": 5, "tank_floor": 1.5,
        "initial_sounding": 1, "final_sounding": 3,
    },
    # What is left is a box 90 m long: I 607,500 m⁴, BML 121.5 m, GML 120.28 m.
    "bilging-end": {
        "length": 100, "beam": 10, "draft": 5, "kg": 4, "permeability": 1,
        "hold_length": 10, "hold_position": 45,
    },
    # The marks are at the perpendiculars and amidships, so the quarter mean is 5.15 m.
    "draft-survey": {
        "length": 100, "mark_positions": [50, 0, -50], "dock_density": 1.025,
        "port_drafts": [4.5, 5.2, 5.5], "starboard_drafts": [4.5, 5.2, 5.5],
        "deductibles": [3000], "tpc": 20, "mctc": 150, "lcf": -2,
        "table_drafts": [4, 6], "table_displacements": [8000, 12000],
    },
    "inclining-single": {
        "displacement": 5000, "km": 7, "mass": 20, "distance": 10,
        "pendulum_length": 5, "deflection": 250,
    },
    "load-line": {
        "summer_draft": 9.6, "tpc": 20, "fwa": 200, "dock_density": 1.01, "draft": 9,
        "zones": ["summer", "winter"], "burns": [0, 100],
    },
    # Shears 136, 352, -132 and -356 t; the moment peaks at 54.5 m, at 8,800 t·m.
    "shear-bending": {
        "length": 100, "light_displacement": 2200, "masses": [800, 720, 1420, 1160, 580],
        "starts": [0, 20, 40, 60, 80], "ends": [20, 40, 60, 80, 100], "cuts": [20, 40, 60, 80],
    },
    # The neutral point is 150 × 100 / (20 × 46) = 16.3 m forward of the LCF.
    "trim-to-target": {
        "length": 100, "draft_fwd": 5, "draft_aft": 6, "tpc": 20, "mctc": 150, "lcf": -4,
        "mass": 100,
    },
    # 10 sin 10° + 8 cos 10° = 9.615 m.
    "turning-heel": {"draft": 8, "heel": 10, "beam": 20},
}  # fmt: skip


def errors_with(problem, wrong):
    """Of a script that has these values, and is otherwise worked rightly."""
    variant = keelmark.generate(problem, givens=GIVENS[problem])
    worked = variant.rework({id: float(value) for id, value in wrong.items()})
    report = keelmark.mark(variant, {**worked, **wrong})
    return [(error.mistake, error.kind) for error in report.errors]


@pytest.mark.parametrize(
    ("problem", "mistake", "wrong"),
    [
        ("angle-of-loll", "cosine-left-out", {"gm_loll": "0.160"}),
        ("angle-of-loll", "gz-from-gm-at-loll", {"gz": 0.05581}),
        ("angle-of-loll", "gz-measured-from-loll", {"gz": 0.02465}),
        ("angle-of-loll", "gm-at-loll-in-the-formula", {"gz": 0.1464}),
        ("ballast-tank", "layer-on-the-floor", {"layer_kg": 2.5}),
        ("ballast-tank", "from-its-own-floor", {"layer_kg": 1.0}),
        ("ballast-tank", "centre-of-the-contents", {"layer_kg": 3.0}),
        ("bilging-end", "no-parallel-axis", {"inertia": 832500}),
        ("bilging-end", "parallel-axis-added", {"inertia": 652500}),
        ("bilging-end", "bml-as-gml", {"gm_long": 121.5}),
        ("draft-survey", "mean-of-means", {"quarter_mean": 5.1}),
        ("draft-survey", "midship-draft-alone", {"quarter_mean": 5.2}),
        ("load-line", "burn-ignored", {"voyage.2.sailing": 9.4}),
        ("load-line", "whole-fwa", {"max_draft": 9.65}),
        ("shear-bending", "greatest-tabulated", {"max_moment_at": 60, "max_moment": -8440}),
        ("trim-to-target", "wrong-end", {"neutral_lever": 13.89}),
        ("trim-to-target", "half-the-trim-aft", {"neutral_lever": 15}),
        ("turning-heel", "cosine-left-out", {"heeled_draft": 9.736}),
        ("turning-heel", "tangent-for-sine", {"heeled_draft": 9.763}),
    ],
)
def test_a_standard_error_is_named_and_is_one_of_principle(problem, mistake, wrong):
    assert errors_with(problem, wrong) == [(mistake, "principle")]


def test_a_unit_left_unconverted_in_one_cell_is_a_slip():
    errors = errors_with("inclining-single", {"tangent": 50})
    assert errors == [("millimetres-not-converted", "slip")]


def test_a_gm_of_a_millimetre_after_an_inclining_costs_more():
    variant = keelmark.generate("inclining-single", givens=GIVENS["inclining-single"])
    answers = {"moment": "200", "tangent": "50", "gg1": "0.04", "gm": "0.0008", "kg": "6.999"}
    report = keelmark.mark(variant, answers)
    # A tenth for the slip, and a tenth for the absurd result.
    assert report.score / report.out_of == pytest.approx(0.8)


@pytest.mark.parametrize("problem", bank_ids())
def test_every_form_tests_an_idea_and_its_key_is_possible(problem):
    whole = open_problem(problem)
    for template in [whole.in_form(name) for name in whole.file.form] or [whole]:
        for units in (None, "imperial") if whole.file.imperial else (None,):
            variant = draw_variant(template, 1, units=units)
            cells = variant.worksheet.asked
            assert any(cell.working.idea for cell in cells)
            for cell in cells:
                if getattr(cell.working, "possible", None):
                    assert variant.template.holds((*cell.owner, "possible"), variant.scope), cell.id
