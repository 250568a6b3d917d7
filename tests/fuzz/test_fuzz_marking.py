"""Scripts with wild values, gaps and odd spellings always get a report whose marks add up."""

import json

import pytest

from keelmark import Rules, generate, mark
from problems.catalogue import bank_ids
from tests.fuzz.rounds import chances

SPELLINGS = (*["{:.4g}"] * 6, "{:,.0f}", "{:.3g} kg", "{:.3g} P", "-", "0", "5.")
RULINGS = ("upheld", "slip", "principle", "precision", "unexplained")


def wild_script(variant, dice):
    right = {id: value for id, value in variant.answers.items() if type(value) is float}
    wrong = dice.sample(list(right), min(len(right), dice.choice([1, 2, 4])))
    changes = {id: dice.choice([0, 1, 1e29, -right[id], 1.03 * right[id]]) for id in wrong}
    worked = variant.rework(changes, mistake=dice.choice([None, *variant.mistakes]))
    kept = dice.choice([1, 0.8, 0.4, 0.15])
    return {
        id: dice.choice(SPELLINGS).format(value) if type(value) is float else value
        for id, value in worked.items()
        if dice.random() < kept
    }


@pytest.mark.parametrize("problem", bank_ids())
def test_a_wild_script_is_marked(problem):
    variant = generate(problem, seed=1)
    for dice in chances(8):
        rules = Rules(
            scheme=dice.choice(["examiner", "deck-officer", "cells"]),
            half_marks=dice.random() < 0.5,
            follow_through=dice.choice([1, 0.5]),
            rulings={dice.choice(list(variant.answers)): dice.choice(RULINGS)},
        )
        report = mark(variant, wild_script(variant, dice), rules)
        cells = json.loads(json.dumps(report.to_json(), allow_nan=False))["cells"]
        assert cells == {id: cell.to_json() for id, cell in report.cells.items()}
        assert sum(cell["score"] for cell in cells.values()) == pytest.approx(
            report.score, abs=1e-3
        )
        assert 0 <= report.score <= report.out_of + 1e-6


def test_a_wrong_unit_after_a_value_that_is_off_the_table_is_marked():
    answers = {"mean_draft": "1", "trim_change": "216 kg"}
    report = mark(generate("grounding", seed=10), answers)
    assert report.cells["trim_change"].mistake == "wrong-unit"
