"""Everyone's final answers in compact tables, for marking scripts written on paper."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from grader.render.pdf.drawer import Content, even_width
from grader.render.pdf.paper import PAGE_SIZES, Paper
from grader.render.pdf.typesetting import join_pdfs, typeset
from problems.question import Box
from problems.solution import Solution
from problems.template.schema import TOTAL

_MOST_COLUMNS = 7
_ROWS_AT_ONCE = 1000


class FinalAnswers(NamedTuple):
    """One student's row of a table. Rows that agree in all but `cells` share the table."""

    position: int
    heading: str
    first_column: int
    conventions: tuple[str, ...]
    columns: tuple[tuple[str, str], ...]
    cells: tuple[str, ...]


def final_answers(paper: Paper, solutions: Sequence[Solution]) -> list[FinalAnswers]:
    rows = []
    for position, (problem, solution) in enumerate(zip(paper.problems, solutions, strict=True)):
        results = result_boxes(solution)
        width = even_width(len(results), _MOST_COLUMNS)
        for start in range(0, len(results), width):
            boxes = results[start : start + width]
            columns = tuple((_label(box, solution), box.unit) for box in boxes)
            values = (solution.lines[box.id].bare_answer for box in boxes)
            cells = paper.student_id, paper.student_name, *values
            rows.append(
                FinalAnswers(position, problem.heading, start, solution.conventions, columns, cells)
            )
    return rows


def final_answers_pdf(rows: Iterable[FinalAnswers], like: Paper) -> bytes:
    """One table for each problem, with a row for each student who was set it."""
    tables: dict[tuple[object, ...], Content] = {}
    for row in sorted(rows, key=lambda row: (row.position, row.heading, row.first_column)):
        empty = {
            "heading": row.heading + (", continued" if row.first_column else ""),
            "conventions": "; ".join(row.conventions),
            "columns": row.columns,
            "rows": [],
        }
        tables.setdefault(row._replace(cells=()), empty)["rows"].append(row.cells)
    cover = {"title": like.title, "size": PAGE_SIZES[like.page_size]}
    batches = list(_batches(tables.values())) or [[]]
    return join_pdfs(typeset("answers", {**cover, "tables": batch}) for batch in batches)


def result_boxes(solution: Solution) -> list[Box]:
    """Or every step, where the parts that are set end in none of the template's results."""
    boxes = [box for box in solution.question.boxes if not box.kind.by_hand]
    results = [box for box in boxes if box.id in solution.results]
    results = results or [box for box in boxes if "." not in box.id] or boxes
    return [box for box in boxes if box in results or (box.kind.is_worded and "." not in box.id)]


def _label(box: Box, solution: Solution) -> str:
    """The same for every student, though a row's own label may hold one of their numbers."""
    if "." not in box.id:
        return box.label
    for table in solution.question.tables:
        for number, row in enumerate(table.rows, 1):
            if box in row.cells and row.id != TOTAL:
                return f"{table.columns[row.cells.index(box)].heading}, row {number}"
    return box.label


def _batches(tables: Iterable[Content]) -> Iterator[list[Content]]:
    batch: list[Content] = []
    for table in tables:
        for start in range(0, len(table["rows"]), _ROWS_AT_ONCE):
            batch.append({**table, "rows": table["rows"][start : start + _ROWS_AT_ONCE]})
            if sum(len(piece["rows"]) for piece in batch) >= _ROWS_AT_ONCE:
                yield batch
                batch = []
    if batch:
        yield batch
