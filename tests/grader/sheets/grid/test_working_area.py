"""The open area for free working, as students and their spreadsheets leave it."""

import io
from dataclasses import replace
from datetime import date
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from openpyxl.comments import Comment

import keelmark
from grader.sheets import Sheet, SheetProblem, open_sheet, read_sheet, sheet_bytes
from problems.question import WORKING, Part
from tests.grader.sheets.example import QUESTION, TABLE, box, csv_rows, saved_as, tagged

SAMPLES = Path(__file__).parent.with_name("samples")
DATA = replace(
    TABLE,
    columns=TABLE.columns[:1],
    rows=tuple(replace(row, cells=row.cells[:1]) for row in TABLE.rows[:3]),
)
FREE = replace(
    QUESTION, parts=(Part("", "", (DATA, box("area", "Area", "m²")), 4),), free_working=True
)
SHEET = Sheet("Quiz", (SheetProblem("1", FREE), SheetProblem("2", FREE, {WORKING: "h = 7"})))


def read(content):
    answers = read_sheet(content, "sheet").answers("1", FREE)
    return (answers.entries[WORKING] or "").split("\n"), answers.notes


def with_area(*area):
    """The sheet's rows, with these in place of the whole area of problem 1."""
    rows = csv_rows(SHEET)
    start, end = (rows.index(tagged(rows, f"[1#{name}]")) for name in ("working", "end"))
    rows[start + 1 : end] = [[*row, *[""] * (len(rows[0]) - len(row))] for row in area]
    return rows


