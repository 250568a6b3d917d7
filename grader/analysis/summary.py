"""The little that the class report needs from one student. Unlike a report, it pickles."""

from typing import NamedTuple

from grader.exams.manifest import Manifest
from grader.marking.rules import Verdict
from grader.render.marked_paper import MarkedPaper, MarkedProblem
from grader.results.marked_sheet import MarkedSheet
from grader.results.sheet_outputs import marked_paper
from problems.question import Box, Table


class TableShape(NamedTuple):
    id: str
    title: str
    columns: tuple[tuple[str, str], ...]
    """Id and heading, for those with cells to fill."""
    rows: tuple[tuple[str, str], ...]
    """Id and label."""
    boxes: frozenset[str]


class ProblemSummary(NamedTuple):
    problem: str
    heading: str
    score: float
    weight: float
    is_attempted: bool
    first_slip: str | None
    mistakes: tuple[tuple[str, str], ...]
    """Id and sentence, once each."""
    tables: tuple[TableShape, ...]
    steps: tuple[tuple[str, str], ...]
    """Id and label."""


class StudentSummary(NamedTuple):
    score: float
    out_of: float
    problems: tuple[ProblemSummary, ...]
    who: str
    page: str


def summarise(manifest: Manifest, sheet: MarkedSheet) -> StudentSummary:
    return summary_of(marked_paper(manifest, sheet))


def summary_of(paper: MarkedPaper) -> StudentSummary:
    problems = tuple(map(_problem, paper.problems))
    who = f"{paper.student_id} {paper.student_name}".strip()
    return StudentSummary(paper.score, paper.out_of, problems, who, paper.page)


def _problem(problem: MarkedProblem) -> ProblemSummary:
    report = problem.report
    question, cells = report.variant.bare_question, report.cells
    named = report.variant.template.mistakes
    made = dict.fromkeys(cell.mistake for cell in cells.values() if cell.mistake)
    blocks = [block for part in question.parts for block in part.blocks]
    return ProblemSummary(
        question.problem,
        problem.heading,
        problem.score,
        problem.weight,
        any(cell.verdict is not Verdict.BLANK for cell in cells.values()),
        next((id for id in report.slips if id in cells), None),
        tuple((id, named.get(id, "")) for id in made),
        tuple(shape for b in blocks if isinstance(b, Table) and (shape := _shape(b)).boxes),
        tuple((block.id, block.label) for block in blocks if isinstance(block, Box)),
    )


def _shape(table: Table) -> TableShape:
    boxes = frozenset(box.id for box in table.boxes)
    asked = {id.rpartition(".")[2] for id in boxes}
    columns = tuple((column.id, column.heading) for column in table.columns if column.id in asked)
    return TableShape(
        table.id, table.title, columns, tuple((row.id, row.label) for row in table.rows), boxes
    )
