"""What the review page shows of a scan, as JPEGs."""

import io
from collections.abc import Sequence
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

from grader.render.pdf.handwritten import BoxPlace, Rectangle
from grader.scans.records import PIXELS_PER_MM
from problems.errors import Fault, InputError

_OUTLINE = (0, 105, 220)
_DIFFERENCE = (210, 20, 30)
_PAGE_SIZE = (1100, 1560)


def crop(page: Path, box: BoxPlace) -> bytes:
    """With enough round it to show a correction that was written beside it."""
    return _jpeg(_outlined(page, [box.area]).crop(_pixels(_with_ticks(box).grown(22, 9))))


def whole_page(page: Path, boxes: Sequence[Rectangle] = (), turns: int = 0) -> bytes:
    return _small_jpeg(_outlined(page, boxes).rotate(-90 * turns, expand=True))


def differences(page: Path, boxes: Sequence[Rectangle], squares: Sequence[Rectangle]) -> bytes:
    """Boldly, since two pages side by side are shown small."""
    picture = _outlined(page, ())
    pen = ImageDraw.Draw(picture, "RGBA")
    for square in squares:
        left, top, right, bottom = _pixels(square)
        pen.rectangle((left, top, right - 1, bottom - 1), fill=(*_DIFFERENCE, 70))
    for box in boxes:
        pen.rectangle(_pixels(box.grown(1)), outline=_DIFFERENCE, width=8)
    return _small_jpeg(picture)


def crops_beside_readings(
    boxes: Sequence[tuple[Path, BoxPlace, str]], headings: Sequence[str] = ()
) -> bytes:
    """In columns, from top to bottom. With `headings`, there is a column for each."""
    pages = {page: _outlined(page, ()) for page in {page for page, _, _ in boxes}}
    crops = [pages[page].crop(_pixels(_with_ticks(box).grown(1))) for page, box, _ in boxes]
    font, texts = ImageFont.load_default(40), [text or "blank" for _, _, text in boxes]
    wide, high = max(piece.width for piece in crops), max(piece.height for piece in crops) + 8
    width = wide + 60 + round(max(map(font.getlength, texts)))
    columns = len(headings) or max(1, min(len(crops), 1400 // width))
    rows, top = -(-len(crops) // columns), 60 if headings else 0
    sheet = Image.new("RGB", (columns * width, top + rows * high), "white")
    pen = ImageDraw.Draw(sheet)
    for at, heading in enumerate(headings):
        pen.text((at * width + 8, top / 2), heading, "black", font, "lm")
    for at, (piece, text) in enumerate(zip(crops, texts, strict=True)):
        x, y = at // rows * width, top + at % rows * high
        sheet.paste(piece, (x, y))
        pen.text((x + piece.width + 12, y + high / 2), text, _OUTLINE, font, "lm")
    return _jpeg(sheet)


def _outlined(page: Path, boxes: Sequence[Rectangle]) -> Image.Image:
    try:
        with Image.open(page) as scan:
            picture = scan.convert("RGB")
    except OSError:
        message = 'this scanned page is missing or damaged. Delete it, and run "exam grade" again.'
        raise InputError(Fault(str(page), message)).in_a_form(
            f"The scanned page {page} is missing or damaged. Delete it, and mark the work again."
        ) from None
    for box in boxes:
        ImageDraw.Draw(picture).rectangle(_pixels(box.grown(0.4)), outline=_OUTLINE, width=3)
    return picture


def _with_ticks(box: BoxPlace) -> Rectangle:
    """And the word after the last of them."""
    area = box.area
    right = max([area.x + area.width, *(tick.x + 20 for tick in box.ticks.values())])
    return area._replace(width=right - area.x)


def _pixels(area: Rectangle) -> tuple[int, int, int, int]:
    x, y, width, height = (round(size * PIXELS_PER_MM) for size in area)
    return max(x, 0), max(y, 0), x + width, y + height


def _small_jpeg(picture: Image.Image) -> bytes:
    picture.thumbnail(_PAGE_SIZE)
    return _jpeg(picture)


def _jpeg(picture: Image.Image) -> bytes:
    file = io.BytesIO()
    picture.save(file, "JPEG", quality=75)
    return file.getvalue()
