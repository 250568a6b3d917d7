"""The general criteria of the IMO 2008 Intact Stability Code, part A, 2.2."""

from dataclasses import dataclass

import numpy as np

from reference.integration import Values, as_array, simpson_first, simpson_second


@dataclass(frozen=True)
class CurveMeasures:
    """Areas are in m·rad, levers in m, and the angle in degrees."""

    area_30: float
    area_40: float
    area_30_40: float
    gz_beyond_30: float
    heel_of_max: float


def measure_curve(heels: Values, levers: Values) -> CurveMeasures:
    """Areas come from ordinates 10° apart, read on straight lines between the tabulated ones."""
    angles, gz = as_array(heels), as_array(levers)
    tens = np.linspace(0, 40, 5)
    ordinates = np.interp(tens, [0, *angles], [0, *gz])
    to_30 = simpson_second(np.radians(tens[:4]), ordinates[:4])
    to_40 = simpson_first(np.radians(tens), ordinates)
    beyond_30 = float(gz[angles >= 30].max())
    return CurveMeasures(to_30, to_40, to_40 - to_30, beyond_30, float(angles[gz.argmax()]))


def criteria_met(curve: CurveMeasures, gm: float) -> dict[str, bool]:
    def reaches(value: float, least: float) -> bool:
        # 7.35 − 7.2 meets 0.15, whatever binary floats say.
        return round(value, 12) >= least

    return {
        "area_30_met": reaches(curve.area_30, 0.055),
        "area_40_met": reaches(curve.area_40, 0.090),
        "area_30_40_met": reaches(curve.area_30_40, 0.030),
        "gz_met": reaches(curve.gz_beyond_30, 0.20),
        "heel_met": reaches(curve.heel_of_max, 25),
        "gm_met": reaches(gm, 0.15),
    }
