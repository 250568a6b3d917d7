"""The question's statement, givens and figure."""

from rich.cells import cell_len
from rich.style import Style
from rich.text import Text
from textual.app import ComposeResult
from textual.containers import VerticalScroll
from textual.widgets import Static

from problems.drawing import Drawing
from problems.numbers import with_unit
from problems.question import Datum, Question
from tui.figure import draw
from tui.palette import Palette, palette_of
from tui.text import cut, one_line, wrap

_WIDEST = 100
_FIGURE_HEIGHTS = 10, 20


class Statement(VerticalScroll, can_focus=False):
    DEFAULT_CSS = """
    Statement { padding-left: 1; scrollbar-gutter: stable; }
    """

    def __init__(self, question: Question) -> None:
        super().__init__()
        self.question = question
        self._body = Static()

    def compose(self) -> ComposeResult:
        yield self._body

    def on_mount(self) -> None:
        self.app.theme_changed_signal.subscribe(self, lambda _: self.redraw())

    def on_resize(self) -> None:
        self.redraw()

    def redraw(self) -> None:
        width = min(_WIDEST, self.scrollable_content_region.width - 1)
        if width >= 10:
            lines = statement_lines(self.question, width, self.size.height, palette_of(self.app))
            self._body.update(Text("\n").join(lines))


def statement_lines(question: Question, width: int, height: int, palette: Palette) -> list[Text]:
    lines = [Text(line) for text in question.statement for line in (*wrap(text, width), "")]
    givens = _givens(question, width, palette)
    if question.figure and len(lines) + len(givens) + _FIGURE_HEIGHTS[0] > height:
        # The figure is worth more than a tidy list.
        items = [_given(datum.label, datum, "", palette["title"]) for datum in question.data]
        givens = min(givens, _run_together(items, width), key=len)
    lines += givens
    if question.figure:
        lines += figure_lines(question.figure, width, height - len(lines), palette)
    return lines


def figure_lines(figure: Drawing, width: int, room: int, palette: Palette) -> list[Text]:
    """With its caption, in the room that is left unless that is too little to make it out."""
    caption = [Text(line.center(width), palette["muted"]) for line in wrap(figure.caption, width)]
    least, most = _FIGURE_HEIGHTS
    return [*draw(figure, width, max(least, min(room - len(caption), most)), palette), *caption]


def givens_strip(question: Question, width: int, palette: Palette) -> Text:
    """The givens by their names in expressions, for a screen with no room for the statement."""
    items = [_given(datum.name, datum, palette["name"], "") for datum in question.data]
    return Text("\n").join(_run_together(items, width))


def _given(name: str, datum: Datum, name_style: Style | str, value_style: Style | str) -> Text:
    value = one_line(with_unit(datum.text, datum.unit))
    return Text.assemble((one_line(name), name_style), " ", (value, value_style))


def _run_together(items: list[Text], width: int) -> list[Text]:
    lines: list[Text] = []
    for item in items:
        if lines and lines[-1].cell_len + 3 + item.cell_len <= width:
            lines[-1].append("   ").append(item)
        else:
            lines.append(item)
    return lines


def _givens(question: Question, width: int, palette: Palette) -> list[Text]:
    if not question.data:
        return []
    labels = min(width // 2, max(cell_len(datum.label) for datum in question.data))
    values = [wrap(with_unit(d.text, d.unit), width - labels - 2) for d in question.data]
    widest = max(cell_len(line) for value in values for line in value)
    lines = []
    for datum, value in zip(question.data, values, strict=True):
        label = wrap(datum.label, labels)
        for row in range(max(len(label), len(value))):
            line = Text("".join(label[row : row + 1]))
            line.pad_right(labels + 2 - line.cell_len)
            line.append("".join(value[row : row + 1]), palette["title"])
            if row == 0 and labels + widest + 4 + len(datum.name) <= width:
                line.pad_right(labels + widest + 4 - line.cell_len)
                line.append(cut(datum.name, width), palette["name"])
            lines.append(line)
    return [*lines, Text()]
