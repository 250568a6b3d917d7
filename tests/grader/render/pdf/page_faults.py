"""What is wrong with the look of a paper's pages, measured on the PDF itself."""

import re
from ctypes import c_uint
from itertools import combinations
from typing import NamedTuple

import pypdfium2 as pdfium
import pypdfium2.raw as raw

MM = 72 / 25.4
LEAST_FILL = 0.28
HEADING = re.compile(r"Problem \S+: |Formula sheet$|Stability booklet of|Instructions$")
LETTER = re.compile(r"\([a-z]+\)$")


class Mark(NamedTuple):
    """A run of text, or a line. Its edges are in millimetres from the top left."""

    left: float
    top: float
    right: float
    bottom: float
    text: str = ""
    size: float = 0

    def overlaps(self, other, by):
        across = min(self.right, other.right) - max(self.left, other.left)
        down = min(self.bottom, other.bottom) - max(self.top, other.top)
        return across > by and down > by


class Page(NamedTuple):
    texts: list[Mark]
    rules: list[Mark]
    """What is drawn in black or grey, and so not in a figure."""
    drawn: list[Mark]
    width: float
    top: float
    bottom: float

    @property
    def fill(self):
        return (max(m.bottom for m in self.texts + self.drawn) - self.top) / (
            self.bottom - self.top
        )

    @property
    def boxes(self):
        """Those of single steps, from the top."""
        sized = (m for m in self.rules if 40 < m.right - m.left < 62 and 7 < m.bottom - m.top < 15)
        return sorted(sized, key=lambda box: box.top)


def pages_in(pdf, for_pen=False):
    """Without the footer and the corner codes."""
    for page in pdfium.PdfDocument(pdf):
        width, height = (size / MM for size in page.get_size())
        top, bottom = (27, height - 27) if for_pen else (18, height - 22)
        found, letters = Page([], [], [], width, top, bottom), page.get_textpage()
        for thing in page.get_objects(max_depth=1, textpage=letters):
            left, low, right, high = (edge / MM for edge in thing.get_bounds())
            mark = Mark(left, height - high, right, height - low)
            if mark.top > bottom + 1.5 or mark.bottom < top - 3:
                continue
            if thing.type != raw.FPDF_PAGEOBJ_TEXT:
                found.drawn.append(mark)
                if _is_grey_line(thing):
                    found.rules.append(mark)
            elif text := thing.extract().strip():
                size = thing.get_font_size() * abs(thing.get_matrix().a)
                found.texts.append(mark._replace(text=text, size=size))
        yield found


def _is_grey_line(thing):
    *colour, _ = channels = [c_uint() for _ in range(4)]
    raw.FPDFPageObj_GetStrokeColor(thing, *channels)
    fill, stroke = raw.c_int(), raw.c_int()
    raw.FPDFPath_GetDrawMode(thing, fill, stroke)
    return stroke.value and len({channel.value for channel in colour}) == 1


def page_faults(pdf, *, for_pen=False, has_boxes=True, least_size=7.5):
    pages = list(pages_in(pdf, for_pen))
    for number, page in enumerate(pages, 1):
        faults = [*_misprints(page, least_size)]
        if len(pages) > 1 and page.fill < LEAST_FILL:
            faults.append(f"only {page.fill:.0%} is used")
        if number < len(pages):
            faults += _stranded_at_the_foot(page, has_boxes)
        if number > 1:
            faults += _stranded_at_the_top(page)
        yield from (f"page {number}: {fault}" for fault in faults)


def _misprints(page, least_size):
    for text in page.texts:
        if text.left < 17 or text.right > page.width - 14 or text.bottom > page.bottom + 2:
            yield f"{text.text!r} is in the margin"
        if text.size < least_size:
            yield f"{text.text!r} is in {text.size:.1f} pt"
        thin = (r for r in page.rules if min(r.right - r.left, r.bottom - r.top) < 1)
        inside = Mark(text.left + 0.3, text.top + 0.3, text.right - 0.3, text.bottom - 0.3)
        if any(inside.overlaps(rule, 0) for rule in thin):
            yield f"{text.text!r} crosses a rule"
    words = [text for text in page.texts if len(text.text) > 1 or text.text.isdigit()]
    for first, second in combinations(words, 2):
        if first.overlaps(second, 0.1 * first.size):
            yield f"{first.text!r} is on {second.text!r}"


def _stranded_at_the_foot(page, has_boxes):
    last = max(page.texts, key=lambda text: text.top)
    for text in page.texts:
        if HEADING.match(text.text) and last.top < text.bottom:
            yield f"{text.text!r} ends the page"
        is_prompt = has_boxes and text.left < 19 and LETTER.match(text.text)
        if is_prompt and not any(mark.top > text.bottom for mark in page.drawn):
            yield f"part {text.text} has no box on its page"


def _stranded_at_the_top(page):
    ticks = [m for m in page.rules if 5 < m.right - m.left < 8 and 5 < m.bottom - m.top < 8]
    first, *others = sorted(page.boxes + ticks, key=lambda box: box.top) or [None]
    texts = [text for text in page.texts if not text.text.endswith("continued")]
    is_first = first and all(mark.bottom > first.top - 8 for mark in texts + page.drawn)
    is_first = is_first and not any(LETTER.match(t.text) and t.top < first.top for t in texts)
    if is_first and not (others and others[0].top < first.bottom + 20):
        yield "a lone box starts the page"
    is_ruled = len(page.rules) > 3
    if not is_ruled and {text.text.lower() for text in texts} <= {"working", "end of paper"}:
        yield "it has only room for rough work"
