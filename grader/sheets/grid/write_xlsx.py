"""A sheet as a workbook: one worksheet of answers, so that saving it as CSV loses no answer."""

import io
import math
import re
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

from grader.files.cells import cell_text
from grader.files.delimited import guard
from grader.render.pdf import figure_pngs
from grader.render.pdf.pictures import picture_png
from grader.sheets.grid import tags
from grader.sheets.grid.sheet_lines import (
    AnswerCell,
    SheetLine,
    booklet_lines,
    formula_sheet_lines,
    sheet_lines,
)
from grader.sheets.grid.write_csv import PACKED_WARNING, wrapped
from grader.sheets.packed import pack
from grader.sheets.sheet import Sheet
from problems.question import Datum, Printed

_LABEL_WIDTH, _CELL_WIDTH, _TAG_WIDTH = 32, 12, 20
_FEWEST_COLUMNS, _MOST_UPRIGHT_COLUMNS = 5, 8
_AREA_COLUMNS = 7
_LINE_POINTS = 14.5
_LARGE_PRINT_ZOOM = 160
_FIGURE_PIXELS = (560, 280)
_OTHER_SIDE = {"P": "S", "S": "P", "fwd": "aft", "aft": "fwd"}

_NAVY = "#1F3A5F"
_RULED = {"border": 1, "border_color": "#A9B4C2"}
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16, "font_color": _NAVY},
    "problem": {"bold": True, "font_size": 12, "font_color": "#FFFFFF", "bg_color": _NAVY},
    "text": {},
    "caption": {"bold": True},
    "advice": {"italic": True, "font_color": "#55606E"},
    "field": {"font_color": "#55606E"},
    "tag": {"font_size": 8, "font_color": "#8A94A0", "text_wrap": False, "indent": 1},
    "corner": {**_RULED, "indent": 1, "bold": True, "bg_color": "#DFE7F1"},
    "heading": {**_RULED, "bold": True, "bg_color": "#DFE7F1", "align": "center"},
    "label": {**_RULED, "indent": 1},
    "remark": {**_RULED, "align": "center", "font_color": "#55606E"},
    "given": {**_RULED, "align": "center"},
    "answer": {**_RULED, "align": "center", "bg_color": "#FFF7CC", "text_wrap": False},
    # As text, so that an answer that begins with a dash is not taken for a formula.
    "written": {**_RULED, "valign": "top", "bg_color": "#FFF7CC", "num_format": "@"},
    "area": {**_RULED, "indent": 1, "bold": True, "bg_color": "#DFE7F1"},
    # Not wrapped, so that a long line runs on over the empty cells beside it.
    "working": {"border": 1, "border_color": "#EDE3B0", "bg_color": "#FFFBE3", "text_wrap": False},
}


def xlsx_sheet(sheet: Sheet, with_figures: bool) -> bytes:
    output = io.BytesIO()
    book = xlsxwriter.Workbook(output, {"in_memory": True})
    book.set_properties({"created": datetime(2000, 1, 1)})  # Fixed, so that the bytes are.
    book.calc_on_load = False  # The flag marks a file whose formulas were never worked out.
    area_advice = f"{sheet.words('area_advice')} {sheet.words('formula_advice')}"
    lines = list(sheet_lines(sheet, sheet.words("workbook_advice"), area_advice))
    footer = sheet.words("page").replace("&", "&&")[:100]
    footer = "&C" + footer.replace("{number}", "&P").replace("{count}", "&N")
    _Page(book, "Answers", lines, _pngs(sheet, with_figures)).draw(footer)
    if sheet.formula_sheet:
        _Page(book, "Formulas", list(formula_sheet_lines(sheet)), {}).draw(footer)
    if sheet.booklet:
        _Page(book, "Booklet", list(booklet_lines(sheet.booklet)), {}).draw(footer)
    if sheet.is_large_print:
        for page in book.worksheets():
            page.set_zoom(_LARGE_PRINT_ZOOM)
    hidden = book.add_worksheet("Keelmark")
    for number, chunk in enumerate(pack(sheet), 1):
        for column, text in enumerate((PACKED_WARNING, chunk, tags.packed_tag(number))):
            hidden.write_string(number - 1, column, text)
    hidden.hide()
    book.close()
    return output.getvalue()


