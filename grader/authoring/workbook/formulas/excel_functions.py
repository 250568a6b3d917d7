"""The spreadsheet functions of single values, in the template language."""

import math
from collections.abc import Callable
from functools import partial

from grader.authoring.workbook.formulas import lookups
from grader.authoring.workbook.formulas.values import (
    HUNDRED,
    ONE,
    ZERO,
    Blank,
    Sentence,
    Single,
    Sometimes,
    Value,
    Words,
    arguments,
    call,
    either,
    equal,
    is_number,
    negated,
    number,
    settled,
)
from problems.formula.tree import Call, FormulaError, Number, Tree
from problems.numbers import show

PI, TEN, HALF_TURN = Number(math.pi), Number(10.0), Number(180.0)


def _factors(tree: Tree, is_above: bool = True) -> list[tuple[Tree, bool]]:
    if isinstance(tree, Call) and tree.function in ("*", "/"):
        left, right = tree.arguments
        return _factors(left, is_above) + _factors(right, is_above == (tree.function == "*"))
    return [(tree, is_above)]


def _without(tree: Tree, *unwanted: tuple[Tree, bool]) -> Tree | None:
    """A product less these factors, if it has them all and another above the line."""
    factors = _factors(tree)
    for factor in unwanted:
        if factor not in factors:
            return None
        factors.remove(factor)
    factors.sort(key=lambda factor: not factor[1])
    if not factors or not factors[0][1]:
        return None
    product = factors[0][0]
    for part, is_above in factors[1:]:
        product = Call("*" if is_above else "/", (product, part))
    return product


def _degrees(value: Value) -> Tree:
    """Templates work in degrees, so a change to radians is undone and not done twice."""
    angle = number(value)
    if inner := arguments(angle, "radians"):
        return inner[0]
    for factor, is_above in _factors(angle):
        inner = arguments(factor, "radians")
        if is_above and inner and (rest := _without(angle, (factor, True))):
            return call("*", rest, inner[0])
    match angle:
        case Call("/", (Call("radians", (degrees,)), Number() as divisor)):
            return call("/", degrees, divisor)
    return _without(angle, (PI, True), (HALF_TURN, False)) or call("degrees", angle)


def _product(sign: str, left: Single, right: Single) -> Tree:
    product = call(sign, left, right)
    angle = _without(product, (HALF_TURN, True), (PI, False))
    return _degrees(angle) if angle and arguments(angle, "radians") else product


def _trigonometry(name: str, angle: Single) -> Tree:
    return call(name, _degrees(angle))


def _inverse(name: str, *sides: Single) -> Tree:
    return call("radians", call(name, *reversed(sides)))


def _text(*pieces: Single) -> Single:
    words = [
        "" if isinstance(p, Blank) else show(p.value, 15) if isinstance(p, Number) else p
        for p in pieces
    ]
    return "".join(map(str, words)) if all(isinstance(w, str) for w in words) else Sentence()


def _recased(change: Callable[[str], str], text: Single) -> Single:
    if isinstance(text, Words):
        return Words(text.position, tuple(map(change, text.options)))
    return change(text) if isinstance(text, str) else text


def _is_number(value: Single) -> Tree:
    return value.test if isinstance(value, Sometimes) else Number(float(is_number(value)))


def _to_multiple(function: str, value: Single, multiple: Single = ONE) -> Tree:
    decimals = [ZERO] if function == "round" else []
    if multiple == ONE:
        return call(function, value, *decimals)
    return call("*", call(function, call("/", value, multiple), *decimals), multiple)


def _log(value: Single, base: Single = TEN) -> Tree:
    if settled(base) == 10:
        return call("log10", value)
    return call("/", call("ln", value), call("ln", base))


def _if(test: Single, then: Single, otherwise: Single = ZERO) -> Single:
    return either(number(test), then, otherwise)


def _ifs(test: Single, then: Single, *rest: Single) -> Single:
    if not rest and settled(test) is None:
        raise FormulaError("IFS needs TRUE as its last test, so that every case has an answer.")
    return _if(test, then, _ifs(*rest)) if rest else then


def growth(rate: Single, periods: Single) -> Tree:
    return call("^", call("+", ONE, rate), periods)


def _payment(rate: Single, periods: Single, present: Single) -> Tree:
    paid_off = call("-", ONE, growth(rate, call("neg", periods)))
    return call("neg", call("/", call("*", present, rate), paid_off))


SINGLE: dict[str, Callable[..., Single]] = {
    **{sign: partial(call, sign) for sign in ("+", "-", "^", "<", "<=", ">", ">=")},
    **{sign: partial(_product, sign) for sign in "*/"},
    **{name.upper(): partial(_trigonometry, name) for name in ("sin", "cos", "tan")},
    **{name.upper(): partial(_inverse, name) for name in ("asin", "acos", "atan", "atan2")},
    **{
        name.upper(): partial(call, name)
        for name in "abs sqrt exp ln log10 sign mod radians not sinh cosh tanh".split()  # noqa: SIM905
    },
    **dict.fromkeys(("&", "CONCATENATE", "CONCAT"), _text),
    **dict.fromkeys(("TEXT", "FIXED"), lambda *_: Sentence()),
    "=": equal,
    "<>": lambda left, right: negated(equal(left, right)),
    "NEG": lambda x: Number(-x.value) if isinstance(x, Number) else call("neg", x),
    "%": lambda x: Number(x.value / 100) if isinstance(x, Number) else call("/", x, HUNDRED),
    "PI": lambda: PI,
    "TRUE": lambda: ONE,
    "FALSE": lambda: ZERO,
    "POWER": lambda base, power: call("^", base, power),
    "DEGREES": _degrees,
    "LOG": _log,
    "ROUND": lambda x, decimals=ZERO: call("round", x, decimals),
    "ROUNDUP": lambda x, decimals=ZERO: call("round_up", x, decimals),
    "ROUNDDOWN": lambda x, decimals=ZERO: call("round_down", x, decimals),
    "TRUNC": lambda x, decimals=ZERO: call("round_down", x, decimals),
    "INT": partial(call, "floor"),
    **dict.fromkeys(("FLOOR", "FLOOR.MATH"), partial(_to_multiple, "floor")),
    **dict.fromkeys(("CEILING", "CEILING.MATH"), partial(_to_multiple, "ceil")),
    "MROUND": partial(_to_multiple, "round"),
    "IF": _if,
    "IFS": _ifs,
    "CHOOSE": lookups.choose,
    "N": lambda x: ZERO if isinstance(x, str) else number(x),
    "ISBLANK": lambda x: Number(float(isinstance(x, Blank))),
    "ISNUMBER": _is_number,
    "UPPER": partial(_recased, str.upper),
    "LOWER": partial(_recased, str.lower),
    "TRIM": partial(_recased, str.strip),
    "PMT": _payment,
}
"""These work on single values, and item by item in an array formula."""
