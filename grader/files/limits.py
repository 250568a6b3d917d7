"""How large a user's file may be. Every limit lies well above real use."""

from dataclasses import dataclass
from typing import NamedTuple

from problems.errors import Fault, InputError
from problems.source.decoding import MAX_FILE_BYTES as MAX_FILE_BYTES

_FAR_CELLS = "Delete whatever lies far below or to the right of the tables, and save it again."
_OPEN_QUOTE = "Shorten it, or close a quotation mark that was left open."
_SPARE_CELLS = "Delete the cells that are not needed."


class Limit(NamedTuple):
    most: int
    excess: str
    fix: str = "Send only the files that are needed."

    def check(self, count: int, file: str) -> None:
        if count > self.most:
            raise refusal(file, self.excess, self.most, self.fix)


FILE_BYTES = Limit(MAX_FILE_BYTES, "the file has more bytes", "Is it the right one?")
ROWS = Limit(50_000, "the file has more rows", _FAR_CELLS)
COLUMNS = Limit(1_000, "the file has more columns", _FAR_CELLS)
CELLS = Limit(2_000_000, "the file spans more cells", _FAR_CELLS)
"""Rows times columns, over all the worksheets of a file."""
CELL_LENGTH = Limit(32_767, "a cell has more characters", _OPEN_QUOTE)
"""Excel's own limit."""
TEXT_LENGTH = Limit(200_000_000, "the cells hold more characters", _SPARE_CELLS)
"""Of all cells together, since a workbook can repeat a long text at no cost in size."""

MAX_WORKBOOK_ENTRIES = 1_000
MAX_WORKBOOK_UNPACKED_BYTES = 50_000_000
MAX_XML_ELEMENTS = 1_100_000
"""In memory at one time, where a row that has been read counts as one."""

ARCHIVE_BYTES = Limit(2_000_000_000, "the file has more bytes")
ZIP_NESTING = Limit(3, "zips lie deeper in one another")
"""A platform's zip is at depth 1, and a student's zip inside it at depth 2."""
MAX_INNER_ZIP_ENTRIES = 1_000
MAX_INNER_ZIP_BYTES = 200_000_000
"""Of a zip inside a zip, packed or unpacked."""


@dataclass
class Allowance:
    """What an archive may still hold, with all the archives inside it in turn."""

    entries: int = 100_000
    size: int = 4_000_000_000

    def check(self, entries: int, size: int, file: str) -> None:
        Limit(self.entries, "the file packs more entries").check(entries, file)
        Limit(self.size, "the file unpacks to more bytes").check(size, file)

    def take(self, entries: int, size: int, file: str) -> None:
        self.check(entries, size, file)
        self.entries -= entries
        self.size -= size


def refusal(file: str, excess: str, limit: int, fix: str) -> InputError:
    return InputError(Fault(file, f"{excess} than the limit of {limit:,}. {fix}"))


def check_extent(rows: int, columns: int, file: str, cells_before: int = 0) -> None:
    ROWS.check(rows, file)
    COLUMNS.check(columns, file)
    CELLS.check(cells_before + rows * columns, file)
