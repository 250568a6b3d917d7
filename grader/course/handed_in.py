"""The files that an assignment's students handed in, and marking them."""

import os
import shutil
import time
import zipfile
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, count, takewhile
from pathlib import Path
from typing import IO, NamedTuple

from grader.course.confinement import refuse_outside_files
from grader.course.folder import Assignment
from grader.exams.overrides_file import load_overrides
from grader.files.atomic_write import LEFTOVER_SUFFIX, make_folder, not_written, remove_leftovers
from grader.files.digests import file_digest, stream_digest
from grader.files.folder_lock import locked
from grader.files.safe_names import kept_name
from grader.files.workers import Stage
from grader.grading.run import grade_exam
from grader.intake.download_names import clutter_kind
from grader.platforms.mail.log_places import upgrade_log
from grader.results.record import Results
from grader.results.sources import load_sources
from problems.errors import KeelmarkError

TAKEN_OUT = "taken-out"
"""Beside the files that count."""
MODEL_FOLDER = "handwriting-model"
"""In the course's folder, for a computer that cannot download the model."""


class Received(NamedTuple):
    new: list[Path]
    known: list[str]
    """The names of those that were there already, with the same content."""
    empty: list[str]
    """The names of zips that hold no file."""


def files_in(folder: Path) -> list[Path]:
    paths = sorted(folder.iterdir()) if folder.is_dir() else []
    work = (path for path in paths if not clutter_kind(path.name))
    return [path for path in work if not path.is_dir() or any(path.iterdir())]


def taken_out(assignment: Assignment) -> Path:
    return assignment.course.inside(assignment.folder / TAKEN_OUT)


def receive(assignment: Assignment, files: Iterable[tuple[str, IO[bytes]]]) -> Received:
    """No file is written over: two students, or two scans, may have files of the same name."""
    folder, received, now = assignment.handed_in, Received([], [], []), time.time()
    with locked(folder):
        remove_leftovers(folder)
        for name, stream in files:
            stream.seek(0)
            namesakes = [*takewhile(Path.exists, _places(folder, kept_name(name)))]
            if namesakes and stream_digest(stream) in map(
                file_digest, filter(Path.is_file, namesakes)
            ):
                received.known.append(name)
            elif _is_empty_zip(stream):
                received.empty.append(name)
            else:
                _copy(stream, path := _free_place(folder, kept_name(name)), now)
                received.new.append(path)
    return received


def is_emptied(assignment: Assignment) -> bool:
    """Whether every file has been taken out. Files that were only deleted keep their marks."""
    return not files_in(assignment.handed_in) and bool(files_in(taken_out(assignment)))


def take_out(assignment: Assignment, name: str) -> None:
    """With nothing left to give a mark, the results go too, or all would count as absent."""
    own, results, manifest = assignment.handed_in.resolve(), assignment.results, assignment.built()
    overrides = load_overrides(assignment.exam_folder, manifest) if manifest else {}
    has_marks_by_hand = any(
        each.cell is None for each in chain(*overrides.values()) if each.marks is not None
    )
    with locked(results):
        _move(name, assignment.handed_in, taken_out(assignment))
    has_work = files_in(own) or any(not p.is_relative_to(own) for p in submissions_of(results))
    if not (has_work or has_marks_by_hand) and results.exists():
        results.rename(_free_place(assignment.folder, "results-taken-out"))


def put_back(assignment: Assignment, name: str) -> None:
    _move(name, taken_out(assignment), assignment.handed_in)


def submissions_of(results: Path) -> set[Path]:
    """All the files, folders and zips that these results have marks from."""
    sources = load_sources(results)
    uploads = sources.digests.uploads if sources and sources.digests else ()
    earlier = {file.submission for file in uploads if file.submission}
    return earlier.union(sources.submissions if sources else ())


def mark(
    assignment: Assignment,
    stage: Stage,
    warn: Callable[[str], None],
    *,
    by_exam_file: bool = False,
    afresh: bool = False,
) -> Results:
    """Marks that came from other files stand, as they do for `keelmark exam grade`."""
    course, sources = assignment.course, load_sources(assignment.results)
    if by_exam_file:
        refuse_outside_files(assignment)
    make_folder(folder := assignment.handed_in)
    model = course.inside(course.folder / MODEL_FOLDER)
    upgrade_log(assignment.results)
    return grade_exam(
        assignment.exam_folder,
        [] if sources and not files_in(folder) else [folder],  # With none, those of the last run.
        assignment.results,
        regrade=assignment.exam_file if by_exam_file else None,
        afresh=afresh,
        emptied=[folder.resolve()] if is_emptied(assignment) else [],
        pdf=None,
        model=model if any(model.glob("*.onnx")) else None,
        stage=stage,
        warn=warn,
        encoding=sources.encoding if sources else None,
    )


def _is_empty_zip(stream: IO[bytes]) -> bool:
    try:
        with zipfile.ZipFile(stream) as archive:
            return all(name.endswith("/") or clutter_kind(name) for name in archive.namelist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OverflowError):
        # Marking says what is wrong with it, if it is a zip at all.
        return False


def _move(name: str, source: Path, target: Path) -> None:
    if not (path := next((path for path in files_in(source) if path.name == name), None)):
        raise KeelmarkError(f"{name} is no longer there. It may have been moved in another window.")
    make_folder(target)
    path.rename(_free_place(target, name))


def _places(folder: Path, name: str) -> Iterator[Path]:
    yield (first := folder / name)
    yield from (first.with_stem(f"{first.stem} ({number})") for number in count(2))


def _free_place(folder: Path, name: str) -> Path:
    return next(path for path in _places(folder, name) if not os.path.lexists(path))


def _copy(stream: IO[bytes], path: Path, moment: float) -> None:
    """Files that come together get one date, since dates decide which attempt is the last."""
    part = path.with_name(f".upload{LEFTOVER_SUFFIX}")
    try:
        stream.seek(0)
        with part.open("wb") as file:
            shutil.copyfileobj(stream, file)
        os.utime(part, (moment, moment))
        part.replace(path)
    except OSError as error:
        part.unlink(missing_ok=True)
        raise not_written(path, error) from None
