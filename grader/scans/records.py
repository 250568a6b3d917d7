"""What is kept of each scanned file, so that no page is read twice."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Literal

from pydantic import Field

from grader.exams.blank_pages import blank_path
from grader.exams.manifest import MANIFEST
from grader.files.atomic_write import write_text
from grader.files.digests import content_digest
from problems.source.document import Model

SCANS = MANIFEST.with_name("scans")
"""From the exam's folder."""
PIXELS_PER_MM = 8
"""Of a page as it is read and kept."""
SURE = 0.8
"""The least confidence at which a right answer is accepted unseen."""

Flag = Literal["faint", "crossed_out", "spills", "ticks", "misplaced", "unread", "unsure", "words"]
"""Any one sends its box to a person. `unread`: there was no model."""
PageStatus = Literal["read", "empty", "other_exam", "unrecognised", "refused"]
WRITTEN = "working"
"""The reading of a room that has ink in it."""
INK_SQUARE = 5
"""Millimetres."""
InkMap = tuple[int, ...]
"""Where a page is written on: a number for each row of squares, and a bit for each square."""


class BoxReading(Model):
    """Made without the key."""

    text: str = ""
    confidence: float = 1
    flags: tuple[Flag, ...] = ()

    @property
    def is_blank(self) -> bool:
        return not self.text and not self.flags


class PageReading(Model):
    id: str
    """Its file's digest and its place in that file. A second page in one picture ends in `.2`."""
    status: PageStatus
    reason: str = ""
    paper: str = ""
    page: int = 0
    boxes: dict[str, BoxReading] = Field(default_factory=dict)
    """By `BoxPlace.key`."""
    ink: InkMap | None = None
    """Format 1 did not keep it."""

    @property
    def place_in_file(self) -> int:
        return int(self.id.rpartition("-")[2].partition(".")[0])

    @property
    def has_answers(self) -> bool:
        return not all(box.is_blank for box in self.boxes.values())

    @property
    def has_ink(self) -> bool:
        """In its boxes, or as far as is known anywhere else."""
        return self.has_answers or any(self.ink or ())

    @property
    def wants_a_model(self) -> bool:
        return any("unread" in box.flags for box in self.boxes.values())


class FileReading(Model):
    format: Literal[1, 2] = 2
    exam: str
    total: int
    """Of the file's pictures."""
    pages: tuple[PageReading, ...]
    """Of fewer pictures than the total, where reading was stopped."""

    @property
    def papers_pages(self) -> set[tuple[str, int]]:
        return {(page.paper, page.page) for page in self.pages if page.status == "read"}

    @property
    def wants_reading(self) -> bool:
        is_lacking = any(page.wants_a_model or page.status == "refused" for page in self.pages)
        return is_lacking or len({page.place_in_file for page in self.pages}) < self.total


def digest_of(names: Iterable[str]) -> str:
    return content_digest("\n".join(names).encode())


def picture_path(exam_folder: Path, page_id: str) -> Path:
    """The page set straight, if it was recognised, and otherwise as it came."""
    return exam_folder / SCANS / f"{page_id}.jpg"


def load_reading(exam_folder: Path, digest: str, exam_id: str) -> FileReading | None:
    with suppress(OSError, ValueError):
        path = exam_folder / SCANS / f"{digest}.json"
        kept = FileReading.model_validate_json(path.read_bytes())
        pictured = (page for page in kept.pages if page.status in ("read", "unrecognised"))
        needed = {picture_path(exam_folder, page.id) for page in pictured}
        needed |= {blank_path(exam_folder, page.paper) for page in kept.pages if page.paper}
        if kept.exam == exam_id and all(map(Path.exists, needed)):
            return kept
    return None


def save_reading(exam_folder: Path, digest: str, reading: FileReading) -> None:
    write_text(exam_folder / SCANS / f"{digest}.json", reading.model_dump_json())
