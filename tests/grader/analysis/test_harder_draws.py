import numpy as np
import pytest

from grader.analysis import harder_draws
from grader.analysis.harder_draws import Split, largest_gap, splits_by_givens
from problems.template.template import parse_template
from tests.grader.exams.mock_exam import BOX


def coin_splits(random, count, size):
    return [Split((f"heads {n}", f"tails {n}"), random.random(size) < 0.5) for n in range(count)]


def test_a_draw_that_costs_a_fifth_of_the_marks_is_found_among_fair_ones():
    random = np.random.default_rng(1)
    splits, ability = coin_splits(random, 8, 80), random.random(80)
    shares = 0.3 + 0.5 * ability - 0.2 * splits[5].is_first + random.normal(0, 0.08, 80)
    gap = largest_gap(splits, shares, ability, tests=4)
    assert (gap.harder, gap.easier, gap.is_real) == ("heads 5", "tails 5", True)
    assert gap.size == pytest.approx(0.2, abs=0.04)


def test_a_draw_that_only_fell_to_weaker_students_is_not_called_harder():
    random = np.random.default_rng(2)
    ability = random.random(80)
    shares = 0.3 + 0.5 * ability + random.normal(0, 0.05, 80)
    assert not largest_gap([Split(("a", "b"), ability < 0.5)], shares, ability, tests=1).is_real


def test_fair_draws_are_called_harder_about_one_time_in_twenty(monkeypatch):
    monkeypatch.setattr(harder_draws, "_SHUFFLES", 199)
    random, found = np.random.default_rng(3), 0
    for _ in range(300):
        shares = random.beta(4, 1, 40)
        found += largest_gap(coin_splits(random, 10, 40), shares, random.random(40), 1).is_real
    # 15 are expected, with a standard deviation of 3.8. Uncorrected, ten splits would give 120.
    assert 4 <= found <= 26


def test_too_few_on_a_side_give_no_finding():
    assert largest_gap([Split(("a", "b"), [True] * 4 + [False] * 9)], [1] * 13, [1] * 13, 1) is None


def test_a_given_is_split_at_its_median_or_by_its_few_values():
    draws = [{"length": 20 + n, "beam": 6 + n % 2, "draft": 2} for n in range(6)]
    length, beam = splits_by_givens(parse_template(BOX, "box.toml"), draws)
    assert length == (("length up to 22 m", "length over 22 m"), [True] * 3 + [False] * 3)
    assert beam == (("beam: 7", "beam: 6"), [False, True] * 3)
