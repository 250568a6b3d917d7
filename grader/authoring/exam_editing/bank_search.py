"""Finding a problem by its words or its topic: in the bank, or among a course's own templates."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from problems.catalogue import BANK, bank_entries
from problems.errors import KeelmarkError
from problems.lessons.searching import Search, in_one_spelling
from problems.source.decoding import decode, read_bytes
from problems.source.syntax import read_toml
from problems.template.template import MAX_TEMPLATE_BYTES

OWN_TOPIC = "Your own problems"

_MADE_BY_KEELMARK = ("exam", "results", "handed-in", "outbox")
_DEEPEST = 4
# Parsing the whole bank for its words would take longer than a page may.
_WORDS = re.compile(
    r'^(?:statement|prompt) = """(.*?)"""|\b(?:label|heading|prompt|statement) = "([^"\n]+)"'
    r'|^"([^"\n]+)" = \[',
    re.DOTALL | re.MULTILINE,
)


class Listing(NamedTuple):
    id: str
    """A bank id, or a template's path from the course's folder."""
    title: str
    topic: str
    words: str
    """All that it is found by, in one spelling."""


def search(listings: Iterable[Listing], words: str, topic: str) -> list[Listing]:
    """Those whose titles have the words come first."""
    wanted = Search(words)
    found = (each for each in listings if topic in ("", each.topic) and wanted.finds(each.words))
    return sorted(found, key=lambda each: not wanted.finds(in_one_spelling(each.title)))


@cache
def bank_listings() -> tuple[Listing, ...]:
    return tuple(
        _listing(entry.id, entry.title, entry.topic, (BANK / f"{entry.id}.toml").read_text("utf-8"))
        for entry in bank_entries()
    )


def own_listings(folder: Path, first: Path) -> list[Listing]:
    """Of copies that are alike, one is listed: that inside `first`, if there is one."""
    found: dict[str, Listing] = {}
    for path in sorted(
        _toml_files(folder), key=lambda path: (not path.is_relative_to(first), path)
    ):
        with suppress(KeelmarkError, OSError):
            stat = path.stat()
            text, title = _template_in(path, (stat.st_mtime_ns, stat.st_size))
            if title and text not in found:
                found[text] = _listing(path.relative_to(folder).as_posix(), title, OWN_TOPIC, text)
    return list(found.values())


def _toml_files(folder: Path) -> Iterator[Path]:
    """No link is followed."""
    for home, folders, files in os.walk(folder):
        depth = len(Path(home).relative_to(folder).parts)
        skipped = _MADE_BY_KEELMARK if depth == 1 else ()
        kept = (name for name in folders if name not in skipped and not name.startswith("."))
        folders[:] = kept if depth < _DEEPEST else ()
        paths = (Path(home, name) for name in files if name.lower().endswith(".toml"))
        yield from (path for path in paths if path.resolve() == path and path.is_file())


@lru_cache(maxsize=512)
def _template_in(path: Path, state: object) -> tuple[str, str]:
    """Its text and its title, which is empty for a file of another kind."""
    text = decode(read_bytes(path, MAX_TEMPLATE_BYTES), str(path)).text
    keys = {key.lower(): value for key, value in read_toml(text, str(path)).items()}
    is_template = {"id", "title", "statement"} <= keys.keys()
    return text, str(keys["title"]) if is_template else ""


@lru_cache(maxsize=512)
def _listing(id: str, title: str, topic: str, text: str) -> Listing:
    words = " ".join("".join(found) for found in _WORDS.findall(text))
    distinct = dict.fromkeys(re.sub(r"\{[^{}]*\}", " ", words).split())
    return Listing(id, title, topic, in_one_spelling(" ".join((title, topic, id, *distinct))))
