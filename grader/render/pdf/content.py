"""A paper, or its solutions, as the plain data that their layouts read."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from grader.render import document as doc
from grader.render.booklet_tables import booklet_blocks, booklet_title
from grader.render.paper_blocks import has_boxes
from grader.render.paper_cover import Instruction
from grader.render.pdf.drawer import Content, TypstDrawer
from grader.render.pdf.paper import MILLIMETRES, PAGE_SIZES, Paper
from grader.render.pdf.paper_drawer import PaperDrawer
from grader.render.pdf.pictures import picture_content
from grader.render.solution_blocks import solution_blocks
from problems.fixed_words import FixedWords
from problems.question import Question
from problems.solution import Solution

_MOST_COLUMNS = 9
_LOGO_ROOM = (70, 30)
"""In millimetres."""
_LAYOUTS_WORDS = (
    *("answer", "blank_page", "continued", "end", "end_of_problems", "no", "one_letter", "page"),
    *("worked_solutions", "working", "yes"),
)


def paper_content(paper: Paper, pen: Content | None = None) -> Content:
    """`pen` holds the corner codes of a paper that is written on with a pen."""
    for_pen, words = pen is not None, paper.words
    drawer = PaperDrawer(_MOST_COLUMNS, for_pen, paper.is_large_print)
    formula_sheet, booklet = [], []
    if paper.formula_sheet:
        formula_sheet = drawer.formulas([doc.Heading(words("formula_sheet")), *paper.formula_sheet])
    if ship := paper.booklet:
        booklet = drawer.draw([doc.Heading(booklet_title(ship)), *booklet_blocks(ship)])
    width, height = MILLIMETRES[paper.page_size]
    return _shared_content(paper, for_pen, paper.is_large_print) | {
        "cover": _heading(paper) | _cover(paper, for_pen),
        "width": width,
        "height": height,
        "pen": pen,
        "problems": [
            {
                "blocks": drawer.draw(problem.blocks(for_pen=for_pen)),
                "has_boxes": has_boxes(problem.question, for_pen),
            }
            for problem in paper.problems
        ],
        "formula_sheet": formula_sheet,
        "booklet": booklet,
    }


def solutions_content(paper: Paper, solutions: Sequence[Solution]) -> Content:
    problems = (
        solution_blocks(_as_printed(solution, p.question), p.heading, p.weight)
        for p, solution in zip(paper.problems, solutions, strict=True)
    )
    return _shared_content(paper) | {
        "cover": _heading(paper),
        "total": paper.words.marks(paper.out_of),
        "problems": [TypstDrawer(_MOST_COLUMNS).draw(blocks) for blocks in problems],
    }


def _shared_content(paper: Paper, for_pen: bool = False, is_large: bool = False) -> Content:
    setting = {"for_pen": for_pen, "is_large": is_large, "words": _layouts_words(paper.words)}
    return {"id": paper.student_id, "size": PAGE_SIZES[paper.page_size], "setting": setting}


def _heading(paper: Paper) -> Content:
    words = paper.words
    candidate = [(words("candidate"), paper.student_name), (words("id"), paper.student_id)]
    if paper.is_anonymous:
        candidate = [(words("candidate_number"), paper.student_id)]
    return {
        "title": paper.title,
        "course": paper.course,
        "date": paper.date,
        "candidate": candidate,
    }


def _cover(paper: Paper, for_pen: bool) -> Content:
    cover, words = replace(paper.cover, out_of=paper.out_of), paper.words
    return {
        "fills_a_page": cover.fills_a_page,
        "logo": cover.logo and picture_content(cover.logo, _LOGO_ROOM, fills=True),
        "edition": words("large_print") if paper.is_large_print else "",
        "facts": [*cover.times(words), *cover.marks(words)],
        "rubric": cover.rubric,
        "materials": (words("materials"), [Instruction(text) for text in cover.materials]),
        "instructions": (words("instructions").rstrip(".:"), paper.advice(for_pen=for_pen)),
    }


def _as_printed(solution: Solution, question: Question) -> Solution:
    """In the paper's words and letters. A solution keeps the tables that free working lacks."""
    if question.free_working:
        pairs = zip(solution.question.parts, question.parts, strict=True)
        question = replace(question, parts=tuple(replace(own, id=part.id) for own, part in pairs))
    listed = tuple(datum for datum in question.data if not datum.is_in_prose)
    return replace(solution, question=replace(question, data=listed))


@lru_cache(maxsize=4)
def _layouts_words(words: FixedWords) -> dict[str, str]:
    return {key: words(key) for key in _LAYOUTS_WORDS}
