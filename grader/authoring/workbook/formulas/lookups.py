"""VLOOKUP and its kin: each finds a position, and then picks what stands there."""

from collections.abc import Sequence

from grader.authoring.workbook.formulas.values import (
    ONE,
    ZERO,
    Blank,
    Grid,
    Single,
    Value,
    Words,
    arguments,
    as_grid,
    call,
    equal,
    is_number,
    joined,
    number,
    numbers,
    settled,
)
from problems.formula.tree import Call, FormulaError, Number, Tree

LOOKUPS = ("lookup", "lookup_next", "lookup_exact")
_NOT_FOUND = "the look-up finds nothing. Check its key and its range."


def whole(value: Value, what: str) -> int:
    found = settled(value)
    if found is None:
        raise FormulaError(f"{what} must be typed into the formula as a plain number.")
    return int(found)


def match(key: Single, among: Value, kind: Value = ONE) -> Tree:
    items, way = as_grid(among).items, whole(kind, "the kind of match")
    if isinstance(key, str | Words):
        places = []
        for word in (key,) if isinstance(key, str) else key.options:
            found = (at for at, item in enumerate(items, 1) if equal(item, word) == ONE)
            if (place := next(found, None)) is None:
                raise FormulaError(f'"{word[:40]}" is not in the look-up table. Spell it as there.')
            places.append(Number(float(place)))
        return places[0] if isinstance(key, str) else number(pick(key.position, places))
    keys = {at: item for at, item in enumerate(items, 1) if is_number(item)}
    if not keys:
        raise FormulaError(_NOT_FOUND)
    function = "lookup" if way > 0 else "lookup_next" if way else "lookup_exact"
    return call(function, key, joined(list(keys.values())), numbers(keys))


def pick(position: Tree, items: Sequence[Single]) -> Single:
    if (place := settled(position)) is not None:
        if not 1 <= place < len(items) + 1:
            raise FormulaError(_NOT_FOUND)
        return items[int(place) - 1]
    matched = arguments(position, *LOOKUPS)
    places = [settled(result) or 0 for result in arguments(matched[2], "join")] if matched else []
    if isinstance(position, Call) and places and all(1 <= at <= len(items) for at in places):
        function, (key, keys, _) = position.function, matched
        found = [items[int(at) - 1] for at in places]
    else:
        # A range may take in its heading, or empty rows below.
        filled = {at: item for at, item in enumerate(items, 1) if is_number(item)} or {
            at: item for at, item in enumerate(items, 1) if not isinstance(item, Blank)
        }
        function, key, keys, found = "lookup_exact", position, numbers(filled), [*filled.values()]
    words = [item for item in found if isinstance(item, str)]
    if words and len(words) == len(found):
        options = tuple(dict.fromkeys(words))
        codes = numbers(options.index(word) + 1 for word in words)
        return Words(call(function, key, keys, codes), options)
    if function == "lookup_exact" and joined(found) == keys:
        return key
    return call(function, key, keys, joined(found))


def _cell(grid: Grid, row: Tree, column: Tree) -> Single:
    if settled(column) is None:
        return pick(column, [pick(row, items) for items in grid.columns])
    if not 1 <= (place := whole(column, "the column")) <= len(grid.columns):
        raise FormulaError(_NOT_FOUND)
    return pick(row, grid.columns[place - 1])


def index(block: Value, row: Single, column: Single | None = None) -> Value:
    grid = as_grid(block)
    if column is None:
        row, column = (ONE, row) if len(grid.rows) == 1 else (row, ONE)
    if settled(row) == 0:
        return Grid(tuple((pick(number(column), items),) for items in grid.rows))
    if settled(column) == 0:
        return Grid((tuple(pick(number(row), items) for items in grid.columns),))
    return _cell(grid, number(row), number(column))


def vlookup(key: Single, table: Value, column: Single, is_sorted: Value = ONE) -> Single:
    grid = as_grid(table)
    kind = ONE if whole(is_sorted, "the kind of match") else ZERO
    return _cell(grid, match(key, Grid((grid.columns[0],)), kind), number(column))


def hlookup(key: Single, table: Value, row: Single, is_sorted: Value = ONE) -> Single:
    return vlookup(key, Grid(as_grid(table).columns), row, is_sorted)


def lookup(key: Single, keys: Value, results: Value | None = None) -> Single:
    grid = as_grid(keys)
    lines = grid.rows if len(grid.columns) > len(grid.rows) else grid.columns
    items = lines[-1] if results is None else as_grid(results).items
    return pick(match(key, Grid(lines[:1])), items)


def xlookup(
    key: Single, keys: Value, results: Value, missing: Value = ZERO, mode: Value = ZERO
) -> Single:
    """A key that is missing has no value here, so such numbers are never drawn."""
    kind = Number(float(-whole(mode, "the kind of match")))
    return pick(match(key, keys, kind), as_grid(results).items)


def plus(position: Tree, count: int) -> Tree:
    """A position so many further on, with its typed numbers gathered."""
    base, shift = base_and_shift(position)
    if (known := settled(base)) is not None:
        return Number(known + shift + count)
    shift += count
    return Call("+" if shift > 0 else "-", (base, Number(abs(shift)))) if shift else base


def base_and_shift(position: Tree) -> tuple[Tree, float]:
    match position:
        case Call("+" | "-" as sign, (rest, Number(term))):
            base, shift = base_and_shift(rest)
            return base, shift + term if sign == "+" else shift - term
    return position, 0.0


def forecast(x: Single, known_ys: Value, known_xs: Value) -> Tree:
    """Through the two rows either side of x, it is interpolation."""
    xs, ys = pairs(known_ys, known_xs)
    if len(xs.arguments) == 2:
        (x_low, x_high), (y_low, y_high) = xs.arguments, ys.arguments
        across, up = arguments(x_low, "lookup"), arguments(y_low, "lookup")
        if across and up and across[0] == x and across[1] == across[2] and across[:2] == up[:2]:
            following = [arguments(high, "lookup_exact")[:1] for high in (x_high, y_high)]
            if following[0] and following[0] == following[1]:
                base, shift = base_and_shift(following[0][0])
                if shift == 1 and arguments(base, "lookup")[:2] == across[:2]:
                    return Call("read_table", up)
    return call("forecast", x, xs, ys)


def pairs(known_ys: Value, known_xs: Value) -> tuple[Call, Call]:
    xs, ys = as_grid(known_xs).items, as_grid(known_ys).items
    both = [(x, y) for x, y in zip(xs, ys, strict=False) if is_number(x) and is_number(y)]
    if len(xs) != len(ys) or len(both) < 2:
        raise FormulaError("the two ranges must be equally long, with two numbers or more.")
    return joined([x for x, _ in both]), joined([y for _, y in both])
