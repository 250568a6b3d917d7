"""Sketches and explanations, one question at a time across the class."""

from collections.abc import Iterator

from grader.grading.marked_class import MarkedClass
from grader.render.html.review_view import Choice, Exhibit
from grader.render.remarks import shown_key
from grader.results.cases import PERSON_MARKED, Case
from grader.review.cases.case_kind import CaseKind, problem_of
from problems.numbers import show_marks


class PersonMarked(CaseKind):
    name = PERSON_MARKED
    heading = "Parts that you mark"
    goes_in_groups = True
    advice = "Type the marks, and Enter. The student sees the reason as your comment."

    def choices(self, marked: MarkedClass, case: Case) -> list[Choice]:
        most = show_marks(problem_of(marked, case).report.cells[case.cell].out_of)
        return [
            Choice("marks", "m", "Give", "Marked against the model answer", box=f"0 to {most}"),
            Choice("full", "f", "Full marks", "A full answer"),
            Choice("zero", "z", "No marks", "Nothing here earns a mark"),
        ]

    def exhibits(self, marked: MarkedClass, case: Case) -> Iterator[Exhibit]:
        report = problem_of(marked, case).report
        cell = report.cells[case.cell]
        is_sketch = report.variant.worksheet.layout.cells[cell.id].kind.sketch
        nothing = "A sketch: see the paper." if is_sketch else "Nothing is typed."
        yield Exhibit("Written", cell.entered.strip() or nothing, is_main=True)
        yield Exhibit("Model answer", shown_key(cell))
