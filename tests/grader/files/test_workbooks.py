import io
import zipfile
from datetime import date, time

import pytest
import xlsxwriter

from grader.files.grid import read_grids
from grader.files.workbook.opening import open_book
from grader.files.zips import open_zip, read_entry
from problems.errors import InputError


def workbook(fill):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        fill(book, book.add_worksheet("First"))
    return output.getvalue()


def zipped(entries):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in entries.items():
            archive.writestr(name, content)
    return output.getvalue()


def altered(content, old, new):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        entries = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in entry for entry in entries.values())
    return zipped({name: entry.replace(old, new) for name, entry in entries.items()})


def ods(rows):
    content = (
        '<office:document-content xmlns:office="o" xmlns:table="t" xmlns:text="x"><office:body>'
        f'<office:spreadsheet><table:table table:name="T">{rows}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "content.xml": content, "META-INF/manifest.xml": "<m/>"})


def ods_row(cells, repeated=1):
    return f'<table:table-row table:number-rows-repeated="{repeated}">{cells}</table:table-row>'


ODS_ONE = '<table:table-cell office:value-type="float" office:value="1"/>'


def test_cells_keep_their_places_and_kinds_whatever_the_extension():
    def fill(book, page):
        page.write_row("B2", ["0429", 4.5, True])
        page.write_datetime("E2", date(2026, 1, 2), book.add_format({"num_format": "d-mmm"}))
        page.write_formula("F2", "=C2*2", None, 9)
        book.add_worksheet("Second").write("A1", "x")

    first, second = read_grids(workbook(fill), "lies.csv")
    assert first.rows[1] == ["", "0429", 4.5, True, date(2026, 1, 2), 9.0]
    assert (second.name, second.rows) == ("Second", [["x"]])


def test_errors_unsaved_formulas_and_times_are_never_blank_or_zero():
    def fill(book, page):
        page.write_formula("A1", "=1/0", None, "#DIV/0!")
        page.write_datetime("B1", time(1, 2), book.add_format({"num_format": "h:mm"}))
        page.write_formula("C1", "=2*3", None, "")

    error, clock, unsaved = read_grids(workbook(fill), "f")[0].rows[0]
    assert (error.shown, unsaved.shown) == ("#DIV/0!", "=2*3")
    assert "into a time" in clock.reason
    assert "without its value" in unsaved.reason


def test_the_zero_that_a_program_saves_for_a_formula_it_never_worked_out_is_not_believed():
    content = workbook(lambda _, page: page.write_row("A1", ["=2*3", 0]))
    unsaved, zero = read_grids(content, "f")[0].rows[0]
    assert (unsaved.shown, zero) == ("=2*3", 0)


def test_an_unsaved_formula_is_found_in_an_ods():
    content = ods(ods_row(ODS_ONE + '<table:table-cell table:formula="of:=2*3"/>'))
    one, unsaved = read_grids(content, "f")[0].rows[0]
    assert (one, unsaved.shown) == (1, "=2*3")


def test_a_formula_that_gave_empty_text_in_an_ods_is_blank():
    cell = '<table:table-cell table:formula="of:=T(1)"><text:p/></table:table-cell>'
    assert read_grids(ods(ods_row(cell + ODS_ONE)), "f")[0].rows == [["", 1]]


@pytest.mark.parametrize("counts_from_1904", [False, True])
@pytest.mark.parametrize("code", [14, 31, "d/m", "[$-409]d-mmm;@"])
def test_a_date_is_the_same_in_any_format_and_calendar(code, counts_from_1904):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True, "date_1904": counts_from_1904}) as book:
        format = book.add_format({"num_format": code})
        book.add_worksheet().write_datetime("A1", date(2026, 1, 2), format)
    assert read_grids(output.getvalue(), "f")[0].rows == [[date(2026, 1, 2)]]


def test_a_huge_number_in_a_date_format_costs_no_other_cell():
    def fill(book, page):
        page.write_row("A1", [1e20, -3], book.add_format({"num_format": "d-mmm"}))

    assert read_grids(workbook(fill), "f")[0].rows == [[1e20, -3]]


