"""A student's feedback as a page, a PDF and plain text."""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache

from grader.render import document as doc
from grader.render.deduction_blocks import MarksByPart
from grader.render.feedback_gist import gist, stamp
from grader.render.html.drawer import ReadingDrawer
from grader.render.html.frame import whole_page
from grader.render.marked_paper import ChangeByHand, MarkedPaper, MarkedProblem
from grader.render.pdf.drawer import document_pdf
from grader.render.pdf.paper import PageSize
from grader.render.script_blocks import script_blocks
from grader.render.solution_blocks import cell_by_cell
from grader.render.text_drawer import as_message
from problems.numbers import show_marks

_KEYWORD = "keelmark-feedback"
_Findings = Callable[[MarkedProblem], Iterable[doc.Block]]


def feedback_page(paper: MarkedPaper, *, show_solution: bool = False, text: str = "") -> str:
    """`text` is its `feedback_text`, where that has been made already."""
    body = ReadingDrawer().draw(_titled(paper, show_solution))
    said = _text(paper, lambda problem: gist(problem.report), show_solution)
    ending = stamp(text or feedback_text(paper, show_solution=show_solution), said)
    return whole_page(f"{paper.title}: {paper.student_id}", body) + ending


def feedback_pdf(paper: MarkedPaper, size: PageSize, *, show_solution: bool = False) -> bytes:
    footer = f"{paper.title} · {paper.student_id}"
    return document_pdf(_titled(paper, show_solution), footer, size, _KEYWORD)


def is_feedback_pdf(content: bytes) -> bool:
    return _KEYWORD.encode() in content


def feedback_text(paper: MarkedPaper, *, show_solution: bool) -> str:
    """For an email or a platform's comment box: each part's marks, and each deduction."""
    return _text(paper, _marks, show_solution)


def problem_text(problem: MarkedProblem) -> str:
    return _problem_text(problem, _marks)


def _text(paper: MarkedPaper, findings: _Findings, show_solution: bool) -> str:
    front = (
        paper.title,
        f"{paper.student_name} ({paper.student_id})" if paper.student_name else paper.student_id,
        f"{show_marks(paper.score)} out of {show_marks(paper.out_of)}",
        *filter(None, [paper.standing, paper.choice]),
        *paper.notes,
        *map(_change, paper.overrides),
    )
    problems = (
        _problem_text(problem, findings) + (_solution_text(problem) if show_solution else "")
        for problem in paper.problems
    )
    return "\n".join((as_message(map(doc.Paragraph, front)), *problems))


def _problem_text(problem: MarkedProblem, findings: _Findings) -> str:
    heading = as_message([doc.Heading(problem.heading, problem.marks("out of"))])
    return heading + as_message(_in_brief(problem, findings), 2)


@lru_cache(maxsize=32)
def _solution_text(problem: MarkedProblem) -> str:
    """A paper's text and its gist both have it."""
    solution = problem.solution()
    return "  Worked solution:\n" + as_message(cell_by_cell(solution, problem.report.cells), 4)


def _marks(problem: MarkedProblem) -> Iterator[doc.Block]:
    return MarksByPart(problem, is_returned=True).blocks()


def _titled(paper: MarkedPaper, show_solution: bool) -> Iterator[doc.Block]:
    if paper.course:
        yield doc.Paragraph(paper.course, "quiet")
    yield doc.Heading(paper.title, level=1)
    yield from script_blocks(paper, show_solution=show_solution)


def _change(override: ChangeByHand) -> str:
    return f"{override.change} by hand: {override.reason}"


def _in_brief(problem: MarkedProblem, findings: _Findings) -> Iterator[doc.Block]:
    yield from (doc.Paragraph(_change(override)) for override in problem.overrides)
    if problem.is_chosen:
        yield from findings(problem)
    if problem.comments:
        for box in problem.report.variant.bare_question.boxes:
            if box.id in problem.comments:
                marks, part = problem.earned([box]), problem.prompted.get(box.id)
                label = f"Comment on ({part})" if part else box.label
                yield doc.Paragraph(f"{label} [{marks}] {problem.comments[box.id]}")
