"""What a student is told of a marked problem, for every view to set out in its own way."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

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


def shown_key(cell: CellReport) -> str:
    if isinstance(cell.expected, bool):
        return "yes" if cell.expected else "no"
    if isinstance(cell.expected, str):
        return cell.expected
    return show(round(cell.expected, 9))


def remarks(report: Report) -> Iterator[Remark]:
    """Each error with its kind and its whole cost, and then whatever else needs a word."""
    labels = report.variant.bare_question.labels
    for error in report.errors:
        heading = f"{error_name(report, error)} (costs {marks_in_words(round(error.cost, 2))})."
        followers = named(error.leads_to, labels)
        yield Remark(Verdict.WRONG, heading, error_text(report, error), followers, error.cells)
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
        heading = f"{named(ids, report.variant.bare_question.labels)}:"
        yield Remark(verdict, heading, short_numbers(feedback), cells=ids)


def is_wrong_word(report: Report, error: ErrorReport) -> bool:
    """An option or a word that is simply wrong, and so needs no explaining."""
    return error.kind == "unexplained" and isinstance(report.cells[error.cells[0]].expected, str)


def error_name(report: Report, error: ErrorReport) -> str:
    kind = "Wrong answer" if is_wrong_word(report, error) else KIND_WORDS[error.kind]
    return f"{kind}, in {named(error.cells, report.variant.bare_question.labels)}"


def error_text(report: Report, error: ErrorReport) -> str:
    typed = " ".join(shown_entry(report.cells[error.cells[0]].entered, 60).split())
    wrote = f"You wrote “{typed}”. " if len(error.cells) == 1 else ""
    return wrote + short_numbers(error.sentence)


def named(ids: Sequence[str], labels: Mapping[str, str]) -> str:
    more = f"; and {len(ids) - _MOST_NAMED} more" if len(ids) > _MOST_NAMED else ""
    return "; ".join(labels[id] for id in ids[:_MOST_NAMED]) + more
