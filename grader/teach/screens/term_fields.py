"""The Term screen's forms. Each field carries what it first held, so only changes are saved."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import date, datetime, time
from typing import TypeVar

from grader.platforms.gradebook.written_times import YEARS

_Value = TypeVar("_Value")
_NUMBER = re.compile(r"(\d{1,9}(?:\.\d{1,9}|,\d\d?)?|\.\d{1,9})\s*%?", re.ASCII)


class Fields:
    """What was typed, or with no form yet, what is saved."""

    def __init__(self, form: Mapping[str, str] | None = None) -> None:
        self._form = form or {}
        self.faults: dict[str, str] = {}

    def shown(self, name: str, saved: str) -> str:
        return self._form.get(name, "") if f"was:{name}" in self._form else saved

    def first_held(self, name: str, saved: str) -> str:
        return self._form.get(f"was:{name}", saved)

    def is_changed(self, *names: str) -> bool:
        return any(self.shown(name, "") != self.first_held(name, "") for name in names)

    def text(self, name: str) -> str:
        return self._form.get(name, "").strip()

    def number(self, name: str, most: int, *, is_whole: bool = False) -> float:
        """A fault is noted, and gives 0."""
        found = _NUMBER.fullmatch(self.text(name))
        number = float(found[1].replace(",", ".")) if found else None
        if number is None or number > most or (is_whole and not number.is_integer()):
            kind = "a whole number" if is_whole else "a number"
            self.faults[name] = f"Type {kind} from 0 to {most}."
            return 0
        return int(number) if number.is_integer() else number

    def moment(self, name: str) -> date | None:
        """From the fields `name` and `name:time`. None if they are empty."""
        day = self._read(name, date.fromisoformat, "Give a whole date, as 2027-01-15.")
        clock = self._read(f"{name}:time", time.fromisoformat, "Give a time, as 17:00.")
        if clock and not (self.text(name) or self.first_held(name, "")):
            self.faults[name] = "Give the day too."
        if day and day.year not in YEARS:
            self.faults[name] = "Give the year with all four figures."
        return datetime.combine(day, clock.replace(tzinfo=None)) if day and clock else day

    def _read(self, name: str, read: Callable[[str], _Value], advice: str) -> _Value | None:
        if text := self.text(name):
            with suppress(ValueError):
                return read(text)
            self.faults[name] = advice
        return None


def day_and_time(moment: date | None) -> tuple[str, str]:
    """As the two fields hold it."""
    clock = f"{moment:%H:%M}" if isinstance(moment, datetime) else ""
    return f"{moment:%Y-%m-%d}" if moment else "", clock
