"""From an exam's results to its resit: who sits it, and a folder of papers for them."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from pydantic import ValidationError

from grader.exams.building import Built, build_exam, path_from
from grader.exams.dealing import fingerprint
from grader.exams.first_sitting import (
    FirstSitting,
    SatForm,
    load_first_sitting,
    save_first_sitting,
    setting_of,
)
from grader.exams.grade_scale import GradeScale
from grader.exams.handouts import refuse_students_folder
from grader.exams.manifest import MANIFEST, Manifest
from grader.exams.resit_exam_file import EXAM_FILE, set_keys, write_exam_file
from grader.exams.resit_roster import ROSTER, add_to_roster
from grader.exams.roster import open_roster
from grader.exams.roster_reading.class_table import RosterEntry
from grader.files.folder_lock import locked
from grader.files.workers import Stage, quietly
from grader.grading.staleness import FoundExam, find_exam, refuse_stale
from grader.render.plurals import first_few
from grader.results.folder import RESULTS_JSON, finished
from grader.results.record import Results, StudentRecord
from problems.errors import Fault, InputError, KeelmarkError

_UNDECIDED = {
    "incomplete": "the script awaits a person",
    "unreadable": "the file could not be read",
    "error": "Keelmark failed on the file",
}


@dataclass(frozen=True)
class Resit:
    built: Built
    failed: tuple[StudentRecord, ...]
    absent: tuple[StudentRecord, ...]
    """Both are of the first sitting, and only those who have a paper in the resit."""
    warnings: tuple[str, ...]


def build_resit(
    results_folder: Path,
    folder: Path,
    *,
    cap: str | None = None,
    pass_mark: str | None = None,
    date: str | None = None,
    pdf: bool = True,
    reissue: bool = False,
    workers: int | None = None,
    stage: Stage = quietly,
    encoding: str | None = None,
) -> Resit:
    """Run again, it keeps the resit's exam file and roster, and adds whoever has failed since.

    `cap` and `pass_mark` are as typed: `24` or `40%`.
    """
    results = finished(results_folder)
    if (exam := find_exam(results_folder, results)) is None:
        message = "its exam's folder is needed, and was not found. Put it back beside this one."
        raise InputError(Fault(str(results_folder), message))
    warnings = refuse_stale(results_folder, results, exam, encoding)
    typed = {"pass_mark": pass_mark, "cap": cap}
    levels = {key: _level(text) for key, text in typed.items() if text is not None}
    scale = _scale(exam.manifest, levels, results_folder)
    marked = (student for student in results.students if student.score is not None)
    failed = [s for s in marked if not scale.passes(s.score or 0, results.out_of)]
    absent = [student for student in results.students if student.status == "missing"]
    warnings += _undecided(results)
    refuse_students_folder(folder, exam.folder)
    with locked(folder):
        earlier = _earlier_run(folder, results)
        if not (failed or absent or earlier):
            message = " ".join(("no one failed or was absent, so there is no resit.", *warnings))
            raise InputError(Fault(str(results_folder), message))
        first = _first_sitting(exam, results_folder, folder, earlier)
        save_first_sitting(first, folder)
        if not (folder / EXAM_FILE).exists():
            write_exam_file(exam.manifest, folder, is_resit=bool(load_first_sitting(exam.folder)))
        if levels or date is not None:
            set_keys(folder, date, levels, encoding)
        due = {student.id for student in (*failed, *absent)}
        _enter(due, results, exam.manifest, first, folder, encoding)
        built = build_exam(
            folder / EXAM_FILE,
            folder / ROSTER,
            folder,
            pdf=pdf,
            reissue=reissue,
            workers=workers,
            stage=stage,
            encoding=encoding,
        )
    sitting = {student.id for student in built.manifest.students}
    warnings += _differences(results, due, sitting, first.listed, folder / ROSTER)
    failed, absent = ([s for s in group if s.id in sitting] for group in (failed, absent))
    return Resit(built, tuple(failed), tuple(absent), tuple(warnings))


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
        raise InputError(Fault(str(results_folder), message))
    try:
        scale = GradeScale.model_validate(own.model_dump(exclude_defaults=True) | levels)
        faults = [(key[0], why) for key, why in scale.faults(manifest.out_of)]
    except ValidationError as error:
        advice = "write a number of marks, as 24, or a share of the total, as 40%."
        faults = [(str(error.errors()[0]["loc"][0]), advice)]
    if faults:
        raise KeelmarkError(f"--{faults[0][0].replace('_', '-')}: {faults[0][1]}")
    if own.pass_line(manifest.out_of) not in (None, scale.pass_line(manifest.out_of)):
        raise KeelmarkError(
            "--pass-mark is for an exam that has none. To change this exam's, edit its exam file "
            'and run "keelmark exam grade" with --regrade.'
        )
    return scale


def _earlier_run(folder: Path, results: Results) -> FirstSitting | None:
    earlier = load_first_sitting(folder)
    if earlier and earlier.exam_id == results.exam:
        return earlier
    if earlier or any((folder / n).exists() for n in (MANIFEST, EXAM_FILE, ROSTER, RESULTS_JSON)):
        message = "this folder holds another exam, or results. Give the resit a new folder."
        raise InputError(Fault(str(folder), message))
    return None


def _first_sitting(
    exam: FoundExam, results_folder: Path, folder: Path, earlier: FirstSitting | None
) -> FirstSitting:
    manifest, before_it = exam.manifest, load_first_sitting(exam.folder)
    numbers = dict(before_it.numbers) if before_it else {}
    forms: dict[tuple[int, int], SatForm] = {}
    for student in (*manifest.students, *manifest.spares):
        dealt = list(zip(manifest.slots, student.draws, strict=True))
        numbers[student.id] = (*numbers.get(student.id, ()), *(fingerprint(*p) for p in dealt))
        for slot, draw in dealt:
            if (place := (slot.position, draw.alternative)) not in forms:
                setting = setting_of(slot, slot.templates[draw.alternative])
                forms[place] = SatForm(setting=setting, draw=draw)
    return FirstSitting(
        format=1,
        exam_id=manifest.exam_id,
        title=manifest.exam.title,
        exam=path_from(folder, exam.folder),
        results=path_from(folder, results_folder),
        forms=earlier.forms if earlier else tuple(forms[place] for place in sorted(forms)),
        numbers=numbers,
        listed=earlier.listed if earlier else (),
    )


def _enter(
    due: set[str],
    results: Results,
    manifest: Manifest,
    first: FirstSitting,
    folder: Path,
    encoding: str | None,
) -> None:
    """A student whom the instructor took off the roster stays off it."""
    new = set(due)
    if (folder / ROSTER).exists():
        new -= {
            *first.listed,
            *(entry.id for entry in open_roster(folder / ROSTER, None, encoding)),
        }
    entries = [
        RosterEntry(s.id, record.name, s.aliases, record.candidate or "", s.arrangement)
        for s, record in zip(manifest.students, results.students, strict=True)
        if s.id in new
    ]
    if entries:
        add_to_roster(folder, entries, encoding)
    listed = tuple(sorted({*first.listed, *due}))
    save_first_sitting(first.model_copy(update={"listed": listed}), folder)


def _undecided(results: Results) -> Iterator[str]:
    """All that may yet change who sits the resit."""
    again = "Then run this again."
    if waiting := [
        f"{s.shown}: {why}" for s in results.students if (why := _UNDECIDED.get(s.status))
    ]:
        heading = (
            "These students have no mark yet, and were not entered for the resit. Settle their "
            f'scripts in "keelmark exam review", or grade a file that can be read. {again}'
        )
        yield "\n  ".join((heading, *waiting))
    shown = {student.id: student.shown for student in results.students}
    if near := [shown[i.student] for i in results.review if i.kind == "borderline" and i.student]:
        yield f"These are near the pass mark, and no one has reviewed them: {first_few(near)}."
    unmatched = ("unknown_student", "unreadable", "other_exam", "error")
    files = [file.file for file in results.files if file.status in unmatched and not file.student]
    if files and any(student.status == "missing" for student in results.students):
        yield (
            "These files could not be matched to a student, and may be from one who is counted "
            f"as absent: {first_few(files)}."
        )
    if any(item.kind == "simulated" for item in results.review):
        yield "These results include the sheets of simulated students."


def _differences(
    results: Results, due: set[str], sitting: set[str], listed: Sequence[str], roster: Path
) -> Iterator[str]:
    if left_out := [s.shown for s in results.students if s.id in due - sitting]:
        yield f"These failed or were absent, but are not on {roster}: {first_few(left_out)}."
    no_longer_due = sitting.intersection(listed) - due
    if passed := [
        s.shown for s in results.students if s.id in no_longer_due and s.score is not None
    ]:
        yield (
            f"These have now passed the first sitting: {first_few(passed)}. To take them out of "
            f"the resit, delete their rows in {roster}, and add --reissue."
        )
