"""The key of a marked cell, for the instructor's eyes."""

from grader.marking.report import Report
from problems.compose.key_text import key_answer


def shown_key(report: Report, id: str) -> str:
    """To the figures that are asked and with its side in words, but without its unit."""
    cell, expected = report.variant.worksheet.layout.cells[id], report.cells[id].expected
    if isinstance(expected, str):
        return expected
    return key_answer(cell, expected, report.choices, bare=True)
