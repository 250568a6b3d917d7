"""Givens that a problem takes from the results of an earlier one."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from grader.exams.schema import ExamFile, Problem
from grader.render.numbering import split_number, typed_number
from problems.errors import did_you_mean
from problems.numbers import show_unit
from problems.template.schema import Given, Step
from problems.template.template import Template
from problems.turning.asking import names_from

_SOURCE = re.compile(r"\s*0*([0-9][0-9a-z() ]{0,6})\.([a-z]\w*)\s*")

Quantities = dict[str, Given | Step]


class Link(NamedTuple):
    given: str
    position: int
    """Of the earlier problem, from 0."""
    number: str
    """Likewise, as the paper has it."""
    cell: str


def links_of(problem: Problem, numbers: Sequence[str]) -> tuple[Link, ...]:
    """`numbers` are those of the exam's problems. A link to none of them has the position -1."""
    links = []
    for given, source in problem.carry.items():
        if found := _SOURCE.fullmatch(source.lower()):
            number = typed_number(found[1])
            position = numbers.index(number) if number in numbers else -1
            links.append(Link(given.lower(), position, number, found[2]))
    return tuple(links)


def link_faults(
    exam: ExamFile, templates: Sequence[Template], position: int
) -> Iterator[tuple[str, str]]:
    """Each with the key of `carry` that it is about. `templates` has each problem's first."""
    problems, problem, numbers = exam.problem, exam.problem[position], exam.numbers
    links = {link.given: link for link in links_of(problem, numbers)}
    for key in problem.carry:
        if (link := links.get(key.lower())) is None:
            yield key, 'name an earlier problem and one of its steps, as "1.final_kg".'
        elif not 0 <= link.position < position:
            yield key, _not_earlier(link, numbers[:position])
        elif problem.one_of or problems[link.position].one_of:
            yield key, "a problem with one_of cannot be chained. Give each of the two an id."
        else:
            source = _answers(templates[link.position], problems[link.position])
            if misfit := _misfit(link, source, _stated(templates[position], problem)):
                yield key, misfit


def _not_earlier(link: Link, earlier: Sequence[str]) -> str:
    shared = split_number(link.number)[0]
    alike = [f'"{number}.{link.cell}"' for number in earlier if split_number(number)[0] == shared]
    if alike and link.position < 0:
        return f"no problem has the number {link.number}. Write {' or '.join(alike)}."
    return f"problem {link.number} does not come before this one."


def _givens(template: Template) -> Quantities:
    givens = template.file.given.items()
    return {name: given for name, given in givens if not (given.hidden or given.fake)}


def _steps(template: Template) -> Quantities:
    """Of steps that share an id, the first says what they all are."""
    steps = {step.id: step for step in reversed(template.file.step)}
    return dict(reversed(steps.items()))


def _answers(template: Template, problem: Problem) -> Quantities:
    asked, shown = names_from(problem.asked), {s.id for s in template.file.step if not s.hidden}
    known = _givens(template) | _steps(template)
    return {name: known[name] for name in known if name in shown or name in asked}


def _stated(template: Template, problem: Problem) -> Quantities:
    """A step can be carried into a question that chooses what it asks or states."""
    return (_steps(template) if problem.asked or problem.give else {}) | _givens(template)


def _misfit(link: Link, steps: Quantities, givens: Quantities) -> str:
    if link.given not in givens:
        advice = did_you_mean(link.given, givens) or f" It has: {', '.join(givens)}."
        return f'the problem has no given "{link.given}".{advice}'
    if link.cell not in steps:
        advice = did_you_mean(link.cell, steps) or f" It has: {', '.join(steps)}."
        return f'problem {link.number} has no step "{link.cell}".{advice}'
    step, given = steps[link.cell], givens[link.given]
    if show_unit(step.unit or "") != show_unit(given.unit or ""):
        first, second = (unit or "no unit" for unit in (step.unit, given.unit))
        return f'"{link.cell}" is in {first}, and "{link.given}" in {second}.'
    if step.positive and given.positive and step.positive != given.positive:
        return f'"{link.cell}" is positive {step.positive}, and "{link.given}" {given.positive}.'
    return ""
