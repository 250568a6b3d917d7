"""The Wigley hull, y = (B/2)(1 − (2x/L)²)(1 − (d/T)²), whose hydrostatics have closed forms."""

import numpy as np
import pytest

from reference.solvers import SOLVERS
from reference.waterplanes import area, station_positions

LENGTH, BEAM, DRAFT = 100.0, 10.0, 6.25
VOLUME = 4 / 9 * LENGTH * BEAM * DRAFT
I_TRANS = 4 * LENGTH * BEAM**3 / 105
HALF_STATIONS = np.array([0, 0.5, 1, 2, 3, 4, 5, 5.5, 6])
HEIGHTS = DRAFT / 5 * np.array([0, 0.5, 1, 2, 3, 4, 5])


def half_breadths(stations, heights=DRAFT):
    along = 2 * np.asarray(stations) / np.max(stations) - 1
    return BEAM / 2 * (1 - along**2) * (1 - (1 - heights / DRAFT) ** 2)


def waterplane(stations):
    return SOLVERS["waterplane"](LENGTH, stations, half_breadths(stations), 1.025)


def areas_at(heights):
    positions = station_positions(LENGTH, HALF_STATIONS)
    return np.array([area(positions, half_breadths(HALF_STATIONS, z)) for z in heights])


@pytest.mark.parametrize("stations", [np.arange(3), np.arange(11), HALF_STATIONS])
def test_the_waterplane_fills_two_thirds_and_is_centred_amidships(stations):
    results = waterplane(stations)
    assert results["area"] == pytest.approx(2 / 3 * LENGTH * BEAM)
    assert results["lcf_from_aft"] == pytest.approx(LENGTH / 2)
    assert results["tpc"] == pytest.approx(2 / 3 * LENGTH * BEAM * 1.025 / 100)


@pytest.mark.parametrize(
    ("result", "closed_form"), [("i_trans", I_TRANS), ("i_long", BEAM * LENGTH**3 / 30)]
)
def test_second_moments_converge_as_the_fourth_power_of_the_interval(result, closed_form):
    coarse, fine = (waterplane(np.arange(n + 1))[result] / closed_form - 1 for n in (40, 80))
    assert abs(fine) < 1e-6
    assert coarse / fine == pytest.approx(16, rel=0.01)


@pytest.mark.parametrize("count", [4, 7, 10])
def test_the_second_rule_gives_the_same_waterplane(count):
    results = SOLVERS["simpson_second_rule"](LENGTH, half_breadths(np.arange(count)), rule=2)
    assert results["area"] == pytest.approx(2 / 3 * LENGTH * BEAM)


def test_the_midship_section_is_a_parabola():
    results = SOLVERS["section_area"](HEIGHTS, BEAM / 2 * (1 - (1 - HEIGHTS / DRAFT) ** 2))
    assert results == pytest.approx({"area": 2 / 3 * BEAM * DRAFT, "centroid": 5 / 8 * DRAFT})


def test_the_hull_fills_four_ninths_with_b_at_five_eighths_of_the_draft():
    results = SOLVERS["displacement"](HEIGHTS, areas_at(HEIGHTS), 1.025)
    expected = {"volume": VOLUME, "displacement": 1.025 * VOLUME, "kb": 5 / 8 * DRAFT}
    assert results == pytest.approx(expected)


def test_km_is_the_same_when_the_bottom_is_taken_as_an_appendage():
    # Below a share s of the draft, the integrals of 2u − u² and of u(2u − u²) give the slice.
    share = 0.2
    bottom_volume = 2 / 3 * LENGTH * BEAM * DRAFT * (share**2 - share**3 / 3)
    bottom_kb = DRAFT * (2 * share**3 / 3 - share**4 / 4) / (share**2 - share**3 / 3)
    drafts = share * DRAFT + (1 - share) * HEIGHTS
    stations = np.arange(81)
    results = SOLVERS["km_appendage"](
        drafts, areas_at(drafts) / 2, bottom_volume, bottom_kb,
        LENGTH, stations, half_breadths(stations), appendage_i=0,
    )  # fmt: skip
    assert results["volume"] == pytest.approx(VOLUME)
    assert results["kb"] == pytest.approx(5 / 8 * DRAFT)
    assert results["km"] == pytest.approx(5 / 8 * DRAFT + I_TRANS / VOLUME)
