"""A simulated class's handwritten scripts, as they come from a copier or a phone."""

import io
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path

import cv2
import numpy as np
from PIL import Image

from grader.authoring.simulation.cohort import Habit, Sitting, sit
from grader.authoring.simulation.handwriting import MM, Pen, drawn_digit
from grader.authoring.simulation.spoiling import DEVICES, Device, spoil
from grader.exams.blank_pages import blank_path, keep_blank, load_plan
from grader.exams.handouts import paper_of
from grader.exams.manifest import Manifest
from grader.files.atomic_write import write_bytes
from grader.intake.attempts import SIMULATED
from grader.render.pdf.handwritten import BoxPlace, Plan, Rectangle
from grader.render.pdf.pen_boxes import RULING
from grader.scans.reading.page_images import Grey, printed_page
from problems.question import WORKING

_CORRECTED_SHARE = 0.02
_LINE_LENGTH = 64


def _written_pages(
    manifest: Manifest, folder: Path, sitting: Sitting, dice: np.random.Generator
) -> Iterator[Grey]:
    answers = {
        f"{slot.id}:{cell}": text
        for slot, typed in zip(manifest.slots, sitting.entries, strict=True)
        for cell, text in typed.items()
    }
    key = keep_blank(manifest, paper_of(manifest, sitting.student), folder)
    plan, pdf = load_plan(folder, key), blank_path(folder, key).read_bytes()
    lines = [
        line
        for slot, typed in zip(manifest.slots, sitting.entries, strict=True)
        for line in on_rows(typed.get(WORKING, ""), plan, slot.id)
    ]
    for number in range(1, plan.pages + 1):
        pen = Pen(printed_page(pdf, number, MM), dice, drawn_digit)
        for box in plan.on_page(number):
            if box.key in answers:
                fill_in(pen, box, answers[box.key], is_corrected=dice.random() < _CORRECTED_SHARE)
        for page, row, text in lines:
            if page == number:
                pen.write_line(text, row)
        yield pen.page


def on_rows(working: str, plan: Plan, problem: str) -> Iterator[tuple[int, Rectangle, str]]:
    """Each line with its page and its row. If the room is short, short lines share rows."""
    rooms = (box for box in plan.boxes if (box.problem, box.holds) == (problem, "room"))
    rows = [
        (room.page, room.area._replace(y=room.area.y + at * RULING, height=RULING))
        for room in rooms
        for at in range(1, round(room.area.height / RULING))
    ]
    working = working.replace(" | ", "    ")  # A pen sets a table out with gaps.
    lines = [part for line in working.splitlines() for part in textwrap.wrap(line, _LINE_LENGTH)]
    while len(lines) > max(len(rows), 1):
        at = min(range(len(lines) - 1), key=lambda at: len(lines[at] + lines[at + 1]))
        lines[at : at + 2] = [f"{lines[at]}     {lines[at + 1]}"]
    for (page, row), line in zip(rows, lines, strict=False):
        yield page, row, line


def fill_in(pen: Pen, box: BoxPlace, text: str, *, is_corrected: bool = False) -> None:
    if box.holds == "ticks":
        pen.tick(box.ticks[text])
        return
    if box.holds != "number":
        pen.print_words(text, box.area)
        return
    if box.ticks:
        pen.tick(list(box.ticks.values())[text.startswith("-")])
        text = text.lstrip("-")
    area = box.area
    if is_corrected:
        half = area._replace(width=area.width / 2)
        pen.cross_out(pen.write(text[::-1].strip("-"), half))
        area = half._replace(x=area.x + half.width)
    pen.write(text, area)


def scanned_file(pictures: Sequence[Grey], device: Device) -> bytes:
    """A PDF of the pages."""
    mode = "1" if device == "black-and-white copier" else "L"
    first, *others = (Image.fromarray(picture).convert(mode) for picture in pictures)
    pdf = io.BytesIO()
    # With no date, a rerun writes the same file, and what was reviewed stays reviewed.
    undated = {"creationDate": None, "modDate": None}
    first.save(pdf, "PDF", save_all=True, append_images=others, resolution=200, **undated)
    return pdf.getvalue()


def hand_in_script(manifest: Manifest, folder: Path, out: Path, seed: int, number: int) -> Habit:
    cv2.setNumThreads(1)
    sitting = sit(manifest, number, seed)
    if sitting.habit == "absent":
        return sitting.habit
    student, device = sitting.student, DEVICES[number % len(DEVICES)]
    dice = np.random.default_rng([abs(seed), number])
    pages = _written_pages(manifest, folder, sitting, dice)
    pictures = [spoil(page, device, dice).picture for page in pages]
    if device != "phone":
        write_bytes(out / f"{student.folder}{SIMULATED}.pdf", scanned_file(pictures, device))
        return sitting.habit
    for page, picture in enumerate(pictures, 1):
        _, jpeg = cv2.imencode(".jpg", picture, (cv2.IMWRITE_JPEG_QUALITY, 75))
        write_bytes(out / f"{student.folder}-{page}{SIMULATED}.jpg", jpeg.tobytes())
    return sitting.habit
