"""The pages of a PDF, JPEG, PNG or TIFF as grey pictures, within the limits."""

import math
import re
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from typing import IO, NamedTuple

import numpy as np
import pypdfium2
from numpy.typing import NDArray
from PIL import ExifTags, Image, ImageOps

from grader.files.limits import Limit, refusal
from problems.errors import Fault, InputError

Grey = NDArray[np.uint8]

MAX_PAGES = 5_000
_PIXELS = Limit(210_000_000, "the picture has more pixels", "Scan at 200 or 300 dpi.")
"""Of one picture. The largest that a phone takes has 200 million."""
Image.MAX_IMAGE_PIXELS = _PIXELS.most
_WORKING_PIXELS = 6_000_000
"""A4 at about 250 dpi."""
_DAMAGED = "it is damaged, or is not a PDF, JPEG, PNG or TIFF. Scan it again."
_OTHER_PICTURES = {
    "HEIC or AVIF": rb"....ftyp",
    "WebP": rb"RIFF....WEBP",
    "BMP": rb"BM....\0\0\0\0",
    "GIF": rb"GIF8[79]a",
}

_PDFIUM = threading.RLock()
"""PDFium must never be in two threads at once."""


class Pages(NamedTuple):
    total: int
    picture: Callable[[int], Grey]
    """Of the page at this place, from 0."""


@contextmanager
def open_pages(content: IO[bytes], file: str) -> Iterator[Pages]:
    start = content.read(1024)
    content.seek(0)
    for kind, signature in _OTHER_PICTURES.items():
        if re.match(signature, start, re.DOTALL):
            message = f"this is a {kind} picture. Open it, and save or export it as a JPEG."
            raise InputError(Fault(file, message))
    opened = _pdf if b"%PDF-" in start else _pictures
    with opened(content, file) as pages:
        if pages.total > MAX_PAGES:
            raise refusal(file, "the file has more pages", MAX_PAGES, "Scan the pile in parts.")
        yield pages


def printed_page(pdf: bytes, page: int, pixels_per_mm: float) -> Grey:
    """A page, from 1, of one of our own PDFs."""
    with _PDFIUM, closing(pypdfium2.PdfDocument(pdf)) as document:
        return _rendered(document[page - 1], pixels_per_mm * 25.4 / 72)


def _rendered(page: pypdfium2.PdfPage, scale: float) -> Grey:
    with closing(page), closing(page.render(scale=scale, grayscale=True)) as bitmap:
        return np.array(bitmap.to_numpy(), np.uint8).reshape(bitmap.height, bitmap.width)


@contextmanager
def _pdf(content: IO[bytes], file: str) -> Iterator[Pages]:
    def picture(place: int) -> Grey:
        # Opened afresh, since an open document holds on to every picture that it has drawn.
        with _PDFIUM, closing(pypdfium2.PdfDocument(content)) as document:
            page = document[place]
            for image in page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE]):
                _PIXELS.check(math.prod(image.get_px_size()), file)
            width, height = page.get_size()
            scale = math.sqrt(_WORKING_PIXELS / (width * height))
            # A page as thin as a thread must not become a picture a mile long.
            return _rendered(page, min(scale, 6000 / max(width, height)))

    try:
        with _PDFIUM, closing(pypdfium2.PdfDocument(content)) as document:
            total = len(document)
    except pypdfium2.PdfiumError as error:
        locked = "it needs a password. Scan it again without one."
        raise InputError(Fault(file, locked if "password" in str(error) else _DAMAGED)) from None
    yield Pages(total, picture)


@contextmanager
def _pictures(content: IO[bytes], file: str) -> Iterator[Pages]:
    def picture(place: int) -> Grey:
        image.seek(place)
        _PIXELS.check(math.prod(image.size), file)
        size = _working_size(image)
        image.draft("L", size)
        grey = _grey(image).resize(size, Image.Resampling.HAMMING)
        return np.asarray(ImageOps.exif_transpose(grey))

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            image = Image.open(content, formats=("JPEG", "PNG", "TIFF"))
        total = _frames(image) if image.format == "TIFF" else 1
    except Image.DecompressionBombError:
        raise refusal(file, _PIXELS.excess, _PIXELS.most, _PIXELS.fix) from None
    except Exception:  # Pillow's errors for a damaged file share no class of their own.
        raise InputError(Fault(file, _DAMAGED)) from None
    with image:
        yield Pages(total, picture)


def _working_size(image: Image.Image) -> tuple[int, int]:
    """With square pixels, which a scan at 200 by 100 dpi does not have."""
    across, down = map(float, image.info.get("dpi", (1, 1)))
    # Pillow turns a TIFF upright as it opens it, and leaves its resolutions as they were.
    if image.format == "TIFF" and image.getexif().get(ExifTags.Base.Orientation, 1) > 4:
        across, down = down, across
    aspect = across / down if 0 < across / 5 < down < across * 5 else 1
    width, height = image.width * max(1, 1 / aspect), image.height * max(1, aspect)
    shrink = max(1, math.sqrt(width * height / _WORKING_PIXELS))
    return max(1, round(width / shrink)), max(1, round(height / shrink))


def _frames(image: Image.Image) -> int:
    """Counted no further than the limit. A damaged frame is the last, and is reported as such."""
    for place in range(MAX_PAGES + 1):
        try:
            image.seek(place)
        except EOFError:
            return place
        except Exception:
            return place + 1
    return MAX_PAGES + 1


def _grey(image: Image.Image) -> Image.Image:
    if image.mode.startswith("I"):  # Pillow would clip sixteen bits to eight.
        return Image.fromarray((np.asarray(image) >> 8).astype(np.uint8))
    if not image.has_transparency_data:
        return image.convert("L")
    # On white paper, without the copies in colour that would take a gigabyte.
    image = image if image.mode in ("RGBA", "LA") else image.convert("RGBA")
    paper = Image.new("L", image.size, "white")
    paper.paste(image.convert("L"), mask=image)
    return paper
