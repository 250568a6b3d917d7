"""Where a problem's marks went, part by part, in figures that add up as they are shown.

A report says what each error cost and what each cell kept. Which part paid for which error is
worked out from those alone, so it is the same for every scheme and for a stored record.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import lru_cache

from grader.marking.report import CellReport, ErrorReport, Report
from grader.marking.rules import Verdict
from grader.render.marked_paper import MarkedProblem
from problems.question import Part
from problems.worksheet.part_marks import shared_out

_NOISE = 1e-4
"""A record keeps six decimals of each cell."""


class Cause(Enum):
    ERROR = auto()
    EARLIER_ERROR = auto()
    """What is left of an error's cost, once its own part has paid."""
    BLANK = auto()
    UNREADABLE = auto()
    FOLLOW_THROUGH = auto()
    """A loss that no error of this problem accounts for."""
    CHANGED = auto()
    """A person has replaced the marks of a cell."""
    WRITTEN = auto()
    """A step that a person has marked."""
    UNMARKED = auto()


@dataclass(frozen=True)
class Deduction:
    cause: Cause
    marks: float
    """Negative where a person gave marks back."""
    cells: tuple[str, ...] = ()
    error: ErrorReport | None = None
    is_rounded: bool = False


@dataclass(frozen=True)
class PartMarks:
    part: Part
    cells: tuple[str, ...]
    out_of: float
    deductions: tuple[Deduction, ...]

    @property
    def earned(self) -> float:
        return round(self.out_of - sum(deduction.marks for deduction in self.deductions), 2) + 0.0


@lru_cache(maxsize=32)
def marks_by_part(problem: MarkedProblem) -> Sequence[PartMarks]:
    """In the exam's marks, to two decimals. A paper's page, text and PDF all ask for them."""
    report, parts, cells = problem.report, problem.parts, problem.cells_by_part
    worths = [sum(cell.out_of for cell in own) for own in cells.values()]
    losses = _Losses(report, cells)
    rounding = _Rounding(problem.weight / report.out_of if report.out_of else 0.0)
    found = []
    for part, worth, out_of in zip(parts, worths, shared_out(problem.weight, worths), strict=True):
        exact = [*losses.of(part.id), *_by_a_person(problem, cells[part.id])]
        ids = tuple(cell.id for cell in cells[part.id])
        found.append(PartMarks(part, ids, out_of, rounding.rounded(exact, worth, out_of)))
    return _evened(found, problem.score)


def _evened(parts: list[PartMarks], score: float) -> list[PartMarks]:
    """A hundredth that rounding leaves over goes to blanks whose marks were rounded anyway."""
    spare = round(sum(marks.earned for marks in parts) - score, 2)
    for at, marks in enumerate(parts):
        for line in marks.deductions:
            if abs(spare) == 0.01 and line.is_rounded and not line.error and marks.earned > 0:
                evened = replace(line, marks=round(line.marks + spare, 2))
                lines = tuple(evened if other is line else other for other in marks.deductions)
                return [*parts[:at], replace(marks, deductions=lines), *parts[at + 1 :]]
    return parts


def can_pay(cell: CellReport) -> bool:
    """Whether an error may have taken its marks. An empty cell earned none to take."""
    is_empty = cell.verdict in (Verdict.BLANK, Verdict.UNREADABLE)
    return not cell.by_hand and (not is_empty or bool(cell.score or cell.follows_from))


