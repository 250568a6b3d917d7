"""Notes on the rows of free working, of which each cause is told once."""

from collections.abc import Iterator

from grader.render.plurals import first_few

_MOST_CAUSES = 10


class RowNotes:
    def __init__(self) -> None:
        self._rows: dict[str, dict[str, None]] = {}

    def add(self, row: int, sentence: str) -> None:
        """`row` counts from 0."""
        self._rows.setdefault(sentence, {})[str(row + 1)] = None

    def __iter__(self) -> Iterator[str]:
        for sentence, rows in list(self._rows.items())[:_MOST_CAUSES]:
            where = f"{'rows' if len(rows) > 1 else 'row'} {first_few(list(rows))}"
            yield f"Working, {where} of the sheet: {sentence[0].lower()}{sentence[1:]}"
        if (more := len(self._rows) - _MOST_CAUSES) > 0:
            yield f"The working has {more} more faults like these."
