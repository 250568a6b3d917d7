"""Typed free working that the marker could not follow."""

from collections.abc import Iterator, Sequence

from grader.grading.marked_class import MarkedClass
from grader.marking.report import ErrorReport
from grader.render.html.review_view import Choice, Exhibit
from grader.render.marked_paper import marks_out_of
from grader.render.remarks import named, shown_entry
from grader.render.shown_key import shown_key
from grader.results.attention import HEADINGS, undecided_errors
from grader.results.cases import Case
from grader.results.doubts import doubtful_results
from grader.results.marked_sheet import UNFOLLOWED, GradedProblem
from grader.review.cases.case_kind import CaseKind, Decision, problem_of
from grader.review.cases.cells import AS_KIND, UPHOLD
from grader.review.override_rows import NewRow
from problems.numbers import marks_in_words, show_marks

RULINGS = (UPHOLD.action, *AS_KIND)


class Unfollowed(CaseKind):
    name = UNFOLLOWED
    heading = HEADINGS[UNFOLLOWED]
    advice = "The marked values are those that Keelmark recognised. Click one to rule on it."
    goes_in_groups = False

    def choices(self, marked: MarkedClass, case: Case) -> list[Choice]:
        problem = problem_of(marked, case)
        keep = Choice("keep", "a", "Accept the mark", "The rest of the working earns nothing more")
        return [keep, *problem_marks(problem), *rulings_on(problem, error_in_doubt(problem))]

    def exhibits(self, marked: MarkedClass, case: Case) -> Iterator[Exhibit]:
        problem = problem_of(marked, case)
        yield Exhibit("Given so far", marks_out_of(problem.score, problem.out_of), is_main=True)
        yield from wrong_results(problem)
        if error := error_in_doubt(problem):
            where = f", on line {error.line}" if error.line else ""
            cost = marks_in_words(round(error.cost, 2))
            yield Exhibit("In doubt", f"{problem.labels[error.cells[0]]}{where}. It costs {cost}.")
        yield from (Exhibit("Note", note) for note in problem.report.notes)

    def focus(self, marked: MarkedClass, case: Case) -> Sequence[str]:
        error = error_in_doubt(problem_of(marked, case))
        return error.cells if error else ()

    def _row(self, marked: MarkedClass, decision: Decision) -> NewRow:
        problem = problem_of(marked, decision.case)
        error = error_in_doubt(problem) if decision.action in RULINGS else None
        return super()._row(marked, about(decision, problem, error.cells[0] if error else ""))


def error_in_doubt(problem: GradedProblem) -> ErrorReport | None:
    """The one that a ruling is about: the first that nothing explains, or else the dearest."""
    dearest = max(problem.report.errors, key=lambda error: error.cost, default=None)
    return next(iter(undecided_errors(problem)), dearest)


def about(decision: Decision, problem: GradedProblem, cell: str) -> Decision:
    """The decision as one on this cell, or with none on the whole problem."""
    return decision._replace(case=decision.case._replace(cell=cell, seen=problem.seen(cell)))


def problem_marks(problem: GradedProblem) -> list[Choice]:
    """Where a person has a part to mark too, the problem's marks cover it."""
    box = f"0 to {show_marks(problem.out_of)}"
    return [
        Choice("marks", "m", "Marks for the problem", "Marked by your instructor", box=box),
        Choice("full", "f", "Full marks", "Your method and results are acceptable"),
    ]


def rulings_on(problem: GradedProblem, error: ErrorReport | None) -> list[Choice]:
    if error is None:
        return []
    kinds = AS_KIND if problem.report.rules.prices_by_kind else {}
    return [UPHOLD, *(choice for kind, choice in kinds.items() if kind != error.kind)]


def wrong_results(problem: GradedProblem) -> Iterator[Exhibit]:
    results, labels = doubtful_results(problem), problem.labels
    written = (cell for cell in results if cell.entered)
    if rows := [
        (labels[c.id], shown_entry(c.entered), shown_key(problem.report, c.id)) for c in written
    ]:
        yield Exhibit("", table=[("Result", "Written", "Key"), *rows])
    if blank := [cell.id for cell in results if not cell.entered]:
        yield Exhibit("Left blank", named(blank, labels))
