"""The first screen: lessons and problems by topic, with the student's progress."""

from itertools import islice
from typing import ClassVar

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.screen import Screen
from textual.widgets import Input, Static

from grader.files.control_characters import printable
from problems.errors import KeelmarkError
from tui.learn.preview import Preview
from tui.palette import palette_of
from tui.practice.history import History
from tui.practice.home_entries import Chosen, EntryList
from tui.practice.overview import Overview
from tui.practice.problem_library import Library
from tui.screen_frame import Keys, TitleBar

_MOST_MISTAKES = 3
_SCREENFUL = 60


class _Search(Input):
    """Leaves `?` to the help."""

    # Without priority, or they would overtake the keys that were typed before them.
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("down", "screen.move('cursor_down')", "Choose", key_display="↑↓"),
        Binding("enter", "screen.choose", "Open"),
    ]

    def check_consume_key(self, key: str, character: str | None) -> bool:
        return character != "?" and super().check_consume_key(key, character)

    def on_key(self, event: events.Key) -> None:
        if event.character == "?":
            event.prevent_default()


class HomeScreen(Screen[None]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "move('cursor_up')", show=False),
        Binding("pagedown", "move('page_down')", show=False),
        Binding("pageup", "move('page_up')", show=False),
        Binding("escape", "clear", show=False),
    ]
    DEFAULT_CSS = """
    HomeScreen {
        Input.-textual-compact, Input.-textual-compact:focus {
            margin: 1 1; padding: 0 1; background: $surface;
        }
        OptionList { scrollbar-gutter: stable; }
        #list { width: 1fr; }
        #standing, #warning { padding: 0 1; background: $surface; max-height: 6; }
        #warning { color: $error; text-style: bold; }
    }
    """

    def __init__(self, library: Library, history: History, warnings: list[str]) -> None:
        super().__init__()
        self.library, self.history, self.warnings = library, history, warnings
        self.overview: Overview | None = None
        self.title_bar = TitleBar()
        self.search = _Search(
            placeholder="Type to search problems, lessons and terms", compact=True
        )
        self._listed = ""
        self._most: int | None = _SCREENFUL
        """The first screen waits only for the lines that it can show, however large the bank."""
        self.options = EntryList()
        self.options.can_focus = False
        self.standing, self.preview = Static(id="standing"), Preview(library)

    def compose(self) -> ComposeResult:
        yield self.title_bar
        if self.warnings:
            yield Static(Text(printable("\n".join(self.warnings))), id="warning")
        yield Horizontal(Vertical(self.search, self.options, id="list"), self.preview)
        yield self.standing
        yield Keys()

    def on_mount(self) -> None:
        self.app.theme_changed_signal.subscribe(self, lambda _: self._list(is_staying=True))
        self.set_timer(0.2, self._list_all)

    def on_screen_resume(self) -> None:
        self.catch_up(is_staying=bool(self._listed))

    def catch_up(self, is_staying: bool = True) -> None:
        try:
            self.overview = Overview(self.library, self.history)
        except KeelmarkError as error:
            self.notify(printable(str(error)), severity="error", markup=False)
            self.overview = self.overview or Overview(self.library, History(None))
        self.title_bar.show("Keelmark · learn ship hydrostatics", self.overview.mastered)
        self._list(is_staying)

    def on_resize(self) -> None:
        self._list(is_staying=True)

    def on_input_changed(self) -> None:
        self._follow_search()

    def on_option_list_option_selected(self) -> None:
        self.action_choose()

    def on_option_list_option_highlighted(self) -> None:
        self._describe()

    def action_choose(self) -> None:
        self._follow_search()
        if (entry := self.options.entry) and entry.goal:
            self.post_message(Chosen(self, entry.goal))

    def action_move(self, action: str) -> None:
        self._follow_search()
        getattr(self.options, f"action_{action}")()

    def action_clear(self) -> None:
        self.search.clear()

    def _follow_search(self) -> None:
        """A quick key can arrive before word that the search has changed."""
        if self._listed != self.search.value:
            self._list()

    def _list_all(self) -> None:
        self._most = None
        self._list(is_staying=True)

    def _list(self, is_staying: bool = False) -> None:
        if self.overview is None:
            return
        self._listed = self.search.value
        if self._listed.strip():
            from tui.home.search import search_results

            entries = search_results(self.overview, self._listed)
        else:
            entries = self.overview.entries()
        here = self.options.entry
        stay_on = here.goal if here and is_staying else None
        self.options.show(list(islice(entries, self._most)), self.preview.room_beside, stay_on)
        self._describe()

    def _describe(self) -> None:
        entry, palette = self.options.entry, palette_of(self.app)
        goal = entry.goal if entry else None
        self.preview.show(goal)
        lines = [Text(printable(entry.about if entry else ""))]
        if self.overview and goal and goal.kind == "problem":
            for sentence, count in self.overview.mistakes[
                : _MOST_MISTAKES if self.preview.display else 1
            ]:
                lead = (f"Watch for this, made in {count} attempts: ", palette["accent"])
                lines.append(Text.assemble(lead, printable(sentence)))
        self.standing.update(Text("\n").join(lines))
