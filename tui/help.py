"""What `?` shows."""

from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from grader.marking.own_lines.limits import MAX_CHARACTERS, MAX_LINES
from tui import keys
from tui.palette import Palette

Section = tuple[str, tuple[tuple[str, str], ...]]

_PRACTICE: Section = (
    "Checks, hints and lessons",
    (
        (keys.CHECK.in_full, "Check everything, and go to the first slip"),
        (keys.CHECK_TABLE.in_full, "Check this table, or this run of steps"),
        (keys.CHECK_CELL.in_full, "Check this cell"),
        (keys.LESSON.in_full, "The lesson, at the part for this cell. It costs nothing"),
        (keys.HINT.in_full, "Hints: meaning, formula, formula with numbers, value"),
        (keys.SOLUTION.in_full, "The worked solution. Revealed is not mastered"),
        (keys.NEXT.in_full, "New numbers; in the course, the next step"),
        (keys.DRILL.in_full, "Drill the step that you misunderstood"),
        ("✓ → ✗ ? ·", "Correct, follow-through, wrong, unreadable, blank"),
    ),
)
_EXAM: Section = (
    "The exam",
    (
        (keys.NEXT.in_full, "The next problem"),
        (keys.PREVIOUS.in_full, "The previous problem"),
        (keys.FORMULAS.in_full, "The formula sheet, if the exam has one"),
        (keys.HAND_IN.in_full, "Hand in: shows what is missing, and asks first"),
        ("?  beside a cell", "It cannot be read as an answer. Nothing is marked here"),
    ),
)
_PAD: Section = (
    f"Free working (at most {MAX_LINES} lines and {MAX_CHARACTERS:,} characters)",
    (
        ("Typing", "One step to a line: GM = 7.4 - 6.8 = 0.6"),
        ("=  then Enter", "Works out the line. Tab in place of Enter stays on it"),
        ("Tab", "Switch between the working and the result boxes"),
        ("Shift+↑ ↓", "Scroll the question's tables"),
        ("Ctrl+Z  Ctrl+Y", "Undo; redo"),
        ("Ctrl+C  Ctrl+V", "Copy the line or the selection; paste"),
    ),
)
_PAD_IN_PRACTICE = (
    (keys.HINT.in_full, "A hint for the wrong line, or else for the next step"),
    ("(✓)", "A mark from before your last change. Check again"),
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
            (keys.QUESTION.in_full, "Read the question on the whole screen, and go back"),
            (keys.BOOKLET.in_full, "The ship's booklet, if the problem has one"),
            (keys.PICTURE.in_full, "Open the problem's picture, if it has one"),
            (keys.MENU.in_full, "The menu: every action, to search or to click"),
            (f"Esc  {keys.THEME}", "Back to the list; light or dark"),
            (keys.QUIT.in_full, "Quit"),
        ),
    ),
    (
        "The calculator (a cell's name shows under the worksheet)",
        (
            ("=2*20/3*90.5", "+ - * / ^ and brackets, pi, sqrt, cbrt, abs, ln, exp"),
            ("=tan(15)", "sin, cos, tan, asin, acos and atan work in degrees"),
            ("=L/8  =rho*GM0", "A given or a step, by its name or its printed symbol"),
            ("=Weight*Kg", "In a table, this row's cells by their headings"),
            ("=sum(f_area)", "The sum of a column; also mean, min and max"),
            ("=areas.3.y", "Any cell. After an operator, click a cell to name it"),
        ),
    ),
)


def help_view(is_exam: bool, has_pad: bool, palette: Palette) -> RenderableType:
    views: list[RenderableType] = []
    sections = [_EXAM if is_exam else _PRACTICE, *_SHARED]
    if has_pad:
        sections.insert(0, _PAD if is_exam else (_PAD[0], _PAD[1] + _PAD_IN_PRACTICE))
    for heading, rows in sections:
        table = Table.grid(padding=(0, 1))
        table.add_column(width=17, style=palette["accent"])
        for key, meaning in rows:
            table.add_row(Text(key), Text(meaning))
        views += Text(heading, palette["title"]), table, Text()
    return Group(*views[:-1])