def workbook(*area):
    """The area starts in row 2. A pair is a formula and the value that was saved with it."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "strings_to_formulas": False}) as book:
        book.calc_on_load = False
        page, as_date = book.add_worksheet(), book.add_format({"num_format": "d-mmm"})
        for row, cells in enumerate([["Working", "[1#working]"], *area, ["End", "[1#end]"]]):
            for column, cell in enumerate(cells):
                if isinstance(cell, tuple):
                    page.write_formula(row, column, cell[0], None, cell[1])
                else:
                    page.write(row, column, cell, as_date if isinstance(cell, date) else None)
    lines, notes = read(content.getvalue())
    return lines, [note for note in notes if note.startswith("Working")]


@pytest.mark.parametrize(
    ("formula", "value", "line"),
    [
        ("=A2*B2", 1000, "200*5 = 1000"),
        ("=$A$2*C2", -900, "200*(-4.5) = -900"),
        ("=A2/(B2*2)-(C2-1)", 25.5, "200/(5*2) - (-4.5 - 1) = 25.5"),
        ("=-B2^2", 25, "(-5)^2 = 25"),
        ("=2^3^2", 64, "(2^3)^2 = 64"),
        ("=SUM(A2:F2)/3", 200.5 / 3, "(200 + 5 + (-4.5))/3 = 66.83333"),
        ("=SUMPRODUCT(A2:B2,B2:C2)", 977.5, "200*5 + 5*(-4.5) = 977.5"),
        ("=AVERAGE(A2:B2)", 102.5, "(200 + 5)/2 = 102.5"),
        ("=SQRT(A2+25)*PI()", 47.1238898, "sqrt(200 + 25)*π = 47.12389"),
        ("=DEGREES(ATAN(B2/B2))", 45, "atan(5/5) = 45"),
        ("=ATAN(1)*180/PI()", 45, "atan(1) = 45"),
        ("=A2*SIN(RADIANS(30))", 100, "200*sin(30) = 100"),
        ("=COS(60*PI()/180)", 0.5, "cos(60) = 0.5"),
        ("=ROUND(A2/3,1)", 66.7, "200/3 = 66.7"),
        ("=A2*A2*1234.5678", 49382712, "200*200*1234.5678 = 49382712"),
        ("=0.3-0.1-0.2", -2.8e-17, "0.3 - 0.1 - 0.2 = 0"),
        ("=SIN(30)", -0.98803162, "-0.9880316"),
        ("=2*MAX(A2:C2)", 400, "400"),
        ("=B2", 5, "5"),
        ("=6.8", 6.8, "= 6.8"),
        ('=IF(C2<0,"to starboard","")', "to starboard", "to starboard"),
    ],
)
def test_a_formula_and_its_value_are_a_line(formula, value, line):
    assert workbook([200, 5, -4.5, "t"], [(formula, value)]) == (["200 | 5 | -4.5 t", line], [])


def test_a_failed_formula_keeps_its_numbers_and_the_note_names_its_row():
    lines, (note,) = workbook([0], ["GM", ("=5/A2", "#DIV/0!")])
    assert lines == ["0", "GM | 5/0"]
    assert note.startswith("Working, row 3 of the sheet: the spreadsheet saved the error #DIV/0!")


def test_a_date_is_a_fraction_only_where_it_can_be_no_other():
    lines, notes = workbook(["SM", date(2026, 1, 2), 4], ["SM", date(2026, 2, 3), 4])
    assert lines == ["SM | 1/2 | 4", "SM | #DATE | 4"]
    assert "was read as 1/2" in notes[0] and "2/3, 3/2" in notes[1]


def test_a_line_has_the_number_of_its_row_wherever_it_can():
    lines, _ = workbook([], ["KG = 68/10\n= 6.8", "by moments"], [], [], ["GM", "=", 7.4, "-", 6.8])
    assert lines == ["", "KG = 68/10 | by moments", "= 6.8", "", "GM = 7.4 - 6.8"]


def test_a_workbook_that_was_never_calculated_says_so_once():
    book = openpyxl.load_workbook(io.BytesIO(sheet_bytes(SHEET, ".xlsx")))
    page = book["Answers"]
    row = next(cell.row for cells in page.rows for cell in cells if cell.value == "[1#working]")
    for below, text in enumerate(["=200*5", "= 6.8m", f"=A{row + 1}/2", "GM = 0.6"], 1):
        page.cell(row + below, 1, text)
    page.cell(row + 4, 2).comment = Comment("KM - KG", "Ann")
    book.save(content := io.BytesIO())
    lines, (unsaved, comment) = read(content.getvalue())
    assert lines == ["200*5", "= 6.8m", "#ERROR", "GM = 0.6"]
    assert f"rows {row + 1}, {row + 3} of" in unsaved and "without its value" in unsaved
    assert f"row {row + 4} of" in comment and "comment is not read" in comment


@pytest.mark.parametrize(
    ("typed", "line", "is_noted"),
    [
        ("GM = 7,4 - 6,8 = 0,6", "GM = 7,4 - 6,8 = 0,6", True),
        ("7,4 - 6,8 = 0,6,,,,,,", "7,4 - 6,8 = 0,6", True),
        ("M = 1,234,567 t m", "M = 1,234,567 t m", True),
        ("KG = 6.8,7.4 - 6.8", "KG = 6.8 | 7.4 - 6.8", False),
        ("Hold 1,200,5,1000", "Hold 1 | 200 | 5 | 1000", False),
        ("Cargo,200,5,200*5 = 1000", "Cargo | 200 | 5 | 200*5 = 1000", False),
        ("So, GM = 0.6", "So | GM = 0.6", False),
    ],
)
def test_commas_typed_in_an_editor(typed, line, is_noted):
    lines, notes = read(saved_as(with_area(["HERE"])).replace(b"HERE,,,,,,", typed.encode()))
    assert (lines, bool(notes)) == ([line], is_noted)


def test_an_error_is_noted_in_a_file_that_an_editor_changed_too():
    content = saved_as(with_area(["#NAME?"], ["HERE"])).replace(b"HERE,,,,,,", b"GM = 0.6")
    lines, (note,) = read(content)
    assert lines == ["#NAME?", "GM = 0.6"] and "the error #NAME?" in note


def test_a_flood_of_formulas_gives_only_values_in_the_end():
    lines, _ = workbook(*[[("=1+1", 2)] * 10] * 200)
    assert lines[0].startswith("1 + 1 = 2 | ") and lines[-1] == " | ".join("2" * 10)


def test_decimal_commas_stay_in_a_file_of_semicolons():
    content = saved_as(with_area(["Cargo", "200", "5,5", "1100"]), ";")
    assert read(content) == (["Cargo | 200 | 5,5 | 1100"], ())


def test_what_is_written_past_the_end_or_beside_the_givens_is_read_too():
    rows = with_area(["h = 60"])
    rows[rows.index(tagged(rows, "[1#end]")) + 1][0] = "A = 980"
    tagged(rows, "[1:areas.2]")[3:5] = "4", "17"
    assert read(saved_as(rows)) == (["h = 60", "", "A = 980", "½ | 4.25 | 4 | 17"], ())


def test_givens_may_be_copied_into_the_area_with_their_tags():
    rows = with_area(["½", "4.25", "[1:areas.2]", "4", "17"], ["A = 980"])
    assert read(saved_as(rows)) == (["½ | 4.25 | 4 | 17", "A = 980"], ())


@pytest.mark.parametrize("gone", [["[1#end]"], ["[1#working]"], ["[1#working]", "[1#end]"]])
def test_the_area_is_found_without_its_own_rows(gone):
    rows = [row for row in with_area(["h = 60"], ["A = 980"]) if not set(gone) & set(row)]
    lines, notes = read(saved_as(rows))
    assert lines[-2:] == ["h = 60", "A = 980"]
    assert ["[1#working] is missing" in note for note in notes] == [True] * ("[1#working]" in gone)


def test_a_blank_area_with_numbers_elsewhere_is_noted():
    _, notes = read(saved_as([["60", "980"], *with_area()]))
    assert any("[1#working] are blank" in note for note in notes)


def saved_by_libreoffice(name):
    (problem,) = open_sheet(SAMPLES / name).to_sheet().problems
    return problem.entries[WORKING].split("\n")


@pytest.mark.parametrize("extension", [".xlsx", ".ods"])
def test_libreoffice_keeps_formulas_and_lines_that_it_took_for_formulas(extension):
    lines = saved_by_libreoffice(f"working{extension}")
    assert lines[0] == "Initial GM | 8.55 - 7.35 = 1.2 m"
    assert lines[4] == "steel coils | 300 | 5.8 | 300*5.8 = 1740 | 3.2 | 300*3.2 = 960"
    assert lines[10:14] == ["= 7.255m", "GM = KM - KG", "= 8.55 - 7.255", "= 1.295 m"]
    assert lines[15] == "= 8.55 - 7.255 = 1.295"
    assert lines[-1] == "Final list, φ = atan(0.1122127) = 6.402532"


@pytest.mark.parametrize("extension", [".xlsx", ".ods", ".xls", ".csv"])
def test_right_working_earns_full_marks_however_libreoffice_saved_it(extension):
    report = keelmark.mark_file(SAMPLES / f"working{extension}")
    assert report.score == 10.5
    has_lost_a_line = extension in (".xls", ".csv")
    assert ["put ' before it" in note for note in report.notes] == [True] * has_lost_a_line
