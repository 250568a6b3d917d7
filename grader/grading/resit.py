"""From an exam's results to its resit: who sits it, and a folder of papers for them."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from grader.exams.build_plan import path_from
from grader.exams.building import Built, build_exam
from grader.exams.dealing import fingerprint
from grader.exams.first_sitting import (
    FirstSitting,
    SatForm,
    load_first_sitting,
    save_first_sitting,
    setting_of,
)
from grader.exams.handouts import refuse_students_folder
from grader.exams.manifest import MANIFEST
from grader.exams.resit_exam_file import EXAM_FILE, set_keys, write_exam_file
from grader.exams.resit_roster import ROSTER, add_to_roster
from grader.exams.roster import open_roster
from grader.exams.roster_reading.class_table import RosterEntry
from grader.files.folder_lock import locked
from grader.files.workers import Stage, quietly
from grader.grading.resit_prospect import Prospect, resit_prospect
from grader.grading.staleness import FoundExam
from grader.render.plurals import first_few
from grader.results.folder import RESULTS_JSON
from grader.results.record import Results, StudentRecord
from problems.errors import Fault, InputError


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
    prospect = resit_prospect(results_folder, cap=cap, pass_mark=pass_mark, encoding=encoding)
    refuse_students_folder(folder, prospect.exam.folder)
    with locked(folder):
        listed = enter_resit(prospect, folder, date=date, encoding=encoding)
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
    differences = _differences(prospect.results, prospect.due, sitting, listed, folder / ROSTER)
    groups = prospect.failed, prospect.absent
    failed, absent = (tuple(s for s in group if s.id in sitting) for group in groups)
    return Resit(built, failed, absent, (*prospect.warnings, *differences))


def enter_resit(
    prospect: Prospect,
    folder: Path,
    *,
    date: str | None = None,
    chosen: Collection[str] | None = None,
    encoding: str | None = None,
) -> Sequence[str]:
    """Writes the exam file and the roster, and gives the ids of all who were ever due to be on it.

    With `chosen`, just the students who have these ids are entered.
    """
    exam, earlier = prospect.exam, _earlier_run(folder, prospect.results)
    if not (prospect.due or earlier):
        reason = "no one failed or was absent, so there is no resit."
        raise InputError(Fault(str(prospect.folder), " ".join((reason, *prospect.warnings))))
    first = _first_sitting(exam, prospect.folder, folder, earlier)
    save_first_sitting(first, folder)
    if not (folder / EXAM_FILE).exists():
        write_exam_file(exam.manifest, folder, is_resit=bool(load_first_sitting(exam.folder)))
    if prospect.levels or date is not None:
        set_keys(folder, date, prospect.levels, encoding)
    if entries := _new_entries(prospect, first, chosen, folder / ROSTER, encoding):
        add_to_roster(folder, entries, encoding)
    listed = tuple(sorted({*first.listed, *prospect.due}))
    save_first_sitting(first.model_copy(update={"listed": listed}), folder)
    return listed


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


def _new_entries(
    prospect: Prospect,
    first: FirstSitting,
    chosen: Collection[str] | None,
    roster: Path,
    encoding: str | None,
) -> list[RosterEntry]:
    """A student whom the instructor took off the roster stays off it, unless chosen again."""
    if chosen is None:
        new = prospect.due - set(first.listed if roster.exists() else ())
    else:
        new = prospect.due.intersection(chosen)
    if roster.exists():
        new -= {entry.id for entry in open_roster(roster, None, encoding)}
    students = zip(prospect.exam.manifest.students, prospect.results.students, strict=True)
    return [
        RosterEntry(s.id, record.name, s.aliases, record.candidate or "", s.arrangement)
        for s, record in students
        if s.id in new
    ]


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
