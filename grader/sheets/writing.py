"""Writing a sheet in the format that its extension names."""

from pathlib import Path

from grader.files.atomic_write import write_bytes
from grader.sheets.grid.write_csv import csv_sheet
from grader.sheets.keyed.write import json_sheet, toml_sheet
from grader.sheets.sheet import Sheet
from problems.errors import Fault, InputError

EXTENSIONS = (".csv", ".tsv", ".xlsx", ".toml", ".json")


def sheet_bytes(sheet: Sheet, extension: str, *, with_figures: bool = False) -> bytes:
    """The same sheet gives the same bytes. Only a workbook has figures, which are slow to draw."""
    match extension.lower().lstrip("."):
        case "csv":
            return csv_sheet(sheet, ",")
        case "tsv":
            return csv_sheet(sheet, "\t")
        case "toml":
            return toml_sheet(sheet)
        case "json":
            return json_sheet(sheet)
        case "xlsx":
            from grader.sheets.grid.write_xlsx import xlsx_sheet

            return xlsx_sheet(sheet, with_figures)
    raise ValueError(f"no sheet ends in {extension}")


def write_sheet(sheet: Sheet, path: Path, *, with_figures: bool = False) -> None:
    if path.suffix.lower() not in EXTENSIONS:
        choices = f"{', '.join(EXTENSIONS[:-1])} or {EXTENSIONS[-1]}"
        message = f"a sheet cannot be written in this format. End its name in {choices}."
        raise InputError(Fault(str(path), message))
    write_bytes(path, sheet_bytes(sheet, path.suffix, with_figures=with_figures))
