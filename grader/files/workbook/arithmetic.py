"""A cell's formula as a person would write it by hand, with numbers in place of the cells."""

import re
from collections.abc import Iterable, Sequence
from enum import IntEnum
from typing import NamedTuple

from grader.files.cells import Formula, in_figures
from grader.files.workbook.book import Address, Area, Book, SavedCell
from grader.files.workbook.excel_syntax import Apply, Expression, parse_cell, parts_of
from problems.formula.tree import FormulaError

_FIGURES = 7
"""Of a computed value. A typed one keeps all its digits."""
_MOST_CELLS = 200
"""In all the ranges of one formula."""
_LONGEST = 600
"""Of a formula, as it was saved and as it is written out."""
_PI = Apply("PI", ())
_ANGLES = ("SIN", "COS", "TAN")
_INVERSES = ("ASIN", "ACOS", "ATAN")
_REFERENCE = re.compile(r"(?<![\w.])\$?[A-Z]{1,2}\$?[1-9]\d*\b")


class _Binding(IntEnum):
    NEGATIVE = 0
    SUM = 1
    PRODUCT = 2
    POWER = 3
    WHOLE = 4


class _Term(NamedTuple):
    text: str
    binding: _Binding = _Binding.WHOLE

    def within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"


class _NotArithmetic(Exception):
    """A look-up, a condition, or a cell that holds no number."""


def written_out(book: Book, at: Address, saved: SavedCell) -> Formula:
    text = saved.formula.removeprefix("=")
    value = _digits(saved) if isinstance(saved.value, float) else ""
    if len(text) > _LONGEST:
        return Formula(text, "", value, reads_cells=True)
    try:
        tree = parse_cell(book, at)
    except FormulaError:
        return Formula(
            text, "", value, reads_cells="#REF!" in text or bool(_REFERENCE.search(text))
        )
    match tree:
        case Apply("=", _):
            value = ""  # It is true or false, which LibreOffice may save as a number.
        case Apply("ROUND", (inner, float(decimals))) if decimals >= 0:
            tree = inner  # By hand, too, the value is rounded without a word.
    try:
        arithmetic = _Writer(book).term(tree).text
    except _NotArithmetic:
        arithmetic = ""
    reads_cells = any(isinstance(part, Area) for part in parts_of(tree))
    return Formula(text, arithmetic if len(arithmetic) <= _LONGEST else "", value, reads_cells)


def _digits(saved: SavedCell) -> str:
    assert isinstance(saved.value, float)
    if not saved.formula:
        return in_figures(saved.value)
    return in_figures(round(saved.value, 12), _FIGURES)  # 0.3 - 0.1 - 0.2 is not quite 0.


def _number(digits: str) -> _Term:
    return _Term(digits, _Binding.NEGATIVE if digits[0] == "-" else _Binding.WHOLE)


def _joined(sign: str, binding: _Binding, terms: Iterable[_Term]) -> _Term:
    first, *rest = list(terms) or [_Term("0")]
    if not rest:
        return first
    is_negative_sum = binding is _Binding.SUM and first.binding is _Binding.NEGATIVE
    start = first.text if is_negative_sum else first.within(binding + (sign == "^"))
    return _Term(sign.join([start, *(term.within(binding + 1) for term in rest)]), binding)


def _sum(terms: Iterable[_Term]) -> _Term:
    return _joined(" + ", _Binding.SUM, terms)


def _product(terms: Iterable[_Term]) -> _Term:
    return _joined("*", _Binding.PRODUCT, terms)


def _quotient(*terms: _Term) -> _Term:
    return _joined("/", _Binding.PRODUCT, terms)


def _power(*terms: _Term) -> _Term:
    return _joined("^", _Binding.POWER, terms)


def _scaled(tree: Expression, over: Expression, under: Expression) -> Expression:
    """The x of x*over/under, however that is arranged. None if the tree is anything else."""
    match tree:
        case Apply("/", (Apply("*", (a, b)), divisor)) if divisor == under and over in (a, b):
            return a if b == over else b
        case Apply("*", (Apply("/", (x, divisor)), factor)) if (factor, divisor) == (over, under):
            return x
        case Apply("*", (a, b)) if (ratio := Apply("/", (over, under))) in (a, b):
            return a if b == ratio else b
    return None


