"""A student's feedback as a page, a PDF and plain text."""

from collections.abc import Iterator

from grader.render import document as doc
from grader.render.html.drawer import HtmlDrawer
from grader.render.html.frame import whole_page
from grader.render.marked_paper import ChangeByHand, MarkedPaper, MarkedProblem
from grader.render.pdf.drawer import document_pdf
from grader.render.pdf.paper import PageSize
from grader.render.script_blocks import findings, script_blocks
from grader.render.solution_blocks import cell_by_cell
from grader.render.text_drawer import as_message
from problems.numbers import show_marks
from problems.solution import solve

_KEYWORD = "keelmark-feedback"


def feedback_page(paper: MarkedPaper, *, show_solution: bool = False) -> str:
    body = HtmlDrawer().draw(_titled(paper, show_solution))
    return whole_page(f"{paper.title}: {paper.student_id}", body)


def feedback_pdf(paper: MarkedPaper, size: PageSize, *, show_solution: bool = False) -> bytes:
    footer = f"{paper.title} · {paper.student_id}"
    return document_pdf(_titled(paper, show_solution), footer, size, _KEYWORD)


def is_feedback_pdf(content: bytes) -> bool:
    return _KEYWORD.encode() in content


def feedback_text(paper: MarkedPaper, *, show_solution: bool) -> str:
    """For an email or a platform's comment box: each error, why, and what it cost.

    The mail's log knows feedback by this text, so a change of its form would send it all again.
    """
    front = (
        paper.title,
        f"{paper.student_name} ({paper.student_id})" if paper.student_name else paper.student_id,
        f"{show_marks(paper.score)} out of {show_marks(paper.out_of)}",
        *filter(None, [paper.standing]),
        *paper.notes,
        *map(_change, paper.overrides),
    )
    problems = (problem_text(problem, show_solution) for problem in paper.problems)
    return "\n".join((as_message(map(doc.Paragraph, front)), *problems))


def problem_text(problem: MarkedProblem, show_solution: bool = False) -> str:
    score = f"{show_marks(problem.score)} out of {show_marks(problem.weight)}"
    report = problem.report
    text = as_message([doc.Heading(problem.heading, score)]) + as_message(_in_brief(problem), 2)
    if show_solution:
        solution = solve(report.variant, report.choices)
        text += "  Worked solution:\n" + as_message(cell_by_cell(solution, report.cells), 4)
    return text


def _titled(paper: MarkedPaper, show_solution: bool) -> Iterator[doc.Block]:
    if paper.course:
        yield doc.Paragraph(paper.course, "quiet")
    yield doc.Heading(paper.title, level=1)
    yield from script_blocks(paper, show_solution=show_solution)


def _change(override: ChangeByHand) -> str:
    return f"{override.change} by hand: {override.reason}"


def _in_brief(problem: MarkedProblem) -> Iterator[doc.Block]:
    yield from (doc.Paragraph(_change(override)) for override in problem.overrides)
    yield from findings(problem.report)
    if problem.comments:
        for box in problem.report.variant.bare_question.boxes:
            if box.id in problem.comments:
                marks = problem.earned([box])
                yield doc.Paragraph(f"{box.label} [{marks}] {problem.comments[box.id]}")
