"""What a mesh cannot show: the criteria, and the two methods of dry docking."""

import numpy as np
import pytest

from reference.criteria import CurveMeasures, criteria_met, measure_curve
from reference.solvers import SOLVERS

AT_THE_LIMITS = {
    "area_30": 0.055,
    "area_40": 0.09,
    "area_30_40": 0.03,
    "gz_beyond_30": 0.2,
    "heel_of_max": 25,
}


def test_the_areas_under_a_sine_curve_are_in_metre_radians():
    heels = np.arange(0, 91, 5)
    curve = measure_curve(heels, np.sin(np.radians(2 * heels)))
    to_30, to_40 = (np.sin(np.radians(heel)) ** 2 for heel in (30, 40))
    assert (curve.area_30, curve.area_40) == pytest.approx((to_30, to_40), rel=3e-4)
    assert curve.area_30_40 == pytest.approx(to_40 - to_30, rel=3e-4)
    assert (curve.gz_beyond_30, curve.heel_of_max) == (1, 45)


def test_a_lever_before_30_degrees_does_not_count_towards_the_least_gz():
    curve = measure_curve([10, 20, 30, 40], [0.15, 0.3, 0.18, 0.05])
    assert (curve.gz_beyond_30, curve.heel_of_max) == (0.18, 20)


def test_a_ship_at_every_limit_complies():
    assert all(criteria_met(CurveMeasures(**AT_THE_LIMITS), gm=7.35 - 7.2).values())


@pytest.mark.parametrize(
    ("short", "criterion"),
    [
        ("area_30", "area_30_met"),
        ("area_40", "area_40_met"),
        ("area_30_40", "area_30_40_met"),
        ("gz_beyond_30", "gz_met"),
        ("heel_of_max", "heel_met"),
        ("gm", "gm_met"),
    ],
)
def test_a_little_short_of_one_limit_fails_that_criterion_alone(short, criterion):
    values = {**AT_THE_LIMITS, "gm": 0.15}
    values[short] *= 0.999
    gm = values.pop("gm")
    met = criteria_met(CurveMeasures(**values), gm)
    assert [name for name in met if not met[name]] == [criterion]


def test_both_methods_of_dry_docking_give_one_righting_moment():
    # P = 90 × 45/45 = 90 t. M falls 90 × 7.5/6000, or G rises 90 × 6/5910.
    m_falls, g_rises = (SOLVERS["dry_docking"](6000, 7.5, 6, 90, 0.45, 45, way) for way in (0, 1))
    assert m_falls == pytest.approx({"upthrust": 90, "gm": 1.5 - 0.1125})
    assert g_rises == pytest.approx({"upthrust": 90, "gm": 1.5 - 540 / 5910})
    assert 6000 * m_falls["gm"] == pytest.approx(5910 * g_rises["gm"])
