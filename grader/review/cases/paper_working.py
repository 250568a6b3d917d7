"""Handwritten free working behind a result that is wrong or blank."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from grader.exams.hand_overrides import CELL_RULINGS
from grader.grading.marked_class import MarkedClass
from grader.render.html.review_view import Choice, Exhibit
from grader.render.marked_paper import marks_out_of
from grader.render.numbering import printed_number
from grader.results.cases import Case
from grader.results.marked_sheet import PAPER_WORKING, GradedProblem, MarkedSheet
from grader.review.cases.case_kind import SETTLED, CaseKind, Decided, Decision
from grader.review.cases.cells import AS_KIND, FIGURE
from grader.review.cases.working import (
    RULINGS,
    about,
    error_in_doubt,
    problem_marks,
    rulings_on,
    wrong_results,
)
from grader.review.override_rows import change_overrides
from grader.review.proposal import Proposal, priced, propose
from grader.review.proposal_exhibits import key_beside, marked_pages, suspected_errors
from problems.errors import KeelmarkError
from problems.numbers import show_marks

_ACCEPTED = "Your working was read by your instructor"
_JOINT = "+"


class PaperWorking(CaseKind):
    """Its rows are the figures, any ruling on the error, and that the working has been seen."""

    name = PAPER_WORKING
    heading = "Handwritten working to look at"
    advice = (
        "Green is right, blue follows from an error, and red is the suspected error. No mark rests "
        "on a dotted number. Steps that have no figure are taken as right, up to the last result "
        "or figure. A figure that you type changes the proposal, which you then accept."
    )
    goes_in_groups = False
    shows_scans = True
    _last: tuple[MarkedSheet, GradedProblem, Proposal] | None = None
    """A page's choices, its exhibits and its decision all need it. A decision makes new sheets."""

    def choices(self, marked: MarkedClass, case: Case) -> list[Choice]:
        sheet, problem, proposal = self._proposed(marked, case)
        proposed = proposal.problem
        error, rulings = error_in_doubt(proposed), []
        for choice in rulings_on(proposed, error):
            ruling = dict.fromkeys(error.cells[:1] if error else (), CELL_RULINGS[choice.action])
            score = priced(sheet, proposed, {}, ruling).score
            rulings.append(choice._replace(label=f"{choice.label}: {show_marks(score)}"))
        steps = [id for id in problem.layout.keyed if not problem.answers.entries.get(id)]
        figure = FIGURE._replace(
            options=[(id, problem.labels[id]) for id in steps],
            picked=error.cells[0] if error else "",
        )
        accept = Choice("keep", "a", f"Accept: {show_marks(proposed.score)}", _ACCEPTED)
        return [accept, *([figure] if steps else []), *rulings, *problem_marks(problem)]

    def exhibits(self, marked: MarkedClass, case: Case) -> Iterator[Exhibit]:
        sheet, problem, proposal = self._proposed(marked, case)
        proposed = proposal.problem
        yield Exhibit("Proposed", marks_out_of(proposed.score, proposed.out_of), is_main=True)
        yield from suspected_errors(proposal)
        yield from wrong_results(problem)
        if sheet.script:
            yield from marked_pages(sheet.script, proposal)
        yield key_beside(proposal)

    def record(self, marked: MarkedClass, decisions: Sequence[Decision]) -> str:
        (decision,) = decisions
        _, problem, proposal = self._proposed(marked, decision.case)
        made, done = [about(decision, problem, "")], ""
        if decision.action == FIGURE.action:
            made = [about(decision, problem, decision.picked)]
            done = f"{problem.labels[decision.picked]} read as {decision.typed}"
        elif decision.action in ("keep", *RULINGS):
            made = [*_accepting(decision, proposal)]
            done = f"Problem {printed_number(problem.slot.id)} is marked"
        rows = [self._row(marked, part) for part in made]
        change_overrides(marked.exam_folder, marked.manifest, add=rows, encoding=marked.encoding)
        return done

    def decided(self, marked: MarkedClass) -> Iterator[Decided]:
        """The rows that one key made are one decision, and are undone together."""
        for _, together in groupby(super().decided(marked), lambda d: (d.case[:3], d.time)):
            rows = list(together)
            changes = [row.change for row in rows if row.case.cell] or [rows[0].change]
            case = rows[-1].case._replace(seen=_JOINT.join(row.case.seen for row in rows))
            yield rows[-1]._replace(case=case, change="; ".join(changes[:4]) + _more(changes[4:]))

    def withdraw(self, marked: MarkedClass, cases: Sequence[Case]) -> None:
        rows = [case._replace(seen=name) for case in cases for name in case.seen.split(_JOINT)]
        super().withdraw(marked, rows)

    def _proposed(
        self, marked: MarkedClass, case: Case
    ) -> tuple[MarkedSheet, GradedProblem, Proposal]:
        if (sheet := marked.sheet(case.student)) is None:
            raise KeelmarkError(SETTLED)
        problem, last = sheet.problem(case.problem), self._last
        if last is None or last[1] is not problem:
            last = self._last = sheet, problem, propose(sheet, problem)
        return last


def _accepting(decision: Decision, proposal: Proposal) -> Iterator[Decision]:
    proposed = proposal.problem
    for id, figure in proposal.figures.items():
        yield about(Decision(decision.case, FIGURE.action, figure, FIGURE.reason), proposed, id)
    slip = Decision(decision.case, "slip", "", AS_KIND["slip"].reason)
    rulings = dict.fromkeys(proposal.slips, slip)
    if decision.action in RULINGS and (error := error_in_doubt(proposed)):
        rulings[error.cells[0]] = decision
    yield from (about(ruling, proposed, id) for id, ruling in rulings.items())
    yield about(decision._replace(action="keep"), proposed, "")


def _more(changes: Sequence[str]) -> str:
    return f"; and {len(changes)} more" if changes else ""
