"""Everyone's final answers in compact tables, for marking scripts written on paper."""

from collections.abc import Iterable, Iterator, Sequence

from grader.render.pdf.drawer import Content, even_width
from grader.render.pdf.paper import PAGE_SIZES, Paper
from grader.render.pdf.typesetting import join_pdfs, typeset
from problems.errors import KeelmarkError
from problems.question import Box
from problems.solution import Solution
from problems.template.schema import TOTAL

_MOST_COLUMNS = 7
_ROWS_AT_ONCE = 1000


def final_answers_pdf(students: Iterable[tuple[Paper, Sequence[Solution]]]) -> bytes:
    """One table for each problem, with a row for each student who was set it."""
    tables: dict[tuple[object, ...], Content] = {}
    first = None
    for paper, solutions in students:
        first = first or paper
        for slot, (problem, solution) in enumerate(zip(paper.problems, solutions, strict=True)):
            results = result_boxes(solution)
            width = even_width(len(results), _MOST_COLUMNS)
            for start in range(0, len(results), width):
                boxes = results[start : start + width]
                columns = tuple((_label(box, solution), box.unit) for box in boxes)
                key = slot, problem.heading, start, solution.conventions, columns
                table = tables.setdefault(
                    key,
                    {
                        "heading": problem.heading + (", continued" if start else ""),
                        "conventions": "; ".join(solution.conventions),
                        "columns": columns,
                        "rows": [],
                    },
                )
                values = [_value(box, solution) for box in boxes]
                table["rows"].append((paper.student_id, paper.student_name, *values))
    if first is None:
        raise KeelmarkError("there are no students, so there are no answers to list.")
    cover = {"title": first.title, "size": PAGE_SIZES[first.page_size]}
    batches = _batches(tables[key] for key in sorted(tables, key=lambda key: key[:3]))
    return join_pdfs(typeset("answers", {**cover, "tables": batch}) for batch in batches)


def _value(box: Box, solution: Solution) -> str:
    """A direction is said in words, since books differ on its sign."""
    line = solution.lines[box.id]
    if box.kind.is_worded:
        return line.text
    return line.answer if box.kind.positive and line.answer else line.text.replace("-", "−")


def result_boxes(solution: Solution) -> list[Box]:
    """Or every step, where the parts that are set end in none of the template's results."""
    boxes = [box for box in solution.question.boxes if not box.kind.by_hand]
    results = [box for box in boxes if box.id in solution.results]
    results = results or [box for box in boxes if "." not in box.id] or boxes
    return [box for box in boxes if box in results or (box.kind.is_worded and "." not in box.id)]


def _label(box: Box, solution: Solution) -> str:
    """The same for every student, though a row's own label may hold one of their numbers."""
    for table in solution.question.tables if "." in box.id else ():
        for number, row in enumerate(table.rows, 1):
            if box in row.cells and row.id != TOTAL:
                return f"{table.columns[row.cells.index(box)].heading}, row {number}"
    return box.label


def _batches(tables: Iterable[Content]) -> Iterator[list[Content]]:
    batch: list[Content] = []
    for table in tables:
        for start in range(0, len(table["rows"]), _ROWS_AT_ONCE):
            batch.append({**table, "rows": table["rows"][start : start + _ROWS_AT_ONCE]})
            if sum(len(one["rows"]) for one in batch) >= _ROWS_AT_ONCE:
                yield batch
                batch = []
    if batch:
        yield batch
