"""A student who takes the nearest row of a table, and never interpolates."""

import math
from contextlib import suppress
from functools import cache

from grader.authoring.check.draws import percent
from grader.authoring.check.findings import Findings
from grader.marking.accounts import search_script
from problems.formula.folding import with_calls
from problems.formula.look_up import LOOK_UP, NEAREST_ROW
from problems.formula.scalar import compile_cell
from problems.formula.tree import Call
from problems.numbers import round_to_figures, show
from problems.source.toml_lines import KeyPath
from problems.variant import Variant
from problems.worksheet.graph import Node, Worksheet

_TOO_OFTEN = 0.2
# The tolerance that is suggested catches all but this share of the seeds.
_LET_BY = 0.1


class NearestRows:
    def __init__(self, findings: Findings) -> None:
        self.findings = findings
        self._nodes = cache(_by_nearest_rows)
        self._errors: list[float] = []
        self._passes: list[tuple[int, KeyPath]] = []
        self._forgiven = 0
        """The passes that lie outside the tolerance, and look like rounding."""

    def examine(self, variant: Variant, seed: int) -> None:
        worksheet, key = variant.worksheet, variant.key
        if not (nodes := self._nodes(worksheet)):
            return
        lazy = worksheet.carry(variant.known, nodes=nodes)
        numbers = [cell for cell in worksheet.asked if cell.kind.is_number]
        moved = [cell for cell in numbers if lazy.get(cell.id, 0) != key[cell.id] != 0]
        with suppress(KeyError, ValueError):
            # Later cells follow through, so only a look-up's own tolerance can catch it.
            look_ups = [cell for cell in moved if cell.id in nodes] or moved
            error, id = max((abs(lazy[cell.id] / key[cell.id] - 1), cell.id) for cell in look_ups)
            self._errors.append(error)
            typed = {cell.id: show(lazy[cell.id], 9) for cell in numbers}
            if not search_script(variant, typed).judgement.wrong:
                self._forgiven += not all(c.tolerance.accepts(lazy[c.id], key[c.id]) for c in moved)
                owner = worksheet.layout.cells[id].owner
                self._passes.append((seed, variant.template.document.origin(owner)))

    def conclude(self) -> None:
        if len(self._passes) <= _TOO_OFTEN * len(self._errors):
            return
        seed, path = self._passes[0]
        error = sorted(self._errors)[int(_LET_BY * len(self._errors))]
        tolerance = f'"{show(round_to_figures(50 * error, 1))}%"'
        if self._forgiven > _LET_BY * len(self._errors):
            tolerance = f"{{ figures = {min(12, 1 + math.ceil(-math.log10(error)))} }}"
        message = (
            "the nearest row, in place of interpolation, earns full marks for "
            f"{percent(len(self._passes) / len(self._errors))} of seeds. "
            f"tolerance = {tolerance} would tell them apart."
        )
        self.findings.warn("mistake", path, seed, message)


def _by_nearest_rows(worksheet: Worksheet) -> dict[str, Node]:
    nodes = {}
    for id, node in worksheet.nodes.items():
        tree = node.tree
        for function in (LOOK_UP, "interpolate"):
            tree = with_calls(tree, function, lambda call: Call(NEAREST_ROW, call.arguments))
        if tree != node.tree:
            nodes[id] = Node(tree, compile_cell(tree), node.inputs)
    return nodes
