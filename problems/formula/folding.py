"""A formula with what is already known put in: which givens there are, and the units."""

import math
from collections.abc import Callable, Container, Mapping

from problems.formula.parser import COMPARISONS, PRECEDENCE
from problems.formula.tree import Call, Name, Number, Tree

_SIGNS = {"neg": "-", "not": "not ", "^": "^", "==": " = ", "!=": " <> "}


def folded(tree: Tree, present: Container[str], constants: Mapping[str, float]) -> Tree:
    """`has` and the constants become numbers, and the branches that they rule out go."""
    if isinstance(tree, Name):
        return Number(constants[tree.id]) if tree.id in constants else tree
    if isinstance(tree, Number):
        return tree
    if tree.function == "has" and isinstance(name := tree.arguments[0], Name):
        return Number(float(name.id in present))
    arguments = tuple(folded(argument, present, constants) for argument in tree.arguments)
    if arguments == tree.arguments:
        return tree
    match tree.function, arguments:
        case "if", (Number(test), then, otherwise):
            return then if test else otherwise
        case "not", (Number(test),):
            return Number(float(not test))
        case "and", (Number(test), other) | (other, Number(test)):
            return other if test else Number(0.0)
        case "or", (Number(test), other) | (other, Number(test)):
            return Number(1.0) if test else other
    return Call(tree.function, arguments)


def with_calls(tree: Tree, function: str, change: Callable[[Call], Tree]) -> Tree:
    """Each call of a function changed, from the innermost outwards."""
    if not isinstance(tree, Call):
        return tree
    call = Call(tree.function, tuple(with_calls(part, function, change) for part in tree.arguments))
    return change(call) if call.function == function else call


def _exact(value: float) -> str:
    return repr(value).removesuffix(".0")


def formula_text(tree: Tree, number_text: Callable[[float], str] = _exact, within: int = 0) -> str:
    """Text that parses to this tree. `within` is how tightly its neighbours bind."""
    if isinstance(tree, Name):
        return tree.id
    if isinstance(tree, Number):
        text = "pi" if tree.value == math.pi else number_text(tree.value)
        return f"({text})" if text.startswith("-") and within > PRECEDENCE["neg"] else text
    name = tree.function
    if name not in PRECEDENCE:
        listed = ", ".join(formula_text(part, number_text) for part in tree.arguments)
        return f"[{listed}]" if name == "join" else f"{name}({listed})"
    binds = PRECEDENCE[name]
    text = _SIGNS.get(name, f" {name} ") + formula_text(tree.arguments[-1], number_text, binds + 1)
    if len(tree.arguments) == 2:
        needed = binds + 1 if name == "^" or name in COMPARISONS else binds
        text = formula_text(tree.arguments[0], number_text, needed) + text
    return f"({text})" if binds < within else text
