"""A simulated class's handwritten scripts, as they come from a copier or a phone."""

import io
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path

import cv2
import numpy as np
from PIL import Image

from grader.authoring.simulation.cohort import Habit, sit
from grader.authoring.simulation.handwriting import MM, Digits, Pen, drawn_digit
from grader.authoring.simulation.spoiling import DEVICES, Device, spoil
from grader.exams.blank_pages import blank_path, keep_blank, load_plan
from grader.exams.handouts import paper_of
from grader.exams.manifest import Manifest, Student
from grader.files.atomic_write import write_bytes
from grader.files.workers import Progress, no_progress, share_out
from grader.intake.attempts import SIMULATED
from grader.render.pdf.handwritten import BoxPlace
from grader.scans.reading.page_images import Grey, printed_page

_CORRECTED_SHARE = 0.02


def simulate_scans(
    manifest: Manifest,
    folder: Path,
    out: Path,
    *,
    seed: int = 0,
    digits: Digits = drawn_digit,
    workers: int | None = None,
    progress: Progress = no_progress,
) -> Iterator[Habit]:
    hand_in = partial(_hand_in, manifest, folder, out, seed, digits)
    numbers = range(len(manifest.students))
    return share_out(hand_in, numbers, jobs_worth_a_worker=4, workers=workers, progress=progress)


def written_pages(
    manifest: Manifest,
    folder: Path,
    student: Student,
    answers: Mapping[str, str],
    dice: np.random.Generator,
    digits: Digits = drawn_digit,
    corrected_share: float = _CORRECTED_SHARE,
) -> Iterator[Grey]:
    """`answers` are as a simulated student types them, by `BoxPlace.key`."""
    key = keep_blank(manifest, paper_of(manifest, student), folder)
    plan, pdf = load_plan(folder, key), blank_path(folder, key).read_bytes()
    for number in range(1, plan.pages + 1):
        pen = Pen(printed_page(pdf, number, MM), dice, digits)
        for box in plan.on_page(number):
            if box.key in answers:
                fill_in(pen, box, answers[box.key], is_corrected=dice.random() < corrected_share)
        yield pen.page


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


def _hand_in(
    manifest: Manifest, folder: Path, out: Path, seed: int, digits: Digits, number: int
) -> Habit:
    cv2.setNumThreads(1)
    sitting = sit(manifest, number, seed)
    if sitting.habit == "absent":
        return sitting.habit
    student, device = sitting.student, DEVICES[number % len(DEVICES)]
    dice = np.random.default_rng([abs(seed), number])
    answers = {
        f"{slot.id}:{cell}": text
        for slot, typed in zip(manifest.slots, sitting.entries, strict=True)
        for cell, text in typed.items()
    }
    pages = written_pages(manifest, folder, student, answers, dice, digits)
    pictures = [spoil(page, device, dice).picture for page in pages]
    if device != "phone":
        write_bytes(out / f"{student.folder}{SIMULATED}.pdf", scanned_file(pictures, device))
        return sitting.habit
    for page, picture in enumerate(pictures, 1):
        _, jpeg = cv2.imencode(".jpg", picture, (cv2.IMWRITE_JPEG_QUALITY, 75))
        write_bytes(out / f"{student.folder}-{page}{SIMULATED}.jpg", jpeg.tobytes())
    return sitting.habit
