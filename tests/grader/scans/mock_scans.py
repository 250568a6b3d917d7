"""A small handwritten exam, and the real recogniser that the rapidocr package carries."""

import io
from importlib.metadata import distribution
from pathlib import Path

import cv2
import numpy as np
from PIL import Image

from grader.authoring.simulation.handwriting import MM, Pen, drawn_digit
from grader.exams.blank_pages import blank_path, keep_blank, load_plan
from grader.exams.building import build_exam
from grader.exams.handouts import paper_of
from grader.scans.reading.page_images import printed_page
from tests.grader.exams.mock_exam import BOX, BOX_EXAM, write_exam

MODEL = Path(distribution("rapidocr").locate_file("rapidocr/models/PP-OCRv6_rec_small.onnx"))
TEMPLATE = f"""{BOX}
[[step]]
id = "shift"
formula = "-beam"
unit = "m"
positive = "port"

[[step]]
id = "heavy"
formula = "mass > 1"
"""


def build(folder, students=2, head=""):
    text = f"handwritten = true\nspares = 1\n{head}{BOX_EXAM}"
    return build_exam(write_exam(folder, text, TEMPLATE), students, folder / "exam").manifest


def right_answers(student, factor=1.0, position=0):
    """With the volume `factor` times too large, and carried on."""
    givens = student.draws[position].givens
    volume = round(givens["length"] * givens["beam"] * givens["draft"] * factor, 1)
    mass, shift = f"{volume * 1.025:.1f}", f"{-givens['beam']:.1f}"
    return {"volume": f"{volume:.1f}", "mass": mass, "shift": shift, "heavy": "yes"}


def blank_page(manifest, exam, student, page=1, seed=0, digits=drawn_digit, nib=0):
    """A pen over the page, and the page's boxes by cell."""
    key = keep_blank(manifest, paper_of(manifest, student), exam)
    picture = printed_page(blank_path(exam, key).read_bytes(), page, MM)
    boxes = {box.cell: box for box in load_plan(exam, key).on_page(page)}
    return Pen(picture, np.random.default_rng(seed), digits, nib), boxes


def with_working(page, words="V = L x B x d", darkness=200):
    """Halfway down, where the first page has only room for working."""
    ink = cv2.putText(np.zeros_like(page), words, (300, 2000), cv2.FONT_HERSHEY_SIMPLEX, 3, 1, 4)
    return np.minimum(page, 255 - darkness * ink)


def saved(pictures, format, **options):
    first, *others = map(Image.fromarray, pictures)
    more = {"save_all": True, "append_images": others} if others else {}
    first.save(file := io.BytesIO(), format, **more, **options)
    return file.getvalue()
