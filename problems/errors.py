"""Errors that input can cause, worded for the person who has to mend it."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from typing import TypeVar

_Error = TypeVar("_Error", bound="KeelmarkError")


class KeelmarkError(Exception):
    """The base of every error that input can cause."""

    field = ""
    """The setting that is at fault, for a form to point at."""
    _form_message = ""

    def in_a_form(self: _Error, message: str, field: str = "") -> _Error:
        """Adds words for a reader who has no command line, and so no use for an option's name."""
        self._form_message, self.field = message, field
        return self

    @property
    def form_message(self) -> str:
        return self._form_message or str(self)


@dataclass(frozen=True)
class Fault:
    """One thing wrong in a file. The message says what, and how to mend it."""

    file: str
    message: str
    place: str = ""
    line: int | None = None

    def __str__(self) -> str:
        file = f"{self.file}, line {self.line}" if self.line else self.file
        return ": ".join(part for part in (file, self.place, self.message) if part)


class InputError(KeelmarkError):
    """A file that cannot be used, with every fault found in it."""

    def __init__(self, *faults: Fault) -> None:
        super().__init__(*faults)
        self.faults = tuple(dict.fromkeys(faults))

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


def nearest(word: str, known: Iterable[str], likeness: float = 0.6) -> str | None:
    """The same letters in another order come before a word that merely looks alike."""
    word, by_lower_case = word.lower()[:100], {name.lower(): name for name in known}
    near = get_close_matches(word, by_lower_case, n=5, cutoff=likeness)
    near.sort(key=lambda name: sorted(name) != sorted(word))
    return by_lower_case[near[0]] if near else None


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence naming the nearest known word, with its leading space; empty if none is near."""
    meant = nearest(word, known)
    return f' Did you mean "{meant}"?' if meant else ""


def refuse_newer_format(file: str, found: object, supported: int) -> None:
    """Stop at a file from a later release, before its new keys are taken for mistakes."""
    if isinstance(found, int) and found > supported:
        raise InputError(
            Fault(
                file,
                f"this file has format {found}, and this Keelmark reads up to format "
                f"{supported}. Upgrade Keelmark to open it.",
            )
        )
