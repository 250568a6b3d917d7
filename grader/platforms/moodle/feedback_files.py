"""A zip for Moodle's "Upload multiple feedback files", with a folder for each participant."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path

from grader.exams.manifest import MANIFEST
from grader.files.atomic_write import write_bytes, write_text
from grader.files.column_headings import participant_number
from grader.platforms.archive import zip_bytes
from grader.platforms.deliveries import Deliveries
from grader.platforms.gradebook.grade_columns import Gradebook
from grader.platforms.gradebook.row_owners import RowOwners
from grader.results.folder import PACKED
from problems.errors import InputError

STALE = (
    "Files were packed from this same worksheet. Once they are uploaded it is stale, and Moodle "
    "skips its marks without a word. If they are, download the worksheet again and fill that."
)
_FEWEST_WORKSHEET_COLUMNS = 6


@dataclass
class Packed:
    files: dict[str, Path] = field(default_factory=dict)
    """By their names in the zip."""
    students: int = 0
    left: list[str] = field(default_factory=list)
    """The rows that get nothing, each with the reason."""
    without_row: list[str] = field(default_factory=list)


def write_moodle_zip(deliveries: Deliveries, book: Gradebook, out: Path) -> Packed:
    packed = pack_files(deliveries, book)
    content = zip_bytes({name: path.read_bytes() for name, path in packed.files.items()})
    note_packed(book, deliveries.home)
    write_bytes(out, content)
    return packed


def pack_files(deliveries: Deliveries, book: Gradebook) -> Packed:
    students = {student.id: student for student in deliveries.students}
    owners = RowOwners(book, deliveries.students)
    numbers = {row: _participant(book, row) for row in owners.rows}
    if not any(numbers.values()):
        raise book.fault(
            'this is no grading worksheet: its first column should read "Participant 123". In '
            'the assignment, choose "Download grading worksheet".'
        )
    rows_numbered = Counter(numbers.values())
    packed = Packed()
    for row in owners.rows:
        id, reason = owners.owner(row)
        if id and (not numbers[row] or rows_numbered[numbers[row]] > 1):
            reason = "it has no participant number of its own."
        if reason := reason or students[id].why_none:
            packed.left.append(f"{owners.name(row)}: {reason}")
            continue
        # Moodle skips a folder whose name has any other underscore.
        name = " ".join(re.findall(r"[^\W_]+", students[id].name))[:50] or "Participant"
        home = f"{name}_{numbers[row]}_assignsubmission_file"
        packed.files |= {f"{home}/{path.name}": path for path in students[id].files}
        packed.students += 1
    if not packed.files:
        raise book.fault(why) if (why := owners.other_class()) else _nobody(deliveries, book)
    packed.without_row = owners.without_row(id for id in students if students[id].files)
    return packed


def _participant(book: Gradebook, row: int) -> str:
    identifier = book.cell(row, book.own_numbers[0] if book.own_numbers else 0)
    in_other_language = re.fullmatch(r"\D{5,40}([0-9]{1,18})", identifier)
    if in_other_language and len(book.titles) >= _FEWEST_WORKSHEET_COLUMNS:
        return in_other_language[1]
    return participant_number(identifier)


def _nobody(deliveries: Deliveries, book: Gradebook) -> InputError:
    if deliveries.goods == "feedback":
        why = (
            "row fits a student who has feedback. Use the worksheet of the assignment whose "
            "submissions were graded, or"
        )
        error = book.fault(f"no {why} name its column of ids with --id-column.")
        return error.in_a_form(f"No {why} choose its column of ids.", "id_column")
    why = "row fits a student of this exam, and a name alone is never enough."
    if not book.identities:
        why += " An anonymous worksheet does not say who is who."
    error = book.fault(f"no {why} Build the exam with this worksheet as its --roster.")
    advice = "Choose its column of ids, or use this worksheet as the class list."
    return error.in_a_form(f"No {why} {advice}", "id_column")


def note_packed(book: Gradebook, home: Path) -> None:
    if _fingerprint(book) not in (known := _fingerprints(home)):
        write_text(home / PACKED, "\n".join((*known, _fingerprint(book))) + "\n")


def was_packed_from(book: Gradebook, results_folder: Path, exam_folder: Path | None) -> bool:
    homes = (results_folder, *([exam_folder / MANIFEST.parent] if exam_folder else ()))
    return any(_fingerprint(book) in _fingerprints(home) for home in homes)


def _fingerprint(book: Gradebook) -> str:
    """Of the cells, so that a copy that was renamed or saved again is still known."""
    cells = (field.text for row in book.rows for field in row if field.text)
    return sha256("\0".join(cells).encode("utf-8", "replace")).hexdigest()


def _fingerprints(home: Path) -> list[str]:
    with suppress(FileNotFoundError, NotADirectoryError):
        return (home / PACKED).read_text(encoding="ascii", errors="ignore").split()
    return []
