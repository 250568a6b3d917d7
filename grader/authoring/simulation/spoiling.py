"""What an office copier or a phone makes of a page."""

from collections.abc import Callable
from typing import Literal, NamedTuple

import cv2
import numpy as np

from grader.authoring.simulation.handwriting import MM
from grader.scans.reading.page_images import Grey
from grader.scans.reading.registration import Array

Device = Literal["grey copier", "black-and-white copier", "phone"]
DEVICES: tuple[Device, ...] = ("grey copier", "black-and-white copier", "phone")


class Spoilt(NamedTuple):
    picture: Grey
    on_page: Callable[[Array], Array]
    """From pixels of the picture, as rows and columns of (x, y), to millimetres on the page."""


def spoil(page: Grey, device: Device, dice: np.random.Generator) -> Spoilt:
    """Askew, perhaps shrunk and upside down; from a phone also tilted, curled and shaded."""
    is_photo = device == "phone"
    size = np.array(page.shape[::-1]) / MM
    frame = np.array((1950, 2600)) if is_photo else (size * 200 / 25.4).round().astype(int)
    outline = np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) * size
    turn = np.radians(dice.uniform(-2, 2) * (1 + is_photo) + 180 * (dice.random() < 0.25))
    scale = (frame / size).min() * (dice.uniform(0.8, 0.87) if is_photo else dice.uniform(0.9, 1))
    rotation = np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])
    seen = (outline - size / 2) @ rotation * scale + frame / 2 + dice.uniform(-12, 12, 2)
    seen += dice.uniform(-70, 70, (4, 2)) * is_photo
    flat = cv2.getPerspectiveTransform(seen.astype(np.float32), outline.astype(np.float32))
    curl = dice.uniform(-1, 1, (2, 2)) * (3.5 if is_photo else 0.3)

    def on_page(pixels: Array) -> Array:
        points = cv2.perspectiveTransform(pixels.astype(np.float32), flat)
        return np.asarray(points + np.sin(points / size * np.pi) @ curl, np.float32)

    columns, rows = -(-frame // 8)
    coarse = (np.dstack(np.meshgrid(np.arange(columns), np.arange(rows))) + 0.5) * 8
    source = cv2.resize(on_page(coarse) * MM - 0.5, None, fx=8, fy=8)
    picture = cv2.remap(page, source, None, cv2.INTER_LINEAR, borderValue=70 if is_photo else 255)
    light = dice.uniform(0.55, 0.95, (3, 3)) if is_photo else dice.uniform(0.93, 0.98, (3, 3))
    lit = cv2.GaussianBlur(picture, (0, 0), 0.9 if is_photo else 0.6) * cv2.resize(
        light.astype(np.float32), picture.shape[::-1], interpolation=cv2.INTER_CUBIC
    )
    lit += dice.standard_normal(lit.shape, np.float32) * (4 if is_photo else 3)
    for y, x in dice.integers(0, lit.shape, (40, 2)):  # Dust.
        lit[y : y + 2, x : x + 2] = 60
    if device == "black-and-white copier":
        lit = (lit > dice.uniform(150, 185)) * np.float32(255)
    return Spoilt(lit.clip(0, 255).astype(np.uint8), on_page)
