"""A document as the plain data that `layouts/blocks.typ` draws, and as a report's PDF."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from grader.render import document as doc
from grader.render.pdf.paper import PAGE_SIZES, PageSize
from grader.render.pdf.pictures import picture_content
from grader.render.pdf.typesetting import typeset
from grader.render.svg import svg
from grader.render.verdict_words import SYMBOL_OF_TONE
from problems.question import Box

Content = dict[str, Any]
_UNBROKEN = re.compile(r".{0,7}|[−\d.]+")
_MOST_IN_REPORT, _MOST_LONG = 8, 3
_LONGEST_NUMBER = 12


def document_pdf(
    blocks: Iterable[doc.Block], footer: str, size: PageSize, keyword: str = ""
) -> bytes:
    """Without a `footer`, its pages have no numbers."""
    page = {"footer": footer, "size": PAGE_SIZES[size], "keyword": keyword}
    return typeset("report", {"blocks": TypstDrawer(_MOST_IN_REPORT).draw(blocks), **page})


def even_width(columns: int, most: int) -> int:
    """How many columns each piece of a split table gets: ten go five and five, not nine and one."""
    return math.ceil(columns / math.ceil(columns / most)) if columns else 1


@dataclass(frozen=True)
class TypstDrawer:
    most_columns: int

    def draw(self, blocks: Iterable[doc.Block]) -> list[Content]:
        return [{"kind": type(block).__name__, **self._fields(block)} for block in blocks]

    def _fields(self, block: doc.Block) -> Content:
        """Most kinds go to the layout as they are."""
        match block:
            case doc.Table():
                return self._table(block)
            case doc.OwnLines(title, lines):
                return {"title": title, "lines": [*map(_own_line, lines)]}
            case doc.Image(picture):
                return picture_content(picture)
            case doc.Figure(drawing):
                return {"svg": svg(drawing), "caption": drawing.caption}
        fields = block._asdict()
        if "blocks" in fields:
            fields["blocks"] = self.draw(fields["blocks"])
        return fields

    def _table(self, table: doc.Table) -> Content:
        count = len(table.headings or table.rows[0]) if table.headings or table.rows else 0
        is_long = any(_is_long(entry) for row in table.rows for entry in row)
        most = count if table.wide else _MOST_LONG if is_long else self.most_columns
        width = even_width(count - 1, most) if count else 1
        panels = [
            self._panel(table, (0, *range(start, min(start + width, count))))
            for start in range(1, max(count, 2) if count else 0, width)
        ]
        return {
            "look": "list" if table.wide else "grid",
            "title": table.title,
            "marks": table.marks,
            "notes": table.notes,
            "panels": panels,
        }

    def _panel(self, table: doc.Table, shown: Sequence[int]) -> Content:
        headings = [table.headings[at] for at in shown if table.headings]
        rows = [[self._entry(row[at]) for at in shown] for row in table.rows]
        return {
            "headings": [(h, "") if isinstance(h, str) else (h.heading, h.unit) for h in headings],
            "rows": rows,
            "is_one_line": all(map(_is_one_line, rows)),
            "asked": [any(isinstance(row[at], Box) for row in table.rows) for at in shown],
            "wide": table.wide,
            "totals": [*table.totals],
        }

    def _entry(self, entry: doc.Entry) -> str | Content | None:
        if isinstance(entry, Box):
            return ""
        return entry._asdict() if isinstance(entry, doc.Cell | doc.Meter) else entry


def _own_line(line: doc.OwnLine) -> Content:
    words = [span._replace(text=span.text.replace("\t", "    ")) for span in line.words]
    return line._asdict() | {"words": words, "symbol": SYMBOL_OF_TONE.get(line.verdict, "")}


def _is_one_line(row: Sequence[str | Content | None]) -> bool:
    """Its label has no line feed, and each entry is too short to wrap or is a bare number."""
    label, *entries = [entry or "" for entry in row]
    return (
        isinstance(label, str)
        and label.isprintable()
        and all(isinstance(entry, str) and _UNBROKEN.fullmatch(entry) for entry in entries)
    )


def _is_long(entry: doc.Entry) -> bool:
    """What a student wrote may be too long for a narrow column."""
    return isinstance(entry, doc.Cell) and len(entry.words) > _LONGEST_NUMBER
