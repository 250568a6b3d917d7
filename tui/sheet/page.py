"""A worksheet as lines of text for one width. Colours are left to the widget."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from rich.cells import cell_len, set_cell_size

from grader.render.printed_marks import PrintedMarks
from grader.sheets.grid.panels import is_whole_part
from problems.numbers import show_marks
from problems.question import Box, Part, Printed, Table
from tui.sheet.places import Block, Cell, Place, Places
from tui.text_fitting import cut, left, right, wrap

_NARROWEST, _ROOMY, _WIDEST = 3, 10, 14
_STEP_WIDTH = 12
_WIDEST_PROSE = 88
CARET = "\ue000"
"""Stands in a written answer where it is being typed."""
_SYMBOL = 2
"""Each cell ends with room for a verdict's symbol."""


class Span(NamedTuple):
    text: str
    role: str = "plain"
    cell: str = ""
    """For a cell, the text is only a placeholder of the right width."""
    option: str = ""
    """The letter, where the text is an option of the cell."""
    is_prose: bool = False
    """The text is a line of the cell's own words."""


Line = list[Span]


class Page:
    def __init__(self, places: Places, marks: PrintedMarks, shown: Callable[[str], str]) -> None:
        """`shown` gives the text that stands in a box."""
        self.places, self.marks, self.shown = places, marks, shown
        self.lines: list[Line] = []
        self.line_of: dict[str, int] = {}
        self.extent: dict[Block, tuple[int, int]] = {}
        """Each block's first and last line, with its headings."""
        self._first_column: dict[Block, int] = {}

    def lay_out(self, width: int, cursor: Place | None) -> None:
        self.lines = []
        for part, blocks in self.places.parts:
            top = len(self.lines)
            self.lines += _prompt(part, self.marks.parts[part.id], width)
            for block in blocks:
                if block.table:
                    here = cursor if cursor and cursor.block is block else None
                    self.lines += self._table(block, block.table, width, here)
                else:
                    self.lines += self._steps(block, part, width)
                self.extent[block] = top, len(self.lines) - 1
                self.lines.append([])
                top = len(self.lines)
            if for_working := self.marks.for_working(part.id):
                if blocks:
                    self.lines.pop()
                self.lines += [Span(f"[{for_working}]", "muted")], []
        del self.lines[-1:]
        self.line_of = {}
        for y, line in enumerate(self.lines):
            for span in line:
                if span.cell and (span.cell not in self.line_of or CARET in span.text):
                    self.line_of[span.cell] = y

    def cell_at(self, x: int, y: int) -> Span | None:
        line = self.lines[y] if 0 <= y < len(self.lines) else []
        for span in line:
            x -= cell_len(span.text)
            if x < 0 and span.cell:
                return span
        return None

    def _marks_beside(self, block: str) -> str:
        share = self.marks.blocks.get(block)
        if share is None or self.places.worked:
            return ""
        marks = show_marks(share.marks)
        if share.steps > 1:
            marks = self.marks.words("shared_marks", marks=marks, count=share.steps)
        return f" [{marks}]"

    def _steps(self, block: Block, part: Part, width: int) -> Iterator[Line]:
        first = block.rows[0][0]
        if isinstance(first, Box) and first.kind.by_hand:
            width = min(width, _WIDEST_PROSE)
            if not (part.id and is_whole_part(first, part)):
                label = first.label + self._marks_beside(first.id)
                yield from ([Span(line)] for line in wrap(label, width))
            yield from self._prose(first, width, self.shown(first.id))
            return
        cells = (place.cell for place in self.places.values() if not place.block.table)
        steps = {cell.id: cell for cell in cells if isinstance(cell, Box) and not cell.kind.by_hand}
        units = min(12, max(cell_len(_unit(box)) for box in steps.values()))
        marks = max(len(self._marks_beside(id)) for id in steps)
        room = max(8, width - _STEP_WIDTH - _SYMBOL - units - marks - 3)
        labels = min(room, max(cell_len(box.label) for box in steps.values()))
        for box in (steps[id] for id in block.boxes):
            *above, last = wrap(box.label, labels)
            yield from ([Span(text)] for text in above)
            yield [
                Span(last),
                Span(" " + set_cell_size(" ·" * labels, labels)[cell_len(last) :] + " ", "rule"),
                Span(" " * (_STEP_WIDTH + _SYMBOL), cell=box.id),
                Span(" " + left(_unit(box), units)),
                Span(self._marks_beside(box.id), "muted"),
            ]
            for option in box.kind.lettered:
                for index, text in enumerate(wrap(option, width - 5)):
                    yield [Span(" " * (5 if index else 2)), Span(text, "plain", box.id, option[0])]

    def _prose(self, box: Box, width: int, text: str) -> Iterator[Line]:
        lines = wrap(text, width - 2)
        if box.kind.sketch:
            yield [Span("Draw this on paper. A note may go here.", "muted")]
        else:
            lines += [""] * (box.kind.lines - len(lines))
        yield from ([Span(left(f" {line}", width), cell=box.id, is_prose=True)] for line in lines)

    def _table(self, block: Block, table: Table, width: int, here: Place | None) -> Iterator[Line]:
        labels = max(cell_len(text) for text in (table.row_heading, *(r.label for r in table.rows)))
        labels = max(1, min(labels, width // 3))
        widths = _column_widths(table, width - labels, self.shown)
        visible = self._visible(block, widths, width - labels, here)
        span = labels + sum(widths[column] + 1 for column in visible)
        before, after = visible.start, len(widths) - visible.stop
        hidden = (before, f"◀ {before} more"), (after, f"{after} more ▶")
        more = "  ".join(text for count, text in hidden if count)
        if table.title or more:
            title = cut(table.title + self._marks_beside(table.id), max(1, width - len(more) - 1))
            gap = " " * max(1, span - cell_len(title) - len(more))
            yield [Span(title, "title"), Span(gap), Span(more, "accent")]
        headings = [wrap(table.columns[at].title, widths[at] - 1) for at in visible]
        for level in range(-max(map(len, headings), default=1), 0):
            line = [Span(left(table.row_heading if level == -1 else "", labels), "heading")]
            for at, words in zip(visible, headings, strict=True):
                text = words[level] if -level <= len(words) else ""
                # A heading stands over the digits, unless it needs the symbol's room too.
                inner = widths[at] - (_SYMBOL if cell_len(text) <= widths[at] - _SYMBOL else 1)
                role = "heading_here" if here and at == here.column else "heading"
                line.append(Span(" " + left(right(text, inner), widths[at]), role))
            yield line
        yield [Span("─" * span, "rule")]
        for index, row in enumerate(table.rows):
            if block.is_total(index):
                yield [Span("─" * span, "rule")]
            role = "heading_here" if here and index == here.row else "plain"
            line = [Span(left(row.label, labels), role)]
            for at in visible:
                cell = row.cells[at]
                line += Span(" "), Span(" " * widths[at], cell=cell.id if cell else "")
            yield line

    def _visible(self, block: Block, widths: list[int], room: int, here: Place | None) -> range:
        """The columns that fit, moved no further than it takes to show the cursor."""

        def fit(first: int, last: int) -> bool:
            return sum(width + 1 for width in widths[first : last + 1]) <= room

        first = self._first_column.get(block, 0)
        if here:
            first = min(first, here.column)
            while first < here.column and not fit(first, here.column):
                first += 1
        while first and fit(first - 1, len(widths) - 1):
            first -= 1
        self._first_column[block] = last = first
        while last + 1 < len(widths) and fit(first, last + 1):
            last += 1
        return range(first, min(last + 1, len(widths)))


def _column_widths(table: Table, room: int, shown: Callable[[str], str]) -> list[int]:
    """Wide enough for every number, and roomier where the screen allows."""

    def needs(cell: Cell | None) -> int:
        if isinstance(cell, Printed):
            return cell_len(cell.text)
        return min(_WIDEST, max(_NARROWEST, cell_len(shown(cell.id)))) if cell else 1

    least = [
        max(
            _SYMBOL + max((needs(row.cells[index]) for row in table.rows), default=1),
            1 + min(_WIDEST, max(map(cell_len, column.title.split()), default=0)),
        )
        for index, column in enumerate(table.columns)
    ]
    for floor in range(_ROOMY + _SYMBOL, _NARROWEST, -1):
        widths = [max(width, floor) for width in least]
        if sum(widths) + len(widths) <= room:
            return widths
    return least


def _prompt(part: Part, marks: float, width: int) -> list[Line]:
    if not part.id:
        return []
    text = f"({part.id}) {part.prompt}  [{show_marks(marks)}]"
    return [[Span(line, "prompt")] for line in wrap(text, width)]


def _unit(box: Box) -> str:
    return "yes/no" if box.kind.yes_no else box.kind.wanted or box.unit
