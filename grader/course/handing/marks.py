"""Whether an assignment's results may go out."""

from functools import lru_cache
from pathlib import Path, PurePosixPath

from grader.course.folder import Assignment
from grader.course.handing.earlier_marks import DECISION_FILES
from grader.course.kept import stamp
from grader.exams.manifest import MANIFEST
from grader.grading.staleness import find_exam, refuse_stale
from grader.intake.attempts import SIMULATED
from grader.results.folder import RESULTS_JSON, UNFINISHED, finished
from grader.results.record import Results
from problems.errors import KeelmarkError


def why_not_ready(assignment: Assignment) -> str:
    """Empty where the results are finished and up to date. Marking again mends all the rest."""
    results, exam = assignment.results, assignment.exam_folder
    if (results / UNFINISHED).exists():
        return "Marking was stopped before it had finished."
    files = [results / RESULTS_JSON, *(exam / name for name in (MANIFEST, *DECISION_FILES))]
    return _why_stale(results, stamp([*files, *sorted(assignment.handed_in.rglob("*"))]))


def simulated(results: Results) -> set[str]:
    """The ids of those whose mark is that of a simulated sheet."""
    return {s.id for s in results.students if PurePosixPath(s.file or "").stem.endswith(SIMULATED)}


@lru_cache(maxsize=32)
def _why_stale(folder: Path, state: object) -> str:
    try:
        results = finished(folder)
        refuse_stale(folder, results, find_exam(folder, results))
    except KeelmarkError as error:
        return error.form_message
    return ""
