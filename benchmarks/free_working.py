"""Free working over the whole bank, as simulated students write it: how long marking takes."""

import gc
from collections.abc import Iterator
from statistics import median
from time import process_time

import keelmark
from benchmarks.timing import Row
from grader.authoring.simulation.own_working import STYLES, free_entries
from grader.authoring.simulation.student import Worked, work_through
from grader.marking.own_lines.limits import MAX_LINES
from problems.formula.dice import Dice
from problems.generate import with_free_working
from problems.question import WORKING

_LINES = 40


def measure() -> list[Row]:
    usual, longest = [], []
    for number, entry in enumerate(keelmark.list_problems()):
        variant = with_free_working(keelmark.generate(entry["id"], seed=number))
        dice = Dice(b"bench", entry["id"], "lines", 0)
        # The collector would else go through the whole bank in the middle of one script.
        gc.freeze()
        for at, worked in enumerate(_students(variant, dice)):
            entries = free_entries(variant, worked, STYLES[(number + at) % len(STYLES)], dice)
            lines = entries[WORKING].split("\n")
            usual.append(_seconds(variant, entries, _padded(lines, _LINES)))
        longest.append(_seconds(variant, entries, _padded(lines, MAX_LINES)))
    return [
        (f"A script of {_LINES} lines", _spread(usual), "50 ms at the median; 500 ms at worst"),
        (f"A script of {MAX_LINES} lines", _spread(longest), ""),
    ]


def _students(variant: keelmark.Variant, dice: Dice) -> Iterator[Worked]:
    """One who is right, one who rounds, one who slips, and one who makes a named mistake."""
    yield work_through(variant)
    yield work_through(variant, figures=3, carry_rounded=True)
    numbers = [(id, value) for id, value in variant.answers.items() if type(value) is float]
    id, right = dice.pick(numbers)
    yield work_through(variant, slips={id: 1.13 * float(right) or 2.3})
    if variant.mistakes:
        yield work_through(variant, mistake=dice.pick(list(variant.mistakes)))


def _padded(lines: list[str], count: int) -> list[str]:
    """Cut at its start, or with sums that lead nowhere before it."""
    strays = (f"{17 + 3 * n} x 1.37 = {(17 + 3 * n) * 1.37:.2f}" for n in range(count - len(lines)))
    return [*strays, *lines[-count:]]


def _seconds(variant: keelmark.Variant, entries: dict[str, str], lines: list[str]) -> float:
    """With the full report. A problem's first scripts also compile its other formulas."""
    start = process_time()
    keelmark.mark(variant, entries, working="\n".join(lines)).to_json()
    return process_time() - start


def _spread(seconds: list[float]) -> str:
    return f"{1000 * median(seconds):.0f} ms at the median; {1000 * max(seconds):.0f} ms at worst"
