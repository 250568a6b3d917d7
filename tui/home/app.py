"""`keelmark practice`. Each screen is imported when it is opened, to keep the first one quick."""

from contextlib import suppress
from typing import TYPE_CHECKING

from problems.errors import InputError, KeelmarkError
from tui import help
from tui.app import KeelmarkApp
from tui.home.navigation import Navigation
from tui.home.screen import HomeScreen
from tui.practice.history import History, history_path
from tui.practice.home_entries import Chosen, Goal
from tui.practice.problem_library import Library
from tui.screen_frame import Dialog

if TYPE_CHECKING:
    from tui.mock.screens import MockScreen

_PLACES = (
    ("Open the course", "go('course')"),
    ("Open the lab", "go('lab')"),
    ("Open the glossary", "go('glossary')"),
    ("Sit a mock exam", "go('mock')"),
    ("Take the tour", "go('tour')"),
    ("Switch between metres and feet", "switch_units"),
)


class PracticeApp(KeelmarkApp):
    COMMANDS_HELP = help.PRACTICE

    def __init__(self, library: Library, seed: int | None = None) -> None:
        """Raises KeelmarkError if the library's chosen problem cannot be drawn."""
        self.library = library
        self.warnings = [f"Left out: {reason}" for reason in library.left_out]
        try:
            self.history = History(history_path())
        except InputError as error:
            self.history = History(None)
            self.warnings.insert(0, f"Your practice is not being saved. {error}")
        super().__init__(self.history.setting("theme"))
        self.navigation = Navigation(self, library, self.history)
        self._first = self.navigation.first_screen(library.chosen, seed) if library.chosen else None
        self.navigation.seed = None if library.chosen else seed

    @property
    def places(self) -> tuple[tuple[str, str], ...]:
        """For the menu. A mock exam offers no way to a lesson."""
        return () if self._mock else _PLACES

    def on_mount(self) -> None:
        self.push_screen(HomeScreen(self.library, self.history, self.warnings))
        if self._first:
            self.push_screen(self._first())
            if self.history.path is None:
                self.push_screen(Dialog("Not being saved", self.warnings[0]))

    def on_unmount(self) -> None:
        self.history.close()

    def on_chosen(self, event: Chosen) -> None:
        # A later key may have overtaken the message, and opened something else.
        if event.screen is self.screen:
            self.navigation.go(event.goal)

    def catch_up(self) -> None:
        # A history that cannot be used is reported where it matters, on the worksheet.
        with suppress(KeelmarkError):
            if self.history.has_changed():
                for screen in self.screen_stack:
                    if screen.is_mounted and (catch_up := getattr(screen, "catch_up", None)):
                        catch_up()

    def action_go(self, kind: str) -> None:
        self.navigation.go(Goal(kind))  # type: ignore[arg-type]

    def action_open(self, index: int) -> None:
        if mock := self._mock:
            mock.open(index)

    def action_hand_in(self) -> None:
        if mock := self._mock:
            mock.action_hand_in()

    def action_help(self) -> None:
        self.show_help(help.EXAM if self._mock else help.PRACTICE)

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

    def unsaved(self) -> str:
        works = [attempt.work for attempt in self.navigation.attempts.values()]
        for work in works:
            work.save()
        return max((work.save_error for work in works), default="")

    @property
    def _mock(self) -> "MockScreen | None":
        """The mock exam that is being sat."""
        mock = self.navigation.mock
        return mock if mock in self.screen_stack and mock and not mock.paper.mock.finished else None
