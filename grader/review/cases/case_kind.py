"""What a kind of case must say of itself. By default, its decisions are rows of the overrides."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from grader.exams.hand_overrides import TOTAL, HandOverride, Ruling
from grader.grading.marked_class import MarkedClass
from grader.marking.answers.typed_answer import Reading, read_answer
from grader.render.html.review_view import Choice, Exhibit
from grader.results.cases import Case
from grader.results.marked_sheet import GradedProblem
from grader.results.sheet_outputs import change_in_words
from grader.review.override_rows import change_overrides
from problems.errors import KeelmarkError
from problems.numbers import show_marks

RULINGS: dict[str, Ruling] = {"keep": "keep", "slip": "slip", "read": "read"}
SETTLED = "This has been settled since the page was shown. Load it again."


class Decision(NamedTuple):
    case: Case
    action: str
    typed: str
    reason: str


class Decided(NamedTuple):
    case: Case
    change: str
    reason: str


class CaseKind:
    name: str
    """Lower-case letters and underscores. It is stored with each decision."""
    heading: str
    advice: str = ""
    options: Sequence[Choice] = ()
    """The choices, where they are the same for every case."""
    goes_in_groups: bool = True
    """Whether one decision may settle several. Their main exhibits, in words, must suffice."""

    def find_in_class(self, marked: MarkedClass) -> Iterable[Case]:
        return ()

    def targets(self, marked: MarkedClass, id: str) -> Iterable[Case]:
        """What can be decided unprompted, on a page that shows this student's work."""
        return ()

    def choices(self, marked: MarkedClass, case: Case) -> Sequence[Choice]:
        """Enter takes the first, and a digit starts the first box."""
        return self.options

    def advice_on(self, marked: MarkedClass, case: Case) -> str:
        return self.advice

    def exhibits(self, marked: MarkedClass, case: Case) -> Iterable[Exhibit]:
        return ()

    def focus(self, marked: MarkedClass, case: Case) -> Sequence[str]:
        """The cells to outline in the student's work."""
        return [case.cell] if case.cell else []

    def record(self, marked: MarkedClass, decisions: Sequence[Decision]) -> str:
        """It gives what was decided in words, where the choice's own label says too little."""
        entries = [(made.case.student, self._override(marked, made)) for made in decisions]
        change_overrides(marked.exam_folder, marked.manifest, add=entries, encoding=marked.encoding)
        return ""

    def _override(self, marked: MarkedClass, decision: Decision) -> HandOverride:
        """For the actions keep, slip, read, restore, zero, full, pass and marks."""
        case, action, typed, reason = decision
        marks = 0.0 if action == "zero" else None
        if action in ("full", "marks"):
            most = _most(marked, case)
            marks = round(most, 6) if action == "full" else _marks(typed, most)
        elif action == "pass":
            marks = marked.results.pass_mark
        elif action == "read":
            reading = reading_of(problem_of(marked, case), case.cell, typed)
            if reading.state == "unreadable":
                raise KeelmarkError(f"“{typed[:60]}” cannot be read either. {reading.reason}")
        # A mark for a problem or a total stands whatever else moves, as one typed by hand does.
        can_lapse = case.cell or action == "keep"
        return HandOverride(
            problem=case.problem,
            cell=case.cell or None,
            marks=marks,
            reason=reason,
            ruling=RULINGS.get(action),
            reading=typed if action == "read" else None,
            review=self.name,
            seen=(case.seen or None) if can_lapse else None,
        )

    def decided(self, marked: MarkedClass) -> Iterator[Decided]:
        for case, override in self._overrides(marked):
            labels = None
            if case.cell:
                variants = marked.manifest.variants(marked.students[case.student])
                labels = variants[int(case.problem) - 1].bare_question.labels
            yield Decided(case, change_in_words(override, labels), override.reason)

    def withdraw(self, marked: MarkedClass, cases: Sequence[Case]) -> None:
        """`cases` are as they were when open, or as `decided` gives them."""
        keys = {alike.key for case in cases for alike in (case, case._replace(seen=""))}
        gone = [(case.student, row) for case, row in self._overrides(marked) if case.key in keys]
        change_overrides(marked.exam_folder, marked.manifest, remove=gone, encoding=marked.encoding)

    def _overrides(self, marked: MarkedClass) -> Iterator[tuple[Case, HandOverride]]:
        for id, overrides in marked.account.overrides.items():
            for row in (row for row in overrides if row.review == self.name):
                yield Case(self.name, id, row.problem, row.cell or "", seen=row.seen or ""), row


def problem_of(marked: MarkedClass, case: Case) -> GradedProblem:
    sheet = marked.sheet(case.student)
    if sheet is None:
        raise KeelmarkError("This student has no sheet.")
    return sheet.problem(case.problem)


def _most(marked: MarkedClass, case: Case) -> float:
    if case.cell:
        return problem_of(marked, case).report.cells[case.cell].out_of
    manifest = marked.manifest
    return manifest.out_of if case.problem == TOTAL else manifest.slots[int(case.problem) - 1].marks


def _marks(typed: str, most: float) -> float:
    is_number = re.fullmatch(r"[0-9]{1,6}([.,][0-9]{0,4})?|[.,][0-9]{1,4}", typed)
    if not is_number or (marks := float(typed.replace(",", "."))) > max(most, round(most, 2)):
        raise KeelmarkError(f"Type the marks as a number from 0 to {show_marks(most)}.")
    return marks


def reading_of(problem: GradedProblem, cell: str, typed: str) -> Reading:
    """As the marker would read it there."""
    return read_answer(typed, problem.layout.asked[cell].kind)
