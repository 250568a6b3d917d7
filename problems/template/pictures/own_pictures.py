"""A template's pictures: read from its folder once, and from then on carried in its text.

Whatever keeps a template's text, as an exam does, thereby keeps the pictures as they were.
"""

import base64
import json
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from problems.picture import Picture
from problems.template.pictures.picture_files import Size, picture_bytes, read_picture
from problems.template.schema import TemplateFile
from problems.template.usable_names import Flaw

MAX_BYTES_TOGETHER = 5_000_000

Carried = Mapping[str, tuple[bytes, Size | None]]

_CARRIED = "\n#:pictures "


def with_pictures(text: str, pictures: Mapping[str, Picture]) -> str:
    if not pictures:
        return text
    return text + _CARRIED + json.dumps({name: kept.base64 for name, kept in pictures.items()})


def with_sizes(text: str) -> str:
    """A template's text for the browser, which has no Pillow to measure its pictures."""
    toml, carried = split_pictures(text)
    pictures = {name: read_picture(content) for name, (content, _) in carried.items()}
    sized = {name: f"{p.base64} {p.width:.0f} {p.height:.0f}" for name, p in pictures.items()}
    return toml + _CARRIED + json.dumps(sized) if sized else text


def split_pictures(text: str) -> tuple[str, Carried]:
    """The reverse of `with_pictures` and of `with_sizes`."""
    toml, found, carried = text.rpartition(_CARRIED)
    with suppress(ValueError, TypeError, AttributeError, RecursionError):
        if found:
            return toml, {name: _unpacked(*p.split(" ")) for name, p in json.loads(carried).items()}
    return text, {}


def _unpacked(code: str, width: str = "", height: str = "") -> tuple[bytes, Size | None]:
    return base64.b64decode(code), (int(width), int(height)) if width else None


def gather_pictures(
    file: TemplateFile, carried: Carried, folder: Path | None, into: dict[str, Picture]
) -> Iterator[Flaw]:
    total = 0
    for index, name in enumerate(picture.file for picture in file.picture):
        try:
            if name in into:
                continue
            if name in carried:
                content, size = carried[name]
            elif folder is None:
                raise ValueError("it was not kept with the template. Open the template's file.")
            else:
                content, size = picture_bytes(folder, name), None
            # A file's own word on a size is not taken, since the limit on pixels rests on it.
            into[name] = read_picture(content, None if folder else size)
            if (total := total + len(content)) > MAX_BYTES_TOGETHER:
                most = MAX_BYTES_TOGETHER // 10**6
                raise ValueError(f"with it the pictures are over {most} MB. Save smaller copies.")
        except ValueError as error:
            yield ("picture", index, "file"), f'"{name[:100]}": {error}'
