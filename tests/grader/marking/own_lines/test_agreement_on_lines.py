"""Agreement with an examiner on free working. The scripts are model-written and model-labelled."""

import json
import random
from pathlib import Path
from statistics import fmean

import pytest

from grader.authoring.simulation.own_working import STYLES, working_text
from grader.authoring.simulation.student import work_through
from keelmark import generate, mark
from problems.formula.dice import Dice
from problems.generate import with_free_working

SAMPLES = Path(__file__).parents[1] / "samples"


def scripts(name):
    return json.loads((SAMPLES / name).read_text(encoding="utf-8"))


def is_in_range(script, report):
    return script["low"] <= round(100 * report.score / report.out_of) <= script["high"]


def is_on_its_line(script, error):
    """A value on a line that begins with `=` belongs to the expression above it."""
    is_continued = error.line and script["working"][error.line - 1].strip().startswith("=")
    return bool({error.line, error.line - 1 if is_continued else 0} & {*script["wrong_line"]})


def test_working_as_people_write_it():
    right, wrong = [], []
    for script in scripts("model-written-working.json"):
        own = {"givens": script.get("givens"), "ask": script["asked"]}
        variant = generate(script["problem"], script.get("seed"), **own)
        report = mark(variant, script["results"], working="\n".join(script["working"]))
        if script["kind"] == "right":
            right.append(report.score == report.out_of)
        else:
            is_found = any(is_on_its_line(script, error) for error in report.errors)
            wrong.append(is_found and is_in_range(script, report))
    assert fmean(right) >= 0.95
    assert fmean(wrong) >= 0.8


def test_scripts_with_no_labels_and_in_no_order():
    agrees = []
    for number, script in enumerate(
        scripts("examiner-scripts.json") + scripts("blind-scripts.json")
    ):
        givens = script.get("givens")
        variant = generate(script["problem"], None if givens else script["seed"], givens=givens)
        lines, layout = list(script["answers"].values()), variant.worksheet.layout
        random.Random(number).shuffle(lines)
        typed = script["answers"].items()
        results = {id: text for id, text in typed if not layout.is_working(layout.cells[id])}
        agrees.append(is_in_range(script, mark(variant, results, working="\n".join(lines))))
    assert fmean(agrees) >= 0.9


@pytest.mark.parametrize(
    "problem",
    ["ballast-tank", "barge-heel", "derrick", "draft-survey", "free-surface", "load-line"],
)
def test_no_line_of_unfinished_right_working_is_ringed(problem):
    variant = with_free_working(generate(problem, seed=1))
    style = STYLES[len(problem) % len(STYLES)]
    text = working_text(variant, work_through(variant), style, Dice(b"1", problem, "lines", 0))
    lines = text.split("\n")
    for count in range(1, len(lines), 1 + len(lines) // 6):
        report = mark(variant, {}, working="\n".join(lines[:count]))
        assert [line.text for line in report.lines if line.verdict == "wrong"] == []
