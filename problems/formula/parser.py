"""Formula text to a tree, against a fixed list of functions."""

import math
import re
from collections.abc import Mapping

from problems.errors import did_you_mean
from problems.formula.functions import FUNCTIONS, Function
from problems.formula.tree import MAX_DEPTH, Call, FormulaError, Name, Number, Tree

MAX_LENGTH = 1000
KEYWORDS = frozenset({"and", "or", "not", "pi"})
COMPARISONS = frozenset({"<", "<=", ">", ">=", "==", "!="})
PRECEDENCE = {
    "or": 1,
    "and": 2,
    "not": 3,
    **dict.fromkeys(COMPARISONS, 4),
    "+": 5,
    "-": 5,
    "*": 6,
    "/": 6,
    "neg": 7,
    "^": 8,
}

_TOKEN = re.compile(
    r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?"
    r"|[a-z][a-z0-9_]*(?:\.[a-z0-9_]+)*"
    r"|\*\*|<=|>=|==|!=|<>|\S"
)
_SPELLINGS = {"**": "^", "=": "==", "<>": "!=", "≤": "<=", "≥": ">=", "π": "pi"}
_SPELLINGS |= {"×": "*", "·": "*", "÷": "/", "−": "-"}


def parse(text: str, functions: Mapping[str, Function] = FUNCTIONS) -> Tree:
    """Letter case is ignored, as in a spreadsheet, and so is a leading `=`."""
    if len(text) > MAX_LENGTH:
        raise FormulaError(f"the formula is over {MAX_LENGTH} characters. Split it into steps.")
    text = text.strip().removeprefix("=").lower().replace("²", "^2 ").replace("³", "^3 ")
    parser = _Parser([_SPELLINGS.get(token, token) for token in _TOKEN.findall(text)], functions)
    tree = parser.expression(0, 0)
    if parser.next:
        raise parser.unexpected()
    return tree


class _Parser:
    def __init__(self, tokens: list[str], functions: Mapping[str, Function]) -> None:
        self.tokens = tokens[::-1]
        self.functions = functions

    @property
    def next(self) -> str:
        return self.tokens[-1] if self.tokens else ""

    def take(self, token: str) -> bool:
        found = self.next == token
        if found:
            self.tokens.pop()
        return found

    def unexpected(self, closing: str = "") -> FormulaError:
        if not self.next:
            lacks = f'a closing "{closing}"' if closing else "a number or a name"
            return FormulaError(f"the formula ends too soon: it needs {lacks}.")
        if self.next == ",":
            advice = "Write decimals with a point."
        elif self.next[0].isalnum() or self.next == "(":
            advice = "Is an operator such as * missing before it?"
        else:
            advice = "Use numbers, names, + - * / ^ and matched brackets."
        return FormulaError(f'the formula has an unexpected "{self.next[:30]}". {advice}')

    def expression(self, floor: int, depth: int) -> Tree:
        if depth > MAX_DEPTH:
            raise FormulaError("the formula nests too deeply. Split it into steps.")
        left = self.operand(depth + 1)
        compared: Tree | None = None
        while self.next not in ("not", "neg") and PRECEDENCE.get(self.next, 0) > floor:
            sign = self.tokens.pop()
            # A power binds to the right: 2^3^2 is 2^9.
            right = self.expression(PRECEDENCE[sign] - (sign == "^"), depth + 1)
            if sign in COMPARISONS and compared is not None:
                left = Call("and", (left, Call(sign, (compared, right))))
            else:
                left = Call(sign, (left, right))
            compared = right if sign in COMPARISONS else None
        return left

    def operand(self, depth: int) -> Tree:
        if self.take("-"):
            inner = self.expression(PRECEDENCE["neg"], depth)
            return Number(-inner.value) if isinstance(inner, Number) else Call("neg", (inner,))
        if self.take("+"):
            return self.expression(PRECEDENCE["neg"], depth)
        if self.take("not"):
            return Call("not", (self.expression(PRECEDENCE["not"], depth),))
        if self.take("["):
            return Call("join", self.arguments("]", depth))
        if self.take("("):
            inner = self.expression(0, depth)
            if not self.take(")"):
                raise self.unexpected(")")
            return inner
        if self.take("pi"):
            if self.take("(") and not self.take(")"):
                raise FormulaError('write "pi * (...)" to multiply by pi.')
            return Number(math.pi)
        if re.match(r"\.?[0-9]", self.next):
            value = float(self.tokens.pop())
            if math.isinf(value):
                raise FormulaError("the formula holds a number that is too large.")
            return Number(value)
        if re.match(r"[a-z]", self.next) and self.next not in KEYWORDS:
            name = self.tokens.pop()
            return self.call(name, depth) if self.take("(") else Name(name)
        raise self.unexpected()

    def arguments(self, closing: str, depth: int) -> tuple[Tree, ...]:
        found: list[Tree] = []
        while not self.take(closing):
            if found and not self.take(","):
                raise self.unexpected(closing)
            found.append(self.expression(0, depth))
        return tuple(found)

    def call(self, name: str, depth: int) -> Tree:
        function = self.functions.get(name)
        if function is None or not function.usage:
            listed = (known for known, entry in self.functions.items() if entry.usage)
            advice = did_you_mean(name, listed) or f' To multiply, write "{name} * (...)".'
            raise FormulaError(f'there is no function "{name}" here.{advice}')
        arguments = self.arguments(")", depth)
        if not function.takes(len(arguments)):
            raise FormulaError(f'"{name}" is written {function.usage}.')
        return Call(name, arguments)
