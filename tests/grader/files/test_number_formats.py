from pathlib import Path

import pytest

from grader.files.cells import Shown
from grader.files.grid import read_grids
from grader.files.workbook.number_formats import formatted

SAMPLES = Path(__file__).parents[1] / "sheets" / "samples"


@pytest.mark.parametrize(
    ("value", "number_format", "shown"),
    [
        (1234.59, "####.#", "1234.6"),
        (8.9, "#.000", "8.900"),
        (0.631, "0.#", "0.6"),
        (1234.568, "#.0#", "1234.57"),
        (12000, "#,###", "12,000"),
        (12000, "#,", "12"),
        (12200000, "0.0,,", "12.2"),
        (12, "00000", "00012"),
        (123456789, "000-00-0000", "123-45-6789"),
        (-125.74, '0.00" Surplus";-0.00" Shortage"', "-125.74 Shortage"),
        (0.08, "0%", "8%"),
        (2.5, "0", "3"),
        (-1.5, "[Blue]0.00_ ", "-1.50"),
        (0, '0.0 \\P;0.0 \\S;"CL"', "CL"),
        (12.2, 'General" cm"', "12.2 cm"),
        (1e300, "0", "1" + "0" * 300),
    ],
)
def test_a_number_is_shown_as_a_spreadsheet_shows_it(value, number_format, shown):
    assert formatted(value, number_format) == shown


@pytest.mark.parametrize("number_format", ["General", "@", "0.00E+00", "# ?/?", "[>9]0;0.0"])
def test_other_formats_leave_the_number_as_it_is_stored(number_format):
    assert formatted(2.5, number_format) is None


@pytest.mark.parametrize("ending", ["xls", "ods"])
def test_libreoffices_files_give_their_formats_and_hidden_worksheets(ending):
    grids = read_grids((SAMPLES / f"percent.{ending}").read_bytes(), "f")
    cells = [cell for row in grids[0].rows for cell in row if isinstance(cell, Shown)]
    percentage = next(cell for cell in cells if "%" in cell.text)
    assert float(percentage.text.strip("%")) == pytest.approx(100 * percentage)
    grids = read_grids((SAMPLES / f"libreoffice.{ending}").read_bytes(), "f")
    assert [grid.name for grid in grids if grid.is_hidden] == ["Keelmark"]
