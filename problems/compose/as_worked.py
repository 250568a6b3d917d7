"""A formula as a student works it: interpolation as arithmetic, and only the branch taken."""

from collections.abc import Iterator, Mapping

from problems.formula.look_up import LOOK_UP, rows_around
from problems.formula.scalar import compile_cell
from problems.formula.tree import Call, Name, Number, Tree, UndefinedError

BETWEEN_ROWS = (LOOK_UP, "interpolate")
ROWS = ("lower", "upper")
_OPPOSITES = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}


def as_worked(tree: Tree, values: Mapping[str, float]) -> Tree:
    if not isinstance(tree, Call):
        return tree
    if tree.function == "if":
        return as_worked(tree.arguments[1 if _holds(tree.arguments[0], values) else 2], values)
    if tree.function in BETWEEN_ROWS and (between := _between_rows(tree, values)):
        return as_worked(between, values)
    arguments = tuple([as_worked(argument, values) for argument in tree.arguments])
    if tree.function == "mean":
        return Call("/", (Call("sum", arguments), Number(float(len(arguments)))))
    return tree if arguments == tree.arguments else Call(tree.function, arguments)


def deciding_tests(tree: Tree, values: Mapping[str, float]) -> Iterator[Tree]:
    """The comparisons on the way to the branch that is taken, each turned so that it holds."""
    while isinstance(tree, Call) and tree.function == "if":
        test, then, otherwise = tree.arguments
        yield from _comparisons(test, values)
        tree = then if _holds(test, values) else otherwise


def _comparisons(test: Tree, values: Mapping[str, float]) -> Iterator[Tree]:
    if isinstance(test, Call) and test.function in _OPPOSITES:
        yield test if _holds(test, values) else Call(_OPPOSITES[test.function], test.arguments)
    elif isinstance(test, Call) and test.function in ("and", "or", "not"):
        for argument in test.arguments:
            yield from _comparisons(argument, values)


def _holds(test: Tree, values: Mapping[str, float]) -> bool:
    return bool(compile_cell(test)(values))


def _interpolation(x: Tree, x0: Tree, x1: Tree, y0: Tree, y1: Tree) -> Tree:
    share = Call("/", (Call("-", (x, x0)), Call("-", (x1, x0))))
    return Call("+", (y0, Call("*", (share, Call("-", (y1, y0))))))


def _between_rows(look_up: Call, values: Mapping[str, float]) -> Tree | None:
    """With the two rows that these values read. None where the column does not rise throughout."""
    x, xs, ys = look_up.arguments
    if not (isinstance(xs, Call) and isinstance(ys, Call)):
        return None
    try:
        rows = rows_around(*(compile_cell(tree)(values) for tree in (x, xs)))
    except UndefinedError:
        return None
    if rows[0] == rows[1]:
        return ys.arguments[rows[0]]
    return _interpolation(x, *(column.arguments[row] for column in (xs, ys) for row in rows))


def _column_of(first: Name) -> str:
    """A given list by its name, and a table's column by its first cell."""
    return first.id.partition(".")[0] if first.id.count(".") == 1 else first.id


def between_any_rows(look_up: Call) -> Tree:
    x, *columns = look_up.arguments
    firsts = [column.arguments[0] if isinstance(column, Call) else column for column in columns]
    names = [
        _column_of(first) if isinstance(first, Name) and "." in first.id else axis
        for first, axis in zip(firsts, ("$x", "$y"), strict=True)
    ]
    return _interpolation(x, *(Name(f"{name}.{row}") for name in names for row in ROWS))
