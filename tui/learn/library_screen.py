"""What the home screen and the course share: a list of the library, and a preview beside it."""

from textual.widgets import Static

from tui.learn.preview import Preview
from tui.practice.history import History
from tui.practice.home_entries import Chosen, EntryList
from tui.practice.overview import Overview
from tui.screen_frame import FramedScreen


class LibraryScreen(FramedScreen[None]):
    DEFAULT_CSS = "LibraryScreen EntryList { scrollbar-gutter: stable; }"

    def __init__(self, heading: str, overview: Overview, history: History) -> None:
        super().__init__(heading)
        self.overview, self.history = overview, history
        self.options, self.preview = EntryList(), Preview(overview.library)
        self.standing = Static(id="standing")

    def catch_up(self) -> None:
        with self.notifying_errors():
            self.overview = Overview(self.overview.library, self.history)
        self.title_bar.standing = self.overview.mastered
        self.lay_out()

    def on_option_list_option_selected(self) -> None:
        if goal := self.options.entry.goal:
            self.post_message(Chosen(self, goal))
