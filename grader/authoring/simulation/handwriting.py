"""A simulated student's pen: digits, ticks and crossings-out on the picture of a page."""

import textwrap
import unicodedata
from collections.abc import Callable
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

from grader.render.pdf.handwritten import Rectangle

Ink = NDArray[Any]
"""From 0, for none, to 1."""
Digits = Callable[[int, np.random.Generator], Ink]
"""Gives a picture of the digit, cut close."""

MM = 10
"""Pixels to the millimetre."""
_STROKES = (
    "40 11 05 19 49 68 74 61 40 21",
    "30 30 29",
    "02 20 50 62 55 09 09 09 79",
    "01 30 61 53 24 24 65 78 49 08",
    "40 06 06 06 76, 52 59",
    "60 10 10 10 04 04 43 76 59 29 08",
    "50 21 05 19 59 77 54 25 07",
    "00 70 70 70 29",
    "61 40 10 12 44 77 59 19 07 44 61 40",
    "61 30 01 04 34 62 60 60 65 59",
)
"""Each digit as the points that the pen heads for, x then y, on a grid 8 wide and 10 high."""
_ASCII_SIGNS = str.maketrans(
    {
        "×": "x",
        "·": "x",
        "÷": "/",
        "−": "-",
        "–": "-",
        "√": "sqrt",
        "°": " deg",
        "∇": "V",
        "Σ": "Sum ",
    }
    | {"²": "^2", "³": "^3", "⁴": "^4", "⁻": "^-"}
)


def drawn_digit(digit: int, dice: np.random.Generator, thickness: int = 5) -> Ink:
    canvas = np.zeros((90, 80), np.uint8)
    for stroke in _STROKES[digit].split(", "):
        wobble = dice.normal(0, 0.18, (8, 10, 2))
        grid = [(int(x), int(y)) for x, y in map(tuple, stroke.split())]
        points = np.array([wobble[point] + point for point in grid]) * (5.2, 7) + 12
        for _ in range(3):  # Cutting the corners makes a curve of them.
            cut = np.stack([3 * points[:-1] + points[1:], points[:-1] + 3 * points[1:]], 1) / 4
            points = np.vstack([points[:1], cut.reshape(-1, 2), points[-1:]])
        cv2.polylines(canvas, [points.round().astype(np.int32)], False, 255, thickness, cv2.LINE_AA)
    x, y, width, height = cv2.boundingRect(canvas)
    return canvas[y : y + height, x : x + width] / 255


def _letter(sign: str, dice: np.random.Generator) -> Ink:
    """Or a sign, or a space: in a plain face, leaning a little."""
    canvas = np.zeros((90, 110), np.uint8)
    cv2.putText(canvas, sign, (20, 72), cv2.FONT_HERSHEY_SIMPLEX, 2.3, 255, 2, cv2.LINE_AA)
    lean = np.array([[1, dice.normal(-0.08, 0.06), 0], [0, 1, dice.normal(0, 2)]])
    leaning = cv2.warpAffine(canvas, lean, (110, 90))
    x, _, width, _ = cv2.boundingRect(leaning)
    return leaning[:, x : x + (width or 24)] / 255


def _in_ascii(text: str) -> str:
    """The face has no other letters, so a Greek one is spelt out."""
    plain = unicodedata.normalize("NFKC", text.translate(_ASCII_SIGNS))
    return "".join(
        sign if sign.isascii() else unicodedata.name(sign, "?").split()[-1].lower()
        for sign in plain
    )


