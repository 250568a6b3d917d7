"""Files that are made to be taken elsewhere, each with a note of what it was made from."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from enum import Enum
from pathlib import Path
from typing import NamedTuple

from grader.course.confinement import exam_sources
from grader.course.folder import Assignment
from grader.course.handing.earlier_marks import DECISION_FILES
from grader.course.handing.papers import has_pdfs
from grader.course.kept import kept_digest, kept_while_unchanged
from grader.exams.building import BUILDING
from grader.exams.manifest import MANIFEST
from grader.files.atomic_write import remove_leftovers, write_text
from grader.files.digests import content_digest
from grader.files.safe_names import safe_name
from grader.results.folder import FEEDBACK, RESULTS_JSON
from grader.results.sources import SOURCES
from problems.errors import KeelmarkError


class Item(Enum):
    """Each value ends the file's name."""

    PAPERS_ZIP = "papers.zip"
    PAPERS_MOODLE = "papers-for-moodle.zip"
    PAPERS_EMAILS = "papers-as-e-mails.zip"
    MODERATOR = "moderators-copy.pdf"
    GRADESCOPE = "gradescope.zip"
    SCORM = "scorm.zip"
    MOODLE_QUIZ = "moodle-quiz.xml"
    CANVAS_QUIZ = "canvas-quiz.zip"
    FEEDBACK_ZIP = "feedback.zip"
    FEEDBACK_PDF = "feedback.pdf"
    FEEDBACK_MOODLE = "feedback-for-moodle.zip"
    FEEDBACK_EMAILS = "feedback-as-e-mails.zip"
    GRADEBOOK = "marks-to-upload.csv"
    PACK = "examiners-pack.pdf"


FROM_EXAM_FILE = (Item.SCORM, Item.MOODLE_QUIZ, Item.CANVAS_QUIZ)
FEEDBACK_FILES = (Item.FEEDBACK_ZIP, Item.FEEDBACK_PDF, Item.FEEDBACK_MOODLE, Item.FEEDBACK_EMAILS)
FROM_MARKS = (*FEEDBACK_FILES, Item.GRADEBOOK, Item.PACK)


class Made(NamedTuple):
    path: Path
    is_current: bool
    notes: Sequence[str]
    """What it holds, and how to use it."""
    left_out: Sequence[str]


class Making(NamedTuple):
    path: Path
    notes: list[str]
    left_out: list[str]


def made(assignment: Assignment, item: Item) -> Made | None:
    if not (path := _path(assignment, item)).is_file():
        return None
    with suppress(OSError, ValueError, LookupError, TypeError, RecursionError, KeelmarkError):
        note = json.loads(assignment.course.inside(_note_of(path)).read_bytes())
        lines = ([str(line) for line in note[key]] for key in ("notes", "left_out"))
        return Made(path, note["basis"] == _basis(assignment, item), *lines)
    return Made(path, False, (), ())


@contextmanager
def making(assignment: Assignment, item: Item) -> Iterator[Making]:
    """The basis is taken first, so that a change made meanwhile shows afterwards."""
    new, basis = Making(_path(assignment, item), [], []), _basis(assignment, item)
    remove_leftovers(assignment.outbox)
    _note_of(new.path).unlink(missing_ok=True)
    new.path.unlink(missing_ok=True)
    yield new
    note = {"basis": basis, "notes": new.notes, "left_out": new.left_out}
    write_text(_note_of(new.path), json.dumps(note))


def _path(assignment: Assignment, item: Item) -> Path:
    name = f"{safe_name(assignment.name)}-{item.value}"
    return assignment.course.inside(assignment.outbox / name)


def _note_of(path: Path) -> Path:
    return path.with_name(f".{path.name}.json")


def _basis(assignment: Assignment, item: Item) -> str:
    """By content, since a copy of the course may give every file a new date."""
    exam = assignment.exam_folder
    if item in FROM_EXAM_FILE:
        return " ".join(map(kept_digest, exam_sources(assignment)))
    if item in FROM_MARKS:
        parts = [_marks_digest(assignment.results)]
    else:
        parts = [
            kept_digest(exam / MANIFEST),
            str((has_pdfs(assignment), (exam / BUILDING).exists())),
        ]
    if item is Item.GRADESCOPE:
        parts += (kept_digest(exam / name) for name in DECISION_FILES)
    if item in (Item.PAPERS_EMAILS, Item.FEEDBACK_EMAILS):
        parts.append(kept_digest(assignment.course.roster))
    return " ".join(parts)


@kept_while_unchanged(RESULTS_JSON, SOURCES, FEEDBACK)
def _marks_digest(folder: Path) -> str:
    """A regrade can change the feedback's words and no mark."""
    files = (path for path in (folder / FEEDBACK).glob("*") if not path.name.startswith("."))
    sizes = sorted((path.name, path.stat().st_size) for path in files)
    whole = kept_digest(folder / RESULTS_JSON), kept_digest(folder / SOURCES), sizes
    return content_digest(ascii(whole).encode())
