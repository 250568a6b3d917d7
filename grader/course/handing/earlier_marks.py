"""When a reissue gives other numbers, all that was marked goes where the earlier papers went."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path

from grader.course.folder import Assignment
from grader.exams.building import REPLACED
from grader.exams.manifest import MANIFEST, load_manifest
from grader.exams.overrides_file import OVERRIDES, blank_overrides
from grader.files.atomic_write import make_folder, write_bytes
from grader.results.folder import GRADES_XLSX
from grader.scans.decisions import DECISIONS
from problems.errors import KeelmarkError

DECISION_FILES = (*map(OVERRIDES.with_suffix, (".csv", ".xlsx", ".ods", ".xls")), DECISIONS)
"""From the exam's folder."""


def has_earlier_marks(assignment: Assignment) -> bool:
    """Whether its results are still those of papers that have been replaced."""
    results, manifest = assignment.graded(), assignment.built()
    return bool(results and manifest and results.exam != manifest.exam_id)


def set_marks_aside(assignment: Assignment, exam_id: str = "") -> None:
    """`exam_id` is that of the earlier papers, and unless given, that of the results.

    The results go last, so that `has_earlier_marks` holds until all is done.
    """
    results, exam = assignment.graded(), assignment.exam_folder
    place = _place_for(assignment, exam_id or (results.exam if results else ""))
    for name in DECISION_FILES:
        # One that is there already was moved by a run that was stopped.
        if (exam / name).exists() and not (place / name).exists():
            _move(exam / name, place / name)
    if not (exam / OVERRIDES).exists():
        write_bytes(exam / OVERRIDES, blank_overrides())
    reissued = (place / MANIFEST).stat().st_mtime if (place / MANIFEST).exists() else 0
    for path in list(assignment.handed_in.glob("*")):
        # After a reissue by the command, newer files may be sheets of the new papers.
        if exam_id or path.lstat().st_mtime <= reissued:
            _move(path, place / assignment.handed_in.name / path.name)
    if assignment.results.exists():
        _move(assignment.results, place / assignment.results.name)


def earlier_grades(assignment: Assignment) -> list[Path]:
    """The workbook of each set of marks that was set aside, the oldest first."""
    books = (place / assignment.results.name / GRADES_XLSX for place in _places(assignment))
    return [book for book in books if book.is_file()]


def _places(assignment: Assignment) -> Iterator[Path]:
    for number in count(1):
        if not (place := assignment.exam_folder / REPLACED / str(number)).exists():
            return
        yield assignment.course.inside(place)


def _place_for(assignment: Assignment, exam_id: str) -> Path:
    places = list(_places(assignment))
    for place in reversed(places):
        with suppress(KeelmarkError):
            is_free = not (place / assignment.results.name).exists()
            if is_free and load_manifest(place).exam_id == exam_id:
                return place
    return assignment.course.inside(assignment.exam_folder / REPLACED / str(len(places) + 1))


def _move(path: Path, target: Path) -> None:
    make_folder(target.parent)
    path.rename(target)
