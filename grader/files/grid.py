"""Any spreadsheet file as grids of cells."""

from grader.files import limits
from grader.files.cells import Grid
from grader.files.delimited import read_delimited, refuse_open_quote
from grader.files.file_types import kind_of
from problems.errors import Fault, InputError
from problems.source.decoding import Decoded, decode, warn_of_encoding


def read_grids(content: bytes, file: str, encoding: str | None = None) -> tuple[Grid, ...]:
    """One grid for a .csv or .tsv, and one for each worksheet of an .xlsx, .xls or .ods.

    For an instructor's file, which means what it shows: formatted numbers come as `Shown`.
    """
    opened = text_or_grids(content, file, encoding, as_shown=True)
    if not isinstance(opened, Decoded):
        return opened
    warn_of_encoding(file, opened.note)
    grid = read_delimited(opened.text, file)
    refuse_open_quote(opened.text, file, grid.delimiter)
    return (grid,)


def visible_grids(
    content: bytes, file: str, encoding: str | None
) -> tuple[list[Grid], list[Fault]]:
    """With a note for the user, if any other has something in it."""
    grids = read_grids(content, file, encoding)
    names = [f'"{grid.name}"' for grid in grids if grid.is_hidden and any(map(any, grid.rows))]
    note = Fault(file, f"These worksheets are hidden, and were passed over: {', '.join(names)}.")
    return [grid for grid in grids if not grid.is_hidden], [note] if names else []


def text_or_grids(
    content: bytes, file: str, encoding: str | None, *, as_shown: bool = False
) -> Decoded | tuple[Grid, ...]:
    """A workbook's grids, or the text of a file that may yet prove to be CSV, TOML or JSON."""
    limits.FILE_BYTES.check(len(content), file)
    kind = kind_of(content, file)
    if kind == "zip" or kind == "tar":
        raise InputError(Fault(file, f"this is a {kind}. Unpack it, and use the file inside."))
    if kind == "text":
        return decode(content, file, encoding)
    from grader.files.workbook.grids import grids_of
    from grader.files.workbook.opening import read_book

    return grids_of(read_book(content, file, kind), as_shown)
