"""The widget that shows the question. Unlike a `Reader`, it lets the mouse select its text."""

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import VerticalScroll
from textual.widgets import Static

from problems.question import Question
from tui.palette import palette_of
from tui.question_text import statement_lines

_WIDEST = 100


class Statement(VerticalScroll, can_focus=False):
    DEFAULT_CSS = "Statement { padding-left: 1; scrollbar-gutter: stable; }"

    def __init__(self, question: Question, footnote: str = "") -> None:
        super().__init__()
        self.question, self.footnote = question, footnote
        self._body = Static()
        self._body.auto_links = False

    def compose(self) -> ComposeResult:
        yield self._body

    def on_mount(self) -> None:
        self.app.theme_changed_signal.subscribe(self, lambda _: self.redraw())

    def on_resize(self) -> None:
        self.redraw()

    def redraw(self) -> None:
        width = min(_WIDEST, self.scrollable_content_region.width - 1)
        if width >= 10:
            palette = palette_of(self.app)
            lines = statement_lines(self.question, width, self.size.height, palette)
            if self.footnote:
                lines += Text(), Text(self.footnote, palette["muted"])
            self._body.update(Text("\n").join(lines))
