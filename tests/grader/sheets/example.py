"""A small question built by hand, and ways to change its sheet as a student might."""

import csv
import io

from grader.sheets import Sheet, SheetProblem, read_sheet, sheet_bytes
from problems.drawing import Drawing, Shape
from problems.question import (
    AnswerKind,
    Box,
    Column,
    Datum,
    Part,
    Printed,
    Question,
    Row,
    Table,
)


def box(cell_id, label, unit="1", heading="", **kind):
    return Box(cell_id, label, AnswerKind(unit, label=heading or label, **kind), 1.0, "±0.5 %")


def station(row, label, ordinate):
    cells = (
        Printed(f"areas.{row}.y", ordinate, float(ordinate)),
        box(f"areas.{row}.sm", f"SM, station {label}", heading="SM"),
        box(f"areas.{row}.f_area", f"f(A), station {label}", "m", "Σ f(A)"),
    )
    return Row(row, label, cells)


TABLE = Table(
    "areas",
    "Simpson's table",
    "Station",
    (Column("y", "Half ordinate", "m"), Column("sm", "SM", ""), Column("f_area", "Σ f(A)", "m")),
    (
        station("1", "0", "1.50"),
        station("2", "½", "4.25"),
        station("3", "1", "6.00"),
        Row("total", "Total", (None, None, box("areas.total.f_area", "Σ f(A)", "m"))),
    ),
)
QUESTION = Question(
    "waterplane",
    "Area of a waterplane",
    ("The waterplane of Étoile is 120 m long; find its area, and say whether she is stable.",),
    (
        Datum("length", "Length", "120", "m", 120.0),
        Datum("density", "Density ρ", "1.025", "t/m³", 1.025),
        Datum("masses", "Masses", "10, 20.5", "t", (10.0, 20.5)),
    ),
    (
        Part("a", "Find the area.", (box("h", "Interval", "m"), TABLE, box("area", "Area", "m²"))),
        Part(
            "b",
            "Find the list.",
            (box("list", "List", "°", positive="starboard"), box("stable", "Stable?", yes_no=True)),
        ),
    ),
    Drawing((Shape("polygon", ((0.0, 0.0), (120.0, 0.0), (60.0, 6.0)), label="WL"),), "Plan", 3.0),
)
ENTRIES = {
    "h": "60",
    "areas.1.sm": "1/2",
    "areas.2.sm": "2",
    "areas.3.sm": "0.5",
    "areas.1.f_area": "0.75",
    "areas.2.f_area": "8.50",
    "areas.3.f_area": "3",
    "areas.total.f_area": "12.25",
    "area": "980",
    "list": "-4.5",
    "stable": "yes",
}


def exam_sheet(entries=ENTRIES):
    problems = (SheetProblem("1", QUESTION, entries), SheetProblem("2", QUESTION, {"h": "7"}))
    return Sheet("Quiz 1", problems, "12e3", "0429", "Zoë O'Neil, Jr", "Work alone.\nOne hour.")


def csv_rows(sheet=None):
    text = sheet_bytes(sheet or exam_sheet(), ".csv").decode("utf-8-sig")
    return list(csv.reader(io.StringIO(text)))


def saved_as(rows, delimiter=",", encoding="utf-8"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue().encode(encoding, "replace")


def tagged(rows, tag):
    return next(row for row in rows if tag in row)


def answers_in(content, slot="1"):
    return read_sheet(content, "sheet").answers(slot, QUESTION)
