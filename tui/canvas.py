"""A grid of characters to draw on: braille for lines, blocks for fills, letters for labels."""

import math
import re
from collections.abc import Callable, Iterator
from functools import cache
from itertools import groupby, pairwise, product
from operator import itemgetter

from rich.cells import cell_len
from rich.style import Style
from rich.text import Text

from problems.drawing import Point, Shape
from tui.palette import Palette
from tui.text_fitting import cut

Spot = tuple[int, int]

# A character holds 2 × 4 braille dots, which makes the dots about square.
BRAILLE = {(0, 0): 1, (0, 1): 2, (0, 2): 4, (1, 0): 8, (1, 1): 16, (1, 2): 32}
BRAILLE |= {(0, 3): 64, (1, 3): 128}
_LONGEST_CROSSING = 3
_HATCHING: dict[str, Callable[[int, int], bool]] = {
    "water": lambda x, y: y % 4 == 2 and (x + y) % 8 < 2,
    "gain": lambda x, y: True,
    "loss": lambda x, y: (x + y) % 2 == 0,
    "weight": lambda x, y: True,
    "accent": lambda x, y: (x + y) % 2 == 0,
}


def character(point: Point) -> Spot:
    return round(point[0]) // 2, round(point[1]) // 4


def label_start(shape: Shape, side: str) -> Spot:
    (column, row), length = character(shape.anchor), cell_len(shape.label)
    gap = 2 if shape.kind in ("points", "dimension") else 1
    if side in ("left", "right"):
        return (column + gap if side == "right" else column - gap - length + 1), row
    return column - length // 2, row + {"above": -1, "below": 1}.get(side, 0)


def is_tick(shape: Shape) -> bool:
    """A number on a scale, which would mislead anywhere but in its own place."""
    return shape.kind == "label" and bool(re.fullmatch(r"[-−]?[\d.]+", shape.label))


