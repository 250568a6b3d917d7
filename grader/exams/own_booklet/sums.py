"""The rows of a table of tanks or holds that add up other rows."""

import re
from collections.abc import Sequence
from itertools import accumulate

from grader.exams.own_booklet.page import Figure, Line, Row, is_number
from grader.exams.own_booklet.table_finder import Block
from grader.exams.own_booklet.vocabulary import LABELS
from grader.files.cells import cell_text

_SUM = re.compile(
    r"(?<![^\W\d])((sub|grand)?-?t[o0]tals?|tot|ttl|sums?|all|altogether|overall|combined|[σ∑]"
    r"|summe|gesamt|totaal|totale|summa|suma|toplam|итого|всего)(?![^\W\d])|合计|合計",
    re.IGNORECASE,
)
_ADDED = ("volume", "mass", "free_surface_moment", "grain_filled", "grain_partly_filled")
_MOST_ADDED = 200


def is_called_a_sum(line: Line, block: Block) -> bool:
    """By its words up to its first figure. A remark further on names nothing."""
    first = min((at for at, heading in block.columns if heading.key not in LABELS), default=0)
    words = (cell_text(cell) for cell in line.cells[: first + 1] if not is_number(cell))
    return any(map(_SUM.search, words))


def sums_among(rows: Sequence[Row]) -> list[int]:
    """Whatever it is called, a row is a sum if it adds up the rows just above it or below it."""
    sums: list[int] = []
    for at, row in enumerate(rows):
        above = [rows[n] for n in reversed(range(max(at - _MOST_ADDED, 0), at)) if n not in sums]
        if _adds_up(row, above) or _adds_up(row, rows[at + 1 : at + 1 + _MOST_ADDED]):
            sums.append(at)
    return sums


def _adds_up(row: Row, others: Sequence[Row]) -> bool:
    """A centre tank may hold as much as two wing tanks, but has not their free surface too."""
    own = {key: value for key in _ADDED if key in row and (value := row[key].value)}
    running = [accumulate([other[key].value or 0.0 for other in others]) for key in own]
    for count, totals in enumerate(zip(*running, strict=True), 1):
        pairs = zip(totals, own.values(), strict=True)
        if count > 1 and all(_is_rounding(*pair, count) for pair in pairs):
            return _lies_among(row, others[:count])
    return False


def _is_rounding(total: float, written: float, count: int) -> bool:
    return abs(total - written) <= min(0.5 * count, 0.003 * written)


def _lies_among(row: Row, parts: Sequence[Row]) -> bool:
    """The next space along may be as large as the two before it, but lies beyond them."""
    places = [place for place in map(_lcg, parts) if place is not None]
    own = _lcg(row)
    if not (own and places):
        return True
    return min(places) <= own <= max(places)


def _lcg(row: Row) -> float | None:
    figure = row["lcg"].figure if "lcg" in row else None
    if not isinstance(figure, Figure):
        return None
    return -figure.value if figure.side == "aft" else figure.value