def _plain(tree: Expression) -> Expression:
    """With a change of an angle's unit as a call, however it was spelt."""
    if not isinstance(tree, Apply):
        return tree
    tree = Apply(tree.name, tuple(map(_plain, tree.arguments)))
    if (degrees := _scaled(tree, _PI, 180.0)) is not None:
        return Apply("RADIANS", (degrees,))
    if (radians := _scaled(tree, 180.0, _PI)) is not None:
        return Apply("DEGREES", (radians,))
    return tree


class _Writer:
    def __init__(self, book: Book) -> None:
        self.book, self.cells_left = book, _MOST_CELLS

    def term(self, tree: Expression) -> _Term:
        return self._term(_plain(tree))

    def _term(self, tree: Expression) -> _Term:
        if isinstance(tree, float):
            return _number(in_figures(tree))
        if isinstance(tree, Area) and tree.first == tree.last:
            if self.book.saved_at(tree.first) is None:
                return _Term("0")
            if term := self._cell(tree.first):
                return term
        if not isinstance(tree, Apply):
            raise _NotArithmetic
        return self._of_angle(tree) or self._of_lists(tree) or self._operation(tree)

    def _operation(self, tree: Apply) -> _Term:
        match tree.name, [self._term(argument) for argument in tree.arguments]:
            case "+" | "-", terms:
                return _joined(f" {tree.name} ", _Binding.SUM, terms)
            case "*", terms:
                return _product(terms)
            case "/", terms:
                return _quotient(*terms)
            case "^" | "POWER", [base, exponent]:
                return _power(base, exponent)
            case "NEG", [inner]:
                return _Term(f"-{inner.within(_Binding.WHOLE)}", _Binding.NEGATIVE)
            case "%", [inner]:
                return _quotient(inner, _Term("100"))
            case "PI", []:
                return _Term("π")
            case "SQRT" | "ABS", [inner]:
                return _Term(f"{tree.name.lower()}({inner.text})")
            case "RADIANS", [inner]:
                return _quotient(_product([inner, _Term("π")]), _Term("180"))
            case "DEGREES", [inner]:
                return _quotient(_product([inner, _Term("180")]), _Term("π"))
        raise _NotArithmetic

    def _of_angle(self, tree: Apply) -> _Term | None:
        """By hand, angles are in degrees. Any other use of these functions is not written out."""
        match tree:
            case Apply("DEGREES", (Apply(name, (inner,)),)) if name in _INVERSES:
                return _Term(f"{name.lower()}({self._term(inner).text})")
            case Apply(name, (Apply("RADIANS", (inner,)),)) if name in _ANGLES:
                return _Term(f"{name.lower()}({self._term(inner).text})")
        return None

    def _of_lists(self, tree: Apply) -> _Term | None:
        if tree.name not in ("SUM", "PRODUCT", "AVERAGE", "SUMSQ", "SUMPRODUCT"):
            return None
        lists = [self._items(argument) for argument in tree.arguments]
        if tree.name == "SUMPRODUCT":
            if len(set(map(len, lists))) != 1:
                raise _NotArithmetic
            rows = zip(*lists, strict=True)
            return _sum(_product(filter(None, row)) for row in rows if all(row))
        terms = [term for items in lists for term in items if term]
        if tree.name == "AVERAGE":
            return _quotient(_sum(terms), _Term(str(len(terms))))
        if tree.name == "SUMSQ":
            return _sum(_power(term, _Term("2")) for term in terms)
        return _sum(terms) if tree.name == "SUM" else _product(terms)

    def _items(self, tree: Expression) -> Sequence[_Term | None]:
        """None for a cell that is empty or holds text, which a sum passes over."""
        if not isinstance(tree, Area):
            return [self._term(tree)]
        first, last = tree
        rows, columns = range(first.row, last.row + 1), range(first.column, last.column + 1)
        self.cells_left -= len(rows) * len(columns)
        if self.cells_left < 0:
            raise _NotArithmetic
        return [self._cell(Address(first.sheet, row, column)) for row in rows for column in columns]

    def _cell(self, at: Address) -> _Term | None:
        saved = self.book.saved_at(at)
        if saved is None or isinstance(saved.value, str):
            return None
        if not isinstance(saved.value, float):
            raise _NotArithmetic
        return _number(_digits(saved))
