"""The line of each key in a TOML text, which TOML parsers do not keep."""

import re
from collections import Counter
from collections.abc import Iterator

KeyPath = tuple[str | int, ...]

_TOKEN = re.compile(
    r'''"""(?:\\.|[^\\])*?"{3,5}|\'\'\'.*?\'{3,5}|"(?:\\.|[^"\\])*"|\'[^\']*\''''
    r"|#[^\n]*|[\[\]{}=,.\n]|[^\s\[\]{}=,.#]+",
    re.DOTALL,
)


def key_lines(text: str) -> dict[KeyPath, int]:
    """Map the path of every table, key and array item in valid TOML to its first line."""
    return _Scanner(text).scan()


def without_text(text: str) -> str:
    """Valid TOML with its strings emptied and its comments gone, line for line."""

    def blank(token: re.Match[str]) -> str:
        if token[0][0] in "\"'":
            return '""' + "\n" * token[0].count("\n")
        return "" if token[0][0] == "#" else token[0]

    return _TOKEN.sub(blank, text)


def statement_ends(text: str) -> Iterator[int]:
    """In valid TOML, the place after each line break that is outside all texts and brackets."""
    depth = 0
    for token in _TOKEN.finditer(text):
        if token[0] in ("[", "{"):
            depth += 1
        elif token[0] in ("]", "}"):
            depth -= 1
        elif token[0] == "\n" and not depth:
            yield token.end()


class _Scanner:
    def __init__(self, text: str) -> None:
        self.tokens: list[tuple[str, int]] = []
        line = 1
        for token in _TOKEN.findall(text):
            if token != "\n" and not token.startswith("#"):
                self.tokens.append((token, line))
            line += token.count("\n")
        self.tokens.reverse()
        self.lines: dict[KeyPath, int] = {}
        self.array_lengths: Counter[KeyPath] = Counter()

    def scan(self) -> dict[KeyPath, int]:
        table: KeyPath = ()
        while self.tokens:
            if self._take("["):
                table = self._header()
            else:
                self._pair(table)
        return self.lines

    def _take(self, token: str) -> bool:
        found = bool(self.tokens) and self.tokens[-1][0] == token
        if found:
            self.tokens.pop()
        return found

    def _key(self) -> tuple[list[str], int]:
        names: list[str] = []
        line = 0
        while self.tokens and (not names or self._take(".")):
            name, line = self.tokens.pop()
            names.append(name.strip("\"'"))
        return names, line

    def _header(self) -> KeyPath:
        is_array = self._take("[")
        names, line = self._key()
        path: KeyPath = ()
        for depth, name in enumerate(names, 1):
            path = (*path, name)
            self.lines.setdefault(path, line)
            if is_array and depth == len(names):
                self.array_lengths[path] += 1
            if path in self.array_lengths:
                path = (*path, self.array_lengths[path] - 1)
                self.lines.setdefault(path, line)
        while self._take("]"):
            pass
        return path

    def _pair(self, path: KeyPath) -> None:
        names, line = self._key()
        for name in names:
            path = (*path, name)
            self.lines.setdefault(path, line)
        self._take("=")
        self._value(path)

    def _value(self, path: KeyPath) -> None:
        if self._take("{"):
            while self.tokens and not self._take("}"):
                self._pair(path)
                self._take(",")
        elif self._take("["):
            index = 0
            while self.tokens and not self._take("]"):
                self.lines[(*path, index)] = self.tokens[-1][1]
                self._value((*path, index))
                self._take(",")
                index += 1
        elif self.tokens:
            _, line = self.tokens.pop()
            # A decimal number or a date is several tokens on one line.
            while self.tokens and self.tokens[-1][1] == line and self.tokens[-1][0] not in ",]}":
                self.tokens.pop()
