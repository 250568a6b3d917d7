"""The pad's calculator: a line that ends with `=` is worked out."""

from typing import NamedTuple

from problems.question import Question


class Calculation(NamedTuple):
    value: str = ""
    """To put after the `=`."""
    error: str = ""
    """Why there is no value, as a whole sentence."""


def calculate(working: str, question: Question) -> Calculation:
    """`working` runs up to the `=` that was typed. With nothing to work out, as in `GM =`, the
    calculation has neither a value nor an error."""
    from problems.formula.evaluate import compile_formula, evaluate
    from problems.formula.functions import FUNCTIONS
    from problems.formula.parser import parse
    from problems.formula.tree import FormulaError
    from problems.numbers import show

    text = working.split("\n")[-1].rstrip().removesuffix("=").rpartition("=")[2]
    if not any(sign in text for sign in "+-*/x("):
        return Calculation()
    try:
        tree = parse(text.replace("x", "*"))
        return Calculation(show(float(evaluate(compile_formula(tree, FUNCTIONS), {})), 6))
    except (FormulaError, KeyError):
        return Calculation(error="This cannot be worked out. Check its brackets and its names.")
