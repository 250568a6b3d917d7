"""What a build would issue, worked out before any file is written."""

import os
import secrets
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count, islice
from pathlib import Path

from grader.exams.arrangements import Arrangement
from grader.exams.candidates import candidate_numbers
from grader.exams.dealing import Dealer
from grader.exams.earlier_papers import impossible_ships, mixed_forms
from grader.exams.exam_file import OpenedExam, open_exam
from grader.exams.first_sitting import FirstSitting, load_first_sitting
from grader.exams.handouts import STUDENTS
from grader.exams.manifest import MANIFEST, Manifest, Student, load_manifest
from grader.exams.reissue import Enrolment, alterations, changed_by_regrade, enrol
from grader.exams.roster import Roster, open_roster
from grader.exams.roster_reading.class_table import RosterEntry
from grader.exams.student_variants import Fleet, keyed_number
from grader.files.safe_names import unique_names
from grader.files.workers import Progress, Stage, quietly
from grader.render.plurals import first_few
from problems.errors import Fault, InputError

_MOST_NAMED = 5


@dataclass(frozen=True)
class BuildPlan:
    manifest: Manifest
    added: int
    rearranged: Mapping[str, Arrangement]
    """By id. `manifest` still has these students' earlier arrangements."""
    warnings: Sequence[str]
    replaces: Manifest | None = None
    """In a reissue, that of the earlier papers."""
    changes: Sequence[str] = ()
    """What a reissue alters in them."""
    notes: Sequence[str] = ()
    """On what was passed over in the exam file and the roster."""


def plan_build(
    exam_file: Path,
    roster: Path | Roster | int,
    folder: Path,
    *,
    reissue: bool = False,
    kept: Collection[str] = (),
    other_changes: Sequence[str] = (),
    workers: int | None = None,
    stage: Stage = quietly,
    encoding: str | None = None,
) -> BuildPlan:
    """`kept` has the ids of students whom a reissue keeps, even if the roster lacks them.
    `other_changes` are the caller's own reasons for a reissue."""
    earlier, first_sitting = _earlier_manifest(folder), load_first_sitting(folder)
    notes: list[str] = []
    opened, entries = _open_both(exam_file, roster, earlier, reissue, notes.append, encoding)
    enrolment = enrol(earlier, entries, kept)
    warnings = list(_left_as_issued(earlier, opened, enrolment)) if earlier else []
    changes = list(alterations(earlier, opened, enrolment, first_sitting)) if earlier else []
    if changes and not reissue:
        message = (
            f"this would alter papers that were issued: {'; '.join(changes[:_MOST_NAMED])}. "
            "Undo the change, or add --reissue to replace the papers. To change only the "
            'marking, use "keelmark exam grade --regrade".'
        )
        raise InputError(Fault(str(folder), message))
    changes += other_changes
    replaces = earlier if reissue and (changes or warnings) else None
    if earlier and not replaces:
        start, newcomers = earlier, enrolment.newcomers
    else:
        secret = opened.secret or (earlier.secret if earlier else secrets.token_hex(16))
        start, newcomers = Manifest("", secret, opened.edition, ()), enrolment.in_issued_order
    with stage("Drawing numbers") as progress:
        manifest, shortages = _dealt(start, newcomers, first_sitting, workers, progress)
    manifest = _with_spares(manifest, opened.edition.exam.spares, first_sitting)
    exam_id = manifest.exam_id or _exam_id(manifest, earlier)
    manifest = replace(manifest, exam_id=exam_id, source=path_from(folder, exam_file))
    if replaces:
        manifest, warnings = manifest.following(replaces), []
    if opened.keeps_mixed_forms:
        warnings += mixed_forms(manifest)
    warnings += (*impossible_ships(manifest), *shortages)
    rearranged = {} if replaces else enrolment.new_arrangements
    return BuildPlan(manifest, len(newcomers), rearranged, warnings, replaces, changes, notes)


def plan_additions(
    entries: Sequence[RosterEntry], folder: Path, *, spares: int = 0, stage: Stage = quietly
) -> BuildPlan:
    """Late students, new arrangements and more spares, by the exam as it was issued. The exam
    file is not read, so no change to it or to a name stands in their way."""
    earlier, first_sitting = load_manifest(folder), load_first_sitting(folder)
    enrolment = enrol(earlier, entries)
    with stage("Drawing numbers") as progress:
        manifest, shortages = _dealt(earlier, enrolment.newcomers, first_sitting, None, progress)
    manifest = _with_spares(manifest, spares, first_sitting)
    return BuildPlan(manifest, len(enrolment.newcomers), enrolment.new_arrangements, shortages)


def plan_new_roster(
    entries: Sequence[RosterEntry], folder: Path, *, kept: Collection[str], stage: Stage = quietly
) -> BuildPlan:
    """A reissue for new names, or without some students. The exam and everyone's numbers stay as
    they are, so no mark moves, whatever a newer release would draw or charge."""
    earlier = load_manifest(folder)
    enrolment, students = enrol(earlier, entries, kept), []
    for (old, _), now in zip(enrolment.staying, enrolment.in_issued_order, strict=False):
        student = Student.of(old.id, now.name, old.folder, now.aliases, old.draws, old.ship)
        students.append(student.with_arrangement(now.arrangement))
    # Those who leave still count here, so that no newcomer gets their numbers or their folder.
    start = replace(earlier, students=(*students, *enrolment.dropped))
    with stage("Drawing numbers") as progress:
        first_sitting = load_first_sitting(folder)
        dealt, shortages = _dealt(start, enrolment.newcomers, first_sitting, None, progress)
    manifest = replace(earlier, students=(*students, *dealt.students[len(start.students) :]))
    changes = list(enrolment.new_names())
    replaces = earlier if changes or enrolment.dropped else None
    return BuildPlan(manifest, len(enrolment.newcomers), {}, shortages, replaces, changes)


