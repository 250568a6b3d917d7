"""An expression as people write it, and the ways that it may be meant. Nothing is run as code."""

import math
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from grader.marking.own_lines.tokens import Figure, Token
from problems.formula.evaluate import ARITHMETIC_ERRORS
from problems.formula.scalar import Compute, compile_cell
from problems.formula.tree import Call, FormulaError, Name, Number, Tree

MOST_TOKENS = 120
_MOST_DEPTH = 12
_MOST_FLAT_POWERS = 3
_STARTS = ("number", "name", "function", "(")


class Style(NamedTuple):
    """Where the writer left brackets out."""

    under_the_line: str = ""
    """The strokes whose later factors all divide: "every", "first" or "last"."""
    is_one_fraction: bool = False
    """`a + b / c + d` is one sum over another."""
    is_as_keyed: bool = False
    """From left to right, as a simple calculator works."""
    flat_powers: tuple[int, ...] = ()
    """The places of the numbers that end in a power, as 83 for 8³."""


_STYLES = (
    Style(),
    *(Style(strokes) for strokes in ("every", "first", "last")),
    Style("every", is_one_fraction=True),
    Style(is_as_keyed=True),
)


class Expression:
    def __init__(self, tokens: Sequence[Token], named: Mapping[str, Figure]) -> None:
        """`named` has the values of the names that are known so far."""
        self.tokens = tokens
        self.line = next((token.figure.line for token in tokens if token.figure), 0)
        self.operands: dict[str, Figure] = {}
        """By each one's place among the tokens."""
        self.unknowns: dict[str, str] = {}
        self.has_names = False
        for at, token in enumerate(tokens):
            if token.figure:
                self.operands[str(at)] = token.figure
            elif token.kind == "name" and token.text.lower() not in ("pi", "π"):
                self.has_names = True
                if figure := named.get(name_key(token.text)):
                    self.operands[str(at)] = figure
                else:
                    self.unknowns[str(at)] = name_key(token.text)
        # A written sign is among the tokens, but a name carries its own.
        self.values = {
            at: figure.size if tokens[int(at)].figure else figure.value
            for at, figure in self.operands.items()
        }

    @classmethod
    def of(
        cls, operands: Iterable[Figure], sign: str = "+", is_signed: bool = False
    ) -> "Expression":
        """These figures with one sign between them, or else each with its own."""
        tokens: list[Token] = []
        for figure in operands:
            is_taken_off = is_signed and figure.sign < 0
            if tokens or is_taken_off:
                tokens.append(Token("operator", "-" if is_taken_off else sign, 0, 0))
            tokens.append(Token("number", "", 1, 1, figure))
        return cls(tokens, {})

    @cached_property
    def as_written(self) -> Compute | None:
        tree = self._tree(Style())
        return compile_cell(tree) if tree else None

    def readings(self) -> Iterator[Compute]:
        """The likeliest first. Most lines need no other."""
        if self.as_written:
            yield self.as_written
            yield from self._other_readings

    @cached_property
    def _other_readings(self) -> list[Compute]:
        flat = [at for at, token in enumerate(self.tokens) if _may_end_in_a_power(token)]
        flat = flat if len(flat) <= _MOST_FLAT_POWERS else []
        powers = dict.fromkeys([(), *((at,) for at in flat), tuple(flat)])
        styles = (style._replace(flat_powers=places) for places in powers for style in _STYLES)
        trees = dict.fromkeys(map(self._tree, styles))
        return [compile_cell(tree) for tree in list(trees)[1:] if tree]

    def parts(self) -> Iterator["Expression"]:
        """What is in each pair of brackets, each term of the sum, and each side of a stroke."""
        spans, opened, term = set[tuple[int, int]](), list[int](), 0
        ends = [*self.tokens, Token("operator", "+", 0, 0)]
        strokes: list[int] = []
        for at, token in enumerate(ends):
            if token.kind == "(":
                opened.append(at + 1)
            elif token.kind == ")" and opened:
                spans.add((opened.pop(), at))
            elif not opened and token.text == "/":
                strokes.append(at)
            elif not opened and token.text in ("+", "-") and at > term:
                spans.add((term, at))
                spans.update(side for it in strokes for side in ((term, it), (it + 1, at)))
                term, strokes = at + 1, []
        for start, end in sorted(spans - {(0, len(self.tokens))}):
            if sum(token.figure is not None for token in self.tokens[start:end]) > 1:
                yield Expression(self.tokens[start:end], {})

    def _tree(self, style: Style) -> Tree | None:
        with suppress(FormulaError):
            return _Parser(self.tokens, style).whole()
        return None


def outcome(reading: Compute, values: Mapping[str, float]) -> float:
    """Not a number, where it has no value."""
    try:
        value = float(reading(values))
    except (*ARITHMETIC_ERRORS, KeyError, TypeError):
        return math.nan
    return value if math.isfinite(value) else math.nan


