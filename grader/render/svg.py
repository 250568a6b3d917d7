"""A drawing as SVG. `pdf/layouts/drawing.typ` reads its elements, and must know each kind."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from html import escape

from grader.files.control_characters import printable
from problems.drawing import Drawing, Point, Shape

MAX_WIDTH = 440.0
MAX_HEIGHT = 230.0
FONT_SIZE = 13.0
_MARGIN = 6.0
_GAP = 6.0
_ARROW = 7.0
_DOT = 2.8
_LEAST_SCALE = 0.4
_SHIFTS = sorted(range(-30, 31, 2), key=abs)
_FONTS = "'Libertinus Serif', Georgia, 'DejaVu Serif', serif"

# Line and fill, chosen to stay apart in greyscale too.
_COLOURS = {
    "body": ("#1c2733", "#f4efe4"),
    "water": ("#2a6fa8", "#dcebf7"),
    "gain": ("#1d6b43", "#9fd4b4"),
    "loss": ("#a3401f", "#fbd9c9"),
    "weight": ("#7a4a08", "#e2b76e"),
    "guide": ("#7b8794", "none"),
    "accent": ("#b3202c", "#f6c9cd"),
}

# The shift across and down, the anchor, and the share of the label that lies before its point.
_LABEL_SIDES = {
    "centre": (0.0, 0.33 * FONT_SIZE, "middle", 0.5),
    "left": (-_GAP, 0.33 * FONT_SIZE, "end", 1.0),
    "right": (_GAP, 0.33 * FONT_SIZE, "start", 0.0),
    "above": (0.0, -_GAP, "middle", 0.5),
    "below": (0.0, _GAP + 0.75 * FONT_SIZE, "middle", 0.5),
}

Bounds = tuple[float, float, float, float]


def svg(drawing: Drawing, scale: float = 1, widest: float = math.inf) -> str:
    """A whole `<svg>` element on a white ground, sized in px. It holds no script, style or id.

    `scale` shrinks the shapes but not their labels, and so does `widest`, as far as is needed.
    """
    elements, labels, boxes = zip(*_on_page(drawing, scale), strict=True)
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    left, top = min(lefts) - _MARGIN, min(tops) - _MARGIN
    width, height = max(rights) - left + _MARGIN, max(bottoms) - top + _MARGIN
    if width > widest and scale > _LEAST_SCALE:
        return svg(drawing, max(_LEAST_SCALE, scale * widest / width - 0.01), widest)
    size = f'width="{width:.0f}" height="{height:.0f}"'
    return "".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" {size} role="img" ',
            f'viewBox="{left:.1f} {top:.1f} {width:.1f} {height:.1f}" ',
            f'aria-label="{_text(drawing.caption or "Figure")}" stroke-linejoin="round" ',
            f'font-family="{_FONTS}" font-size="{FONT_SIZE:g}">',
            f'<rect x="{left:.1f}" y="{top:.1f}" {size} fill="#fff"/>',
            *elements,
            *labels,
            "</svg>",
        ]
    )


def _on_page(drawing: Drawing, scale: float) -> Iterator[tuple[str, str, Bounds]]:
    """Each shape's elements, its label's, and the room that they take."""
    left, bottom, right, top = drawing.bounds
    wide, tall = (right - left) or 1.0, (top - bottom) or 1.0
    aspect = drawing.aspect or wide / tall
    width = scale * min(MAX_WIDTH, MAX_HEIGHT * aspect)
    shapes = [shape for shape in drawing.shapes if shape.points]
    placed = [_placed(shape, left, top, wide, tall, width, aspect) for shape in shapes]
    taken = [
        (x - _DOT, y - _DOT, x + _DOT, y + _DOT)
        for shape, (_, _, (x, y)) in zip(shapes, placed, strict=True)
        if shape.kind == "points"
    ]
    for shape, (elements, box, (x, y)) in zip(shapes, placed, strict=True):
        if not shape.label:
            yield elements, "", box
            continue
        if scale < 1:
            y = _clear_of(taken, shape, x, y)
        label, room = _label(shape, x, y)
        taken.append(_inked(shape, x, y))
        room = taken[-1] if scale < 1 else room
        lefts, tops, rights, bottoms = zip(box, room, strict=True)
        yield elements, label, (min(lefts), min(tops), max(rights), max(bottoms))


def _clear_of(taken: Sequence[Bounds], shape: Shape, x: float, y: float) -> float:
    """The nearest height at which the label covers no dot, and no label that is placed."""

    def is_clear(shift: float) -> bool:
        left, top, right, bottom = _inked(shape, x, y + shift)
        return not any(
            left < r and x0 < right and top < b and y0 < bottom for x0, y0, r, b in taken
        )

    # One that is above or below its point stays on that side.
    away = {"above": -1, "below": 1}.get(shape.side, 0)
    return y + next((shift for shift in _SHIFTS if shift * away >= 0 and is_clear(shift)), 0)


def _inked(shape: Shape, x: float, y: float) -> Bounds:
    """What a label's letters cover, in the font of the papers."""
    across, down, _, before = _LABEL_SIDES[shape.side]
    width = 0.5 * FONT_SIZE * len(shape.label) + 1
    left = x + across - before * width
    return left, y + down - 0.75 * FONT_SIZE, left + width, y + down + 0.2 * FONT_SIZE


