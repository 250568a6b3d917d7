"""The worked solution."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from problems.compose.line import Line
from problems.compose.question_builder import pictures
from problems.compose.worded_lines import line_of
from problems.drawing import Drawing
from problems.picture import Picture
from problems.question import Part, Question, Table
from problems.template.schema import TOTAL
from problems.template.template import Template, once_per_template
from problems.variant import Variant
from problems.worksheet.choices import choose, describe
from problems.worksheet.graph import Worksheet
from problems.worksheet.scope import VariantScope


@dataclass(frozen=True)
class Solution:
    question: Question
    lines: Mapping[str, Line]
    """By cell id, in working order, with the cells that are not asked for."""
    conventions: tuple[str, ...]
    figure: Drawing | None
    results: frozenset[str]
    """The ids of the final answers."""
    _rules: dict[str, list[str]] = field(repr=False, compare=False)
    pictures: tuple[Picture, ...] = ()

    def column_rules(self, table: str) -> list[str]:
        """How a table's columns are worked, one line for each."""
        if table not in self._rules:
            rules: dict[str, dict[str, None]] = {}
            in_table = {box.id for t in self.question.tables if t.id == table for box in t.boxes}
            for id, line in self.lines.items():
                if id in in_table and line.is_rule:
                    rules.setdefault(id.rpartition(".")[2], {})[line.formula] = None
            self._rules[table] = [";  ".join(formulas) for formulas in rules.values()]
        return list(self._rules[table])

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
                if "." not in used or f".{TOTAL}." in used or self.lines[used].is_backward:
                    yield used


def solve(variant: Variant, choices: Mapping[str, float] | None = None) -> Solution:
    """Pass a report's `choices` to follow that student's own conventions."""
    variant = variant.with_every_box
    worksheet = variant.worksheet_under(choose(variant.choices, choices or {}))
    values = variant.key if worksheet is variant.worksheet else worksheet.solve(variant.known)
    scope = VariantScope(worksheet, variant.scope.givens, values)
    lines = {
        id: line_of(worksheet.layout.cells[id], scope)
        for id in (*worksheet.nodes, *worksheet.layout.by_hand)
    }
    conventions = describe(variant.template, worksheet.choices)
    results = frozenset(cell.id for cell in worksheet.asked if worksheet.layout.is_result(cell))
    figure = variant.drawings.draw(solved=True)
    rules = _column_rules_of(variant.template, worksheet)
    return Solution(
        variant.question, lines, conventions, figure, results, rules, pictures(scope, "solution")
    )


@once_per_template
def _column_rules_of(_: Template, worksheet: Worksheet) -> dict[str, list[str]]:
    """Filled as they are asked for. They hold no number, so all variants share them."""
    return {}
