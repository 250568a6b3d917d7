"""The sign that stands for a side, where a platform takes only a number."""

from problems.compose.givens_text import OPPOSITE, positive_words
from problems.question import Direction
from problems.variant import Variant


def positive_side(variant: Variant, id: str) -> str:
    """`port positive`, where a sheet could have named the side; else empty."""
    side = "stern" if gap_sign(variant, id) < 0 else _side_of_the_key(variant, id)
    return positive_words(side) if side else ""


def gap_sign(variant: Variant, id: str) -> int:
    """Times the key, it gives what is typed. Where no sign is stated, by the stern is positive."""
    is_open = variant.worksheet.layout.cells[id].side_in_words
    return -1 if is_open and _side_of_the_key(variant, id) == "head" else 1


def _side_of_the_key(variant: Variant, id: str) -> Direction | None:
    cell = variant.worksheet.layout.cells[id]
    is_flipped = dict(variant.worksheet.choices).get(cell.flipped_by or "", 1) < 0
    side = cell.kind.positive
    return OPPOSITE[side] if side and is_flipped else side
