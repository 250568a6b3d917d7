"""What `?` shows."""

from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from tui.palette import Palette

Section = tuple[str, tuple[tuple[str, str], ...]]

PRACTICE: Section = (
    "Checks and hints",
    (
        ("Ctrl+K  F5", "Check everything, and go to the first slip"),
        ("Ctrl+T  F6", "Check this table, or this run of steps"),
        ("Ctrl+L  F7", "Check this cell"),
        ("Ctrl+G  F4", "Hints: meaning, formula, formula with numbers, value"),
        ("Ctrl+O  F8", "The worked solution. Revealed is not mastered"),
        ("Ctrl+N", "The same problem with new numbers"),
        ("✓ → ✗ ? ·", "Correct, follow-through, wrong, unreadable, blank"),
    ),
)
EXAM: Section = (
    "The exam",
    (
        ("Ctrl+N  Ctrl+P", "The next and the previous problem"),
        ("Ctrl+S", "Hand in: shows what is missing, and asks first"),
        ("?  beside a cell", "It cannot be read as an answer. Nothing is marked here"),
    ),
)
_SHARED: tuple[Section, ...] = (
    (
        "The worksheet (every edit is saved at once)",
        (
            ("Typing", "Replaces the cell: 12.5, 1/2, 47 cm, 4.5 P, yes"),
            ("Enter  Tab", "Down the column; along the row. Arrows and clicks too"),
            ("F2  Delete", "Edit the cell (or double-click it); clear it"),
            ("Ctrl+D", "Fill this cell down its column"),
            ("Ctrl+Z  Ctrl+Y", "Undo; redo"),
            ("Paste", "A column or a block from a spreadsheet, from here on"),
            ("Ctrl+R  F3", "Read the question on the whole screen, and go back"),
            ("Esc  Ctrl+Q  F9", "Back to the list; quit; light or dark"),
        ),
    ),
    (
        "The calculator (a cell's name shows under the worksheet)",
        (
            ("=2*20/3*90.5", "+ - * / ^ and brackets, pi, sqrt, cbrt, abs, ln, exp"),
            ("=tan(15)", "sin, cos, tan, asin, acos and atan work in degrees"),
            ("=length/8", "A given, or one of your steps, by its name"),
            ("=y*sm", "In a table, the cells of this row by their columns' names"),
            ("=sum(f_area)", "The sum of a column; also mean, min and max"),
            ("=areas.3.y", "Any cell. After an operator, click a cell to name it"),
        ),
    ),
)


def help_view(commands: Section, palette: Palette) -> RenderableType:
    views: list[RenderableType] = []
    for heading, keys in (commands, *_SHARED):
        table = Table.grid(padding=(0, 1))
        table.add_column(width=16 if commands is EXAM else 15, style=palette["accent"])
        for key, meaning in keys:
            table.add_row(Text(key), Text(meaning))
        views += Text(heading, palette["title"]), table, Text()
    return Group(*views[:-1])
