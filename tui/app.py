"""What the practice app and the exam app have in common."""

import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from textual.app import App
from textual.binding import Binding
from textual.command import CommandPalette

from grader.files.control_characters import printable
from problems.errors import KeelmarkError
from tui.help import help_view
from tui.keys import HELP, MENU, PICTURE, QUIT, THEME
from tui.menu import Menu
from tui.palette import COLOURLESS, DARK, LIGHT, palette_of
from tui.screen_frame import Dialog, FramedScreen

if TYPE_CHECKING:
    from tui.sheet.work import Work

_POLL = 1.0
"""Seconds between looks at what other windows have saved."""


class _UnsavedDialog(Dialog):
    """Quitting again does not open a second one."""


class KeelmarkApp(App[None]):
    TITLE = "Keelmark"
    COMMANDS = {Menu}
    COMMAND_PALETTE_BINDING = MENU.keys[0]
    BINDINGS = [
        MENU.does("command_palette", "", "Menu", priority=True),
        Binding("ctrl+p", "command_palette", show=False),
        HELP.does("help", "List the keys", "Help"),
        PICTURE.does("open_pictures", "Open the picture in a viewer"),
        THEME.does("switch_theme", "Switch between dark and light"),
        QUIT.does("quit", "Quit", "Quit", priority=True),
    ]
    CSS = """
    * {
        scrollbar-size-vertical: 1; scrollbar-background: $background;
        scrollbar-color: $primary 50%;
    }
    OptionList, OptionList:focus {
        height: 1fr; max-height: 100%; padding: 0 1; border: none;
        background: $background; background-tint: transparent;
        & > .option-list--option-highlighted {
            background: $block-cursor-background; color: $block-cursor-foreground;
        }
        & > .option-list--option-disabled { color: $primary; text-style: bold; }
    }
    FramedScreen Input.-textual-compact, FramedScreen Input.-textual-compact:focus {
        margin: 1 1; padding: 0 1; background: $surface;
    }
    CommandPalette > Vertical { width: 70; max-width: 100%; margin-top: 1; }
    CommandPalette SearchIcon { display: none; }
    CommandPalette #--input { padding-left: 1; }
    CommandPalette CommandList { height: auto; max-height: 80vh; background: transparent; }
    CommandPalette CommandList > .option-list--option { padding: 0 1; text-style: none; }
    """

    def __init__(self, has_changed: Callable[[], bool], theme: str = "") -> None:
        """`has_changed` says whether another window has saved anything since it was last asked."""
        self._has_changed = has_changed
        is_colourless = bool(os.environ.get("NO_COLOR"))
        if not is_colourless:
            # By the convention an empty NO_COLOR is not set, but Textual would obey it.
            os.environ.pop("NO_COLOR", None)
        super().__init__(ansi_color=is_colourless or None)
        self.animation_level = "none"
        self.register_theme(DARK)
        self.register_theme(LIGHT)
        if theme not in (DARK.name, LIGHT.name):
            is_pale = os.environ.get("COLORFGBG", "").endswith((";7", ";15"))
            theme = LIGHT.name if is_pale else DARK.name
        self.theme = COLOURLESS if is_colourless else theme

    def works(self) -> Iterable["Work"]:
        """All that may be waiting to be saved."""
        raise NotImplementedError

    @property
    def framed_screens(self) -> list[FramedScreen[Any]]:
        return [screen for screen in self.screen_stack if isinstance(screen, FramedScreen)]

    def on_mount(self) -> None:
        self.set_interval(_POLL, self.catch_up)

    def catch_up(self) -> None:
        # Damage to the saved work is reported where it matters: on saving, and on handing in.
        with suppress(KeelmarkError):
            if self._has_changed():
                for screen in self.framed_screens:
                    if screen.is_mounted:
                        screen.catch_up()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "open_pictures" or bool(getattr(self.screen, "pictures", ()))

    def action_open_pictures(self) -> None:
        from tui.picture_viewer import open_pictures

        said = open_pictures(getattr(self.screen, "pictures", ()))
        self.notify(printable(said), markup=False, timeout=15)

    def action_command_palette(self) -> None:
        if not self.screen.is_modal:
            self.settle()
            self.push_screen(CommandPalette(placeholder="Type to find an action"))

    def action_help(self) -> None:
        top = self.framed_screens[-1]
        self.push_screen(
            Dialog("Keys", help_view(top.is_exam, top.has_class("free"), palette_of(self)))
        )

    def action_switch_theme(self) -> None:
        if not self.no_color:
            self.theme = LIGHT.name if self.current_theme.dark else DARK.name

    async def action_quit(self) -> None:
        self.settle()
        for work in self.works():
            work.save()
        if not (unsaved := max((work.save_error for work in self.works()), default="")):
            self.exit()
        elif not isinstance(self.screen, _UnsavedDialog):
            buttons = {"Stay": None, "Quit and lose it": self.exit}
            self.push_screen(_UnsavedDialog("Not saved", unsaved, buttons))

    def settle(self) -> None:
        for screen in self.framed_screens:
            screen.settle()
