"""An .ods file. Formulas and values are stored alike in every language."""

import re
from collections.abc import Mapping
from functools import lru_cache
from xml.etree.ElementTree import Element

from grader.files import limits
from grader.files.cells import error_value
from grader.files.file_types import password_refusal
from grader.files.workbook.book import (
    Address,
    Area,
    Book,
    SavedCell,
    Worksheet,
    iso_moment,
    number_cell,
)
from grader.files.workbook.fonts import Run
from grader.files.workbook.number_formats import PLAIN, Format
from grader.files.workbook.xml_parts import XmlParts

_MANIFEST = "meta-inf/manifest.xml"
_TOKEN = re.compile(r""""[^"]*"|\[(?:'[^']*'|[^\]'\[])*\]|[;|]""")
_END = re.compile(r"\$?((?:'[^']*')+(?:#\$?[^.]*)?|[^.:']*)\.([^:]*)")
_CUT = re.compile(r"E[+-]\d|###")
"""In the text of a number that was too long for its column."""
_LONGEST_REFERENCE = 600
_LONGEST_SHOWN = 100


def read_ods(content: bytes, book: Book) -> None:
    parts = XmlParts(content, book.file)
    if _MANIFEST in parts.unread and b"encryption-data" in parts.content(_MANIFEST):
        raise password_refusal(book.file)
    _Reader(book).read(parts)


class _Reader:
    def __init__(self, book: Book) -> None:
        self.book = book
        self.formats: dict[str, Format] = {}
        """By the name of a style, of numbers or of cells."""
        self.hidden_styles: set[str] = set()
        self.fonts: dict[str, Run] = {}
        """By the name of a style, with no text."""

    def read(self, parts: XmlParts) -> None:
        book = self.book
        if book.in_full and "styles.xml" in parts.unread:
            for styles in parts.elements("styles.xml", "styles", "automatic-styles"):
                self._styles(styles)
        self._begin_sheet()
        tags = "automatic-styles", "table-column", "table-row", "table", "spreadsheet"
        for element in parts.elements("content.xml", *tags):
            keys = _attributes(element)
            if element.tag == "table-row":
                self._row(element, keys)
            elif element.tag == "table-column":
                count = min(_count(keys, "columns-repeated"), 2**14 - len(self.column_styles))
                if keys.get("visibility", "visible") != "visible":
                    first = len(self.column_styles) + 1
                    book.sheets[-1].hidden_columns.append(range(first, first + count))
                self.column_styles += [keys.get("default-cell-style-name", "")] * count
            elif element.tag == "automatic-styles":
                self._styles(element)
            elif element.tag == "spreadsheet":
                _names(book, None, element)
            elif "name" in keys:  # A table comes after its rows, when it has ended.
                book.sheets[-1].name = keys["name"]
                book.sheets[-1].is_hidden = keys.get("style-name") in self.hidden_styles
                _names(book, len(book.sheets) - 1, element)
                if book.in_full:
                    self._text_boxes(element.findall("shapes/*"))
                self._begin_sheet()
        book.sheets.pop()

    def _begin_sheet(self) -> None:
        self.book.sheets.append(Worksheet())
        self.row = 1
        self.column_styles: list[str] = []

    def _styles(self, styles: Element) -> None:
        for style in sorted(styles, key=lambda style: style.tag == "style"):
            keys, number = _attributes(style), style.find("number")
            name = keys.get("name", "")
            if number is not None:
                self.formats[name] = _number_format(style, _attributes(number))
            elif style.tag == "style":
                inherited = self.formats.get(keys.get("parent-style-name", ""), PLAIN)
                self.formats[name] = self.formats.get(keys.get("data-style-name", ""), inherited)
            for font in map(_attributes, style.findall("text-properties")):
                is_raised = re.match("super|[1-9]", font.get("text-position", "")) is not None
                self.fonts[name] = Run("", font.get("font-name", ""), is_raised)
            for properties in style.findall("table-properties"):
                if _attributes(properties).get("display") == "false":
                    self.hidden_styles.add(name)

    def _row(self, element: Element, row_keys: Mapping[str, str]) -> None:
        book, cells, column = self.book, dict[int, SavedCell](), 1
        for cell in element:
            keys, first = _attributes(cell), column
            column += _count(keys, "columns-repeated") if "number-columns-repeated" in keys else 1
            if len(cell) or "value-type" in keys or "formula" in keys:
                saved = _value(cell, keys)
                if any(child.tag != "p" for child in cell):
                    book.sheets[-1].rows_with_objects.add(self.row - 1)
                if "formula" in keys:
                    saved = saved._replace(formula=excel_spelling(keys["formula"]))
                if book.in_full:
                    saved = self._in_full(saved, cell, first)
                if saved.formula or saved.value not in (None, ""):
                    limits.check_extent(1, column - 1, book.file)
                    for number in range(first, column):
                        cells[number] = saved
        repeats = _count(row_keys, "rows-repeated")
        book.add_row(self.row, cells, repeats)
        if cells and row_keys.get("visibility", "visible") != "visible":
            book.sheets[-1].hidden_rows.update(range(self.row - 1, self.row - 1 + repeats))
        self.row += repeats

    def _in_full(self, saved: SavedCell, cell: Element, column: int) -> SavedCell:
        keys, at = _attributes(cell), Address(len(self.book.sheets) - 1, self.row, column)
        if (note := cell.find("annotation")) is not None:
            self.book.notes[at] = _text(note)
        if (last := _last_spanned(at, keys, "")) != at:
            self.book.merged[at] = last
        if saved.formula and "number-matrix-rows-spanned" in keys:
            self.book.arrays.append(Area(at, _last_spanned(at, keys, "matrix-")))
        style = keys.get("style-name") or "".join(self.column_styles[column - 1 : column])
        self._text_boxes([*cell.findall("frame"), *cell.findall("custom-shape")])
        if isinstance(saved.value, str) and not saved.formula and "string-value" not in keys:
            font = self.fonts.get(style, Run("")).font
            lines = (self._shown(paragraph, font) for paragraph in cell.findall("p"))
            saved = saved._replace(value="\n".join(lines) or saved.value)
        own = self.formats.get(style, PLAIN)
        format = saved.format._replace(decimals=own.decimals, unit=own.unit)
        return saved._replace(format=format)

    def _shown(self, paragraph: Element, font: str) -> str:
        runs = [Run(paragraph.text or "")]
        for span in paragraph:
            style = self.fonts.get(_attributes(span).get("style-name", ""), Run(""))
            runs += [style._replace(text=_paragraph(span)), Run(span.tail or "")]
        return "".join(run.shown(font) for run in runs)

    def _text_boxes(self, shapes: list[Element]) -> None:
        for shape in shapes:
            lines = (self._shown(paragraph, "") for paragraph in shape.iter("p"))
            self.book.sheets[-1].text_boxes.append("\n".join(lines))


