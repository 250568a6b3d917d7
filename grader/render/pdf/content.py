"""A paper, or its solutions, as the plain data that `layouts/papers.typ` reads."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from grader.render import document as doc
from grader.render.booklet_tables import booklet_blocks, booklet_title
from grader.render.pdf.drawer import Content, TypstDrawer
from grader.render.pdf.paper import PAGE_SIZES, Paper
from grader.render.question_blocks import question_blocks
from grader.render.solution_blocks import solution_blocks
from problems.fixed_words import ENGLISH, FixedWords
from problems.question import Question
from problems.solution import Solution

_MOST_COLUMNS = 9


def paper_content(
    paper: Paper, solutions: Sequence[Solution] | None = None, pen: Content | None = None
) -> Content:
    """`pen` holds the corner codes of a paper that is written on with a pen."""
    paragraphs: list[str] = []
    appendix: list[doc.Block] = []
    if solutions is None:
        problems = [question_blocks(p.question, p.heading, p.weight) for p in paper.problems]
        paragraphs = re.split(r"\n\s*\n", paper.instructions.strip())
        if booklet := paper.booklet:
            appendix = [
                doc.Heading(f"Appendix. {booklet_title(booklet)}"),
                *booklet_blocks(booklet),
            ]
    else:
        pairs = zip(paper.problems, solutions, strict=True)
        problems = [
            solution_blocks(_as_printed(solution, p.question), p.heading, p.weight)
            for p, solution in pairs
        ]
    drawer = TypstDrawer(_MOST_COLUMNS, for_pen=pen is not None)
    return {
        "title": paper.title,
        "course": paper.course,
        "date": paper.date,
        "instructions": [_instruction(text) for text in paragraphs if text],
        "id": paper.student_id,
        "name": paper.student_name,
        "anonymous": paper.is_anonymous,
        "size": PAGE_SIZES[paper.page_size],
        "solved": solutions is not None,
        "total": paper.words.marks(sum(problem.weight for problem in paper.problems)),
        "words": _all_of(paper.words),
        "problems": [drawer.draw(blocks) for blocks in problems],
        "appendix": drawer.draw(appendix),
        "pen": pen,
    }


def _as_printed(solution: Solution, question: Question) -> Solution:
    """In the paper's words and letters. A solution keeps the tables that free working lacks."""
    if question.free_working:
        pairs = zip(solution.question.parts, question.parts, strict=True)
        question = replace(question, parts=tuple(replace(own, id=part.id) for own, part in pairs))
    return replace(solution, question=question)


@lru_cache(maxsize=4)
def _all_of(words: FixedWords) -> dict[str, str]:
    return {key: words(key) for key in ENGLISH}


def _instruction(paragraph: str) -> str:
    """Lines that were only wrapped run on; the items of a list keep their lines."""
    return re.sub(r"\s*\n(?!\s*(?:[-*•]|\d+[.)])\s)\s*", " ", paragraph)
