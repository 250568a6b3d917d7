"""The boxes of a paper that is written on with a pen."""

from typing import Any, Literal

from problems.compose.givens_text import OPPOSITE
from problems.question import LETTERS, Box

Holds = Literal["number", "ticks", "word", "work", "room"]
"""Work is what a person marks: sentences, or a sketch. A room is for free working."""

RULING = 9
"""Millimetres from one line of a room to the next, as `layouts/pages.typ` has them."""


def pen_box(box: Box, *, in_table: bool = False) -> dict[str, Any]:
    """A table has no room for the ticks of a side, so there the sign tells it."""
    kind = box.kind
    holds: Holds = "work" if kind.by_hand else "word" if kind.word else "number"
    ticks: list[tuple[str, str]] = []
    if kind.options:
        holds, ticks = "ticks", list(zip(LETTERS, kind.lettered, strict=False))
    elif kind.yes_no:
        holds, ticks = "ticks", [(word, word) for word in ("yes", "no")]
    elif kind.positive and not in_table:
        ticks = [(side, side) for side in (kind.positive, OPPOSITE[kind.positive])]
    room = {"listed": bool(kind.options), "lines": kind.lines, "sketch": kind.sketch}
    return {"cell": box.id, "holds": holds, "ticks": ticks} | room
