"""What a paper's cover states, for the PDF, the text paper and the answer sheets alike."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from problems.fixed_words import FixedWords
from problems.picture import Picture

BULLET = "•"

_HOUR = 60
_MARKER = re.compile(r"(?:[-*•]|(\d{1,2}[.)])) ")
_BETWEEN_ITEMS = re.compile(r"\n\s*\n|\n(?=\s*(?:[-*•]|\d{1,2}[.)])\s)")


@dataclass(frozen=True, kw_only=True)
class Cover:
    logo: Picture | None = None
    minutes: int = 0
    extra_minutes: int = 0
    extra_percent: float = 0
    materials: tuple[str, ...] = ()
    out_of: float | None = None
    """Of the problems that count. Unless set, of them all."""
    pass_mark: float | None = None
    pass_share: str = ""
    """`40%`, if the pass mark was set as a share."""
    rubric: str = ""
    """Which problems to answer, where there is a choice."""

    @property
    def fills_a_page(self) -> bool:
        """A quiz has only a heading above its first problem."""
        return bool(self.logo or self.materials or self.minutes >= _HOUR)

    def times(self, words: FixedWords) -> Iterator[tuple[str, str]]:
        """Each with its label. A share of extra time is rounded up to a whole minute."""
        added = self.extra_minutes or math.ceil(round(self.minutes * self.extra_percent / 100, 6))
        share = f"{self.extra_percent:g}%" if self.extra_percent else ""
        if self.minutes:
            yield words("time_allowed"), time_in_words(self.minutes, words)
        if added or share:
            yield words("extra_time"), _with_share(time_in_words(added, words), share)
        if added and self.minutes:
            yield words("whole_time"), time_in_words(self.minutes + added, words)

    def marks(self, words: FixedWords) -> Iterator[tuple[str, str]]:
        if self.out_of is not None:
            yield words("total"), words.marks(self.out_of)
        if self.pass_mark is not None:
            yield words("pass_mark"), _with_share(words.marks(self.pass_mark), self.pass_share)

    def sentences(self, words: FixedWords) -> list[str]:
        """All of it, a line each, for plain text."""
        facts = [*self.times(words), *self.marks(words)]
        if self.materials:
            facts.append((words("materials"), "; ".join(m.rstrip(". ") for m in self.materials)))
        return [*(f"{label}: {value}." for label, value in facts), *filter(None, [self.rubric])]


def time_in_words(minutes: int, words: FixedWords) -> str:
    counts = zip(("hour", "minute"), divmod(minutes, _HOUR), strict=True)
    return " ".join(words(unit if n == 1 else f"{unit}s", count=n) for unit, n in counts if n)


def _with_share(amount: str, share: str) -> str:
    return f"{amount} ({share})" if amount and share else amount or share


class Instruction(NamedTuple):
    text: str
    marker: str = BULLET


def instruction_list(instructions: str) -> Iterator[Instruction]:
    """An item for each paragraph, and for each item of a list. The author's numbers are kept."""
    for item in _BETWEEN_ITEMS.split(instructions):
        if text := " ".join(item.split()):
            start = _MARKER.match(text)
            yield (
                Instruction(text[start.end() :], start[1] or BULLET) if start else Instruction(text)
            )
