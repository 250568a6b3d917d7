"""Lines of styled text for a terminal or a text file. No text is read as markup."""

import re
from collections.abc import Iterable
from typing import TypeAlias

from rich.cells import cell_len, chop_cells

from grader.files.control_characters import printable
from grader.render import document as doc

Line: TypeAlias = list[tuple[str, str]]
"""Pieces of text, each with its roles, separated by spaces. A palette gives each role a style."""

_WORD = re.compile(r"( *)([^ \n]+)|\n")


def pieces(words: doc.Words, role: str = "") -> Line:
    if isinstance(words, str):
        return [(words, role)]
    return [(span.text, span.tone or role) for span in words]


def text_width(text: str) -> int:
    """Wide letters count double."""
    return len(text) if text.isascii() else cell_len(text)


def line_width(line: Line) -> int:
    return sum([text_width(text) for text, _ in line])


def wrapped(line: Line, width: int, first: Line | None = None, indent: int = 0) -> list[Line]:
    """At least one line. `first` stands in the first one's indent. A no-break space holds."""
    start, room = first or [(" " * indent, "")], max(2, width - indent)
    if all(text.isprintable() for text, _ in line) and line_width(line) <= room:
        return [start + line]
    lines, used, gap = [start[:]], 0, ""
    for text, role in line:
        text = printable(text.replace("\r\n", "\n").replace("\t", " "))
        for found in _WORD.finditer(text):
            gap, word = gap + (found[1] or ""), found[2] or ""
            size = text_width(word)
            for piece in [word] if size <= room else chop_cells(word, room):
                size = text_width(piece)
                if not piece or (used and used + len(gap) + size > room):
                    lines.append([(" " * indent, "")])
                    used, gap = 0, ""
                lines[-1].append((gap + piece, role))
                used, gap = used + len(gap) + size, ""
        gap += text[len(text.rstrip(" ")) :]
    return lines


def plain_text(lines: Iterable[Line]) -> str:
    return "".join(["".join([text for text, _ in line]).rstrip() + "\n" for line in lines])
