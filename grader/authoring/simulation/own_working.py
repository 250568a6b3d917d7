"""The lines that a simulated student writes, where the working is free."""

from collections.abc import Iterator
from dataclasses import dataclass

from grader.authoring.simulation.student import Worked
from problems.compose.as_worked import as_worked
from problems.compose.givens_text import IN_WORDS, direction_of
from problems.compose.line import symbol_of
from problems.formula.dice import Dice
from problems.formula.display import PHRASES, display
from problems.formula.evaluate import ARITHMETIC_ERRORS
from problems.formula.scalar import compile_cell
from problems.formula.tree import Call, Name, Tree, functions_in
from problems.numbers import show, with_unit
from problems.question import WORKING, Box, Printed, Table
from problems.template.schema import TOTAL
from problems.variant import Variant
from problems.worksheet.layout import Cell


@dataclass(frozen=True, kw_only=True)
class Style:
    """One person's way of setting out working."""

    times: str = " x "
    between_columns: str = ""
    """Empty: each product of a table is written as a sum of its own."""
    has_formulas: bool = False
    """A step is written in symbols before its numbers are put in."""
    runs_down: bool = False
    """Each `=` after the first starts a new line."""
    has_long_names: bool = False
    has_units: bool = True
    has_sides: bool = False
    """A result is `2.5 to port`, and not signed."""
    is_ascii: bool = False
    skips: float = 0.0
    """The share of the steps that are done on the calculator and not written."""


STYLES = (
    Style(between_columns="  ", skips=0.1),
    Style(between_columns=" | ", has_formulas=True, runs_down=True, has_sides=True),
    Style(times="*", has_units=False, is_ascii=True, skips=0.25),
    Style(times=" × ", has_long_names=True, has_sides=True),
    Style(times=" X ", between_columns=" ", runs_down=True, has_long_names=True, skips=0.15),
)

_LONGEST_EXPRESSION = 90
_STRAY_SHARE = 0.3
_IN_ASCII = {"sin⁻¹": "asin", "cos⁻¹": "acos", "tan⁻¹": "atan", "²": "^2", "³": "^3", "⁴": "^4"}
_IN_ASCII |= {"π": "pi", " / ": "/"}


def free_entries(variant: Variant, worked: Worked, style: Style, dice: Dice) -> dict[str, str]:
    """The results in their boxes, and the lines."""
    cells = variant.worksheet.layout.cells
    boxes = {id: text for id, text in worked.typed.items() if cells[id].has_box}
    return boxes | {WORKING: working_text(variant, worked, style, dice)}


def working_text(variant: Variant, worked: Worked, style: Style, dice: Dice) -> str:
    """A step that went wrong is always written, with the numbers that were really used."""
    writer = _Writer(worked, style, dice)
    steps = [
        lines
        for part in variant.with_every_box.bare_question.parts
        for block in part.blocks
        if (lines := [*(writer.table(block) if isinstance(block, Table) else writer.step(block))])
    ]
    if steps and dice.share() < _STRAY_SHARE:
        steps.insert(dice.below(len(steps)) + 1, [_stray_line(variant, style, dice)])
    return "\n".join(line for lines in steps for line in lines)


def _stray_line(variant: Variant, style: Style, dice: Dice) -> str:
    """A note, a given copied out, or a sum that leads nowhere."""
    data = [datum for datum in variant.bare_question.data if isinstance(datum.value, float)]
    lines = ["check units", "see sketch"]
    if data:
        datum = dice.pick(data)
        lines.append(f"{datum.symbol or datum.label} = {with_unit(datum.text, datum.unit)}")
        if isinstance(datum.value, float):
            lines.append(f"{show(datum.value, 8)}{style.times}7 = {show(datum.value * 7, 8)} no")
    return dice.pick(lines)


