"""A guess at how each given may vary, from its value, its digits, its label and its unit."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import pairwise
from random import Random

from grader.authoring.workbook.formulas.lookups import LOOKUPS
from grader.authoring.workbook.formulas.values import (
    address,
    arguments,
    cells_in,
    lone_cells,
    value_of,
)
from grader.authoring.workbook.layout.outline import Given, Outline
from grader.authoring.workbook.layout.printed_tables import brackets, is_ordered
from grader.authoring.workbook.layout.range_notes import Note
from grader.authoring.workbook.varying.fixed_givens import why_fixed
from grader.files.workbook.book import Address
from problems.errors import InputError
from problems.formula.tree import Name, Number
from problems.numbers import magnitude, round_to_figures, round_to_step

SPREADS = (0.2, 0.1, 0.05, 0.02, 0.01, 0.0)
"""Shares of a given's value, each tried in turn until enough draws are usable."""
_FEWEST_STEPS = 4
_PERIODS = ("year", "years", "yr", "months", "days", "weeks", "Jahre", "ans")
_COUNTED_UNITS = ("", "units", "pcs", *_PERIODS)


def decimals_in(value: float) -> int:
    """Negative for the zeros that end a whole number."""
    return -int(Decimal(f"{value:.10g}").normalize().as_tuple().exponent)


@dataclass(frozen=True)
class Draw:
    """With no ends, options or share, the given is fixed."""

    why: str = ""
    ends: tuple[float, float] | None = None
    step: float = 0.0
    options: tuple[float, ...] = ()
    share: float = 0.0
    """How far each item of a list moves by itself."""
    together: float = 0.0
    """How far all its items are scaled alike."""
    scale: str = ""
    """The hidden given that holds that factor, where lists share one."""
    anchor: Given | None = None
    """A given that it lies close to. Its ends are then differences from that."""

    @property
    def varies(self) -> bool:
        return bool(self.ends or self.options or self.share or self.together)

    def sample(self, values: list[float], chance: Random, scales: dict[str, float]) -> list[float]:
        if self.options:
            return [chance.choice(self.options) for _ in values]
        if self.ends:
            low, high = self.ends
            steps = math.floor((high - low) / self.step + 1e-9)
            return [low + self.step * chance.randint(0, steps) for _ in values]
        scale = 1 + chance.uniform(-self.together, self.together)
        scale = scales.setdefault(self.scale, scale) if self.scale else scale
        moved = (v * scale * (1 + chance.triangular(-self.share, self.share)) for v in values)
        return [round_to_step(value, self.step) for value in moved]


