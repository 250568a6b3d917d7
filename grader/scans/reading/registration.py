"""Which page a picture shows, and where each point of that page lies in it.

The corner codes give a flat page's place. A photographed page is curled as well, so the picture
is then matched, patch by patch, against the blank page.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import cv2
import numpy as np
import zxingcpp
from numpy.typing import NDArray

from grader.render.pdf.handwritten import Rectangle
from grader.render.pdf.page_codes import SIDE, PageCode, corners
from grader.scans.reading.page_images import Grey
from grader.scans.records import PIXELS_PER_MM

Array = NDArray[Any]
Codes = dict[PageCode, Array]
"""Each with its four corners in the picture, clockwise from its own top left."""

_QR: Any = zxingcpp.BarcodeFormat.QRCode
_GRID = 4.0
"""Millimetres between the points at which the mapping is held."""
# Pixels to the millimetre; and in millimetres a patch's half side, how far it is sought, and the
# length over which the page may bend.
_PASSES = ((2, 12, 10, 90), (3, 9, 4, 55), (4, 6, 1.75, 35))
_NEAR, _STRAIN = 2.5, 0.1
"""A patch may have moved so many millimetres further than its neighbours, and this share of its
distance from them."""


@dataclass(frozen=True)
class Mapping:
    homography: Array
    bend: Array
    """How far, in millimetres, each point of a grid on the page is from where it would lie flat."""

    def in_picture(self, points: Array) -> Array:
        """From millimetres on the page, as rows and columns of (x, y), to pixels."""
        at = (points / _GRID).astype(np.float32)
        bend = cv2.remap(
            self.bend, at[..., 0], at[..., 1], cv2.INTER_LINEAR, None, cv2.BORDER_REPLICATE
        )
        return cv2.perspectiveTransform((points + bend).astype(np.float32), self.homography)

    def straightened(self, picture: Grey, size: tuple[int, ...], scale: float) -> Grey:
        """`size` is in pixels, rows first, at `scale` of them to the millimetre."""
        step = 4
        rows, columns = -(-size[0] // step), -(-size[1] // step)
        coarse = self.in_picture((_grid(rows, columns) + 0.5) * step / scale) - 0.5
        fine = cv2.resize(coarse, (columns * step, rows * step))[: size[0], : size[1]]
        return np.asarray(cv2.remap(picture, fine, None, cv2.INTER_LINEAR, borderValue=255))


def evenly_lit(picture: Grey) -> Grey:
    """With the paper white, whatever shadow lay on it."""
    small = cv2.resize(picture, (192, 192), interpolation=cv2.INTER_AREA)
    paper = cv2.blur(cv2.morphologyEx(small, cv2.MORPH_CLOSE, np.ones((15, 15), np.uint8)), (3, 3))
    paper = cv2.resize(np.maximum(paper, 40), picture.shape[::-1])
    return np.asarray(cv2.divide(picture, paper, scale=255))


def find_codes(picture: Grey) -> Codes:
    found: Codes = {}
    for attempt, scale in _attempts(picture):
        for symbol in zxingcpp.read_barcodes(attempt, _QR):
            if code := PageCode.parse(symbol.text):
                at = symbol.position
                points = (at.top_left, at.top_right, at.bottom_right, at.bottom_left)
                found.setdefault(code, np.array([(point.x, point.y) for point in points]) / scale)
        if found and len(found) == 4 * len({code[:3] for code in found}):
            break
    return found


def _attempts(picture: Grey) -> Iterator[tuple[Array, float]]:
    yield picture, 1
    soft = cv2.GaussianBlur(picture, (0, 0), 1.2)
    yield soft, 1
    sharp = cv2.addWeighted(picture, 2.5, cv2.GaussianBlur(picture, (0, 0), 2), -1.5, 0)
    yield cv2.resize(sharp, None, fx=1.5, fy=1.5, interpolation=cv2.INTER_CUBIC), 1.5


def register(picture: Grey, codes: Codes, blank: Grey, boxes: Sequence[Rectangle]) -> Mapping:
    """`codes` are all of one page, which `blank` shows as it was printed."""
    height, width = (pixels / PIXELS_PER_MM for pixels in blank.shape)
    square, origins = np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) * SIDE, corners(width, height)
    on_page = np.concatenate([square + origins[code.corner] for code in codes])
    seen = np.concatenate(list(codes.values()))
    # Fewer than three codes tell too little of perspective to be trusted with it.
    if len(codes) > 2:
        homography = cv2.findHomography(on_page, seen)[0]
    else:
        homography = _similarity(on_page, seen)
    grid = _grid(int(height / _GRID) + 2, int(width / _GRID) + 2) * _GRID
    mapping = Mapping(homography, np.zeros_like(grid))
    soft: Array = np.asarray(cv2.blur(picture, (3, 3)))
    anchors = on_page.reshape(-1, 4, 2).mean(1)
    rough, fine = _PASSES[:1] * (2 if len(codes) < 4 else 1), _PASSES[1:] if boxes else ()
    for scale, half, reach, length in (*rough, *fine):
        shrink = scale / PIXELS_PER_MM
        model = cv2.resize(blank, None, fx=shrink, fy=shrink, interpolation=cv2.INTER_AREA)
        page = mapping.straightened(soft, model.shape, scale)
        unwritten = np.ones(model.shape, np.float32)
        for box in boxes:
            x, y, across, down = (round(size * scale) for size in box.grown(-1.5))
            unwritten[y : y + down, x : x + across] = 0
        fits = dict(_fits(model, page, unwritten, round(half * scale), round(reach * scale)))
        matches = np.array(list(_matches(fits, anchors * scale, _NEAR * scale)))
        if len(matches) >= 6:
            shift = _smooth_field(matches / scale, grid, length, reach)
            at = ((grid + shift) / _GRID).astype(np.float32)
            before = cv2.remap(mapping.bend, at, None, cv2.INTER_LINEAR, None, cv2.BORDER_REPLICATE)
            mapping = Mapping(homography, (before + shift).astype(np.float32))
    return mapping


def _similarity(on_page: Array, seen: Array) -> Array:
    turn, move = np.polyfit(on_page @ (1, 1j), seen @ (1, 1j), 1)
    return np.array(
        [[turn.real, -turn.imag, move.real], [turn.imag, turn.real, move.imag], [0, 0, 1]]
    )


def _grid(rows: int, columns: int) -> Array:
    return np.dstack(np.meshgrid(np.arange(columns), np.arange(rows))).astype(np.float32)


def _fits(
    model: Array, page: Array, unwritten: Array, half: int, reach: int
) -> Iterator[tuple[tuple[int, int], Array]]:
    """Corners of the print, each with how well it fits at every shift within reach. What is
    written inside the boxes is left out of the comparison."""
    edge = half + reach
    unwritten = np.pad(unwritten, edge, constant_values=1)
    model, page = (
        cv2.GaussianBlur(np.pad(255 - picture, edge), (0, 0), 1).astype(np.float32)
        for picture in (model, page)
    )
    found = cv2.goodFeaturesToTrack(model, 320, 0.004, half * 1.2, blockSize=5)
    if found is None:
        return
    for x, y in found.reshape(-1, 2).astype(int):
        around = page[max(y - edge, 0) : y + edge + 1, max(x - edge, 0) : x + edge + 1]
        if around.shape == (2 * edge + 1, 2 * edge + 1):
            patch = slice(y - half, y + half + 1), slice(x - half, x + half + 1)
            mask = None if unwritten[patch].all() else unwritten[patch]
            fit = cv2.matchTemplate(around, model[patch], cv2.TM_CCOEFF_NORMED, None, mask)
            yield (x - edge, y - edge), np.where(np.isfinite(fit), fit, 0)


def _matches(
    fits: dict[tuple[int, int], Array], anchors: Array, near: float
) -> Iterator[tuple[float, ...]]:
    """Each corner with how far it has moved. The rows of a table look alike, so the search spreads
    from the codes, whose places are known, and keeps close to what the neighbours have done."""
    points = np.array(list(fits), float).reshape(-1, 2)
    known = np.hstack([anchors, np.zeros_like(anchors)])
    gaps = np.linalg.norm(points[:, None] - anchors, axis=2).min(1)
    is_waiting = np.ones(len(points), bool)
    surfaces = list(fits.values())
    while is_waiting.any():
        is_waiting[at := np.where(is_waiting, gaps, np.inf).argmin()] = False
        say = 1 / (np.linalg.norm(known[:, :2] - points[at], axis=1) + near) ** 4
        expected = say @ known[:, 2:] / say.sum()
        if shift := _best_shift(surfaces[at], expected, near + _STRAIN * gaps[at]):
            known = np.vstack([known, (*points[at], *shift)])
            gaps = np.minimum(gaps, np.linalg.norm(points - points[at], axis=1))
            yield *points[at], *shift


def _best_shift(fit: Array, expected: Array, within: float) -> tuple[float, float] | None:
    """None unless just one place fits: a rule looks the same all along its length."""
    reach = len(fit) // 2
    close = fit * (np.linalg.norm(_grid(*fit.shape) - reach - expected, axis=2) <= within)
    _, best, _, (column, row) = cv2.minMaxLoc(close)
    if best < max(0.4, 0.75 * fit.max()) or not (0 < column < 2 * reach and 0 < row < 2 * reach):
        return None
    across, down = fit[row, column - 1 : column + 2], fit[row - 1 : row + 2, column]
    close[max(row - 3, 0) : row + 4, max(column - 3, 0) : column + 4] = 0
    if close.max() >= 0.92 * best or max(*across, *down) > best:
        return None
    return column - reach + _peak(across), row - reach + _peak(down)


def _peak(three: Array) -> float:
    before, at, after = three
    return float((before - after) / (2 * min(before - 2 * at + after, -1e-6)))


def _smooth_field(matches: Array, grid: Array, length: float, reach: float) -> Array:
    """The smoothest shift that fits the matches, with those that disagree given ever less say."""

    def likeness(these: Array) -> Array:
        apart = (these**2).sum(1)[:, None] + (points**2).sum(1) - 2 * these @ points.T
        return np.asarray(np.exp(-apart / (2 * length**2)) + 3 * np.exp(-apart / (2 * 300**2)))

    points, shifts = matches[:, :2], matches[:, 2:]
    kernel, trust = likeness(points), np.ones(len(points))
    for slack in (0.5, 0.25, 0.12, 0.08, 0.08, 0.08):
        weights = np.linalg.solve(kernel + np.diag(slack**2 / trust), shifts)
        misses = np.hypot(*(kernel @ weights - shifts).T) / (slack * reach)
        trust = 1 / (1 + misses**2) ** 2
    return np.asarray(likeness(grid.reshape(-1, 2)) @ weights).reshape(grid.shape)
