"""Edits to a value: slips of the pen or the keypad, and values that nothing explains."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from grader.marking.errors import edit
from grader.marking.errors.edit import CHANGED_DIGIT, Edit
from grader.marking.errors.wrong_values import WrittenValue, WrongColumn
from grader.marking.rules import ErrorKind
from problems.formula.tree import Call
from problems.numbers import decimals_of, magnitude
from problems.worksheet.graph import RADIANS

NEAR = 0.05
_COARSEST = 0.1
"""A lone digit further out than this is as likely a guess as a rounding."""
_WILD = 5
"""A guess is seldom so many times out."""
_LARGEST_POWER = 6
_SUM_SLIPS = (
    (-1, "term-left-out", "One entry of the column was left out of the sum."),
    (1, "term-added-twice", "One entry of the column was added twice."),
    (-2, "term-sign", "One entry of the column was added with the wrong sign."),
)


def unexplained(columns: Sequence[WrongColumn]) -> Iterator[Edit]:
    """Every wrong cell has one of these, so the search always has an answer."""
    for column in columns:
        is_wrong_column = len(column.wrong) > 1 and not column.is_mostly_right
        cost = edit.UNEXPLAINED_IN_A_WRONG_COLUMN if is_wrong_column else edit.UNEXPLAINED
        for entry in column.wrong:
            ratio = abs(entry.value / entry.expected) if entry.value and entry.expected else 1
            fits = {entry.id: entry.invention + (not 1 / _WILD < ratio < _WILD)}
            is_total = entry.cell.working.formula is None
            if (column.is_mostly_right or is_total) and entry.cell.kind.is_number:
                yield Edit((entry.id, None), edit.STRAY_IN_A_RIGHT_COLUMN, fits, "slip")
            else:
                yield Edit((entry.id, None), cost, fits, "unexplained", made_in=(*entry.skipped,))


def slips(columns: Sequence[WrongColumn]) -> Iterator[Edit]:
    for column in columns:
        for entry in column.wrong:
            if entry.cell.kind.is_number and entry.expected:
                yield from _rounded(entry)
                yield from _in_a_sum(entry)
                yield from _in_the_digits(entry)
                yield from _out_by_a_factor(entry, column)
                if is_near_miss(entry) and (column.is_step or column.is_mostly_right):
                    # Each digit is as likely to slip as the next, so small errors lie closer.
                    error = max(abs(entry.value / entry.expected - 1), NEAR / 5)
                    cost = entry.invention + entry.roundness + min(0.0, math.log(error / NEAR))
                    yield Edit((entry.id, "near"), edit.NEAR_MISS, {entry.id: cost}, "slip")


def is_near_miss(entry: WrittenValue) -> bool:
    """Where the cell only adds a little to another, any guess is within a few per cent of it."""
    changes = (abs(entry.expected - entry.working.get(id, 0.0)) for id in entry.node.inputs)
    allowed = min([NEAR * abs(entry.expected), *(2 * change for change in changes if change)])
    return abs(entry.value - entry.expected) <= allowed + entry.slack


def _rounded(entry: WrittenValue) -> Iterator[Edit]:
    tolerance, last_place = entry.cell.tolerance, entry.comparer.last_place(entry.id)
    is_short = not tolerance.exact and (last_place > 2 * entry.half or tolerance.sets_precision)
    allowed = min(last_place / 2 * (1 + 1e-9) + entry.slack, _COARSEST * abs(entry.expected))
    if is_short and abs(entry.value - entry.expected) <= allowed:
        wanted = f"at least {entry.comparer.figures} significant figures"
        if tolerance.sets_precision:
            wanted = tolerance.describe(entry.cell.kind.unit)
        words = f"It is rounded too far. Give {wanted}."
        fits = {entry.id: 0.0}
        yield Edit("rounded", edit.ROUNDED, fits, "precision", "too-few-figures", words, True)


def _in_a_sum(entry: WrittenValue) -> Iterator[Edit]:
    tree = entry.node.tree
    if not (isinstance(tree, Call) and tree.function in ("sum", "total")):
        return
    terms = {entry.working.get(getattr(term, "id", ""), 0.0) for term in tree.arguments} - {0.0}
    for rank, (factor, mistake, words) in enumerate(_SUM_SLIPS if terms else ()):
        wanted = (entry.value - entry.expected) / factor
        term = min(terms, key=lambda term: abs(term - wanted))
        if (misfit := entry.misfit(entry.expected + factor * term)) is not None:
            cost = edit.TERM_OF_A_SUM + math.log(len(terms)) + bool(rank)
            yield Edit((entry.id, mistake), cost, {entry.id: misfit}, "slip", mistake, words)


def _in_the_digits(entry: WrittenValue) -> Iterator[Edit]:
    value, right, id = entry.value, entry.expected, entry.id
    if len(entry.digits) < 2 or value * right <= 0 or not 1e-6 < abs(value) < 1e12:
        return
    last_place = entry.comparer.last_place(id)
    written = decimals_of(min(max(last_place, entry.grain / 10), 1.0))
    # A number that came as a float has lost any zero at its end, so one is tried.
    for decimals in (written, written + 1):
        half = 0.5000001 * max(10.0**-decimals, last_place * (decimals == 0)) + entry.slack
        swaps = swaps_in(f"{value:.{decimals}f}")
        miss = min((abs(swap - right) for swap in swaps), default=math.inf)
        if miss <= min(half, abs(right) / 100):
            words = "Two neighbouring digits have changed places."
            cost, fits = edit.SWAPPED_DIGITS, {id: entry.roughness(miss)}
            is_seen = decimals == written
            yield Edit((id, "swap"), cost, fits, "slip", edit.SWAPPED_DIGITS_ID, words, is_seen)
            return
    if value == right:
        return
    place = 10.0 ** magnitude((value - right) * 1.05)
    steps = round((value - right) / place)
    miss = abs(right + steps * place - value)
    is_inside = 10 * max(entry.half, miss) <= 1.001 * place <= 1.001 * min(abs(value), abs(right))
    if is_inside and miss <= entry.half + entry.slack:
        cost = edit.DIGIT_OUT_BY_ONE if abs(steps) == 1 else edit.ANY_DIGIT
        cost += math.log(min(len(entry.digits), 3))
        fits = {id: entry.roughness(miss)}
        words = "One of its digits is wrong."
        yield Edit((id, "digit"), cost, fits, "slip", CHANGED_DIGIT, words, True)


def _out_by_a_factor(entry: WrittenValue, column: WrongColumn) -> Iterator[Edit]:
    """A slip in one cell, and a misunderstanding down a column."""
    if not entry.value:
        return
    ratio = entry.value / entry.expected
    power, unit = round(math.log10(abs(ratio))), entry.cell.kind.unit
    if ratio < 0:
        factor, cost, mistake = -1.0, edit.SIGN, "flipped-sign"
        is_sided = entry.cell.id in (*column.comparer.script.sided, *column.comparer.negated)
        fault = "the side is wrong" if is_sided else "the sign is the wrong way"
        words = f"The size is right, but {fault}."
    elif ("°" in unit or "rad" in unit) and 1.7 < abs(math.log10(ratio)) < 1.8:
        factor, cost, mistake = math.degrees(1) ** math.copysign(1, power), edit.SIGN, RADIANS
        words = "Degrees and radians are mixed up: the value is out by a factor of 180/π."
    elif 0 < abs(power) <= _LARGEST_POWER:
        factor, mistake = 10.0**power, "power-of-ten"
        is_point = abs(power) == 1 and column.is_step
        cost = edit.POINT_MISPLACED if is_point else edit.UNIT_NOT_CONVERTED
        too = f"{10 ** abs(power):,} times too {'large' if power > 0 else 'small'}"
        words = f"It is {too}. Check the units and the decimal point."
    else:
        return
    if entry.misfit(factor * entry.expected, loosely=True) is None:
        return
    fits = column.fits(lambda other: factor * other.expected, loosely=True)
    kind: ErrorKind = "slip"
    if len(fits) > 1:
        # Rows that are rightly positive show nothing of whether signs are understood.
        written = column.comparer.written
        kind = column.kind(len(fits), lambda row: ratio > 0 or written[row.id] < 0)
        if ratio < 0 and min(written[id] for id in fits) > 0:
            words = "These values have no sign, but they are negative."
    elif column.is_step and (mistake == RADIANS or (ratio < 0 and not _is_sign_slip(entry))):
        kind = "principle"
    yield Edit((column.group, factor), cost, fits, kind, mistake, words, True)


def _is_sign_slip(entry: WrittenValue) -> bool:
    """A pen may drop a minus or name the wrong side. It adds no minus, and turns no difference."""
    is_difference = isinstance(entry.node.tree, Call) and entry.node.tree.function == "-"
    has_side = bool(entry.cell.kind.positive or entry.cell.table)
    return has_side or not (entry.value < 0 or is_difference)


def swaps_in(text: str) -> Iterator[float]:
    """The numbers that two neighbouring digits changing places would give."""
    places = [index for index, sign in enumerate(text) if sign.isdigit()]
    for first, second in pairwise(places):
        signs = list(text)
        signs[first], signs[second] = signs[second], signs[first]
        yield float("".join(signs))
