"""Changes to a TOML text that leave every other line as it was.

tomlkit reads and writes each key and value. The text is first cut into sections here, because
tomlkit gives the comment above a heading to the table before it, where it would stay when the
heading moved.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import tomlkit

from problems.source.document import folded_path
from problems.source.toml_lines import KeyPath, key_lines, statement_ends, without_text
from problems.source.validation_messages import folded


@dataclass
class _Pair:
    """A key with its value, or with no key, a comment or an empty line."""

    text: str
    key: KeyPath = ()


@dataclass
class _Section:
    heading: str = ""
    """With the comments that stand right above it."""
    names: KeyPath = ()
    is_item: bool = False
    pairs: list[_Pair] = field(default_factory=list)

    @property
    def text(self) -> str:
        return self.heading + "".join(pair.text for pair in self.pairs)


class TomlText:
    """Keys are matched as the exam file's reader matches them, in any letter case."""

    def __init__(self, text: str) -> None:
        self._sections = _sections(text)

    @property
    def text(self) -> str:
        return "".join(section.text for section in self._sections)

    def set(self, path: KeyPath, value: Any) -> None:
        """None removes the key."""
        wanted = folded_path(path)
        for at, section in self._placed():
            for pair in section.pairs:
                whole = (*at, *pair.key)
                is_holder = whole != wanted or value is not None
                if pair.key and _begins(wanted, whole) and is_holder:
                    pair.text = _with_value(pair.text, path[len(at) :], value)
                    return
        self._sections = [section for at, section in self._placed() if not _begins(at, wanted)]
        for at, section in self._placed():
            kept = (p for p in section.pairs if not (p.key and _begins((*at, *p.key), wanted)))
            section.pairs = list(kept)
        if value is not None:
            self._add(path, value)

    def append(self, path: KeyPath, entry: Mapping[str, Any]) -> None:
        """One more table of the list at `path`, under a heading in double brackets."""
        self._spell_out(path)
        self._insert(path, [self._item(path, entry)])

    def arrange(self, path: KeyPath, order: Sequence[int]) -> None:
        """The tables of a list, each with its comments. Those that `order` leaves out go."""
        self._spell_out(path)
        placed, size = list(self._placed()), len(path)
        inside = [number for number, (at, _) in enumerate(placed) if _begins(at, path)]
        moved = [placed[n][1] for item in order for n in inside if placed[n][0][size] == item]
        others = [section for at, section in placed if not _begins(at, path)]
        self._sections = [*others[: inside[0]], *moved, *others[inside[0] :]]
        self._space_out(inside[0] - 1, inside[0] + len(moved))

    def _placed(self) -> Iterator[tuple[KeyPath, _Section]]:
        """Each with its path, in which a table of a list has its number."""
        lengths: Counter[KeyPath] = Counter()
        for section in self._sections:
            path: KeyPath = ()
            for depth, name in enumerate(section.names, 1):
                path = (*path, name)
                if section.is_item and depth == len(section.names):
                    lengths[path] += 1
                if path in lengths:
                    path = (*path, lengths[path] - 1)
            yield path, section

    def _add(self, path: KeyPath, value: Any) -> None:
        holders = (placed for placed in self._placed() if _begins(folded_path(path), placed[0]))
        at, section = max(holders, key=lambda placed: len(placed[0]))
        key = path[len(at) :]
        is_dotted = any(pair.key[:1] == key[:1] for pair in section.pairs)
        if not at and len(key) > 1 and not is_dotted:
            section, key = _Section(f"[{key[0]}]\n", key[:1]), key[1:]
            lists = (number for number, each in enumerate(self._sections) if each.is_item)
            place = next(lists, len(self._sections))
            self._sections.insert(place, section)
            self._space_out(place - 1, place + 1)
        keyed = [number for number, pair in enumerate(section.pairs, 1) if pair.key]
        # The file's opening comments stay above its first key.
        first = 0 if section.heading else len(section.pairs) - _blanks_at_end(section)
        section.pairs.insert(max(keyed, default=first), _pair(key, value))

    def _insert(self, path: KeyPath, items: list[_Section]) -> None:
        owners = [number for number, (at, _) in enumerate(self._placed()) if _begins(at, path[:-1])]
        end = owners[-1] + 1
        self._sections[end:end] = items
        self._space_out(end - 1, end + len(items))

    def _spell_out(self, path: KeyPath) -> None:
        """A list that is written in brackets gets a heading for each of its tables."""
        if len(path) > 2:
            self._spell_out(path[:-2])
        for at, section in self._placed():
            for pair in section.pairs:
                if pair.key and (*at, *pair.key) == path:
                    (entries,) = tomlkit.parse(pair.text).unwrap().values()
                    section.pairs.remove(pair)
                    self._insert(path, [self._item(path, entry) for entry in entries])
                    return

    def _item(self, path: KeyPath, entry: Mapping[str, Any]) -> _Section:
        """Its heading is spelt as the earlier ones are, since TOML tells the cases apart."""
        names = tuple(name for name in path if isinstance(name, str))
        written = list(names)
        for section in self._sections:
            if section.names and _begins(names, section.names):
                *_, last = key_lines(section.heading)
                typed = [key for key in last if isinstance(key, str)]
                written[: len(typed)] = typed
        pairs = [_pair((key,), value) for key, value in entry.items()]
        return _Section(f"[[{'.'.join(written)}]]\n", names, True, pairs)

    def _space_out(self, start: int, end: int) -> None:
        """An empty line follows each of these sections, unless it ends the file."""
        for section in self._sections[start:end]:
            blanks = _blanks_at_end(section)
            if section is self._sections[-1]:
                del section.pairs[len(section.pairs) - blanks :]
            elif section.text and not blanks:
                section.pairs.append(_Pair("\n"))