class Ranges:
    def __init__(self, outline: Outline) -> None:
        self.outline = outline
        self.keys: dict[Address, tuple[str, list[float]]] = {}
        """The givens that are looked up as they stand: how, and among which keys."""
        self.settings: set[Address] = set()
        """Numbers of decimals, and switches."""
        for call in outline.calls(*LOOKUPS, "read_table", "forecast"):
            x, xs, _ = call.arguments
            if isinstance(x, Name):
                keys = [value_of(key, outline.values) or 0.0 for key in arguments(xs, "join")]
                self.keys.setdefault(address(x.id), (call.function, keys))
        for call in outline.calls("round", "round_up", "round_down"):
            self.settings.update(cells_in(call.arguments[1]))
        for call in outline.calls("==", "!="):
            match call.arguments:
                case Name(id), Number(value) if value:
                    self.settings.add(address(id))
        for x, *ends in brackets(outline):
            self.keys[address(x.id)] = "read_table", [outline.values[end.id] for end in ends]
        self.fewest_steps = _FEWEST_STEPS
        self.subtracted = dict(self._subtracted())
        self.anchors = dict(self._close_pairs())
        message = 'the range must rise, by a step above 0. Write it as "80 to 140 step 5".'
        if faulty := [given for given in outline.givens if given.note and given.note.falls]:
            raise InputError(*(outline.book.fault(message, given.cells[0]) for given in faulty))

    def _close_pairs(self) -> Iterator[tuple[Given, Given]]:
        """Single givens whose difference is small beside them, as two levels: the later first."""
        outline = self.outline
        places = {g.cells[0]: n for n, g in enumerate(outline.givens) if not g.is_list}
        for cells in outline.differences():
            if all(at in places and at not in self.keys for at in cells):
                first, second = map(outline.value, cells)
                if 0 < abs(first - second) < SPREADS[0] * abs(first):
                    earlier, later = sorted(places[at] for at in cells)
                    yield outline.givens[later], outline.givens[earlier]

    def _subtracted(self) -> Iterator[tuple[Given, tuple[str, float]]]:
        """Lists whose difference is the reading, as a burette's: their scale, and room to move."""
        outline = self.outline
        owners = {at: given for given in outline.givens if given.is_list for at in given.cells}
        for table, column in outline.columns():
            pairs = [arguments(outline.trees.get(at), "-") for at in column.cells]
            cells = lone_cells(side for pair in pairs for side in pair)
            lists = {owners.get(at) for at in cells}
            sizes = [abs(outline.value(at)) for at in column.cells]
            if len(cells) == 2 * len(pairs) and len(lists) == 2 and all(sizes):
                largest = max(abs(outline.value(at)) for at in cells)
                room = min(_scatter(sizes), SPREADS[0]) * min(sizes) / largest
                yield from ((given, (f"{table.id}_scale", room)) for given in lists if given)

    def draw(self, given: Given, spread: float) -> Draw:
        values = self.outline.values_at(given.cells)
        if given.note:
            return self._noted(given, given.note, values)
        if words := self.outline.words.get(given.cells[0]):
            if given.fixed_because or not spread:
                return Draw(given.fixed_because or "others give no answer")
            return Draw(options=tuple(map(float, range(1, len(words) + 1))))
        setting = "a setting" if self.settings.intersection(given.cells) else ""
        reason = given.fixed_because or setting or why_fixed(self.outline, given, values)
        if reason or not spread:
            reason = reason or "other values seldom give a sound answer"
            return Draw(reason, step=self._printed_step(given, values))
        how, keys = self.keys.get(given.cells[0], ("", []))
        if how == "lookup_exact":
            count = max(2, round(len(keys) * spread * 5))
            near = sorted(keys, key=lambda key: abs(key - values[0]))[:count]
            return Draw("the keys of its look-up table", options=tuple(sorted(set(near))))
        if given.is_list:
            return self._list(given, values, spread)
        if anchor := self.anchors.get(given):
            gap = round_to_figures(values[0] - self.outline.value(anchor.cells[0]), 10)
            reach = abs(gap) * min(2 * spread, 0.5)
            own_step = self._step(given, values, abs(values[0]))
            step = min(own_step, self._step(given, [gap], reach))
            ends = round_to_step(gap - reach, step), round_to_step(gap + reach, step)
            return Draw("their difference is what counts", ends, step, anchor=anchor)
        return self._single(given, values[0], spread, keys)

    def _format_decimals(self, given: Given) -> int | None:
        entry = self.outline.book.cells.get(given.cells[0])
        return entry.format.decimals if entry else None

    def _printed_step(self, given: Given, values: list[float]) -> float:
        """So that 2.5 prints as 2.50 where its neighbours or its format have two decimals."""
        decimals = max(*map(decimals_in, values), self._format_decimals(given) or 0)
        is_padded = max(0, min(map(decimals_in, values))) < decimals < 7
        return 10.0**-decimals if is_padded else 0.0

    def _step(self, given: Given, values: list[float], reach: float) -> float:
        """The coarsest that keeps the digits and leaves room to vary."""
        sizes = [abs(value) for value in values if value] or [1.0]
        shown = self._format_decimals(given)
        decimals = min(max(map(decimals_in, sizes)), 5 - magnitude(min(sizes)))
        if any(round_to_figures(size, 5) != size for size in sizes) and not shown:
            decimals = min(decimals, 3 - magnitude(min(sizes)))
        if shown:
            decimals = max(decimals, min(shown, 3 - magnitude(min(sizes))))
        is_counted = decimals <= 0 and (shown == 0 or given.caption.unit in _COUNTED_UNITS)
        steps = (
            round_to_figures(f * 10.0 ** -(decimals + n), 1) for n in range(4) for f in (1, 0.5)
        )
        for step in steps:
            if step * self.fewest_steps <= reach * (1 + 1e-9) or (is_counted and step <= 1):
                break
        return step

    def _noted(self, given: Given, note: Note, values: list[float]) -> Draw:
        numbers = (*(note.ends or ()), *note.options)
        # Beside a cell that shows 5%, both "3 to 8" and "0.03 to 0.08" mean the same.
        is_share = given.cells[0] in self.outline.percentages and not note.is_percent
        scale = 100 if is_share and numbers and max(map(abs, numbers)) * 10 < abs(values[0]) else 1

        def scaled(value: float) -> float:
            return round_to_figures(value * scale, 12)

        if note.options:
            return Draw("as you noted", options=tuple(map(scaled, note.options)))
        if note.spread and any(values):
            _, keys = self.keys.get(given.cells[0], ("", []))
            if given.is_list:
                return replace(self._list(given, values, note.spread), why="as you noted")
            return replace(self._single(given, values[0], note.spread, keys), why="as you noted")
        if not note.ends:
            return Draw("as you noted", step=self._printed_step(given, values))
        low, high = map(scaled, note.ends)
        if note.step:
            step = scaled(note.step)
        else:
            step = self._step(given, [*values, low, high], (high - low) / 2)
        return Draw("as you noted", (low, high), step)

    def _single(self, given: Given, value: float, spread: float, keys: list[float]) -> Draw:
        reach, why = abs(value) * spread, ""
        step = self._step(given, [value], reach)
        least, most = -math.inf, math.inf
        if keys and min(keys) <= value <= max(keys):
            least, most, why = min(keys), max(keys), "inside its look-up table"
        fresh = 1000 if value > 2 else 1
        if "dens" in given.caption.label.lower() and fresh <= value <= 1.03 * fresh:
            least, most, why = fresh, max(value, 1.025 * fresh), "between fresh water and salt"
        ceiling = {"%": 100, "deg": 90, "": 1}.get(given.caption.unit, 0)
        if 0 < value <= ceiling:
            most = min(most, max(value, ceiling - step))
        count = max(1, math.floor(reach / step + 1e-9))
        below = min(count, math.floor(min(value - least, 1e15) / step + 1e-9))
        above = min(count, math.floor(min(most - value, 1e15) / step + 1e-9))
        middle = round_to_step(value, step)
        low, high = (round_to_step(middle + n * step, step) for n in (-below, above))
        if below + above > 60:
            coarse = 10.0 ** magnitude((high - low) / 5)
            low = round_to_step(min(math.ceil(low / coarse - 1e-9) * coarse, middle), step)
            high = round_to_step(max(math.floor(high / coarse + 1e-9) * coarse, middle), step)
        return Draw(why if below + above < 2 * count else "", (low, high), step)

    def _list(self, given: Given, values: list[float], spread: float) -> Draw:
        sizes = sorted(abs(value) for value in values if value)
        step = self._step(given, values, sizes[len(sizes) // 2] * spread)
        gaps = [(b - a) / (abs(a) + abs(b)) for a, b in pairwise(values) if a or b]
        turns = sum(a * b < 0 for a, b in pairwise(gap for gap in gaps if gap))
        scatter = _scatter(sizes)
        if given.caption.unit == "deg" and sizes[-1] > 90:
            return Draw("bearings", step=step, share=spread / 20)
        if given in self.subtracted:
            scale, limit = self.subtracted[given]
            if len(values) > 2 and is_ordered(values):
                limit = min(limit, 0.9 * min(map(abs, gaps)))
            share = float(f"{max(limit * spread / SPREADS[0], step / sizes[-1]):.1g}")
            return Draw(
                "differences kept", step=step, share=share, together=SPREADS[0], scale=scale
            )
        if len(values) > 2 and is_ordered(values):
            share, why = 0.9 * min(map(abs, gaps)), "kept in order"
        elif len(values) > 4 and turns == 1:
            share, why = 0.03, "kept in shape"
        elif scatter < 0.1:
            share, why = scatter, "kept close together"
        else:
            return Draw("", step=step, share=spread)
        share = float(f"{min(share, spread) * 0.95:.1g}")
        return Draw(why, step=step, share=share, together=spread)


def _scatter(sizes: list[float]) -> float:
    return 1 - min(sizes) / max(sizes)
