"""What the gradebook reads of one assignment. A fault in it is named, and stops nothing."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache
from itertools import chain
from pathlib import Path

from grader.course.folder import Assignment
from grader.course.gradebook.enrolment import Listed
from grader.course.gradebook.lateness import (
    HandIn,
    exported_times,
    hand_ins,
    signs_of_work,
    times_file,
)
from grader.course.kept import stamp
from grader.course.last_marking import why_out_of_date
from grader.exams.first_sitting import FIRST_SITTING
from grader.exams.manifest import MANIFEST
from grader.files.plain_warnings import error_words
from grader.platforms.gradebook.submission_times import SubmissionTimes
from grader.render.plurals import first_few
from grader.results.folder import RESULTS_JSON, still_deciding
from grader.results.record import Results
from problems.errors import KeelmarkError

_MEANWHILE = "Until it is marked again, the earlier marks are shown, and no work counts as missing."
_Dates = tuple[SubmissionTimes, dict[str, HandIn], dict[str, str]]


@dataclass
class Sitting:
    assignment: Assignment
    results: Results | None = None
    papers: Sequence[Listed] | None = None
    """Whom it was set for. None where that is not known, as before papers are made."""
    is_current: bool = True
    """Otherwise there may be work that the results do not have."""
    marked_at: datetime | None = None
    hand_ins: Mapping[str, HandIn] = field(default_factory=dict)
    platform_extensions: Mapping[str, datetime] = field(default_factory=dict)
    signs_of_work: Mapping[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def read_sitting(assignment: Assignment, encoding: str | None = None) -> Sitting:
    sitting = Sitting(assignment)
    try:
        _read_results(sitting)
    except (KeelmarkError, OSError) as error:
        fate = "Its marks are those of the last marking." if sitting.results else "It is left out."
        sitting.is_current = False
        sitting.notes.append(f"It cannot be read. {fate} {error_words(error)}")
    if sitting.results:
        _read_times(sitting, sitting.results, encoding)
    return sitting


def _read_results(sitting: Sitting) -> None:
    assignment = sitting.assignment
    if not assignment.folder.is_dir():
        sitting.notes.append("Its folder is gone or has another name, so it is left out.")
        return
    sitting.results = results = assignment.graded()
    if results is None and (assignment.results / RESULTS_JSON).exists():
        sitting.notes.append("Its results are damaged, so it is left out. Mark it again.")
        return
    sitting.notes += _layout_notes(assignment, results)
    if results:
        written = (assignment.results / RESULTS_JSON).stat().st_mtime
        sitting.papers, sitting.marked_at = results.students, datetime.fromtimestamp(written)
    if why := why_out_of_date(assignment):
        sitting.is_current = False
        sitting.notes.append(f"{why} {_MEANWHILE}" if results else why)
    elif still_deciding(assignment.results):
        sitting.notes.append("Its review was stopped while saving. Open it again to finish.")
    if (why or not results) and (manifest := assignment.built()):
        listed = {paper.id for paper in sitting.papers or ()}
        newcomers = (student for student in manifest.students if student.id not in listed)
        sitting.papers = [*(sitting.papers or ()), *newcomers]


def _layout_notes(assignment: Assignment, results: Results | None) -> Iterator[str]:
    """The commands write wherever they are told to, and the gradebook looks in one place."""
    folder = assignment.folder
    if results is None:
        if any(chain(folder.glob(RESULTS_JSON), folder.glob(f"[!.]*/{RESULTS_JSON}"))):
            yield f'It is left out until its results are in the folder "{assignment.name}/results".'
    elif not (assignment.exam_folder / MANIFEST).exists():
        yield f'Its papers are not in the folder "{assignment.name}/exam". Its marks still count.'
    homes = folder, assignment.exam_folder
    if not assignment.resit_of and any((home / FIRST_SITTING).exists() for home in homes):
        yield "It is a resit, but counts as an assignment of its own. Set resit_of in course.toml."


def _read_times(sitting: Sitting, results: Results, encoding: str | None) -> None:
    assignment = sitting.assignment
    try:
        paths = assignment.results / RESULTS_JSON, times_file(assignment)
        found = _kept_dates(_Unchanged(stamp(paths), paths, assignment), encoding)
    except (KeelmarkError, OSError) as error:
        found = _dates(assignment, results, SubmissionTimes())
        why = error_words(error).partition("\n")[0]
        sitting.notes.append(f"The platform's dates cannot be read, and are not used. {why}")
    times, sitting.hand_ins, sitting.signs_of_work = found
    sitting.platform_extensions = times.extensions
    if times.strangers:
        sitting.notes.append(
            "The platform's file has another name beside the id of these students, so they "
            f"have no date: {first_few(times.strangers)}."
        )


@dataclass(frozen=True)
class _Unchanged:
    """An assignment that equals itself for as long as these files stay the same."""

    state: object
    paths: tuple[Path, ...]
    assignment: Assignment = field(compare=False)


@lru_cache(maxsize=64)
def _kept_dates(key: _Unchanged, encoding: str | None) -> _Dates:
    if (results := key.assignment.graded()) is None:
        return SubmissionTimes(), {}, {}
    return _dates(key.assignment, results, exported_times(key.assignment, results, encoding))


def _dates(assignment: Assignment, results: Results, times: SubmissionTimes) -> _Dates:
    return times, hand_ins(assignment, results, times), signs_of_work(results, times)
