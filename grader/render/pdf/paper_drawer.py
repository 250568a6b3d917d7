"""A paper's blocks as the plain data that `layouts/problems.typ` draws."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from grader.render import document as doc
from grader.render.pdf.drawer import Content, TypstDrawer
from grader.render.pdf.paper_tables import Columns, Look
from grader.render.pdf.pen_boxes import pen_box
from grader.render.pdf.pictures import picture_content
from grader.render.svg import svg
from problems.fixed_words import FixedWords
from problems.question import Box, Column

_FIGURE_SCALE, _FIGURE_WIDTH = 0.72, 360
"""So many pixels are half a page wide with small labels, and a whole page in large print."""
_MINUS, _UNIT_AT_END = re.compile(r"^-(?=\d)"), re.compile(r"(.+) \((\S+)\)")
# In millimetres.
_HALF_WIDTH, _LARGE_PICTURE, _WHOLE_PAGE = 84, (177, 130), (177, 195)


@dataclass(frozen=True)
class PaperDrawer(TypstDrawer):
    for_pen: bool = False
    is_large: bool = False

    def _fields(self, block: doc.Block) -> Content:
        match block:
            case doc.Table() if not block.wide:
                return self._set_table(block)
            case doc.Steps(steps, words):
                return {"steps": [_step(step, words) for step in steps]}
            case doc.Image(picture) if self.is_large:
                return picture_content(picture, _LARGE_PICTURE, fills=True)
            case doc.Figure(drawing):
                scale = 1 if self.is_large else _FIGURE_SCALE
                return {"svg": svg(drawing, scale, _FIGURE_WIDTH), "caption": drawing.caption}
        return super()._fields(block)

    def _set_table(self, table: doc.Table) -> Content:
        look: Look = "striped" if table.is_striped else "data"
        if look == "data" and any(isinstance(entry, Box) for row in table.rows for entry in row):
            look = "pen" if self.for_pen else "grid"
        columns, is_list = (
            Columns(look, self.is_large),
            table.is_striped and len(table.headings) == 2,
        )
        if look == "data":
            table = columns.turned(table)
        panels = columns.panels(table)
        if is_list:
            across = columns.room if self.is_large else _HALF_WIDTH
            table, panels = table._replace(headings=()), [{0: 0.72 * across, 1: 0.28 * across}]
        return {
            "look": look,
            "is_halved": is_list and not self.is_large,
            "title": table.title,
            "marks": table.marks,
            "notes": table.notes,
            "panels": [self._set_panel(table, widths, columns) for widths in panels],
        }

    def _set_panel(self, table: doc.Table, widths: dict[int, float], columns: Columns) -> Content:
        headings = [table.headings[at] for at in widths if table.headings]
        rows = [[self._filling(row[at]) for at in widths] for row in table.rows]
        # The layout measures only these, so they are all that come near their column's width.
        wrapping = [
            (y, x)
            for x, width in enumerate(widths.values())
            for y, row in enumerate(rows)
            if isinstance(text := row[x], str)
            and (len(text) > 10 or not x)
            and (1.3 * columns.width_of(text) > width or not text.isprintable())
        ]
        return {
            "headings": _with_units_apart(headings),
            "widths": [round(width, 1) for width in widths.values()],
            "rows": rows,
            "wrapping": wrapping,
            "totals": [*table.totals],
        }

    def _filling(self, entry: doc.Entry) -> doc.Entry | Content:
        if isinstance(entry, Box):
            return pen_box(entry, in_table=True) if self.for_pen else ""
        return _MINUS.sub("−", entry) if isinstance(entry, str) and entry[:1] == "-" else entry

    def formulas(self, blocks: Iterable[doc.Block]) -> list[Content]:
        """A formula sheet that is a picture is as large as its page allows."""
        return [
            {"kind": "Image", **picture_content(block.picture, _WHOLE_PAGE, fills=True)}
            if isinstance(block, doc.Image)
            else self.draw([block])[0]
            for block in blocks
        ]


def _with_units_apart(headings: Sequence[str | Column]) -> list[tuple[str, str]]:
    """The unit of the rows' labels goes on a second line if another column's does."""
    pairs = [(h, "") if isinstance(h, str) else (h.heading, h.unit) for h in headings]
    if any(unit for _, unit in pairs) and (found := _UNIT_AT_END.fullmatch(pairs[0][0])):
        pairs[0] = found[1], found[2]
    return pairs


def _step(step: doc.Step, words: FixedWords) -> Content:
    box, kind, label = step.box, step.box.kind, step.box.label
    if step.aside and not kind.by_hand:
        label += f" ({step.aside})" if kind.word or not label else f", {step.aside}"
    unit = f"{words('yes')} / {words('no')}" if kind.yes_no else box.unit
    return pen_box(box) | {"label": label, "unit": unit, "marks": step.marks}
