"""Rows of a comma-separated file in which `4,5` was typed without quotes and became two cells."""

import re
from collections.abc import Sequence
from itertools import combinations
from math import comb

_ENDS_IN_WHOLE_NUMBER = re.compile(r"[^\d.]*[\d ]*\d|[-−+]?\d{1,3}(\.\d{3})+|=.*\d")
_THOUSANDS = re.compile(r"\d{3}(?!\d)")
_MOST_WAYS = 500


def rejoinings(cells: Sequence[str], surplus: int) -> list[list[str]]:
    """Every way to make the row `surplus` cells shorter; none if there are too many to try.

    Cells join where a comma could lie within a number. Cells without a digit at the row's end may
    instead be stray commas or a remark.
    """
    ways: list[list[str]] = []
    for dropped in range(min(surplus, len(cells)) + 1):
        if dropped and re.search(r"[\d?]", cells[-dropped]):
            break
        kept = cells[: len(cells) - dropped]
        joints = [
            n
            for n in range(1, len(kept))
            if kept[n][:1].isdigit() and _ENDS_IN_WHOLE_NUMBER.fullmatch(kept[n - 1][-40:])
        ]
        if comb(len(joints), surplus - dropped) > _MOST_WAYS:
            return []
        for chosen in combinations(joints, surplus - dropped):
            # Only thousands give a number two commas.
            if any(n - 1 in chosen and not _THOUSANDS.match(kept[n]) for n in chosen):
                continue
            row: list[str] = []
            for n, cell in enumerate(kept):
                row.append(f"{row.pop()},{cell}" if n in chosen else cell)
            ways.append(row)
    return ways
