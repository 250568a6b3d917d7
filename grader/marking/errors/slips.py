"""Slips of the pen or the keypad, told from one wrong value and the right one."""

from grader.marking.diagnosis import SWAPPED, swaps_in
from grader.marking.errors.cause import CHANGED_DIGIT, Cause
from grader.marking.errors.fitting import WrittenValue
from problems.formula.tree import Call
from problems.numbers import decimals_of, magnitude

NEAR_MISS = 0.05
_COARSEST = 0.1
"""A lone digit further out than this is as likely a guess as a rounding."""


def is_rounded(entry: WrittenValue) -> bool:
    if entry.cell.tolerance.exact or entry.cell.kind.yes_no:
        return False
    is_short = entry.last_place > 2 * entry.half or entry.cell.tolerance.sets_precision
    allowed = min(entry.last_place / 2 * (1 + 1e-9) + entry.slack, _COARSEST * abs(entry.expected))
    return is_short and abs(entry.value - entry.expected) <= allowed


def is_near_miss(entry: WrittenValue) -> bool:
    return abs(entry.value - entry.expected) <= NEAR_MISS * abs(entry.expected) + entry.slack


def is_sign_slip(entry: WrittenValue) -> bool:
    """A pen may drop a minus or name the wrong side. It adds no minus, and turns no difference."""
    is_difference = isinstance(entry.node.tree, Call) and entry.node.tree.function == "-"
    return bool(entry.cell.kind.positive or entry.cell.table) or not (
        entry.value < 0 or is_difference
    )


def slip_in_sum(entry: WrittenValue) -> Cause | None:
    tree = entry.node.tree
    if not (isinstance(tree, Call) and tree.function in ("sum", "total")):
        return None
    terms = [entry.working.get(getattr(term, "id", ""), 0.0) for term in tree.arguments]
    for factor, mistake, sentence in (
        (-1, "term-left-out", "One entry of the column was left out of the sum."),
        (1, "term-added-twice", "One entry of the column was added twice."),
        (-2, "term-sign", "One entry of the column was added with the wrong sign."),
    ):
        if any(term and entry.is_out_by(factor * term) for term in terms):
            return Cause("slip", entry.cell.id, mistake, sentence)
    return None


def swapped_digits(entry: WrittenValue, fewest_digits: int = 2) -> Cause | None:
    """A number that came as a float has lost any zero at its end, so one is tried."""
    if len(entry.digits) < fewest_digits or not 1e-6 < abs(entry.value) < 1e12:
        return None
    written = decimals_of(min(entry.last_place or entry.grain, 1.0))
    for decimals in (written, written + 1):
        half = 0.5000001 * max(10.0**-decimals, entry.last_place * (decimals == 0)) + entry.slack
        for swap in swaps_in(f"{entry.value:.{decimals}f}"):
            if abs(swap - entry.expected) <= min(half, abs(swap) / 100):
                return Cause("slip", entry.cell.id, SWAPPED.mistake, SWAPPED.sentence)
    return None


def changed_digit(entry: WrittenValue) -> Cause | None:
    """Out by so many tens or hundreds, and right in two other digits; or by one, as in a carry."""
    difference = entry.value - entry.expected
    if len(entry.digits) < 2 or entry.value * entry.expected <= 0 or not difference:
        return None
    place = 10.0 ** magnitude(difference * 1.05)
    steps = round(difference / place)
    is_clear = place >= 10 * (entry.half + entry.slack) * 0.999 and (
        abs(steps) == 1 or (len(entry.digits) > 2 and place >= 5 * entry.grain * 0.999)
    )
    is_inside = place <= min(abs(entry.value), abs(entry.expected))
    if is_clear and is_inside and entry.is_out_by(steps * place):
        return Cause("slip", entry.cell.id, CHANGED_DIGIT, "One of its digits is wrong.")
    return None
