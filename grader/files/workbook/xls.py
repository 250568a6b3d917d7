"""The cells of an .xls file, by xlrd, which gives no formulas."""

import io
from typing import Any

from grader.files.cells import error_value
from grader.files.workbook.book import Book, SavedCell, Worksheet, number_cell
from grader.files.workbook.number_formats import PLAIN, format_of


def read_xls(content: bytes, book: Book) -> None:
    import xlrd

    saved = xlrd.open_workbook(
        file_contents=content,
        logfile=io.StringIO(),
        on_demand=True,
        ragged_rows=True,
        formatting_info=True,
    )
    # xlrd alone knows which of the built-in formats are dates.
    codes = {
        key: format_of(code.format_str or "")._replace(is_date=code.type == xlrd.formatting.FDT)
        for key, code in saved.format_map.items()
    }
    formats = {style.xf_index: codes.get(style.format_key, PLAIN) for style in saved.xf_list}

    def read(cell: Any) -> SavedCell:
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            format = formats.get(cell.xf_index, PLAIN)
            return number_cell(float(cell.value), format, saved.datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return SavedCell(error_value(xlrd.error_text_from_code.get(cell.value, "#N/A")))
        return SavedCell(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)

    for found in map(saved.sheet_by_index, range(saved.nsheets)):
        hidden_rows = {number for number, row in found.rowinfo_map.items() if row.hidden}
        book.sheets.append(Worksheet(found.name, bool(found.visibility), hidden_rows))
        for row in range(found.nrows):
            values = enumerate(found.row_values(row))
            book.add_row(
                row + 1, {n + 1: read(found.cell(row, n)) for n, value in values if value != ""}
            )
