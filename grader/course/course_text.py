"""The course file while it is being changed. Only what is named is touched, and comments stay."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import tomlkit

from grader.authoring.exam_editing.toml_text import TomlText
from grader.course.course_file import AssignmentEntry, parse_course
from problems.errors import KeelmarkError
from problems.source.toml_lines import KeyPath
from problems.source.validation_messages import folded


class CourseText:
    def __init__(self, text: str, file: str) -> None:
        self.text = text
        self._folders = [entry.folder for entry in parse_course(text, file).assignment]

    def set(self, key: str, value: object, folder: str | None = None) -> None:
        """The course's own key, or an assignment's. None takes it away."""
        if folder is None:
            self._set((key,), value)
            return
        is_usual = isinstance(value, bool) and value == AssignmentEntry.model_fields[key].default
        self._set(("assignment", self._place(folder), key), None if is_usual else value)

    def set_mail(self, settings: Mapping[str, object]) -> None:
        for key, value in settings.items():
            self._set(("mail", key), value)

    def add_assignment(self, folder: str, keys: Mapping[str, object]) -> None:
        if folder not in self._folders:
            toml = TomlText(self.text)
            toml.append(("assignment",), {"folder": folder, **keys})
            self.text = toml.text
            self._folders.append(folder)

    @contextmanager
    def holder(self, folder: str, key: str, empty: object) -> Iterator[Any]:
        """An assignment's list or table, changed in place so that the comments inside it stay."""
        if _at(self._entry(tomlkit.parse(self.text), folder), key) is None:
            self.set(key, empty, folder)
        document = tomlkit.parse(self.text)
        yield (holder := _at(self._entry(document, folder), key))
        self.text = document.as_string()
        if not holder:
            self.set(key, None, folder)

    def _set(self, path: KeyPath, value: object) -> None:
        toml = TomlText(self.text)
        toml.set(path, value)
        self.text = toml.text

    def _entry(self, document: Mapping[str, Any], folder: str) -> Any:
        return _at(document, "assignment")[self._place(folder)]

    def _place(self, folder: str) -> int:
        if folder not in self._folders:
            raise KeelmarkError("That assignment is no longer in the course.")
        return self._folders.index(folder)


def _at(table: Mapping[str, Any], key: str) -> Any:
    return next((table[written] for written in table if folded(written) == key), None)
