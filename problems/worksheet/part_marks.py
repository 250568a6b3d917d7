"""Marks that a paper can print: whole or half, and adding up."""

from collections.abc import Sequence

HALF = 0.5


def shared_out(weight: float, marks: Sequence[float], unit: float = 0.01) -> list[float]:
    """Marks scaled to a weight, in whole units that still add up to it."""
    total = sum(marks) or 1.0
    exact = [weight / unit * mark / total for mark in marks]
    whole = [int(share + 1e-6) for share in exact]
    neediest = sorted(range(len(exact)), key=lambda index: round(whole[index] - exact[index], 5))
    for index in neediest[: round(sum(exact)) - sum(whole)]:
        whole[index] += 1
    return [round(units * unit, 6) for units in whole]


def in_units(total: float, marks: Sequence[float], unit: float = HALF) -> list[float]:
    """Work that earns marks is not shown as earning none, while another share can spare a unit."""
    if not any(marks):
        return [0.0] * len(marks)
    shares = shared_out(int(total / unit + 1e-6) * unit, marks, unit)
    for index, mark in enumerate(marks):
        if mark and not shares[index] and max(shares) > unit:
            shares[shares.index(max(shares))] -= unit
            shares[index] = unit
    # A total such as 7.3 is the instructor's own, so the largest share carries the odd part.
    shares[list(marks).index(max(marks))] += total - sum(shares)
    return [round(share, 6) for share in shares]


def is_in_units(marks: float, unit: float = HALF) -> bool:
    return abs(marks / unit - round(marks / unit)) < 1e-4


def rounded_shares(marks: Sequence[float], unit: float) -> list[float]:
    """With the same sum: in this unit where each is worth as much, and otherwise in halves.

    They stay as they are where rounding would leave one with nothing.
    """
    total = round(sum(marks), 6)
    is_large = is_in_units(total, unit) and all(mark > unit - 1e-6 for mark in marks if mark)
    shares = in_units(total, marks, unit if is_large else HALF)
    is_fair = all(share or not mark for share, mark in zip(shares, marks, strict=True))
    return shares if is_fair else list(marks)
