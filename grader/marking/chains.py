"""Marking a problem that starts from the student's answers to earlier ones."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import product

from grader.files.entries import Entry
from grader.marking.marker import mark, report_on
from grader.marking.report import Report
from grader.marking.rules import Rules, Verdict
from problems.errors import KeelmarkError
from problems.generate import if_possible
from problems.variant import Variant


def mark_chained(
    variant: Variant,
    answers: Mapping[str, Entry],
    rules: Rules,
    earlier: Mapping[str, tuple[Report, str]],
    decimal_mark: str | None = None,
) -> Report:
    """`earlier` gives, for each carried given, the report and the cell that it comes from."""
    best = mark(variant, answers, rules, decimal_mark=decimal_mark)
    if not (earlier and best.slips):
        return best
    own = {name: value for name, at in earlier.items() if (value := _own_value(*at)) is not None}
    cells = {name: report.cells[id] for name, (report, id) in earlier.items() if name in own}
    wrong = [name for name, cell in cells.items() if cell.verdict is not Verdict.CORRECT]
    for start, other in _other_starts(variant, own):
        used = (name for name in wrong if start[name] == own[name])
        after = other.worksheet.after
        inherited = {id: variant.carried[name].source for name in used for id in after([name])}
        report = report_on(other, answers, rules, decimal_mark, inherited)
        if (len(report.slips), -report.score) < (len(best.slips), -best.score):
            best = report
        if not best.slips:
            break
    return best


def _own_value(report: Report, id: str) -> float | None:
    """With the question's sign. A zero would leave the next problem no work."""
    cell, key = report.cells.get(id), report.variant.key.get(id, 0.0)
    if cell is None or not cell.value or isinstance(cell.value, str):
        return None
    return -cell.value if float(cell.expected) * key < 0 else cell.value


def _other_starts(
    variant: Variant, own: Mapping[str, float]
) -> Iterator[tuple[dict[str, float], Variant]]:
    """The student's own value, the one that the paper offers, or the right one, for each given."""
    right = {name: variant.scope[name] for name in variant.carried}
    options = [
        dict.fromkeys((own.get(name, carried.fallback), carried.fallback, right[name]))
        for name, carried in variant.carried.items()
    ]
    for values in product(*options):
        start = dict(zip(right, values, strict=True))
        if start == right:
            continue
        # A value may run off the table, or give a ship that cannot float.
        for tables in filter(None, (variant, variant.on_whole_booklet)):
            with suppress(KeelmarkError):
                other = tables.with_givens(start)
                if if_possible(other):
                    yield start, other
                    break
