"""What a piece of a formula stands for: a number's tree, text, a choice of words, or a block."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from grader.files.workbook.book import Address
from problems.formula.evaluate import ARITHMETIC_ERRORS
from problems.formula.functions import TESTS
from problems.formula.scalar import Compute, compile_cell
from problems.formula.tree import Call, FormulaError, Name, Number, Tree, names_in

ZERO, ONE, TWO, HUNDRED = Number(0.0), Number(1.0), Number(2.0), Number(100.0)


@dataclass(frozen=True)
class Blank(Name):
    """An empty cell: 0 in arithmetic, and nothing in an average."""


@dataclass(frozen=True)
class Words:
    """One of some texts. The position counts from 1."""

    position: Tree
    options: tuple[str, ...]


@dataclass(frozen=True)
class Sometimes:
    """A number where the test holds, and elsewhere an empty text or a dash."""

    test: Tree
    number: Tree


@dataclass(frozen=True)
class Sentence:
    """A sentence with a worked number in it, which is no answer of its own."""


Single = Tree | str | Words | Sometimes | Sentence


@dataclass(frozen=True)
class Grid:
    rows: tuple[tuple[Single, ...], ...]
    corner: Address | None = None
    """Set where it is a range of cells."""

    @property
    def items(self) -> tuple[Single, ...]:
        return tuple(item for row in self.rows for item in row)

    @property
    def columns(self) -> tuple[tuple[Single, ...], ...]:
        return tuple(zip(*self.rows, strict=True))


Value = Single | Grid


def name_of(at: Address) -> Name:
    return Name("{}:{}:{}".format(*at))


@lru_cache(maxsize=32768)
def address(id: str) -> Address:
    return Address(*map(int, id.split(":")))


def cells_in(tree: Tree) -> list[Address]:
    return [address(id) for id in names_in(tree)]


def lone_cells(trees: Iterable[Tree]) -> list[Address]:
    """Of those that are a cell and nothing more."""
    return [address(tree.id) for tree in trees if isinstance(tree, Name)]


def as_grid(value: Value) -> Grid:
    return value if isinstance(value, Grid) else Grid(((value,),))


def is_number(value: Value) -> bool:
    return isinstance(value, Tree | Sometimes) and not isinstance(value, Blank)


def is_test(tree: Tree) -> bool:
    return isinstance(tree, Call) and tree.function in TESTS


def arguments(tree: object, *functions: str) -> tuple[Tree, ...]:
    """Empty unless it calls one of the functions."""
    return tree.arguments if isinstance(tree, Call) and tree.function in functions else ()


def number(value: Value) -> Tree:
    if isinstance(value, Sometimes):
        is_cell = isinstance(value.number, Name) and value.test == Call("!=", (value.number, ZERO))
        return value.number if is_cell else Call("if", (value.test, value.number, ZERO))
    if isinstance(value, Tree):
        return value
    if isinstance(value, Grid):
        raise FormulaError("a range stands where one number is needed. Name one cell.")
    shown = f' "{value[:30]}"' if isinstance(value, str) else ""
    raise FormulaError(f"the text{shown} stands where a number is needed. Retype it as a number.")


def numbers(values: Iterable[float]) -> Call:
    return Call("join", tuple(Number(float(value)) for value in values))


def joined(values: Sequence[Single]) -> Call:
    return Call("join", tuple(map(number, values)))


def computed(compute: Compute, values: Mapping[str, float]) -> float:
    """NaN where it has no value."""
    try:
        return float(compute(values))
    except (*ARITHMETIC_ERRORS, KeyError):
        return math.nan


def value_of(tree: Tree, values: Mapping[str, float]) -> float | None:
    found = computed(compile_cell(tree), values)
    return found if math.isfinite(found) else None


def settled(value: Value) -> float | None:
    """Its value, if it reads no cell."""
    if isinstance(value, Blank):
        return 0.0
    return value_of(value, {}) if isinstance(value, Tree) and not names_in(value) else None


def call(function: str, *values: Value) -> Tree:
    tree = Call(function, tuple(map(number, values)))
    if is_test(tree) and (outcome := settled(tree)) is not None:
        return Number(outcome)
    return tree


def either(test: Tree, then: Single, otherwise: Single) -> Single:
    if (outcome := settled(test)) is not None:
        return then if outcome else otherwise
    if then == otherwise:
        return then
    if isinstance(then, Sentence) or isinstance(otherwise, Sentence):
        return Sentence()
    if isinstance(then, str | Words) and isinstance(otherwise, str | Words):
        options = tuple(dict.fromkeys((*_options(then), *_options(otherwise))))
        return Words(Call("if", (test, _among(then, options), _among(otherwise, options))), options)
    if isinstance(otherwise, str):
        return Sometimes(test, number(then))
    if isinstance(then, str):
        return Sometimes(negated(test), number(otherwise))
    if isinstance(otherwise, Sometimes) and otherwise.test == negated(test):
        otherwise = otherwise.number
    return call("if", test, then, otherwise)


def negated(test: Tree) -> Tree:
    opposite = {"<": ">=", ">=": "<", ">": "<=", "<=": ">", "==": "!=", "!=": "=="}
    if isinstance(test, Call) and test.function in opposite:
        return Call(opposite[test.function], test.arguments)
    return call("not", test)


def _options(value: str | Words) -> tuple[str, ...]:
    return (value,) if isinstance(value, str) else value.options


def _among(value: str | Words, options: tuple[str, ...]) -> Tree:
    places = [options.index(word) + 1 for word in _options(value)]
    if isinstance(value, str):
        return Number(float(places[0]))

    def renumbered(tree: Tree) -> Tree:
        if isinstance(tree, Number):
            return Number(float(places[int(tree.value) - 1]))
        if branches := arguments(tree, "if"):
            return Call("if", (branches[0], *map(renumbered, branches[1:])))
        return Call("lookup_exact", (tree, numbers(range(1, len(places) + 1)), numbers(places)))

    return renumbered(value.position)


def equal(left: Single, right: Single) -> Tree:
    """As Excel compares: text in any letter case, and never equal to a number."""
    if isinstance(left, str) and not isinstance(right, str):
        left, right = right, left
    if not isinstance(right, str):
        return call("==", left, right)
    if isinstance(left, str):
        return Number(float(left.lower() == right.lower()))
    if isinstance(left, Words):
        options = [option.lower() for option in left.options]
        if right.lower() not in options:
            return ZERO
        return call("==", left.position, Number(options.index(right.lower()) + 1.0))
    if isinstance(left, Sometimes) and not any(map(str.isalnum, right)):
        return negated(left.test)
    return Number(float(isinstance(left, Blank) and not right))
