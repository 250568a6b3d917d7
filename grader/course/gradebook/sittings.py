"""What the gradebook reads of one assignment. A fault in it is named, and stops nothing."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache
from pathlib import Path

from grader.course.folder import Assignment
from grader.course.gradebook.enrolment import Listed
from grader.course.gradebook.lateness import HandIn, exported_times, hand_ins, times_file
from grader.course.kept import stamp
from grader.course.standing import why_out_of_date
from grader.files.plain_warnings import error_words
from grader.intake.attempts import SIMULATED
from grader.platforms.gradebook.submission_times import SubmissionTimes
from grader.render.plurals import first_few
from grader.results.folder import RESULTS_JSON, still_deciding
from grader.results.record import Results
from problems.errors import KeelmarkError

_MEANWHILE = "Until it is marked again, the earlier marks are shown, and no work counts as missing."
_UNMATCHED = ("unknown_student", "unreadable", "other_exam", "error")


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
        sitting.notes += _cautions(sitting.results)
    return sitting


def _read_results(sitting: Sitting) -> None:
    assignment = sitting.assignment
    if not assignment.folder.is_dir():
        sitting.notes.append("Its folder is gone, so it is left out. Put the folder back.")
        return
    sitting.results = results = assignment.graded()
    if results is None and (assignment.results / RESULTS_JSON).exists():
        sitting.notes.append("Its results are damaged, so it is left out. Mark it again.")
        return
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


def _read_times(sitting: Sitting, results: Results, encoding: str | None) -> None:
    assignment = sitting.assignment
    try:
        paths = assignment.results / RESULTS_JSON, times_file(assignment)
        times, sitting.hand_ins = _times(_Unchanged(stamp(paths), paths, assignment), encoding)
        sitting.platform_extensions = times.extensions
        if times.strangers:
            sitting.notes.append(
                "The platform's file has another name beside the id of these students, so they "
                f"have no date: {first_few(times.strangers)}."
            )
    except (KeelmarkError, OSError) as error:
        sitting.hand_ins = hand_ins(assignment, results, SubmissionTimes())
        why = error_words(error).partition("\n")[0]
        sitting.notes.append(f"The platform's dates cannot be read, and are not used. {why}")


@dataclass(frozen=True)
class _Unchanged:
    """An assignment that equals itself for as long as these files stay the same."""

    state: object
    paths: tuple[Path, ...]
    assignment: Assignment = field(compare=False)


@lru_cache(maxsize=64)
def _times(key: _Unchanged, encoding: str | None) -> tuple[SubmissionTimes, dict[str, HandIn]]:
    if (results := key.assignment.graded()) is None:
        return SubmissionTimes(), {}
    times = exported_times(key.assignment, results, encoding)
    return times, hand_ins(key.assignment, results, times)


def _cautions(results: Results) -> Iterator[str]:
    if any(f"{SIMULATED}." in (student.file or "") for student in results.students):
        yield "It has marks for simulated sheets."
    files = [file.file for file in results.files if file.status in _UNMATCHED and not file.student]
    if files and any(student.status == "missing" for student in results.students):
        yield (
            "These files could not be matched to a student, and may be from one whose work is "
            f"missing: {first_few([file.rpartition('/')[2] for file in files])}."
        )