def inline(value: Any) -> Any:
    """As the manual writes it: a table in braces, and a text of several lines in triple quotes."""
    if isinstance(value, dict):
        pairs = (f"{tomlkit.key(key).as_string()} = {_written(value[key])}" for key in value)
        return tomlkit.value(f"{{ {', '.join(pairs)} }}" if value else "{}")
    if isinstance(value, list):
        return tomlkit.value(f"[{', '.join(map(_written, value))}]")
    # TOML drops a line break that follows the opening quotes.
    if isinstance(value, str) and "\n" in value and value[0] != "\n" and "\r" not in value:
        return tomlkit.string(value, multiline=True)
    return tomlkit.item(value)


def _written(value: Any) -> str:
    return str(inline(value).as_string())


def _sections(text: str) -> list[_Section]:
    sections = [_Section()]
    for statement in _statements(text):
        bare = without_text(statement).strip()
        if bare.startswith("["):
            pairs, comments = sections[-1].pairs, ""
            while pairs and pairs[-1].text.lstrip().startswith("#"):
                comments = pairs.pop().text + comments
            # Comments that follow a key with no empty line between are about that table.
            if not pairs or pairs[-1].key:
                pairs += map(_Pair, re.findall(r".*\n", comments))
                comments = ""
            names = tuple(name for name in _last_path(statement) if isinstance(name, str))
            sections.append(_Section(comments + statement, names, bare.startswith("[[")))
        else:
            key = re.match(r"""(?:"(?:\\.|[^"\\])*"|'[^']*'|[^=])*""", statement)
            path = _last_path(f"{key[0]}= 0") if bare and key else ()
            sections[-1].pairs.append(_Pair(statement, path))
    return sections


def _statements(text: str) -> Iterator[str]:
    """Each heading, pair, comment and empty line."""
    text += "" if text.endswith("\n") or not text else "\n"
    start = 0
    for end in statement_ends(text):
        yield text[start:end]
        start = end


def _last_path(statement: str) -> KeyPath:
    return folded_path(list(key_lines(statement))[-1])


def _begins(path: KeyPath, start: KeyPath) -> bool:
    return path[: len(start)] == start


def _blanks_at_end(section: _Section) -> int:
    filled = (number for number, pair in enumerate(section.pairs, 1) if pair.text.strip())
    return len(section.pairs) - max(filled, default=0)


def _pair(key: KeyPath, value: Any) -> _Pair:
    written = ".".join(tomlkit.key(str(name)).as_string() for name in key)
    return _Pair(f"{written} = {_written(value)}\n", folded_path(key))


def _with_value(statement: str, path: KeyPath, value: Any) -> str:
    """One pair, with a new value at a path that may lead into its braces or brackets."""
    document = tomlkit.parse(statement)
    holder: Any = document
    for depth, name in enumerate(path, 1):
        key = name
        if isinstance(name, str):
            key = next((written for written in holder if folded(written) == folded(name)), name)
        is_there = isinstance(key, int) or key in holder
        if value is None and not is_there:
            break
        if value is None and depth == len(path):
            del holder[key]
        elif depth == len(path):
            holder[key] = inline(value)
        else:
            holder = holder[key] if is_there else holder.setdefault(key, inline({}))
    return document.as_string()
