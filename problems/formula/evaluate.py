"""Running a formula over numbers and lists.

The scope may hold trees in place of numbers. The result is then a tree too, which is how a
column's one formula becomes a formula for each of its cells.
"""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from problems.formula.functions import FUNCTIONS, Function, flatten
from problems.formula.look_up import readings
from problems.formula.spreadsheet_functions import READS_AT
from problems.formula.tree import MAX_LIST, Call, FormulaError, Name, Number, Tree, UndefinedError

Scope = Mapping[str, Any]
Runner = Callable[[Scope], Any]

DICE = "$dice"
"""Where random functions find their dice in a scope. No formula can spell it."""
ABSENT = "$absent"
"""Where a scope lists the givens that were drawn, but that the question will not have."""

ARITHMETIC_ERRORS = (ArithmeticError, ValueError, UndefinedError)


def evaluate(runner: Runner, scope: Scope) -> Any:
    """Run a compiled formula, with Python's complaints turned into ours."""
    try:
        value = runner(scope)
    except (ArithmeticError, ValueError) as error:
        raise undefined(error) from None
    for item in value if type(value) is tuple else (value,):
        if type(item) is float and not math.isfinite(item):
            raise undefined(OverflowError())
    return value


def undefined(error: Exception) -> UndefinedError:
    if isinstance(error, UndefinedError):
        return error
    if isinstance(error, ZeroDivisionError):
        return UndefinedError("the formula divides by zero.")
    if isinstance(error, OverflowError):
        return UndefinedError("the formula gives a number that is too large.")
    return UndefinedError("the formula takes a function outside its range, as a negative root.")


def compile_formula(tree: Tree, functions: Mapping[str, Function] = FUNCTIONS) -> Runner:
    if isinstance(tree, Number):
        value = tree.value
        return lambda _: value
    if isinstance(tree, Name):
        name = tree.id
        return lambda scope: scope[name]
    name, function = tree.function, functions[tree.function]
    parts = [compile_formula(argument, functions) for argument in tree.arguments]
    if name == "if":
        return _compile_if(*parts)
    if name == "has" and isinstance(given := tree.arguments[0], Name):
        id = given.id
        return lambda scope: float(scope.get(id, ()) != () and id not in scope.get(ABSENT, ()))
    if function.kind == "random":
        return lambda scope: _summary(name, function, [scope[DICE], *(p(scope) for p in parts)])
    if function.kind == "each" and len(parts) == 2:
        return _compile_pair(name, function, *parts)
    apply = _APPLY[function.kind]
    return lambda scope: apply(name, function, [part(scope) for part in parts])


def as_tree(value: Any) -> Tree:
    if type(value) is tuple:
        return Call("join", tuple(map(as_tree, value)))
    return Number(value) if type(value) is float else value


def _compile_pair(name: str, function: Function, first: Runner, second: Runner) -> Runner:
    run = function.run

    def pair(scope: Scope) -> Any:
        left, right = first(scope), second(scope)
        if type(left) is float and type(right) is float:
            return run(left, right)
        return _each(name, function, [left, right])

    return pair


def _compile_if(test: Runner, then: Runner, otherwise: Runner) -> Runner:
    def choose(scope: Scope) -> Any:
        outcome = test(scope)
        if type(outcome) is float:
            return then(scope) if outcome else otherwise(scope)
        return _each("if", FUNCTIONS["if"], [outcome, then(scope), otherwise(scope)])

    return choose


def _is_known(values: Any) -> bool:
    return {float}.issuperset(map(type, values))


def _each(name: str, function: Function, values: list[Any]) -> Any:
    lengths = {len(value) for value in values if type(value) is tuple}
    if not lengths:
        return function.run(*values) if _is_known(values) else _deferred(name, values)
    if len(lengths) > 1:
        sizes = " and ".join(map(str, sorted(lengths)))
        raise FormulaError(f"the formula pairs lists of {sizes} items. Make them equally long.")
    (length,) = lengths
    columns = [value if type(value) is tuple else (value,) * length for value in values]
    if all(map(_is_known, columns)):
        return tuple(map(function.run, *columns))
    return tuple(_each(name, function, list(row)) for row in zip(*columns, strict=True))


def _deferred(name: str, values: list[Any]) -> Any:
    """A call to make later, less the factors of one and terms of zero that choices leave."""
    if name == "if" and type(values[0]) is float:
        return values[1] if values[0] else values[2]
    if name in ("*", "/", "^", "+", "-") and values[1] == (0.0 if name in "+-" else 1.0):
        return values[0]
    if name in ("*", "+") and values[0] == (0.0 if name == "+" else 1.0):
        return values[1]
    if name == "*" and 0.0 in values:
        return 0.0
    if name == "*" and values[0] == -1.0:
        return Call("neg", (values[1],))
    if name == "+" and isinstance(values[1], Call) and values[1].function == "neg":
        return Call("-", (as_tree(values[0]), *values[1].arguments))
    return Call(name, tuple(map(as_tree, values)))


def _pool(name: str, function: Function, values: list[Any]) -> Any:
    items = flatten(values)
    return function.run(*items) if _is_known(items) else Call(name, tuple(map(as_tree, items)))


def _arrange(_: str, function: Function, values: list[Any]) -> Any:
    result = function.run(*values)
    if type(result) is tuple and len(result) > MAX_LIST:
        raise FormulaError(f"the formula makes a list of over {MAX_LIST} items. Shorten it.")
    return result


def _summary(name: str, function: Function, values: list[Any]) -> Any:
    if name in READS_AT and type(values[0]) is tuple:
        return tuple(_summary(name, function, [x, *values[1:]]) for x in values[0])
    try:
        if function.kind == "random" or _is_known(flatten(values)):
            return function.run(*values)
        # A trial on made-up numbers shows now what would otherwise fail in the middle of marking.
        with suppress(*ARITHMETIC_ERRORS):
            function.run(*((1.0, 2.0, 3.0) if type(value) is tuple else 2.0 for value in values))
        return Call(name, tuple(map(as_tree, values)))
    except TypeError:
        raise FormulaError(
            f"a list and a single number are confused: write {function.usage}."
        ) from None


def _column(name: str, function: Function, values: list[Any]) -> Any:
    result = _summary(name, function, values)
    if type(result) is tuple:
        return result
    if type(values[0]) is not tuple:
        raise FormulaError(f'"{name}" needs a list, or a count that comes from count().')
    return tuple(Call("item", (result, Number(row + 1.0))) for row in range(len(values[0])))


def _look_up(name: str, function: Function, values: list[Any]) -> Any:
    found = tuple(
        function.run(*reading)
        if _is_known(flatten(reading))
        else Call(name, tuple(map(as_tree, reading)))
        for reading in readings(*values)
    )
    return found if len(found) != 1 or type(values[0]) is tuple else found[0]


_APPLY: dict[str, Callable[[str, Function, list[Any]], Any]] = {
    "each": _each,
    "pool": _pool,
    "arrange": _arrange,
    "summary": _summary,
    "column": _column,
    "look-up": _look_up,
}
