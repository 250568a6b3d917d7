"""Numbers typed into formulas. A student sees no formula, so they are printed as fixed givens."""

import math
from dataclasses import replace
from itertools import pairwise

from grader.authoring.workbook.formulas.lookups import LOOKUPS
from grader.authoring.workbook.formulas.values import address, name_of
from grader.authoring.workbook.layout.captions import Caption, Names
from grader.authoring.workbook.layout.outline import TYPED_IN, Given, Outline
from grader.files.workbook.book import Address
from problems.formula.parser import INEQUALITIES
from problems.formula.tree import Call, Name, Number, Tree

_GRAVITY = Caption("Acceleration of gravity", "g", "m/s^2")
CONSTANTS = {
    **dict.fromkeys((9.8, 9.81, 9.806, 9.807, 9.80665), _GRAVITY),
    **dict.fromkeys((32.2, 32.17, 32.174), Caption("Acceleration of gravity", "g", "ft/s^2")),
    1.025: Caption("Density of sea water", "ρ", "t/m^3"),
    1025: Caption("Density of sea water", "ρ", "kg/m^3"),
    **dict.fromkeys((8.31, 8.314, 8.3145), Caption("Gas constant", "R", "J/(mol*K)")),
    **dict.fromkeys((3.14, 3.142, 3.1416, 3.14159), Caption("Pi", "π")),
    273.15: Caption("Freezing point of water", "T₀", "K"),
    101325: Caption("Standard atmosphere", "p₀", "Pa"),
    101.325: Caption("Standard atmosphere", "p₀", "kPa"),
    96485: Caption("Faraday constant", "F", "C/mol"),
    6.022e23: Caption("Avogadro constant", "N", "1/mol"),
}
# These belong to the method, or change a unit, so knowing them is part of the question.
_OF_THE_METHOD = frozenset(
    (*range(13), 0.25, 0.5, 1.5, 16, 24, 32, 48, 60, 64, 90, 180, 360, 384, 3600)
)
_ROLES = {"*": "Factor in", "/": "Divisor in", "+": "Term in", "-": "Term in"}
_ROLES |= {"max": "Least value of", "min": "Greatest value of"}
_TAKE_PLAIN_NUMBERS = ("^", "round", "round_up", "round_down", "==", "!=")


def show_typed_numbers(outline: Outline, names: Names) -> None:
    captions = outline.captions()
    lifted: dict[tuple[float, ...], Given] = {}

    def given(values: tuple[float, ...], caption: Caption, at: Address) -> list[Name]:
        if values not in lifted:
            cells = [Address(TYPED_IN, len(lifted), n) for n in range(len(values))]
            outline.values.update((name_of(c).id, v) for c, v in zip(cells, values, strict=True))
            place = f"typed into {outline.book.place(at)}"
            one = Given(names.new(caption.label), cells, caption, place)
            one.fixed_because = "a number typed into a formula"
            lifted[values] = one
        return list(map(name_of, lifted[values].cells))

    def shown(tree: Tree, at: Address, role: str = "") -> Tree:
        label = captions[at].label if at in captions else ""
        if isinstance(tree, Number) and not _is_of_the_method(size := abs(tree.value)):
            (name,) = given(
                (size,), CONSTANTS.get(size, Caption(f"{role or 'Constant in'} {label}", "k")), at
            )
            return name if tree.value > 0 else Call("neg", (name,))
        if not isinstance(tree, Call):
            return tree
        first, *rest = tree.arguments
        other = captions.get(address(first.id)) if isinstance(first, Name) else None
        subject, unit = (other.label, other.unit) if other else (label, "")
        if tree.function in INEQUALITIES and isinstance(limit := rest[0], Number):
            if limit.value:
                rest[0] = given(
                    (limit.value,),
                    Caption(f"Limit for {subject}{role * role.startswith(',')}", "limit", unit),
                    at,
                )[0]
        elif tree.function in LOOKUPS:
            headings = Caption(f"Bands of {subject}", "", unit), Caption(f"{label} for each band")
            for index, items in enumerate(rest):
                typed = _typed_list(items)
                is_code = index and at in outline.words
                if typed and not is_code and any(b - a != 1 for a, b in pairwise(typed)):
                    rest[index] = Call("join", tuple(given(typed, headings[index], at)))
        elif tree.function not in _TAKE_PLAIN_NUMBERS or not isinstance(rest[0], Number):
            rest = [shown(one, at, _ROLES.get(tree.function, "")) for one in rest]
        role = _ROLES.get(tree.function.replace("/", "*"), "")
        if (
            tree.function == "if"
            and at in outline.words
            and isinstance(rest[0], Number)
            and isinstance(first, Call)
        ):
            role = f", {outline.words[at][int(rest[0].value) - 1]}" * (len(outline.words[at]) > 2)
        return Call(tree.function, (shown(first, at, role), *rest))

    outline.trees = {at: shown(tree, at) for at, tree in outline.trees.items()}
    outline.givens += lifted.values()
    limits = [(key, one) for key, one in lifted.items() if one.caption.symbol == "limit"]
    for _, one in limits if limits[1:] else ():
        one.caption = replace(one.caption, symbol="")
    for label in {one.caption.label for _, one in limits}:
        pair = [
            one for _, one in sorted(limits, key=lambda kept: kept[0]) if one.caption.label == label
        ]
        for end, one in zip(("Lower", "Upper"), pair, strict=True) if len(pair) == 2 else ():
            one.caption = replace(
                one.caption, label=f"{end} l{label[1:]}", symbol=f"{end.lower()} limit"
            )
    if unknown := [one for one in lifted.values() if one.caption.symbol == "k"]:
        for count, one in enumerate(unknown, 1):
            one.caption = replace(one.caption, symbol=f"k{count}" if unknown[1:] else "k")
        outline.remarks.append(
            "Numbers typed into formulas are printed for students. "
            f"Give these a label that says what they are: {', '.join(one.id for one in unknown)}."
        )


def _typed_list(tree: Tree) -> tuple[float, ...]:
    items = tree.arguments if isinstance(tree, Call) else ()
    typed = tuple(item.value for item in items if isinstance(item, Number))
    return typed if len(typed) == len(items) > 1 else ()


def _is_of_the_method(size: float) -> bool:
    return size in _OF_THE_METHOD or size == math.pi or f"{size:.12e}".startswith("1.000000000000e")
