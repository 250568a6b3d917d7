"""An .xlsx file, with each cell's value, formula and format from one pass.

openpyxl gives either values or formulas, and takes about three times as long for each.
"""

import posixpath
import re
from collections.abc import Iterator
from contextlib import suppress
from string import ascii_letters
from xml.etree.ElementTree import Element

from grader.files.cells import error_value
from grader.files.workbook.book import (
    Address,
    Area,
    Book,
    NamedTable,
    SavedCell,
    Worksheet,
    address_of,
    area_of,
    column_number,
    iso_moment,
    number_cell,
)
from grader.files.workbook.fonts import Run
from grader.files.workbook.number_formats import BUILT_IN, PLAIN, Format, format_of
from grader.files.workbook.xml_parts import XmlParts

_WORKBOOK = "xl/workbook.xml"
_TRUE = ("1", "true")
_ESCAPE = re.compile("_x(00[0-9A-Fa-f]{2})_")


def read_xlsx(content: bytes, book: Book) -> None:
    _Reader(XmlParts(content, book.file), book).read()


class _Reader:
    def __init__(self, parts: XmlParts, book: Book) -> None:
        self.parts, self.book = parts, book
        self.root = parts.first(_WORKBOOK, "workbook")
        self.counts_from_1904 = self._is_set("workbookPr", "date1904")
        self.strings: list[str] = []
        self.runs: list[list[Run]] = []
        """The same strings with their fonts, in a book that is read in full."""
        self.formats: dict[str, Format] = {}
        self.fonts: dict[str, str] = {}
        self.shared_formulas: dict[tuple[int, str | None], tuple[str, Address]] = {}

    def read(self) -> None:
        book, links = self.book, self._links(_WORKBOOK)
        for kind, path in links.values():
            if kind == "sharedStrings" and path in self.parts.unread:
                for string in self.parts.elements(path, "si"):
                    self.strings.append(_text(string))
                    if book.in_full:
                        self.runs.append(_runs(string))
            elif kind == "styles" and path in self.parts.unread:
                styles = self.parts.first(path, "styleSheet")
                self.formats, self.fonts = _formats(styles), _fonts(styles)
        numbers: dict[str, int] = {}
        for position, sheet in enumerate(self.root.iterfind("sheets/sheet")):
            kind, path = links[next(link for key, link in sheet.items() if key.endswith("}id"))]
            if kind == "worksheet":
                numbers[str(position)] = len(book.sheets)
                is_hidden = sheet.get("state", "visible") != "visible"
                book.sheets.append(Worksheet(sheet.attrib["name"], is_hidden))
                self._sheet(numbers[str(position)], path)
        for name in self.root.iter("definedName"):
            spelling = name.get("name", "")
            if not spelling.startswith(("_xl", "solver_")):
                key = numbers.get(name.get("localSheetId", "")), spelling.lower()
                book.names[key] = spelling, name.text or ""
        if self._is_set("calcPr", "fullCalcOnLoad"):
            _forget_false_zeros(book)

    def _is_set(self, tag: str, setting: str) -> bool:
        return any(element.get(setting) in _TRUE for element in self.root.iter(tag))

    def _links(self, path: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that this one refers to."""
        folder, name = posixpath.split(path)
        links = {}
        if (listing := f"{folder}/_rels/{name}.rels") in self.parts.unread:
            for link in self.parts.elements(listing, "Relationship"):
                target = posixpath.normpath(posixpath.join(folder, link.attrib["Target"].lower()))
                links[link.attrib["Id"]] = link.attrib["Type"].split("/")[-1], target.strip("/")
        return links

    def _sheet(self, sheet: int, path: str) -> None:
        row = 0
        for element in self.parts.elements(path, "row", "worksheet"):
            if element.tag == "row":
                row = _row_number(element, row + 1)
                self._row(sheet, row, element)
            elif self.book.in_full:
                self._annotations(sheet, path, element)
        if not self.book.in_full:
            with suppress(KeyError, ValueError, SyntaxError):  # The cells are read all the same.
                self.book.sheets[sheet].rows_with_objects.update(self._object_rows(path))

    def _object_rows(self, path: str) -> Iterator[int]:
        for kind, part in self._links(path).values():
            if kind == "comments":
                notes = self.parts.elements(part, "comment")
                yield from (address_of(0, note.attrib["ref"]).row - 1 for note in notes)
            elif kind == "drawing":
                corners = self.parts.elements(part, "from")
                yield from (int(corner.findtext("row", "")) for corner in corners)

    def _row(self, sheet: int, row: int, element: Element) -> None:
        if element.get("hidden") in _TRUE:
            self.book.sheets[sheet].hidden_rows.add(row - 1)
        cells, column = {}, 0
        for cell in element:
            place = cell.get("r")
            column = column_number(place.rstrip("0123456789")) if place else column + 1
            if len(cell):
                saved = self._value(cell)
                if self.book.in_full and isinstance(saved.value, str):
                    saved = saved._replace(value=self._shown(cell) or saved.value)
                if (formula := cell.find("f")) is not None:
                    saved = self._with_formula(saved, formula, Address(sheet, row, column))
                if saved.formula or saved.value not in (None, ""):
                    cells[column] = saved
        self.book.add_row(row, cells)

    def _value(self, cell: Element) -> SavedCell:
        kind, saved = cell.get("t"), cell.findtext("v")
        format = self.formats.get(cell.get("s", "0"), PLAIN)
        if (inline := cell.find("is")) is not None:
            return SavedCell(_text(inline), format)
        if kind == "e":
            return SavedCell(error_value(saved or "#N/A"), format)
        # A formula whose result is empty text has been calculated.
        if kind == "str" and saved is not None:
            return SavedCell(_unescaped(saved), format)
        if not saved:
            return SavedCell(None, format)
        if kind == "s":
            return SavedCell(self.strings[int(saved)], format)
        if kind == "b":
            return SavedCell(saved in _TRUE, format)
        if kind == "d":
            return SavedCell(saved, format, iso_moment(saved))
        return number_cell(float(saved), format, self.counts_from_1904)

    def _shown(self, cell: Element) -> str:
        """Empty unless the cell holds typed text."""
        inline = cell.find("is")
        runs = [] if inline is None else _runs(inline)
        if inline is None and cell.get("t") == "s":
            runs = self.runs[int(cell.findtext("v", ""))]
        return "".join(run.shown(self.fonts.get(cell.get("s", "0"), "")) for run in runs)

    def _with_formula(self, saved: SavedCell, formula: Element, at: Address) -> SavedCell:
        text, origin, kind = formula.text or "", at, formula.get("t")
        if kind == "shared":
            first = self.shared_formulas.setdefault((at.sheet, formula.get("si")), (text, at))
            text, origin = (text, at) if text else first
        elif kind == "dataTable":
            text = "TABLE()"
        elif kind == "array" and text and (area := formula.get("ref")):
            self.book.arrays.append(Area(at, area_of(at.sheet, area).last))
        return saved._replace(formula=text, origin=origin, is_array=kind == "array")

    def _annotations(self, sheet: int, path: str, root: Element) -> None:
        book = self.book
        book.merged.update(area_of(sheet, block.attrib["ref"]) for block in root.iter("mergeCell"))
        book.sheets[sheet].hidden_columns = [
            range(int(columns.attrib["min"]), int(columns.attrib["max"]) + 1)
            for columns in root.iterfind("cols/col")
            if columns.get("hidden") in _TRUE
        ]
        for rule in root.iter("dataValidation"):
            options = rule.findtext("formula1") or ""
            if rule.get("type") == "list" and options.startswith('"'):
                areas = re.findall(r"[A-Z]+\d+(?::[A-Z]+\d+)?", rule.get("sqref", ""))
                book.lists += [(area_of(sheet, area), options.strip('"')) for area in areas[:20]]
        for kind, part in self._links(path).values():
            if kind == "comments":
                for note in self.parts.elements(part, "comment"):
                    book.notes[address_of(sheet, note.attrib["ref"])] = _text(note[0])
            elif kind == "table":
                book.tables.append(_table(sheet, self.parts.first(part, "table")))
            elif kind == "drawing" and part in self.parts.unread:
                book.sheets[sheet].text_boxes += map(_box_text, self.parts.elements(part, "txBody"))


def _row_number(row: Element, following: int) -> int:
    """A row may leave its number to its cells, and they to their order."""
    first_place = row[0].get("r", "") if len(row) else ""
    number = int(row.get("r") or first_place.lstrip(ascii_letters) or following)
    if number < 1:
        raise ValueError("impossible row")
    return number


def _forget_false_zeros(book: Book) -> None:
    """Programs that cannot calculate save 0 for every formula, and ask to be recalculated."""
    rows = (cells for sheet in book.sheets for cells in sheet.rows.values())
    results = [
        (cells, column)
        for cells in rows
        for column, cell in cells.items()
        if cell.formula and isinstance(cell.value, float | bool | str)
    ]
    if all(cells[column].value == 0 for cells, column in results):
        for cells, column in results:
            cells[column] = cells[column]._replace(value=None, moment=None)


def _text(element: Element) -> str:
    """Without the phonetic guide that may follow it."""
    text = element.findtext("t", "")
    for run in element.findall("r"):
        text += run.findtext("t", "")
    return _unescaped(text)


def _setting(element: Element, path: str, key: str = "val") -> str:
    found = element.find(path)
    return "" if found is None else found.get(key, "")


def _runs(element: Element) -> list[Run]:
    runs = [Run(_unescaped(element.findtext("t", "")))]
    for run in element.findall("r"):
        is_raised = _setting(run, "rPr/vertAlign") == "superscript"
        runs.append(Run(_unescaped(run.findtext("t", "")), _setting(run, "rPr/rFont"), is_raised))
    return runs


def _box_text(body: Element) -> str:
    def shown(run: Element) -> str:
        is_raised = _setting(run, "rPr", "baseline")[:1] not in ("", "0", "-")
        text = "\n" if run.tag == "br" else run.findtext("t", "")
        return Run(text, _setting(run, "rPr/latin", "typeface"), is_raised).shown("")

    return "\n".join("".join(map(shown, paragraph)) for paragraph in body.iter("p"))


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text


def _table(sheet: int, root: Element) -> NamedTable:
    first, last = area_of(sheet, root.attrib["ref"])
    body = Area(
        first.moved(int(root.get("headerRowCount", 1)), 0),
        last.moved(-int(root.get("totalsRowCount", 0)), 0),
    )
    headings = (_unescaped(column.attrib["name"]).lower() for column in root.iter("tableColumn"))
    return NamedTable(root.get("displayName", "").lower(), body, tuple(headings), Area(first, last))


def _fonts(root: Element) -> dict[str, str]:
    """By the number of each style of cell."""
    names = {str(n): _setting(font, "name") for n, font in enumerate(root.iterfind("fonts/font"))}
    styles = enumerate(root.iterfind("cellXfs/xf"))
    return {str(number): names.get(style.get("fontId", "0"), "") for number, style in styles}


def _formats(root: Element) -> dict[str, Format]:
    """By the number of each style of cell."""
    own = root.iterfind("numFmts/numFmt")
    codes = BUILT_IN | {int(code.attrib["numFmtId"]): code.get("formatCode", "") for code in own}
    used = [int(style.get("numFmtId", 0)) for style in root.iterfind("cellXfs/xf")]
    formats = {id: format_of(codes.get(id, "")) for id in set(used)}
    return {str(number): formats[id] for number, id in enumerate(used)}