# A solution's figure repeats most of the question's shapes.
@lru_cache(maxsize=256)
def _placed(
    shape: Shape, left: float, top: float, wide: float, tall: float, width: float, aspect: float
) -> tuple[str, Bounds, Point]:
    """Its elements, the room that they take, and the point that its label belongs to."""
    points = [
        ((x - left) / wide * width, (top - y) / tall * width / aspect) for x, y in shape.points
    ]
    xs, ys = zip(*points, strict=True)
    box = min(xs), min(ys), max(xs), max(ys)
    middle = (box[0] + box[2]) / 2, (box[1] + box[3]) / 2
    return _elements(shape, points), box, points[0] if shape.kind in ("points", "label") else middle


def _elements(shape: Shape, points: Sequence[Point]) -> str:
    kind, (line, fill) = shape.kind, _COLOURS[shape.style]
    if kind == "label":
        return ""
    if kind == "points":
        return "".join(
            [f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{_DOT}" fill="{line}"/>' for x, y in points]
        )
    is_fine = kind in ("dimension", "arrow") or shape.style in ("guide", "water")
    stroke = f'stroke="{line}" stroke-width="{"0.9" if is_fine else "1.5"}"'
    if shape.style == "guide":
        stroke += ' stroke-dasharray="4 3"'
    if kind == "polygon":
        outline = "" if shape.style == "water" else stroke
        return f'<polygon points="{_path(points)}" fill="{fill}" {outline}/>'
    elements = f'<polyline points="{_path(points)}" fill="none" {stroke}/>'
    if kind != "line" and len(points) > 1:
        for end in (points[-2:], points[1::-1]) if kind == "dimension" else (points[-2:],):
            elements += f'<polygon points="{_path(_arrowhead(*end))}" fill="{line}"/>'
    return elements


def _arrowhead(tail: Point, tip: Point) -> tuple[Point, ...]:
    back = math.atan2(tail[1] - tip[1], tail[0] - tip[0])
    barbs = (back - 0.33, back + 0.33)
    return (tip, *((tip[0] + _ARROW * math.cos(a), tip[1] + _ARROW * math.sin(a)) for a in barbs))


def _label(shape: Shape, x: float, y: float) -> tuple[str, Bounds]:
    # Fonts differ, so the width is a generous guess.
    width = 0.6 * FONT_SIZE * len(shape.label)
    across, down, align, before = _LABEL_SIDES[shape.side]
    x, y = x + across, y + down
    element = (
        f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{align}" '
        f'fill="{_COLOURS["body" if shape.style == "guide" else shape.style][0]}">'
        f"{_text(shape.label)}</text>"
    )
    return element, (x - before * width, y - FONT_SIZE, x + (1 - before) * width, y + 3)


def _path(points: Sequence[Point]) -> str:
    return " ".join(map("%.1f,%.1f".__mod__, points))


@lru_cache(maxsize=256)
def _text(text: str) -> str:
    return escape(printable(text, " ", one_line=True))
