"""A table as lines of text. Too wide, it goes on below with its row labels, and cuts no number."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

from grader.render import document as doc
from grader.render.text_lines import Line, broken, line_width, pieces, text_width, wrapped
from problems.question import Box

_LONGEST_WORD = 12
_METER = 10

_Cell = list[Line]


def table_lines(table: doc.Table, width: int, is_ruled: bool) -> Iterator[Line]:
    """A table that is not ruled is set as tightly as a booklet's."""
    titles = [name if isinstance(name, str) else name.title for name in table.headings]
    rows = [[_cell(entry) for entry in row] for row in table.rows]
    _hang_symbols(table, rows)
    count = len(titles or rows[0]) if titles or rows else 0
    widths = [
        max([min(_LONGEST_WORD, text_width(word)) for word in title.split()], default=0)
        for title in titles or [""] * count
    ]
    for row in rows:
        widths = [max(most, *map(line_width, cell)) for most, cell in zip(widths, row, strict=True)]
    wide = set(table.wide or (0,))
    is_cramped = not is_ruled and 0 <= width - sum(widths) - (count - 1) < count - 1
    gap = 3 if is_ruled else 1 if is_cramped else 2
    room = width - (4 if is_ruled else 0)
    spare = room - gap * (count - 1) - sum(w for at, w in enumerate(widths) if at not in wide)
    for done, at in enumerate(sorted(wide & {*range(count)}, key=widths.__getitem__)):
        widths[at] = min(widths[at], max(width // 3 // len(wide), spare // (len(wide) - done)))
        spare -= widths[at]
    headings = [broken([(title, "heading")]) for title in titles]
    for shown in _panels(widths, gap, room):
        panel = _Panel(shown, widths, wide, gap, is_ruled)
        if is_ruled:
            yield panel.rule("┌┬┐")
        elif shown[1:] and 1 not in shown:
            yield []
        if headings:
            yield from panel.row(headings, is_heading=True)
        for number, row in enumerate(rows):
            if number in table.totals or (headings and not number):
                yield panel.rule("├┼┤")
            is_stripe = number % 2 and not is_ruled and not table.wide
            for line in panel.row(row):
                yield [(text, f"stripe {role}") for text, role in line] if is_stripe else line
        if is_ruled:
            yield panel.rule("└┴┘")


def _cell(entry: doc.Entry) -> _Cell:
    if isinstance(entry, doc.Cell):
        lines = broken(pieces(entry.words, entry.tone))
        if below := entry.below:
            lines += broken([(below.text, below.tone or "quiet")])
        return lines
    if isinstance(entry, Box):
        return [[("_____", "quiet")]]
    if isinstance(entry, doc.Meter):
        return [[(("█" * round(_METER * entry.share)).ljust(_METER, "░"), "quiet")]]
    text = entry or ""
    return [[(text, "")]] if text.isprintable() else broken([(text, "")])


def _hang_symbols(table: doc.Table, rows: list[list[_Cell]]) -> None:
    """A verdict's symbol stands clear of a column, so that the digits stay in line."""
    for at, column in enumerate(zip(*table.rows, strict=True)):
        if any(
            isinstance(entry, doc.Cell) and entry.below and entry.below.tone for entry in column
        ):
            for row in rows:
                row[at][0].append(("  ", ""))


def _panels(widths: Sequence[int], gap: int, room: int) -> Iterator[list[int]]:
    shown = [0]
    for at in range(1, len(widths)):
        if shown[1:] and sum(widths[column] + gap for column in shown) + widths[at] > room:
            yield shown
            shown = [0]
        shown.append(at)
    if widths:
        yield shown


class _Panel:
    """The columns that stand side by side. Words are set to the left, and numbers to the right."""

    def __init__(
        self, shown: list[int], widths: list[int], wide: set[int], gap: int, is_ruled: bool
    ) -> None:
        self.columns = [(at, widths[at], at == 0 or at in wide) for at in shown]
        self.gap, self.is_ruled = gap, is_ruled

    def rule(self, corners: str) -> Line:
        left, middle, right = list(corners)
        dashes = ["─" * width for _, width, _ in self.columns]
        if self.is_ruled:
            return [(f"{left}─{f'─{middle}─'.join(dashes)}─{right}", "rule")]
        return [(("─" * self.gap).join(dashes), "rule")]

    def row(self, cells: Sequence[_Cell], is_heading: bool = False) -> list[Line]:
        """Headings stand on the bottom line."""
        order = -1 if is_heading else 1
        stacks = [
            [part for line in cells[at] for part in wrapped(line, width)][::order]
            for at, width, _ in self.columns
        ]
        between = (" │ ", "rule") if self.is_ruled else (" " * self.gap, "")
        lines = []
        for level in zip_longest(*stacks, fillvalue=[]):
            line: Line = []
            for (_, width, is_left), part in zip(self.columns, level, strict=True):
                fill = (" " * (width - line_width(part)), "")
                line += (between, *part, fill) if is_left else (between, fill, *part)
            lines.append([("│ ", "rule"), *line[1:], (" │", "rule")] if self.is_ruled else line[1:])
        return lines[::order]
