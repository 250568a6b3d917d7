"""Reading a PNG, JPEG or SVG by what it holds, whatever its name says."""

import base64
import struct
import warnings
from contextlib import suppress
from io import BytesIO
from pathlib import Path, PureWindowsPath

from problems.picture import Picture, PictureKind
from problems.template.pictures.plain_svg import plain_svg

MAX_PICTURE_BYTES = 2_000_000
MAX_PIXELS = 25_000_000

Size = tuple[float, float]

_END_OF_JPEG = b"\xff\xd9"
_ORIENTATION = 0x112


def picture_bytes(folder: Path, name: str) -> bytes:
    """Raises ValueError, with the fix, for a file that is not inside `folder`."""
    try:
        path = (folder / name.replace("\\", "/")).resolve()
        if PureWindowsPath(name).anchor or not path.is_relative_to(folder.resolve()):
            raise ValueError(
                "it must lie inside the template's folder, and so must what a link leads to. "
                "Copy it there, and give its path from there."
            )
        if not path.is_file():
            raise ValueError("there is no such file. Give its path from the template's folder.")
        with path.open("rb") as file:
            return file.read(MAX_PICTURE_BYTES + 1)
    except (OSError, RuntimeError):
        raise ValueError("it cannot be opened. Check its name and permissions.") from None


def read_picture(content: bytes, size: Size | None = None) -> Picture:
    """Raises ValueError with the fix. A PNG or a JPEG needs Pillow, unless its size is known."""
    if len(content) > MAX_PICTURE_BYTES:
        raise ValueError(f"it is over {MAX_PICTURE_BYTES // 10**6} MB. Save a smaller copy.")
    kind: PictureKind
    if content.startswith(b"\x89PNG\r\n\x1a\n"):
        kind, (width, height) = "png", size or measured(content, "png")[0]
    elif content.startswith(b"\xff\xd8"):
        kind, (width, height) = "jpg", size or measured(content, "jpg")[0]
    else:
        kind, (content, width, height) = "svg", plain_svg(content)
    if not 0 < width * height <= MAX_PIXELS:
        most = f"{MAX_PIXELS // 10**6} million"
        raise ValueError(f"it must have from 1 to {most} pixels. Save it at another size.")
    return Picture(kind, width, height, base64.b64encode(content).decode("ascii"))


def measured(content: bytes, kind: PictureKind) -> tuple[Size, int]:
    """Its size when upright, and Exif's number for how a camera left it turned, from 1 to 8."""
    from PIL import Image, JpegImagePlugin, PngImagePlugin

    # `Image.open` would warn of a large picture, or refuse it, in words of its own.
    opened = PngImagePlugin.PngImageFile if kind == "png" else JpegImagePlugin.JpegImageFile
    stream, exif, orientation = BytesIO(content), Image.Exif(), 1
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            image = opened(stream)
            if kind == "jpg" and _END_OF_JPEG not in stream.read():
                raise OSError
            image.verify()
        except (OSError, SyntaxError, ValueError, IndexError):
            raise ValueError("it is damaged or cut short. Save it again.") from None
        # As in a browser, damaged Exif is ignored, and so is the XMP that `getexif` would read.
        with suppress(SyntaxError, ValueError, struct.error):
            exif.load(image.info.get("exif", b"") if kind == "jpg" else b"")
            orientation = int(exif[_ORIENTATION]) if exif.get(_ORIENTATION) in range(1, 9) else 1
    return (image.height, image.width) if orientation > 4 else image.size, orientation
