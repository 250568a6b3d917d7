"""No text makes the marker of free working, or its calculator, raise."""

import json

import pytest

from grader.authoring.simulation.own_working import STYLES, working_text
from grader.authoring.simulation.student import work_through
from grader.marking.own_lines.calculator import calculate
from keelmark import Rules, generate, mark
from problems.catalogue import bank_ids
from problems.formula.dice import Dice
from problems.generate import with_free_working
from tests.fuzz.rounds import chances

PIECES = (
    *"0123456789.,  ===+-*/x()()^\n\n|:'\"°²³½√πθ%\t\x00\u202e\ud800٣⁻",
    *(
        "0",
        "0.0",
        "1e99",
        "9" * 40,
        "0." + "0" * 30 + "1",
        "^999",
        "^-1",
        "⁻⁻",
        "tan",
        "asin",
        "(-)",
    ),
    *("sqrt", "GM", "X", "w", " m", " cm", " t", " P", " aft", "10'-03\"", "5°30'", "yes", "((((("),
    *("__import__('os')", "<b>", "{0}", " of ", "\r\n", "1,234", "\nX = ", "\n= ", "\nx "),
)


def spoilt(text, dice):
    signs = list(text) if dice.random() < 0.8 else []
    for _ in range(dice.choice([1, 4, 15, 60])):
        at = dice.randrange(len(signs) + 1)
        signs[at : at + dice.choice([0, 1, 1, 5])] = [dice.choice(PIECES)]
    return "".join(signs)


@pytest.mark.parametrize("problem", bank_ids())
def test_any_text_is_marked(problem):
    variant = with_free_working(generate(problem, seed=1))
    for dice in chances(2):
        worked = work_through(variant, mistake=dice.choice([None, *variant.mistakes]))
        text = working_text(variant, worked, dice.choice(STYLES), Dice(b"1", problem, "lines", 0))
        text = spoilt(text, dice)
        boxes = (box.id for box in variant.bare_question.boxes if dice.random() < 0.7)
        typed = {id: dice.choice([*[worked.typed.get(id, "")] * 5, "0", "7 of it"]) for id in boxes}
        rules = Rules(
            scheme=dice.choice(["examiner", "cells"]), working_required=dice.random() < 0.8
        )
        report = mark(variant, typed, rules, working=text)
        cells = json.loads(json.dumps(report.to_json(), allow_nan=False))["cells"]
        earned = sum(cell["score"] for cell in cells.values())
        assert earned == pytest.approx(report.score, abs=1e-3)
        assert 0 <= report.score <= report.out_of + 1e-6
        for line in report.lines:
            places = [0, *(at for it in line.values for at in (it.start, it.end)), len(line.text)]
            assert places == sorted(places)
        assert all(not error.line or error.line <= len(report.lines) for error in report.errors)
        value, error = calculate(text[: dice.randrange(len(text) + 1)] + "=", variant.bare_question)
        assert not (value and error)
