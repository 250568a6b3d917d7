"""Who is due to sit a resit, by the results of the first sitting. Nothing is written here."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from pydantic import ValidationError

from grader.exams.grade_scale import GradeScale
from grader.exams.manifest import Manifest
from grader.grading.staleness import FoundExam, needed_exam, refuse_stale
from grader.render.plurals import first_few
from grader.results.folder import finished
from grader.results.record import Results, StudentRecord
from problems.errors import Fault, InputError, KeelmarkError

UNDECIDED = {
    "incomplete": "the script awaits a person",
    "unreadable": "the file could not be read",
    "error": "Keelmark failed on the file",
}


@dataclass(frozen=True)
class Prospect:
    folder: Path
    """Of the first sitting's results."""
    results: Results
    exam: FoundExam
    levels: Mapping[str, float | str]
    """The cap and the pass mark, where they are given for the resit."""
    failed: tuple[StudentRecord, ...]
    absent: tuple[StudentRecord, ...]
    warnings: tuple[str, ...]

    @property
    def due(self) -> set[str]:
        return {student.id for student in (*self.failed, *self.absent)}

    @property
    def unmatched(self) -> list[str]:
        return _unmatched_files(self.results)


def resit_prospect(
    results_folder: Path,
    *,
    cap: str | None = None,
    pass_mark: str | None = None,
    encoding: str | None = None,
) -> Prospect:
    """`cap` and `pass_mark` are as typed: `24` or `40%`."""
    results = finished(results_folder)
    exam = needed_exam(results_folder, results)
    warnings = (*refuse_stale(results_folder, results, exam, encoding), *_undecided(results))
    typed = {"pass_mark": pass_mark, "cap": cap}
    levels = {key: _level(text) for key, text in typed.items() if text is not None}
    failed, absent = failed_and_absent(results, _scale(exam.manifest, levels, results_folder))
    return Prospect(results_folder, results, exam, levels, failed, absent, warnings)


def failed_and_absent(
    results: Results, scale: GradeScale
) -> tuple[tuple[StudentRecord, ...], tuple[StudentRecord, ...]]:
    marked = (student for student in results.students if student.score is not None)
    failed = tuple(s for s in marked if not scale.passes(s.score or 0, results.out_of))
    return failed, tuple(s for s in results.students if s.status == "missing")


def _level(text: str) -> float | str:
    with suppress(ValueError, OverflowError):
        return int(number) if (number := float(text)) == int(number) else number
    return text.strip()


def _scale(manifest: Manifest, levels: dict[str, float | str], results_folder: Path) -> GradeScale:
    """Checked before anything is written."""
    own = manifest.exam.grades
    if own.pass_mark is None and "pass_mark" not in levels:
        message = (
            "the exam has no pass mark, so it is not known who failed. Say what it is, as in "
            "--pass-mark 40%."
        )
        advice = "Type the pass mark, so that it is known who failed."
        raise InputError(Fault(str(results_folder), message)).in_a_form(advice, "pass_mark")
    try:
        scale = GradeScale.model_validate(own.model_dump(exclude_defaults=True) | levels)
        faults = [(key[0], why) for key, why in scale.faults(manifest.out_of)]
    except ValidationError as error:
        advice = "write a number of marks, as 24, or a share of the total, as 40%."
        faults = [(str(error.errors()[0]["loc"][0]), advice)]
    if faults:
        key, why = faults[0]
        refusal = KeelmarkError(f"--{str(key).replace('_', '-')}: {why}")
        raise refusal.in_a_form(why[:1].upper() + why[1:], str(key))
    if own.pass_line(manifest.out_of) not in (None, scale.pass_line(manifest.out_of)):
        raise KeelmarkError(
            "--pass-mark is for an exam that has none. To change this exam's, edit its exam file "
            'and run "keelmark exam grade" with --regrade.'
        ).in_a_form("This assignment has a pass mark of its own now. Start the resit again.")
    return scale


def _unmatched_files(results: Results) -> list[str]:
    unmatched = ("unknown_student", "unreadable", "other_exam", "error")
    return [file.file for file in results.files if file.status in unmatched and not file.student]


def _undecided(results: Results) -> Iterator[str]:
    """All that may yet change who sits the resit."""
    again = "Then run this again."
    if waiting := [
        f"{s.shown}: {why}" for s in results.students if (why := UNDECIDED.get(s.status))
    ]:
        heading = (
            "These students have no mark yet, and were not entered for the resit. Settle their "
            f'scripts in "keelmark exam review", or grade a file that can be read. {again}'
        )
        yield "\n  ".join((heading, *waiting))
    shown = {student.id: student.shown for student in results.students}
    if near := [shown[i.student] for i in results.review if i.kind == "borderline" and i.student]:
        yield f"These are near the pass mark, and no one has reviewed them: {first_few(near)}."
    files = _unmatched_files(results)
    if files and any(student.status == "missing" for student in results.students):
        yield (
            "These files could not be matched to a student, and may be from one who is counted "
            f"as absent: {first_few(files)}."
        )
    if any(item.kind == "simulated" for item in results.review):
        yield "These results include the sheets of simulated students."
