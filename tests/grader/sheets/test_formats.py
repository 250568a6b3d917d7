import base64
import io
import json
import random
import zipfile
import zlib
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from grader.render.pdf import figure_png
from grader.sheets import (
    EXTENSIONS,
    Origin,
    Sheet,
    SheetProblem,
    open_sheet,
    read_sheet,
    sheet_bytes,
    write_sheet,
)
from problems.errors import InputError
from tests.grader.sheets.example import ENTRIES, QUESTION, answers_in, exam_sheet

SAMPLES = Path(__file__).parent / "samples"
every_format = pytest.mark.parametrize("extension", EXTENSIONS)


@every_format
def test_a_sheet_comes_back_whole_whatever_its_file_is_called(extension):
    saved = read_sheet(sheet_bytes(exam_sheet(), extension), "lies.csv")
    assert (saved.title, saved.exam, saved.student) == ("Quiz 1", "12e3", "0429")
    assert saved.slots == {"1": None, "2": None}
    assert saved.to_sheet() == exam_sheet()
    answers = saved.answers("1", QUESTION)
    assert (answers.entries, answers.edited_givens, answers.notes) == (ENTRIES, (), ())


@every_format
def test_a_blank_practice_sheet_keeps_its_origin(extension):
    origin = Origin("C:\\my problems\\a, b.toml", 2**63 + 1)
    sheet = Sheet("Practice", (SheetProblem("1", QUESTION, origin=origin),))
    saved = read_sheet(sheet_bytes(sheet, extension), "f")
    assert saved.slots == {"1": origin}
    assert saved.answers("1", QUESTION).entries == dict.fromkeys(ENTRIES)
    assert saved.to_sheet() == sheet


def test_an_exam_sheet_cannot_be_given_a_seed():
    with pytest.raises(ValueError, match="seeds"):
        Sheet("Quiz", (SheetProblem("1", QUESTION, origin=Origin("waterplane", 1)),), exam="e")


@every_format
def test_samples_of_format_1_still_open(extension):
    assert open_sheet(SAMPLES / f"format-1{extension}").to_sheet() == exam_sheet()


@every_format
@pytest.mark.parametrize(
    "text", ["=1+1", "<r><t>x</t></r>", '"a"\\ #b; $c', "{=A1}", "-3 m", "李\t明", "Name", "'@x"]
)
def test_users_text_stays_text(extension, text):
    sheet = replace(exam_sheet({"area": text}), name=text, title=text, student=text)
    assert read_sheet(sheet_bytes(sheet, extension), "f").to_sheet() == sheet


def test_a_workbook_has_no_formula_no_clock_and_a_shaded_cell_for_each_box():
    content = sheet_bytes(replace(exam_sheet({}), name="=1+1"), ".xlsx")
    book = openpyxl.load_workbook(io.BytesIO(content))
    cells = [cell for row in book["Answers"].iter_rows() for cell in row]
    assert [cell.data_type for cell in cells if cell.value == "=1+1"] == ["s"]
    assert sum(cell.fill.fgColor.rgb == "FFFFF7CC" for cell in cells) == 2 * len(ENTRIES)
    assert {cell.number_format for cell in cells if cell.value == 1.5} == {"0.00"}
    assert book.properties.modified.year == 2000
    assert {entry.date_time[0] for entry in zipfile.ZipFile(io.BytesIO(content)).infolist()} == {
        1980
    }


def test_a_workbook_holds_the_figure_if_it_is_asked_to():
    plain = zipfile.ZipFile(io.BytesIO(sheet_bytes(exam_sheet(), ".xlsx")))
    assert "xl/media/image1.png" not in plain.namelist()
    content = sheet_bytes(exam_sheet(), ".xlsx", with_figures=True)
    png = zipfile.ZipFile(io.BytesIO(content)).read("xl/media/image1.png")
    assert png == figure_png(QUESTION.figure)
    assert answers_in(content).entries == ENTRIES


