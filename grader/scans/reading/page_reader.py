"""One picture, read: which pages it shows, and what each of their boxes holds."""

from dataclasses import dataclass
from itertools import count
from pathlib import Path

import cv2

from grader.exams.blank_pages import blank_path, load_plan
from grader.files.atomic_write import write_bytes
from grader.render.pdf.handwritten import BoxPlace
from grader.scans.reading.ink import InkedPage, Writing
from grader.scans.reading.page_finder import (
    FoundPage,
    PrintedPage,
    codes_by_page,
    is_empty,
    page_beside,
    whole_pages,
)
from grader.scans.reading.page_images import Grey, printed_page
from grader.scans.reading.recogniser import Recogniser
from grader.scans.reading.registration import evenly_lit
from grader.scans.records import (
    PIXELS_PER_MM,
    SURE,
    WRITTEN,
    BoxReading,
    Flag,
    PageReading,
    picture_path,
)

_NO_CODE = "No corner code can be read."
_BESIDE = "Beside the page that was read, there is one that could not be."


@dataclass(frozen=True)
class PageReader:
    exam_folder: Path
    exam_id: str
    recogniser: Recogniser | None

    def read(self, id: str, picture: Grey) -> list[PageReading]:
        """At least one. Ink that is on no page of ours is kept for a person to see."""
        lit = evenly_lit(picture)
        if not (codes := codes_by_page(lit)):
            if is_empty(lit):
                return [PageReading(id=id, status="empty")]
            return [self._unrecognised(id, picture, _NO_CODE)]
        ours = {page: found for page, found in codes.items() if page.exam == self.exam_id}
        if not (pages := whole_pages(lit, ours, self._blank)):
            most = max(ours or codes, key=lambda page: len(codes[page]))
            if not ours:
                reason = f"It is from the exam {most.exam}."
                return [PageReading(id=id, status="other_exam", reason=reason)]
            return [self._unrecognised(id, picture, self._misfit(most))]
        ids = (id if number == 1 else f"{id}.{number}" for number in count(1))
        readings = [self._page(next(ids), page) for page in pages]
        if (rest := page_beside(picture, lit, pages)) is not None:
            readings.append(self._unrecognised(next(ids), rest, _BESIDE))
        return readings

    def _blank(self, page: PrintedPage) -> tuple[Grey, list[BoxPlace]]:
        boxes = load_plan(self.exam_folder, page.paper).on_page(page.number)
        pdf = blank_path(self.exam_folder, page.paper).read_bytes()
        return printed_page(pdf, page.number, PIXELS_PER_MM), boxes

    def _page(self, id: str, page: FoundPage) -> PageReading:
        self._keep(id, page.straight)
        inked = InkedPage(page.straight, page.blank)
        return PageReading(
            id=id,
            status="read",
            paper=page.printed.paper,
            page=page.printed.number,
            boxes={box.key: read_box(inked, box, self.recogniser) for box in page.boxes},
            ink=inked.ink_map(),
        )

    def _misfit(self, page: PrintedPage) -> str:
        student = load_plan(self.exam_folder, page.paper).student
        return (
            f"It has a code of page {page.number} of the paper {student}, but it does not fit that "
            "page as it was printed. Scan the whole page again, flat."
        )

    def _unrecognised(self, id: str, picture: Grey, reason: str) -> PageReading:
        self._keep(id, picture)
        return PageReading(id=id, status="unrecognised", reason=reason)

    def _keep(self, id: str, picture: Grey) -> None:
        _, jpeg = cv2.imencode(".jpg", picture, (cv2.IMWRITE_JPEG_QUALITY, 60))
        write_bytes(picture_path(self.exam_folder, id), jpeg.tobytes())


def read_box(page: InkedPage, box: BoxPlace, recogniser: Recogniser | None) -> BoxReading:
    if box.holds == "room":
        return BoxReading(text=WRITTEN if page.is_written_in(box.area) else "")
    ticks = {word: page.tick(square) for word, square in box.ticks.items()}
    words = [word for word, tick in ticks.items() if tick == "ticked"]
    flags: list[Flag] = ["ticks"] if len(words) > 1 or "unclear" in ticks.values() else []
    text, confidence = "", 1.0
    writing = Writing(None) if box.holds == "ticks" else page.writing(box.area)
    if box.holds == "work" and "faint" in writing.flags and not page.is_written_in(box.area):
        return BoxReading()  # So large a box gathers dust.
    if writing.picture is None:
        flags += writing.flags
    elif box.holds != "number":
        flags.append("words")
        text = recogniser.guess(writing.picture) if recogniser and box.holds == "word" else ""
    elif recogniser:
        text, confidence = recogniser.read(writing.picture)
        has_lost_point = False
        # Beside a point that is plain to see, a speck is only dust.
        if writing.with_points is not None and "." not in text:
            commas = text.count(",")
            text, confidence = recogniser.read(writing.with_points)
            has_lost_point = text.count(".") + text.count(",") <= commas
        flags += writing.flags
        if confidence < SURE or has_lost_point:
            flags.append("unsure")
    else:
        flags += [*writing.flags, "unread"]
    text = " ".join(filter(None, (text, *words)))
    return BoxReading(text=text, confidence=round(confidence, 3), flags=tuple(flags))
