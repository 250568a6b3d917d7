"""Rows of a comma-separated file in which `4,5` was typed without quotes and became two cells."""

import re
from collections.abc import Sequence
from itertools import combinations, pairwise
from math import comb

_ENDS_IN_WHOLE_NUMBER = re.compile(r"[^\d.]*[\d ]*\d|[-−+]?\d{1,3}(\.\d{3})+|=.*\d")
_THOUSANDS = re.compile(r"\d{3}(?!\d)")
_SIGN = re.compile(r"[=*×/÷^]|[\d)] *[-−–+xX] *[\d(]")
_ONLY_A_NUMBER = re.compile(r"[-−+]?[\d.]+")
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


def rejoined_sentence(cells: Sequence[str]) -> list[str]:
    """A line of working such as `GM = 7,4 - 6,8` as one cell again.

    A table's row, as `Cargo,200,5,200*5 = 1000`, keeps its cells.
    """
    runs: list[list[str]] = []
    for before, cell in pairwise(["", *cells]):
        if cell[:1].isdigit() and re.search(r"(?<![\d.])\d+$", before[-40:]):
            runs[-1].append(cell)
        else:
            runs.append([cell])
    row = []
    for run in runs:
        has_columns = any(all(map(_ONLY_A_NUMBER.fullmatch, pair)) for pair in pairwise(run))
        if _SIGN.search(run[0]) or (any(map(_SIGN.search, run)) and not has_columns):
            row.append(",".join(run))
        else:
            row += run
    return row