def _number_format(style: Element, digits: Mapping[str, str]) -> Format:
    decimals = digits.get("min-decimal-places", digits.get("decimal-places"))
    words = (part.text or "" for part in style if part.tag in ("text", "currency-symbol"))
    unit = "".join(words).strip(" -%\xa0")
    return Format(decimals=min(int(decimals), 12) if decimals else None, unit=unit)


def _attributes(element: Element) -> Mapping[str, str]:
    return _by_local_name(*element.items())


@lru_cache(maxsize=256)
def _by_local_name(*attributes: tuple[str, str]) -> Mapping[str, str]:
    """LibreOffice's own value-type comes last, and so wins: it alone tells of errors."""
    in_order = sorted(attributes, key=lambda attribute: "calcext" in attribute[0])
    return {key.rpartition("}")[2]: value for key, value in in_order}


def _count(keys: Mapping[str, str], what: str) -> int:
    count = int(keys.get(f"number-{what}", 1))
    if not 0 < count <= 2**24:
        raise ValueError("impossible repeat")
    return count


def _last_spanned(at: Address, keys: Mapping[str, str], prefix: str) -> Address:
    rows, columns = (_count(keys, f"{prefix}{way}-spanned") for way in ("rows", "columns"))
    return at.moved(rows - 1, columns - 1)


def _value(cell: Element, keys: Mapping[str, str]) -> SavedCell:
    kind, text = keys.get("value-type"), _text(cell)
    # A formula whose result is empty text has no kind, and an empty paragraph.
    if kind == "string" or (kind is None and cell.find("p") is not None):
        return SavedCell(keys.get("string-value") or text)
    if kind == "error":
        return SavedCell(error_value(text[:_LONGEST_SHOWN] or "#N/A"))
    if kind in ("float", "percentage", "currency") and "value" in keys:
        format = Format(is_percent=True) if kind == "percentage" else PLAIN
        shown = "" if _CUT.search(text) else text[:_LONGEST_SHOWN].strip()
        return number_cell(float(keys["value"]), format, shown=shown)
    if kind in ("date", "time") and (moment := keys.get(f"{kind}-value")):
        return SavedCell(text or moment, Format(is_date=True), iso_moment(moment))
    return SavedCell(keys["boolean-value"].lower() == "true" if "boolean-value" in keys else None)


def _text(element: Element) -> str:
    return "\n".join(map(_paragraph, element.findall("p")))


def _paragraph(part: Element) -> str:
    if part.tag in ("s", "tab", "line-break"):
        return " " * min(int(_attributes(part).get("c", 1)), _LONGEST_SHOWN)
    text = part.text or ""
    for child in part:
        text += _paragraph(child) + (child.tail or "")
    return text


def _names(book: Book, sheet: int | None, parent: Element) -> None:
    for keys in map(_attributes, parent.iterfind("named-expressions/*")):
        formula = keys.get("expression") or f"[{keys.get('cell-range-address', '')}]"
        book.names[sheet, keys["name"].lower()] = keys["name"], excel_spelling(formula)


def excel_spelling(formula: str) -> str:
    """`of:=SUM([$Data.A1:.A5];2)` as `SUM(Data!A1:A5,2)`."""

    def respelt(found: re.Match[str]) -> str:
        token = found[0]
        if not token.startswith("["):
            return {";": ",", "|": ";"}.get(token, token)
        ends = _END.findall(token[1:-1][:_LONGEST_REFERENCE])
        if not ends or "#REF!" in token:
            return "#REF!"
        if "#" in ends[0][0].rpartition("'")[2]:
            return "[1]elsewhere!A1"
        sheets = ":".join(dict.fromkeys(sheet for sheet, _ in ends if sheet))
        cells = ":".join(cell for _, cell in ends)
        return f"{sheets}!{cells}" if sheets else cells

    return _TOKEN.sub(respelt, re.sub(r"^(\w+:)?=", "", formula))
