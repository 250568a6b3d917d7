"""What a cell of a sheet may hold, before it is read as a number."""

from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True)
class Unreadable:
    """A cell whose file gives no value for it: an error, an unsaved formula, an unclear date."""

    shown: str
    reason: str
    """A whole sentence for the student, with the fix."""


Entry = str | float | bool | Unreadable | None


def entry_text(entry: Entry) -> str:
    """An entry as it was typed."""
    if isinstance(entry, str):
        return entry
    if isinstance(entry, Unreadable):
        return entry.shown
    if isinstance(entry, bool):
        return "yes" if entry else "no"
    if isinstance(entry, float):
        return repr(float(entry) + 0.0).removesuffix(".0")
    if isinstance(entry, int) and abs(entry) > 1e100:
        return f"{Decimal(entry):.3e}"
    return "" if entry is None else str(entry)
