"""The results folder. A run is written out of sight, and takes the last one's place when whole."""

import json
import shutil
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from grader.exams.handouts import STUDENTS
from grader.exams.manifest import MANIFEST
from grader.files.atomic_write import (
    is_leftover,
    make_folder,
    remove_leftovers,
    write_bytes,
    write_text,
)
from grader.files.folder_lock import LOCK
from grader.files.removal import remove
from grader.render.feedback import is_feedback_pdf
from grader.results.record import FORMAT, Results
from grader.results.sources import SOURCES
from problems.errors import Fault, InputError, KeelmarkError, refuse_newer_format

GRADES_CSV, GRADES_XLSX, FILES_CSV = "grades.csv", "grades.xlsx", "files.csv"
CLASS_REPORT, RESULTS_JSON = "report.html", "results.json"
FEEDBACK, RECORDS = "feedback", "records"
HOMES = {".html": FEEDBACK, ".txt": FEEDBACK, ".pdf": FEEDBACK, ".json": RECORDS}
"""Where each of a student's files goes."""
UNFINISHED = "UNFINISHED.txt"
MAIL, PACKED = "mail", ".keelmark-packed.txt"
"""Where what has gone out to students is recorded."""
EARLIER = "earlier-results"
"""Holds, as 1, 2, …, the results that a run took marks away from."""

# results.json comes last: until it is replaced, the next run still lists the marks that moved.
_FILES = (GRADES_XLSX, GRADES_CSV, FILES_CSV, CLASS_REPORT, RESULTS_JSON)
_WRITTEN = (SOURCES, *_FILES)
_FOLDERS = (FEEDBACK, RECORDS)
_UNFINISHED_NOTE = "Grading was stopped midway. Run it again before use.\n"
_DECIDING_NOTE = "Review was stopped while saving. Run it again before use. The students:\n"
_WORKSHOP = ".keelmark-grading"


def load_results(folder: Path) -> Results | None:
    """None where no run has finished there, or its record is damaged."""
    path = folder / RESULTS_JSON
    with suppress(OSError, ValueError, AttributeError, RecursionError):
        content = path.read_bytes()
        with suppress(ValueError):
            return Results.model_validate_json(content)
        refuse_newer_format(str(path), json.loads(content).get("format"), FORMAT)
    return None


def note_deciding(folder: Path, ids: Collection[str]) -> None:
    """Before a decision is stored, so that the results are not taken for current until amended."""
    write_text(folder / UNFINISHED, _DECIDING_NOTE + "".join(f"{id}\n" for id in sorted(ids)))


def still_deciding(folder: Path) -> set[str]:
    """The students whose decision may be stored, though the results do not yet follow it."""
    with suppress(OSError, ValueError):
        if (note := (folder / UNFINISHED).read_text("utf-8")).startswith(_DECIDING_NOTE):
            return set(note.split("\n")[1:-1])
    return set()


def finished(folder: Path) -> Results:
    if (folder / UNFINISHED).exists():
        stopped = "review" if still_deciding(folder) else "grading"
        raise InputError(Fault(str(folder), f"{stopped} was stopped midway. Run it again first."))
    results = load_results(folder)
    if results is None:
        message = f'it has no sound {RESULTS_JSON}. Name the folder that "exam grade" wrote.'
        raise InputError(Fault(str(folder), message))
    return results


def own_paths(folder: Path) -> list[Path]:
    records = (SOURCES, EARLIER, PACKED, f"{MAIL}/{FEEDBACK}")
    return [folder / name for name in (*_FILES, *_FOLDERS, _WORKSHOP, UNFINISHED, *records)]


def not_submissions(exam_folder: Path, out: Path) -> tuple[Path, ...]:
    ours = (exam_folder / MANIFEST.parent, exam_folder / STUDENTS, *own_paths(out))
    return *ours, exam_folder / LOCK, out / LOCK


@contextmanager
def scratch_folder(home: Path) -> Iterator[Path]:
    """A new, empty folder in `home`, even if the system would not let an earlier one go."""
    with suppress(OSError):
        remove(home)
    make_folder(scratch := _next_free(home))
    try:
        yield scratch
    finally:
        with suppress(OSError):
            remove(home)


def _next_free(home: Path) -> Path:
    return next(path for number in count(1) if not (path := home / str(number)).exists())


