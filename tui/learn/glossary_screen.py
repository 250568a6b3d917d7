"""Every term with its meaning, narrowed as one types."""

from rich.padding import Padding
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Input

from problems.lessons.glossary import glossary, look_up
from tui import keys
from tui.palette import Palette
from tui.practice.home_entries import Chosen, Goal
from tui.screen_frame import FramedScreen
from tui.scrolling_text import Reader, Views


class GlossaryScreen(FramedScreen[None]):
    BINDINGS = [
        keys.BACK.does("dismiss", "Leave the glossary", "Back"),
        Binding("down", "scroll(1)", "Scroll", key_display="↑↓"),
        Binding("up", "scroll(-1)", show=False),
        Binding("pagedown", "scroll(15)", show=False),
        Binding("pageup", "scroll(-15)", show=False),
        keys.LESSON.does("lesson", "Open the lesson for the first term", "Lesson", priority=True),
    ]
    DEFAULT_CSS = "GlossaryScreen Input { max-width: 96; }"

    def __init__(self) -> None:
        super().__init__("Glossary", f"{len(glossary())} terms")
        self.search = Input(placeholder="Type a word or a symbol, as GZ or rho", compact=True)
        self.reader = Reader(self._views)
        self.reader.can_focus = False

    def body(self) -> ComposeResult:
        yield from (self.search, self.reader)

    def on_input_changed(self) -> None:
        self.reader.redraw()
        self.reader.scroll_home(animate=False)

    def on_input_submitted(self) -> None:
        self.action_lesson()

    def action_scroll(self, lines: int) -> None:
        self.reader.scroll_relative(y=lines, animate=False)

    def action_lesson(self) -> None:
        if terms := look_up(self.search.value):
            self.post_message(Chosen(self, Goal("term", terms[0].topic, part=terms[0].name)))

    def _views(self, width: int, palette: Palette) -> Views:
        terms = look_up(self.search.value)
        for term in terms:
            symbols = "".join(f"  {symbol}" for symbol in term.symbols), palette["accent"]
            topic = f"  · {term.topic}", palette["muted"]
            yield Text.assemble((term.name, palette["title"]), symbols, topic)
            yield Padding(Text(term.says), (0, 0, 1, 2))
        if not terms:
            yield Text("No term matches.", palette["muted"])
