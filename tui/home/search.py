"""What the home screen's search finds: problems, terms, lessons, and places such as the lab."""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from problems.lessons.glossary import Term, glossary, look_up
from problems.lessons.lesson import Lesson
from problems.lessons.searching import Search, in_one_spelling
from tui.practice.home_entries import Entry, Goal
from tui.practice.overview import Overview

_MOST_TERMS = 6
_folded = cache(in_one_spelling)


def search_results(overview: Overview, words: str) -> Iterator[Entry]:
    search, problems = Search(words), overview.library.problems
    # A symbol such as L or G must not put the lab or the glossary above its own entry.
    places = overview.places() if len(words.strip()) > 2 else ()
    named = [p for p in problems if search.finds(_folded(f"{p.title} {p.topic} {p.path.stem}"))]
    asking = [p for p in problems if p not in named and search.finds(_labels(p.path))]
    terms = [_term(term) for term in look_up(words)[:_MOST_TERMS]]
    groups = {
        "Learn": [place for place in places if search.finds(_folded(place.title))],
        "Problems": [overview.problem(problem) for problem in named],
        "Terms": terms,
        "Lessons": [hit for lesson in overview.library.lessons for hit in _parts(lesson, search)],
        "Problems that use it": [overview.problem(problem) for problem in asking],
    }
    for heading, entries in groups.items():
        if entries:
            yield from (Entry(heading), *entries)
    if not any(groups.values()):
        yield Entry("Nothing matches. Esc clears the search.")


def heading_for(name: str, lesson: Lesson) -> str:
    """Of the section that is named for a term, or else sets it in bold, or else first uses it."""
    also = next(term.also for term in glossary() if term.name == name)
    searches = [Search(words) for words in (name, *also)]
    views = (
        [section.heading for section in lesson.sections],
        [" ".join(re.findall(r"\*\*(.+?)\*\*", s.text, re.DOTALL)) for s in lesson.sections],
        [section.text for section in lesson.sections],
    )
    for texts in views:
        for section, text in zip(lesson.sections, texts, strict=True):
            if any(search.finds(_folded(text)) for search in searches):
                return section.heading
    return ""


def _term(term: Term) -> Entry:
    goal = Goal("term", term.topic, part=term.name)
    return Entry(term.title, goal, about=f"{term.says} Enter opens its lesson.")


def _parts(lesson: Lesson, search: Search) -> Iterator[Entry]:
    """The sections that are headed with the words, or else the first that holds them."""
    sections = lesson.sections
    headed = [part for part in sections if search.finds(_folded(part.heading or lesson.topic))]
    prose = ((s, " ".join(b for b in s.blocks if isinstance(b, str))) for s in sections)
    for section in headed or [part for part, text in prose if search.finds(_folded(text))][:1]:
        title = f"{lesson.topic}: {section.heading}" if section.heading else lesson.topic
        yield Entry(title, Goal("lesson", lesson.topic, part=section.heading), about=lesson.summary)


@cache
def _labels(template: Path) -> str:
    """Picked from its text, since loading every template would hold up the first key."""
    try:
        text = template.read_text(encoding="utf-8", errors="replace")
    except OSError:
        return ""
    return in_one_spelling(" ".join(re.findall(r'\b(?:label|heading) = "([^"\n]*)"', text)))
