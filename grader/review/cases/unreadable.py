"""Cells that hold something, but no one value."""

from collections.abc import Iterator

from grader.grading.marked_class import MarkedClass
from grader.render.html.review_view import Choice, Exhibit
from grader.render.remarks import shown_entry, shown_key
from grader.results.attention import HEADINGS
from grader.results.cases import Case
from grader.review.cases.case_kind import CaseKind, problem_of
from problems.numbers import show_marks


class Unreadable(CaseKind):
    name = "unreadable_cells"
    heading = HEADINGS["unreadable_cells"]
    goes_in_groups = True
    advice = "Type what the student meant, and it is marked like any answer, with all that follows."

    def choices(self, marked: MarkedClass, case: Case) -> list[Choice]:
        return [
            Choice("read", "r", "Read as", "Read by your instructor", box="the value"),
            Choice("full", "f", "Full marks for the cell", "Your answer is acceptable"),
            Choice("keep", "a", "Accept the mark", "No single value can be read"),
        ]

    def exhibits(self, marked: MarkedClass, case: Case) -> Iterator[Exhibit]:
        report = problem_of(marked, case).report
        cell = report.cells[case.cell]
        yield Exhibit("Cell", report.variant.bare_question.labels[cell.id])
        yield Exhibit("Written", shown_entry(cell.entered, 300), is_main=True)
        yield Exhibit("Key", shown_key(cell), is_main=True)
        yield Exhibit("Marks", f"{show_marks(cell.score)} of {show_marks(cell.out_of)}")
        yield Exhibit("The student is told", cell.feedback)
