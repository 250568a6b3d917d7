"""Which printed pages a picture shows: one, two side by side, or none that can be read."""

from collections.abc import Callable
from typing import NamedTuple

import cv2
import numpy as np

from grader.render.pdf.handwritten import BoxPlace
from grader.render.pdf.page_codes import PageCode
from grader.scans.reading.ink import has_ink
from grader.scans.reading.page_images import Grey
from grader.scans.reading.registration import Array, Codes, find_codes, register
from grader.scans.records import PIXELS_PER_MM as MM

_DARKEST_GHOST = 70
"""Print that shows through from the other side of the paper is no darker than this, of 255."""
_LEAST_FIT, _LEAST_IN_VIEW = 0.6, 0.75
_SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1)], np.float32)
_TILE = 12 * MM


class PrintedPage(NamedTuple):
    exam: str
    paper: str
    number: int


class FoundPage(NamedTuple):
    printed: PrintedPage
    boxes: list[BoxPlace]
    blank: Grey
    straight: Grey
    outline: Array
    """Its four corners in the picture."""
    fit: float
    """The share of its print that was found in its place."""


def codes_by_page(lit: Grey) -> dict[PrintedPage, Codes]:
    """Without those that show through from the other side."""
    pages: dict[PrintedPage, Codes] = {}
    for code, corners in sorted(find_codes(lit).items()):
        if not _ghost_darkness(lit, code, corners):
            pages.setdefault(PrintedPage(*code[:3]), {})[code] = corners
    return pages


def is_empty(lit: Grey) -> bool:
    """Of a picture without codes: whether it shows no more than the other side's print."""
    if not has_ink(lit):
        return True
    deepened = ~np.asarray(cv2.convertScaleAbs(~lit, alpha=255 / _DARKEST_GHOST), np.uint8)
    ghosts = [_ghost_darkness(lit, *found) for found in find_codes(deepened).items()]
    return any(ghosts) and not has_ink(lit, darker_than=1.3 * max(ghosts))


def whole_pages(
    lit: Grey,
    codes: dict[PrintedPage, Codes],
    blank_of: Callable[[PrintedPage], tuple[Grey, list[BoxPlace]]],
) -> list[FoundPage]:
    """Those that fit their blanks. A page that lies under another shows only a corner."""
    placed = [_placed(lit, page, codes[page], *blank_of(page)) for page in codes]
    found: list[FoundPage] = []
    for page in sorted(placed, key=lambda page: (-len(codes[page.printed]), -page.fit)):
        centre = page.outline.mean(0).tolist()
        is_under = any(cv2.pointPolygonTest(top.outline, centre, False) > 0 for top in found)
        if page.fit >= _LEAST_FIT and _is_in_view(page.outline, lit) and not is_under:
            found.append(page)
    return sorted(found, key=lambda page: page.printed)


def page_beside(picture: Grey, lit: Grey, pages: list[FoundPage]) -> Grey | None:
    """The rest of the picture, if it is a sheet's worth of paper and has ink on it."""
    covered = np.zeros(picture.shape, np.uint8)
    for page in pages:
        cv2.fillConvexPoly(covered, page.outline.astype(np.int32), 1)
    least = 0.6 * covered.sum() / len(pages)
    if covered.size - covered.sum() < least:
        return None
    # The paper is told from the desk under it by being nearly as light as the pages.
    paper = cv2.morphologyEx(picture, cv2.MORPH_CLOSE, np.ones((25, 25), np.uint8))
    rest = ((paper > 0.7 * np.median(paper[covered > 0])) & (covered == 0)).astype(np.uint8)
    margin = round(np.sqrt(least) / 12)
    rest = cv2.morphologyEx(rest, cv2.MORPH_OPEN, np.ones((3 * margin, 3 * margin), np.uint8))
    if rest.sum() < least:
        return None
    x, y, width, height = cv2.boundingRect(rest)
    cut = slice(y, y + height), slice(x, x + width)
    inner = cv2.erode(rest, np.ones((margin, margin), np.uint8))
    if is_empty(np.where(inner, lit, 255).astype(np.uint8)[cut]):
        return None
    return np.where(covered, 255, picture).astype(np.uint8)[cut]


def _placed(
    lit: Grey, printed: PrintedPage, codes: Codes, blank: Grey, boxes: list[BoxPlace]
) -> FoundPage:
    mapping = register(lit, codes, blank, [box.area for box in boxes])
    straight = mapping.straightened(lit, blank.shape, MM)
    outline = mapping.in_picture(_SQUARE[None] * blank.shape[::-1] / MM)[0]
    return FoundPage(printed, boxes, blank, straight, outline, _fit(straight, blank))


def _is_in_view(outline: Array, picture: Grey) -> bool:
    frame = _SQUARE * np.array(picture.shape[::-1], np.float32)
    return cv2.intersectConvexConvex(outline, frame)[0] >= _LEAST_IN_VIEW * cv2.contourArea(outline)


def _fit(page: Grey, blank: Grey) -> float:
    """In a tile that fits, the scan is darker on the print than between it, whatever is written."""
    rows, columns = (size // _TILE for size in blank.shape)

    def by_tile(pixels: Array) -> Array:
        whole = pixels[: rows * _TILE, : columns * _TILE]
        return np.asarray(whole.reshape(rows, _TILE, columns, _TILE).sum((1, 3), np.int64))

    on_print = cv2.blur(blank, (3, 3)) < 150  # Dotted lines are too fine to outlast a copier.
    near, around = (
        cv2.dilate(on_print.astype(np.uint8), np.ones((size, size), np.uint8)) > 0
        for size in (5, 15)
    )
    dark, between = 255 - page, around & ~near
    amount = by_tile(on_print)
    on = by_tile(dark * on_print) / np.maximum(amount, 1)
    off = by_tile(dark * between) / np.maximum(by_tile(between), 1)
    return float(np.average(on > off + 25, weights=np.sqrt(amount)))


def _ghost_darkness(lit: Grey, code: PageCode, corners: Array) -> float:
    """Zero unless the code is pale and mirrored, as it is when seen through the paper."""
    printed = np.array(code.modules(), float)
    size = len(printed)
    flat = cv2.getPerspectiveTransform(corners.astype(np.float32), _SQUARE * 4 * size)
    seen = cv2.warpPerspective(lit, flat, (4 * size, 4 * size), borderValue=255)
    dark = 255.0 - cv2.resize(seen, (size, size), interpolation=cv2.INTER_AREA)
    is_mirrored = (dark * printed.T).sum() > (dark * printed).sum()
    darkness = float(np.percentile(dark, 98))
    return darkness if is_mirrored and darkness < _DARKEST_GHOST else 0
