"""The little that a class's figures need from one sheet. It is stored, so it holds no wording."""

from functools import lru_cache
from typing import NamedTuple

from grader.exams.manifest import Draw, Manifest
from grader.files.digests import content_digest
from grader.marking.errors.edit import IMPOSSIBLE
from grader.marking.rules import Verdict
from grader.render.remarks import is_misprint, is_wrong_word
from grader.results.marked_sheet import GradedProblem, MarkedSheet
from problems.question import WORKING
from problems.worksheet.layout import Layout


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
    mistakes: tuple[str, ...]
    """Once each, with those that the course accepts."""
    errors: tuple[tuple[str, float], ...]
    """The kind and cost of each."""
    lost: dict[str, float] | None
    """By part, or else by step, table or `WORKING`. None where a person marked the whole."""
    written: tuple[tuple[str, float | None], ...]
    """Each step that a person marks, by its id, with its marks once they are given."""


StudentSummary = tuple[ProblemSummary, ...]


def summarise(manifest: Manifest, sheet: MarkedSheet) -> StudentSummary:
    is_own_paper = sheet.student in manifest.students_like(sheet.student.id)
    return tuple(_problem(problem, is_own_paper) for problem in sheet.problems)


def _problem(problem: GradedProblem, is_own_paper: bool) -> ProblemSummary:
    report, cells = problem.final_report, problem.report.cells
    tables = report.variant.with_every_box.bare_question.tables
    errors = (e for e in report.errors if not (is_wrong_word(report, e) or is_misprint(e)))
    return ProblemSummary(
        problem.draw.alternative,
        None if is_own_paper else problem.draw,
        _cells_key(problem.layout),
        _key([row.label for table in tables if table.boxes for row in table.rows]),
        problem.score,
        bool(report.lines) or any(cell.verdict is not Verdict.BLANK for cell in cells.values()),
        next((id for id in report.slips if id in cells), None),
        tuple({c.mistake: 0 for c in cells.values() if c.mistake not in (None, IMPOSSIBLE)}),
        tuple((e.kind, e.cost) for e in errors),
        None if problem.is_set_by_hand else _lost(problem),
        tuple((id, problem.set_marks.get(id)) for id in problem.layout.by_hand),
    )


def _lost(problem: GradedProblem) -> dict[str, float]:
    by_hand, asked = problem.set_marks, problem.layout.asked
    lost: dict[str, float] = {}
    for id, cell in problem.report.cells.items():
        if (short := cell.out_of - by_hand.get(id, cell.score)) > 1e-6:
            part = asked[id].part or (WORKING if asked[id].in_working else asked[id].table or id)
            lost[part] = lost.get(part, 0) + short
    return {part: round(marks, 6) for part, marks in lost.items()}


@lru_cache(maxsize=256)
def _cells_key(layout: Layout) -> str:
    return _key([(id, round(cell.marks, 6)) for id, cell in layout.asked.items()])


def _key(value: object) -> str:
    return content_digest(ascii(value).encode("ascii"))[:8]