class Canvas:
    """Shapes are given in dots, with y running down."""

    def __init__(self, width: int, height: int, palette: Palette) -> None:
        self.width, self.height, self.palette = width, height, palette
        self.fills = [[""] * (2 * width) for _ in range(4 * height)]
        self.dots: dict[Spot, tuple[int, str]] = {}
        """Each with the order in which it was drawn: a character takes its latest dot's colour."""
        self.letters: dict[Spot, tuple[str, str]] = {}
        self.rules: dict[Spot, tuple[str, str]] = {}
        self._order = 0
        self._style = cache(self._style_of)

    def paint(self, shape: Shape) -> None:
        self._order += 1
        points = shape.points
        if shape.kind == "polygon":
            points = (*points, points[0])
            if shape.style != "guide":
                self._fill(points, shape.style)
            if shape.style == "water":
                return
        if shape.kind in ("arrow", "dimension") and self._rule(shape):
            return
        if shape.kind not in ("points", "label"):
            for step, spot in enumerate(dict.fromkeys(self._along(points))):
                if shape.style != "guide" or step % 4 < 2:
                    self.dots[spot] = (0 if shape.style == "guide" else self._order), shape.style

    def would_hide(self, shape: Shape) -> bool:
        """Whether a ruled line would run along an outline, and not merely cross it."""
        outline = {(x // 2, y // 4) for (x, y), (_, style) in self.dots.items() if style == "body"}
        spots = dict.fromkeys(map(character, self._along(shape.points)))
        runs = groupby(spot in outline for spot in spots)
        return any(is_hidden and len(list(run)) > _LONGEST_CROSSING for is_hidden, run in runs)

    def mark(self, shape: Shape) -> None:
        if shape.kind == "points":
            for point in shape.points:
                self._write(character(point), "●", shape.style)
        elif shape.kind in ("arrow", "dimension") and len(shape.points) > 1:
            ends = [shape.points[-2:], shape.points[1::-1]]
            for tail, tip in ends[: 1 if shape.kind == "arrow" else 2]:
                turn = math.atan2(tip[1] - tail[1], tip[0] - tail[0]) / (math.pi / 2)
                if character(tip) not in self.letters:
                    self._write(character(tip), "▸▾◂▴"[round(turn) % 4], shape.style)

    def label(self, shape: Shape) -> None:
        """On its own side, or as it can stand without covering another. A tick never moves."""
        text = cut(shape.label, self.width)
        length = cell_len(text)
        starts = [label_start(shape, side) for side in (shape.side, "right", "left")]
        places = list(product((0, -1, 1, -2, 2), starts))
        for rise, (column, row) in places[:1] if is_tick(shape) else places:
            column, row = max(0, min(column, self.width - length)), row + rise
            others = [self.letters.get((column + n, row), " ")[0] for n in range(-1, length + 1)]
            is_clear = not "".join(others).strip("●" if is_tick(shape) else "").strip()
            if 0 <= row < self.height and is_clear:
                for letter in text:
                    self._write((column, row), letter, shape.style)
                    column += cell_len(letter)
                return

    def lines(self) -> list[Text]:
        """From the first row that is used to the last."""
        inked = self._inked()
        used = [row for _, row in inked] + [y // 4 for y, row in enumerate(self.fills) if any(row)]
        return [
            self._line(n, inked) for n in range(min(used, default=0), max(used, default=-1) + 1)
        ]

    def _inked(self) -> dict[Spot, tuple[str, str, bool]]:
        """Each character that is more than a fill: its letter, its style, and if it is bold."""
        dots = self.dots
        if self.palette["fill_water"].color is None:
            dots = dict.fromkeys(self._hatched(), (-1, "body")) | dots
        braille: dict[Spot, tuple[int, tuple[int, str]]] = {}
        for (x, y), ink in dots.items():
            bits, latest = braille.get((x // 2, y // 4), (0, ink))
            braille[x // 2, y // 4] = bits | BRAILLE[x % 2, y % 4], max(ink, latest)
        return (
            {spot: (chr(0x2800 + bits), ink[1], False) for spot, (bits, ink) in braille.items()}
            | {spot: (*rule, False) for spot, rule in self.rules.items()}
            | {spot: (*letter, True) for spot, letter in self.letters.items()}
        )

    def _hatched(self) -> Iterator[Spot]:
        for y, row in enumerate(self.fills):
            for x, fill in enumerate(row):
                if fill in _HATCHING and _HATCHING[fill](x, y):
                    yield x, y

    def _line(self, row: int, inked: dict[Spot, tuple[str, str, bool]]) -> Text:
        halves = (
            fills[start::2] for fills in self.fills[4 * row : 4 * row + 4] for start in (0, 1)
        )
        looks: list[tuple[str, Style]] = []
        is_covered = False
        for column, fills in enumerate(zip(*halves, strict=True)):
            ground, upper, lower = _commonest(fills)
            if is_covered:
                is_covered = False
            elif ink := inked.get((column, row)):
                looks.append((ink[0], self._style(f"line_{ink[1]}", ground, ink[2])))
                is_covered = cell_len(ink[0]) > 1
            elif upper == lower or self.palette["fill_water"].color is None:
                looks.append((" ", self._style("plain", ground, False)))
            elif upper == "plain":
                looks.append(("▄", self._style(lower, upper, False)))
            else:
                looks.append(("▀", self._style(upper, lower, False)))
        runs = groupby(looks, itemgetter(1))
        pieces = (("".join(letter for letter, _ in run), style) for style, run in runs)
        return Text.assemble(*pieces, no_wrap=True)

    def _style_of(self, ink: str, ground: str, is_bold: bool) -> Style:
        return self.palette[ink] + Style(bgcolor=self.palette[ground].color, bold=is_bold or None)

    def _rule(self, shape: Shape) -> bool:
        """A level or upright line in box-drawing letters, which meet their arrowheads."""
        across, down = (max(values) - min(values) for values in zip(*shape.points, strict=True))
        if min(across, down) > 0.1 or self.would_hide(shape):
            return False
        letter = "─" if across > down else "│"
        for spot in map(character, self._along(shape.points)):
            is_crossing = self.rules.get(spot, (letter,))[0] != letter
            self.rules[spot] = "┼" if is_crossing else letter, shape.style
        return True

    def _write(self, spot: Spot, letter: str, style: str) -> None:
        if cell_len(letter) and 0 <= spot[1] < self.height:
            self.letters[spot] = letter, "body" if style == "guide" else style

    def _along(self, points: tuple[Point, ...]) -> Iterator[Spot]:
        for (x0, y0), (x1, y1) in pairwise((round(x), round(y)) for x, y in points):
            steps = max(abs(x1 - x0), abs(y1 - y0), 1)
            for step in range(steps + 1):
                y = round(y0 + (y1 - y0) * step / steps)
                if 0 <= y < 4 * self.height:
                    yield round(x0 + (x1 - x0) * step / steps), y

    def _fill(self, ring: tuple[Point, ...], style: str) -> None:
        """It covers the lines that were drawn before it."""
        heights = [y for _, y in ring]
        spans: dict[int, list[range]] = {}
        for y in range(max(0, int(min(heights))), min(4 * self.height, int(max(heights)) + 1)):
            crossings = sorted(
                x0 + (x1 - x0) * (y - y0) / (y1 - y0)
                for (x0, y0), (x1, y1) in pairwise(ring)
                if (y0 <= y) != (y1 <= y)
            )
            for start, end in zip(crossings[::2], crossings[1::2], strict=True):
                first, last = round(start), round(end)
                if style == "water":
                    # Whole characters, or the sea's unlined sides would be notched.
                    first, last = first & ~1, last | 1
                if span := range(max(0, first), min(2 * self.width, last + 1)):
                    self.fills[y][span.start : span.stop] = [style] * len(span)
                    spans.setdefault(y, []).append(span)
        for x, y in list(self.dots):
            if any(x in span for span in spans.get(y, ())):
                del self.dots[x, y]


@cache
def _commonest(fills: tuple[str, ...]) -> tuple[str, ...]:
    """The palette's role for a character's eight dots, for the upper four and for the lower."""
    parts = fills, fills[:4], fills[4:]
    found = (max(part, key=lambda fill: (part.count(fill), fill)) for part in parts)
    return tuple(f"fill_{fill}" if fill else "plain" for fill in found)
