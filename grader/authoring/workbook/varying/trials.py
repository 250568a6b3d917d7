"""The outline worked with many draws of its givens, in full and to three figures."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import partial
from random import Random

from grader.authoring.check.longhand import longhand_value
from grader.authoring.workbook.formulas.values import computed, name_of
from grader.authoring.workbook.layout.outline import Given, Outline
from grader.authoring.workbook.varying.ranges import Draw
from grader.files.workbook.book import Address
from problems.formula.scalar import compile_cell
from problems.formula.tree import Call, Tree
from problems.numbers import round_to_figures

_MOST_DRAWS = 300
_FEWEST_DRAWS = 40
_EFFORT = 150_000
_FIGURES = 3

Values = dict[str, float]


class Trials:
    def __init__(self, outline: Outline, draws: Mapping[Given, Draw]) -> None:
        cells = [(at, name_of(at).id, compile_cell(tree)) for at, tree in outline.trees.items()]
        size = sum(tree.size if isinstance(tree, Call) else 1 for tree in outline.trees.values())
        self.draws = draws
        self.count = max(_FEWEST_DRAWS, min(_MOST_DRAWS, _EFFORT // size))
        self.usable: list[Values] = []
        self._rounded: list[Values] = []
        self.undefined: Counter[Address] = Counter()
        """How often each cell was the first with no value."""
        used = {name_of(at).id: outline.value(at) for at in outline.read_cells()}
        varied = [
            (draw, [name_of(at).id for at in given.cells], outline.values_at(given.cells))
            for given, draw in draws.items()
            if draw.varies
        ]
        chance = Random(0)
        for _ in range(self.count):
            values = dict(used)
            scales: Values = {}
            for draw, ids, own in varied:
                values.update(zip(ids, draw.sample(own, chance, scales), strict=True))
                if draw.anchor:
                    values[ids[0]] += values[name_of(draw.anchor.cells[0]).id]
            rounded = dict(values)
            for at, id, compute in cells:
                values[id] = computed(compute, values)
                if not math.isfinite(values[id]):
                    self.undefined[at] += 1
                    break
                rounded[id] = round_to_figures(computed(compute, rounded), _FIGURES)
            else:
                self.usable.append(values)
                self._rounded.append(rounded)

    def of(self, tree: Tree) -> list[float]:
        """Its value in each usable draw that gives it one."""
        compute = compile_cell(tree)
        found = (computed(compute, values) for values in self.usable)
        return [round_to_figures(value, 10) for value in found if math.isfinite(value)]

    def passing(self, tests: Iterable[Tree]) -> set[int]:
        computes = list(map(compile_cell, tests))
        return {
            index
            for index, values in enumerate(self.usable)
            if all(computed(compute, values) == 1 for compute in computes)
        }

    def longhand(self, tree: Tree) -> float:
        """The share by which rounding within the formula itself often moves it."""
        compute, shares = compile_cell(tree), [0.0]
        for values in self.usable[:_FEWEST_DRAWS]:
            full = computed(compute, values)
            rounded = computed(partial(longhand_value, tree, figures=_FIGURES), values)
            if full and math.isfinite(rounded - full):
                shares.append(abs(rounded / full - 1))
        return sorted(shares)[len(shares) * 95 // 100]

    def rounding(self, tree: Tree) -> float:
        """About the most that working to three figures moves it."""
        compute = compile_cell(tree)
        pairs = zip(self.usable, self._rounded, strict=True)
        moves = (
            abs(computed(compute, full) - computed(compute, rounded)) for full, rounded in pairs
        )
        errors = sorted(move for move in moves if math.isfinite(move))
        return errors[len(errors) * 97 // 100] if errors else 0.0
