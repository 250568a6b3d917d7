"""Lines of styled text for a terminal or a text file. No text is read as markup."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import TypeAlias

from grader.files.control_characters import printable
from grader.render import document as doc

Line: TypeAlias = list[tuple[str, str]]
"""Pieces of text, each with its roles, separated by spaces. A palette gives each role a style."""

_WORD = re.compile(r"( *)([^ ]+)")


def pieces(words: doc.Words, role: str = "") -> Line:
    if isinstance(words, str):
        return [(words, role)]
    return [(span.text, span.tone or role) for span in words]


@lru_cache(maxsize=4096)
def text_width(text: str) -> int:
    """Wide letters count double."""
    from rich.cells import cell_len

    return cell_len(text)


def line_width(line: Line) -> int:
    return sum([text_width(text) for text, _ in line])


def broken(line: Line) -> list[Line]:
    """At its line feeds, with nothing left in it that a terminal would obey."""
    lines: list[Line] = [[]]
    for text, role in line:
        first, *rest = printable(text.replace("\r\n", "\n")).replace("\t", " ").split("\n")
        lines[-1].append((first, role))
        lines += [[(more, role)] for more in rest]
    return lines


def wrapped(line: Line, width: int | None) -> list[Line]:
    """At least one line, from one that has been `broken`. A no-break space holds."""
    if width is None or line_width(line) <= width:
        return [line]
    from rich.cells import chop_cells

    lines: list[Line] = [[]]
    used, gap, room = 0, "", max(2, width)
    for text, role in line:
        for spaces, word in _WORD.findall(text):
            gap += spaces
            for piece in [word] if text_width(word) <= room else chop_cells(word, room):
                size = text_width(piece)
                if used + len(gap) + size > room:
                    if used:
                        lines.append([])
                    used, gap = 0, ""
                lines[-1].append((gap + piece, role))
                used, gap = used + len(gap) + size, ""
        gap += text[len(text.rstrip(" ")) :]
    return lines


def plain_text(lines: Iterable[Line]) -> str:
    return "".join(["".join([text for text, _ in line]).rstrip() + "\n" for line in lines])
