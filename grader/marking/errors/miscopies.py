"""A given that was copied wrongly from the question, found from the cells that use it."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from grader.marking.comparing import Comparer
from grader.marking.diagnosis import swaps
from grader.marking.errors.cause import MISCOPIED, Cause
from grader.marking.errors.fitting import WrittenValue, first_fit
from problems.compose.question_builder import cell_label
from problems.formula.tree import names_in
from problems.numbers import decimals_of, magnitude, show
from problems.worksheet.graph import Node

_RISK = 0.1
_MOST_GIVENS = 16
"""With more behind one value, some miscopy would always fit."""

Miscopy = tuple[str, float]


class Miscopies:
    def __init__(self, comparer: Comparer) -> None:
        self.variant = comparer.script.variant
        self.working = comparer.working
        self._names: dict[str, dict[str, None]] = {}
        """What formulas call each given: its own name, and the cells that print it."""
        self._behind: dict[Node, list[str]] = {}

    def find(self, entries: Sequence[WrittenValue]) -> dict[str, Cause]:
        """One miscopy that gives these values."""
        shared = [self._givens(entry.node) for entry in entries]
        # A long column may hold a slip too, in a cell that does not read the given.
        candidates, spare = dict.fromkeys(shared[0] + shared[-1]), int(len(entries) > 3)
        givens = [id for id in candidates if sum(id not in read for read in shared) <= spare]
        if len(givens) > _MOST_GIVENS:
            return {}
        copies = {id: _copies(self.variant.known[id]) for id in givens}
        guesses = ((id, copy) for rank in range(3) for id in givens for copy in copies[id][rank])
        found = first_fit(entries, guesses, self._predict, _RISK)
        if found is None:
            return {}
        (id, copy), fitting = found
        given = f"{show(self.variant.known[id], 12)} ({self._label(id)})"
        sentence = f"The question's {given} seems to have been copied as {show(copy, 12)}."
        return {entry.cell.id: Cause("slip", (id, copy), MISCOPIED, sentence) for entry in fitting}

    def find_shared(self, entries: Sequence[WrittenValue]) -> dict[str, Cause]:
        """Miscopies that each show in several steps or columns."""
        causes: dict[str, Cause] = {}
        wrong, tried = Counter(entry.cell.group for entry in entries), []
        for id in dict.fromkeys(id for entry in entries for id in self._givens(entry.node)):
            left = (entry for entry in entries if entry.cell.id not in causes)
            users = [entry for entry in left if id in self._givens(entry.node)]
            is_varied = len({abs(entry.value) for entry in users}) > 1
            groups = Counter(entry.cell.group for entry in users)
            # One row of columns that are wrong throughout: sin 15° is also cos 75°.
            is_one_row = all(2 * count < wrong[group] for group, count in groups.items())
            if is_varied and len(groups) > 1 and not is_one_row and users not in tried:
                tried.append(users)
                causes |= self.find(users)
        return causes

    def _predict(self, miscopy: Miscopy, entry: WrittenValue) -> float | None:
        id, copy = miscopy
        return self.working.outcome_if(entry.node, dict.fromkeys(self._names[id], copy))

    def _givens(self, node: Node) -> list[str]:
        """Those that a cell reads, itself or through cells that were skipped."""
        if node not in self._behind:
            printed, known = self.variant.worksheet.printed_givens, self.variant.known
            nodes = (node, *(self.working.nodes[id] for id in self.working.skipped(node)))
            found = []
            for name in (name for read in nodes for name in names_in(read.tree) if name in known):
                found.append(printed.get(name) or name)
                self._names.setdefault(found[-1], {})[name] = None
            self._behind[node] = list(dict.fromkeys(found))
        return self._behind[node]

    def _label(self, id: str) -> str:
        cells = self.variant.worksheet.layout.cells
        if printed := [cells[name] for name in self._names[id] if name in cells]:
            return cell_label(printed[0], self.variant.scope)
        name = id.partition(".")[0]
        given = self.variant.template.file.given[name]
        return given.label or given.symbol or name


@lru_cache(maxsize=4096)
def _copies(value: float) -> list[list[float]]:
    """Likeliest first: digits swapped; a digit out by one; any other digit, or the point astray."""
    if not 1e-6 < abs(value) < 1e12:
        return [[], [], []]
    # The question prints 8 as 8.0.
    last = min(-decimals_of(abs(value)), magnitude(value) - 1)
    places = [10.0**power for power in range(last, magnitude(value) + 1)][-6:]
    others = [value * 10, value / 10]
    # A number of one digit with that digit changed is any number at all.
    for place in places if decimals_of(abs(value) / places[-1]) else places[:-1]:
        digit = int(abs(value) / place + 1e-9) % 10
        others += [value + (other - digit) * math.copysign(place, value) for other in range(10)]
    seen, ranks = {0.0, value}, []
    for copies in (
        [swap for swap, _ in swaps(value, fewest_digits=2)],
        [value + step for place in places for step in (place, -place)],
        others,
    ):
        ranks.append([copy for copy in (round(raw, 9) for raw in copies) if copy not in seen])
        seen.update(ranks[-1])
    return ranks
