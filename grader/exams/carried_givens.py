"""Givens that a problem takes from the results of an earlier one."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from grader.exams.schema import Problem
from problems.errors import did_you_mean
from problems.numbers import show_unit
from problems.template.template import Template

_SOURCE = re.compile(r"\s*([0-9]{1,3})\.([a-z]\w*)\s*")


class Link(NamedTuple):
    given: str
    position: int
    """Of the earlier problem, from 0."""
    cell: str


def links_of(problem: Problem) -> tuple[Link, ...]:
    return tuple(
        Link(given.lower(), int(found[1]) - 1, found[2])
        for given, source in problem.carry.items()
        if (found := _SOURCE.fullmatch(source.lower()))
    )


def link_faults(
    problems: Sequence[Problem], templates: Sequence[Template], position: int
) -> Iterator[tuple[str, str]]:
    """Each with the key of `carry` that it is about. `templates` has each problem's first."""
    problem, links = problems[position], {link.given: link for link in links_of(problems[position])}
    for key in problem.carry:
        if (link := links.get(key.lower())) is None:
            yield key, 'name an earlier problem and one of its steps, as "1.final_kg".'
        elif not 0 <= link.position < position:
            yield key, f"problem {link.position + 1} does not come before this one."
        elif problem.one_of or problems[link.position].one_of:
            yield key, "a problem with one_of cannot be chained. Give each of the two an id."
        elif misfit := _misfit(link, templates[link.position], templates[position]):
            yield key, misfit


def _misfit(link: Link, source: Template, taker: Template) -> str:
    givens = {
        name: given for name, given in taker.file.given.items() if not (given.hidden or given.fake)
    }
    if link.given not in givens:
        advice = did_you_mean(link.given, givens) or f" It has: {', '.join(givens)}."
        return f'the problem has no given "{link.given}".{advice}'
    # Of steps that share an id, the first says what they all are.
    steps = {step.id: step for step in reversed(source.file.step) if not step.hidden}
    if link.cell not in steps:
        advice = did_you_mean(link.cell, steps) or f" It has: {', '.join(reversed(steps))}."
        return f'problem {link.position + 1} has no step "{link.cell}".{advice}'
    step, given = steps[link.cell], givens[link.given]
    if show_unit(step.unit or "") != show_unit(given.unit or ""):
        first, second = (unit or "no unit" for unit in (step.unit, given.unit))
        return f'"{link.cell}" is in {first}, and "{link.given}" in {second}.'
    if step.positive and given.positive and step.positive != given.positive:
        return f'"{link.cell}" is positive {step.positive}, and "{link.given}" {given.positive}.'
    return ""
