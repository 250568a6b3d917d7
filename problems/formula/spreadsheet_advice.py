"""What people bring to a formula from spreadsheets, and what to write here instead."""

import math

from problems.formula.tree import Call, FormulaError, Number, Tree, walk

FUNCTION_ADVICE = {
    "average": "mean(x)",
    "power": "x^n",
    "sumproduct": "sum(a * b)",
    "sumsq": "sum(x^2)",
    "sumif": "sum(if(test, x, 0))",
    "countif": "sum(test)",
    "log": "log10(x) or ln(x)",
    "int": "floor(x)",
    "rounddown": "floor(x)",
    "roundup": "ceil(x)",
    "index": "item(list, position)",
    "vlookup": "lookup(x, xs, ys) or lookup_exact(x, xs, ys)",
    "rand": "a given with a range",
    "randbetween": "a given with a range",
}
_ADDRESSES = "Formulas use names, not addresses; a column's name stands for all its cells."
_NO_TEXT = "A formula holds no text. For yes or no, write the test alone, as gm > 0."
SIGN_ADVICE = {
    ",": "Write decimals with a point, and thousands with nothing between.",
    ";": "Part a function's arguments with commas, and write decimals with a point.",
    "%": "Write 5 % as 0.05.",
    "°": "Angles are in degrees already: leave the sign out.",
    "{": "Names need braces only in texts: leave them out here.",
    "&": 'Join tests with "and".',
    "√": "Write sqrt(x).",
    "and": "Write it between two tests, as a > 0 and b > 0.",
    "or": "Write it between two tests, as a > 0 or b > 0.",
    "x": "Multiply with *.",
    **dict.fromkeys(":$!", _ADDRESSES),
    **dict.fromkeys("\"'“”", _NO_TEXT),
}


def refuse_radians(tree: Tree) -> None:
    """`SIN(RADIANS(x))` would convert twice, and so give a wrong key without a word."""
    for call in walk(tree):
        if not isinstance(call, Call):
            continue
        if call.function in ("sin", "cos", "tan"):
            above, below = _fraction(call.arguments[0])
            if "radians" in above or (math.pi in above - below and "degrees" not in above):
                raise FormulaError(
                    f'"{call.function}" takes degrees here, unlike a spreadsheet\'s. '
                    f"Write {call.function}(angle), with no change to radians."
                )
        above, below = _fraction(call.arguments[0] if call.function == "degrees" else call)
        is_converted = call.function == "degrees" or (180 in above and math.pi in below)
        for name in ("asin", "acos", "atan"):
            if name in above and is_converted and math.pi not in above:
                raise FormulaError(
                    f'"{name}" gives degrees here, unlike a spreadsheet\'s. '
                    f"Write {name}(x), with no change from radians."
                )


def _fraction(tree: Tree) -> tuple[set[float | str], set[float | str]]:
    """The numbers and the functions that a product has above the line, and below it."""
    if not isinstance(tree, Call):
        return {tree.value} if isinstance(tree, Number) else set(), set()
    if tree.function == "neg":
        return _fraction(tree.arguments[0])
    if tree.function not in ("*", "/"):
        return {tree.function}, set()
    (above, below), (up, down) = map(_fraction, tree.arguments)
    return (above | up, below | down) if tree.function == "*" else (above | down, below | up)
