"""Edits to a whole column, whose order shows one misunderstanding though no formula gives it."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from grader.marking.errors import edit
from grader.marking.errors.edit import Edit
from grader.marking.errors.slips import is_near_miss
from grader.marking.errors.wrong_values import WrittenValue, WrongColumn
from grader.marking.rules import ErrorKind
from problems.numbers import show


def column_patterns(columns: Sequence[WrongColumn]) -> Iterator[Edit]:
    for column in columns:
        wrong = column.wrong
        if len(wrong) < 2 or not wrong[0].cell.kind.is_number:
            continue
        right = [WrittenValue(column.comparer, cell) for cell in column.right]
        rows = sorted([*wrong, *right], key=lambda entry: entry.cell.row_index or 0)
        every = {entry.id: 0.0 for entry in wrong}
        if _is_for_equal_intervals(rows):
            # The template may name the same mistake in the interval.
            words = "The column is written for equal intervals, but these are not all equal."
            key = "equal-spacing", "principle"
            yield Edit(key, edit.PATTERN, every, "principle", "equal-spacing", words)
        elif wrong[0].cell.tolerance.exact and _has_another_pattern(rows, wrong):
            used = " and ".join(dict.fromkeys(show(entry.value) for entry in wrong))
            words = f"The column follows another pattern than the rule's. Check each {used}."
            key = column.group, "pattern"
            yield Edit(key, edit.PATTERN, every, "principle", "wrong-pattern", words, True)
        if len({entry.value for entry in wrong}) > 1 and not any(entry.value for entry in right):
            yield from _out_alike(column)


def _out_alike(column: WrongColumn) -> Iterator[Edit]:
    """By one factor or one amount, which one cell settles and the others must bear out."""
    model = max(column.wrong, key=lambda entry: (bool(entry.expected), entry.invention))
    cost, most = edit.PATTERN + model.invention, max(2, len(column.wrong) - 1)
    factor = model.value / model.expected if model.expected else 0.0
    fits = column.fits(lambda entry: factor * entry.expected, loosely=True)
    if factor and len(fits) >= most:
        kind: ErrorKind = "slip" if is_near_miss(model) else "principle"
        words = f"The whole column is {show(factor, 3)} times what it should be."
        yield Edit((column.group, "factor"), cost, fits, kind, "common-factor", words, True)
    offset = model.value - model.expected
    fits = column.fits(lambda entry: entry.expected + offset, loosely=True)
    if len(fits) >= max(3, most):
        words = "Every value is out by the same amount, as if measured from another origin."
        yield Edit((column.group, "offset"), cost, fits, "principle", "common-offset", words, True)


def _has_another_pattern(rows: Sequence[WrittenValue], wrong: Sequence[WrittenValue]) -> bool:
    """Multipliers that repeat in twos or threes, or steadily have one number for another."""
    inner = [entry.value for entry in rows[1:-1]]
    repeats = (inner[step:] == inner[:-step] for step in (2, 3) if len(inner) > step + 1)
    if len(set(inner)) > 1 and any(repeats):
        return True
    pairs = {(entry.expected, entry.value) for entry in rows}
    is_steady = len(pairs) == len(dict(pairs)) and len({value for _, value in pairs}) > 1
    return is_steady and len({entry.expected for entry in wrong}) < len(wrong)


def _is_for_equal_intervals(rows: Sequence[WrittenValue]) -> bool:
    """Multipliers or levers that take no account of half intervals."""
    written, right = [entry.value for entry in rows], [entry.expected for entry in rows]
    if len(rows) < 5 or rows[-1].cell.row_index != len(rows) - 1:
        return False
    if rows[0].cell.tolerance.exact:
        # A half interval meets a whole one at 1½, which is three times the ½ at its end.
        has_halves = any(ends[2] == 3 * ends[0] != ends[1] for ends in (right, right[::-1]))
        simpsons = [written[0] * factor for factor in (1, *[4, 2] * (len(rows) // 2 - 1), 4, 1)]
        return has_halves and bool(written[0]) and written == simpsons
    gaps = {round(abs(after - before), 6) for before, after in pairwise(right)}
    has_halves = len(gaps) == 2 and math.isclose(max(gaps), 2 * min(gaps), rel_tol=1e-4)
    rises = [after - before for before, after in pairwise(written)]
    is_even = bool(rises[0]) and all(math.isclose(rise, rises[0], rel_tol=1e-3) for rise in rises)
    return has_halves and is_even
