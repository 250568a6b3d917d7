"""The results folder. What changes is written out of sight, and moved in once all is ready."""

import json
import shutil
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from grader.exams.handouts import STUDENTS
from grader.exams.manifest import MANIFEST
from grader.files.atomic_write import make_folder, remove_leftovers, write_bytes, write_text
from grader.files.folder_lock import LOCK
from grader.files.removal import remove
from grader.render.feedback import is_feedback_pdf
from grader.results.record import FORMAT, Results
from grader.results.sources import SOURCES
from problems.errors import Fault, InputError, KeelmarkError, refuse_newer_format

GRADES_CSV, GRADES_XLSX, FILES_CSV = "grades.csv", "grades.xlsx", "files.csv"
CLASS_REPORT, RESULTS_JSON = "report.html", "results.json"
FEEDBACK, RECORDS = "feedback", "records"
ATTEMPTS, OUTCOMES = ".keelmark-attempts", ".keelmark-outcomes"
FOLDERS = (FEEDBACK, RECORDS, ATTEMPTS)
UNFINISHED = "UNFINISHED.txt"
MAIL, PACKED = "mail", ".keelmark-packed.txt"
"""Where what has gone out to students is recorded."""
EARLIER = "earlier-results"
"""Holds, as 1, 2, …, the results that a run took marks away from."""

# results.json comes last: until it is replaced, the next run still lists the marks that moved.
_FILES = (GRADES_XLSX, GRADES_CSV, FILES_CSV, CLASS_REPORT, RESULTS_JSON)
_WRITTEN = (SOURCES, OUTCOMES, *_FILES)
_UNFINISHED_NOTE = "Grading was stopped midway. Run it again before use.\n"
_DECIDING_NOTE = "Review was stopped while saving. Run it again before use. The students:\n"
_WORKSHOP = ".keelmark-grading"
_Move = tuple[Path, Path]


def record_path(name: str) -> str:
    """Of the sheet that gave a student's mark. `name` is that of the student's files."""
    return f"{RECORDS}/{name}.json"


def attempts_path(name: str) -> str:
    """Of the records of sheets that are superseded or await a person, one to a line."""
    return f"{ATTEMPTS}/{name}.jsonl"


def feedback_paths(name: str, pdf: bool) -> dict[str, str]:
    """By ending."""
    endings = (".html", ".txt", ".pdf") if pdf else (".html", ".txt")
    return {ending: f"{FEEDBACK}/{name}{ending}" for ending in endings}


def paths_of(name: str) -> tuple[str, ...]:
    return record_path(name), attempts_path(name), *feedback_paths(name, pdf=True).values()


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
        return set((folder / UNFINISHED).read_text("utf-8").split("\n")[1:-1])
    return set()


def finished(folder: Path) -> Results:
    if (folder / UNFINISHED).exists():
        stopped = "review" if still_deciding(folder) else "grading"
        error = InputError(Fault(str(folder), f"{stopped} was stopped midway. Run it again first."))
        raise error.in_a_form("The results were left unfinished. Mark the work again first.")
    results = load_results(folder)
    if results is None:
        message = f'it has no sound {RESULTS_JSON}. Name the folder that "exam grade" wrote.'
        raise InputError(Fault(str(folder), message)).in_a_form(
            "The results are missing or damaged. Mark the work first."
        )
    return results


def own_paths(folder: Path) -> list[Path]:
    logs = (EARLIER, PACKED, f"{MAIL}/{FEEDBACK}")
    return [folder / name for name in (*_WRITTEN, *FOLDERS, _WORKSHOP, UNFINISHED, *logs)]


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
    for name in (*_FILES, *FOLDERS):
        if not was_graded and ((folder / name).is_file() or any((folder / name).glob("*"))):
            message = "grading would replace this, which it did not make. Choose another folder."
            raise InputError(Fault(str(folder / name), message))
    refuse_open_files(folder)
    with scratch_folder(folder / _WORKSHOP) as hidden:
        yield hidden


def is_ours(path: Path) -> bool:
    """An instructor may have put a PDF of their own under a student's name."""
    return path.is_file() and (path.suffix != ".pdf" or is_feedback_pdf(path.read_bytes()))


@contextmanager
def earlier_kept(folder: Path, hidden: Path) -> Iterator[Path]:
    """A whole copy of the results, which stays if they are then replaced."""
    copy = hidden / EARLIER
    copy.mkdir()
    for path in (folder / name for name in (*_FILES, *FOLDERS) if (folder / name).exists()):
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


def publish(
    folder: Path,
    hidden: Path,
    files: Mapping[str, bytes],
    changes: Mapping[str, Path | None],
    *,
    is_deciding: bool = False,
) -> None:
    """Write the class's `files`, and put each draft among the `changes` in its place.

    A path with no draft is removed. If this fails, everything is put back.
    """
    for name, content in files.items():
        write_bytes(hidden / name, content, fsync=True)
    moves, copies = _moves(folder, hidden, changes)
    refuse_open_files(folder)
    for home in (folder, *(folder / name for name in FOLDERS)):
        remove_leftovers(home)
    was_unfinished = (folder / UNFINISHED).exists()
    if not is_deciding:
        write_text(folder / UNFINISHED, _UNFINISHED_NOTE)
    try:
        for source, target in moves:
            source.replace(target)
    except BaseException as error:
        with suppress(OSError):
            _undo(moves, copies)
            if not was_unfinished:
                (folder / UNFINISHED).unlink()
        if isinstance(error, PermissionError):
            raise in_use(source if target.parent == hidden else target) from None
        raise
    (folder / UNFINISHED).unlink(missing_ok=True)


def _moves(
    folder: Path, hidden: Path, changes: Mapping[str, Path | None]
) -> tuple[list[_Move], dict[Path, Path]]:
    """In an order that is safe to stop in; and a copy of each file that a move writes over.

    Old feedback goes before any new mark comes, and new feedback comes after the last. A record
    is never out of the folder before the one that replaces it is in.
    """
    asides = (hidden / f"earlier-{number}" for number in count())
    old_feedback: list[_Move] = []
    old_records: list[_Move] = []
    new_feedback, new_records = [], []
    for name, draft in sorted(changes.items()):
        path, is_feedback = folder / name, name.startswith(FEEDBACK)
        if (is_there := path.exists()) and not is_ours(path):
            continue
        if is_there and (is_feedback or not draft):
            (old_feedback if is_feedback else old_records).append((path, next(asides)))
        if draft and is_feedback:
            new_feedback.append((draft, path))
        elif draft and not (is_there and path.read_bytes() == draft.read_bytes()):
            new_records.append((draft, path))
    for home in {folder / FEEDBACK, folder / RECORDS, *(path.parent for _, path in new_records)}:
        make_folder(home)
    *tables, last = ((hidden / name, folder / name) for name in _WRITTEN)
    replaced = (path for _, path in (*new_records, *tables, last) if path.is_file())
    copies = {path: Path(shutil.copy2(path, next(asides))) for path in replaced}
    return [*old_feedback, *new_records, *tables, *new_feedback, *old_records, last], copies


def _undo(moves: list[_Move], copies: Mapping[Path, Path]) -> None:
    for source, target in reversed(moves):
        if source.exists():
            continue
        if target in copies:
            copies[target].replace(target)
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
