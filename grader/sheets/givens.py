"""Whether a given still says what the question said, however a spreadsheet has dressed it."""

import math
import re
import unicodedata

from grader.answers.unreadable import Unreadable
from grader.files.cells import Cell, cell_text
from grader.sheets.dates import date_parts
from problems.question import Datum, Printed


def is_unchanged(given: Printed | Datum, found: Cell) -> bool:
    if found == given.text:
        return True
    if isinstance(found, Unreadable):
        return False
    text = cell_text(found)
    if _plain(text) == _plain(given.text) or text in _garbled(given.text):
        return True
    if parts := date_parts(found):
        typed = {int(digits) for digits in re.findall(r"\d{1,9}", _plain(given.text))}
        return len(typed) > 0 and typed <= {*parts.day_and_month, parts.year and parts.year % 100}
    values = given.value if isinstance(given.value, tuple) else (given.value,)
    items = re.split(r";\s*|,\s+", text) if len(values) > 1 else [text]
    if len(items) == len(values) and all(map(_reads_as, items, values)):
        return True
    # Where a point groups thousands, a spreadsheet opens 1.025 as 1025.
    grouped = re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", given.text)
    return bool(grouped) and text == given.text.replace(".", "")


def _reads_as(text: str, value: float) -> bool:
    return any(math.isclose(number, value, rel_tol=1e-9) for number in _readings(text))


def _readings(text: str) -> list[float]:
    """With a point or a comma for the decimal mark, since either would be no edit."""
    text = _plain(text)
    return [
        float(text.replace(grouping, "").replace(point, "."))
        for grouping, point in ((",", "."), (".", ","))
        if re.fullmatch(
            rf"[-+]?([0-9]*|[1-9][0-9]{{0,2}}([{grouping}][0-9]{{3}})+)([{point}][0-9]+)?"
            r"(?<=[0-9])(e[-+]?[0-9]+)?",
            text,
        )
    ]


def _plain(text: str) -> str:
    text = unicodedata.normalize("NFKC", re.sub("(?<=[0-9])(?=[¼½¾])", "+", text)).casefold()
    return "".join(text.replace("−", "-").replace("⁄", "/").split())


def _garbled(text: str) -> tuple[str, str]:
    """Saved in Windows' Western code page, or opened as if it were in it."""
    return (
        text.encode("cp1252", "replace").decode("cp1252"),
        text.encode("utf-8", "replace").decode("cp1252", "replace"),
    )


def printed_label(heading: str, row_heading: str, row_label: str) -> str:
    return f"{heading}, " + f"{row_heading.lower()} {row_label}".strip()