def name_key(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _may_end_in_a_power(token: Token) -> bool:
    return token.kind == "number" and len(token.text) > 1 and token.text[-1] in "234"


class _Parser:
    """Brackets that are never opened or never closed are forgiven."""

    def __init__(self, tokens: Sequence[Token], style: Style) -> None:
        self.tokens, self.style, self.at = tokens, style, 0

    def whole(self) -> Tree:
        if len(self.tokens) > MOST_TOKENS:
            raise FormulaError("too long")
        tree = self._sum(0)
        while self._takes(")"):
            tree = self._sum(0, tree)
        if self.at < len(self.tokens):
            raise FormulaError("something is left over")
        return tree

    def _next(self) -> Token | None:
        return self.tokens[self.at] if self.at < len(self.tokens) else None

    def _takes(self, kind: str, *texts: str) -> str:
        token = self._next()
        if token and token.kind == kind and (not texts or token.text.strip("()") in texts):
            self.at += 1
            return token.text.strip("()") or kind
        return ""

    def _sum(self, depth: int, first: Tree | None = None) -> Tree:
        items = [("+", first or self._joined(depth))]
        while sign := self._takes("operator", "+", "-", "*", "/"):
            items.append((sign, self._joined(depth)))
        signs = [sign for sign, _ in items]
        if self.style.is_as_keyed:
            return _in_turn(items)
        if self.style.is_one_fraction and signs.count("/") == 1:
            stroke = signs.index("/")
            below = [("+", items[stroke][1]), *items[stroke + 1 :]]
            return Call("/", (self._terms(items[:stroke]), self._terms(below)))
        return self._terms(items)

    def _terms(self, items: list[tuple[str, Tree]]) -> Tree:
        terms: list[list[tuple[str, Tree]]] = []
        for item in items:
            if item[0] in "+-":
                terms.append([])
            terms[-1].append(item)
        products = [(term[0][0], self._product(term)) for term in terms]
        if len(products) > 2 and all(sign == "+" for sign, _ in products):
            return Call("sum", tuple(tree for _, tree in products))
        return _in_turn(products)

    def _product(self, factors: list[tuple[str, Tree]]) -> Tree:
        strokes = [at for at, (sign, _) in enumerate(factors) if sign == "/"]
        wide = {"every": strokes, "first": strokes[:1], "last": strokes[-1:]}
        divides, read = False, []
        for at, (sign, tree) in enumerate(factors):
            if sign == "/":
                divides = at in wide.get(self.style.under_the_line, ())
            read.append(("/" if divides else sign, tree))
        return _in_turn(read)

    def _joined(self, depth: int) -> Tree:
        """Factors with no sign between them, as `12d` and `6 (8400 + x)`, go together."""
        if depth > _MOST_DEPTH:
            raise FormulaError("too deep")
        if sign := self._takes("operator", "+", "-"):
            tree = self._joined(depth + 1)
            return Call("neg", (tree,)) if sign == "-" else tree
        tree = self._raised(depth)
        while (token := self._next()) and token.kind in _STARTS:
            tree = Call("*", (tree, self._raised(depth)))
        return tree

    def _raised(self, depth: int) -> Tree:
        tree = self._atom(depth)
        power = self._power(depth)
        return Call("^", (tree, power)) if power else tree

    def _power(self, depth: int) -> Tree | None:
        last, token = self.tokens[self.at - 1], self._next()
        is_flat = token and last.kind == ")" and token.start == last.end and token.text in "234"
        if token and (token.kind == "power" or (is_flat and token.figure)):
            self.at += 1
            return Number(float(token.text))
        if not self._takes("operator", "^"):
            return None
        is_negative = self._takes("operator", "-")
        power = self._atom(depth + 1)
        return Call("neg", (power,)) if is_negative else power

    def _atom(self, depth: int) -> Tree:
        token, at = self._next(), self.at
        if token is None or token.kind not in _STARTS or depth > _MOST_DEPTH:
            raise FormulaError("a value is missing")
        self.at += 1
        if token.kind == "(":
            tree = self._sum(depth + 1)
            self._takes(")")
            return tree
        if token.kind == "function":
            power = self._power(depth)
            is_negative = self._takes("operator", "-")
            inner = self._atom(depth + 1)
            if at + 1 in self.style.flat_powers and isinstance(inner, Call) and not power:
                inner, power = inner.arguments
            tree = Call(token.text, (Call("neg", (inner,)) if is_negative else inner,))
            return Call("^", (tree, power)) if power else tree
        if token.text.lower() in ("pi", "π"):
            return Number(math.pi)
        if at in self.style.flat_powers and token.figure:
            with suppress(ValueError):
                return Call("^", (Number(float(token.text[:-1])), Number(float(token.text[-1]))))
        return Name(str(at))


def _in_turn(items: Sequence[tuple[str, Tree]]) -> Tree:
    tree = items[0][1]
    for sign, other in items[1:]:
        tree = Call(sign, (tree, other))
    return tree
