"""The boxes and tables of a paper that is written on with a pen."""

import math
from collections.abc import Sequence
from typing import Any, Literal

from grader.render.document import Table
from problems.compose.givens_text import OPPOSITE
from problems.question import LETTERS, Box, Part

Holds = Literal["number", "ticks", "word", "work", "room"]
"""Work is what a person marks: sentences, or a sketch. A room is for free working."""

# In millimetres.
RULING = 9
"""From one line of a room to the next, as `layouts/pen.typ` draws them."""
_TEXT_WIDTH, _PRINTED, _LEAST_BOX, _LEAST_TICKS, _WIDEST_BOX = 164, 20, 26, 32, 46
_LEAST_LINES, _MOST_LINES, _LINES_PER_MARK, _LEAST_MARKS = 3, 40, 1.5, 10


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


def ruled_lines(part: Part, problem_marks: float) -> int:
    """For the working of a part. A small weight makes a problem no shorter to work."""
    marks = part.working_marks + sum(box.marks for box in part.boxes if box.kind.is_number)
    if not marks:
        return _LEAST_LINES
    marks *= max(1, _LEAST_MARKS / problem_marks)
    return min(_LEAST_LINES + math.ceil(_LINES_PER_MARK * marks), _MOST_LINES)


def most_columns(table: Table) -> int:
    """How many go side by side, where the table is split into even pieces that fit the page."""
    least, room = _least_widths(table), _TEXT_WIDTH - _label_width(table)
    widths = (math.ceil(len(least) / pieces) for pieces in range(1, len(least) + 1))
    fitting = (
        width
        for width in widths
        if all(sum(least[at : at + width]) <= room for at in range(0, len(least), width))
    )
    return next(fitting, 1)


def column_widths(table: Table, shown: Sequence[int]) -> Sequence[float]:
    """The first that is `shown` holds the row labels. Boxes take what room there is."""
    label, least = _label_width(table), _least_widths(table)[shown[1] - 1 : shown[-1]]
    takers = [width for width in least if width > _PRINTED] or least
    extra = (_TEXT_WIDTH - label - sum(least)) / len(takers)
    return [label, *(min(w + extra, _WIDEST_BOX) if w in takers else w for w in least)]


def _label_width(table: Table) -> float:
    letters = max(len(str(row[0])) for row in (table.headings, *table.rows))
    return min(max(14, 4 + 1.8 * letters), 36)


def _least_widths(table: Table) -> list[int]:
    _, *columns = zip(*table.rows, strict=True)
    kinds = ([cell.kind for cell in column if isinstance(cell, Box)] for column in columns)
    return [
        _LEAST_TICKS if any(kind.yes_no for kind in some) else _LEAST_BOX if some else _PRINTED
        for some in kinds
    ]
