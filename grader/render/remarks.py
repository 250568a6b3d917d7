"""What a student is told of a marked problem, for every view to set out in its own way."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from grader.marking.errors.edit import MISPRINT
from grader.marking.report import CellReport, ErrorReport, Report
from grader.marking.rules import Verdict
from grader.render.verdict_words import KIND_WORDS
from problems.numbers import marks_in_words, show
from problems.question import Box

_MOST_NAMED = 6
_LONG_NUMBER = re.compile(r"[0-9]+[.,][0-9]{4,}|[0-9]{13,}")
_MOST_FIGURES = 7
_IMPOSSIBLE = "no real case could give"
"""An older record keeps this finding only in a cell's words."""


class Remark(NamedTuple):
    verdict: Verdict
    heading: str
    text: str
    followers: str = ""
    """For an error, the cells that rest on it."""
    cells: Sequence[str] = ()


def short_numbers(words: str) -> str:
    """A spreadsheet saves 15 digits of a formula's value, which the student never saw."""

    def shortened(found: re.Match[str]) -> str:
        if (
            len(re.sub("[.,]", "", found[0]).lstrip("0")) <= _MOST_FIGURES + 1
            and len(found[0]) < 13
        ):
            return found[0]
        short = show(float(found[0][:300].replace(",", ".")), _MOST_FIGURES)
        return short.replace(".", ",") if "," in found[0] else short

    return _LONG_NUMBER.sub(shortened, words) if len(words) > _MOST_FIGURES + 2 else words


def shown_entry(entered: str, longest: int = 24) -> str:
    typed = short_numbers(entered)
    return typed if len(typed) <= longest else typed[: longest - 1] + "…"


def shown_answer(box: Box, cell: CellReport) -> str:
    """An option in full, whether its letter or its words were written."""
    if cell.value in box.kind.options:
        return box.kind.lettered[box.kind.options.index(cell.value)]
    return shown_entry(cell.entered)


def remarks(report: Report) -> Iterator[Remark]:
    """Each error with its kind and its whole cost, and then whatever else needs a word."""
    for error in report.errors:
        heading = f"{error_name(report, error)} (costs {marks_in_words(round(error.cost, 2))})."
        said, followed = error_text(report, error), followers(report, error)
        yield Remark(Verdict.WRONG, heading, said, followed, error.cells)
    yield from other_remarks(report)


def other_remarks(report: Report) -> Iterator[Remark]:
    """Of the cells that are unreadable, impossible, or accepted in this course."""
    alike: dict[tuple[Verdict, str], list[str]] = {}
    for cell in report.cells.values():
        if cell.by_hand or cell.verdict is Verdict.WRONG or not cell.feedback:
            continue
        is_accepted = cell.mistake in report.rules.accept
        if cell.verdict is Verdict.UNREADABLE or is_accepted or _IMPOSSIBLE in cell.feedback:
            alike.setdefault((cell.verdict, cell.feedback), []).append(cell.id)
    for (verdict, feedback), ids in alike.items():
        heading = f"{named(ids, report.variant.labels)}:"
        yield Remark(verdict, heading, short_numbers(feedback), cells=ids)


def is_wrong_word(report: Report, error: ErrorReport) -> bool:
    """An option or a word that is simply wrong, and so needs no explaining."""
    return error.kind == "unexplained" and isinstance(report.cells[error.cells[0]].expected, str)


def is_misprint(error: ErrorReport) -> bool:
    """A number that is wrongly written in free working, though the right one was used."""
    return error.mistake == MISPRINT and not error.cost


def error_name(report: Report, error: ErrorReport) -> str:
    if is_misprint(error):
        return f"Misprint on line {error.line}" if error.line else "Misprint"
    kind = "Wrong answer" if is_wrong_word(report, error) else KIND_WORDS[error.kind]
    lines = _in_lines([error.line, *_lines_of(report, error.cells[1:]).values()])
    return f"{kind}{lines and f' on {lines}'}, in {named(error.cells, report.variant.labels)}"


def followers(report: Report, error: ErrorReport) -> str:
    """What rests on an error. Free working is told by its lines, without steps that it lacks."""
    if report.lines is None:
        return named(error.leads_to, report.variant.labels)
    places = _lines_of(report, error.leads_to)
    lines = _in_lines(line for line in places.values() if line != error.line)
    boxes = [id for id, line in places.items() if report.cells[id].entered and not line]
    return "; ".join(filter(None, (lines, named(boxes, report.variant.labels))))


def _lines_of(report: Report, ids: Iterable[str]) -> dict[str, int | None]:
    """A result that is in its box may be on a line too."""
    found = {value.cell: line.number for line in report.lines or () for value in line.values}
    return {id: report.cells[id].line or found.get(id) for id in ids}


def _in_lines(numbers: Iterable[int | None]) -> str:
    """`lines 4, 7 and 9`"""
    lines = [str(number) for number in sorted({*filter(None, numbers)})]
    if len(lines) < 2:
        return f"line {lines[0]}" if lines else ""
    if len(lines) > _MOST_NAMED + 1:
        lines[_MOST_NAMED:] = [f"{len(lines) - _MOST_NAMED} more"]
    return f"lines {', '.join(lines[:-1])} and {lines[-1]}"


def error_text(report: Report, error: ErrorReport) -> str:
    if is_misprint(error):
        return short_numbers(error.sentence)
    typed = " ".join(shown_entry(report.cells[error.cells[0]].entered, 60).split())
    wrote = f"You wrote “{typed}”. " if typed and len(error.cells) == 1 else ""
    return wrote + short_numbers(error.sentence)


def named(ids: Sequence[str], labels: Mapping[str, str]) -> str:
    more = f"; and {len(ids) - _MOST_NAMED} more" if len(ids) > _MOST_NAMED else ""
    return "; ".join(labels[id] for id in ids[:_MOST_NAMED]) + more


def named_steps(report: Report, ids: Sequence[str]) -> str:
    """Several cells of one column go by its heading."""
    cells = report.variant.worksheet.layout.cells
    groups: dict[str, list[str]] = {}
    for id in ids:
        groups.setdefault(cells[id].group, []).append(id)
    names = {
        first: f"{cells[first].heading} ({len(rest) + 1} rows)"
        if rest
        else report.variant.labels[first]
        for first, *rest in groups.values()
    }
    return named([*names], names)
