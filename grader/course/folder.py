"""A course's folder: where each of its files lies, and changing the course file."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from grader.course.course_file import COURSE_FILE, FORMAT, AssignmentEntry, CourseFile, parse_course
from grader.course.kept import kept_while_unchanged
from grader.exams.manifest import MANIFEST, Manifest, load_manifest
from grader.exams.resit_exam_file import EXAM_FILE as RESIT_EXAM_FILE
from grader.exams.resit_roster import ROSTER as RESIT_ROSTER
from grader.exams.starter import EXAM_FILE
from grader.files.atomic_write import gone, make_folder, not_written, write_text
from grader.files.folder_lock import locked
from grader.files.reach import lies_inside
from grader.files.safe_names import unique_names
from grader.results.folder import RESULTS_JSON, load_results
from grader.results.record import Results
from problems.errors import Fault, InputError, KeelmarkError
from problems.source.decoding import read_text
from problems.source.syntax import read_toml

if TYPE_CHECKING:
    from grader.course.course_text import CourseText

HANDED_IN = "handed-in"
DEMO = "demo"
"""Another course, inside this one's folder."""
_NEW_FILE = f"""\
# A course of Keelmark's. "keelmark teach" and a text editor can both change this file.
format = {FORMAT}
"""


@dataclass(frozen=True)
class Course:
    folder: Path
    """Resolved."""
    file: CourseFile

    @property
    def title(self) -> str:
        return self.file.title or self.folder.name

    @property
    def roster(self) -> Path:
        return self.inside(self.folder / self.file.roster)

    @cached_property
    def assignments(self) -> dict[str, "Assignment"]:
        """By the names of their folders, in the order of the course file."""
        removed = {entry.folder for entry in self.file.assignment if entry.removed}
        return {
            entry.folder: Assignment(self, entry)
            for entry in self.file.assignment
            if removed.isdisjoint((entry.folder, entry.resit_of))
        }

    def inside(self, path: Path) -> Path:
        """Refuses a path that leads out of the course's folder, through a link too."""
        if lies_inside(self.folder, path):
            return path
        message = "this lies outside the course's folder. Put a copy inside it, and use that."
        raise InputError(Fault(str(path), message))


@dataclass(frozen=True)
class Assignment:
    course: Course
    entry: AssignmentEntry

    @property
    def name(self) -> str:
        return self.entry.folder

    @property
    def resit_of(self) -> str | None:
        return self.entry.resit_of

    @property
    def title(self) -> str:
        """As its exam file has it, or else its folder's name."""
        with suppress(KeelmarkError, OSError):
            return _title_in(self.exam_file) or self.name
        return self.name

    @property
    def folder(self) -> Path:
        return self._path()

    @property
    def exam_file(self) -> Path:
        return self._path("exam", RESIT_EXAM_FILE) if self.resit_of else self._path(EXAM_FILE)

    @property
    def roster(self) -> Path:
        return self._path("exam", RESIT_ROSTER) if self.resit_of else self.course.roster

    @property
    def exam_folder(self) -> Path:
        return self._path("exam")

    @property
    def handed_in(self) -> Path:
        return self._path(HANDED_IN)

    @property
    def results(self) -> Path:
        return self._path("results")

    @property
    def outbox(self) -> Path:
        """For what is made to be taken elsewhere: zips, packs and filled gradebooks."""
        return self._path("outbox")

    def built(self) -> Manifest | None:
        """None until papers are made."""
        return manifest_in(self.exam_folder)

    def graded(self) -> Results | None:
        """As the last run or decision left them. They may be out of date."""
        return results_in(self.results)

    def _path(self, *names: str | Path) -> Path:
        return self.course.inside(self.course.folder.joinpath(self.name, *names))


def course_folder(named: Path) -> Path:
    """A folder is made if need be. A course file must be there, so a moved course is noticed."""
    if named.name == COURSE_FILE:
        if not named.is_file():
            message = (
                "this course has been moved, renamed or deleted. Put its folder back. Or run "
                '"keelmark teach FOLDER --shortcut" on the new one.'
            )
            raise InputError(Fault(str(named), message))
        return named.parent
    try:
        make_folder(named)
    except (OSError, ValueError) as error:
        raise not_written(named / COURSE_FILE, error, place=named) from None
    return named


def open_course(folder: Path) -> Course:
    """A folder with no course file is a course with nothing in it."""
    folder = folder.resolve()
    if not folder.is_dir():
        raise gone(folder)
    path = Course(folder, CourseFile()).inside(folder / COURSE_FILE)
    return Course(folder, _course_file(path))


def title_of(folder: Path) -> str:
    """Even where the course file cannot be read."""
    with suppress(KeelmarkError, OSError):
        return open_course(folder).title
    return folder.resolve().name


@contextmanager
def editing(folder: Path) -> Iterator["CourseText"]:
    """The course file as it is now. All the changes are saved, or after an error none."""
    from grader.course.course_text import CourseText

    path = folder / COURSE_FILE
    with locked(folder):
        open_course(folder)
        before = read_text(path) if path.exists() else _NEW_FILE
        yield (changed := CourseText(before, str(path)))
        parse_course(changed.text, str(path))
        if changed.text != before or not path.exists():
            ending = "\r\n" if path.exists() and b"\r\n" in path.read_bytes() else "\n"
            write_text(path, changed.text.replace("\n", ending), fsync=True)


def unlisted_folders(course: Course) -> list[str]:
    """Those with an exam file that the course file does not name, as `exam init` makes them."""
    listed = {entry.folder.casefold() for entry in course.file.assignment}
    found = (path.parent for path in course.folder.glob(f"*/{EXAM_FILE}"))
    names = (folder.name for folder in found if not folder.is_symlink())
    return sorted(name for name in names if name.casefold() not in listed)


def free_name(course: Course, title: str) -> str:
    """For the folder of a new assignment."""
    taken = [DEMO, *(entry.folder for entry in course.file.assignment)]
    taken += (path.name for path in course.folder.iterdir())
    wanted = "-".join("".join(c if c.isalnum() else " " for c in title).lower().split())
    wanted = wanted[:40].strip("-") or "assignment"
    return unique_names([wanted], taken)[wanted]


def add_assignment(
    course: Course, title: str, fill: Callable[[Assignment], object], **keys: Any
) -> Assignment:
    """`fill` writes its files. The course file lists it only after that, with `keys`."""
    name = free_name(course, title)
    fill(Assignment(course, AssignmentEntry(folder=name, **keys)))
    return list_assignment(course, name, **keys)


def list_assignment(course: Course, name: str, **keys: Any) -> Assignment:
    with editing(course.folder) as text:
        text.add_assignment(name, keys)
    return open_course(course.folder).assignments[name]


@kept_while_unchanged()
def _course_file(path: Path) -> CourseFile:
    return parse_course(read_text(path), str(path)) if path.exists() else CourseFile()


@kept_while_unchanged()
def _title_in(exam_file: Path) -> str:
    keys = read_toml(read_text(exam_file), str(exam_file))
    return str(next((value for key, value in keys.items() if key.lower() == "title"), "")).strip()


@kept_while_unchanged(MANIFEST)
def manifest_in(exam_folder: Path) -> Manifest | None:
    return load_manifest(exam_folder) if (exam_folder / MANIFEST).exists() else None


@kept_while_unchanged(RESULTS_JSON)
def results_in(folder: Path) -> Results | None:
    return load_results(folder)