def test_a_row_without_its_number_is_placed_by_its_cells():
    content = altered(far_cell("A3"), b'<row r="3"', b"<row")
    assert read_grids(content, "f")[0].rows == [[1], [""], ["far"]]


def test_one_reading_keeps_each_cells_value_formula_format_and_note(tmp_path):
    def fill(book, page):
        page.write("A1", 4.5, book.add_format({"num_format": '0.00 "m"'}))
        page.write_comment("A1", "fixed")
        page.write_array_formula("B1:B2", "{=A1*2}", None, 9)

    (tmp_path / "f.xlsx").write_bytes(workbook(fill))
    book = open_book(tmp_path / "f.xlsx")
    cells = {at.plain: cell for at, cell in book.cells.items()}
    assert (cells["A1"].value, cells["A1"].format.decimals, cells["A1"].format.unit) == (
        4.5,
        2,
        "m",
    )
    assert (cells["B1"].value, cells["B1"].formula, cells["B2"].formula) == (9, "A1*2", "A1*2")
    assert {at.plain: note for at, note in book.notes.items()} == {"A1": "fixed"}


def test_formatting_far_away_is_harmless():
    def fill(book, page):
        page.write("A1", 1)
        page.write_blank("XFD1048576", None, book.add_format({"bold": True}))

    assert read_grids(workbook(fill), "f")[0].rows == [[1]]
    empty = ods_row('<table:table-cell table:number-columns-repeated="16384"/>', 1_048_575)
    assert read_grids(ods(ods_row(ODS_ONE) + empty), "f")[0].rows == [[1]]


def far_cell(place):
    return workbook(lambda _, page: (page.write("A1", 1), page.write(place, "far")))


REFUSALS = {
    "more rows": lambda: far_cell("XFD1048576"),
    "spans more cells": lambda: far_cell("ZZ40000"),
    "more rows than": lambda: ods(ods_row(ODS_ONE, 1_000_000)),
    "more characters than the limit of 200,000,000": lambda: ods(
        ods_row(f'<table:table-cell table:formula="{"1" * 9000}"/>', 40_000)
    ),
    "unpacks to more": lambda: zipped({"xl/workbook.xml": b" " * 50_000_001}),
    "more entries": lambda: zipped({"xl/workbook.xml": "", **{str(n): "" for n in range(1000)}}),
    "damaged": lambda: far_cell("B2")[:-40],
    "is damaged": lambda: altered(
        far_cell("B2"), b"<sheetData>", b"<sheetData>" + b"<c/>" * 1_200_000
    ),
    "workbook is damaged": lambda: altered(
        far_cell("B2"), b"<worksheet ", b"<!DOCTYPE x><worksheet "
    ),
    "empty": lambda: b"\xef\xbb\xbf\r\n",
    "a PDF": lambda: b"%PDF-1.7\n",
    "an image": lambda: b"\xff\xd8\xff\xe0\0\x10JFIF",
    "a photo": lambda: b"\0\0\0\x18ftypheic",
    "a Word document": lambda: zipped({"word/document.xml": ""}),
    "Apple Numbers": lambda: zipped({"Index/Document.iwa": ""}),
    "encrypted": lambda: b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"),
    "a web page": lambda: b"<!DOCTYPE html><html>",
    "a zip. Unpack": lambda: zipped({"sheet.csv": "a,b"}),
    "not a text file": lambda: bytes(range(256)),
}


@pytest.mark.parametrize("words", REFUSALS)
def test_a_file_that_cannot_be_read_gets_its_reason(words):
    with pytest.raises(InputError, match=f"f.xlsx: .*{words}"):
        read_grids(REFUSALS[words](), "f.xlsx")


def test_zips_nest_only_so_deep_and_entries_grow_only_so_large():
    content = zipped({"a.csv": "x" * 100})
    with pytest.raises(InputError, match="deeper"):
        open_zip(content, "f.zip", depth=4)
    with open_zip(content, "f.zip", depth=3) as archive:
        (entry,) = archive.infolist()
        assert read_entry(archive, entry, "a.csv") == b"x" * 100
        with pytest.raises(InputError, match="unpacks to more"):
            read_entry(archive, entry, "a.csv", limit=99)
