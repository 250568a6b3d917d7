"""A college's own booklet, as people save it, and as they mistype it."""

import csv
import io
from dataclasses import replace
from pathlib import Path

import pytest
import xlsxwriter

from grader.exams.own_booklet.loading import read_booklet
from grader.sheets import Sheet, SheetProblem, sheet_bytes
from problems.catalogue import open_problem
from problems.errors import InputError
from problems.generate import draw_variant
from problems.seeded_booklet import ship_of

EXAMPLE = Path(__file__).parents[3] / "examples" / "coaster-booklet.csv"
FROM_AFT, FORWARD = "forward of the after perpendicular", "forward of amidships"
SMALL = """\
LBP,100
Summer draft,4.2

Draught,Displacement SW,Displacement FW,TPC,KMT,LCF
(m),(t),(t),,(m),(m)
3.0,3600,3512,13.0,7.50,1.20
3.5,4255,4151,13.2,7.20,0.80
4.0,4920,4800,13.4,7.00,0.30
4.5,5595,5459,13.6,6.90,-0.30
5.0,6280,6127,13.8,6.85,-0.90
5.5,6975,6805,14.0,6.85,-1.50
"""


def read(tmp_path, text=SMALL, positions=FORWARD, units="metric", encoding="utf-8"):
    (tmp_path / "ship.csv").write_text(text, encoding=encoding)
    return read_booklet([tmp_path / "ship.csv"], units, positions)


def test_a_small_booklet_is_read_and_its_load_lines_follow(tmp_path):
    ship = read(tmp_path)
    assert ship.hydrostatics.displacements == (3600, 4255, 4920, 5595, 6280, 6975)
    assert ship.hydrostatics.lcf[::5] == (1.2, -1.5)
    assert ship.hydrostatics.mctc == ()
    assert (ship.summer_displacement, ship.summer_tpc, ship.fwa) == (5190, 13.48, 96)
    assert ship.winter_draft == pytest.approx(4.2 - 4.2 / 48, abs=6e-4)


def test_positions_are_turned_to_forward_of_amidships(tmp_path):
    assert read(tmp_path, positions="aft of amidships").hydrostatics.lcf[0] == -1.2
    lettered = SMALL.replace("1.20", "1.20 F").replace("-1.50", "1.50A")
    assert read(tmp_path, lettered).hydrostatics.lcf[::5] == (1.2, -1.5)
    ship = read_booklet([EXAMPLE], "metric", FROM_AFT)
    rows = csv.reader(EXAMPLE.read_text(encoding="utf-8-sig").splitlines())
    first = next(row for row in rows if len(row) == 9 and row[0][0] != "D")
    assert ship.hydrostatics.lcb[0] == pytest.approx(float(first[6]) - ship.length / 2)
    assert ship.tanks[1].tcg == -ship.tanks[2].tcg > 0


def test_it_reads_alike_however_it_was_saved(tmp_path):
    expected, lines = read(tmp_path), SMALL.splitlines()
    continental = SMALL.replace(",", ";").replace(".", ",")
    for text in (
        "\n".join([*lines[:5], *lines[:4:-1]]),
        "\n".join(["Hydrostatic particulars", *lines[:8], "", lines[3], *lines[8:], "Page 2"]),
        continental,
        SMALL.replace(",LCF", ",LCF,MCTC"),
        continental.replace(";3600", ";3.600"),
        SMALL.replace(",3600", ',"3,600"'),
    ):
        assert read(tmp_path, text) == expected
    assert read(tmp_path, SMALL.replace(",", "\t"), encoding="utf-16") == expected


def test_tables_may_be_in_worksheets_or_files_of_their_own(tmp_path):
    expected, parts = read(tmp_path), SMALL.split("\n\n")
    with xlsxwriter.Workbook(tmp_path / "ship.xlsx", {"strings_to_numbers": True}) as book:
        for number, part in enumerate(parts):
            (tmp_path / f"{number}.csv").write_text(part)
            page = book.add_worksheet()
            for row, cells in enumerate(csv.reader(io.StringIO(part))):
                page.write_row(row + 2, 1, cells)
    assert read_booklet([tmp_path / "ship.xlsx"], "metric", FORWARD) == expected
    assert read_booklet([tmp_path / "0.csv", tmp_path / "1.csv"], "metric", FORWARD) == expected


@pytest.mark.parametrize(
    ("right", "typed", "said"),
    [
        ("4920", "4190", "row 8: the displacement is out of order"),
        ("4920", "4990", "row 8: the displacement differs by 735"),
        ("4.5,", "3.9,", "row 9: the draft is out of order"),
        ("7.00", "7.70", "row 8: KM is 7.7, out of line"),
        ("7.50", "8.50", "row 6: KM is 8.5, out of line with the next two rows, 7.2 and 7"),
        ("14.0,6.85", "14.0,7.85", "row 11: KM is 7.85, out of line with the next two rows"),
        ("1.20", "-1.20", "row 6: LCF is -1.2, out of line with the next two rows"),
        (",-1.50", ",1.50", "row 11: LCF is 1.5, out of line with the next two rows"),
        (",-0.30", ",0.90", "row 9: LCF is 0.9, out of line"),
        ("13.4", "l3.4", 'row 8: TPC: "l3.4" is not a number'),
        ("13.4", "", "row 8: TPC: the cell is empty"),
        ("1.20", "51.20", 'row 6: LCF .*Is it really measured "forward of amidships"'),
        (",LCF", ",LCF foap", "row 4: .* disagrees with positions"),
        ("TPC", "TPI", 'row 4: .*Set units = "imperial"'),
        ("Displacement FW", "Displacement", "name the same column"),
        ("Draught", "Waterline", 'no column headed Draft.*rename one of: "Waterline'),
        ("LBP,100", "", "length is missing"),
        ("draft,4.2", "draft,6.2", "row 2: the summer draft lies outside"),
    ],
)
def test_a_fault_is_reported_by_its_row(tmp_path, right, typed, said):
    with pytest.raises(InputError, match=said):
        read(tmp_path, SMALL.replace(right, typed))


def test_the_origin_of_positions_is_never_guessed(tmp_path):
    with pytest.raises(InputError, match='say how "LCF'):
        read(tmp_path, positions=None)


@pytest.mark.parametrize("units", ["metric", "imperial"])
def test_a_printed_booklet_reads_back_as_the_same_ship(tmp_path, units):
    question = draw_variant(open_problem("buoy"), 1).bare_question
    for seed in range(12):
        ship = ship_of(seed, units)
        text = sheet_bytes(Sheet("", (SheetProblem("1", question),), booklet=ship), ".csv").decode()
        appendix = text[text.index("Stability booklet") : text.index("Leave as is")]
        found = read(tmp_path, appendix.partition("\n")[2], units=units)
        assert replace(found, name=ship.name, kind=ship.kind) == ship
