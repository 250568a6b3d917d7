"""Wrong values that fit no known error. They cost more than a slip until a person rules."""

from collections.abc import Iterator, Sequence

from grader.grading.marked_class import MarkedClass
from grader.marking.report import ErrorReport
from grader.render.html.review_view import Choice, Exhibit
from grader.render.plurals import counted
from grader.render.remarks import shown_entry, shown_key
from grader.results.attention import HEADINGS
from grader.results.cases import Case
from grader.review.cases.case_kind import CaseKind, problem_of
from problems.numbers import marks_in_words
from problems.solution import solve


class Unexplained(CaseKind):
    name = "unexplained"
    heading = HEADINGS["unexplained"]
    goes_in_groups = True
    advice = "Called a slip, it costs what a slip does, and the work after it earns its marks."

    def choices(self, marked: MarkedClass, case: Case) -> list[Choice]:
        return [
            Choice("keep", "a", "Accept the mark", "The working does not lead to this value"),
            Choice("slip", "s", "Count it as a slip", "A slip in otherwise sound working"),
            Choice("marks", "m", "Marks for the cell", "Marked by your instructor", box="marks"),
        ]

    def exhibits(self, marked: MarkedClass, case: Case) -> Iterator[Exhibit]:
        report, error = problem_of(marked, case).report, _error(marked, case)
        cell = report.cells[case.cell]
        more = f", and {counted(len(error.cells) - 1, 'more cell')}" if error.cells[1:] else ""
        yield Exhibit("Cell", report.variant.bare_question.labels[cell.id] + more)
        yield Exhibit("Written", shown_entry(cell.entered, 300), is_main=True)
        yield Exhibit("Key", shown_key(cell), is_main=True)
        yield Exhibit(
            "The key's working", solve(report.variant, report.choices).lines[cell.id].working
        )
        after = f", with {counted(len(error.leads_to), 'cell')} after it" if error.leads_to else ""
        yield Exhibit("Costs", marks_in_words(round(error.cost, 2)) + after)

    def focus(self, marked: MarkedClass, case: Case) -> Sequence[str]:
        return _error(marked, case).cells


def _error(marked: MarkedClass, case: Case) -> ErrorReport:
    return next(
        error for error in problem_of(marked, case).report.errors if case.cell in error.cells
    )
