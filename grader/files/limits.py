"""How large a user's file may be. Every limit lies well above real use."""

from problems.errors import Fault, InputError
from problems.source.decoding import MAX_FILE_BYTES as MAX_FILE_BYTES

MAX_ROWS = 50_000
MAX_COLUMNS = 1_000
MAX_CELLS = 2_000_000
"""Rows times columns, over all the worksheets of a file."""
MAX_CELL_LENGTH = 32_767
"""Excel's own limit."""
MAX_TEXT_LENGTH = 200_000_000
"""Of all cells together, since a workbook can repeat a long text at no cost in size."""

MAX_WORKBOOK_ENTRIES = 1_000
MAX_WORKBOOK_UNPACKED_BYTES = 50_000_000
MAX_XML_ELEMENTS = 1_100_000
"""In memory at one time, where a row that has been read counts as one."""

MAX_ZIP_BYTES = 2_000_000_000
MAX_ZIP_ENTRIES = 100_000
MAX_ZIP_UNPACKED_BYTES = 4_000_000_000
MAX_INNER_ZIP_ENTRIES = 1_000
MAX_INNER_ZIP_BYTES = 200_000_000
"""Of a zip inside a zip, packed or unpacked."""
MAX_ZIP_NESTING = 3
"""A platform's zip is at depth 1, and a student's zip inside it at depth 2."""


def refusal(file: str, excess: str, limit: int, fix: str) -> InputError:
    return InputError(Fault(file, f"{excess} than the limit of {limit:,}. {fix}"))


def check_file_size(content: bytes, file: str) -> None:
    if len(content) > MAX_FILE_BYTES:
        raise refusal(file, "the file has more bytes", MAX_FILE_BYTES, "Is it the right one?")


def check_extent(rows: int, columns: int, file: str, cells_before: int = 0) -> None:
    fix = "Delete whatever lies far below or to the right of the tables, and save it again."
    if rows > MAX_ROWS:
        raise refusal(file, "the file has more rows", MAX_ROWS, fix)
    if columns > MAX_COLUMNS:
        raise refusal(file, "the file has more columns", MAX_COLUMNS, fix)
    if cells_before + rows * columns > MAX_CELLS:
        raise refusal(file, "the file spans more cells", MAX_CELLS, fix)


def check_cell_length(length: int, file: str) -> None:
    if length > MAX_CELL_LENGTH:
        fix = "Shorten it, or close a quotation mark that was left open."
        raise refusal(file, "a cell has more characters", MAX_CELL_LENGTH, fix)


def check_text_length(length: int, file: str) -> None:
    if length > MAX_TEXT_LENGTH:
        fix = "Delete the cells that are not needed."
        raise refusal(file, "the cells hold more characters", MAX_TEXT_LENGTH, fix)
