"""Fitting users' text to the screen's cells. None of it is read as markup."""

import re

from rich.cells import cell_len, set_cell_size
from rich.text import Text

from grader.files.control_characters import printable
from grader.marking.own_lines.limits import split_lines


def one_line(text: str) -> str:
    return printable(" ".join(text.split()))


def plain_lines(text: str) -> str:
    """With line feeds alone between its lines, which are those that the marker counts."""
    return printable("\n".join(split_lines(text)))


def cut(text: str, width: int) -> str:
    text = printable(text).replace("\n", " ").replace("\t", " ")
    return text if cell_len(text) <= width else set_cell_size(text, max(0, width - 1)) + "…"


def left(text: str, width: int) -> str:
    return set_cell_size(cut(text, width), width)


def right(text: str, width: int) -> str:
    text = cut(text, width)
    return " " * (width - cell_len(text)) + text


def wrap(text: str, width: int) -> list[str]:
    """At least one line. Wide letters count double, and a no-break space holds."""
    from grader.render.text_lines import wrapped  # The first screen does not wait for it.

    words = " ".join(re.findall(r"[^ \t\n]+", printable(text)))
    return ["".join(piece for piece, _ in line) for line in wrapped([(words, "")], width)]


def apart(title: str, note: Text, width: int) -> Text:
    """The title at the left of a line, and the note at its right."""
    return Text.assemble(left(title, max(1, width - note.cell_len - 1)), " ", note)


def run_together(items: list[Text], width: int) -> list[Text]:
    """As many to a line as fit, with none broken."""
    lines: list[Text] = []
    for item in items:
        if lines and lines[-1].cell_len + 3 + item.cell_len <= width:
            lines[-1].append("   ").append(item)
        else:
            lines.append(item)
    return lines
