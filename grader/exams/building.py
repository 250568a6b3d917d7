"""From an exam file and a roster to a folder of papers, and adding to one that exists."""

import os
import secrets
import shutil
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count, islice
from pathlib import Path

from grader.exams.answer_keys import discard_class_pdfs, key_paths, write_keys
from grader.exams.arrangements import Arrangement
from grader.exams.blank_pages import BLANKS
from grader.exams.candidates import CANDIDATES, candidate_numbers, candidates_csv
from grader.exams.dealing import Dealer
from grader.exams.earlier_papers import impossible_ships, mixed_forms
from grader.exams.exam_file import OpenedExam, open_exam
from grader.exams.first_sitting import FirstSitting, load_first_sitting
from grader.exams.handouts import STUDENTS
from grader.exams.manifest import (
    MANIFEST,
    Manifest,
    Student,
    load_manifest,
    manifest_text,
    save_manifest,
)
from grader.exams.overrides_file import OVERRIDES, blank_overrides
from grader.exams.reissue import Enrolment, alterations, changed_by_regrade, enrol
from grader.exams.roster import Roster, open_roster
from grader.exams.roster_reading.class_table import RosterEntry
from grader.exams.student_variants import Fleet, keyed_number
from grader.files.atomic_write import write_bytes
from grader.files.folder_lock import locked
from grader.files.removal import remove
from grader.files.safe_names import unique_names
from grader.files.workers import Progress, Stage, quietly, seldom_sweeping
from grader.render.pdf import unprintable_characters
from grader.render.plurals import first_few
from problems.errors import Fault, InputError

REPLACED = MANIFEST.with_name("replaced")
_MOST_NAMED = 5


@dataclass(frozen=True)
class Built:
    manifest: Manifest
    added: int
    warnings: tuple[str, ...]
    rearranged: int = 0
    """How many papers were made again, for a changed arrangement."""


@seldom_sweeping()
def build_exam(
    exam_file: Path,
    roster: Path | Roster | int,
    folder: Path,
    *,
    pdf: bool = True,
    reissue: bool = False,
    workers: int | None = None,
    stage: Stage = quietly,
    encoding: str | None = None,
) -> Built:
    """`roster` is a file, or a number of copies. The manifest is saved before any paper, so a
    build that is cut short is finished by the next."""
    with locked(folder):
        earlier, first_sitting = _earlier_manifest(folder), load_first_sitting(folder)
        notes: list[str] = []
        opened, entries = _open_both(exam_file, roster, earlier, reissue, notes.append, encoding)
        enrolment = enrol(earlier, entries)
        warnings = list(_left_as_issued(earlier, opened, enrolment)) if earlier else []
        changes = list(alterations(earlier, opened, enrolment, first_sitting)) if earlier else []
        if changes and not reissue:
            message = (
                f"this would alter papers that were issued: {'; '.join(changes[:_MOST_NAMED])}. "
                "Undo the change, or add --reissue to replace the papers. To change only the "
                'marking, use "keelmark exam grade --regrade".'
            )
            raise InputError(Fault(str(folder), message))
        is_reissued = reissue and bool(changes or warnings)
        rearranged = {} if is_reissued else enrolment.new_arrangements
        if earlier and not is_reissued:
            start, newcomers = earlier, enrolment.newcomers
        else:
            secret = opened.secret or (earlier.secret if earlier else secrets.token_hex(16))
            start, newcomers = Manifest("", secret, opened.edition, ()), enrolment.in_issued_order
        with stage("Drawing numbers") as progress:
            manifest, shortages = _dealt(start, newcomers, first_sitting, workers, progress)
        if manifest.issued.exam.handwritten:
            manifest = _with_spares(manifest, opened.edition.exam.spares, first_sitting)
        exam_id = manifest.exam_id or _exam_id(manifest, earlier)
        manifest = replace(manifest, exam_id=exam_id, source=path_from(folder, exam_file))
        if earlier and is_reissued:
            manifest = manifest.following(earlier)
            kept = _set_aside(earlier, folder)
            fate = "still" if manifest.exam_id == earlier.exam_id else "no longer"
            warnings = [f"The earlier papers are now in {kept}. Their sheets {fate} count here."]
        elif (newcomers or rearranged) and not pdf:
            discard_class_pdfs(folder)
        manifest = _rearranged(manifest, rearranged, folder, notes.append)
        save_manifest(manifest, folder)
        if manifest.is_anonymous:
            write_bytes(folder / CANDIDATES, candidates_csv(manifest))
        if not (folder / OVERRIDES).exists():
            write_bytes(folder / OVERRIDES, blank_overrides())
        with stage("Writing papers") as progress:
            write_keys(
                manifest, folder, pdf=pdf, with_handouts=True, workers=workers, progress=progress
            )
    if opened.keeps_mixed_forms:
        warnings += mixed_forms(manifest)
    warnings += (*impossible_ships(manifest), *shortages)
    if pdf:
        warnings += _unprintable(manifest)
    return Built(manifest, len(newcomers), (*notes, *warnings), len(rearranged))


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


