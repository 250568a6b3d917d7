"""How much working is read, and what stands for working that is not text."""

import re

from grader.files.entries import Unreadable

MAX_LINES = 400
MAX_CHARACTERS = 20_000

ON_PAPER = Unreadable("(on paper)", "The working is on the scanned page.")
"""The entry for working that is there, but that no one has typed. Its steps are taken to be
right, except for those that a person has entered as cells."""

_LINE_END = re.compile(r"\r\n|[\n\r\v\f\x85\u2028\u2029]")


def split_lines(working: str) -> list[str]:
    """Line numbers count these, from 1."""
    return _LINE_END.split(working)


def refusal(working: str) -> str:
    """Why this working is not read. Empty if it is within the limits."""
    if len(working) > MAX_CHARACTERS:
        size = f"more than {MAX_CHARACTERS:,} characters"
    elif len(split_lines(working.rstrip())) > MAX_LINES:
        size = f"more than {MAX_LINES} lines"
    else:
        return ""
    return f"The working has {size}, so it was not read. Shorten it."
