"""The tags that end a grid's rows. Brackets keep a spreadsheet from taking one for a number."""

import re

from grader.render.numbering import NUMBER

TITLE, EXAM, STUDENT, NAME = "[title]", "[exam]", "[student]", "[name]"
BOOKLET = "[booklet]"
"""Keeps its rows from being taken for answers that have lost their tags."""

FORMAT_PATTERN = re.compile(r"\[keelmark:(\d{1,6})\]")
SLOT_PATTERN = re.compile(r"\[(.+)#(?:problem|template|seed|givens|steps|working)\]")
WORK_PATTERN = re.compile(rf"\[({NUMBER}):[a-z][\w.]*\]")
PACKED_PATTERN = re.compile(r"\[packed:(\d{1,6})\]")
ANY_PATTERN = re.compile(
    rf"\[(?:{NUMBER}[#:=][a-z][\w.]*|(?:keelmark:|packed:|line )-?\d+"
    r"|title|exam|student|name|booklet)\]",
    re.IGNORECASE,
)

WORKING, END = "working", "end"
"""Name the rows that open and close a problem's area for free working."""
LINE_FORMULA_START = 'IFERROR("[line "'

ID_PREFIX = "id: "
"""Keeps `0429` and `12e3` text."""
ID_PATTERN = re.compile(r"^id ?: *", re.IGNORECASE)
WRITTEN = "written"
"""Names the headings over the answers that a person marks."""
EMPTY_BOX = "?"


def format_tag(number: int) -> str:
    return f"[keelmark:{number}]"


def packed_tag(number: int) -> str:
    return f"[packed:{number}]"


def fixture_tag(slot: str, name: str) -> str:
    """A row that any problem may have: `problem`, `template`, `seed`, `givens` or `steps`."""
    return f"[{slot}#{name}]"


def work_tag(slot: str, name: str) -> str:
    """A step, a table's headings, or `table.row`."""
    return f"[{slot}:{name}]"


def given_tag(slot: str, name: str) -> str:
    return f"[{slot}={name}]"


def line_tag(number: int) -> str:
    """Shows the student how feedback numbers a row of working. It is never read."""
    return f"[line {number}]"


def line_formula(head: str) -> str:
    """Keeps a line's tag right when rows are inserted. `head` is the cell that opens the area."""
    return f'={LINE_FORMULA_START}&ROW()-ROW({head})&"]","")'


def guarded(line: str) -> str:
    """A line of working that could not be taken for a tag."""
    bare = line.lstrip("'").lower()
    return f"'{line}" if ANY_PATTERN.fullmatch(bare) or SLOT_PATTERN.fullmatch(bare) else line


def unguarded(text: str) -> str:
    return text[1:] if text[:1] == "'" and guarded(text[1:]) == text else text
