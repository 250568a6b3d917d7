"""A roster that has been dropped in. It waits in the course's folder until it is used."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from pathlib import Path

from grader.course.class_list import Member, members_of
from grader.course.folder import Course
from grader.exams.roster import Columns, Reading, read_roster
from grader.exams.roster_reading.class_table import tidy
from grader.files.atomic_write import write_bytes
from grader.files.file_types import kind_of
from grader.files.removal import remove
from grader.files.safe_names import safe_name
from problems.errors import Fault, InputError
from problems.source.decoding import decode, read_bytes

WAITING = ".keelmark-new-roster"
ENCODINGS = {
    "windows-1252": "Western European",
    "windows-1250": "Central European",
    "windows-1257": "Baltic",
    "windows-1254": "Turkish",
    "windows-1253": "Greek",
    "windows-1251": "Cyrillic",
    "windows-1256": "Arabic",
    "windows-1255": "Hebrew",
    "windows-1258": "Vietnamese",
    "cp874": "Thai",
    "cp932": "Japanese",
    "gb18030": "Chinese, simplified",
    "cp950": "Chinese, traditional",
    "cp949": "Korean",
    "mac_roman": "Western European, from a Mac",
    "cp850": "Western European, from MS-DOS",
}
_SAMPLE_LENGTH = 40


@dataclass(frozen=True)
class DroppedRoster:
    reading: Reading
    samples: dict[str, str]
    """For a file that is not Unicode: some of its words, by each encoding that can read it."""
    encoding: str

    @property
    def rows(self) -> list[Member]:
        """Without those that have faults, or the cells that are empty."""
        return [
            Member(entry, {title: text for title, text in others.items() if text})
            for entry, others in members_of(self.reading)
            if entry.id not in self.reading.in_doubt
        ]

    @property
    def first_rows(self) -> list[list[str]]:
        """As they stand in the file, for choosing its columns."""
        rows = (row for row in self.reading.grids[0].rows if any(row))
        return [[tidy(cell)[:_SAMPLE_LENGTH] for cell in row[:12]] for row in islice(rows, 4)]

    @property
    def is_clear(self) -> bool:
        return bool(self.rows) and not (self.samples or self.reading.faults or self.reading.notes)


@lru_cache(maxsize=2)
def read_dropped(content: bytes, file: str, columns: Columns, encoding: str = "") -> DroppedRoster:
    samples = _samples(content, file)
    if samples:
        encoding = encoding if encoding in samples else next(iter(samples))
        content = content.decode(encoding).encode("utf-8")
    reading = read_roster(content, file, columns)
    if not reading.titles:
        raise InputError(Fault(file, "the file is empty. Is it the right one?"), *reading.notes)
    return DroppedRoster(reading, samples, encoding)


def keep_waiting(course: Course, name: str, content: bytes) -> None:
    discard_waiting(course)
    write_bytes(course.inside(course.folder / WAITING / safe_name(name)), content)


def waiting_roster(course: Course) -> tuple[str, bytes] | None:
    """Its name and its content."""
    path = next(iter(_waiting_files(course)), None)
    return (path.name, read_bytes(course.inside(path))) if path else None


def waiting_name(course: Course) -> str:
    return next((path.name for path in _waiting_files(course)), "")


def discard_waiting(course: Course) -> None:
    for path in _waiting_files(course):
        remove(path)
    folder = course.folder / WAITING
    if folder.is_dir() and not any(folder.iterdir()):
        remove(folder)


def _waiting_files(course: Course) -> list[Path]:
    folder = course.inside(course.folder / WAITING)
    return sorted(path for path in folder.glob("[!.]*") if path.is_file())


def _samples(content: bytes, file: str) -> dict[str, str]:
    if kind_of(content, file) != "text" or not decode(content, file, "latin-1").note:
        return {}
    samples = {}
    for encoding in ENCODINGS:
        try:
            text = content.decode(encoding)
        except UnicodeError:
            continue
        words = text.translate(str.maketrans(',;"', "   ")).split()
        unusual = [word for word in dict.fromkeys(words) if not word.isascii()]
        samples[encoding] = " ".join(unusual[:4])[:_SAMPLE_LENGTH]
    return samples
