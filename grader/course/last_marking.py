"""Whether an assignment's last marking still holds, and what it left for review."""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import NamedTuple

from grader.course.folder import HANDED_IN, Assignment, manifest_in, results_in
from grader.course.handed_in import files_in, is_emptied, submissions_of
from grader.course.handing.earlier_marks import DECISION_FILES
from grader.course.kept import kept_while_unchanged, stamp
from grader.exams.manifest import MANIFEST
from grader.exams.overrides_file import Overrides, load_overrides
from grader.files.atomic_write import gone
from grader.files.control_characters import printable
from grader.grading.last_run import changed_overrides
from grader.grading.staleness import find_exam, refuse_stale
from grader.intake.download_names import clutter_kind
from grader.results.folder import RESULTS_JSON, UNFINISHED, finished, still_deciding
from grader.results.sources import SOURCES, load_sources, manifest_digest
from grader.review.case_count import count_open_cases
from problems.errors import KeelmarkError


def why_out_of_date(assignment: Assignment, *, to_go_out: bool = False) -> str:
    """Empty where nothing awaits marking. Marking again mends all the rest.

    A page that lists every assignment cannot open the students' files. So unless the marks are
    `to_go_out`, those are opened only if one has been written since the marking.
    """
    folder, results = assignment.results, assignment.graded()
    if (folder / UNFINISHED).exists():
        if not still_deciding(folder):
            return "Marking was stopped midway."
        # Review finishes its own work when it is opened.
        return "Review was stopped while it was saving a decision." if to_go_out else ""
    files = files_in(assignment.handed_in)
    if results is None:
        return "The work that was dropped in is not marked yet." if files else ""
    graded, present = _graded(folder), {printable(path.name, one_line=True) for path in files}
    if present != graded.handed_in and (present or is_emptied(assignment)):
        return "Files have been added or taken out since the last marking."
    if exam := _exam(assignment.exam_folder):
        if graded.manifest not in ("", exam.manifest):
            return "The papers have changed since the last marking."
        if changed_overrides(results, exam.overrides):
            return "The marks by hand have changed since the last marking."
    if not (to_go_out or any(path.lstat().st_mtime > graded.at for path in files)):
        return ""
    basis = [folder / RESULTS_JSON]
    basis += (assignment.exam_folder / name for name in (MANIFEST, *DECISION_FILES))
    for place in {assignment.handed_in.resolve(), *graded.submissions}:
        basis += (place, *place.rglob("*")) if place.is_dir() else (place,)
    return _why_stale(folder, stamp(sorted(basis)))


def open_cases(assignment: Assignment) -> int:
    """Of an assignment that has results."""
    return _graded(assignment.results).cases(assignment.exam_folder)


class _Graded(NamedTuple):
    at: float
    handed_in: set[str]
    """The names in that folder at the last run."""
    submissions: Sequence[Path]
    """The command may have been given files from anywhere in the course."""
    manifest: str
    """Its digest then. The first releases kept none."""
    cases: Callable[[Path], int]
    """Takes the exam's folder."""


class _Exam(NamedTuple):
    manifest: str
    overrides: Overrides


@kept_while_unchanged(RESULTS_JSON, SOURCES)
def _graded(folder: Path) -> _Graded:
    sources, results = load_sources(folder), results_in(folder)
    if results is None:
        raise gone(folder)
    paths = (file.file.split("/") for file in results.files if not clutter_kind(file.file))
    names = {path[1] for path in paths if path[0] == HANDED_IN and path[1:]}
    # The command may have been given the files one by one, and not their folder.
    home = folder.with_name(HANDED_IN).resolve()
    inside = (path for path in submissions_of(folder) if home in path.parents)
    names |= {printable(path.relative_to(home).parts[0], one_line=True) for path in inside}
    return _Graded(
        (folder / RESULTS_JSON).stat().st_mtime,
        names,
        sources.present if sources else (),
        sources.digests.manifest if sources and sources.digests else "",
        cache(partial(count_open_cases, folder, results)),
    )


@kept_while_unchanged(MANIFEST, *DECISION_FILES)
def _exam(folder: Path) -> _Exam | None:
    if (manifest := manifest_in(folder)) is None:
        return None
    return _Exam(manifest_digest(folder), load_overrides(folder, manifest))


@lru_cache(maxsize=64)
def _why_stale(folder: Path, state: object) -> str:
    """The check that the commands make before anything goes out."""
    try:
        results = finished(folder)
        refuse_stale(folder, results, find_exam(folder, results))
    except KeelmarkError as error:
        return error.form_message
    return ""
