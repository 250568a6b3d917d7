"""A mark that the instructor changes unprompted, from a script's own page."""

from collections.abc import Iterator, Sequence

from grader.exams.hand_overrides import TOTAL
from grader.grading.marked_class import MarkedClass
from grader.marking.report import ErrorReport
from grader.marking.rules import Verdict
from grader.render.html.review_view import Choice, Exhibit
from grader.render.numbering import printed_number
from grader.render.remarks import is_wrong_word, short_numbers
from grader.render.verdict_words import KIND_WORDS
from grader.results.cases import Case
from grader.results.marked_sheet import GradedProblem
from grader.review.cases.case_kind import CaseKind, Decision, most_marks, problem_of
from grader.review.cases.cells import AS_KIND, FIGURE, UPHOLD, PersonMarked, beside_the_key
from grader.review.cases.listed import raising_to_pass
from grader.review.override_rows import NewRow
from problems.numbers import marks_in_words, show_marks

_RIGHT = (Verdict.CORRECT, Verdict.FOLLOW_THROUGH)


class AnyMark(CaseKind):
    name = "mark"
    heading = "Marks changed by hand"
    goes_in_groups = False

    def targets(self, marked: MarkedClass, id: str) -> Iterator[Case]:
        """Each problem with its cells, and the total."""
        if id not in marked.students:
            return
        sheet = marked.sheet(id)
        for position, slot in enumerate(marked.manifest.slots):
            group = f"Problem {printed_number(slot.id)}"
            whole = _of(f"All of {group.lower()}", slot.marks)
            yield Case(self.name, id, slot.id, group=group, detail=whole)
            if not sheet:
                continue
            problem = sheet.problems[position]
            for box in problem.report.variant.with_every_box.bare_question.boxes:
                seen = problem.seen(box.id)
                yield Case(self.name, id, slot.id, box.id, group, seen, _of(box.label, box.marks))
        yield Case(self.name, id, group="Total", detail=_of("The total", marked.manifest.out_of))

    def choices(self, marked: MarkedClass, case: Case) -> Sequence[Choice]:
        most = show_marks(most_marks(marked, case))
        marks = Choice("marks", "m", "Set the marks to", "", box=f"0 to {most}")
        if case.problem == TOTAL:
            return [marks, *raising_to_pass(marked, case.student)]
        if not case.cell:
            return [marks]
        problem = problem_of(marked, case)
        report, cell = problem.report, problem.report.cells[case.cell]
        if cell.by_hand:
            return PersonMarked().choices(marked, case)
        error, kinds = _error_in(problem, case.cell), []
        if error and report.rules.prices_by_kind and not is_wrong_word(report, error):
            kinds = [choice for kind, choice in AS_KIND.items() if kind != error.kind]
        is_on_paper = problem.is_on_paper and problem.layout.cells[cell.id].in_working
        upheld = [] if cell.verdict in _RIGHT and not error else [UPHOLD]
        return [*upheld, *kinds, marks, *([FIGURE] if is_on_paper else [])]

    def exhibits(self, marked: MarkedClass, case: Case) -> Iterator[Exhibit]:
        if not case.cell:
            return
        problem = problem_of(marked, case)
        cell, label = problem.final_report.cells[case.cell], problem.labels[case.cell]
        if cell.by_hand:
            yield from PersonMarked().exhibits(marked, case)
            return
        yield from beside_the_key(f"{case.group}: {label}", problem.final_report, cell.id)
        if problem.is_set_by_hand:
            yield Exhibit("Marks", "The marks of the whole problem are set by hand.")
        elif error := _error_in(problem, case.cell):
            heading = (
                f"{KIND_WORDS[error.kind]}, which costs {marks_in_words(round(error.cost, 2))}"
            )
            yield Exhibit(heading, short_numbers(error.sentence))
        else:
            yield Exhibit("Marks", f"{show_marks(cell.score)} of {show_marks(cell.out_of)}")

    def _row(self, marked: MarkedClass, decision: Decision) -> NewRow:
        """An error's kind is ruled at its first cell, so that a new ruling replaces the old."""
        case = decision.case
        if decision.action in AS_KIND:
            problem = problem_of(marked, case)
            error = _error_in(problem, case.cell)
            first = error.cells[0] if error else case.cell
            case = case._replace(cell=first, seen=problem.seen(first))
        return super()._row(marked, decision._replace(case=case))


def _error_in(problem: GradedProblem, cell: str) -> ErrorReport | None:
    return next((error for error in problem.final_report.errors if cell in error.cells), None)


def _of(label: str, marks: float) -> str:
    return f"{label} (out of {show_marks(marks)})"
