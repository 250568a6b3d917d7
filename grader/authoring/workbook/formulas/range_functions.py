"""The spreadsheet functions of ranges, in the template language."""

import re
from collections.abc import Callable
from functools import partial, reduce

from grader.authoring.workbook.formulas import lookups
from grader.authoring.workbook.formulas.excel_functions import SINGLE, growth
from grader.authoring.workbook.formulas.values import (
    TWO,
    ZERO,
    Blank,
    Grid,
    Single,
    Sometimes,
    Value,
    Words,
    as_grid,
    call,
    either,
    equal,
    is_number,
    joined,
    negated,
    number,
    settled,
)
from problems.formula.tree import Call, FormulaError, Number, Tree


def _pooled(values: tuple[Value, ...], skips_blanks: bool = False) -> list[Tree]:
    items = [item for value in values for item in as_grid(value).items if is_number(item)]
    if not skips_blanks and any(isinstance(item, Sometimes) for item in items):
        raise FormulaError(
            "the range has cells that are empty for some numbers and not for others. "
            'Make them give a number in place of "".'
        )
    return list(map(number, items))


def _pool(name: str, *values: Value) -> Tree:
    items = _pooled(values, skips_blanks=name == "sum")
    if name == "sum":
        items = [item for item in items if item != ZERO]
    return Call(name, tuple(items)) if len(items) > 1 else items[0] if items else ZERO


def _logic(sign: str, *values: Value) -> Tree:
    tests, decisive = _pooled(values), sign == "or"
    if any(settled(test) is not None and bool(settled(test)) == decisive for test in tests):
        return Number(float(decisive))
    tests = [test for test in tests if settled(test) is None]
    return reduce(partial(call, sign), tests) if tests else Number(float(not decisive))


def _lined_up(*values: Value) -> list[tuple[Single, ...]]:
    lists = [as_grid(value).items for value in values]
    if len(set(map(len, lists))) > 1:
        raise FormulaError("the ranges differ in size. Make them equally long.")
    return list(zip(*lists, strict=True))


def _sum_of_products(*values: Value) -> Tree:
    rows = [row for row in _lined_up(*values) if all(map(is_number, row))]
    return _pool("sum", *(reduce(partial(call, "*"), row) for row in rows))


def _meets(item: Single, criterion: Single) -> Tree:
    if not isinstance(criterion, str):
        return equal(item, criterion) if is_number(item) or isinstance(criterion, Words) else ZERO
    if found := re.fullmatch(r"(<=|>=|<>|<|>|=)? *(-?[0-9]{1,15}\.?[0-9]*)", criterion):
        if not is_number(item):
            return Number(float(found[1] == "<>"))
        return number(SINGLE[found[1] or "="](item, Number(float(found[2]))))
    if criterion.startswith("<>"):
        return negated(equal(item, criterion[2:]))
    return equal(item, criterion.removeprefix("="))


def _sum_if(tested: Value, criterion: Single, summed: Value | None = None) -> Tree:
    rows = _lined_up(tested, tested if summed is None else summed)
    return _pool("sum", *(either(_meets(a, criterion), b, ZERO) for a, b in rows if is_number(b)))


def _count_if(tested: Value, criterion: Single) -> Tree:
    return _pool("sum", *(_meets(item, criterion) for item in as_grid(tested).items))


def _count(*values: Value) -> Tree:
    items = _pooled(values)
    return call("count", joined(items)) if len(items) > 1 else Number(float(len(items)))


def _count_filled(*values: Value) -> Tree:
    items = (item for value in values for item in as_grid(value).items)
    return Number(float(sum(not isinstance(item, Blank) for item in items)))


def _subtotal(kind: Value, *values: Value) -> Tree:
    name = {1: "mean", 4: "max", 5: "min", 9: "sum"}.get(lookups.whole(kind, "the kind") % 100)
    if name is None:
        raise FormulaError("this kind of SUBTOTAL cannot be imported. Use the function itself.")
    return _pool(name, *values)


def _fit(name: str, known_ys: Value, known_xs: Value) -> Tree:
    return call(name, *lookups.pairs(known_ys, known_xs))


def _present_value(rate: Single, *values: Value) -> Tree:
    flows = enumerate(_pooled(values), 1)
    return _pool("sum", *(call("/", x, growth(rate, Number(float(n)))) for n, x in flows))


OF_RANGES: dict[str, Callable[..., Value]] = {
    **{name.upper(): partial(_pool, name) for name in ("sum", "min", "max", "product", "median")},
    **dict.fromkeys(("STDEV", "STDEV.S"), partial(_pool, "stdev")),
    **dict.fromkeys(("STDEVP", "STDEV.P"), partial(_pool, "stdevp")),
    **dict.fromkeys(("VAR", "VAR.S"), lambda *xs: call("^", _pool("stdev", *xs), TWO)),
    **dict.fromkeys(("FORECAST", "FORECAST.LINEAR"), lookups.forecast),
    "AVERAGE": partial(_pool, "mean"),
    "AND": partial(_logic, "and"),
    "OR": partial(_logic, "or"),
    "SUMPRODUCT": _sum_of_products,
    "SUMSQ": lambda *xs: _pool("sum", *(call("^", x, TWO) for x in _pooled(xs))),
    "SUMIF": _sum_if,
    "COUNTIF": _count_if,
    "COUNT": _count,
    "COUNTA": _count_filled,
    "ROWS": lambda block: Number(float(len(as_grid(block).rows))),
    "SUBTOTAL": _subtotal,
    "SLOPE": partial(_fit, "slope"),
    "INTERCEPT": partial(_fit, "intercept"),
    "CORREL": partial(_fit, "correlation"),
    "RSQ": lambda ys, xs: call("^", _fit("correlation", ys, xs), TWO),
    "TREND": lambda ys, xs, x: lookups.forecast(x, ys, xs),
    "NPV": _present_value,
    "TRANSPOSE": lambda block: Grid(as_grid(block).columns),
    "MATCH": lookups.match,
    "INDEX": lookups.index,
    "VLOOKUP": lookups.vlookup,
    "HLOOKUP": lookups.hlookup,
    "LOOKUP": lookups.lookup,
    "XLOOKUP": lookups.xlookup,
}
KEYED = frozenset({"MATCH", "VLOOKUP", "HLOOKUP", "LOOKUP", "XLOOKUP"})
"""Their first argument is one key, and their second holds the keys."""
