"""The worked solution."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from problems.drawing import Drawing
from problems.figure import draw_figure
from problems.line import Line, value_text
from problems.question import Part, Question, Table
from problems.template.schema import TOTAL
from problems.variant import Variant
from problems.worksheet.choices import choose, describe
from problems.worksheet.scope import VariantScope

__all__ = ["Line", "Solution", "solve", "value_text"]


@dataclass(frozen=True)
class Solution:
    question: Question
    lines: Mapping[str, Line]
    """By cell id, in working order, with the cells that are not asked for."""
    conventions: tuple[str, ...]
    figure: Drawing | None
    results: frozenset[str]
    """The ids of the final answers."""

    def column_rules(self, table: str) -> list[str]:
        """How a table's columns are worked, one line for each."""
        rules: dict[str, dict[str, None]] = {}
        for id, line in self.lines.items():
            if id.startswith(f"{table}.") and line.is_rule:
                rules.setdefault(id.rpartition(".")[2], {})[line.formula] = None
        return [";  ".join(formulas) for formulas in rules.values()]

    def steps(self, part: Part) -> list[Table | Line]:
        """A part's tables and lines, with a line for each value that is used but not asked for."""
        asked = {box.id for box in self.question.boxes}
        shown: list[Table | Line] = []
        for block in part.blocks:
            boxes = block.boxes if isinstance(block, Table) else (block,)
            behind = (id for box in boxes for id in self._unasked_behind(box.id, asked))
            shown += [self.lines[id] for id in dict.fromkeys(behind) if self.lines[id] not in shown]
            shown.append(block if isinstance(block, Table) else self.lines[block.id])
        return shown

    def _unasked_behind(self, id: str, asked: set[str]) -> Iterator[str]:
        for used in self.lines[id].uses:
            if used not in asked:
                asked.add(used)
                yield from self._unasked_behind(used, asked)
                # A column's own cells would bury the working; their total stands for them.
                if "." not in used or f".{TOTAL}." in used:
                    yield used


def solve(variant: Variant, choices: Mapping[str, float] | None = None) -> Solution:
    """Pass a report's `choices` to follow that student's own conventions."""
    worksheet = variant.worksheet_under(choose(variant.choices, choices or {}))
    scope = VariantScope(worksheet, variant.scope.givens, worksheet.solve(variant.known))
    lines = {id: Line(worksheet.layout.cells[id], scope) for id in worksheet.nodes}
    conventions = describe(variant.template, worksheet.choices)
    results = frozenset(cell.id for cell in worksheet.asked if worksheet.layout.is_result(cell))
    figure = draw_figure(variant.scope, solved=True)
    return Solution(variant.question, lines, conventions, figure, results)
