"""Slips of the pen or the keypad, told from one wrong value and the right one."""

from grader.marking.diagnosis import SWAPPED, swaps_in
from grader.marking.errors.cause import CHANGED_DIGIT, Cause
from grader.marking.errors.fitting import WrittenValue
from grader.marking.working import Working
from problems.formula.tree import Call
from problems.numbers import decimals_of, magnitude

NEAR_MISS = 0.05
_COARSEST = 0.1
"""A lone digit further out than this is as likely a guess as a rounding."""


def is_rounded(one: WrittenValue) -> bool:
    if one.cell.tolerance.exact or one.cell.kind.yes_no:
        return False
    is_short = one.last_place > 2 * one.half or one.cell.tolerance.sets_precision
    allowed = min(one.last_place / 2 * (1 + 1e-9) + one.slack, _COARSEST * abs(one.expected))
    return is_short and abs(one.value - one.expected) <= allowed


def is_near_miss(one: WrittenValue) -> bool:
    return abs(one.value - one.expected) <= NEAR_MISS * abs(one.expected) + one.slack


def is_sign_slip(one: WrittenValue) -> bool:
    """A pen may drop a minus or name the wrong side. It adds no minus, and turns no difference."""
    is_difference = isinstance(one.node.tree, Call) and one.node.tree.function == "-"
    return bool(one.cell.kind.positive or one.cell.table) or not (one.value < 0 or is_difference)


def slip_in_sum(one: WrittenValue, working: Working) -> Cause | None:
    tree = one.node.tree
    if not (isinstance(tree, Call) and tree.function in ("sum", "total")):
        return None
    terms = [working.get(getattr(term, "id", ""), 0.0) for term in tree.arguments]
    for factor, mistake, sentence in (
        (-1, "term-left-out", "One entry of the column was left out of the sum."),
        (1, "term-added-twice", "One entry of the column was added twice."),
        (-2, "term-sign", "One entry of the column was added with the wrong sign."),
    ):
        if any(term and one.is_out_by(factor * term) for term in terms):
            return Cause("slip", one.cell.id, mistake, sentence)
    return None


def swapped_digits(one: WrittenValue, fewest_digits: int = 2) -> Cause | None:
    """A number that came as a float has lost any zero at its end, so one is tried."""
    if len(one.digits) < fewest_digits or not 1e-6 < abs(one.value) < 1e12:
        return None
    written = decimals_of(min(one.last_place or one.grain, 1.0))
    for decimals in (written, written + 1):
        half = 0.5000001 * max(10.0**-decimals, one.last_place * (decimals == 0)) + one.slack
        for swap in swaps_in(f"{one.value:.{decimals}f}"):
            if abs(swap - one.expected) <= min(half, abs(swap) / 100):
                return Cause("slip", one.cell.id, SWAPPED.mistake, SWAPPED.sentence)
    return None


def changed_digit(one: WrittenValue) -> Cause | None:
    """Out by so many tens or hundreds, and right in two other digits; or by one, as in a carry."""
    difference = one.value - one.expected
    if len(one.digits) < 2 or one.value * one.expected <= 0 or not difference:
        return None
    place = 10.0 ** magnitude(difference * 1.05)
    steps = round(difference / place)
    is_clear = place >= 10 * (one.half + one.slack) * 0.999 and (
        abs(steps) == 1 or (len(one.digits) > 2 and place >= 5 * one.grain * 0.999)
    )
    is_inside = place <= min(abs(one.value), abs(one.expected))
    if is_clear and is_inside and one.is_out_by(steps * place):
        return Cause("slip", one.cell.id, CHANGED_DIGIT, "One of its digits is wrong.")
    return None
