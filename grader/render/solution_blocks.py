"""A worked solution as a document."""

from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from grader.render import document as doc
from grader.render.printed_marks import NO_MARKS, PrintedMarks, printed_marks
from grader.render.question_blocks import (
    illustrations,
    lettered,
    problem_heading,
    statement,
    tabulated,
)
from problems.compose.givens_text import IN_WORDS
from problems.compose.line import Line
from problems.compose.worded_lines import ModelAnswer
from problems.question import Box, Part, Table
from problems.solution import Solution
from problems.template.schema import TOTAL


class OwnWork(NamedTuple):
    """What a student who is practising sees beside the solution, by cell id."""

    entries: Mapping[str, doc.Span]
    errors: Mapping[str, doc.Note]


def solution_blocks(
    solution: Solution, heading: str = "", weight: float | None = None
) -> list[doc.Block]:
    """With its question's statement, to stand alone."""
    question = solution.question
    return [
        problem_heading(question, heading, weight),
        *statement(question),
        *illustrations(question, solution.pictures, solution.figure or question.figure),
        *working(solution, printed_marks(question, weight)),
    ]


def after_question(solution: Solution, own: OwnWork | None = None) -> list[doc.Block]:
    """For a reader who has the question at hand: the working, and what it adds in pictures."""
    question = solution.question
    pictures = [picture for picture in solution.pictures if picture not in question.pictures]
    return [*working(solution, NO_MARKS, own), *illustrations(question, pictures, solution.figure)]


def working(solution: Solution, marks: PrintedMarks, own: OwnWork | None = None) -> list[doc.Block]:
    blocks: list[doc.Block] = []
    if solution.conventions:
        blocks.append(doc.Paragraph(f"Worked with {'; '.join(solution.conventions)}.", "italic"))
    for part in solution.question.parts:
        blocks.append(lettered(part, _steps(solution, part, marks, own), marks))
    return blocks


def cell_by_cell(solution: Solution, ids: Collection[str]) -> Iterator[doc.Block]:
    """For a message, whose font may not keep a table's columns straight. The mail log knows sent
    feedback by these words, so a change to them would send it again."""
    for id, line in solution.lines.items():
        if id in ids:
            yield doc.Paragraph(f"{line.label}: {line.unrounded_working}")


def _steps(
    solution: Solution, part: Part, marks: PrintedMarks, own: OwnWork | None
) -> Iterator[doc.Block]:
    options = {box.id: box.kind.lettered for box in part.boxes if box.kind.options}
    for step in solution.steps(part):
        if isinstance(step, Table):
            yield _table(solution, step, marks.beside(step.id), own)
        elif isinstance(step, ModelAnswer) and step.label == part.prompt:
            yours = own.entries.get(step.id) if own else None
            yield doc.Working("Model answer", step.text, step.explanation, yours=yours)
        else:
            yield doc.Working(
                step.label,
                f"Model answer: {step.text}" if isinstance(step, ModelAnswer) else step.working,
                step.explanation,
                marks.beside(step.id),
                options.get(step.id, ()),
                own.entries.get(step.id) if own else None,
                step.id in solution.results,
            )
        if own:
            cells = step.boxes if isinstance(step, Table) else (step,)
            yield from (own.errors[cell.id] for cell in cells if cell.id in own.errors)


def _table(solution: Solution, table: Table, marks: str, own: OwnWork | None) -> doc.Table:
    lines, yours = solution.lines, own.entries if own else {}

    def entry(box: Box) -> doc.Entry:
        line = lines[box.id]
        value = line.text.replace("-", "−") if box.kind.is_number else line.text
        if (box.id in solution.results and not line.is_worked_on) or box.kind.positive in IN_WORDS:
            value = line.bare_answer
        return doc.Cell(value, "strong", yours.get(box.id)) if own else value

    notes = _examples(solution, table) if own else _rules(solution, table)
    whole = tabulated(table, entry, marks, notes)
    return _with_yours_named(whole, table, yours) if yours else whole


def _with_yours_named(whole: doc.Table, table: Table, yours: Collection[str]) -> doc.Table:
    rows = [
        (doc.Cell(row.label, below=doc.Span("yours")), *entries[1:])
        if any(cell and cell.id in yours for cell in row.cells)
        else entries
        for row, entries in zip(table.rows, whole.rows, strict=True)
    ]
    return whole._replace(rows=rows)


def _rules(solution: Solution, table: Table) -> Iterator[doc.Span]:
    yield from map(doc.Span, solution.column_rules(table.id))
    for heading, lines in _worked_columns(solution, table):
        # The first cell is the likeliest to be an exception.
        if meaning := lines[-1][1].explanation:
            yield doc.Span(f"{heading}: {meaning}", "italic")


def _examples(solution: Solution, table: Table) -> Iterator[doc.Span]:
    """Each rule of each column, worked in one row."""
    for heading, lines in _worked_columns(solution, table):
        # A row from the middle shows the rule better than an end, which is often zero.
        ending_in_middle = (*lines, *lines[1 : len(lines) // 2 + 1])
        rules = {line.explanation: (row, line) for row, line in ending_in_middle}
        for meaning, (row, line) in rules.items():
            if meaning:
                yield doc.Span(f"{heading}: {meaning}", "italic")
            if line.is_rule:
                yield doc.Span(f"{line.working}  (row: {row})")


def _worked_columns(
    solution: Solution, table: Table
) -> Iterator[tuple[str, list[tuple[str, Line]]]]:
    """Each one's heading, and its rows' labels and lines, without the total."""
    rows = [row for row in table.rows if row.id != TOTAL]
    for at, column in enumerate(table.columns):
        cells = ((row.label, row.cells[at]) for row in rows)
        if lines := [(row, solution.lines[cell.id]) for row, cell in cells if type(cell) is Box]:
            yield column.heading, lines
