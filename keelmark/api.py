"""The functions of the public API that join two layers."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict
from os import PathLike
from pathlib import Path
from typing import Any

from grader.files.entries import Entry
from grader.marking.report import Report
from grader.marking.rules import DEFAULT_RULES, Rules
from problems.catalogue import bank_entries, open_problem
from problems.generate import variant_of
from problems.turning.asking import asking
from problems.variant import Variant


def generate(
    problem: str | PathLike[str],
    seed: int | None = None,
    *,
    givens: Mapping[str, Any] | None = None,
    ask: Iterable[str] | None = None,
    give: Iterable[str] | None = None,
) -> Variant:
    """A variant of a bank problem, or of the template at a path.

    `givens` are your own numbers, used as they are; with a seed too, the rest are drawn. With
    neither, the seed is 1. They may state a step or a table's cell too.

    `ask` names what is to be found: steps, cells, or givens that are unknown. `give` names the
    steps whose values are printed.
    """
    return variant_of(asking(open_problem(problem), ask, give), seed, givens)


def list_problems() -> list[dict[str, str]]:
    """The `id`, `title` and `topic` of each problem in the bank."""
    return [asdict(entry) for entry in bank_entries()]


def mark(
    variant: Variant,
    answers: Mapping[str, Entry],
    rules: Rules = DEFAULT_RULES,
    *,
    decimal_mark: str | None = None,
    working: str | None = None,
) -> Report:
    """Mark answers, given by cell id as typed text or as numbers. A missing cell is blank.

    A number is signed as `variant.answers` is. Text is read as a student's, who may sign a trim
    either way. `working` is the student's own lines, in which the cells that are blank are looked
    for. `decimal_mark` is how the rest of the sheet writes decimals, where these do not show it.
    """
    from grader.marking import marker
    from grader.marking.script import with_signs_of_the_key

    if isinstance(answers, Mapping):
        answers = with_signs_of_the_key(variant, answers)
    return marker.mark(variant, answers, rules, decimal_mark=decimal_mark, working=working)


def mark_file(
    path: str | PathLike[str], rules: Rules = DEFAULT_RULES, *, variant: Variant | None = None
) -> Report:
    """Mark a sheet that `keelmark sheet` wrote, as a student saved it.

    A sheet names its own problem and seed, which a student can edit. Pass the `variant` that
    was issued to be sure of both.
    """
    from grader.sheets.practice import mark_sheet

    return mark_sheet(Path(path), rules, variant)
