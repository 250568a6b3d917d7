"""The picture, the GZ curve and the remark for any body that is held at an angle of heel."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from problems.drawing import Drawing, Point, Shape
from problems.lab.experiment import Control, Scene, signed
from problems.lab.plots import frame, plot

HEEL = Control("heel", "Heel", "°", 0, 90, 1, 20)
HEELS = tuple(range(0, 91, 3))
_NOTHING = 0.005


@dataclass(frozen=True)
class Heeled:
    """In the body's own axes: from K, across to the low side and up."""

    outline: tuple[Point, ...]
    heel: float
    level: float
    """The water's height above K, measured truly upright."""
    buoyancy: Point
    gravity: Point
    km: float
    gm: float
    curve: Sequence[float]
    """GZ at each of HEELS."""
    inside: tuple[Shape, ...] = ()
    """Tanks and their liquid."""
    solid_curve: Sequence[float] = ()


def lever(buoyancy: Point, gravity: Point, heel: float) -> float:
    return turned(buoyancy, heel)[0] - turned(gravity, heel)[0]


def turned(point: Point, heel: float) -> Point:
    """As seen from ashore, with the low side on the right."""
    (x, y), angle = point, math.radians(heel)
    return x * math.cos(angle) + y * math.sin(angle), y * math.cos(angle) - x * math.sin(angle)


def below(ring: Sequence[Point], heel: float, level: float) -> tuple[Point, ...]:
    """The part of a polygon that is under a level surface."""
    kept: list[Point] = []
    for start, end in pairwise((*ring, ring[0])):
        first, second = (turned(point, heel)[1] - level for point in (start, end))
        if first <= 0:
            kept.append(start)
        if first * second < 0:
            share, (x0, y0), (x1, y1) = first / (first - second), start, end
            kept.append((x0 + share * (x1 - x0), y0 + share * (y1 - y0)))
    return tuple(kept)


def heeled_scene(body: Heeled, half_width: float, readings: dict[str, float]) -> Scene:
    gz = lever(body.buoyancy, body.gravity, body.heel)
    readings = readings | {"KM": body.km, "GM": body.gm, "GZ": gz}
    return Scene(_picture(body, half_width), _curve(body, gz), readings, _remark(body, gz))


def _picture(body: Heeled, half_width: float) -> Drawing:
    """The body turns about its middle, and the water moves."""
    depth = max(y for _, y in body.outline)
    middle = turned((0, depth / 2), body.heel)

    def seen(*points: Point) -> tuple[Point, ...]:
        ashore = (turned(point, body.heel) for point in points)
        return tuple((x - middle[0], y - middle[1]) for x, y in ashore)

    hull, water = seen(*body.outline), body.level - middle[1]
    reach = max(0.62 * half_width, *(abs(y) + 0.08 * depth for _, y in hull))
    side = reach / 0.62
    keel, b, g, m = seen((0, 0), body.buoyancy, body.gravity, (0, body.km))
    z, top = (b[0], g[1]), max(min(m[1], reach), g[1], b[1])
    is_in_view = abs(m[0]) < side and m[1] <= reach
    shapes = [
        frame(-side, -reach, side, reach),
        Shape("polygon", ((-side, water), (side, water), (side, -reach), (-side, -reach)), "water"),
        Shape("polygon", hull),
        Shape("polygon", seen(*below(body.outline, body.heel, body.level)), "gain"),
        *(Shape(shape.kind, seen(*shape.points), shape.style) for shape in body.inside),
        Shape("line", (*hull, hull[0])),
        Shape("line", ((-side, water), (side, water)), "water"),
        Shape("line", seen((0, 0), (0, depth)), "guide"),
        Shape("line", ((b[0], min(b[1], g[1])), (b[0], top)), "gain"),
        Shape("line", (g, z), "accent"),
        Shape("points", (g,), "accent", "G", "left" if g[0] <= b[0] else "right"),
        Shape("points", (b,), "gain", "B", "right"),
        *([Shape("points", (m,), "weight", "M", "right")] if is_in_view else []),
        Shape("points", (keel,), "body", "K", "left"),
    ]
    if abs(g[0] - b[0]) > side / 16:
        shapes.append(Shape("label", (z,), "accent", "Z", "right" if g[0] <= b[0] else "left"))
    return Drawing(tuple(shapes), "Buoyancy up at B, weight down at G.")


def _curve(body: Heeled, gz: float) -> Drawing:
    lines = [Shape("line", tuple(zip(HEELS, body.curve, strict=True)), "accent")]
    if body.solid_curve:
        lines.insert(0, Shape("line", tuple(zip(HEELS, body.solid_curve, strict=True)), "guide"))
    now = Shape("points", ((body.heel, gz),), "weight")
    caption = "The GZ curve (dashed: tank frozen)." if body.solid_curve else "The GZ curve."
    return plot((*lines, now), "Heel (°)", "GZ (m)", (0, 30, 60, 90), (-0.5, 1), caption)


def _remark(body: Heeled, gz: float) -> str:
    gm = f"{signed(abs(body.gm))} m"
    if body.heel == 0 and abs(body.gm) < _NOTHING:
        return "G is at M, so a small heel makes no lever either way: neutral equilibrium."
    if body.heel == 0:
        if body.gm > 0:
            return f"Upright, B is under G. GM is {gm}, so after a small push it comes back."
        return f"Upright, B is under G, but GM is −{gm}: the least push starts it falling over."
    if abs(gz) < _NOTHING:
        return "B is right under G, so there is no lever, and it can balance at this angle."
    if gz > 0:
        lolls = " With GM negative it comes back only to its angle of loll." if body.gm < 0 else ""
        return f"B has moved out beyond G. The couple, weight × GZ, turns it back.{lolls}"
    if any(lever > 0 for heel, lever in zip(HEELS, body.curve, strict=True) if heel > body.heel):
        return "G is out beyond B, so it heels further, until B catches up: the angle of loll."
    return "G is out beyond B, and B never catches up. Let go, and it capsizes."
