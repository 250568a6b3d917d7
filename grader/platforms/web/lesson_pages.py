"""The lessons and the glossary as HTML, with their figures drawn."""

import re
from collections.abc import Collection, Iterator, Sequence
from functools import cache, partial

from markdown_it import MarkdownIt

from grader.platforms.web.question_form import figure_html
from grader.render.html.markup import text
from problems.errors import KeelmarkError
from problems.lessons.glossary import Term, glossary
from problems.lessons.lesson import Lesson, Picture, part_for
from problems.lessons.lesson_figures import drawing_of
from problems.variant import Variant

_ALIGNED = re.compile(r'<(t[hd]) style="text-align:(\w+)">')
# An author's HTML stays text, and nothing is loaded from another host.
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table").disable("image")


def lesson_html(lesson: Lesson, warnings: list[str]) -> str:
    return "".join(_sections(lesson, warnings))


def glossary_html(topics: Collection[str]) -> str:
    """Empty unless one of the topics is the bank's."""
    if not any(term.topic in topics for term in glossary()):
        return ""
    terms = (
        f'<div data-also="{text(_other_names(term))}"><dt>{text(term.title)}</dt>'
        f"<dd>{text(term.says)}</dd></div>"
        for term in glossary()
    )
    search = '<input type="search" aria-label="Find" placeholder="Find a term or a symbol">'
    return f'{search}<dl class="terms">{"".join(terms)}</dl>'


def sections_for(variant: Variant, lessons: Sequence[Lesson]) -> dict[str, str]:
    """By cell id, the lesson's place in the list and the section's in the lesson, as `3.2`."""
    part_named = cache(partial(part_for, lessons, variant.template.file.topic, variant.problem))
    found = {}
    for cell in variant.worksheet.layout.asked.values():
        if part := part_named(cell.id.rpartition(".")[2]):
            found[cell.id] = f"{lessons.index(part[0])}.{part[1]}"
    return found


def _other_names(term: Term) -> str:
    """For the page's search, which knows nothing of spelling."""
    american = " ".join(term.words)
    return " ".join(dict.fromkeys((*term.also, american, american.replace("draft", "draught"))))


def _sections(lesson: Lesson, warnings: list[str]) -> Iterator[str]:
    for section in lesson.sections:
        yield "<section>" + (section.heading and f"<h2>{text(section.heading)}</h2>")
        for block in section.blocks:
            if not isinstance(block, Picture):
                # The page's policy allows no style attribute.
                html = _ALIGNED.sub(r'<\1 class="\2">', _MARKDOWN.render(block))
                html = html.replace("<table>", '<div class="scroll"><table>')
                yield html.replace("</table>", "</table></div>")
                continue
            try:
                yield figure_html(drawing_of(block))
            except KeelmarkError as error:
                warnings.append(f'The lesson "{lesson.topic}" lacks a figure: {error}')
        yield "</section>"
