"""Agreement with an examiner, on model-written scripts whose marks are model-labelled."""

import json
import random
from dataclasses import replace
from pathlib import Path
from statistics import fmean

import pytest

from grader.marking.explanation import explain
from keelmark import Rules, generate, mark
from problems.catalogue import bank_ids
from problems.numbers import round_to_figures

SAMPLES = Path(__file__).parent / "samples"


def marked(name):
    for script in json.loads((SAMPLES / name).read_text(encoding="utf-8")):
        # A script has its givens where its seed drew an impossible ship, and now draws another.
        givens = script.get("givens")
        variant = generate(script["problem"], None if givens else script["seed"], givens=givens)
        report = mark(variant, script["answers"])
        yield script, report, round(100 * report.score / report.out_of, 6)


@pytest.mark.parametrize("name", sorted(path.name for path in SAMPLES.glob("*-scripts.json")))
def test_marks_agree_with_the_examiners(name):
    scripts = list(marked(name))
    in_range = fmean(script["low"] <= percent <= script["high"] for script, _, percent in scripts)
    assert in_range >= (0.95 if name == "examiner-scripts.json" else 0.9)
    assert fmean(abs(script["examiner_percent"] - percent) for script, _, percent in scripts) <= 3
    assert {percent for script, _, percent in scripts if script["kind"] == "right"} == {100}


@pytest.mark.parametrize("sentence", ["", "Any words."])
def test_no_mark_depends_on_the_wording_of_an_error(monkeypatch, sentence):
    def reworded(search):
        told = explain(search)
        return replace(told, errors=[replace(error, sentence=sentence) for error in told.errors])

    monkeypatch.setattr("grader.marking.fresh_report.explain", reworded)
    variant = generate("bring-upright", seed=1)
    # The key is 94.17. With no working, swapped digits keep some marks and a close guess none.
    assert mark(variant, {"transfer": "49.17"}).score > 0
    assert mark(variant, {"transfer": "97.6589"}).score == 0


def test_the_cells_that_the_examiner_rings_are_blamed():
    for script, report, _ in marked("examiner-scripts.json"):
        ringed = set(script["examiner_wrong_cells"])
        following = {id for error in report.errors for id in error.leads_to}
        assert ringed - following <= set(report.slips) <= ringed, script["story"]


def test_typed_answers_are_read_as_the_examiner_reads_them():
    misread = []
    for box in json.loads((SAMPLES / "blind-forms.json").read_text(encoding="utf-8")):
        variant, id = generate(box["problem"], seed=box["seed"]), box["cell"]
        for expected, texts in box["typed"].items():
            allowed = ("wrong", "unreadable") if expected == "not correct" else (expected,)
            verdicts = {text: mark(variant, {id: text}).cells[id].verdict for text in texts}
            misread += [(text, got) for text, got in verdicts.items() if got not in allowed]
    # Brackets are a minus to an accountant alone, so a person decides.
    assert misread == [("(1362)", "unreadable")]


def test_the_scheme_cells_takes_no_more_than_in_the_first_release_and_mostly_the_same():
    released = json.loads((SAMPLES / "cell-scores-0.1.0.json").read_text(encoding="utf-8"))
    gains = [
        mark(report.variant, script["answers"], Rules(scheme="cells")).score - score
        for (script, report, _), score in zip(
            marked("examiner-scripts.json"), released, strict=False
        )
    ]
    assert min(gains) == 0
    assert gains.count(0) >= 0.9 * len(released)


def test_a_random_number_is_seldom_taken_for_a_formula():
    dice, kinds = random.Random(0), []
    for variant in (generate(problem, seed=2) for problem in bank_ids()):
        steps = {id: v for id, v in variant.answers.items() if "." not in id and type(v) is float}
        for id, figures in ((id, figures) for id in steps for figures in (3, 3, 4)):
            value = round_to_figures(steps[id] * dice.uniform(0.3, 3), figures)
            kinds += [error.kind for error in mark(variant, variant.rework({id: value})).errors[:1]]
    assert len(kinds) > 400
    assert kinds.count("principle") < len(kinds) / 100
