"""One line of working, in words, symbols and numbers."""

from functools import lru_cache

from problems.compose.as_worked import BETWEEN_ROWS, ROWS, as_worked, between_any_rows
from problems.compose.givens_text import IN_WORDS, to_step
from problems.compose.key_text import key_answer, key_digits, side_of, value_text, with_side
from problems.compose.question_builder import cell_label
from problems.formula.display import display
from problems.formula.folding import with_calls
from problems.formula.functions import FUNCTIONS
from problems.formula.scalar import compile_cell
from problems.formula.tree import Call, Name, Number, Tree, functions_in, walk
from problems.numbers import show, with_unit
from problems.phrases import subscript
from problems.template.imperial import feet_and_inches
from problems.template.template import Template, once_per_template
from problems.worksheet.graph import Node, Worksheet
from problems.worksheet.layout import Cell, Layout
from problems.worksheet.scope import VariantScope

_LONGEST_FORMULA = 160
_ON_LISTS = ("arrange", "summary", "column")


class Line:
    """`meaning`, `formula`, `with_numbers` and `result` are its four hints, in order.

    Each is worded when asked for, since most cells of a table show only their value.
    """

    def __init__(self, cell: Cell, scope: VariantScope) -> None:
        self.id = cell.id
        self._cell = cell
        self._scope = scope

    @property
    def _node(self) -> Node:
        return self._scope.worksheet.nodes[self.id]

    def _symbols(self, tree: Tree) -> str:
        layout = self._scope.worksheet.layout
        return display(tree, lambda leaf: symbol_of(leaf, self._cell, layout))

    def _numbers(self, tree: Tree) -> str:
        scope = self._scope
        return display(as_worked(tree, scope.cell_values), lambda leaf: _number(leaf, scope))

    @property
    def label(self) -> str:
        return cell_label(self._cell, self._scope)

    @property
    def uses(self) -> tuple[str, ...]:
        """The worked cells that its formula reads."""
        return self._node.inputs

    @property
    def is_backward(self) -> bool:
        return self._cell.found_by is not None

    @property
    def text(self) -> str:
        """The value alone, as a sheet would hold it."""
        return value_text(self._cell, self._scope.cell_values[self.id])

    @property
    def meaning(self) -> str:
        return self.explanation or f"{self.label}."

    @property
    def explanation(self) -> str:
        """What there is to say beyond its label, if anything."""
        return self._cell.hint or ("Add up the column, with its signs." if self._is_sum else "")

    @property
    def formula(self) -> str:
        cell = self._cell
        symbols = "the sum of the column" if self._is_sum else self._in_symbols
        return cell.working.method or f"{cell.symbol} {'if' if cell.kind.yes_no else '='} {symbols}"

    @property
    def with_numbers(self) -> str:
        return f"{self._cell.symbol} = {self._in_numbers}"

    @property
    def result(self) -> str:
        return f"{self._cell.symbol} = {self._in_full_figures}"

    @property
    def working(self) -> str:
        """`GM = KM − KG = 9.5 − 8.5714 = 0.929 m`"""
        return self._ending_in(self._outcome)

    @property
    def unrounded_working(self) -> str:
        return self._ending_in(self._in_full_figures) if self._cell.kind.is_number else self.working

    def _ending_in(self, outcome: str) -> str:
        cell, method = self._cell, self._cell.working.method
        if cell.kind.yes_no:
            return f"{self.formula.rstrip('.')}. Is {self._in_numbers}? {self.text.capitalize()}."
        is_equation = method.startswith(f"{cell.symbol} = ")
        steps = [method if is_equation else cell.symbol]
        if not method and not self._is_sum and self._says_more_than_its_symbol:
            steps.append(self._in_symbols)
        text = self.text
        if isinstance(self._node.tree, Call):
            numbers = self._in_numbers
            if numbers.replace("−", "-") != text:
                steps.append(numbers)
        equation = " = ".join([*dict.fromkeys(steps), outcome])
        return f"{method.rstrip('.')}. {equation}" if method and not is_equation else equation

    @property
    def in_brief(self) -> str:
        """For a mark scheme, which has the answer beside it: `KM − KG = 9.5 − 8.5714`."""
        cell, tree = self._cell, self._node.tree
        numbers = self._in_numbers if isinstance(tree, Call) else ""
        if cell.kind.yes_no:
            return f"Is {numbers}?"
        if method := cell.working.method:
            return (
                f"{method} = {numbers}"
                if numbers and method.startswith(f"{cell.symbol} = ")
                else method
            )
        if isinstance(tree, Call) and tree.function in BETWEEN_ROWS:
            return f"From the table, at {self._numbers(tree.arguments[0])}"
        if isinstance(tree, Name):
            return self._in_symbols if self._says_more_than_its_symbol else ""
        rule = self.general_rule.removeprefix(f"{cell.symbol} = ")
        return " = ".join(dict.fromkeys(filter(None, (rule, numbers))))

    @property
    def general_rule(self) -> str:
        """The formula where it is arithmetic on symbols, and so gives no value away; or nothing."""
        tree = self._node.tree
        is_plain = isinstance(tree, Call) and not any(map(_is_opaque, walk(tree)))
        is_plain = is_plain and len(self._symbols(tree)) <= _LONGEST_FORMULA
        is_told = is_plain and not self._cell.working.method and self._says_more_than_its_symbol
        return self.formula if is_told else ""

    @property
    def is_rule(self) -> bool:
        """Whether its formula tells more than its column's heading or the word Total does."""
        is_worked = self._cell.asked and not self._is_sum
        return is_worked and bool(self._cell.working.method or self._says_more_than_its_symbol)

    @property
    def _says_more_than_its_symbol(self) -> bool:
        """Not so `sin φ = sin(φ)`, or a bare number, which the result repeats."""
        is_constant = isinstance(self._node.tree, Number) and not self._cell.table
        return not is_constant and _bare(self._in_symbols) != _bare(self._cell.symbol)

    @property
    def _is_sum(self) -> bool:
        return self._cell.working.formula is None

    @property
    def _in_symbols(self) -> str:
        layout = self._scope.worksheet.layout
        return _in_symbols(layout.template, layout, self.id, self._node)

    @property
    def _in_numbers(self) -> str:
        return self._numbers(self._node.tree)

    @property
    def answer(self) -> str:
        """As a key prints it: `21.1 cm by the stern`."""
        return key_answer(self._cell, self._scope[self.id], self._choices)

    @property
    def bare_answer(self) -> str:
        """For a column whose heading has the unit."""
        if not self._cell.kind.is_number:
            return self.text
        return key_answer(self._cell, self._scope[self.id], self._choices, bare=True)

    @property
    def _choices(self) -> dict[str, float]:
        return dict(self._scope.worksheet.choices)

    @property
    def is_worked_on(self) -> bool:
        """Whether a later line reads it."""
        worksheet = self._scope.worksheet
        return self.id in _read_by_others(worksheet.template, worksheet)

    @property
    def _outcome(self) -> str:
        """A result is rounded, after the figures that any later line goes on with."""
        cell, text = self._cell, self.text
        if not (cell.kind.is_number and self._scope.worksheet.layout.is_result(cell)):
            return self._in_full_figures
        if self.is_worked_on and float(text) != float(key_digits(cell, self._scope[self.id])):
            return f"{_with_minus(text)} ≈ {self.answer}"
        return self.answer

    @property
    def _in_full_figures(self) -> str:
        cell, value = self._cell, self._scope[self.id]
        if not cell.kind.is_number:
            return self.answer
        text = with_unit(_with_minus(self.text), cell.kind.unit)
        if cell.feet_inches:
            return f"{text} ({feet_and_inches(value)})"
        if not (side := side_of(cell, value, self._choices)):
            return text
        return with_side(text.removeprefix("−"), side) if side in IN_WORDS else f"{text} ({side})"


