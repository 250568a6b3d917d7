"""What a student is told of a marked problem, for every view to set out in its own way."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from grader.marking.report import CellReport, ErrorReport, Report
from grader.marking.rules import KIND_WORDS, Verdict
from problems.numbers import marks_in_words, show
from problems.question import Box

_MOST_NAMED = 6
_LONG_NUMBER = re.compile(r"[0-9]+[.,][0-9]{4,}|[0-9]{13,}")
_MOST_FIGURES = 7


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
    """Each error with its kind and its cost, and then whatever else needs a word."""
    cells = report.cells
    others = [
        cell
        for cell in cells.values()
        if cell.feedback
        and not cell.by_hand
        and cell.verdict is not Verdict.WRONG
        and (
            cell.verdict is Verdict.UNREADABLE
            or _was_accepted(report, cell.id)
            or _is_docked(report, cell.id)
        )
    ]
    if not others and not report.errors:
        return
    labels = report.variant.bare_question.labels
    yield from (_error(report, error, labels) for error in report.errors)
    alike: dict[tuple[Verdict, str], list[str]] = {}
    paying: list[CellReport] = []
    for cell in others:
        if cell.verdict is Verdict.CORRECT and report.errors and not _was_accepted(report, cell.id):
            paying.append(cell)
        else:
            alike.setdefault((cell.verdict, cell.feedback), []).append(cell.id)
    for (verdict, feedback), ids in alike.items():
        yield Remark(verdict, f"{_named(ids, labels)}:", short_numbers(feedback), cells=ids)
    if paying:
        yield _paid_by_right_cells(paying)


def blanks_remark(report: Report) -> str:
    """Of the cells that Keelmark marks."""
    cells = [cell for cell in report.cells.values() if not cell.by_hand]
    blank = [cell for cell in cells if cell.verdict is Verdict.BLANK]
    if len(blank) == len(report.cells):
        return "Nothing was entered for this problem."
    if not blank:
        return "" if report.errors or report.score < report.out_of else "Every cell is right."
    sentence = f"{len(blank)} of the {len(cells)} cells {_was(len(blank))} blank."
    if implied := sum(cell.score > 0 for cell in blank):
        sentence += f" {implied} {_was(implied)} credited from your other working."
    return sentence


def is_wrong_word(report: Report, error: ErrorReport) -> bool:
    """An option or a word that is simply wrong, and so needs no explaining."""
    return error.kind == "unexplained" and isinstance(report.cells[error.cells[0]].expected, str)


def _error(report: Report, error: ErrorReport, labels: Mapping[str, str]) -> Remark:
    cost = f"costs {marks_in_words(round(error.cost, 2))}"
    kind = "Wrong answer" if is_wrong_word(report, error) else KIND_WORDS[error.kind]
    heading = f"{kind}, in {_named(error.cells, labels)} ({cost})."
    typed = " ".join(shown_entry(report.cells[error.cells[0]].entered, 60).split())
    wrote = f"You wrote “{typed}”. " if len(error.cells) == 1 else ""
    return Remark(
        Verdict.WRONG,
        heading,
        wrote + short_numbers(error.sentence),
        _named(error.leads_to, labels),
        error.cells,
    )


def _paid_by_right_cells(cells: Sequence[CellReport]) -> Remark:
    lost = marks_in_words(round(sum(cell.out_of - cell.score for cell in cells), 2))
    return Remark(
        Verdict.CORRECT,
        f"Right cells bear {lost} of the cost above.",
        "The marking scheme sets the least that an error costs, even where its own cells are "
        "worth less.",
        cells=[cell.id for cell in cells],
    )


def _was_accepted(report: Report, id: str) -> bool:
    return report.cells[id].mistake in report.rules.accept


def _is_docked(report: Report, id: str) -> bool:
    """It has lost more than following from an error would explain."""
    cell = report.cells[id]
    if cell.verdict is Verdict.FOLLOW_THROUGH:
        return not cell.score and bool(cell.out_of and report.rules.follow_through)
    return cell.verdict is Verdict.CORRECT and cell.score < cell.out_of


def _named(ids: Sequence[str], labels: Mapping[str, str]) -> str:
    more = f"; and {len(ids) - _MOST_NAMED} more" if len(ids) > _MOST_NAMED else ""
    return "; ".join(labels[id] for id in ids[:_MOST_NAMED]) + more


def _was(count: int) -> str:
    return "was" if count == 1 else "were"