def test_the_extension_chooses_the_format(tmp_path):
    write_sheet(exam_sheet(), tmp_path / "a.JSON")
    assert json.loads((tmp_path / "a.JSON").read_bytes())["student"] == "0429"
    with pytest.raises(InputError, match=r"a\.pdf: .*\.csv, \.tsv, \.xlsx, \.toml or \.json"):
        write_sheet(exam_sheet(), tmp_path / "a.pdf")


@pytest.mark.parametrize(
    "content", [b"x,[keelmark:4]", b"format = 4\nnew = 1", b'{"format": 4, "problems": 7}']
)
def test_a_newer_format_asks_for_an_upgrade(content):
    with pytest.raises(InputError, match="Upgrade Keelmark"):
        read_sheet(content, "f")


@pytest.mark.parametrize(
    "content", [b"id,name\n1,Ada", b"Dear sir", b'format = 1\nid = "waterplane"', b"{}"]
)
def test_other_files_are_not_taken_for_sheets(content):
    with pytest.raises(InputError, match="not a Keelmark answer sheet"):
        read_sheet(content, "f")


@pytest.mark.parametrize("packed", [None, b"{}", b" " * 6_000_000], ids=["none", "wrong", "huge"])
def test_a_sheet_without_a_sound_copy_of_its_questions_still_grades(packed):
    data = json.loads(sheet_bytes(exam_sheet(), ".json"))
    data["packed"] = packed and {"chunks": ["K" + base64.b32encode(zlib.compress(packed)).decode()]}
    saved = read_sheet(json.dumps(data).encode(), "f")
    assert saved.answers("1", QUESTION).entries == ENTRIES
    with pytest.raises(InputError, match="damaged" if packed else "missing"):
        saved.to_sheet()


@pytest.mark.parametrize("extension", [".xlsx", ".ods", ".xls", ".csv"])
def test_a_workbook_worked_in_libreoffice_is_read(extension):
    """It has a date for 1/2, the formulas =B*C, =1/0 and =-9/2, and rough work at the side."""
    saved = open_sheet(SAMPLES / f"libreoffice{extension}")
    answers = saved.answers("1", QUESTION)
    assert (saved.exam, saved.student, answers.edited_givens) == ("12e3", "0429", ())
    assert answers.entries["areas.1.sm"] == "1/2"
    assert float(answers.entries["areas.2.f_area"]) == 4.25 * 2
    assert float(answers.entries["list"]) == -4.5
    assert answers.entries["area"].shown == "#DIV/0!"
    if extension != ".csv":
        assert saved.to_sheet().problems[0].question == QUESTION


def test_a_csv_opened_and_saved_in_libreoffice_is_read():
    sheet = open_sheet(SAMPLES / "libreoffice-semicolons.csv").to_sheet()
    assert sheet == exam_sheet(ENTRIES | {"areas.2.f_area": "8.5"})


def mangled(content, draw):
    content = bytearray(content)
    for _ in range(draw.choice([1, 2, 8])):
        at, source = draw.randrange(len(content) + 1), draw.randrange(len(content) + 1)
        content[at : at + draw.choice([0, 1, 1, 30])] = draw.choice(
            [b"", draw.randbytes(1), b",", b'"', b"\n", b"9" * 9, b"[]", content[source:][:40]]
        )
    return bytes(content)


def mangled_inside(content, draw):
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(output, "w") as new:
        victim = draw.choice(sorted(old.infolist(), key=lambda entry: entry.file_size)[-6:])
        for entry in old.infolist():
            data = old.read(entry)
            new.writestr(entry.filename, mangled(data, draw) if entry is victim else data)
    return output.getvalue()


@pytest.mark.parametrize("sample", sorted(path.name for path in SAMPLES.iterdir()))
def test_any_bytes_give_a_sheet_or_a_reason(sample, rounds=80):
    draw, original = random.Random(sample), (SAMPLES / sample).read_bytes()
    for _ in range(rounds):
        mangle = mangled_inside if original[:2] == b"PK" and draw.random() < 0.7 else mangled
        try:
            saved = read_sheet(mangle(original, draw), sample)
            assert saved.answers("1", QUESTION).entries.keys() == ENTRIES.keys()
            saved.to_sheet()
        except InputError as error:
            assert str(error).startswith(sample)
