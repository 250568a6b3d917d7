"""Givens as a question prints them."""

import re
from functools import lru_cache
from typing import Any

from problems.draw.written_givens import SOURCE, word_for
from problems.formula.functions import flatten
from problems.formula.parser import parse
from problems.formula.tree import names_in
from problems.numbers import decimals_of, show, show_unit, with_unit
from problems.question import Direction
from problems.template.formula_sites import PLACEHOLDER
from problems.template.imperial import feet_and_inches
from problems.template.schema import Given
from problems.template.wording import outcome, tests_in, worded
from problems.worksheet.scope import VariantScope

OPPOSITE: dict[Direction, Direction] = {
    "port": "starboard",
    "starboard": "port",
    "forward": "aft",
    "aft": "forward",
    "stern": "head",
    "head": "stern",
    "hogging": "sagging",
    "sagging": "hogging",
}
IN_WORDS = {
    "stern": "by the stern",
    "head": "by the head",
    "hogging": "hogging",
    "sagging": "sagging",
}
"""The directions that are never left to a sign, since books differ on it."""
OF_TRIM = ("stern", "head")
_SHORT = {"port": "P", "starboard": "S", "forward": "fwd", "aft": "aft"} | IN_WORDS
_LONG = {"port": "to port", "starboard": "to starboard", "forward": "forward", "aft": "aft"}
_LONG |= IN_WORDS
# Keeps a number and its unit on one line.
_NO_BREAK = "\xa0"
_AGAINST_ZERO = re.compile(r"(\w+) *(?:[=!]=|[<>]) *0(?![.\d])")
_SHORT_LIST = 4
"""In prose, `320, 195 t` could be read as one number."""


def given_text(value: Any, given: Given | None, positive: Direction | None = None) -> str:
    """Without its unit, to the decimals of its step, and never with a digit dropped."""
    if isinstance(value, tuple):
        return ", ".join(given_text(item, given, positive) for item in value)
    if value is None or isinstance(value, str):
        return "?" if value is None else value
    if given and given.words:
        return str(word_for(value, given))
    if given and is_in_feet_and_inches(given):
        return feet_and_inches(value)
    if positive and value:
        return f"{given_text(abs(value), given)} {_SHORT[direction_of(value, positive)]}"
    return to_step(value, given.step if given else None)


def is_in_feet_and_inches(given: Given) -> bool:
    return given.feet_inches and given.unit == "ft"


def unit_of(given: Given) -> str:
    """To print after its text."""
    return "" if is_in_feet_and_inches(given) or given.unit == "1" else show_unit(given.unit)


@lru_cache(maxsize=16384)
def to_step(value: float, step: float | None) -> str:
    if step and float(text := f"{value + 0.0:.{decimals_of(step)}f}") == value:
        return text
    return show(value, 14)


def _given_phrase(value: Any, given: Given, positive: Direction | None) -> str:
    """With its unit and its direction in words."""
    if positive and isinstance(value, float) and value:
        return f"{_given_phrase(abs(value), given, None)} {_LONG[direction_of(value, positive)]}"
    text = with_unit(given_text(value, given), unit_of(given))
    may_break = given.fake or given.words or isinstance(value, tuple)
    return text if may_break else text.replace(" ", _NO_BREAK)


def with_its_side(value: Any, given: Given) -> str:
    """`3.0° to starboard`. Empty for a given that has no side."""
    if not given.positive:
        return ""
    items = value if isinstance(value, tuple) else (value,)
    return ", ".join(_given_phrase(item, given, given.positive) for item in items)


def both_sides(side: Direction) -> str:
    """In one order, whichever is positive: `"by the stern" or "by the head"`."""
    return " or ".join(f'"{_LONG[one]}"' for one in OPPOSITE if side in (one, OPPOSITE[one]))


def positive_words(side: Direction) -> str:
    """`port positive`, `by the stern positive`"""
    return f"{IN_WORDS.get(side, side)} positive"


def fill(text: str, scope: VariantScope, item: int | None = None) -> str:
    """Put givens in place of `{name}`. With `item`, a list gives just that item, bare."""

    def replacement(match: re.Match[str]) -> str:
        given = scope.template.file.given.get(match[1])
        if match[1] not in scope:
            return ""
        value: Any = scope[match[1]]
        if is_size := match[0].startswith("{abs("):
            value = tuple(map(abs, value)) if isinstance(value, tuple) else abs(value)
        if item is not None and isinstance(value, tuple):
            if item >= len(value):
                return ""
            return given_text(value[item], given) if given else show(value[item], 4)
        if given is None:
            return ", ".join(show(v, 4) for v in (value if isinstance(value, tuple) else (value,)))
        phrase = _given_phrase(value, given, None if is_size else given.positive)
        if type(value) is tuple and 1 < len(value) <= _SHORT_LIST and not scope.template.words.own:
            phrase = " and ".join(phrase.rsplit(", ", 1))
        return f"{phrase}*" if match[1] + SOURCE in scope.givens else phrase

    return PLACEHOLDER.sub(replacement, worded_for(text, scope, item)) if "{" in text else text


def worded_for(text: str, scope: VariantScope, item: int | None = None) -> str:
    def holds(test: str) -> bool:
        result = outcome(test, scope, scope.template.constants)
        if type(result) is not tuple:
            return bool(result)
        return all(result if item is None else result[item : item + 1])

    return worded(text, holds)


def paragraphs(text: str, scope: VariantScope) -> tuple[str, ...]:
    """A paragraph about an optional given goes when that given does."""
    found = _split(worded_for(text, scope))
    return tuple([fill(words, scope) for words, names in found if names <= scope.keys()])


def names_printed(text: str, scope: VariantScope) -> set[str]:
    """The givens that `paragraphs` prints, or tells in other words."""
    found = _split(worded_for(text, scope))
    printed = {name for _, names in found if names <= scope.keys() for name in names}
    # As "amidships" or "empty" tells a zero.
    tested = {name for test in tests_in(text) for name in _AGAINST_ZERO.findall(test)}
    zeros = {name for name in tested if not any(flatten([scope.givens.get(name, 1.0)]))}
    return printed | zeros | _lists_told(printed | zeros, scope)


def _lists_told(told: set[str], scope: VariantScope) -> set[str]:
    """The lists whose every item is told by a given that is derived from that list."""
    items: dict[str, set[Any]] = {}
    for name, given in scope.template.file.given.items():
        if name in told and given.derived and given.formula:
            for source in names_in(parse(given.formula)):
                items.setdefault(source, set()).add(scope[name])
    lists = ((name, scope.givens.get(name)) for name in items)
    return {name for name, own in lists if type(own) is tuple and items[name].issuperset(own)}


@lru_cache(maxsize=1024)
def _split(text: str) -> list[tuple[str, set[str]]]:
    """Each paragraph on one line, with the givens that it names."""
    lines = (" ".join(paragraph.split()) for paragraph in re.split(r"\n\s*\n", text))
    return [(line, set(PLACEHOLDER.findall(line))) for line in lines if line]


def direction_of(value: float, positive: Direction) -> Direction:
    return positive if value > 0 else OPPOSITE[positive]
