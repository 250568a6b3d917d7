"""CSV and TSV: read however they were saved, and written so that text stays text."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable
from itertools import chain, islice

from grader.files import limits
from grader.files.cells import ERROR_TEXT, Cell, Grid, cell_text, error_value
from problems.errors import Fault, InputError

_DECLARED = re.compile(r'"?sep=([,;\t|])"?[,;\t ]*(?=\n|$)', re.IGNORECASE)
_FORMULA_START = re.compile(r"'*\s*[=+\-@＝＋－＠]")
# Apart, since a search that starts with a fixed sign is much the quickest.
_SIGNS_OF_MORE = tuple(map(re.compile, (r"#(?![a-z]+\])", r"'\s*[=+\-@＝＋－＠]", r": ?[57]\d\d")))
_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?")


def csv_bytes(
    rows: Iterable[Iterable[Cell | None]], delimiter: str = ",", *, for_excel: bool = True
) -> bytes:
    """UTF-8. Excel needs a byte-order mark, which other programs take for part of a heading."""
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(
        [guard(cell) if isinstance(cell, str) else guard(cell_text(cell)) for cell in row]
        for row in rows
    )
    return text.getvalue().encode("utf-8-sig" if for_excel else "utf-8", "replace")


def guard(text: str) -> str:
    """Put an apostrophe before what a spreadsheet would run as a formula."""
    text = text.replace("\0", "")
    return "'" + text if _FORMULA_START.match(text) and not _NUMBER.fullmatch(text) else text


def read_delimited(text: str, file: str, delimiter: str = "") -> Grid:
    """Takes decoded text. Decimal commas, like all numbers, are left as text."""
    if declared := _DECLARED.match(text):
        delimiter, text = delimiter or declared[1], text[declared.end() :]
    delimiter = delimiter or _likeliest_delimiter(text)
    try:
        rows = list(islice(_reader(text, delimiter), limits.ROWS.most + 1))
    except csv.Error as error:
        if "field limit" in str(error):
            limits.CELL_LENGTH.check(csv.field_size_limit(), file)
        message = f"this cannot be read as CSV ({error}). Save it again as CSV."
        raise InputError(Fault(file, message)) from None
    limits.check_extent(len(rows), max(map(len, rows), default=0), file)
    if len(text) > limits.CELL_LENGTH.most:
        limits.CELL_LENGTH.check(max(map(len, chain.from_iterable(rows)), default=0), file)
    if not _may_hold_more_than_text(text):
        return Grid(rows, delimiter=delimiter)
    return Grid([_cells(row) for row in rows], delimiter=delimiter)


def refuse_open_quote(text: str, file: str, delimiter: str) -> None:
    """A quotation mark that is never closed would swallow the rows after it."""
    lines = text.rstrip().split("\n")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    while True:
        start = reader.line_num + 1
        try:
            if next(reader, None) is None:
                return
        except csv.Error:
            if reader.line_num > start:
                message = "a quotation mark opens here and is not closed. Close it, or delete it."
                raise InputError(Fault(file, message, line=start)) from None


def text_cell(text: str) -> Cell:
    """An error value, or text less the apostrophe that `guard` gave it."""
    if ERROR_TEXT.fullmatch(text.strip()):
        return error_value(text.strip())
    return text[1:] if text[:1] == "'" and _FORMULA_START.match(text) else text


def _may_hold_more_than_text(text: str) -> bool:
    """An error value or a guarded formula. One look at a file spares each cell its own."""
    return any(sign.search(text) for sign in _SIGNS_OF_MORE)


def _cells(row: list[str]) -> list[Cell] | list[str]:
    is_plain = not _may_hold_more_than_text(" ".join(row))
    return row if is_plain else [text_cell(text) for text in row]


def _reader(text: str, delimiter: str) -> Iterable[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)


def _likeliest_delimiter(text: str) -> str:
    """The one that splits most lines alike. A comma loses a tie: it is also found in numbers."""

    def rows_split_alike(delimiter: str) -> int:
        try:
            widths = Counter(map(len, islice(_reader(text[:50_000], delimiter), 200)))
        except csv.Error:
            return 0
        return max((count for width, count in widths.items() if width > 1), default=0)

    present = [delimiter for delimiter in "\t;," if delimiter in text]
    if len(present) == 1 and present != [","]:
        return present[0]
    scores = {delimiter: rows_split_alike(delimiter) for delimiter in present}
    return max(scores, key=scores.__getitem__) if any(scores.values()) else ","
