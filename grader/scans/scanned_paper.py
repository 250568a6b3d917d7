"""The pages of one printed paper, gathered from the pile."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations
from pathlib import Path
from typing import NamedTuple

from grader.exams.blank_pages import load_plan
from grader.exams.manifest import Student
from grader.files.entries import Entry, Unreadable
from grader.render.pdf.handwritten import BoxPlace, Plan, Rectangle
from grader.render.plurals import first_few
from grader.scans.records import (
    INK_SQUARE,
    BoxReading,
    InkMap,
    PageReading,
    digest_of,
    picture_path,
)

_AWAITED = Unreadable("?", "It has yet to be read by a person.")
ON_THE_PAPER = "(on the paper)"


class ScannedBox(NamedTuple):
    place: BoxPlace
    name: str
    """Of this box on this scan of its page."""
    reading: BoxReading | None
    """None if its page is missing."""
    confirmed: str | None
    """What a person says it holds."""
    picture: Path | None
    """Of its page."""

    @property
    def text(self) -> str:
        """As it was read."""
        return self.reading.text if self.reading else ""

    @property
    def standing_text(self) -> str:
        return self.text if self.confirmed is None else self.confirmed

    @property
    def ticked_side(self) -> str:
        """The one that is clearly ticked beside a number."""
        if self.place.holds != "number" or not self.reading or "ticks" in self.reading.flags:
            return ""
        return next((side for side in self.place.ticks if self.text.endswith(side)), "")

    @property
    def entry(self) -> Entry:
        if self.confirmed is not None:
            return self.confirmed or None
        if self.reading and self.reading.is_blank:
            return None
        if self.reading and self.place.holds == "work":
            return ON_THE_PAPER
        return self.text or _AWAITED


class Differences(NamedTuple):
    """Between the copies of a page."""

    boxes: list[BoxPlace]
    squares: list[Rectangle]
    """Outside the boxes, where one copy has ink and another has none near."""


@dataclass(frozen=True)
class ScannedPaper:
    exam_folder: Path
    key: str
    scans: Sequence[PageReading]
    facts: Mapping[str, str]
    spare: Student | None
    """Whose numbers it has, if they are no student's own."""

    @cached_property
    def plan(self) -> Plan:
        return load_plan(self.exam_folder, self.key)

    @property
    def name(self) -> str:
        return f"the paper {self.spare.id}" if self.spare else "the original paper"

    def copies(self, page: int) -> list[PageReading]:
        """The clearest first. An unwritten copy does not rival a written one."""

        def doubts(scan: PageReading) -> tuple[bool, int, str]:
            flagged = sum(bool(box.flags) for box in scan.boxes.values())
            return not scan.has_answers, flagged, scan.id

        found = sorted((scan for scan in self.scans if scan.page == page), key=doubts)
        return [scan for scan in found if scan.has_ink] or found

    def choice_name(self, page: int) -> str:
        return "copy of " + digest_of(sorted(scan.id for scan in self.copies(page)))

    def differences(self, page: int) -> Differences:
        pairs, places = list(permutations(self.copies(page), 2)), self.plan.on_page(page)
        boxes = [
            p for p in places if any(_differ(a.boxes[p.key], b.boxes[p.key]) for a, b in pairs)
        ]
        squares = {square for a, b in pairs for square in _inked_only(a.ink, b.ink)}
        outside = (s for s in sorted(squares) if not any(s.overlaps(box.area) for box in boxes))
        return Differences(boxes, list(outside))

    def is_disputed(self, page: int) -> bool:
        """Whether it was scanned twice with different writing, and no one has chosen."""
        return self.choice_name(page) not in self.facts and any(self.differences(page))

    @cached_property
    def pages(self) -> dict[int, PageReading]:
        """The scan that counts, for each page that has one."""
        pages = {}
        for number in sorted({scan.page for scan in self.scans}):
            copies, chosen = self.copies(number), self.facts.get(self.choice_name(number))
            pages[number] = next((scan for scan in copies if scan.id == chosen), copies[0])
        return pages

    def other_work(self, page: int) -> list[PageReading]:
        """The copies that do not count, and that hold something which the one that counts lacks."""
        counted = self.pages[page]
        return [
            copy
            for copy in self.copies(page)
            if _inked_only(copy.ink, counted.ink)
            or any(box.text not in ("", counted.boxes[key].text) for key, box in copy.boxes.items())
        ]

    @property
    def summary(self) -> str:
        missing = [str(page) for page in range(1, self.plan.pages + 1) if page not in self.pages]
        found = f"{len(self.pages)} of {self.plan.pages} pages."
        return f"{found} Missing: {first_few(missing)}." if missing else found

    @property
    def is_unused(self) -> bool:
        """A page that was read without its map of ink may hold working."""
        return all(scan.ink is not None and not scan.has_ink for scan in self.scans)

    def pages_of(self, problem: str) -> list[int]:
        """With those round it that have no boxes, where its working may be. All, for no problem."""
        own = [box.page for box in self.plan.boxes if box.problem == problem]
        others = {box.page for box in self.plan.boxes if box.problem != problem}
        first = max((page for page in others if own and page < min(own)), default=0)
        last = min(
            (page for page in others if own and page > max(own)), default=self.plan.pages + 1
        )
        return [page for page in self.pages if first < page < last]

    def picture(self, page: int) -> Path:
        return self.picture_of(self.pages[page])

    def picture_of(self, scan: PageReading) -> Path:
        return picture_path(self.exam_folder, scan.id)

    def boxes_of(self, problem: str) -> list[ScannedBox]:
        return [self._box(place) for place in self.plan.boxes if place.problem == problem]

    def written_boxes(self, problem: str) -> int:
        return sum(bool(b.reading and not b.reading.is_blank) for b in self.boxes_of(problem))

    def _box(self, place: BoxPlace) -> ScannedBox:
        scan = self.pages.get(place.page)
        name = f"{scan.id if scan else f'{self.key} page {place.page}'} {place.key}"
        reading, picture = (scan.boxes[place.key], self.picture_of(scan)) if scan else (None, None)
        return ScannedBox(place, name, reading, self.facts.get(name), picture)


def _inked_only(ink: InkMap | None, other: InkMap | None) -> list[Rectangle]:
    """The squares with ink where the other has none, nor in any square next to them."""
    if not ink or not other:
        return []
    squares = []
    for row, inked in enumerate(ink):
        for near in other[max(row - 1, 0) : row + 2]:
            inked &= ~(near | near << 1 | near >> 1)
        columns = (column for column in range(inked.bit_length()) if inked >> column & 1)
        squares += [Rectangle(*(INK_SQUARE * n for n in (x, row, 1, 1))) for x in columns]
    return squares


def _differ(first: BoxReading, other: BoxReading) -> bool:
    """Or may do, for all that was read."""
    flags = {*first.flags, *other.flags}
    return first.text != other.text or bool(flags - {"spills", "unsure"})