@contextmanager
def workshop(folder: Path, has_results: bool) -> Iterator[Path]:
    """A hidden folder beside the results, to write the next ones in."""
    has_reports = (folder / FILES_CSV).exists() and (folder / CLASS_REPORT).exists()
    was_graded = has_results or has_reports or (folder / UNFINISHED).exists()
    for name in () if was_graded else (*_FILES, *_FOLDERS):
        if (folder / name).is_file() or any((folder / name).glob("*")):
            message = "grading would replace this, which it did not make. Choose another folder."
            raise InputError(Fault(str(folder / name), message))
    refuse_open_files(folder)
    with scratch_folder(folder / _WORKSHOP) as hidden:
        for name in _FOLDERS:
            (hidden / name).mkdir()
        yield hidden


def keep_additions(folder: Path, hidden: Path, students: set[str]) -> None:
    """Carry over what someone has put among the feedback. `students` are their files' names."""
    for path in (path for name in _FOLDERS for path in (folder / name).glob("*")):
        if not is_leftover(path) and (path.stem not in students or not is_ours(path)):
            copy = shutil.copytree if path.is_dir() else shutil.copy2
            copy(path, hidden / path.relative_to(folder))


def is_ours(path: Path) -> bool:
    """An instructor may have put a PDF of their own under a student's name."""
    if path.suffix == ".pdf":
        return path.is_file() and is_feedback_pdf(path.read_bytes())
    return path.suffix in HOMES


def amend(folder: Path, files: dict[str, bytes], feedback: dict[Path, Path | None]) -> None:
    """Replace the class's files, and a few students' by their drafts. No draft removes a file."""
    refuse_open_files(folder)
    if not (folder / UNFINISHED).exists():
        write_text(folder / UNFINISHED, _UNFINISHED_NOTE)
    for home in (folder, *(folder / name for name in _FOLDERS)):
        remove_leftovers(home)
    for path, draft in feedback.items():
        if path.exists() and not is_ours(path):
            continue
        if draft:
            write_bytes(path, draft.read_bytes())
        else:
            remove(path)
    for name in (name for name in _WRITTEN if name in files):
        write_bytes(folder / name, files[name], fsync=True)
    (folder / UNFINISHED).unlink()


@contextmanager
def earlier_kept(folder: Path, hidden: Path) -> Iterator[Path]:
    """A whole copy of the results, which stays if they are then replaced."""
    copy = hidden / EARLIER
    copy.mkdir()
    for path in (folder / name for name in (*_FILES, *_FOLDERS) if (folder / name).exists()):
        (shutil.copytree if path.is_dir() else shutil.copy2)(path, copy / path.name)
    kept = _next_free(folder / EARLIER)
    kept.parent.mkdir(exist_ok=True)
    copy.rename(kept)
    try:
        yield kept
    except BaseException:
        if not (folder / UNFINISHED).exists() and load_results(folder) == load_results(kept):
            with suppress(OSError):
                remove(kept)
                kept.parent.rmdir()
        raise


def publish(folder: Path, hidden: Path, files: dict[str, bytes]) -> None:
    """Old feedback goes before any new mark comes, and new feedback comes after the last."""
    for name in _WRITTEN:
        write_bytes(hidden / name, files[name], fsync=True)
        if (folder / name).is_file():
            write_bytes(hidden / f"earlier-{name}", (folder / name).read_bytes())
    refuse_open_files(folder)
    remove_leftovers(folder)
    was_unfinished = (folder / UNFINISHED).exists()
    write_text(folder / UNFINISHED, _UNFINISHED_NOTE)
    moves = [(folder / n, hidden / f"earlier-{n}") for n in _FOLDERS if (folder / n).exists()]
    moves += [(hidden / name, folder / name) for name in (*_WRITTEN[:-1], *_FOLDERS, RESULTS_JSON)]
    try:
        for source, target in moves:
            source.replace(target)
    except BaseException as error:
        with suppress(OSError):
            _undo(moves, hidden)
            if not was_unfinished:
                (folder / UNFINISHED).unlink()
        if isinstance(error, PermissionError):
            raise in_use(folder / target.name.removeprefix("earlier-")) from None
        raise
    (folder / UNFINISHED).unlink()


def _undo(moves: list[tuple[Path, Path]], hidden: Path) -> None:
    for source, target in reversed(moves):
        if source.exists():
            continue
        if target.name in _WRITTEN and (earlier := hidden / f"earlier-{target.name}").exists():
            earlier.replace(target)
        else:
            target.replace(source)


def refuse_open_files(folder: Path) -> None:
    """Windows denies writing to a file that Excel has open."""
    for path in (folder / name for name in _FILES):
        try:
            path.open("r+b").close()
        except FileNotFoundError:
            continue
        except PermissionError:
            raise in_use(path) from None


def in_use(path: Path) -> KeelmarkError:
    message = (
        "this cannot be replaced. If it is open in Excel or another program, close it and try "
        "again. The earlier results are as they were."
    )
    return InputError(Fault(str(path), message))
