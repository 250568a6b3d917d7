"""Changing how the term adds up. Only what is named is touched, and comments stay."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from typing import Any

import tomlkit

from grader.authoring.exam_editing.toml_text import TomlText
from grader.course.course_file import COURSE_FILE, AssignmentEntry, CourseFile, parse_course
from grader.course.folder import Course, open_course
from grader.course.gradebook.enrolment import Enrolment, TermStudent
from grader.files.atomic_write import write_text
from grader.files.folder_lock import locked
from problems.errors import KeelmarkError
from problems.source.decoding import read_text
from problems.source.validation_messages import folded


class CourseText:
    """The course file while it is being changed."""

    def __init__(self, text: str, file: str) -> None:
        self.text = text
        self._folders = [entry.folder for entry in parse_course(text, file).assignment]

    def set(self, key: str, value: object, folder: str | None = None) -> None:
        """The course's own key, or an assignment's. None takes it away."""
        model = CourseFile if folder is None else AssignmentEntry
        is_switch = isinstance(value, bool)
        toml = TomlText(self.text)
        path = (key,) if folder is None else ("assignment", self._place(folder), key)
        toml.set(path, None if is_switch and value == model.model_fields[key].default else value)
        self.text = toml.text

    def excuse(
        self, folder: str, student: TermStudent, roll: Enrolment, *, is_excused: bool
    ) -> None:
        with self._holder(folder, "excused", []) as ids:
            own = [id for id in ids if roll.find(str(id)) is student]
            if is_excused and not own:
                ids.append(student.id)
            for id in () if is_excused else own:
                ids.remove(id)

    def set_date(
        self, folder: str, key: str, student: TermStudent, roll: Enrolment, day: date | None
    ) -> None:
        """`key` is `extensions` or `handed_in`. The student may be there under an earlier id."""
        with self._holder(folder, key, {}) as dates:
            for id in [id for id in dates if roll.find(id) is student]:
                if day is None or id != student.id:
                    del dates[id]
            if day:
                dates[student.id] = day

    @contextmanager
    def _holder(self, folder: str, key: str, empty: object) -> Iterator[Any]:
        """A list or a table, changed in place so that the comments inside it stay."""
        if _at(self._entry(tomlkit.parse(self.text), folder), key) is None:
            self.set(key, empty, folder)
        document = tomlkit.parse(self.text)
        yield (holder := _at(self._entry(document, folder), key))
        self.text = document.as_string()
        if not holder:
            self.set(key, None, folder)

    def _entry(self, document: Mapping[str, Any], folder: str) -> Any:
        return _at(document, "assignment")[self._place(folder)]

    def _place(self, folder: str) -> int:
        if folder not in self._folders:
            raise KeelmarkError("That assignment is no longer in the course.")
        return self._folders.index(folder)


@contextmanager
def changing(course: Course) -> Iterator[CourseText]:
    """The file as it is now. All the changes are saved, or after an error none."""
    path = course.folder / COURSE_FILE
    with locked(course.folder):
        open_course(course.folder)
        before = read_text(path)
        yield (changed := CourseText(before, str(path)))
        parse_course(changed.text, str(path))
        if changed.text != before:
            write_text(path, changed.text, fsync=True)


def _at(table: Mapping[str, Any], key: str) -> Any:
    return next((table[written] for written in table if folded(written) == key), None)
