"""Whether a guess at what a student did fits too well to be chance."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from grader.marking.comparing import Comparer
from problems.worksheet.layout import Cell

Guess = TypeVar("Guess")

# Rival guesses lie within this factor of the value, which spans one natural logarithm in all.
_NEAR = 1.65
# A guess that gives a short number with nothing rounded off is this much better evidence.
_EXACT = 3


class WrittenValue:
    """A written value beside the right one, which is worked on the student's own numbers."""

    def __init__(self, comparer: Comparer, cell: Cell) -> None:
        working = comparer.working
        node = working.nodes[cell.id]
        self.cell, self.node, self.working = cell, node, working
        self.value = comparer.written[cell.id]
        centre = working.outcome(node)
        self.expected = centre or 0.0
        low, high = (0.0, 0.0) if centre is None else working.reach(node, centre)
        self.slack = max(high - self.expected, self.expected - low)
        """How far the rounding of earlier cells can move the right value."""
        low, high = comparer.span(cell.id)
        self.half = max(high - self.value, self.value - low) + abs(self.value) * 1e-9
        """How far its own rounding can have moved the written value."""
        self.last_place = comparer.last_place(cell.id)
        self.digits, _, exponent = f"{abs(self.value):.11e}".replace(".", "").partition("e")
        self.digits = self.digits.rstrip("0")
        """Without the zeros at its end, which an invented number has as readily as a worked one."""
        self.grain = 10.0 ** (int(exponent) - len(self.digits) + 1)

    def fits(self, guess: float, *, loosely: bool = False) -> bool:
        scale = abs(guess / self.expected) if self.expected else 1.0
        if abs(guess - self.value) <= self.half + self.slack * min(max(scale, 1.0), 1e3):
            return True
        return loosely and self.cell.tolerance.accepts(self.value, guess)

    def is_out_by(self, difference: float) -> bool:
        return abs(self.value - self.expected - difference) <= self.half + self.slack


def first_fit(
    entries: Sequence[WrittenValue],
    guesses: Iterable[Guess],
    predict: Callable[[Guess, WrittenValue], float | None],
    risk: float,
    *,
    loosely: bool = False,
) -> tuple[Guess, list[WrittenValue]] | None:
    """The first guess that gives the values, and those that it gives; a long column may hold a
    slip too. `risk` is how often a lone random number may be allowed to fit."""
    if len({abs(entry.value) for entry in entries}) < 2:
        return _lone_fit(entries, guesses, predict, risk)
    for guess in guesses:
        fitting, spare = [], int(len(entries) > 3)
        for entry in entries:
            value = predict(guess, entry)
            if value is not None and entry.fits(value, loosely=loosely):
                fitting.append(entry)
            elif (spare := spare - 1) < 0:
                break
        else:
            return guess, fitting
    return None


def _lone_fit(
    entries: Sequence[WrittenValue],
    guesses: Iterable[Guess],
    predict: Callable[[Guess, WrittenValue], float | None],
    risk: float,
) -> tuple[Guess, list[WrittenValue]] | None:
    """The guesses so far that land near the value may cover only `risk` of the numbers there."""
    lone, rivals = entries[0], set()
    if not lone.value:
        return None
    for guess in guesses:
        value = predict(guess, lone)
        if value is None or not 1 / _NEAR < value / lone.value < _NEAR or value == lone.expected:
            continue
        rivals.add(round(value / lone.value, 9))
        room = risk * abs(lone.value) / len(rivals)
        if lone.grain > _EXACT * room:
            break
        is_close = lone.grain <= room and 2 * abs(value - lone.value) <= room and lone.fits(value)
        if is_close or math.isclose(value, lone.value):
            others = ((entry, predict(guess, entry)) for entry in entries)
            return guess, [entry for entry, its in others if its is not None and entry.fits(its)]
    return None
