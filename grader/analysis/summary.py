"""The little that a class's figures need from one sheet. It is stored, so it holds no wording."""

from functools import lru_cache
from typing import NamedTuple

from grader.exams.choice import Counting
from grader.exams.manifest import Draw, Manifest
from grader.files.digests import content_digest
from grader.marking.errors.edit import IMPOSSIBLE, MISPRINT
from grader.marking.rules import Verdict
from grader.render.remarks import is_misprint
from grader.results.marked_sheet import GradedProblem, MarkedSheet
from problems.worksheet.layout import Layout

_SLIPS = ("slip", "precision")


class ProblemSummary(NamedTuple):
    alternative: int
    spare_draw: Draw | None
    """Only where a spare paper may have made it differ from the manifest's."""
    cells: str
    """A key for the cells that were asked, and their marks."""
    row_labels: str
    """A key too."""
    score: float
    is_attempted: bool
    first_slip: str | None
    mistakes: dict[str, str]
    """By id, the cell where each was first made. With those that the course accepts."""
    slips: tuple[str, ...]
    """The ids of the slips that the problem does not name, once each. One may be empty."""
    lost: dict[str, float] | None
    """By lettered part. None where a person marked the whole."""
    written: tuple[tuple[str, float | None], ...]
    """Each step that a person marks, by its id, with its marks once they are given."""
    counting: Counting


StudentSummary = tuple[ProblemSummary, ...]


def summarise(manifest: Manifest, sheet: MarkedSheet) -> StudentSummary:
    is_own_paper = sheet.student in manifest.students_like(sheet.student.id)
    return tuple(_problem(p, is_own_paper, sheet.counting[p.slot.id]) for p in sheet.problems)


def _problem(problem: GradedProblem, is_own_paper: bool, counting: Counting) -> ProblemSummary:
    report, cells = problem.final_report, problem.report.cells
    tables = report.variant.with_every_box.bare_question.tables
    slips = {
        error.mistake or "": None
        for error in report.errors
        if error.kind in _SLIPS and not is_misprint(error)
        if error.mistake not in report.variant.template.mistakes
    }
    mistakes: dict[str, str] = {}
    for cell in cells.values():
        if cell.mistake and cell.mistake not in (IMPOSSIBLE, MISPRINT, *slips):
            mistakes.setdefault(cell.mistake, cell.id)
    return ProblemSummary(
        problem.draw.alternative,
        None if is_own_paper else problem.draw,
        _cells_key(problem.layout),
        _key([row.label for table in tables if table.boxes for row in table.rows]),
        problem.score,
        bool(report.lines) or any(cell.verdict is not Verdict.BLANK for cell in cells.values()),
        next((id for id in report.slips if id in cells), None),
        mistakes,
        tuple(slips),
        None if problem.is_set_by_hand else _lost(problem),
        tuple(problem.written_marks.items()),
        counting,
    )


def _lost(problem: GradedProblem) -> dict[str, float]:
    by_hand, asked = problem.set_marks, problem.layout.asked
    lost: dict[str, float] = {}
    for id, cell in problem.report.cells.items():
        if (part := asked[id].part) and (short := cell.out_of - by_hand.get(id, cell.score)) > 1e-6:
            lost[part] = lost.get(part, 0) + short
    return {part: round(marks, 6) for part, marks in lost.items()}


@lru_cache(maxsize=256)
def _cells_key(layout: Layout) -> str:
    return _key([(id, round(cell.marks, 6)) for id, cell in layout.asked.items()])


def _key(value: object) -> str:
    return content_digest(ascii(value).encode("ascii"))[:8]
