"""Rows of a comma-separated file in which `4,5` was typed without quotes and became two cells."""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations, islice

_ENDS_IN_WHOLE_NUMBER = re.compile(r"[^\d.]*[\d ]*\d|[-−+]?\d{1,3}(\.\d{3})+|=.*\d")
_MOST_WAYS = 2000


def rejoinings(cells: Sequence[str], surplus: int) -> list[list[str]]:
    """Every way to make the row `surplus` cells shorter; none if there are too many to try.

    Cells join where a comma could lie within a number. Cells without a digit at the row's end may
    instead be stray commas or a remark.
    """
    ways = list(islice(_ways(cells, surplus), _MOST_WAYS + 1))
    return ways if len(ways) <= _MOST_WAYS else []


def _ways(cells: Sequence[str], surplus: int) -> Iterator[list[str]]:
    for dropped in range(min(surplus, len(cells)) + 1):
        if dropped and re.search(r"[\d?]", cells[-dropped]):
            return
        kept = cells[: len(cells) - dropped]
        joints = [
            n
            for n in range(1, len(kept))
            if kept[n][:1].isdigit() and _ENDS_IN_WHOLE_NUMBER.fullmatch(kept[n - 1][-40:])
        ]
        for chosen in combinations(joints, surplus - dropped):
            row: list[str] = []
            for n, cell in enumerate(kept):
                row.append(f"{row.pop()},{cell}" if n in chosen else cell)
            yield row