class _Losses:
    """Each cell's lost marks, set against the errors' costs until both are used up."""

    def __init__(self, report: Report, cells: dict[str, list[CellReport]]) -> None:
        self._report = report
        self._cells = {part: [c for c in own if not c.by_hand] for part, own in cells.items()}
        self._part_of = {cell.id: part for part, own in self._cells.items() for cell in own}
        self._lost = {
            id: cell.out_of - cell.score
            for id in self._part_of
            if (cell := report.cells[id]).score < cell.out_of
        }
        self._owed = [error.cost for error in report.errors]
        self._paid: list[dict[str, float]] = [{} for _ in report.errors]
        self._settle()

    def of(self, part: str) -> Iterator[Deduction]:
        for error, paid in zip(self._report.errors, self._paid, strict=True):
            if self._part_of[error.cells[0]] == part:
                yield Deduction(Cause.ERROR, paid.get(part, 0.0), error.cells, error)
            elif paid.get(part, 0.0) > _NOISE:
                yield Deduction(Cause.EARLIER_ERROR, paid[part], error.cells, error)
        causes = {Verdict.BLANK: Cause.BLANK, Verdict.UNREADABLE: Cause.UNREADABLE}
        cells = [c for c in self._cells[part] if c.id in self._lost or c.verdict in causes]
        for cause in (Cause.UNREADABLE, Cause.BLANK, Cause.FOLLOW_THROUGH) if cells else ():
            alike = [c for c in cells if causes.get(c.verdict, Cause.FOLLOW_THROUGH) is cause]
            lost = {c.id: marks for c in alike if (marks := self._lost.get(c.id, 0.0)) > _NOISE}
            # In free working, a step that is left out and costs nothing is no blank.
            if cause is Cause.UNREADABLE or (cause is Cause.BLANK and self._report.lines is None):
                lost = {cell.id: lost.get(cell.id, 0.0) for cell in alike}
            if lost:
                yield Deduction(cause, sum(lost.values()), tuple(lost))

    def _settle(self) -> None:
        """The surest claims go first, so that no error takes a loss that is plainly another's."""
        withheld = 1 - self._report.rules.follow_through

        def is_beside(error: ErrorReport, cell: CellReport) -> bool:
            return any(self._part_of[id] == self._part_of[cell.id] for id in error.cells)

        self._pay(lambda error, cell: cell.id in error.cells)
        self._pay(lambda e, c: bool(c.follows_from) and c.follows_from[0] in e.cells, withheld)
        self._pay(lambda error, cell: is_beside(error, cell) and can_pay(cell))
        self._pay(lambda error, cell: cell.id in error.leads_to)
        self._pay(lambda error, cell: can_pay(cell))
        # A blank that was credited, and then paid all that it had, looks like any other blank.
        self._pay(is_beside)
        self._pay(lambda error, cell: True)

    def _pay(self, claims: Callable[[ErrorReport, CellReport], bool], share: float = 1.0) -> None:
        """Each cell pays at most this `share` of its marks."""
        for at, error in enumerate(self._report.errors):
            for id in self._lost:
                if self._owed[at] <= 0:
                    break
                if claims(error, cell := self._report.cells[id]):
                    marks = min(self._owed[at], self._lost[id], share * cell.out_of)
                    part, paid = self._part_of[id], self._paid[at]
                    paid[part] = paid.get(part, 0.0) + marks
                    self._owed[at] -= marks
                    self._lost[id] -= marks


def _by_a_person(problem: MarkedProblem, cells: list[CellReport]) -> Iterator[Deduction]:
    for cell in cells:
        if cell.id in problem.set_marks:
            given = min(problem.set_marks[cell.id], cell.out_of)
            if cell.by_hand:
                yield Deduction(Cause.WRITTEN, cell.out_of - given, (cell.id,))
            elif abs(cell.score - given) > _NOISE:
                yield Deduction(Cause.CHANGED, cell.score - given, (cell.id,))
        elif cell.by_hand and cell.out_of:
            yield Deduction(Cause.UNMARKED, cell.out_of, (cell.id,))


class _Rounding:
    """What is rounded off one line is carried to the next line of the same error. Lines of no
    error carry to each other."""

    def __init__(self, scale: float) -> None:
        self._scale = scale
        self._carried: dict[ErrorReport | None, float] = {}

    def rounded(self, exact: list[Deduction], worth: float, out_of: float) -> tuple[Deduction, ...]:
        """`worth` is in the report's marks, and `out_of` is as it is shown."""
        marks = [deduction.marks * self._scale for deduction in exact]
        shown = []
        for deduction, own in zip(exact, marks, strict=True):
            due = own + self._carried.get(deduction.error, 0.0)
            shown.append(round(due - 1e-9, 2) if _is_inexact(own) else round(own, 2))
            self._carried[deduction.error] = due - shown[-1]
        has_nothing = abs(worth - sum(deduction.marks for deduction in exact)) < _NOISE
        if shown and (has_nothing or sum(shown) > out_of):
            at = max(range(len(shown)), key=lambda at: (_is_inexact(marks[at]), marks[at]))
            self._carried[exact[at].error] -= out_of - sum(shown)
            shown[at] = round(shown[at] + out_of - sum(shown), 2)
        return tuple(
            replace(deduction, marks=rounded, is_rounded=_is_inexact(own))
            for deduction, own, rounded in zip(exact, marks, shown, strict=True)
        )


def _is_inexact(marks: float) -> bool:
    return abs(marks - round(marks, 2)) > _NOISE