def _pngs(sheet: Sheet, with_figures: bool) -> dict[object, bytes]:
    """By the picture or the drawing."""
    questions = [problem.question for problem in sheet.problems]
    drawings = [question.figure for question in questions if with_figures and question.figure]
    pngs: dict[object, bytes] = dict(zip(drawings, figure_pngs(drawings), strict=True))
    return pngs | {p: picture_png(p) for q in questions for p in q.pictures if p.base64}


class _Page:
    def __init__(
        self, book: Any, name: str, lines: Sequence[SheetLine], pngs: Mapping[object, bytes]
    ) -> None:
        self.book, self.pngs = book, pngs
        self.lines = [line for line in lines if line.kind != "figure" or line.image in pngs]
        self.page = book.add_worksheet(name)
        self.last = max(_FEWEST_COLUMNS, *(len(line.cells) for line in lines))
        if any(line.kind == "area" for line in lines):
            self.last = max(self.last, _AREA_COLUMNS)
        self.styles: dict[tuple[str, str], Any] = {}

    def draw(self, footer: str) -> None:
        page = self.page
        page.set_column(0, 0, _LABEL_WIDTH)
        page.set_column(1, self.last, _CELL_WIDTH)
        page.set_column(self.last + 1, self.last + 1, _TAG_WIDTH)
        page.hide_gridlines(2)
        page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        spreads_last, area_row = False, 0
        for row, line in enumerate(self.lines):
            if line.kind == "headings":
                spreads_last = line.tag.endswith(("#steps]", f"#{tags.WRITTEN}]"))
            elif line.kind == "area":
                area_row = row
            if line.kind == "working":
                self._open_row(row, line.text, area_row)
            elif line.kind == "figure":
                self._figure(row, self.pngs[line.image], line.text)
            elif line.kind == "gap":
                page.set_row(row, 9)
            elif line.cells:
                self._cells(row, line, spreads_last and line.kind != "field")
            else:
                self._fit(row, self._write(row, 0, line.text, line.kind, self.last), line.kind)
            if line.tag:
                page.write_string(row, self.last + 1, line.tag, self._style("tag"))
        starts = [row for row, line in enumerate(self.lines) if line.kind == "problem"]
        if any(line.kind == "figures" for line in self.lines):
            starts += [row for row, line in enumerate(self.lines) if line.kind == "caption"][2:4]
        page.set_h_pagebreaks(starts[1:])
        page.print_area(0, 0, len(self.lines) - 1, self.last)
        page.fit_to_pages(1, 0)
        page.set_paper(9)  # A4
        if self.last > _MOST_UPRIGHT_COLUMNS:
            page.set_landscape()
        page.set_margins(0.6, 0.6, 0.6, 0.8)
        page.set_footer(footer)

    def _open_row(self, row: int, text: str, area_row: int) -> None:
        """Its height is left to the spreadsheet, for a cell of several lines."""
        for column in range(self.last + 1):
            self._write(row, column, "" if column else text, "working")
        formula = tags.line_formula(xl_rowcol_to_cell(area_row, self.last + 1, True, True))
        tag = tags.line_tag(row - area_row)
        self.page.write_formula(row, self.last + 1, formula, self._style("tag"), tag)

    def _cells(self, row: int, line: SheetLine, spreads_last: bool) -> None:
        if line.kind == "field":
            self._write(row, 0, line.text, "field")
            self._fit(row, self._write(row, 1, str(line.cells[0]), "caption", self.last))
            return
        headings = line.kind == "headings"
        heights = [self._write(row, 0, line.text, "corner" if headings else "label")]
        if line.kind == "figures" and re.fullmatch(r"[0-9]{1,9}(\.[0-9]+)?", line.text):
            # A number, so that a look-up formula can search the column.
            self._value(row, 0, Printed("", line.text, float(line.text)))
        for column, cell in enumerate(line.cells, 1):
            until = column + (2 if spreads_last and column == len(line.cells) else 0)
            if spreads_last and len(line.cells) == 1:
                until = self.last
            if isinstance(cell, AnswerCell) and cell.lines:
                text = cell_text(cell.entry)
                heights += [cell.lines, self._write(row, column, text, "written", until)]
            elif isinstance(cell, str):
                style = "heading" if headings else "remark"
                heights.append(self._write(row, column, cell, style, until))
            else:
                heights.append(self._value(row, column, cell))
        self._fit(row, max(heights))

    def _value(self, row: int, column: int, cell: AnswerCell | Printed | Datum) -> int:
        if isinstance(cell, AnswerCell):
            if isinstance(cell.entry, int | float) and math.isfinite(cell.entry):
                self.page.write_number(row, column, cell.entry, self._style("answer"))
            else:
                self._write(row, column, cell_text(cell.entry), "answer")
            return 1
        text, value = cell.text, cell.value
        # A given is a number wherever it can be, so that formulas can use it.
        if isinstance(value, int | float) and (number_format := _number_format(text, value)):
            self.page.write_number(row, column, value, self._style("given", number_format))
            return 1
        return self._write(row, column, text, "given")

    def _write(self, row: int, column: int, text: str, style: str, until: int = 0) -> int:
        """Write text that is never taken for a formula, and say how many lines it needs."""
        until = max(until, column)
        if until > column:
            # Merged cells take their look from the first, but each draws its own border.
            others = self._style(style) if "border" in _STYLES[style] else None
            self.page.merge_range(row, column, row, until, "", others)
        if text.startswith("<r>") and text.endswith("</r>"):
            text += " "  # xlsxwriter would pass it on as XML.
        if text.startswith("'"):
            text = guard(text)  # Reading takes one apostrophe off a would-be formula.
        if text:
            self.page.write_string(row, column, text, self._style(style))
        else:
            self.page.write_blank(row, column, None, self._style(style))
        width = (until - column) * _CELL_WIDTH + (_CELL_WIDTH if column else _LABEL_WIDTH)
        letters = int(width * 11 / _STYLES[style].get("font_size", 11))
        if style in ("label", "corner", "heading"):
            letters -= 2  # For the indent, or bold type.
        return 1 if len(text) <= letters else len(wrapped(text, letters)) or 1

    def _fit(self, row: int, lines: int, style: str = "text") -> None:
        """Spreadsheets do not fit a row to merged cells by themselves."""
        scale = _STYLES[style].get("font_size", 11) / 11
        self.page.set_row(row, min(409, (lines * _LINE_POINTS + 3.5) * scale))

    def _figure(self, row: int, png: bytes, alt: str) -> None:
        from PIL import Image

        image = Image.open(io.BytesIO(png))
        width, height = image.size
        shrink = min(1, _FIGURE_PIXELS[0] / width, _FIGURE_PIXELS[1] / height)
        # xlsxwriter sizes a picture by the resolution that it declares.
        dpi = image.info.get("dpi", (0,))[0] or 96
        self.page.set_row_pixels(row, round(height * shrink) + 16)
        options = {
            "image_data": io.BytesIO(png),
            "x_scale": shrink * dpi / 96,
            "y_scale": shrink * dpi / 96,
            "x_offset": 8,
            "y_offset": 8,
            "description": alt,
        }
        self.page.insert_image(row, 0, "figure.png", options)

    def _style(self, name: str, number_format: str = "General") -> Any:
        if (name, number_format) not in self.styles:
            common = {"valign": "vcenter", "text_wrap": True, "num_format": number_format}
            self.styles[name, number_format] = self.book.add_format(common | _STYLES[name])
        return self.styles[name, number_format]


def _number_format(text: str, value: float) -> str:
    """The format that shows a number as the question prints it; empty for anything else."""
    if plain := re.fullmatch(r"[-−+]?\d[\d \xa0\u202f\u2009]*(?:\.(\d+))?", text):
        return "0." + "0" * len(plain[1]) if plain[1] else "0"
    digits, _, side = text.rpartition(" ")
    if side in _OTHER_SIDE and (size := _number_format(digits, value)):
        sides = (side, _OTHER_SIDE[side]) if value > 0 else (_OTHER_SIDE[side], side)
        return f'{size}" {sides[0]}";{size}" {sides[1]}";{size}'
    return "# ?/?" if re.fullmatch(r"[-−]?\d*[¼½¾]", text) else ""
