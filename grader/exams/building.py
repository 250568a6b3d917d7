"""From an exam file and a roster to a folder of papers, and adding to one that exists."""

import shutil
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

from grader.exams.answer_keys import discard_class_pdfs, key_paths, write_keys
from grader.exams.arrangements import Arrangement
from grader.exams.blank_pages import BLANKS
from grader.exams.build_plan import BuildPlan, plan_build
from grader.exams.candidates import CANDIDATES, candidates_csv
from grader.exams.handouts import STUDENTS
from grader.exams.manifest import MANIFEST, Manifest, manifest_text, save_manifest
from grader.exams.overrides_file import OVERRIDES, blank_overrides
from grader.exams.roster import Roster
from grader.files.atomic_write import write_bytes, write_text
from grader.files.folder_lock import locked
from grader.files.removal import remove
from grader.files.workers import Stage, quietly, seldom_sweeping
from grader.render.pdf import unprintable_characters

REPLACED = MANIFEST.with_name("replaced")
BUILDING = MANIFEST.with_name(".keelmark-building")
"""It is there from a build's first change to its last, so one that was stopped leaves it."""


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
    """`roster` is a file, or a number of copies."""
    with locked(folder):
        plan = plan_build(
            exam_file,
            roster,
            folder,
            reissue=reissue,
            workers=workers,
            stage=stage,
            encoding=encoding,
        )
        return carry_out(plan, folder, pdf=pdf, workers=workers, stage=stage)


def carry_out(
    plan: BuildPlan,
    folder: Path,
    *,
    pdf: bool,
    workers: int | None = None,
    stage: Stage = quietly,
    once_issued: Callable[[], None] = lambda: None,
) -> Built:
    """Under the folder's lock. The manifest is saved before any paper, so a build that is cut
    short is finished by the next. `once_issued` is called between the two."""
    notes = list(plan.notes)
    write_text(folder / BUILDING, "A build was stopped midway. Run it again before use.\n")
    if earlier := plan.replaces:
        kept = _set_aside(earlier, folder)
        fate = "still" if plan.manifest.exam_id == earlier.exam_id else "no longer"
        notes.append(f"The earlier papers are now in {kept}. Their sheets {fate} count here.")
    elif (plan.added or plan.rearranged) and not pdf:
        discard_class_pdfs(folder)
    manifest = _rearranged(plan.manifest, plan.rearranged, folder, notes.append)
    save_manifest(manifest, folder)
    once_issued()
    if manifest.is_anonymous:
        write_bytes(folder / CANDIDATES, candidates_csv(manifest))
    if not (folder / OVERRIDES).exists():
        write_bytes(folder / OVERRIDES, blank_overrides())
    with stage("Writing papers") as progress:
        write_keys(
            manifest, folder, pdf=pdf, with_handouts=True, workers=workers, progress=progress
        )
    remove(folder / BUILDING)
    warnings = (*notes, *plan.warnings, *(_unprintable(manifest) if pdf else ()))
    return Built(manifest, plan.added, warnings, len(plan.rearranged))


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
