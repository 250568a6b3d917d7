"""Small changes to a formula, as someone might make who had misunderstood it. Likeliest first."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from enum import Enum
from itertools import product
from operator import is_
from typing import NamedTuple, TypeVar

from problems.formula.functions import FUNCTIONS
from problems.formula.tree import Call, Name, Number, Tree, names_in

Path = tuple[int, ...]
Part = TypeVar("Part", bound=Tree)
Neighbours = Callable[[str], dict[str, str]]
"""For a name, those that could be taken for it: their ids, by the step, given or column."""

_FLIPPED = {"+": "-", "-": "+", "*": "/", "/": "*"}
_CONFUSED = {
    "sin": ("cos", "tan"),
    "cos": ("sin", "tan"),
    "tan": ("sin", "cos"),
    "asin": ("acos", "atan"),
    "acos": ("asin",),
    "atan": ("asin",),
    "sqrt": ("cbrt",),
    "cbrt": ("sqrt",),
    "ln": ("log10",),
    "log10": ("ln",),
    "radians": ("degrees",),
    "degrees": ("radians",),
}
_WHOLE_FACTORS = (2.0, 3.0, 4.0, 6.0, 8.0, 12.0)


class Change(Enum):
    """Each is worded with a `{}` for each of a mutation's parts."""

    REPLACED = "You used {} where {} belongs."
    EXCHANGED = "You exchanged {} and {}."
    COPIED = "You used {} as it stands."
    NOT_ADDED = "You did not add {}."
    NOT_SUBTRACTED = "You did not take off {}."
    NOT_MULTIPLIED = "You did not multiply by {}."
    NOT_DIVIDED = "You did not divide by {}."
    CONSTANT = "You have the right quantities, but one of the formula's constants is wrong."
    SIGNS_IGNORED = "You ignored the signs."
    DOUBLED = "It is twice what the formula gives."
    HALVED = "It is half what the formula gives."


_LEFT_OUT = {
    "+": Change.NOT_ADDED,
    "-": Change.NOT_SUBTRACTED,
    "*": Change.NOT_MULTIPLIED,
    "/": Change.NOT_DIVIDED,
}


class Mutation(NamedTuple):
    label: Hashable
    """The same in every row of a column."""
    tree: Tree
    change: Change
    parts: tuple[Tree, ...]
    idea: Hashable = None
    """Equal where the same change is made to another formula."""


def mutations(tree: Tree, neighbours: Neighbours) -> Iterator[Mutation]:
    sites = list(_sites(tree, ()))
    calls = [(path, part) for path, part in sites if isinstance(part, Call)]
    for edits in (_dropped, _confused):
        yield from _at_each_site(tree, calls, edits)
    yield from _other_quantities(tree, sites, neighbours)
    names = {name: Call("abs", (Name(name),)) for name in names_in(tree)}
    yield Mutation("signs", substituted(tree, names), Change.SIGNS_IGNORED, ())
    for factor, change in ((2.0, Change.DOUBLED), (0.5, Change.HALVED)):
        yield Mutation(factor, Call("*", (tree, Number(factor))), change, ())
    yield from _at_each_site(tree, sites, _unlikely)
    for above, below in _across_a_fraction(calls):
        exchanged = substituted(tree, {above.id: below, below.id: above})
        yield Mutation((above, below), exchanged, Change.EXCHANGED, (above, below))
    for path, name in sites:
        if isinstance(name, Name):
            yield Mutation(("bare", path, 0), name, Change.COPIED, (name,), name)
            yield Mutation(("bare", path, 1), Call("neg", (name,)), Change.COPIED, (name,), name)


def substituted(tree: Tree, names: Mapping[str, Tree]) -> Tree:
    if isinstance(tree, Call):
        arguments = tuple(substituted(argument, names) for argument in tree.arguments)
        is_unchanged = all(map(is_, arguments, tree.arguments))
        return tree if is_unchanged else Call(tree.function, arguments)
    return names.get(tree.id, tree) if isinstance(tree, Name) else tree


Edit = tuple[Tree, Change, tuple[Tree, ...]]


def _instead(new: Tree, old: Tree) -> Edit:
    return new, Change.REPLACED, (new, old)


def _dropped(tree: Call) -> Iterator[Edit]:
    name, first, last = tree.function, tree.arguments[0], tree.arguments[-1]
    if name in _FLIPPED:
        yield first, _LEFT_OUT[name], (last,)
        # In a × b × c, each may be forgotten, but hardly a and b together.
        if name in "+*" and getattr(first, "function", "") != name:
            yield last, _LEFT_OUT[name], (first,)
    elif name == "^" or len(tree.arguments) == 1:
        yield _instead(first, tree)


