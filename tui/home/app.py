"""`keelmark practice`. Each screen is imported when it is opened, to keep the first one quick."""

from collections.abc import Iterable
from contextlib import suppress
from typing import TYPE_CHECKING

from problems.errors import InputError, KeelmarkError
from tui.app import KeelmarkApp
from tui.home.navigation import Navigation
from tui.home.screen import HomeScreen
from tui.practice.history import History, history_path
from tui.practice.home_entries import Chosen, Goal
from tui.practice.problem_library import Library
from tui.screen_frame import Dialog

if TYPE_CHECKING:
    from tui.sheet.work import Work


class PracticeApp(KeelmarkApp):
    def __init__(self, library: Library, seed: int | None = None) -> None:
        """Raises KeelmarkError if the library's chosen problem cannot be drawn."""
        self.library = library
        self.warnings = [f"Left out: {reason}" for reason in library.left_out]
        try:
            self.history = History(history_path())
        except InputError as error:
            self.history = History(None)
            self.warnings.insert(0, f"Your practice is not being saved. {error}")
        super().__init__(self.history.has_changed, self.history.setting("theme"))
        self.navigation = Navigation(self, library, self.history)
        self._first = self.navigation.first_screen(library.chosen, seed) if library.chosen else None
        self.navigation.seed = None if library.chosen else seed

    def works(self) -> Iterable["Work"]:
        return [attempt.work for attempt in self.navigation.attempts.values()]

    def on_mount(self) -> None:
        self.push_screen(HomeScreen(self.library, self.history, self.warnings))
        if self._first:
            self.push_screen(self._first)
            if self.history.path is None:
                self.push_screen(Dialog("Not being saved", self.warnings[0]))

    def on_unmount(self) -> None:
        self.history.close()

    def on_chosen(self, event: Chosen) -> None:
        # A later key may have overtaken the message, and opened something else.
        if event.screen is self.screen:
            self.navigation.go(event.goal)

    def action_go(self, kind: str) -> None:
        self.navigation.go(Goal(kind))  # type: ignore[arg-type]

    def action_switch_theme(self) -> None:
        super().action_switch_theme()
        with suppress(KeelmarkError):
            if not self.no_color:
                self.history.save_setting("theme", self.theme)

    def action_switch_units(self) -> None:
        try:
            was_imperial = self.history.setting("units") == "imperial"
            self.history.save_setting("units", "metric" if was_imperial else "imperial")
        except KeelmarkError as error:
            self.push_screen(Dialog("Units", str(error)))
            return
        units = "metres and tonnes" if was_imperial else "feet and long tons, where they can be"
        self.push_screen(Dialog("Units", f"New numbers will now be in {units}."))
