"""What the practice app and the exam app have in common."""

import os
from typing import ClassVar

from textual.app import App
from textual.binding import Binding, BindingType
from textual.command import CommandPalette

from grader.files.control_characters import printable
from tui.help import Section, help_view
from tui.keys import HELP, MENU, PICTURE, QUIT, THEME
from tui.menu import Menu
from tui.palette import COLOURLESS, DARK, LIGHT, palette_of
from tui.screen_frame import Dialog

_POLL = 1.0
"""Seconds between looks at what other windows have saved."""


class _UnsavedDialog(Dialog):
    """Quitting again does not open a second one."""


class KeelmarkApp(App[None]):
    TITLE = "Keelmark"
    COMMANDS: ClassVar = {Menu}
    COMMAND_PALETTE_BINDING = MENU.keys[0]
    COMMANDS_HELP: ClassVar[Section]
    BINDINGS: ClassVar[list[BindingType]] = [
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
    CommandPalette > Vertical { width: 70; max-width: 100%; margin-top: 1; }
    CommandPalette SearchIcon { display: none; }
    CommandPalette #--input { padding-left: 1; }
    CommandPalette CommandList { height: auto; max-height: 80vh; background: transparent; }
    CommandPalette CommandList > .option-list--option { padding: 0 1; text-style: none; }
    """

    def __init__(self, theme: str = "") -> None:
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

    def on_mount(self) -> None:
        self.set_interval(_POLL, self.catch_up)

    def catch_up(self) -> None:
        """Show what another window has saved."""
        raise NotImplementedError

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
        self.show_help(self.COMMANDS_HELP)

    def show_help(self, commands: Section) -> None:
        self.push_screen(Dialog("Keys", help_view(commands, palette_of(self))))

    def action_switch_theme(self) -> None:
        if not self.no_color:
            self.theme = LIGHT.name if self.current_theme.dark else DARK.name

    async def action_quit(self) -> None:
        self.settle()
        if not (unsaved := self.unsaved()):
            self.exit()
        elif not isinstance(self.screen, _UnsavedDialog):
            dialog = _UnsavedDialog("Not saved", unsaved, ("Stay", "Quit and lose it"))
            self.push_screen(dialog, lambda button: self.exit() if button == 1 else None)

    def settle(self) -> None:
        """Keep what is being typed in any worksheet."""
        for screen in self.screen_stack:
            if settle := getattr(screen, "settle", None):
                settle()

    def unsaved(self) -> str:
        """Tries once more to save what could not be saved, and says why it still cannot."""
        raise NotImplementedError