def _confused(tree: Call) -> Iterator[Edit]:
    name, first, last = tree.function, tree.arguments[0], tree.arguments[-1]
    if name in _FLIPPED:
        yield _instead(Call(_FLIPPED[name], tree.arguments), tree)
    if name == "/":
        yield _instead(Call(name, (last, first)), tree)
    if name == "^" and isinstance(last, Number):
        for power in (2.0, 3.0, 4.0):
            if power != last.value:
                yield _instead(Call(name, (first, Number(power))), tree)
    for other in _CONFUSED.get(name, ()):
        yield _instead(Call(other, tree.arguments), tree)


def _unlikely(tree: Tree) -> Iterator[Edit]:
    if isinstance(tree, Name):
        for power in (2.0, 3.0):
            yield _instead(Call("^", (tree, Number(power))), tree)
    elif isinstance(tree, Number):
        if tree.value in _WHOLE_FACTORS:
            yield from ((Number(n), Change.CONSTANT, ()) for n in _WHOLE_FACTORS if n != tree.value)
    elif tree.function in _FLIPPED:
        yield _instead(Call("*" if tree.function in "+-" else "+", tree.arguments), tree)
        if tree.function in "-*":
            yield _instead(Call(tree.function.replace("*", "/"), tree.arguments[::-1]), tree)


def _at_each_site(
    tree: Tree, sites: list[tuple[Path, Part]], edits: Callable[[Part], Iterator[Edit]]
) -> Iterator[Mutation]:
    for path, part in sites:
        for number, (new, change, parts) in enumerate(edits(part)):
            label, changed = (edits, path, number), _replaced(tree, path, new)
            yield Mutation(label, changed, change, parts, _idea(change, part, new))


def _idea(change: Change, old: Tree, new: Tree) -> Hashable:
    """Sine for cosine and cosine for sine are one confusion; so is KG added in two formulas."""
    if not isinstance(old, Call):
        return None
    other = new.function if isinstance(new, Call) and change is Change.REPLACED else ""
    if len(old.arguments) == 1:
        return frozenset((old.function, other))
    kept = new.arguments[-1] if isinstance(new, Call) and other else new is old.arguments[0]
    return old.function, other, old.arguments[-1], kept


def _other_quantities(
    tree: Tree, sites: list[tuple[Path, Tree]], neighbours: Neighbours
) -> Iterator[Mutation]:
    parts, own = dict(sites), names_in(tree)
    for path, name in sites:
        if not isinstance(name, Name):
            continue
        # A name is shown with its power: L³ for B³.
        parent = parts[path[:-1]]
        is_raised = isinstance(parent, Call) and parent.function == "^"
        old = parent if is_raised else name
        for kind, id in neighbours(name.id).items():
            one_way: dict[str, Tree] = {name.id: Name(id)}
            _, change, shown = _instead(substituted(old, one_way), old)
            if id in own and is_raised:
                exchanged = substituted(tree, {**one_way, id: name})
                yield Mutation(("exchanged", path, kind), exchanged, change, shown)
            yield Mutation(("everywhere", path, kind), substituted(tree, one_way), change, shown)
            yield Mutation(("once", path, kind), _replaced(tree, path, Name(id)), change, shown)


def _across_a_fraction(calls: list[tuple[Path, Call]]) -> Iterator[tuple[Name, Name]]:
    for _, part in calls:
        if part.function == "/":
            above, below = (list(map(Name, names_in(side)))[:3] for side in part.arguments)
            if len(above) + len(below) > 2:
                yield from product(above, below)


def _sites(tree: Tree, path: Path) -> Iterator[tuple[Path, Tree]]:
    """The arithmetic of a formula: not its exponents, its tests or its calls on whole lists."""
    if not isinstance(tree, Call):
        yield path, tree
    elif FUNCTIONS[tree.function].kind == "each":
        yield path, tree
        for index, argument in enumerate(tree.arguments):
            if (tree.function, index) not in (("^", 1), ("if", 0)):
                yield from _sites(argument, (*path, index))


def _replaced(tree: Tree, path: Path, new: Tree) -> Tree:
    if not path or not isinstance(tree, Call):
        return new
    arguments = list(tree.arguments)
    arguments[path[0]] = _replaced(arguments[path[0]], path[1:], new)
    return Call(tree.function, tuple(arguments))
