"""What the practice app and the exam app have in common."""

import os
from typing import ClassVar

from textual.app import App
from textual.binding import Binding, BindingType

from tui.chrome import Dialog
from tui.help import Section, help_view
from tui.palette import COLOURLESS, DARK, LIGHT, palette_of


class KeelmarkApp(App[None]):
    TITLE = "Keelmark"
    ENABLE_COMMAND_PALETTE = False
    COMMANDS_HELP: ClassVar[Section]
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("question_mark,f1", "help", "Help", key_display="?"),
        Binding("ctrl+q", "quit", "Quit", priority=True),
        Binding("f9", "switch_theme", show=False),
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

    def action_help(self) -> None:
        self.push_screen(Dialog("Keys", help_view(self.COMMANDS_HELP, palette_of(self))))

    def action_switch_theme(self) -> None:
        if not self.no_color:
            self.theme = LIGHT.name if self.current_theme.dark else DARK.name

    async def action_quit(self) -> None:
        for screen in self.screen_stack:
            if settle := getattr(screen, "settle", None):
                settle()
        if not (unsaved := self.unsaved()):
            self.exit()
        elif not isinstance(self.screen, Dialog) or self.screen.heading != "Not saved":
            dialog = Dialog("Not saved", unsaved, ("Stay", "Quit and lose it"))
            self.push_screen(dialog, lambda button: self.exit() if button == 1 else None)

    def unsaved(self) -> str:
        """Tries once more to save what could not be saved, and says why it still cannot."""
        raise NotImplementedError