def _open_both(
    exam_file: Path,
    roster: Path | Roster | int,
    earlier: Manifest | None,
    reissue: bool,
    tell: Callable[[str], None],
    encoding: str | None,
) -> tuple[OpenedExam, Sequence[RosterEntry]]:
    faults: list[Fault] = []
    frozen = earlier.edition if earlier and not reissue else None
    was_mixed = bool(earlier and earlier.issued.exam.mix_forms)
    kept = earlier.kept_booklet if earlier and not reissue else None
    try:
        opened = open_exam(
            exam_file, frozen, was_mixed=was_mixed, kept_booklet=kept, tell=tell, encoding=encoding
        )
    except InputError as error:
        faults += error.faults
    try:
        entries = open_roster(roster, tell, encoding)
    except InputError as error:
        faults += error.faults
    if faults:
        raise InputError(*faults)
    return opened, entries


def _earlier_manifest(folder: Path) -> Manifest | None:
    if (folder / MANIFEST).exists():
        return load_manifest(folder)
    if any((folder / STUDENTS).glob("*")):
        message = (
            f"there are files in {STUDENTS}, but no {MANIFEST.as_posix()} to go with them. "
            "Put the manifest back, or choose another folder."
        )
        raise InputError(Fault(str(folder), message))
    return None


def _dealt(
    start: Manifest,
    newcomers: Sequence[RosterEntry],
    first_sitting: FirstSitting | None,
    workers: int | None,
    progress: Progress,
) -> tuple[Manifest, list[str]]:
    fleet = Fleet.of(start.issued)
    dealer = Dealer(start.issued_slots, start.secret, fleet, start.students, first_sitting)
    ids = [entry.id for entry in newcomers]
    if start.is_anonymous:
        folders = candidate_numbers(start, newcomers)
    else:
        folders = unique_names(ids, taken=(student.folder for student in start.students))
    students = list(start.students)
    for entry, hand in zip(newcomers, dealer.deal(ids, workers, progress), strict=True):
        names = entry.id, entry.name, folders[entry.id], entry.aliases
        student = Student.of(*names, hand.draws, hand.ship)
        students.append(student.with_arrangement(entry.arrangement))
    return replace(start, students=tuple(students)), list(dealer.shortages())


def _with_spares(manifest: Manifest, wanted: int, first_sitting: FirstSitting | None) -> Manifest:
    """Those that were printed stay, even if fewer are wanted now."""
    if not manifest.issued.exam.handwritten:
        return manifest
    dealt, fleet = (*manifest.students, *manifest.spares), Fleet.of(manifest.issued)
    dealer = Dealer(manifest.issued_slots, manifest.secret, fleet, dealt, first_sitting)
    taken = {student.id for student in dealt}
    free = (id for number in count(1) if (id := f"spare-{number}") not in taken)
    ids = list(islice(free, max(0, wanted - len(manifest.spares))))
    spares = (
        Student.of(id, "", id, (), hand.draws, hand.ship)
        for id, hand in zip(ids, dealer.deal(ids, workers=1), strict=True)
    )
    return replace(manifest, spares=(*manifest.spares, *spares))


def _exam_id(manifest: Manifest, earlier: Manifest | None) -> str:
    """Sheets that are already out stay good for as long as their numbers do."""
    if earlier:
        now = {student.id: student for student in (*manifest.students, *manifest.spares)}
        is_alike = all(
            old.draws == new.draws and earlier.shown(old)[0] == manifest.shown(new)[0]
            for old in (*earlier.students, *earlier.spares)
            if (new := now.get(old.id))
        )
        # A sheet's tags hold the problems' numbers.
        is_alike &= manifest.positions == earlier.positions
        if is_alike and manifest.secret == earlier.secret:
            return earlier.exam_id
    edition = manifest.issued.model_dump_json(exclude_defaults=True)
    number = keyed_number(manifest.secret, "exam", edition, earlier and earlier.exam_id)
    return f"k{number % 16**8:08x}"  # The letter keeps a spreadsheet from taking it for a number.


def path_from(folder: Path, target: Path) -> str:
    with suppress(ValueError):  # On Windows no path leads from one drive to another.
        path = Path(os.path.relpath(target.resolve(), folder.resolve())).as_posix()
        return path.encode("utf-8", "replace").decode("utf-8")
    return ""


def _left_as_issued(earlier: Manifest, opened: OpenedExam, enrolment: Enrolment) -> Iterator[str]:
    if opened.edition != earlier.edition:
        yield (
            "The exam file or a template differs from what grading follows, in ways that alter "
            'no issued paper. To mark by it, add --regrade to "keelmark exam grade".'
        )
    if outdated := changed_by_regrade(earlier):
        yield (
            f"A regrade has changed {', '.join(outdated)}. The papers, and any new ones, stay as "
            "they were issued. --reissue replaces them."
        )
    if dropped := [student.id for student in enrolment.dropped]:
        yield f"No longer on the roster, but kept: {first_few(dropped)}. --reissue drops them."
