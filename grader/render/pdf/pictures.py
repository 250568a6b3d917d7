"""An author's picture for the layouts, and as a PNG for workbooks and platforms."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import Any

from grader.render.pdf.typesetting import typeset
from problems.picture import Picture
from problems.template.pictures.picture_files import measured

_MOST_PIXELS = (1120, 800)
_MOST_MILLIMETRES = (150, 85)
_MILLIMETRES_A_PIXEL = 0.24
# For each of Exif's orientations, from 1.
_TURNS = (
    *((1, 0, 0, 1), (-1, 0, 0, 1), (-1, 0, 0, -1), (1, 0, 0, -1)),
    *((0, 1, 1, 0), (0, 1, -1, 0), (0, -1, -1, 0), (0, -1, 1, 0)),
)


def picture_content(
    picture: Picture, room: tuple[int, int] = _MOST_MILLIMETRES, *, fills: bool = False
) -> dict[str, Any]:
    """JSON has no bytes, so a PNG or a JPEG reaches the layout inside an SVG.

    `room` is in millimetres. Unless it `fills` that, a small picture stays small.
    """
    scale = _fit(picture, room, math.inf if fills else _MILLIMETRES_A_PIXEL)
    return {
        "svg": picture.content.decode() if picture.kind == "svg" else _inside_svg(picture),
        "width": picture.width * scale,
        "alt": picture.alt,
        "caption": picture.caption,
    }


def _inside_svg(picture: Picture) -> str:
    """Turned as a browser would turn it."""
    width, height = round(picture.width), round(picture.height)
    orientation = measured(picture.content, "jpg")[1] if picture.kind == "jpg" else 1
    a, b, c, d = _TURNS[orientation - 1]
    matrix = f"{a} {b} {c} {d} {width * (a + c < 0)} {height * (b + d < 0)}"
    across, down = (width, height) if a else (height, width)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}">'
        f'<image width="{across}" height="{down}" transform="matrix({matrix})" '
        f'href="{picture.data_uri}"/></svg>'
    )


def picture_png(picture: Picture) -> bytes:
    """On white, and no larger than a screen needs."""
    return _png(replace(picture, alt="", caption=""))


@lru_cache(maxsize=32)
def _png(picture: Picture) -> bytes:
    pixels = picture.width * _fit(picture, _MOST_PIXELS, 2 if picture.kind == "svg" else 1)
    return typeset("picture", {**picture_content(picture), "pixels": pixels}, "png")


def _fit(picture: Picture, room: tuple[int, int], most: float) -> float:
    return min(most, room[0] / picture.width, room[1] / picture.height)
