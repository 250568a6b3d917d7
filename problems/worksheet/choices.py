"""The combinations of choices that a set of givens allows."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

from problems.errors import KeelmarkError, did_you_mean
from problems.numbers import show
from problems.template.template import Template, once_per_template
from problems.worksheet.graph import Choices


def allowed_options(template: Template, givens: Mapping[str, Any]) -> dict[str, list[float]]:
    allowed = {}
    for name, choice in template.file.choice.items():
        allowed[name] = [
            option.value
            for index, option in enumerate(choice.options)
            if option.when is None
            or template.holds(("choice", name, "options", index, "when"), givens)
        ]
        if not allowed[name]:
            raise template.undefined(("choice", name), "none of the options suits these numbers.")
    return allowed


def combinations(allowed: Mapping[str, Sequence[float]]) -> list[Choices]:
    """The key's own comes first."""
    return [tuple(zip(allowed, values, strict=True)) for values in product(*allowed.values())]


def choose(allowed: Mapping[str, list[float]], wanted: Mapping[str, float]) -> Choices:
    for name, value in wanted.items():
        if name not in allowed:
            raise KeelmarkError(f'there is no choice "{name}".{did_you_mean(name, allowed)}')
        if value not in allowed[name]:
            options = ", ".join(map(show, allowed[name]))
            raise KeelmarkError(f'the choice "{name}" cannot be {value}. It can be: {options}.')
    return tuple((name, float(wanted.get(name, values[0]))) for name, values in allowed.items())


@once_per_template
def describe(template: Template, choices: Choices) -> tuple[str, ...]:
    words = []
    for name, value in choices:
        option = next(o for o in template.file.choice[name].options if o.value == value)
        if not option.quiet:
            words.append(option.say or f"{name} = {show(value)}")
    return tuple(words)
