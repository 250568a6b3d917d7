"""The rules against polynomials, whose integrals are known exactly."""

import numpy as np
import pytest
from numpy.polynomial import Polynomial

from reference.integration import centroid, simpson_first, simpson_second, trapezoid
from reference.roots import crossing

LINE = Polynomial([2, 3])
PARABOLA = Polynomial([1, 4, -0.5])
CUBIC = Polynomial([2, -1, 0.7, 0.3])
QUARTIC = Polynomial([0, 0, 0, 0, 1])
HALF_STATIONS = [0, 0.5, 1, 2, 3, 4, 5, 5.5, 6]


def exact(curve, positions):
    return curve.integ(lbnd=positions[0])(positions[-1])


@pytest.mark.parametrize(
    ("rule", "curve", "positions"),
    [
        (trapezoid, LINE, [1, 4]),
        (trapezoid, LINE, [-1, 0.3, 2, 7]),
        (simpson_first, CUBIC, [1, 2.5, 4]),
        (simpson_first, CUBIC, np.linspace(-2, 5, 11)),
        (simpson_first, CUBIC, HALF_STATIONS),
        (simpson_first, CUBIC, [0, 0.25, 0.5, 0.75, 1, 2, 3]),
        (simpson_second, CUBIC, [0, 2, 4, 6]),
        (simpson_second, CUBIC, np.linspace(-2, 5, 10)),
        (simpson_second, CUBIC, [0, 0.5, 1, 1.5, 2.5, 3.5, 4.5]),
    ],
)
def test_a_rule_is_exact_up_to_its_degree(rule, curve, positions):
    assert rule(positions, curve(np.array(positions))) == pytest.approx(exact(curve, positions))


@pytest.mark.parametrize(
    ("rule", "curve", "error"),
    [
        # The textbook remainders: (b − a)h²f″/12, (b − a)h⁴f⁗/180 and (b − a)h⁴f⁗/80.
        (trapezoid, PARABOLA, 3 * 0.5**2 * -1 / 12),
        (simpson_first, QUARTIC, 3 * 0.5**4 * 24 / 180),
        (simpson_second, QUARTIC, 3 * 0.5**4 * 24 / 80),
    ],
)
def test_one_degree_higher_a_rule_errs_by_its_remainder(rule, curve, error):
    positions = np.linspace(0, 3, 7)
    assert rule(positions, curve(positions)) - exact(curve, positions) == pytest.approx(error)


def test_the_centroid_of_a_parabola_is_exact_with_half_stations():
    positions = np.array(HALF_STATIONS)
    moment = exact(PARABOLA * Polynomial([0, 1]), positions)
    expected = moment / exact(PARABOLA, positions)
    assert centroid(positions, PARABOLA(positions)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("rule", "positions"),
    [
        (trapezoid, [0]),
        (trapezoid, [1, 0]),
        (simpson_first, [0, 1, 2, 3]),
        (simpson_first, [0, 1, 3]),
        (simpson_second, [0, 1, 2, 3, 4]),
        (simpson_second, [0, 1, 2, 4]),
    ],
)
def test_a_rule_refuses_positions_that_do_not_suit_it(rule, positions):
    with pytest.raises(ValueError, match="position"):
        rule(positions, np.ones(len(positions)))


def test_a_crossing_is_found_to_the_last_digits():
    assert crossing(lambda x: x * x - 2, 0, 10) == pytest.approx(2**0.5, rel=1e-14)


def test_limits_that_hold_no_crossing_are_refused():
    with pytest.raises(ValueError, match="no balance"):
        crossing(lambda x: x * x - 2, 2, 10)