class Pen:
    def __init__(
        self, page: NDArray[np.uint8], dice: np.random.Generator, digits: Digits, nib: float = 0
    ) -> None:
        """With a `nib`, in millimetres, a decimal point is one touch of the pen and no wider."""
        self.page, self._dice, self._digits, self._nib = page, dice, digits, nib
        self._size, self._depth = dice.uniform(4.2, 6.0), dice.uniform(0.65, 0.95)

    def write(self, text: str, box: Rectangle) -> Rectangle:
        """Smaller where it would not fit. Gives the place that it took."""
        dice, line = self._dice, self._line(text)
        scale = min(self._size * MM / 60, (box.width - 3) * MM / line.shape[1])
        line = cv2.resize(line, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
        height, width = line.shape[0] / MM, line.shape[1] / MM
        x = box.x + 1.2 + dice.uniform(0, 0.8) * (box.width - 2.4 - width)
        y = box.y + (box.height - height) / 2 + dice.normal(0, 0.7)
        self._apply(line, x, y)
        return Rectangle(x, y + height / 6, width, height * 2 / 3)

    def write_line(self, text: str, row: Rectangle) -> None:
        """A line of working, from the left of a ruled row."""
        dice, line = self._dice, self._line(_in_ascii(text))
        scale = min(0.75 * self._size * MM / 60, (row.width - 8) * MM / line.shape[1])
        line = cv2.resize(line, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
        y = row.y + row.height - line.shape[0] / MM + dice.normal(-0.3, 0.4)
        self._apply(line, row.x + dice.uniform(2, 6), y)

    def print_words(self, text: str, box: Rectangle) -> None:
        """In a plain face, and as many lines as there is room for."""
        canvas = np.zeros((round(box.height * MM), round(box.width * MM)), np.uint8)
        for row, line in enumerate(textwrap.wrap(text, int(box.width / 3))):
            at = 3 * MM, (7 + 9 * row) * MM
            cv2.putText(canvas, line, at, cv2.FONT_HERSHEY_SIMPLEX, 1.5, 255, 3, cv2.LINE_AA)
        self._apply(canvas / 255, box.x, box.y)

    def cross_out(self, place: Rectangle) -> None:
        """With a line, two lines, a slash, a cross or a scribble."""
        zigzag = [(step / 9, 0.1 + 0.8 * (step % 2)) for step in range(10)]
        rising, falling = [(0, 0.95), (1, 0.05)], [(0, 0.05), (1, 0.95)]
        ways = (
            [[(0, 0.5), (0.5, 0.5), (1, 0.5)]],
            [[(0, 0.35), (1, 0.35)], [(0, 0.65), (1, 0.65)]],
            [rising],
            [rising, falling],
            [zigzag],
        )
        for stroke in ways[self._dice.integers(len(ways))]:
            self.stroke(stroke, place.grown(self._dice.uniform(0.3, 1.5), 0))

    def tick(self, square: Rectangle) -> None:
        cross = [[(0.1, 0.1), (0.9, 0.9)], [(0.9, 0.1), (0.1, 0.9)]]
        for stroke in cross if self._dice.random() < 0.3 else [[(0.15, 0.5), (0.4, 0.8), (1, 0)]]:
            self.stroke(stroke, square)

    def stroke(self, shares: list[tuple[Any, Any]], area: Rectangle) -> None:
        """Through points that are given as shares of the area's width and height."""
        points = np.array(shares) * area[2:] + self._dice.normal(3, 0.3, (len(shares), 2))
        canvas = np.zeros((round((area.height + 6) * MM), round((area.width + 6) * MM)), np.uint8)
        cv2.polylines(canvas, [(points * MM).astype(np.int32)], False, 255, 3, cv2.LINE_AA)
        self._apply(canvas / 255, area.x - 3, area.y - 3)

    def _line(self, text: str) -> Ink:
        """Ninety pixels high, with digits of about sixty."""
        dice, pieces = self._dice, []
        for sign in text:
            if sign.isdigit():
                digit = self._digits(int(sign), dice)
                scale = dice.uniform(55, 65) / max(digit.shape)
                digit = cv2.resize(digit, None, fx=scale, fy=scale, interpolation=cv2.INTER_CUBIC)
                top = (90 - len(digit)) // 2 + int(dice.integers(-4, 5))
                piece = np.pad(digit.clip(0, 1), ((top, 90 - top - len(digit)), (0, 0)))
            elif sign not in "-.,":
                piece = _letter(sign, dice)
            else:
                mark = np.zeros((90, 34 if sign == "-" else 16), np.uint8)
                y = int(dice.integers(-4, 5)) + (45 if sign == "-" else 70)
                start, end = ((3, y), (30, y - 1)) if sign == "-" else ((7, y), (9, y + 1))
                piece = cv2.line(mark, start, end, 255, 5 if sign == "-" else 8, cv2.LINE_AA) / 255
                if self._nib and sign != "-":
                    rows, columns = np.indices(mark.shape)
                    radius = self._nib / 2 * 60 / self._size
                    piece = (radius + 0.5 - np.hypot(rows - y, columns - 8)).clip(0, 1)
            pieces += [piece, np.zeros((90, dice.integers(3, 14)))]
        return np.hstack(pieces[:-1])

    def _apply(self, ink: Ink, x: float, y: float) -> None:
        under = self.page[round(y * MM) :, round(x * MM) :][: ink.shape[0], : ink.shape[1]]
        under[:] = under * (1 - self._depth * ink[: under.shape[0], : under.shape[1]])
