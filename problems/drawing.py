"""A figure as plain geometry, ready for any renderer. The y axis points up."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

from problems.numbers import show

Point = tuple[float, float]
ShapeKind = Literal["polygon", "line", "arrow", "dimension", "points", "label"]
Style = Literal["body", "water", "gain", "loss", "weight", "guide", "accent"]
Side = Literal["centre", "left", "right", "above", "below"]

_MOST_DIGITS = 22
"""Along an x axis, so that its numbers stay apart in a terminal."""


@dataclass(frozen=True)
class Shape:
    """A closed polygon, an open line, an arrow to its last point, a dimension, dots, or text.

    The label of `points` and `label` stands beside the first point; any other shape's stands
    beside its middle.
    """

    kind: ShapeKind
    points: tuple[Point, ...]
    style: Style = "body"
    label: str = ""
    side: Side = "right"

    @property
    def anchor(self) -> Point:
        """What the label stands beside."""
        if self.kind in ("points", "label"):
            return self.points[0]
        xs, ys = zip(*self.points, strict=True)
        return (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2


@dataclass(frozen=True)
class Drawing:
    shapes: tuple[Shape, ...]
    caption: str = ""
    aspect: float | None = None
    """Width over height for a plot whose axes scale apart; None keeps x and y to one scale."""

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """Left, bottom, right and top."""
        xs = [x for shape in self.shapes for x, _ in shape.points] or [0.0]
        ys = [y for shape in self.shapes for _, y in shape.points] or [0.0]
        return min(xs), min(ys), max(xs), max(ys)


def round_ticks(low: float, high: float, most: int = 6) -> list[float]:
    """Multiples of 1, 2 or 5 times a power of ten, from `low` or below to `high` or above."""
    rough = (high - low or abs(high) or 1.0) / most
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(digit * power for digit in (1, 2, 5, 10) if digit * power >= rough * (1 - 1e-9))
    first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
    return [float(f"{at * step:.10g}") for at in range(first, max(last, first + 1) + 1)]


def with_axes(plot: Drawing, x_title: str, y_title: str) -> Drawing:
    """Axes are plain lines and labels, so every renderer draws them and every sheet holds them."""
    left, bottom, right, top = plot.bounds
    xs, ys = round_ticks(left, right, 8), round_ticks(min(bottom, 0), max(top, 0), 5)
    if sum(len(_tick(x)) for x in xs) > _MOST_DIGITS:
        xs = round_ticks(left, right, 5)
    left, bottom, right, top = xs[0], ys[0], xs[-1], ys[-1]
    wide, tall = (right - left) / 80, (top - bottom) / 40
    x_label = Shape("label", ((right + wide, bottom),), label=x_title)
    y_label = Shape("label", ((left, top + 2 * tall),), label=y_title, side="above")
    return replace(plot, shapes=(*axes(tuple(xs), tuple(ys)), x_label, y_label, *plot.shapes))


@lru_cache(maxsize=64)
def axes(xs: tuple[float, ...], ys: tuple[float, ...]) -> tuple[Shape, ...]:
    """With these ticks, and no titles."""
    left, bottom, right, top = xs[0], ys[0], xs[-1], ys[-1]
    wide, tall = (right - left) / 80, (top - bottom) / 40
    shapes = [Shape("line", ((left, top), (left, bottom), (right, bottom)))]
    if bottom < 0 < top:
        shapes.append(Shape("line", ((left, 0.0), (right, 0.0)), "guide"))
    for x in xs:
        shapes.append(Shape("line", ((x, bottom), (x, bottom - tall))))
        shapes.append(Shape("label", ((x, bottom - tall),), label=_tick(x), side="below"))
    for y in ys:
        shapes.append(Shape("line", ((left, y), (left - wide, y))))
        shapes.append(Shape("label", ((left - wide, y),), label=_tick(y), side="left"))
    return tuple(shapes)


def _tick(value: float) -> str:
    return show(value, 8).replace("-", "−")
