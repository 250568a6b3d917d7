"""What one marked sheet shows to need a person."""

from collections.abc import Iterator
from typing import NamedTuple

from grader.exams.hand_overrides import TOTAL, fingerprint
from grader.render.marked_paper import prompted_boxes
from grader.render.numbering import as_numbered
from grader.results.attention import is_unfollowed, unexplained_errors, unreadable_cells
from grader.results.doubts import awaits_working, doubts, draft_of
from grader.results.marked_sheet import PAPER_WORKING, UNFOLLOWED, GradedProblem, MarkedSheet

HANDWRITING, PERSON_MARKED = "handwriting", "person_marked"


class Case(NamedTuple):
    """One thing for a person to decide. Workers make these, so they hold only text."""

    kind: str
    student: str
    """An id; empty if it is no known student's."""
    problem: str = TOTAL
    cell: str = ""
    group: str = ""
    """The title of the like cases that it is shown with."""
    seen: str = ""
    """The fingerprint of what is to be decided on."""
    detail: str = ""
    draft: str = ""
    """What its box holds at first."""
    has_total: bool = False
    """Whether a person has set its student's total, which then waits for nothing."""

    @property
    def key(self) -> str:
        names = (self.kind, self.student, self.problem, self.cell, self.seen)
        return fingerprint(repr(names)) + fingerprint(repr(names[::-1]))

    @property
    def holds_marks(self) -> bool:
        """Whether its student has no total until it is decided."""
        return self.kind in (HANDWRITING, PAPER_WORKING, PERSON_MARKED) and not self.has_total


def open_cases(sheet: MarkedSheet) -> list[Case]:
    awaited = [*_handwriting(sheet), *_person_marked(sheet)]
    if any(case.kind == HANDWRITING for case in awaited):
        return awaited  # Whatever else seems amiss may be no more than a misreading.
    unreadable = (
        _cell_case("unreadable_cells", sheet, problem, cell.id)._replace(group=problem.heading)
        for problem in sheet.problems
        for cell in unreadable_cells(problem)
    )
    unexplained = (
        _cell_case("unexplained", sheet, problem, error.cells[0])
        for problem in sheet.problems
        for error in unexplained_errors(problem)
    )
    return [*awaited, *_working(sheet), *unreadable, *unexplained]


def _handwriting(sheet: MarkedSheet) -> Iterator[Case]:
    for doubt in doubts(sheet):
        case = Case(HANDWRITING, sheet.student.id, doubt.problem or TOTAL, seen=doubt.name)
        if doubt.matter == "box":
            (box,) = doubt.boxes
            case = case._replace(cell=box.place.cell, draft=draft_of(sheet, box))
        yield case


def _working(sheet: MarkedSheet) -> Iterator[Case]:
    for problem in sheet.problems:
        is_on_paper = not sheet.override and awaits_working(problem)
        if is_on_paper or is_unfollowed(problem):
            # With the decisions so far, so that a page that is out of date settles nothing.
            seen = fingerprint(problem.seen(None) + repr(problem.overrides))
            kind = PAPER_WORKING if is_on_paper else UNFOLLOWED
            yield Case(kind, sheet.student.id, problem.slot.id, group=problem.heading, seen=seen)


def _person_marked(sheet: MarkedSheet) -> Iterator[Case]:
    for problem in sheet.problems:
        for id in sheet.unmarked(problem):
            case = _cell_case(PERSON_MARKED, sheet, problem, id)
            question = as_numbered(problem.report.variant.bare_question, problem.slot.id)
            # A prompt is too long for a title, and may have the student's own numbers in it.
            if letter := prompted_boxes(question.parts).get(id):
                case = case._replace(group=f"{problem.heading} · part ({letter})")
            yield case._replace(has_total=bool(sheet.override))


def _cell_case(kind: str, sheet: MarkedSheet, problem: GradedProblem, cell: str) -> Case:
    """Grouped with the same step, or the same column of a table, on others' sheets."""
    group = f"{problem.heading} · {problem.layout.cells[cell].heading}"
    return Case(kind, sheet.student.id, problem.slot.id, cell, group, problem.seen(cell))
