"""Plots that are compact enough for half a screen, and hold still while their curves move."""

from collections.abc import Sequence

from problems.drawing import Drawing, Shape, axes, round_ticks

_ASPECT = 1.45


def frame(left: float, bottom: float, right: float, top: float) -> Shape:
    """Draws nothing, but keeps a figure's scale from changing with what is in it."""
    return Shape("label", ((left, bottom), (right, top)))


def plot(
    shapes: Sequence[Shape],
    x_title: str,
    y_title: str,
    x_ticks: Sequence[float],
    least_range: tuple[float, float],
    caption: str,
) -> Drawing:
    heights = [*least_range, *(y for shape in shapes for _, y in shape.points)]
    levels = round_ticks(min(heights), max(heights), 5)
    left, right, bottom, top = x_ticks[0], x_ticks[-1], levels[0], levels[-1]
    across, up = (right - left) / 30, (top - bottom) / 8
    titles = (
        Shape("label", ((left + across, top),), label=y_title),
        Shape("label", (((left + right) / 2, bottom - up),), label=x_title, side="below"),
    )
    return Drawing((*axes(tuple(x_ticks), tuple(levels)), *titles, *shapes), caption, _ASPECT)