def _with_minus(digits: str) -> str:
    return f"−{digits[1:]}" if digits.startswith("-") else digits


@once_per_template
def _read_by_others(_: Template, worksheet: Worksheet) -> set[str]:
    return {id for node in worksheet.nodes.values() for id in node.inputs}


@lru_cache(maxsize=1024)
def _bare(symbols: str) -> str:
    return symbols.translate(str.maketrans("", "", " ()×"))


def _is_opaque(tree: Tree) -> bool:
    """A call on whole lists, which would not read as arithmetic."""
    return isinstance(tree, Call) and (
        FUNCTIONS[tree.function].kind in _ON_LISTS or tree.function == "if"
    )


@once_per_template
def _in_symbols(_: Template, layout: Layout, id: str, node: Node) -> str:
    """Or by whole columns, as the author wrote it, where cells would not read as arithmetic."""
    cell, spelt_out = layout.cells[id], node.tree
    for function in BETWEEN_ROWS:
        spelt_out = with_calls(spelt_out, function, between_any_rows)
    text = display(spelt_out, lambda tree: symbol_of(tree, cell, layout))
    is_long = len(text) > _LONGEST_FORMULA and spelt_out == node.tree
    has_lists = any(FUNCTIONS[name].kind in _ON_LISTS for name in functions_in(spelt_out))
    written = layout.template.trees.get((*cell.owner, "formula"))
    if written is None or cell.found_by or not (is_long or has_lists):
        return text
    return display(written, lambda tree: _column_symbol(tree, cell, layout), has_lists=True)


def _column_symbol(tree: Tree, within: Cell, layout: Layout) -> str | None:
    if not isinstance(tree, Name):
        return None
    column = layout.symbols.get(f"{within.table}.{tree.id}") or layout.symbols.get(tree.id)
    if type(column) is tuple and column and column[0].id in layout.cells:
        return layout.cells[column[0].id].symbol
    return symbol_of(tree, within, layout)


def symbol_of(tree: Tree, within: Cell, layout: Layout) -> str | None:
    if not isinstance(tree, Name):
        return None
    cell, within = layout.cells.get(tree.id), within.moved_from or within
    if cell is None:
        first, _, row = tree.id.rpartition(".")
        if row in ROWS and first in layout.cells:
            return f"{layout.cells[first].symbol}[{row}]"
        name, _, item = tree.id.partition(".")
        given = layout.template.file.given.get(name)
        symbol = (given.symbol or name) if given else name.removeprefix("$")
        if item in ROWS:
            return f"{symbol}[{item}]"
        is_own_row = within.row == item
        return symbol if is_own_row else symbol + subscript(item)
    if not cell.table or cell.row == within.row or cell.symbol.startswith("Σ"):
        return cell.symbol
    return cell.symbol + cell.row_suffix


def _as_printed(id: str, scope: VariantScope) -> str:
    """A given, or a printed cell that shows one, with the digits of its step."""
    name = scope.worksheet.printed_givens.get(id) or id
    given = scope.template.file.given.get(name.partition(".")[0])
    return to_step(scope[id], given.step if given else None)


def _number(tree: Tree, scope: VariantScope) -> str | None:
    if isinstance(tree, Name):
        is_worked = tree.id in scope.worksheet.nodes
        text = show(scope[tree.id], 5) if is_worked else _as_printed(tree.id, scope)
        # Twelfths of a foot never end.
        return show(scope[tree.id], 6) if len(text) > 14 and scope.template.imperial else text
    return show(compile_cell(tree)(scope.cell_values)) if _is_opaque(tree) else None
