"""Counts and lists, as messages word them."""

from collections import Counter
from collections.abc import Iterable, Sequence

_MOST_NAMED = 8


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def tally(words: Iterable[str]) -> str:
    return ", ".join(f"{n} {word.replace('_', ' ')}" for word, n in Counter(words).most_common())


def first_few(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED} more" if names[_MOST_NAMED:] else ""
    return ", ".join(names[:_MOST_NAMED]) + more
