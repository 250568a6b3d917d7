"""How much is left to review, for a page that lists many results and can open none of them."""

from pathlib import Path

from grader.exams.manifest import load_manifest
from grader.grading.last_run import LastRun, at_hand_and_absent, cases_of_files
from grader.results.record import Results
from grader.results.sources import load_sources
from grader.review.cases.listed import SUMMING_UP_CASES, has_marks_by_hand
from grader.review.cases.ownerless import count_unmatched
from grader.scans.scan_files import kept_pile


def count_open_cases(folder: Path, results: Results, exam_folder: Path) -> int:
    """It takes no lock and writes nothing, and it changes only when results.json does.

    Without the cache of outcomes, like cases of one student are counted as one. A spare that
    an earlier release matched, and that review offers to match again, is not counted.
    """
    students = {student.id: student for student in results.students}
    listed = [
        item
        for item in results.review
        if item.student and item.kind not in SUMMING_UP_CASES
        if item.kind != "copying"
        or not has_marks_by_hand(students[item.student], item.problem or "")
    ]
    return len(listed) + _of_sheets(folder, results) + _of_scans(folder, results, exam_folder)


def _of_sheets(folder: Path, results: Results) -> int:
    if (counts := cases_of_files(folder)) is None:
        return sum(item.kind in SUMMING_UP_CASES for item in results.review)
    files = zip(results.files, counts, strict=False)
    return sum(count for file, count in files if file.status == "graded")


def _of_scans(folder: Path, results: Results, exam_folder: Path) -> int:
    """Spare papers and loose pages, which the results list among other strays."""
    has_scans = any(file.status == "scanned" for file in results.files)
    if not has_scans or all(item.student for item in results.review):
        return 0
    manifest, last = load_manifest(exam_folder), LastRun(folder, results, load_sources(folder))
    pile = kept_pile(manifest, exam_folder, *at_hand_and_absent(last.files))
    return count_unmatched(pile, manifest)
