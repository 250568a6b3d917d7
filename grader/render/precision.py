"""The words beside a box that asks for so many digits, which the rounding rule gives way to."""

from collections.abc import Iterator

from problems.fixed_words import IN_ENGLISH, FixedWords
from problems.question import Box, Table


def asked_precision(box: Box, words: FixedWords = IN_ENGLISH) -> str:
    """`to 2 decimals`; empty where the tolerance is a band."""
    if box.precision is None or box.is_exact:
        return ""
    key, count = f"to_{box.precision.kind}", box.precision.count
    return words(key, count=count) if words.translates(key) else f"to {box.tolerance}"


def table_precision(table: Table, words: FixedWords = IN_ENGLISH) -> Iterator[str]:
    """A sentence for each column that asks, or for each cell where a column's cells differ."""
    if all(box.precision is None or box.is_exact for box in table.boxes):
        return
    for at, column in enumerate(table.columns):
        boxes = [cell for row in table.rows if isinstance(cell := row.cells[at], Box)]
        asked = {box.label: asked_precision(box, words) for box in boxes}
        if len(set(asked.values())) == 1:
            asked = {column.heading: asked_precision(boxes[0], words)}
        yield from (words("give", name=name, digits=how) for name, how in asked.items() if how)
