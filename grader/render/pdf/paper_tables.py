"""The columns of a paper's tables: how wide they are, and where a wide table goes on below."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from grader.render import document as doc
from problems.question import Box, Column

Look = Literal["data", "grid", "pen", "striped"]

# In millimetres, on A4. Letter is wider.
_PAGE_WIDTH, _PADDING, _LEAST, _WIDEST_BOX, _WIDEST_HEADING = 177, 3.2, 12, 46, 13
_DIGIT, _BOLD = 1.7, 1.16
"""The width of a digit at 10 pt, with a little to spare, and of a bold letter against it."""
_LEAST_BOX = {(False, False): 15.5, (False, True): 25, (True, False): 26, (True, True): 30}
"""By whether it is for a pen, and in large print."""
_LEAST_TO_TURN = 6
_NARROW, _BROAD = re.compile(r"[ .,·()/iltfrj-]"), re.compile(r"[A-Zmw∇Δ×%]")


@dataclass(frozen=True)
class Columns:
    look: Look
    is_large: bool

    @property
    def room(self) -> float:
        """Only the booklet's tables reach into the margin."""
        return _PAGE_WIDTH - (0 if self.look == "striped" else 17 if self.is_large else 13)

    def panels(self, table: doc.Table) -> list[dict[int, float]]:
        """The width of each column that a panel shows, by its place. Each has the rows' labels."""
        label, *least = self._least_widths(table)
        room = self.room - label
        sizes = (math.ceil(len(least) / count) for count in range(1, len(least) + 1))
        size = next((size for size in sizes if _fits(least, size, room)), 1)
        places = range(1, len(least) + 1)
        shown = (places[at : at + size] for at in range(0, len(least) or 1, size))
        return [
            {0: label} | self._widened(table, {at: min(least[at - 1], room) for at in some}, room)
            for some in shown
        ]

    def turned(self, table: doc.Table) -> doc.Table:
        """A long list of ordinates or levers runs across the page, if it fits."""
        labels = [str(row[0]) for row in table.rows]
        is_series = len(labels) >= _LEAST_TO_TURN and not any(map(str.isalpha, "".join(labels)))
        if not is_series or len(table.headings) > 3:
            return table
        corner, *titles = (name if isinstance(name, str) else name.title for name in table.headings)
        _, *columns = zip(*table.rows, strict=True)
        rows = [(title, *column) for title, column in zip(titles, columns, strict=True)]
        across = table._replace(headings=[corner, *labels], rows=rows, totals=())
        return across if len(self.panels(across)) == 1 else table

    def width_of(self, text: str) -> float:
        letters = len(text) - 0.35 * len(_NARROW.findall(text)) + 0.6 * len(_BROAD.findall(text))
        size = 1.9 if self.is_large else 0.95 if self.look == "striped" else 1
        return _PADDING + _DIGIT * size * letters

    def _least_widths(self, table: doc.Table) -> list[float]:
        labels, *columns = zip(*table.rows, strict=True)
        corner, *headings = table.headings or [""] * (1 + len(columns))
        most = {"data": 50, "grid": 42, "pen": 36, "striped": 60}[self.look]
        longest = max(map(self.width_of, _longest(labels))) * (_BOLD if table.totals else 1)
        label = max(min(longest, most * (1.4 if self.is_large else 1)), self._words_width(corner))
        least = [
            max(self._words_width(heading), self._entries_width(column), _LEAST)
            for heading, column in zip(headings, columns, strict=True)
        ]
        return [min(max(label, _LEAST), self.room / 2), *least]

    def _words_width(self, heading: str | Column) -> float:
        """A heading may wrap between its words."""
        title = heading if isinstance(heading, str) else heading.title
        return max([self._bold_width(word) for word in title.split(" ")], default=0)

    def _bold_width(self, text: str) -> float:
        return _PADDING + _BOLD * (self.width_of(text) - _PADDING)

    def _entries_width(self, column: Sequence[doc.Entry]) -> float:
        boxes = [entry for entry in column if isinstance(entry, Box)]
        if self.look == "pen" and any(box.kind.yes_no for box in boxes):
            return 46 if self.is_large else 32
        for_box = _LEAST_BOX[self.look == "pen", self.is_large]
        return max([*map(self.width_of, _longest(column)), for_box if boxes else 0])

    def _widened(self, table: doc.Table, least: dict[int, float], room: float) -> dict[int, float]:
        """Boxes, and the booklet's columns, take what room there is. Data take what they need."""
        if self.look == "data":
            titles = {at: table.headings[at] for at in least if table.headings}
            names = {at: t if isinstance(t, str) else t.heading for at, t in titles.items()}
            easy = {
                at: max(width, self._bold_width(names.get(at, "")[:_WIDEST_HEADING]) + 1)
                for at, width in least.items()
            }
            return easy if sum(easy.values()) <= room else least
        spare = (room - sum(least.values())) / (len(least) or 1)
        most = math.inf if self.look == "striped" else _WIDEST_BOX
        return {at: max(width, min(width + spare, most)) for at, width in least.items()}


def _fits(widths: Sequence[float], size: int, room: float) -> bool:
    return all(sum(widths[at : at + size]) <= room for at in range(0, len(widths), size))


def _longest(entries: Sequence[doc.Entry]) -> list[str]:
    """The few texts that may be the widest."""
    return sorted({entry for entry in entries if isinstance(entry, str)} | {""}, key=_by_length)[
        -3:
    ]


def _by_length(text: str) -> tuple[int, str]:
    return len(text), text
