"""Every symbol and term of the bank, in a sentence or two."""

from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from problems.lessons.searching import Search, in_one_spelling
from problems.source.syntax import read_toml


@dataclass(frozen=True)
class Term:
    name: str
    topic: str
    """The lesson that teaches it."""
    says: str
    symbols: tuple[str, ...] = ()
    also: tuple[str, ...] = ()
    """Other words for it, and the names of Greek letters."""

    @property
    def title(self) -> str:
        return f"{self.name} ({', '.join(self.symbols)})" if self.symbols else self.name

    @cached_property
    def words(self) -> tuple[str, ...]:
        return tuple(map(in_one_spelling, (self.name, *self.symbols, *self.also)))


@cache
def glossary() -> tuple[Term, ...]:
    """In alphabetical order."""
    path = Path(__file__).with_suffix(".toml")
    topics = read_toml(path.read_text(encoding="utf-8"), str(path))
    terms = (
        Term(name, topic, entry["says"], _split(entry, "symbols"), _split(entry, "also"))
        for topic, entries in topics.items()
        for name, entry in entries.items()
    )
    return tuple(sorted(terms, key=lambda term: term.name.casefold()))


def look_up(words: str) -> list[Term]:
    """The very symbol first, then the very name, then any whose names hold the words."""
    search, whole = Search(words), in_one_spelling(words.strip())
    found = [term for term in glossary() if search.finds(" ".join(term.words))]
    return sorted(found, key=lambda t: (words.strip() not in t.symbols, whole not in t.words))


def _split(entry: dict[str, str], key: str) -> tuple[str, ...]:
    return tuple(filter(None, map(str.strip, entry.get(key, "").split(","))))