def _rearranged(
    manifest: Manifest,
    changed: Mapping[str, Arrangement],
    folder: Path,
    tell: Callable[[str], None],
) -> Manifest:
    """Their files are set aside before the manifest changes, so no old paper passes for a new."""
    students = list(manifest.students)
    for at, student in enumerate(students):
        if student.id not in changed:
            continue
        students[at] = student.with_arrangement(changed[student.id])
        places = (folder / REPLACED / f"{student.folder}-paper-{number}" for number in count(1))
        kept = next(place for place in places if not place.exists())
        kept.mkdir(parents=True)
        for ending in ("paper.pdf", "paper.txt", "sheet.xlsx", "sheet.csv"):
            with suppress(FileNotFoundError):
                name = f"{student.folder}-{ending}"
                (folder / STUDENTS / student.folder / name).rename(kept / name)
        tell(
            f"{student.id} now has {changed[student.id].summary or 'no arrangement'}. Give them "
            f"their new paper, which has the same numbers. The earlier one is in {kept}, and "
            "still counts."
        )
    return replace(manifest, students=tuple(students))


def _with_spares(manifest: Manifest, wanted: int, first_sitting: FirstSitting | None) -> Manifest:
    """Those that were printed stay, even if fewer are wanted now."""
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


def _set_aside(earlier: Manifest, folder: Path) -> Path:
    """As an exam folder of its own, against which the earlier sheets can still be graded."""
    aside = replace(earlier, source="")
    places = (folder / REPLACED / str(number) for number in count(1))
    kept = next(place for place in places if _is_place_for(aside, place, folder))
    save_manifest(aside, kept)
    if (folder / BLANKS).exists():
        shutil.copytree(folder / BLANKS, kept / BLANKS, dirs_exist_ok=True)
    # Windows refuses this while a paper is open, so nothing is deleted before it.
    if (folder / STUDENTS).exists():
        (folder / STUDENTS).rename(kept / STUDENTS)
    # Before the manifest changes, so that no old key can pass for a current one.
    for path in key_paths(folder):
        remove(path)
    discard_class_pdfs(folder)
    return kept


def _is_place_for(aside: Manifest, place: Path, folder: Path) -> bool:
    """A new place, or the one that a reissue was filling when it was stopped."""
    if (place / STUDENTS).exists() and (folder / STUDENTS).exists():
        return False
    if not (place / MANIFEST).exists():
        return not (place / STUDENTS).exists()
    return (place / MANIFEST).read_bytes() == manifest_text(aside).encode("utf-8", "replace")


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


def _unprintable(manifest: Manifest) -> Iterator[str]:
    exam = manifest.issued.exam
    heading = (exam.course, exam.title, exam.date, exam.instructions, *exam.materials)
    texts = {"The exam's heading": "".join(heading)}
    for student in manifest.students:
        texts[f"The name of {student.id} ({student.name})"] = student.id + student.name
    for what, text in texts.items():
        if missing := unprintable_characters(text):
            yield (
                f'{what} has "{missing}", which no font here can print, so the PDFs show boxes. '
                "Install a font for that script, delete those PDFs, and build again."
            )
