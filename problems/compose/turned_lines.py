"""The lines of a solution that are worked backwards."""

from collections.abc import Callable, Mapping
from functools import cached_property

from problems.compose.as_worked import as_worked
from problems.compose.line import Line, symbol_of
from problems.formula.display import display
from problems.formula.equation import INNER, Equation
from problems.formula.look_up import LOOK_UP
from problems.formula.scalar import compile_cell
from problems.formula.tree import Call, Name, Number, Tree, functions_in, names_in, substituted
from problems.numbers import show
from problems.template.turn import Move
from problems.worksheet.layout import Cell
from problems.worksheet.scope import VariantScope
from problems.worksheet.turned_graph import TurnedWorksheet

_LONGEST_EQUATION = 110
_MOST_STEPS_WRITTEN_IN = 12


class TurnedLine(Line):
    """A later step's formula, turned round."""

    def __init__(self, cell: Cell, scope: VariantScope) -> None:
        super().__init__(cell, scope)
        assert isinstance(scope.worksheet, TurnedWorksheet) and cell.found_by
        self._move: Move = cell.found_by
        self._relations = scope.worksheet.relations
        self._forward = self._relations.worksheet.layout
        self._source = self._forward.cells[self._move.formula_of]

    def _symbol(self, leaf: Tree) -> str | None:
        """A cell that this question is without still has its symbol in the problem."""
        if not isinstance(leaf, Name):
            return None
        name, layout = Name(leaf.id.removeprefix(INNER)), self._scope.worksheet.layout
        return symbol_of(name, self._cell, layout if name.id in layout.cells else self._forward)

    @property
    def explanation(self) -> str:
        tree = self._relations.ways[self._source.id][self._move.way]
        result = self._symbol(Name(self._source.id))
        if self._source.working.formula is None:
            return "The total of the column is known. Take any other rows from it."
        rule = f"{result} = {display(tree, self._symbol)}"
        if LOOK_UP in functions_in(tree):
            return f"Enter the table with {result}, and read it the other way."
        is_plain = len(rule) <= _LONGEST_EQUATION and not self._source.working.method
        return f"Rearrange {rule if is_plain else f'the formula for {result}'}."


class SolvedLine(TurnedLine):
    """An unknown that enters its formula more than once, or that cannot be freed from it."""

    @cached_property
    def _equation(self) -> Equation:
        equation = Equation.of(self._node.tree)
        assert equation
        return equation

    @cached_property
    def _values(self) -> dict[str, float]:
        """With the answer put in for the unknown."""
        values = {**self._scope.cell_values, self._equation.unknown: self._scope[self.id]}
        for name, tree in self._equation.steps:
            values[name] = compile_cell(tree)(values)
        return values

    @property
    def explanation(self) -> str:
        result = self._symbol(Name(self._source.id))
        return (
            f"Write {result} in terms of {self._cell.symbol}, and set it equal to its known value. "
            "Solve that equation by algebra or by trial."
        )

    @property
    def formula(self) -> str:
        equation, result = self._equation, self._symbol(Name(self._source.id))
        rules = [(result, equation.left), *((self._symbol(Name(n)), t) for n, t in equation.steps)]
        first, *others = (f"{name} = {self._shown(tree, self._symbol)}" for name, tree in rules)
        return f"{first}, where {'; '.join(others)}" if others else first

    @property
    def with_numbers(self) -> str:
        left, others = self._in_full(self._number)
        equation = f"{left} = {self._numbers(self._equation.right)}"
        return f"{equation}, where {'; '.join(others)}" if others else equation

    def _ending_in(self, outcome: str) -> str:
        def put_back(leaf: Tree) -> str | None:
            if isinstance(leaf, Name) and leaf.id.startswith(INNER):
                return show(self._values[leaf.id])
            return self._number(leaf)

        left, others = self._in_full(put_back)
        inner = (f"{self._symbol(Name(n))} = {put_back(Name(n))}" for n, _ in self._equation.steps)
        result = show(compile_cell(self._equation.left)(self._values))
        check = ", ".join([*(inner if others else ()), f"{left} = {result}"])
        return f"{self.with_numbers}. So {self._cell.symbol} = {outcome}. Check: {check}."

    @property
    def in_brief(self) -> str:
        return f"Solve {self.with_numbers}"

    @property
    def general_rule(self) -> str:
        return ""

    def _in_full(self, word: Callable[[Tree], str | None]) -> tuple[str, list[str]]:
        """The left side as one expression if that is short; or else with its steps beside it."""
        equation, written = self._equation, dict[str, Tree]()
        if len(equation.steps) <= _MOST_STEPS_WRITTEN_IN:
            for name, tree in equation.steps:
                written[name] = substituted(as_worked(tree, self._values), written)
            whole = substituted(as_worked(equation.left, self._values), written)
            for tree in (whole, _gathered(whole, self._values)):
                if len(display(tree, self._number)) <= _LONGEST_EQUATION:
                    return display(tree, word), []
        steps = [(self._symbol(Name(name)), tree) for name, tree in equation.steps]
        left = self._shown(_gathered(equation.left, self._values), word)
        gathered = ((name, _gathered(tree, self._values)) for name, tree in steps)
        return left, [f"{name} = {self._shown(tree, self._number)}" for name, tree in gathered]

    def _shown(self, tree: Tree, word: Callable[[Tree], str | None]) -> str:
        return display(as_worked(tree, self._values), word)

    def _number(self, leaf: Tree) -> str | None:
        if not isinstance(leaf, Name):
            return None
        if leaf.id.startswith(INNER):
            return self._symbol(leaf)
        return self._numbers(leaf).replace("−", "-")


def _gathered(tree: Tree, values: Mapping[str, float]) -> Tree:
    """With all the arithmetic done that does not touch the unknown."""
    tree = as_worked(tree, values)

    def is_settled(part: Tree) -> bool:
        return not any(name.startswith(INNER) for name in names_in(part))

    if not isinstance(tree, Call):
        return tree
    if is_settled(tree) and tree.function != "join":
        return Number(compile_cell(tree)(values))
    parts = list(tree.arguments)
    if tree.function in ("sum", "total") and (settled := tuple(filter(is_settled, parts))):
        parts = [Call("sum", settled), *(part for part in parts if not is_settled(part))]
    return Call(tree.function, tuple(_gathered(part, values) for part in parts))
