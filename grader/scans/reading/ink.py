"""What the pen left in a box, apart from the print: nothing, a faint mark, writing, or a mess."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import cv2
import numpy as np

from grader.render.pdf.handwritten import Rectangle
from grader.scans.reading.page_images import Grey
from grader.scans.reading.registration import Array
from grader.scans.records import INK_SQUARE, Flag, InkMap
from grader.scans.records import PIXELS_PER_MM as MM

# Darkness runs from 0, the paper, to 255.
_TRACE, _FIRM = 30, 90
_AROUND = 3.0
"""Millimetres outside a box that are looked at with it."""
_LEAST_MARK, _LEAST_SPILL = 0.9 * MM**2, 0.5 * MM**2
_LEAST_WORKING = 20 * MM**2
"""About four characters."""
_SPECK = 0.12 * MM**2
"""A smaller mark is dust, unless it stands where a decimal point can."""
_LEAST_POINT, _POINT_RADIUS = 0.04 * MM**2, round(0.3 * MM)
_EDGE = 8 * MM
"""Of a page, where a copier leaves lines and a photograph shows the desk."""

Tick = Literal["empty", "ticked", "unclear"]


@dataclass(frozen=True)
class Writing:
    picture: Grey | None
    """The writing alone, cut close, dark on white. None for a blank box."""
    flags: tuple[Flag, ...] = ()
    with_points: Grey | None = None
    """Where there are specks that may be decimal points: the picture with those drawn boldly."""


class InkedPage:
    def __init__(self, page: Grey, blank: Grey) -> None:
        self._dark = 255 - page
        self._rules = blank < 128
        self._print = cv2.dilate((blank < 250).astype(np.uint8), np.ones((7, 7), np.uint8)) > 0

    def writing(self, area: Rectangle) -> Writing:
        if not self._is_in_place(area):
            return Writing(None, ("misplaced",))
        window = _window(area.grown(_AROUND))
        dark = np.where(self._print[window], 0, self._dark[window]).astype(np.uint8)
        inside, near = _within(dark, _AROUND), _within(dark, _AROUND - 1)
        soft = cv2.blur(dark, (3, 3))
        if _without_specks((soft > _TRACE) & inside).sum() < _LEAST_MARK:
            return Writing(None)
        strength = float(np.percentile(dark[(soft > _TRACE) & inside], 90))
        ink = _without_specks(dark > max(0.4 * strength, _TRACE))
        # Strokes are joined across the rule that was taken out of them.
        beside = cv2.dilate(ink.astype(np.uint8), np.ones((11, 11), np.uint8)) > 0
        _, strokes = cv2.connectedComponents((beside & self._print[window] | ink).astype(np.uint8))
        own = np.isin(strokes, np.unique(strokes[ink & inside])) & ink
        if not own.any():
            return Writing(None, ("faint",))
        flags: list[Flag] = ["faint"] if strength < _FIRM else []
        if (own & ~near).sum() > _LEAST_SPILL:
            flags.append("spills")
        if _is_crossed_out(own[_bounds(own)]):
            flags.append("crossed_out")
        kept = cv2.dilate(own.astype(np.uint8), np.ones((3, 3), np.uint8)) * dark.astype(float)
        picture = (255 - np.clip(kept * 255 / strength, 0, 255)).astype(np.uint8)
        if not (points := list(_fine_points((dark > max(0.3 * strength, _TRACE)) & inside, own))):
            return Writing(picture[_bounds(own)], tuple(flags))
        # A recogniser overlooks a fine pen's point, so it is drawn as a broad pen would make it.
        bold = np.zeros(dark.shape, np.uint8)
        for centre in (centre for centre, size in points if size >= _LEAST_POINT):
            cv2.circle(bold, centre, _POINT_RADIUS, 1, cv2.FILLED)
        with_points = (picture * (1 - bold))[_bounds(own | bold)]
        return Writing(picture[_bounds(own)], tuple(flags), with_points)

    def is_written_in(self, room: Rectangle) -> bool:
        """With more than a stray mark, or the tail of an answer in the box above."""
        window = _window(room)
        marks = (cv2.blur(self._dark[window], (3, 3)) > _TRACE) & ~self._print[window]
        return bool(_without_specks(marks, _LEAST_SPILL).sum() > _LEAST_WORKING)

    def ink_map(self) -> InkMap:
        marks = (cv2.blur(self._dark, (3, 3)) > _TRACE) & ~self._print
        marks &= _within(marks, _EDGE / MM)
        rows, columns = np.nonzero(_without_specks(marks, _LEAST_SPILL))
        size = INK_SQUARE * MM
        squares = np.zeros(marks.shape[0] // size + 1, np.int64)
        np.bitwise_or.at(squares, rows // size, np.int64(1) << columns // size)
        return tuple(squares.tolist())

    def tick(self, square: Rectangle) -> Tick:
        """A square that is filled in is a tick taken back, which a person should see."""
        if not self._is_in_place(square):
            return "unclear"
        middle = self._dark[_window(square.grown(-0.7))]
        firm, trace = (middle > _FIRM).mean(), (cv2.blur(middle, (3, 3)) > _TRACE).mean()
        return "empty" if trace < 0.03 else "ticked" if 0.06 < firm < 0.55 else "unclear"

    def _is_in_place(self, area: Rectangle) -> bool:
        """Whether the scan has rules where the blank page has them."""
        window = _window(area.grown(0.4))
        rules = self._rules[window]
        found = cv2.dilate(self._dark[window], np.ones((7, 7), np.uint8)) > _TRACE
        return bool(rules.any() and found[rules].mean() > 0.7)


def has_ink(picture: Grey, darker_than: float = 0) -> bool:
    """Of an evenly lit page, away from the edges, where a copier leaves lines."""
    height, width = picture.shape
    middle = picture[height // 20 : height - height // 20, width // 20 : width - width // 20]
    dark = 255 - cv2.blur(middle, (3, 3))
    # A pale mark counts only if it is sharp, as a pencil's is and a stain's is not.
    is_sharp = cv2.subtract(dark, cv2.blur(dark, (25, 25))) > 0.8 * _TRACE
    marks = (is_sharp | (dark > 2 * _TRACE)) & (dark > darker_than)
    return bool(_without_specks(marks, 1.5e-5 * middle.size).any())


def _fine_points(marks: Array, writing: Array) -> Iterator[tuple[tuple[int, int], int]]:
    """The place and area of each mark that stands alone where a decimal point can: before or
    between the digits, and not much above their middle."""
    rows, columns = _bounds(writing)
    height = rows.stop - rows.start
    count, labels, facts, centres = cv2.connectedComponentsWithStats(marks.astype(np.uint8))
    strokes = cv2.dilate(writing.astype(np.uint8), np.ones((3, 3), np.uint8)) > 0
    for label in np.setdiff1d(range(1, count), labels[strokes]):
        x, y = centres[label].round().astype(int).tolist()
        is_in_line = rows.start + 0.4 * height < y < rows.stop + 0.2 * height
        if is_in_line and columns.start - 0.4 * height < x < columns.stop - MM:
            yield (x, y), facts[label, cv2.CC_STAT_AREA]


def _bounds(mask: Array) -> tuple[slice, slice]:
    x, y, width, height = cv2.boundingRect(mask.astype(np.uint8))
    return slice(y, y + height), slice(x, x + width)


def _window(area: Rectangle) -> tuple[slice, slice]:
    x, y, width, height = (round(size * MM) for size in area)
    return slice(max(y, 0), y + height), slice(max(x, 0), x + width)


def _within(window: Array, margin: float) -> Array:
    mask, pixels = np.zeros(window.shape, bool), round(margin * MM)
    mask[pixels:-pixels, pixels:-pixels] = True
    return mask


def _without_specks(mask: Array, least: float = _SPECK) -> Array:
    _, labels, facts, _ = cv2.connectedComponentsWithStats(mask.astype(np.uint8))
    return np.asarray((facts[:, cv2.CC_STAT_AREA] >= least)[labels.astype(np.intp)] & mask)


def _is_crossed_out(ink: Array) -> bool:
    """A recogniser reads straight through a line, so the line itself is looked for: a stroke
    wider than any two digits, or a straight one that is longer than a digit's own."""
    mask = ink.astype(np.uint8)
    facts = cv2.connectedComponentsWithStats(mask)[2][1:]
    rows = np.flatnonzero(ink.any(1))
    height = max(len(rows), 2.5 * MM)
    if facts[:, cv2.CC_STAT_WIDTH].max() > 1.9 * height:
        return True
    return any(
        _longest_run(mask, angle) > height * (1.12 if abs(angle) < 33 else 1.3)
        for angle in range(-48, 49, 4)
    )


def _longest_run(mask: Array, degrees: float) -> float:
    """The longest straight line of ink at this slope."""
    slope, (height, width) = np.tan(np.radians(degrees)), mask.shape
    rise = abs(slope) * width
    shear = np.array([[1, 0, 0], [slope, 1, rise if slope < 0 else 0]])
    level = cv2.warpAffine(mask, shear, (width, height + int(rise) + 1), flags=cv2.INTER_NEAREST)
    edges = np.flatnonzero(np.diff(np.pad(level, ((0, 0), (1, 1))).ravel()))
    return float((edges[1::2] - edges[::2]).max(initial=0) * np.hypot(1, slope))
