"""The worked solution, and the hints that are its lines."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from problems.asking import cell_label
from problems.drawing import Drawing
from problems.figure import draw_figure
from problems.formula.display import display
from problems.formula.functions import FUNCTIONS
from problems.formula.scalar import compile_cell
from problems.formula.tree import Call, Name, Tree, walk
from problems.numbers import show, with_unit
from problems.question import Part, Question, Table
from problems.template.schema import TOTAL
from problems.variant import Variant
from problems.wording import OPPOSITE
from problems.worksheet.choices import choose, describe
from problems.worksheet.layout import Cell
from problems.worksheet.scope import VariantScope

_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_LONGEST_FORMULA = 160
_SUM = "the sum of the column"


@dataclass(frozen=True)
class Line:
    """One cell's working. In order, the last four fields are its four hints."""

    id: str
    label: str
    uses: tuple[str, ...]
    """The worked cells that its formula reads."""
    text: str
    """The value alone, as a sheet would hold it."""
    meaning: str
    formula: str
    with_numbers: str
    result: str

    @property
    def working(self) -> str:
        """`GM = KM − KG = 9.5 − 8.5714 = 0.92857 m`"""
        symbol, _, result = self.result.partition(" = ")
        numbers = self.with_numbers.removeprefix(f"{symbol} = ")
        if self.formula.startswith(f"{symbol} if "):
            return f"{self.formula}. Is {numbers}? {result.capitalize()}."
        lead, _, formula = self.formula.partition(" = ")
        is_in_words = lead != symbol
        steps = [symbol, *(() if is_in_words or formula == _SUM else (formula,))]
        if numbers.replace("−", "-") != self.text:
            steps.append(numbers)
        equation = " = ".join([*dict.fromkeys(steps), result])
        return f"{self.formula.rstrip('.')}. {equation}" if is_in_words else equation


@dataclass(frozen=True)
class Solution:
    question: Question
    lines: Mapping[str, Line]
    """By cell id, in working order, with the cells that are not asked for."""
    conventions: tuple[str, ...]
    figure: Drawing | None

    def column_rules(self, table: str) -> list[str]:
        """How a table's columns are worked, one line for each."""
        prefix = f"{table}."
        asked = {box.id for box in self.question.boxes}
        rules = (
            line.formula
            for id, line in self.lines.items()
            if id.startswith(prefix) and id in asked and not line.formula.startswith("Σ")
        )
        return [
            rule
            for rule in dict.fromkeys(rules)
            if len(set(rule.split(" = "))) > 1 or " = " not in rule
        ]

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
    lines = {id: _line(worksheet.layout.cells[id], scope) for id in worksheet.nodes}
    conventions = describe(variant.template, worksheet.choices)
    return Solution(variant.question, lines, conventions, draw_figure(variant.scope, solved=True))


def value_text(cell: Cell, value: float) -> str:
    """Five figures, or more where the cell's tolerance needs them."""
    if cell.kind.yes_no:
        return "yes" if value else "no"
    texts = (show(value, figures) for figures in range(5, 16))
    allowed = cell.tolerance.allowance(value) / (1 if cell.tolerance.sets_precision else 4)
    return next((text for text in texts if abs(float(text) - value) <= allowed), repr(value))


def _line(cell: Cell, scope: VariantScope) -> Line:
    tree, value = scope.worksheet.nodes[cell.id].tree, scope[cell.id]
    label, text = cell_label(cell, scope), value_text(cell, value)
    is_sum = cell.working.formula is None
    formula = display(tree, lambda node: _symbol(node, cell, scope))
    if is_sum:
        formula = _SUM
    elif len(formula) > _LONGEST_FORMULA or any(map(_is_opaque, walk(tree))):
        formula = str(cell.working.formula)
    result = (
        text if cell.kind.yes_no else with_unit(text.replace("-", "−", value < 0), cell.kind.unit)
    )
    if cell.kind.positive and value:
        is_positive = value * (scope[cell.flipped_by] if cell.flipped_by else 1) > 0
        result += f" ({cell.kind.positive if is_positive else OPPOSITE[cell.kind.positive]})"
    lead = f"{cell.symbol} if" if cell.kind.yes_no else f"{cell.symbol} ="
    return Line(
        cell.id,
        label,
        scope.worksheet.nodes[cell.id].inputs,
        text,
        meaning=cell.hint or ("Add up the column, with its signs." if is_sum else f"{label}."),
        formula=cell.working.method or f"{lead} {formula}",
        with_numbers=f"{cell.symbol} = {display(tree, lambda node: _number(node, scope))}",
        result=f"{cell.symbol} = {result}",
    )


def _is_opaque(tree: Tree) -> bool:
    """A call on whole lists, which would not read as arithmetic."""
    return isinstance(tree, Call) and (
        FUNCTIONS[tree.function].kind in ("arrange", "summary", "column") or tree.function == "if"
    )


def _symbol(tree: Tree, within: Cell, scope: VariantScope) -> str | None:
    if not isinstance(tree, Name):
        return None
    cell = scope.worksheet.layout.cells.get(tree.id)
    if cell is None:
        name, _, item = tree.id.partition(".")
        symbol = scope.worksheet.template.file.given[name].symbol or name
        is_own_row = within.row == item
        return symbol if is_own_row else symbol + item.translate(_LOWERED)
    if cell.row_index is None or (cell.row == within.row and cell.table):
        return cell.symbol
    suffix = cell.row.translate(_LOWERED) if cell.row.isdigit() else f"[{cell.row}]"
    return cell.symbol + suffix


def _number(tree: Tree, scope: VariantScope) -> str | None:
    if isinstance(tree, Name):
        is_worked = tree.id in scope.worksheet.nodes
        return show(scope[tree.id], 5 if is_worked else 14)
    return show(compile_cell(tree)(scope.cell_values)) if _is_opaque(tree) else None
