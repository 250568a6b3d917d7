"""What a price must never do, over the whole bank."""

import random
from functools import cache

import pytest

from grader.authoring.simulation.student import swapped_digits
from keelmark import Rules, generate, mark
from problems.catalogue import bank_ids

pytestmark = pytest.mark.parametrize("problem", bank_ids())
SCHEMES = [Rules(), Rules(half_marks=True), Rules(scheme="deck-officer"), Rules(scheme="cells")]


@cache
def faulty_scripts(problem):
    """Each named mistake, and a few slips, as what makes them and the answers that follow."""
    found = []
    for variant in (generate(problem, seed=seed) for seed in (1, 2)):
        dice = random.Random(f"{problem} {variant.seed}")
        slips = [
            {id: value} for id in numbers(variant.answers) if (value := swapped_digits(variant, id))
        ]
        causes = [({}, mistake) for mistake in variant.mistakes]
        causes += [(slip, None) for slip in dice.sample(slips, min(4, len(slips)))]
        for slip, mistake in causes:
            found.append((variant, slip, mistake, variant.rework(slip, mistake=mistake)))
    return found


def numbers(answers):
    return [id for id, value in answers.items() if type(value) is float and value]


def faulted(report):
    return {id for id, cell in report.cells.items() if cell.verdict != "correct"}


def test_one_more_error_never_raises_the_mark(problem):
    dice = random.Random(problem)
    for variant, slip, mistake, answers in faulty_scripts(problem):
        wrong = mark(variant, answers).slips
        others = [id for id in numbers(answers) if id not in wrong]
        for id in dice.sample(others, min(2, len(others))):
            second = {id: answers[id] * dice.choice([1.03, 0.97, 1.4, 10])}
            # The first slip stays as far out, whatever the second does to its inputs.
            moved = variant.rework(second)
            first = {
                at: value * (moved[at] / variant.answers[at])
                for at, value in slip.items()
                if at in moved
            }
            worse = variant.rework(first | second, mistake=mistake)
            # The two may cancel, and then the sheet does not show one error more.
            now = mark(variant, worse)
            if set(now.slips) > set(wrong) and faulted(now) >= faulted(mark(variant, answers)):
                for rules in SCHEMES[:3]:
                    before, after = (mark(variant, it, rules).score for it in (answers, worse))
                    assert after <= before + 1e-6, (variant.seed, slip, mistake, second)


def test_filling_a_blank_with_what_follows_never_lowers_the_mark(problem):
    dice = random.Random(problem)
    for variant, slip, mistake, answers in faulty_scripts(problem):
        wrong = mark(variant, answers).slips
        following = [id for id in answers if id not in wrong]
        for count in (1, len(following) // 2) if len(following) > 1 else ():
            filled, *others = blank = dice.sample(following, count)
            less, more = (
                {id: v for id, v in answers.items() if id not in out} for out in (blank, others)
            )
            for rules in SCHEMES[::2]:
                before, after = (mark(variant, it, rules).score for it in (less, more))
                assert after >= before - 1e-6, (variant.seed, slip, mistake, filled, others)


@pytest.mark.parametrize("rules", SCHEMES, ids=["examiner", "halves", "deck-officer", "cells"])
def test_a_right_part_keeps_its_marks_and_the_costs_add_up(problem, rules):
    for variant, slip, mistake, answers in faulty_scripts(problem):
        report = mark(variant, answers, rules)
        offered = sum(cell.out_of for id, cell in report.cells.items() if id in answers)
        if len(answers) == len(report.cells):
            assert offered - sum(e.cost for e in report.errors) == pytest.approx(
                report.score, abs=1e-4
            )
        assert sum(cell.score for cell in report.cells.values()) == pytest.approx(
            report.score, abs=1e-4
        )
        for part in variant.bare_question.parts:
            cells = [report.cells[box.id] for box in part.boxes]
            if all(cell.verdict == "correct" for cell in cells):
                assert all(cell.score == cell.out_of for cell in cells), (slip, mistake, part.id)


def test_a_lone_errors_cost_lies_in_its_band(problem):
    """The bands are those of docs/marking.md."""
    bands = {"slip": (0.05, 0.1), "principle": (0.2, 0.4), "precision": (0, 0.05)}
    for variant, slip, mistake, answers in faulty_scripts(problem):
        report = mark(variant, answers)
        (error, *others), cells = report.errors, report.cells
        if others or error.kind == "unexplained":
            continue
        least, most = (share * report.out_of for share in bands[error.kind])
        is_absurd = any(cell.mistake == "impossible-result" for cell in cells.values())
        parts = variant.bare_question.parts
        own = (it.boxes for it in parts if any(box.id in error.cells for box in it.boxes))
        in_part = sum(box.marks for boxes in own for box in boxes if box.id in answers)
        assert error.cost >= min(least, in_part) - 1e-6, (slip, mistake)
        assert error.cost <= most + is_absurd * report.out_of / 10 + 1e-6, (slip, mistake)
        if mistake and mistake not in variant.template.careless_mistakes and error.kind == "slip":
            assert "." in error.cells[0], f"{mistake} is a slip only in one row of a column"
        in_halves = mark(variant, answers, SCHEMES[1]).errors[0].cost
        if in_halves < in_part - 1e-6 and not is_absurd:
            assert (2 * in_halves).is_integer()
            assert abs(in_halves - error.cost) < 0.5
