"""A student's feedback as a page, a PDF and plain text."""

from collections.abc import Iterator

from grader.files.control_characters import printable
from grader.marking.rules import SYMBOLS, Verdict
from grader.render.html.student_feedback import feedback_page
from grader.render.marked_paper import ChangeByHand, MarkedPaper, MarkedProblem
from grader.render.pdf.feedback import feedback_pdf, is_feedback_pdf
from grader.render.remarks import blanks_remark, remarks, short_numbers
from problems.numbers import show_marks
from problems.solution import solve

__all__ = ["feedback_page", "feedback_pdf", "feedback_text", "is_feedback_pdf"]


def feedback_text(paper: MarkedPaper, *, show_solution: bool) -> str:
    """For an email or a platform's comment box: each error, why, and what it cost."""
    lines = [
        paper.title,
        f"{paper.student_name} ({paper.student_id})" if paper.student_name else paper.student_id,
        f"{show_marks(paper.score)} out of {show_marks(paper.out_of)}",
        *filter(None, [paper.standing]),
        *paper.notes,
        *map(_override_line, paper.overrides),
    ]
    for problem in paper.problems:
        score = f"{show_marks(problem.score)} out of {show_marks(problem.weight)}"
        lines += ["", f"{problem.heading}: {score}"]
        lines += [f"  {line}" for line in _problem_lines(problem, show_solution)]
    return printable("\n".join((*lines, "")))


def _override_line(override: ChangeByHand) -> str:
    return f"{override.change} by hand: {override.reason}"


def _problem_lines(problem: MarkedProblem, show_solution: bool) -> Iterator[str]:
    report = problem.report
    yield from map(_override_line, problem.overrides)
    yield from map(short_numbers, report.notes)
    for one in remarks(report):
        yield f"{SYMBOLS[one.verdict]} {one.heading} {one.text}"
        if one.followers:
            yield f"{SYMBOLS[Verdict.FOLLOW_THROUGH]} What followed: {one.followers}."
    if blanks := blanks_remark(report):
        yield blanks
    for box in report.variant.bare_question.boxes if problem.comments else ():
        if box.id in problem.comments:
            yield f"{box.label} [{problem.earned([box])}] {problem.comments[box.id]}"
    if show_solution:
        yield "Worked solution:"
        for line in solve(report.variant, report.choices).lines.values():
            if line.id in report.cells:
                yield f"  {line.label}: {line.working}"
