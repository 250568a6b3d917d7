"""The ship's booklet, beside the worksheet."""

import math
from collections.abc import Iterator

from rich.text import Text

from grader.files.control_characters import printable
from grader.render.booklet_tables import booklet_blocks, booklet_title
from grader.render.document import Table
from problems.seeded_booklet import Booklet
from tui.document_text import drawn
from tui.palette import Palette
from tui.scrolling_text import Anchor, Reader, Views


class BookletPane(Reader, can_focus=False):
    def __init__(self, ship: Booklet) -> None:
        super().__init__(self._views, widest=120)
        self._ship = ship

    def _views(self, width: int, palette: Palette) -> Views:
        yield Anchor("")
        yield Text(printable(booklet_title(self._ship)), palette["section"])
        for index, table in enumerate(booklet_blocks(self._ship)):
            yield Anchor(table.title) if index else Text()
            yield from drawn(self._pages(table), width, palette)

    def _pages(self, table: Table) -> Iterator[Table]:
        """Each with the headings again, so that no figure is read far from its own."""
        count = math.ceil(len(table.rows) / max(8, self.size.height - 6))
        size = math.ceil(len(table.rows) / (count or 1)) or 1
        for start in range(0, len(table.rows) or 1, size):
            yield table._replace(
                title="" if start else table.title,
                rows=table.rows[start : start + size],
                notes=table.notes if start + size >= len(table.rows) else (),
            )
