"""Between what a field holds and what the exam file holds.

What cannot be read is kept in the file as it was typed. It is then a fault, and is not lost.
"""

import re
from collections.abc import Mapping
from typing import Any, TypeGuard
from unicodedata import normalize

from grader.marking.answers.notations import read_measure
from grader.marking.answers.numerals import read_numeral, tidy

Fields = dict[str, str]
"""What a form's fields hold, by their names. A box that is ticked holds `YES`."""
YES = "yes"

_LARGEST = 1e15


def tick(is_ticked: object) -> str:
    return YES if is_ticked else ""


def as_typed(value: Any) -> str:
    if isinstance(value, list | tuple):
        return "; ".join(map(as_typed, value))
    if isinstance(value, float):
        return f"{value:.15g}"
    return "" if value is None else str(value)


def as_number(typed: str, unit: str = "") -> float | str | None:
    """None for an empty field. `7,200` could be either of two numbers, so it stays a text.

    So does a number with any unit but the field's own.
    """
    numeral, rest = read_numeral(text := tidy(typed)) or (None, "")
    if unit == "ft" and (measure := read_measure(text, unit)) and measure[1] == unit:
        numeral, _, rest = measure
    elif (unit, rest) == ("ft", "'"):
        rest = ""
    is_other = rest and _bare(rest) != _bare(tidy(unit))
    if numeral is None or is_other or numeral.unsure_mark == "," or abs(numeral.value) > _LARGEST:
        return typed.strip() or None
    return int(numeral.value) if numeral.value.is_integer() else numeral.value


def as_numbers(typed: str, unit: str = "") -> list[float] | str:
    """Separated by semicolons, or by commas with a space after each."""
    items = [as_number(item, unit) for item in re.split(r";|, ", typed.strip().rstrip(";"))]
    numbers = [item for item in items if isinstance(item, int | float)]
    return numbers if len(numbers) == len(items) else typed.strip()


def is_number(value: Any) -> TypeGuard[float]:
    return type(value) in (int, float)


def changed_fields(before: Mapping[str, str], typed: Mapping[str, str]) -> Fields:
    """A browser drops control characters, and a one-line field drops line breaks too."""
    changed = {}
    for name, old in before.items():
        new = typed.get(name, "").replace("\r\n", "\n")
        if _printable(new) not in (_printable(old), _printable(old).replace("\n", "")):
            changed[name] = new
    return changed


def _bare(unit: str) -> str:
    return re.sub(r"(?<=[a-z])[ ^·*.]", "", normalize("NFKC", unit))


def _printable(text: str) -> str:
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\ufffd]", "", text)
