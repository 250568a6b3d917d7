"""A barge seen from the side, trimmed by one weight on deck."""

import math
from typing import NamedTuple

from problems.drawing import Drawing, Point, Shape
from problems.lab.experiment import Control, Experiment, Scene, Settings, signed
from problems.lab.heeling import lever
from problems.lab.plots import frame, plot
from reference.box import heeled_buoyancy
from reference.roots import crossing

BEAM, DEPTH, DRAFT, KG, DENSITY = 12.0, 7.0, 3.0, 3.5, 1.025
_REACH = 20


class _Afloat(NamedTuple):
    """Positions are forward of amidships and above the keel."""

    aft: float
    forward: float
    buoyancy: Point
    gravity: Point


def _afloat(length: float, mass: float, position: float) -> _Afloat:
    """She trims until B is under G."""
    barge = DENSITY * length * BEAM * DRAFT
    draft = DRAFT * (barge + mass) / barge
    gravity = mass * position / (barge + mass), (barge * KG + mass * DEPTH) / (barge + mass)

    def buoyancy(angle: float) -> Point:
        return heeled_buoyancy(length, DEPTH, draft, angle)

    most = 0.999 * math.degrees(math.atan(2 * min(draft, DEPTH - draft) / length))
    angle = crossing(lambda angle: lever(buoyancy(angle), gravity, angle), -most, most)
    dip = length / 2 * math.tan(math.radians(angle))
    return _Afloat(draft - dip, draft + dip, buoyancy(angle), gravity)


def _scene(settings: Settings) -> Scene:
    position, mass, length = settings["position"], settings["mass"], settings["length"]
    now = _afloat(length, mass, position)
    sinkage, trim = (now.aft + now.forward) / 2 - DRAFT, now.aft - now.forward
    readings = {"Aft": now.aft, "Fwd": now.forward, "Sinkage": sinkage, "Trim": abs(trim)}
    positions = range(-_REACH, _REACH + 1, 10)
    states = [(x, _afloat(length, mass, x)) for x in positions]
    shapes = (
        Shape("line", ((-_REACH, DRAFT), (_REACH, DRAFT)), "guide"),
        Shape("line", tuple((x, state.aft) for x, state in states), "gain"),
        Shape("line", tuple((x, state.forward) for x, state in states), "accent"),
        Shape("points", ((position, now.aft),), "gain", "aft", "below" if trim < 0 else "above"),
        Shape(
            "points", ((position, now.forward),), "accent", "fwd", "above" if trim < 0 else "below"
        ),
    )
    caption = "The draft at each end."
    drafts = plot(shapes, "Weight's position (m)", "Draft (m)", positions, (2, 5), caption)
    return Scene(_picture(now, length, mass, position), drafts, readings, _remark(now, mass))


def _picture(now: _Afloat, length: float, mass: float, position: float) -> Drawing:
    def seen(*points: Point) -> tuple[Point, ...]:
        middle, slope = (now.aft + now.forward) / 2, (now.forward - now.aft) / length
        return tuple((x, y - middle - slope * x) for x, y in points)

    end, size = length / 2, math.sqrt(mass) / 14
    wet = seen((-end, 0), (end, 0), (end, now.forward), (-end, now.aft))
    hull = seen((-end, 0), (end, 0), (end, DEPTH), (-end, DEPTH))
    left, right, top = position - 2 * size, position + 2 * size, DEPTH + size
    weight = seen((left, DEPTH), (right, DEPTH), (right, top), (left, top))
    b, g = seen(now.buoyancy, now.gravity)
    shapes = (
        frame(-44, -6.5, 44, 6.5),
        Shape("polygon", ((-44, 0), (44, 0), (44, -6.5), (-44, -6.5)), "water"),
        Shape("polygon", hull),
        Shape("polygon", wet, "gain"),
        *([Shape("polygon", weight, "weight")] if mass else []),
        Shape("line", (*hull, hull[0])),
        Shape("line", ((-44, 0), (44, 0)), "water"),
        Shape("line", seen((-end, DRAFT), (end, DRAFT)), "guide"),
        Shape("points", (g,), "accent", "G", "right"),
        Shape("points", (b,), "gain", "B", "right"),
        Shape("points", ((0, 0),), "water", "F", "left"),
        Shape("label", ((-43, 6),), label="Aft"),
        Shape("label", ((43, 6),), label="Fwd", side="left"),
    )
    return Drawing(shapes, "Heights stretched; old waterline dashed.", 1.6)


def _remark(now: _Afloat, mass: float) -> str:
    trim = now.aft - now.forward
    if not mass:
        return "With no weight aboard, B is under G and she floats level."
    if abs(trim) < 0.005:
        return "Loaded over F, the centre of the waterplane, she sinks level and does not trim."
    end, far, draft = ("stern", "bow", now.forward) if trim > 0 else ("head", "stern", now.aft)
    change = (
        "comes up" if draft < DRAFT - 0.005 else "goes down" if draft > DRAFT + 0.005 else "stays"
    )
    return (
        f"She sinks level, then turns about F until B is under G: {signed(abs(trim))} m by the "
        f"{end}. Taken together, the {far} {change}."
    )


TRIM = Experiment(
    "trim",
    "Trim",
    (
        Control("position", "Forward by", "m", -_REACH, _REACH, 1, 15),
        Control("mass", "Weight", "t", 0, 400, 20, 300),
        Control("length", "Length", "m", 50, 80, 2, 60),
    ),
    _scene,
    (
        "Find where the weight leaves the draft aft at 3 m. Does its size matter?",
        "Double the weight, and halve its distance from F. What stays the same?",
        "Lengthen her. Why does the same moment trim her so much less?",
    ),
)
