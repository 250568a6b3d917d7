"""What a kind of case must say of itself. By default, its decisions are rows of the overrides."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from grader.exams.hand_overrides import TOTAL
from grader.exams.meant_marks import MeantMarks
from grader.exams.overrides_file import AT_LEAST, PASS_MARK, READ
from grader.grading.marked_class import MarkedClass
from grader.marking.answers.reading import Reading
from grader.marking.answers.typed_answer import read_answer
from grader.render.html.review_view import Choice, Exhibit
from grader.results.cases import Case
from grader.results.doubts import unconfirmed_problems
from grader.results.marked_sheet import PAPER_WORKING, UNFOLLOWED, GradedProblem
from grader.results.sheet_outputs import change_in_words
from grader.review.override_rows import NewRow, change_overrides, name_of
from problems.errors import KeelmarkError
from problems.numbers import show_marks

SETTLED = "This has been settled since the page was shown. Load it again."


class Decision(NamedTuple):
    case: Case
    action: str
    typed: str
    reason: str
    picked: str = ""
    """The option that was picked, where its choice has a list."""


class Decided(NamedTuple):
    key: str
    """Of this decision, and of no other on the same case."""
    case: Case
    change: str
    reason: str
    is_replaced: bool = False
    """By a later decision. It stands again if that is undone."""
    time: str = ""


class CaseKind:
    name: str
    """Lower-case letters and underscores. It is stored with each decision."""
    heading: str
    advice: str = ""
    options: Sequence[Choice] = ()
    """The choices, where they are the same for every case."""
    goes_in_groups: bool = True
    """Whether one decision may settle several. Their main exhibits, in words, must suffice."""
    shows_scans: bool = False
    """Whether its exhibits have the scanned pages, in place of the marked work."""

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
        rows = [self._row(marked, decision) for decision in decisions]
        change_overrides(marked.exam_folder, marked.manifest, add=rows, encoding=marked.encoding)
        return ""

    def _row(self, marked: MarkedClass, decision: Decision) -> NewRow:
        """Any action but zero, pass, marks and read is itself a word of the overrides file."""
        case, action, typed, reason, _ = decision
        marks = {"zero": "0", "pass": AT_LEAST + PASS_MARK}.get(action, action)
        if action == "marks":
            marks = _meant_marks(marked, case, typed)
        elif action == "read":
            problem = problem_of(marked, case)
            reading = reading_of(problem, case.cell, typed)
            if reading.state == "unreadable":
                raise KeelmarkError(f"“{typed[:60]}” cannot be read either. {reading.reason}")
            marks = f"{READ} {typed}"
            case = case._replace(seen=problem.as_written.seen(case.cell))
        # A mark for a problem or a total stands whatever else moves, as one typed by hand does,
        # unless it is a judgement of the working.
        can_lapse = case.cell or action == "keep" or self.name in (UNFOLLOWED, PAPER_WORKING)
        return NewRow(case if can_lapse else case._replace(seen=""), marks, reason)

    def decided(self, marked: MarkedClass) -> Iterator[Decided]:
        overrides = marked.account.overrides
        for id, rows in overrides.history.items():
            for row in (row for row in rows if row.override.review == self.name):
                made, cell = row.override, row.override.cell or ""
                case = Case(self.name, id, made.problem, cell, seen=name_of(row))
                change = change_in_words(made, {cell: row.label})
                is_replaced = row not in overrides.latest[id]
                yield Decided(case.key, case, change, made.reason, is_replaced, row.time)

    def withdraw(self, marked: MarkedClass, cases: Sequence[Case]) -> None:
        """`cases` are as `decided` gives them."""
        gone = {case.seen for case in cases}
        change_overrides(marked.exam_folder, marked.manifest, remove=gone, encoding=marked.encoding)


def problem_of(marked: MarkedClass, case: Case) -> GradedProblem:
    sheet = marked.sheet(case.student)
    if sheet is None:
        raise KeelmarkError("This student has no sheet.")
    return sheet.problem(case.problem)


def most_marks(marked: MarkedClass, case: Case) -> float:
    manifest = marked.manifest
    if case.problem == TOTAL:
        return manifest.out_of
    position = manifest.positions[case.problem]
    if case.cell:
        variant = manifest.variants(marked.students[case.student])[position]
        return variant.worksheet.layout.cells[case.cell].marks
    return manifest.slots[position].marks


def _meant_marks(marked: MarkedClass, case: Case, typed: str) -> str:
    """A share, which follows the weights. A total that is raised is not also held down."""
    most, meant = most_marks(marked, case), MeantMarks.read(typed)
    if meant is None or meant.exceeds(most):
        message = f"Type the marks as a number from 0 to {show_marks(most)}, or as a share: 50%."
        raise KeelmarkError(message)
    sheet = marked.sheet(case.student) if case.problem == TOTAL else None
    # Until a script is wholly marked, there is no total to raise.
    is_marked = sheet and not (
        unconfirmed_problems(sheet) or any(map(sheet.unmarked, sheet.problems))
    )
    is_raised = sheet and is_marked and meant.marks(most) > sheet.earned
    return (AT_LEAST if is_raised else "") + meant.as_share(most)


def reading_of(problem: GradedProblem, cell: str, typed: str) -> Reading:
    """As the marker would read it there."""
    return read_answer(typed, problem.layout.asked[cell].kind)