class _Writer:
    def __init__(self, worked: Worked, style: Style, dice: Dice) -> None:
        self._worked, self._style, self._dice = worked, style, dice
        self._layout = worked.worksheet.layout
        self._skipped: set[str] = set()

    def step(self, box: Box) -> Iterator[str]:
        cell, style, typed = self._layout.cells[box.id], self._style, self._worked.typed
        if box.id not in typed or cell.kind.is_worded:
            return
        if cell.kind.yes_no:
            yield f"{box.label} {typed[box.id]}"
        elif not self._skips(cell):
            name = cell.heading.partition(", ")[0] if style.has_long_names else cell.symbol
            formula = self._in_symbols(cell) if style.has_formulas else ""
            first, *rest = dict.fromkeys(filter(None, (formula, *self._sum(cell))))
            chain = [f"{name} = {first}", *(f"= {link}" for link in rest)]
            yield from chain if style.runs_down else [" ".join(chain)]

    def table(self, table: Table) -> Iterator[str]:
        typed, between = self._worked.typed, self._style.between_columns
        if between and any(box.id in typed for box in table.boxes):
            headings = (column.symbol or column.heading for column in table.columns)
            yield between.join((table.row_heading, *headings)).strip()
        for row in table.rows:
            cells = [cell for cell in row.cells if cell]
            boxes = [cell for cell in cells if isinstance(cell, Box) and cell.id in typed]
            if boxes and between:
                yield between.join((row.label, *filter(None, map(self._in_row, cells))))
                continue
            for box in boxes:
                cell = self._layout.cells[box.id]
                name = cell.symbol if row.id == TOTAL else f"{cell.symbol} ({row.label})"
                # A multiplier, or a value that is only copied, shows in the product that uses it.
                chain, tree = [*self._sum(cell)], self._worked.nodes[box.id].tree
                is_plain = not chain[1:] and (cell.tolerance.exact or not isinstance(tree, Call))
                if not is_plain or box.id in self._worked.gone_wrong:
                    yield " = ".join((name, *chain))

    def _in_row(self, cell: Box | Printed) -> str:
        if isinstance(cell, Box):
            return self._worked.typed.get(cell.id, "")
        if cell.is_unknown:
            return ""
        return self._number(Name(cell.id)) or "" if cell.is_carried else cell.text

    def _skips(self, cell: Cell) -> bool:
        """Never two steps in a row, which no one could follow."""
        worked = self._worked
        is_needed = self._layout.is_result(cell) or cell.id in worked.gone_wrong
        is_needed = is_needed or not self._skipped.isdisjoint(worked.nodes[cell.id].inputs)
        feeds_an_error = any(cell.id in worked.nodes[id].inputs for id in worked.gone_wrong)
        if is_needed or feeds_an_error or self._dice.share() >= self._style.skips:
            return False
        self._skipped.add(cell.id)
        return True

    def _sum(self, cell: Cell) -> Iterator[str]:
        """The expression in numbers, where there is one, and then its value."""
        if cell.kind.is_number:
            tree = as_worked(self._worked.nodes[cell.id].tree, self._worked.values)
            if isinstance(tree, Call) and not (_is_worded(tree) or self._is_equation(cell)):
                numbers = self._styled(display(tree, self._number))
                if len(numbers) <= _LONGEST_EXPRESSION and numbers != self._worked.typed[cell.id]:
                    yield numbers
        yield self._value(cell)

    def _is_equation(self, cell: Cell) -> bool:
        return bool(self._worked.nodes[cell.id].bounds)

    def _in_symbols(self, cell: Cell) -> str:
        tree = self._worked.nodes[cell.id].tree
        if not isinstance(tree, Call) or any(name in PHRASES for name in functions_in(tree)):
            return ""
        symbols = display(tree, lambda leaf: symbol_of(leaf, cell, self._layout))
        is_plain = len(symbols) <= _LONGEST_EXPRESSION // 2 and not self._is_equation(cell)
        return self._styled(symbols) if is_plain else ""

    def _number(self, tree: Tree) -> str | None:
        """What a textbook would say in words is done in the head."""
        worked = self._worked
        if isinstance(tree, Name):
            figures = 5 if tree.id in worked.nodes else 8
            is_written = tree.id in worked.typed and self._layout.cells[tree.id].kind.is_number
            return worked.typed[tree.id] if is_written else show(worked.values[tree.id], figures)
        try:
            return show(compile_cell(tree)(worked.values)) if _is_worded(tree) else None
        except ARITHMETIC_ERRORS:
            return None

    def _value(self, cell: Cell) -> str:
        text, value = self._worked.typed[cell.id], self._worked.values[cell.id]
        if not cell.kind.is_number:
            return text
        side, positive = "", cell.kind.positive
        is_sided = self._style.has_sides and self._layout.is_result(cell)
        if is_sided and value and positive and positive in IN_WORDS:
            sign = dict(self._worked.worksheet.choices).get(cell.flipped_by or "", 1)
            text, side = text.lstrip("-"), f" {IN_WORDS[direction_of(value * sign, positive)]}"
        has_unit = self._style.has_units and not cell.table
        return (with_unit(text, cell.kind.unit) if has_unit else text) + side

    def _styled(self, text: str) -> str:
        text = text.replace(" × ", self._style.times).replace("−", "-")
        if self._style.is_ascii:
            for sign, letters in _IN_ASCII.items():
                text = text.replace(sign, letters)
        return text


def _is_worded(tree: Tree) -> bool:
    return isinstance(tree, Call) and tree.function in PHRASES
