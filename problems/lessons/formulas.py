"""The relations that the lessons mark for a formula sheet. docs/lessons.md describes the marks."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache

from problems.lessons.lesson import Lesson, Section, bank_lessons
from problems.template.imperial import in_imperial_words

_SYMBOL = re.compile(r"[A-Za-zα-ωΔ∇][A-Za-z\u0304]*1?[₀-₉]*")


@dataclass(frozen=True)
class Formula:
    topic: str
    metric: str
    imperial: str
    problems: frozenset[str]
    """The ids of the bank's problems that need it."""


@cache
def bank_formulas() -> tuple[Formula, ...]:
    """In the course's order."""
    return tuple(
        formula
        for lesson in bank_lessons()
        for section in lesson.sections
        for formula in _marked(lesson, section)
    )


def key_to(formulas: Iterable[str], in_feet: bool) -> dict[str, str]:
    """What each of their symbols means."""
    used = {word for formula in formulas for word in _SYMBOL.findall(formula)}
    if any(re.fullmatch("y[₀-₉]", word) for word in used):
        used.add("y")
    meanings = (map(in_imperial_words, pair) if in_feet else pair for pair in _meanings())
    return {symbol: meaning for symbol, meaning in meanings if symbol in used}


def _meanings() -> Iterator[list[str]]:
    for lesson in bank_lessons():
        for note in (note for section in lesson.sections for note in section.notes("symbols")):
            yield from (pair.split(" = ") for pair in note.split("; "))


def _marked(lesson: Lesson, section: Section) -> Iterator[Formula]:
    """A mark names a line of its section by what stands before the first equals sign. The formula
    ends at the second, where the worked numbers begin."""
    needed_by: dict[str, str] = {}
    for note in section.notes("formula"):
        names, problems = note.split(" | ")
        needed_by |= dict.fromkeys(names.split("; "), problems)
    in_feet = {note.partition(" = ")[0]: note for note in section.notes("in_feet")}
    # Two spaces or more set a remark apart from the formula.
    for name, value in re.findall(
        r"(?<=  )(\S+(?: \S+)*?) = (.+?)(?: = |  |$)", section.text, re.M
    ):
        if name in needed_by:
            metric = f"{name} = {value}"
            imperial = in_feet.get(in_imperial_words(name), in_imperial_words(metric))
            yield Formula(lesson.topic, metric, imperial, frozenset(needed_by.pop(name).split()))
