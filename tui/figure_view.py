"""A drawing, fitted to a part of the terminal."""

from dataclasses import replace

from rich.cells import cell_len
from rich.text import Text

from problems.drawing import Drawing, Shape
from tui.canvas import Canvas, label_start
from tui.palette import Palette


def draw(drawing: Drawing, width: int, height: int, palette: Palette) -> list[Text]:
    """At most `height` lines, centred in `width`. Without colour, fills are hatched."""
    for room in (height, max(1, height - 2)):
        # A row to spare above and below lets a dimension stand clear of an outline.
        shapes = [_moved(shape, 0, 4) for shape in _fitted(drawing, width, room)]
        lines = _painted(shapes, Canvas(width, room + 2, palette)).lines()
        if len(lines) <= height:
            break
    return lines[:height]


def _painted(shapes: list[Shape], canvas: Canvas) -> Canvas:
    outlines = [shape for shape in shapes if shape.kind not in ("arrow", "dimension")]
    for shape in outlines:
        canvas.paint(shape)
    heights = [y for shape in outlines for _, y in shape.points] or [0.0]
    middle = (min(heights) + max(heights)) / 2
    rules = []
    for shape in (shape for shape in shapes if shape.kind in ("arrow", "dimension")):
        is_level = abs(shape.points[0][1] - shape.points[-1][1]) < 0.1
        if shape.kind == "dimension" and is_level and canvas.would_hide(shape):
            shape = _moved(shape, 0, 4 if shape.anchor[1] > middle else -4)
        canvas.paint(shape)
        rules.append(shape)
    shapes = sorted(outlines + rules, key=lambda shape: shape.kind != "points")
    for shape in shapes:
        canvas.mark(shape)
    for shape in shapes:
        if shape.label:
            canvas.label(shape)
    return canvas


def _moved(shape: Shape, across: float, down: float) -> Shape:
    return replace(shape, points=tuple((x + across, y + down) for x, y in shape.points))


def _scaled(shape: Shape, across: float, down: float) -> Shape:
    return replace(shape, points=tuple((x * across, y * down) for x, y in shape.points))


def _fitted(drawing: Drawing, width: int, height: int) -> list[Shape]:
    """The shapes in dots, as leaves room for their labels."""
    left, bottom, right, top = drawing.bounds
    wide, tall = (right - left) or 1.0, (top - bottom) or 1.0
    aspect = drawing.aspect or wide / tall
    across = min(2.0 * width - 1, (4 * height - 1) * aspect)
    from_corner = [_moved(shape, -left, -top) for shape in drawing.shapes]
    largest = 0.0
    for _ in range(100):
        scale_x, scale_y = across / wide, across / aspect / tall
        shapes = [_scaled(shape, scale_x, -scale_y) for shape in from_corner]
        xs, ys = [0, round(across) // 2], [0, round(across / aspect) // 4]
        for shape in (shape for shape in shapes if shape.label):
            column, row = label_start(shape, shape.side)
            xs += column, column + cell_len(shape.label) - 1
            ys.append(row)
        if max(xs) - min(xs) < width and max(ys) - min(ys) < height:
            largest = largest or across
            if _is_water_level(shapes) or across < 0.86 * largest:
                break
        across *= 0.985
    shift_x, shift_y = 2 * ((width - 1 - max(xs) - min(xs)) // 2), -4 * min(ys)
    return [_moved(shape, shift_x, shift_y) for shape in shapes]


def _is_water_level(shapes: list[Shape]) -> bool:
    """Whether the water's surface falls between two rows, where its line and its fill agree."""
    seas = (shape for shape in shapes if (shape.kind, shape.style) == ("polygon", "water"))
    return all(round(min(y for _, y in sea.points)) % 4 in (0, 3) for sea in seas)
