"""Order in a wrong column, which shows one misunderstanding even where no formula gives it."""

import math
from collections.abc import Sequence
from itertools import pairwise

from grader.marking.errors.cause import Cause, named_cause
from grader.marking.errors.fitting import WrittenValue
from problems.numbers import show


def equal_spacing(column: Sequence[WrittenValue]) -> Cause | None:
    """One error, though it may show in the multipliers, in the levers, and in an interval for
    which the template names a mistake of the same id."""
    if not _is_for_equal_intervals(column):
        return None
    sentence = "The column is written for equal intervals, but these are not all equal."
    return named_cause("principle", "equal-spacing", sentence)


def column_pattern(wrong: Sequence[WrittenValue], right: Sequence[WrittenValue]) -> Cause | None:
    """`right` holds the column's other cells."""
    group, first = wrong[0].cell.group, wrong[0]
    offset = first.value - first.expected
    is_shifted = all(entry.fits(entry.expected + offset, loosely=True) for entry in wrong)
    if is_shifted and not right and len({entry.value for entry in wrong}) > 2:
        sentence = "Every value is out by the same amount, as if measured from another origin."
        return Cause("principle", group, "common-offset", sentence)
    others = {entry.value for entry in right}
    # Multipliers: wherever one number belongs, there stands one other.
    swapped = {entry.expected: entry.value for entry in wrong}
    is_steady = all(swapped[entry.expected] == entry.value for entry in wrong)
    is_repeated = len(swapped) < len(wrong) and swapped.keys().isdisjoint(others)
    is_varied = len({*swapped.values(), *others}) > 1
    is_patterned = (is_steady and is_repeated and is_varied) or _is_periodic([*wrong, *right])
    if first.cell.tolerance.exact and is_patterned:
        used = " and ".join(map(show, dict.fromkeys(swapped.values())))
        sentence = f"The column follows another pattern than the rule's. Check each {used}."
        return Cause("principle", group, "wrong-pattern", sentence)
    return None


def _is_periodic(column: Sequence[WrittenValue]) -> bool:
    """Between its ends it repeats in twos or threes, as another rule's multipliers do."""
    inner = [entry.value for entry in sorted(column, key=lambda entry: entry.cell.row_index or 0)][
        1:-1
    ]
    repeats = (inner[step:] == inner[:-step] for step in (2, 3) if len(inner) > step + 1)
    return len(set(inner)) > 1 and any(repeats)


def _is_for_equal_intervals(column: Sequence[WrittenValue]) -> bool:
    """Multipliers or levers that take no account of half intervals."""
    column = sorted(column, key=lambda entry: entry.cell.row_index or 0)
    written, right = [entry.value for entry in column], [entry.expected for entry in column]
    if len(column) < 5 or column[-1].cell.row_index != len(column) - 1:
        return False
    if column[0].cell.tolerance.exact:
        # A half interval meets a whole one at 1½, which is three times the ½ at its end.
        has_halves = any(ends[2] == 3 * ends[0] != ends[1] for ends in (right, right[::-1]))
        simpsons = [written[0] * factor for factor in (1, *[4, 2] * (len(column) // 2 - 1), 4, 1)]
        return has_halves and bool(written[0]) and written == simpsons
    gaps = {round(abs(after - before), 6) for before, after in pairwise(right)}
    has_halves = len(gaps) == 2 and math.isclose(max(gaps), 2 * min(gaps), rel_tol=1e-4)
    rises = [after - before for before, after in pairwise(written)]
    is_even = bool(rises[0]) and all(math.isclose(rise, rises[0], rel_tol=1e-3) for rise in rises)
    return has_halves and is_even
