"""The first screen: lessons and problems by topic, with the student's progress."""

from contextlib import closing
from itertools import islice

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical
from textual.widgets import Input, Static

from grader.files.control_characters import printable
from tui.learn.library_screen import LibraryScreen
from tui.palette import palette_of
from tui.practice.history import History
from tui.practice.overview import Overview
from tui.practice.problem_library import Library

_MOST_MISTAKES = 3
_SCREENFUL = 60


class _Search(Input):
    """Leaves `?` to the help."""

    # Without priority, or they would overtake the keys that were typed before them.
    BINDINGS = [
        Binding("down", "screen.move('cursor_down')", "Choose", key_display="↑↓"),
        Binding("enter", "screen.choose", "Open"),
    ]

    def check_consume_key(self, key: str, character: str | None) -> bool:
        return character != "?" and super().check_consume_key(key, character)

    def on_key(self, event: events.Key) -> None:
        if event.character == "?":
            event.prevent_default()


class HomeScreen(LibraryScreen):
    BINDINGS = [
        Binding("up", "move('cursor_up')", show=False),
        Binding("pagedown", "move('page_down')", show=False),
        Binding("pageup", "move('page_up')", show=False),
        Binding("escape", "clear", show=False),
    ]
    DEFAULT_CSS = """
    HomeScreen {
        #list { width: 1fr; }
        #standing, #warning { max-height: 6; }
        #warning { padding: 0 1; background: $surface; color: $error; text-style: bold; }
    }
    """

    def __init__(self, library: Library, history: History, warnings: list[str]) -> None:
        with closing(History(None)) as empty:
            unread = Overview(library, empty)
        super().__init__("Keelmark · learn ship hydrostatics", unread, history)
        self.warnings = warnings
        self.search = _Search(
            placeholder="Type to search problems, lessons and terms", compact=True
        )
        self._listed = ""
        self._most: int | None = _SCREENFUL
        """The first screen waits only for the lines that it can show, however large the bank."""
        self.options.can_focus = False

    def body(self) -> ComposeResult:
        if self.warnings:
            yield Static(Text(printable("\n".join(self.warnings))), id="warning")
        yield Horizontal(Vertical(self.search, self.options, id="list"), self.preview)
        yield self.standing

    def on_mount(self) -> None:
        self.set_timer(0.2, self._list_all)

    def on_screen_resume(self) -> None:
        if not self._listed:
            # Back at the top, where the next thing to do is.
            self.options.highlighted = None
        self.catch_up()

    def on_input_changed(self) -> None:
        self._follow_search()

    def action_choose(self) -> None:
        self._follow_search()
        self.on_option_list_option_selected()

    def action_move(self, action: str) -> None:
        self._follow_search()
        getattr(self.options, f"action_{action}")()

    def action_clear(self) -> None:
        self.search.clear()

    def _follow_search(self) -> None:
        """A quick key can arrive before word that the search has changed."""
        if self._listed != self.search.value:
            self.options.highlighted = None
            self.lay_out()

    def _list_all(self) -> None:
        self._most = None
        self.lay_out()

    def lay_out(self) -> None:
        self._listed = self.search.value
        if self._listed.strip():
            from tui.home.search import search_results

            entries = search_results(self.overview, self._listed)
        else:
            entries = self.overview.entries()
        stay_on = self.options.entry.goal
        self.options.show(list(islice(entries, self._most)), self.preview.room_beside, stay_on)
        self.on_option_list_option_highlighted()

    def on_option_list_option_highlighted(self) -> None:
        entry, palette = self.options.entry, palette_of(self.app)
        self.preview.show(entry.goal)
        lines = [Text(printable(entry.about))]
        if entry.goal and entry.goal.kind == "problem":
            most = _MOST_MISTAKES if self.preview.display else 1
            for sentence, count in self.overview.mistakes[:most]:
                lead = (f"Watch for this, made in {count} attempts: ", palette["accent"])
                lines.append(Text.assemble(lead, printable(sentence)))
        self.standing.update(Text("\n").join(lines))
