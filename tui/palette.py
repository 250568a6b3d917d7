"""The app's colours by what they mean: dark, light, and none at all."""

from functools import cache
from typing import Any

from rich.style import Style
from textual.app import App
from textual.theme import Theme

Palette = dict[str, Style]

DARK = Theme(
    name="dark",
    primary="#5aa9e6",
    accent="#f2c14e",
    foreground="#dfe7ee",
    background="#0f1820",
    surface="#16222d",
    panel="#1e2f3e",
    error="#ff8577",
    warning="#f2c14e",
    success="#6fd49a",
    variables={"block-cursor-background": "#2b5d87", "block-cursor-foreground": "#ffffff"},
)
LIGHT = Theme(
    name="light",
    primary="#1c5f99",
    accent="#8a5300",
    foreground="#1c2733",
    background="#fcfbf7",
    surface="#f1efe7",
    panel="#dde5ec",
    error="#b3202c",
    warning="#8a5300",
    success="#17683c",
    dark=False,
    variables={"block-cursor-background": "#bcdcf7", "block-cursor-foreground": "#0b1620"},
)
COLOURLESS = "ansi-dark"

# For each role: dark, light, and without colour.
_ROLES = {
    "plain": ("none", "none", "none"),
    "title": ("bold", "bold", "bold"),
    "unbold": ("not bold", "not bold", "not bold"),
    "section": ("bold #7dbdf0", "bold #1c5f99", "bold underline"),
    "formula": ("#f5e6b8 on #16222d", "#1c2733 on #f1efe7", "bold"),
    "stripe": ("on #16222d", "on #f1efe7", "none"),
    "worked": ("italic #a9bac9", "italic #44525f", "italic"),
    "prompt": ("#9ccbf2", "#1c5f99", "bold"),
    "muted": ("#8fa1b1", "#5d6b78", "none"),
    "rule": ("#3a4e60", "#b9c0c6", "dim"),
    "accent": ("bold #f2c14e", "bold #8a5300", "bold"),
    "name": ("#7dbdf0", "#1c5f99", "bold"),
    "name_tag": ("bold #0f1820 on #7dbdf0", "bold #ffffff on #1c5f99", "bold reverse"),
    "entry": ("on #2a4054", "on #dde5ec", "none"),
    "heading": ("#a9bac9", "#44525f", "none"),
    "heading_here": ("bold #f2c14e", "bold #8a5300", "bold"),
    "box": ("on #1b2b39", "on #f4eed6", "none"),
    "box_odd": ("on #213444", "on #ece4c6", "none"),
    "cursor": ("bold #ffffff on #2f6a9b", "bold #0b1620 on #a9d2f5", "bold reverse"),
    "typing": ("#0f1820 on #f5e6b8", "#ffffff on #1c5f99", "bold underline"),
    "caret": ("reverse", "reverse", "reverse"),
    "correct": ("#6fd49a", "#17683c", "none"),
    "follow_through": ("#6cd0e0", "#0a6375", "none"),
    "wrong": ("bold #ff8577", "bold #b3202c", "bold"),
    "ringed": ("bold #0f1820 on #ff8577", "bold #ffffff on #b3202c", "bold reverse"),
    "blank": ("#8fa1b1", "#5d6b78", "none"),
    "unreadable": ("#f2c14e", "#8a5300", "bold"),
    "line_body": ("#e6edf3", "#1c2733", "none"),
    "line_water": ("#5aa9e6", "#2a6fa8", "none"),
    "line_gain": ("#7fe0a8", "#1d6b43", "none"),
    "line_loss": ("#ffa384", "#a3401f", "none"),
    "line_weight": ("#f2c14e", "#7a4a08", "none"),
    "line_guide": ("#93a4b3", "#6b7784", "none"),
    "line_accent": ("#ff8f9a", "#b3202c", "none"),
    "fill_body": ("#232f3a", "#f1ebdc", "none"),
    "fill_water": ("#12334f", "#d3e6f6", "none"),
    "fill_gain": ("#1f6142", "#9fd4b4", "none"),
    "fill_loss": ("#70382a", "#f8c9b3", "none"),
    "fill_weight": ("#6b521a", "#e2b76e", "none"),
    "fill_accent": ("#662a33", "#f6c9cd", "none"),
}


def palette_of(app: App[Any]) -> Palette:
    return _palette(2 if app.no_color else 0 if app.current_theme.dark else 1)


@cache
def _palette(mode: int) -> Palette:
    return {role: Style.parse(styles[mode]) for role, styles in _ROLES.items()}
