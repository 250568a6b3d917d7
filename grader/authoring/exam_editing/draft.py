"""An exam file while it is being set. It may have faults, or no problem yet."""

import codecs
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from pydantic import FiniteFloat, TypeAdapter, ValidationError

from grader.authoring.exam_editing.toml_text import TomlText
from grader.exams.exam_file import MAX_EXAM_BYTES
from grader.exams.schema import FORMAT
from grader.files.atomic_write import write_bytes
from grader.render.numbering import problem_numbers
from problems.errors import Fault, InputError, refuse_newer_format
from problems.source.decoding import decode, read_bytes
from problems.source.document import Document
from problems.source.toml_lines import KeyPath
from problems.source.validation_messages import folded

Entry = dict[str, Any]
"""The keys of one problem, or of one of its parts."""

_NAMED_BY_USERS = ("bands", "cell")
_TABLES = ("marking", "grades", "ship", "given", "carry")
_LISTS_OF_TABLES = ("problem", "part")
_YES_OR_NO = (
    *("join", "compulsory", "sketch", "tables", "handwritten", "mix_forms", "candidate_numbers"),
    *("shared", "show_solution"),
)
_AS_YES_OR_NO, _AS_NUMBER = TypeAdapter(bool), TypeAdapter(FiniteFloat)


class Draft:
    """Raises InputError for a file that is not TOML, or not laid out as an exam file."""

    def __init__(self, path: Path, content: bytes) -> None:
        self.path, self.content = path, content
        self._decoded = decode(content, str(path))
        self._take(self._decoded.text)
        self._first_text = self.text
        refuse_newer_format(str(path), self.get("format"), FORMAT)
        flaws = (*_set_twice(self.document.data, ()), *_misshapen(self.data, ()))
        if faults := [self.document.fault(*flaw) for flaw in flaws]:
            raise InputError(*faults)

    @classmethod
    def read(cls, path: Path) -> "Draft":
        return cls(path, read_bytes(path, MAX_EXAM_BYTES))

    def _take(self, text: str) -> None:
        self.text = text
        self.document = Document.from_toml(text, str(self.path))
        self.data: Entry = _as_read(self.document.data)

    def get(self, *path: str | int) -> Any:
        """None for a key that is not set."""
        value: Any = self.data
        for key in path:
            try:
                value = None if isinstance(value, str) else value[key]
            except (LookupError, TypeError):
                return None
        return value

    @property
    def problems(self) -> list[Entry]:
        return list(self.get("problem") or ())

    @property
    def numbers(self) -> tuple[str, ...]:
        return problem_numbers(entry.get("join") is True for entry in self.problems)

    def set(self, path: KeyPath, value: Any) -> None:
        """None removes the key."""
        if value != self.get(*path) or type(value) is not type(self.get(*path)):
            self._toml.set(path, value)
            self._take(self._toml.text)

    def append(self, path: KeyPath, entry: Mapping[str, Any]) -> None:
        self._toml.append(path, entry)
        self._take(self._toml.text)

    def arrange(self, path: KeyPath, order: Sequence[int]) -> None:
        self._toml.arrange(path, order)
        self._take(self._toml.text)

    @cached_property
    def _toml(self) -> TomlText:
        return TomlText(self.text)

    @property
    def new_content(self) -> bytes:
        """With the line ends that the file had. What was not UTF-8 becomes it."""
        if self.text == self._first_text:
            return self.content
        text = self.text.replace("\n", "\r\n") if "\r\n" in self._decoded.verbatim else self.text
        mark = codecs.BOM_UTF8 if self.content.startswith(codecs.BOM_UTF8) else b""
        return mark + text.encode("utf-8", "replace")

    def save(self) -> None:
        content = self.new_content
        if len(content) > MAX_EXAM_BYTES:
            message = f"this would be over {MAX_EXAM_BYTES // 10**6} MB. Shorten what you typed."
            raise InputError(Fault(str(self.path), message))
        if content != self.content:
            write_bytes(self.path, content, fsync=True)


@contextmanager
def editing_exam(path: Path) -> Iterator[Draft]:
    """Saves all the changes, or after an error none."""
    draft = Draft.read(path)
    yield draft
    draft.save()


def listed_in(entry: Entry, key: str) -> list[str]:
    """The texts at a key that takes one or several."""
    value = entry.get(key, [])
    return [str(item) for item in value] if isinstance(value, list) else [str(value)]


def _as_read(value: Any, key: str = "") -> Any:
    """As the file's reader takes it: keys in any letter case, and `"16"` or `"true"` in quotes."""
    if isinstance(value, list):
        return [_as_read(item) for item in value]
    if isinstance(value, dict) and key not in _NAMED_BY_USERS:
        items = ((folded(name), item) for name, item in value.items())
        are_keys = key not in ("given", "carry", "words")
        return {name: _as_read(item, name if are_keys else "") for name, item in items}
    with suppress(ValidationError):
        if key in _YES_OR_NO:
            return _AS_YES_OR_NO.validate_python(value)
        if key == "marks" and isinstance(value, str):
            return _AS_NUMBER.validate_python(value)
    return value


def _set_twice(value: Any, at: KeyPath) -> Iterator[tuple[KeyPath, str]]:
    if isinstance(value, list):
        for index, item in enumerate(value):
            yield from _set_twice(item, (*at, index))
    elif isinstance(value, dict):
        spellings: dict[str, str] = {}
        for key, item in value.items():
            if (first := spellings.setdefault(folded(key), key)) != key:
                yield (*at, key), f'"{first}" is set twice, once as "{key}". Remove one.'
            if folded(key) not in _NAMED_BY_USERS:
                yield from _set_twice(item, (*at, key))


def _misshapen(table: Entry, at: KeyPath) -> Iterator[tuple[KeyPath, str]]:
    """No form can show these, or mend them."""
    for key, value in table.items():
        if key in _TABLES and not isinstance(value, dict):
            yield (*at, key), f'"{key}" must hold keys and values. Remove this line.'
        elif key in _LISTS_OF_TABLES:
            if isinstance(value, list) and all(isinstance(item, dict) for item in value):
                for index, item in enumerate(value):
                    yield from _misshapen(item, (*at, key, index))
            else:
                heading = "problem.part" if key == "part" else key
                yield (*at, key), f"each {key} needs the heading [[{heading}]], in double brackets."
