"""Whether an assignment's results may go out."""

from functools import lru_cache
from pathlib import Path, PurePosixPath

from grader.course.folder import Assignment
from grader.course.handing.earlier_marks import DECISION_FILES
from grader.course.kept import kept_while_unchanged, stamp
from grader.exams.manifest import MANIFEST
from grader.grading.staleness import find_exam, refuse_stale
from grader.intake.attempts import SIMULATED
from grader.results.folder import RESULTS_JSON, UNFINISHED, finished
from grader.results.record import Results
from grader.results.sources import SOURCES, load_sources
from problems.errors import KeelmarkError


def why_not_ready(assignment: Assignment) -> str:
    """Empty where the results are finished and up to date. Marking again mends all the rest."""
    results, exam = assignment.results, assignment.exam_folder
    if (results / UNFINISHED).exists():
        return "Marking was stopped before it had finished."
    files = [results / RESULTS_JSON, *(exam / name for name in (MANIFEST, *DECISION_FILES))]
    for place in {assignment.handed_in.resolve(), *_submissions(results)}:
        files += (place, *place.rglob("*")) if place.is_dir() else (place,)
    return _why_stale(results, stamp(sorted(files)))


def simulated(results: Results) -> set[str]:
    """The ids of those whose mark is that of a simulated sheet."""
    return {s.id for s in results.students if PurePosixPath(s.file or "").stem.endswith(SIMULATED)}


@kept_while_unchanged(SOURCES)
def _submissions(folder: Path) -> list[Path]:
    """The command may have been given files from anywhere in the course."""
    return sources.present if (sources := load_sources(folder)) else []


@lru_cache(maxsize=32)
def _why_stale(folder: Path, state: object) -> str:
    try:
        results = finished(folder)
        refuse_stale(folder, results, find_exam(folder, results))
    except KeelmarkError as error:
        return error.form_message
    return ""
