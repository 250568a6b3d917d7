"""The sample was issued by release 0.2, whose questions held these facts only as words."""

from pathlib import Path

from grader.sheets import open_sheet, read_sheet, sheet_bytes
from grader.sheets.older_questions import with_todays_fields
from problems.question import Column, Part, Precision, Printed, Question, Row, Table

SAMPLE = Path(__file__).with_name("samples") / "format-2-chained.csv"


def test_a_released_sheet_tells_its_precisions_and_its_carried_givens():
    sheet = open_sheet(SAMPLE).to_sheet()
    area, _, shift = (problem.question for problem in sheet.problems)
    precisions = {box.id: box.precision for box in area.boxes}
    assert precisions["area"] == Precision("decimals", 1)
    assert precisions["h"] == Precision("figures", 3)
    assert precisions["areas.1.sm"] == Precision("exact")
    assert precisions["areas.1.f_area"] is None
    labels = {box.id: box.kind.label for box in area.boxes}
    assert (labels["area"], labels["areas.1.sm"]) == (area.labels["area"], "Multiplier")
    carried = {datum.name: datum.carried_from for datum in shift.data if datum.carried_from}
    assert carried == {"displacement": "“Final displacement, Δ” in Problem 2"}
    assert read_sheet(sheet_bytes(sheet, ".csv"), "saved.csv").to_sheet() == sheet


def test_a_starred_cell_of_an_older_sheet_is_a_carried_given():
    cells = Printed("t.1.w", "8200*", 8200), Printed("t.1.h", "6.45", 6.45), None
    columns = tuple(Column(id, id, "") for id in "whm")
    part = Part("", "", (Table("t", "", "", columns, (Row("1", "Ship", cells),)),))
    (table,) = with_todays_fields(Question("p", "P", (), (), (part,), None)).tables
    assert [cell and cell.is_carried for cell in table.rows[0].cells] == [True, False, None]
