"""A template's figure, worked out for one variant."""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import Any

from problems.compose.givens_text import fill
from problems.drawing import Drawing, Point, Shape, with_axes
from problems.formula.tree import UndefinedError, names_in
from problems.source.toml_lines import KeyPath
from problems.template import schema
from problems.template.template import Template, once_per_template
from problems.worksheet.graph import Worksheet
from problems.worksheet.scope import VariantScope

_FARTHEST = 1e30
_PLOT_ASPECT = 1.8
_CIRCLE_SIDES = 48
_POINTS_PER_SPAN = 8


class Drawings:
    """The question's figure and the solution's, which have most shapes in common."""

    def __init__(self, scope: VariantScope) -> None:
        self._scope = VariantScope(scope.worksheet, scope.givens, scope.cell_values)
        self._drawn: dict[int, list[Shape]] = {}

    def draw(self, *, solved: bool) -> Drawing | None:
        scope, drawn = self._scope, self._drawn
        template = scope.template
        figure = template.file.figure
        if figure is None:
            return None
        if solved and template.parts and _shows_a_dropped_result(template, scope.worksheet):
            return self.draw(solved=False)
        shapes: list[Shape] = []
        try:
            if not drawn:
                for name in figure.let:
                    scope[name] = template.run(("figure", "let", name), scope)
            for index, shape in enumerate(figure.shape):
                if shape.show in ("both", "solution" if solved else "question"):
                    if index not in drawn:
                        drawn[index] = list(_shapes(shape, ("figure", "shape", index), scope))
                    shapes += drawn[index]
        except UndefinedError:
            # Odd numbers of someone's own may have an answer and yet no picture.
            return None
        caption = (solved and figure.solution_caption) or figure.caption
        if not shapes:
            return None
        y_axis = (solved and figure.solution_y_axis) or figure.y_axis
        if not (figure.x_axis and y_axis):
            return Drawing(tuple(shapes), fill(caption, scope), figure.aspect)
        plot = Drawing(tuple(shapes), fill(caption, scope), figure.aspect or _PLOT_ASPECT)
        return with_axes(plot, figure.x_axis, y_axis)


@once_per_template
def _shows_a_dropped_result(template: Template, worksheet: Worksheet) -> bool:
    """Whether the figure is drawn from the working of a part that the exam does not set."""
    needed = worksheet.before(cell.id for cell in worksheet.asked)
    cells = (worksheet.layout.cells[id] for id in worksheet.nodes if id not in needed)
    dropped = [cell for cell in cells if cell.part and cell.part not in template.parts]
    trees = (tree for path, tree in template.trees.items() if path[0] == "figure")
    drawn = {name for tree in trees for name in names_in(tree)}
    return any(drawn & {cell.id, cell.group} for cell in dropped)


def _shapes(shape: schema.Shape, path: KeyPath, scope: VariantScope) -> Iterator[Shape]:
    template = scope.template

    def number(key: str) -> float:
        value = template.run((*path, key), scope)
        if type(value) is not float:
            raise template.error((*path, key), "this must be one number, not a list.")
        return value

    try:
        points = _pairs(template.run((*path, "x"), scope), template.run((*path, "y"), scope))
    except ValueError:
        raise template.error(path, "x and y must have equally many numbers.") from None
    if shape.kind == "circle":
        groups = [_circle(centre, number("radius")) for centre in points]
    elif shape.each:
        half = len(points) // 2
        groups = [[start, end] for start, end in zip(points[:half], points[half:], strict=False)]
    elif shape.kind in ("points", "label") and shape.label:
        groups = [[point] for point in points]
    else:
        groups = [_faired(points) if shape.smooth else points] if points else []
    angle = math.radians(number("rotate")) if shape.rotate else 0.0
    for index, group in enumerate(groups):
        yield Shape(
            "polygon" if shape.kind == "circle" else shape.kind,
            _turned(group, angle),
            shape.style,
            fill(shape.label, scope, index),
            shape.side,
        )


def _pairs(xs: Any, ys: Any) -> list[Point]:
    if type(xs) is not tuple:
        xs = (xs,) * (len(ys) if type(ys) is tuple else 1)
    return list(zip(xs, ys if type(ys) is tuple else (ys,) * len(xs), strict=True))


def _turned(points: list[Point], angle: float) -> tuple[Point, ...]:
    if angle:
        cos, sin = math.cos(angle), math.sin(angle)
        points = [(x * cos - y * sin, x * sin + y * cos) for x, y in points]
    return tuple([(_coordinate(x), _coordinate(y)) for x, y in points])


@lru_cache(maxsize=1024)
def _coordinate(value: float) -> float:
    if not abs(value) < _FARTHEST:
        raise UndefinedError("the figure is too large to draw.")
    # Five figures are finer than any print, and keep the sheets that carry a figure small.
    return float(f"{value:.5g}") if abs(value) > 1 / _FARTHEST else 0.0


def _circle(centre: Point, radius: float) -> list[Point]:
    angles = (2 * math.pi * side / _CIRCLE_SIDES for side in range(_CIRCLE_SIDES))
    return [(centre[0] + radius * math.cos(a), centre[1] + radius * math.sin(a)) for a in angles]


def _faired(points: list[Point]) -> list[Point]:
    """A curve through the points that never overshoots them, so a hull gains no bulges."""
    xs, ys = zip(*points, strict=True)
    return list(zip(_monotone(xs), _monotone(ys), strict=True))


def _monotone(values: tuple[float, ...]) -> list[float]:
    rises = [after - before for before, after in pairwise(values)]
    inner = (2 * a * b / (a + b) if a * b > 0 else 0.0 for a, b in pairwise(rises))
    slopes = [*rises[:1], *inner, *rises[-1:]]
    curve = []
    for index, rise in enumerate(rises):
        start, end = slopes[index : index + 2]
        for step in range(_POINTS_PER_SPAN):
            t = step / _POINTS_PER_SPAN
            bend = t * (1 - t) * ((1 - t) * (start - rise) - t * (end - rise))
            curve.append(values[index] + t * rise + bend)
    return [*curve, values[-1]]
