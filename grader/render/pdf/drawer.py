"""A document as the plain data that `layouts/blocks.typ` draws, and as a report's PDF."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from grader.render import document as doc
from grader.render.pdf.paper import PAGE_SIZES, PageSize
from grader.render.pdf.pen_boxes import column_widths, most_columns, pen_box
from grader.render.pdf.pictures import picture_content
from grader.render.pdf.typesetting import typeset
from grader.render.svg import svg
from grader.render.verdict_words import SYMBOL_OF_TONE
from problems.fixed_words import FixedWords
from problems.question import Box

Content = dict[str, Any]
_UNBROKEN = re.compile(r".{0,7}|[−\d.]+")
_MOST_IN_REPORT, _MOST_STRIPED, _MOST_LONG = 8, 12, 3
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
    for_pen: bool = False

    def draw(self, blocks: Iterable[doc.Block]) -> list[Content]:
        return [{"kind": type(block).__name__, **self._fields(block)} for block in blocks]

    def _fields(self, block: doc.Block) -> Content:
        """Most kinds go to the layout as they are."""
        match block:
            case doc.Table():
                return self._table(block)
            case doc.Steps(steps, words):
                return {"steps": [self._step(step, words) for step in steps]}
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

    def _step(self, step: doc.Step, words: FixedWords) -> Content:
        box, kind, label = step.box, step.box.kind, step.box.label
        if step.aside and not kind.by_hand:
            label += f" ({step.aside})" if kind.word else f", {step.aside}"
        return pen_box(box) | {
            "label": label,
            "unit": f"{words('yes')} / {words('no')}" if kind.yes_no else box.unit,
            "marks": step.marks,
            "covers": words("boxes", count=step.shared_by) if step.shared_by > 1 else "",
        }

    def _table(self, table: doc.Table) -> Content:
        count = len(table.headings or table.rows[0]) if table.headings or table.rows else 0
        is_for_pen = self.for_pen and not table.is_striped
        most = _MOST_STRIPED if table.is_striped else self.most_columns
        if any(_is_long(entry) for row in table.rows for entry in row):
            most = _MOST_LONG
        most = count if table.wide else most_columns(table) if is_for_pen else most
        width = even_width(count - 1, most) if count else 1
        panels = []
        for start in range(1, max(count, 2) if count else 0, width):
            shown = (0, *range(start, min(start + width, count)))
            panel = self._panel(table, shown)
            panels.append(panel | {"widths": column_widths(table, shown)} if is_for_pen else panel)
        look = "striped" if table.is_striped else "pen" if is_for_pen else "grid"
        return {
            "look": "list" if table.wide else look,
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
            return pen_box(entry, in_table=True) if self.for_pen else ""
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
