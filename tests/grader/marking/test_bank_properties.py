"""What must hold of every template in the bank, present and future."""

import math
import random
from functools import cache

import pytest

import keelmark
from grader.authoring.simulation.student import slip_from, with_their_zeros, work
from problems.catalogue import bank_ids, open_problem
from problems.numbers import round_to_figures
from problems.vetting.solver_agreement import check_agreement

pytestmark = pytest.mark.parametrize("problem", bank_ids())


@cache
def drawn_once(problem, seed):
    return keelmark.generate(problem, seed=seed)


def variants(problem, count):
    return [drawn_once(problem, seed) for seed in range(count)]


def conventions(variant):
    return [dict(choices) for choices in variant.combinations]


def not_correct(report):
    return {id: cell.entered for id, cell in report.cells.items() if cell.verdict != "correct"}


def results_of(variant, answers):
    named = variant.template.file.results
    cells = variant.worksheet.layout.cells
    return {id: text for id, text in answers.items() if cells[id].group in named or id in named}


def test_worksheet_and_solver_agree_on_many_seeds(problem):
    # generate() raises where they differ; test_generate.py shows that it does.
    seeds = range(80, 200 if open_problem(problem).uses_ship else 1000)
    drawn = variants(problem, 80) + [keelmark.generate(problem, seed=seed) for seed in seeds]
    assert drawn[0].template.file.solver
    assert len({tuple(variant.answers.values()) for variant in drawn[:200]}) >= 180
    assert len({variant.out_of for variant in drawn}) == 1


def test_worksheet_and_solver_agree_under_every_combination_of_choices(problem):
    for variant in variants(problem, 8):
        assert len(variant.worksheets) == math.prod(map(len, variant.choices.values()))
        for worksheet in variant.worksheets:
            check_agreement(variant, worksheet)


def test_the_key_earns_full_marks(problem):
    for variant in variants(problem, 30):
        for answers in (variant.answers, work(variant)):
            report = keelmark.mark(variant, answers)
            assert not_correct(report) == {}, variant.seed
            assert report.score == report.out_of > 0


@pytest.mark.parametrize("carry_rounded", [False, True])
def test_three_figure_working_earns_full_marks(problem, carry_rounded):
    for variant in variants(problem, 80):
        choices = random.Random(variant.seed).choice(conventions(variant))
        for chosen in ({}, choices):
            answers = work(variant, figures=3, carry_rounded=carry_rounded, choices=chosen)
            report = keelmark.mark(variant, answers)
            assert not_correct(report) == {}, (variant.seed, chosen)
            assert report.score == report.out_of


def test_rounding_some_cells_and_not_others_earns_full_marks(problem):
    for variant in variants(problem, 10):
        dice, carried, written = random.Random(variant.seed), {}, {}
        for id in variant.answers:
            value = variant.rework(carried)[id]
            written[id] = value if isinstance(value, bool) else round_to_figures(value, 3)
            carried[id] = dice.choice([value, written[id]])
        assert not_correct(keelmark.mark(variant, written)) == {}, variant.seed


def test_results_worked_to_three_figures_on_other_paper_are_correct(problem):
    for variant in variants(problem, 40):
        results = results_of(variant, work(variant, figures=3, carry_rounded=True))
        report = keelmark.mark(variant, results)
        assert {report.cells[id].verdict for id in results} == {"correct"}, variant.seed


@pytest.mark.parametrize("size", [0.07, 0.23, 1.9])
def test_one_slip_carried_on_is_the_only_wrong_cell(problem, size):
    for variant in variants(problem, 4):
        for id in variant.answers:
            answers = variant.rework({id: slip_from(variant, id, size)})
            report = keelmark.mark(variant, answers)
            assert report.slips == (id,), (variant.seed, id)


def test_by_cells_a_slip_costs_its_own_cell_and_no_more(problem):
    variant = keelmark.generate(problem, seed=11)
    for id in variant.answers:
        answers = variant.rework({id: slip_from(variant, id, 0.07)})
        report = keelmark.mark(variant, answers, keelmark.Rules(scheme="cells"))
        assert report.out_of - report.score == pytest.approx(report.cells[id].out_of, abs=1e-5)
        assert sum(cell.score for cell in report.cells.values()) == pytest.approx(report.score)


def test_every_combination_of_choices_earns_full_marks(problem):
    for variant in variants(problem, 6):
        for choices in conventions(variant):
            report = keelmark.mark(variant, variant.rework(choices=choices))
            assert not_correct(report) == {}, (variant.seed, choices)


@pytest.mark.parametrize("figures", [None, 4])
def test_every_named_mistake_is_named_and_costs_marks(problem, figures):
    seen, misreadings = set(), open_problem(problem).look_up_mistakes
    for variant in variants(problem, 30):
        for mistake in variant.mistakes:
            typed = work(variant, mistake=mistake, figures=figures)
            report = keelmark.mark(variant, with_their_zeros(variant, typed, figures or 5))
            assert report.score < report.out_of, (variant.seed, mistake)
            first = report.slips[0]
            if report.cells[first].mistake == mistake:
                seen.add(mistake)
                continue
            # Two mistakes may give one figure, and then the marker must not pick one blindly.
            others = (work(variant, mistake=it, figures=figures) for it in variant.mistakes)
            assert sum(it.get(first) == typed[first] for it in others) > 1, (variant.seed, mistake)
    assert seen >= variant.template.mistakes.keys() - misreadings


def test_no_convention_makes_a_named_mistake_right(problem):
    for variant in variants(problem, 8):
        dice = random.Random(variant.seed)
        for mistake in variant.mistakes:
            for choices in dice.choices(conventions(variant), k=3):
                answers = variant.rework(choices=choices, mistake=mistake)
                right, as_asked = variant.rework(choices=choices), variant.answers
                # A result may have the question's sign, whichever side the working takes.
                if any(value not in (right[id], as_asked[id]) for id, value in answers.items()):
                    assert keelmark.mark(variant, answers).slips, (variant.seed, mistake, choices)


def test_filler_earns_at_most_a_tenth(problem):
    for variant in variants(problem, 6):
        numbers = [value for value in variant.answers.values() if not isinstance(value, bool)]
        for filler in (0, 1, -1, 2, 4, 7.3, 1000, numbers[0], numbers[-1]):
            report = keelmark.mark(variant, dict.fromkeys(variant.answers, filler))
            assert report.score <= 0.1 * report.out_of + 1e-6, (variant.seed, filler)


def test_random_numbers_earn_at_most_a_tenth(problem):
    for variant in variants(problem, 10):
        dice = random.Random(f"{problem} {variant.seed}")
        answers = {id: f"{dice.uniform(-1000, 1000):.2f}" for id in variant.answers}
        report = keelmark.mark(variant, answers)
        assert report.score <= 0.1 * report.out_of, variant.seed


def test_a_blank_or_unreadable_cell_loses_its_own_marks_alone(problem):
    variant = keelmark.generate(problem, seed=5)
    rounded = work(variant, figures=3, carry_rounded=True)
    for id in variant.answers:
        for entry, verdict in (("", "blank"), ("see my notes", "unreadable")):
            report = keelmark.mark(variant, {**rounded, id: entry})
            assert not_correct(report) == {id: entry}
            assert report.cells[id].verdict == verdict
