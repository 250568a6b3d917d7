"""A cell's hints, and which answers each gives away."""

from grader.marking.report import CellReport
from grader.marking.rules import Verdict
from problems.compose.line import Line

HINTS = ("Meaning", "Formula", "Numbers", "Value")


def hints_of(line: Line) -> tuple[str, ...]:
    return line.meaning, line.formula, line.with_numbers, line.result


def given_away(line: Line, level: int) -> list[str]:
    """The cells whose values show in the hint that follows `level` others."""
    if level >= len(HINTS):
        return []
    hint = hints_of(line)[level].replace("−", "-")
    is_the_value = HINTS[level] == "Value" or hint.partition(" = ")[2] == line.text
    return [line.id] * is_the_value + [*line.uses] * (HINTS[level] == "Numbers")


def is_right(cell: CellReport) -> bool:
    """A blank that the work implies is as good as written."""
    is_implied = cell.verdict is Verdict.BLANK and cell.score >= cell.out_of > 0
    return is_implied or cell.verdict is Verdict.CORRECT
