"""Results that are about to go to students or into a gradebook."""

from pathlib import Path

from grader.grading.staleness import find_exam, refuse_stale
from grader.render.plurals import first_few
from grader.results.folder import CLASS_REPORT, GRADES_CSV, finished
from grader.results.grade_tables import grades_csv
from grader.results.record import Results

INCOMPLETE = 'incomplete, until "keelmark exam review" has settled it.'


def finished_results(
    folder: Path, encoding: str | None = None
) -> tuple[Results, Path | None, list[str]]:
    """With their exam's folder, and warnings. Refuses results that are out of date."""
    results = finished(folder)
    exam = find_exam(folder, results)
    warnings = refuse_stale(folder, results, exam, encoding)
    table = folder / GRADES_CSV
    if table.is_file() and table.read_bytes() != grades_csv(results):
        warnings.append(
            f"{table} has been edited or saved again, and changes to it are not used. "
            "To change a mark, add it to the exam's overrides.csv and grade again."
        )
    if waiting := [student.id for student in results.students if student.status == "incomplete"]:
        warnings.append(f"Incomplete, and so left out until reviewed: {first_few(waiting)}.")
    if results.review:
        warnings.append(
            f"Before students get these, see what needs your eye in {folder / CLASS_REPORT}, "
            'or settle it with "keelmark exam review".'
        )
    return results, exam.folder if exam else None, warnings
