"""The app's keys. Each action has one that an editor's terminal lets through."""

import os

from textual.binding import Binding

TAKEN_BY_VS_CODE = frozenset(
    {*(f"ctrl+{letter}" for letter in "efgjkmpq"), "f1", "f3", "f5", "f6", "f10", "f11"}
)
"""By default on Windows and Linux: `commandsToSkipShell`, and Ctrl+K, which begins chords."""


class Shortcut:
    """Prints as the first of its keys that will reach the app in this terminal."""

    def __init__(self, *keys: str) -> None:
        is_editor = os.environ.get("TERM_PROGRAM") == "vscode"
        self.keys = sorted(keys, key=lambda key: is_editor and key in TAKEN_BY_VS_CODE)

    def __str__(self) -> str:
        return key_name(self.keys[0])

    @property
    def in_full(self) -> str:
        return " ".join(map(key_name, self.keys))

    def does(self, action: str, title: str, short: str = "", priority: bool = False) -> Binding:
        """`title` stands in the menu, and `short`, if there is one, in the footer."""
        keys = ",".join(self.keys)
        return Binding(keys, action, short, show=bool(short), tooltip=title, priority=priority)


def key_name(key: str) -> str:
    names = {"escape": "Esc", "question_mark": "?", "ctrl+right_square_bracket": "Ctrl+]"}
    return names.get(key, key.title())


MENU = Shortcut("ctrl+x")
HELP = Shortcut("question_mark", "f1")
QUIT = Shortcut("ctrl+q", "f12")
THEME = Shortcut("f9")
BACK = Shortcut("escape")
QUESTION = Shortcut("ctrl+r", "f3")
BOOKLET = Shortcut("ctrl+b")
FORMULAS = Shortcut("ctrl+e", "ctrl+w")
PICTURE = Shortcut("ctrl+f", "ctrl+right_square_bracket")

CHECK = Shortcut("ctrl+k", "ctrl+a", "f5")
CHECK_TABLE = Shortcut("ctrl+t", "f6")
CHECK_CELL = Shortcut("ctrl+l", "f7")
HINT = Shortcut("ctrl+g", "f4")
LESSON = Shortcut("ctrl+e", "ctrl+w")
SOLUTION = Shortcut("ctrl+o", "f8")
DRILL = Shortcut("ctrl+u")
LAB = Shortcut("ctrl+l")

NEXT = Shortcut("ctrl+n")
PREVIOUS = Shortcut("ctrl+p", "f7")
HAND_IN = Shortcut("ctrl+s")
