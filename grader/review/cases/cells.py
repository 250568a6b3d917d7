"""Cases about one cell of a sheet."""

from collections.abc import Iterator, Sequence

from grader.grading.marked_class import MarkedClass
from grader.marking.report import ErrorReport, Report
from grader.marking.rules import ErrorKind
from grader.render.html.review_view import Choice, Exhibit
from grader.render.plurals import counted
from grader.render.remarks import shown_entry
from grader.render.shown_key import shown_key
from grader.results.attention import HEADINGS
from grader.results.cases import PERSON_MARKED, Case
from grader.review.cases.case_kind import CaseKind, problem_of
from problems.numbers import marks_in_words, show_marks
from problems.solution import solve

UPHOLD = Choice("upheld", "c", "Uphold it as correct", "Your answer is acceptable")
FIGURE = Choice("read", "r", "The page has", "Read from your working", box="the figure")
AS_KIND: dict[ErrorKind, Choice] = {
    "slip": Choice("slip", "s", "Count it as a slip", "A slip in otherwise sound working"),
    "principle": Choice("principle", "e", "Error of principle", "The method is wrong here"),
    "precision": Choice("precision", "d", "Rounded too far", "Too few figures were kept"),
    "unexplained": Choice(
        "unexplained", "x", "Unexplained value", "No working leads to this value"
    ),
}


class PersonMarked(CaseKind):
    """Sketches and explanations, one question at a time across the class."""

    name = PERSON_MARKED
    heading = "Parts that you mark"
    advice = "Type the marks, and Enter. The student sees the reason as your comment."

    def choices(self, marked: MarkedClass, case: Case) -> list[Choice]:
        most = show_marks(problem_of(marked, case).report.cells[case.cell].out_of)
        return [
            Choice("marks", "m", "Give", "Marked against the model answer", box=f"0 to {most}"),
            Choice("full", "f", "Full marks", "A full answer"),
            Choice("zero", "z", "No marks", "Nothing here earns a mark"),
        ]

    def exhibits(self, marked: MarkedClass, case: Case) -> Iterator[Exhibit]:
        problem = problem_of(marked, case)
        cell = problem.report.cells[case.cell]
        is_sketch = problem.layout.cells[cell.id].kind.sketch
        nothing = "A sketch: see the paper." if is_sketch else "Nothing is typed."
        yield Exhibit("Question", problem.labels[cell.id])
        yield Exhibit("Written", cell.entered.strip() or nothing, is_main=True)
        yield Exhibit("Model answer", shown_key(problem.report, cell.id))


class Unreadable(CaseKind):
    name = "unreadable_cells"
    heading = HEADINGS["unreadable_cells"]
    advice = "Type what the student meant, and it is marked like any answer, with all that follows."
    options = (
        Choice("read", "r", "Read as", "Read by your instructor", box="the value"),
        UPHOLD,
        Choice("keep", "a", "Accept the mark", "No single value can be read"),
    )

    def exhibits(self, marked: MarkedClass, case: Case) -> Iterator[Exhibit]:
        problem = problem_of(marked, case)
        cell = problem.report.cells[case.cell]
        yield from beside_the_key(problem.labels[cell.id], problem.report, cell.id)
        yield Exhibit("Marks", f"{show_marks(cell.score)} of {show_marks(cell.out_of)}")
        yield Exhibit("The student is told", cell.feedback)


class Unexplained(CaseKind):
    """Wrong values that fit no known error. They cost more than a slip until a person rules."""

    name = "unexplained"
    heading = HEADINGS["unexplained"]
    advice = (
        "Upheld, the error goes with all that it cost. As another kind, it costs what that does."
    )
    options = (
        UPHOLD,
        Choice("keep", "a", "Accept the mark", "The working does not lead to this value"),
        *(choice for kind, choice in AS_KIND.items() if kind != "unexplained"),
        Choice("marks", "m", "Marks for the cell", "Marked by your instructor", box="marks"),
    )

    def exhibits(self, marked: MarkedClass, case: Case) -> Iterator[Exhibit]:
        problem, error = problem_of(marked, case), _error(marked, case)
        more = f", and {counted(len(error.cells) - 1, 'more cell')}" if error.cells[1:] else ""
        report = problem.report
        yield from beside_the_key(problem.labels[case.cell] + more, report, case.cell)
        solution = solve(report.variant, report.choices)
        yield Exhibit("The key's working", solution.lines[case.cell].working)
        after = f", with {counted(len(error.leads_to), 'cell')} after it" if error.leads_to else ""
        yield Exhibit("Costs", marks_in_words(round(error.cost, 2)) + after)

    def focus(self, marked: MarkedClass, case: Case) -> Sequence[str]:
        return _error(marked, case).cells


def beside_the_key(label: str, report: Report, id: str) -> Iterator[Exhibit]:
    yield Exhibit("Cell", label)
    yield Exhibit("Written", shown_entry(report.cells[id].entered, 300), is_main=True)
    yield Exhibit("Key", shown_key(report, id), is_main=True)


def _error(marked: MarkedClass, case: Case) -> ErrorReport:
    errors = problem_of(marked, case).final_report.errors
    return next(error for error in errors if case.cell in error.cells)
