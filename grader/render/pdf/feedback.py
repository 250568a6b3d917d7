"""A student's marked script as a PDF."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from grader.marking.report import Report
from grader.marking.rules import SYMBOLS, WORDS, Verdict
from grader.render.marked_paper import ChangeByHand, MarkedPaper, MarkedProblem, marks_out_of
from grader.render.pdf.drawer import even_width
from grader.render.pdf.paper import PageSize
from grader.render.pdf.plain_report import (
    Block,
    Entry,
    blocks_pdf,
    heading,
    note,
    paragraph,
    picture,
    table,
)
from grader.render.remarks import (
    COMMENT,
    blanks_remark,
    remarks,
    short_numbers,
    shown_answer,
    shown_key,
    written_part,
)
from problems.numbers import with_unit
from problems.question import Box, Printed, Table
from problems.solution import solve

_KEYWORD = "keelmark-feedback"
_MOST_COLUMNS = 7


def feedback_pdf(paper: MarkedPaper, size: PageSize, *, show_solution: bool = False) -> bytes:
    """Without the solution, it holds no right value that the student did not write."""
    blocks = [
        *([paragraph(paper.course, "quiet")] if paper.course else []),
        heading(paper.title, level=1),
        *script_blocks(paper, show_solution=show_solution),
    ]
    return blocks_pdf(blocks, f"{paper.title} · {paper.student_id}", size, _KEYWORD)


def is_feedback_pdf(content: bytes) -> bool:
    return _KEYWORD.encode() in content


def script_blocks(
    paper: MarkedPaper, *, show_solution: bool = False, with_key: bool = False
) -> Iterator[Block]:
    who = " · ".join(filter(None, (paper.student_name, paper.student_id)))
    yield heading(who, marks_out_of(paper.score, paper.out_of))
    if paper.standing:
        yield paragraph(paper.standing)
    yield from _notes(paper.notes, paper.overrides)
    if len(paper.problems) > 1:
        rows = [(one.heading, marks_out_of(one.score, one.weight)) for one in paper.problems]
        yield table((), rows, wide=0)
    legend = "    ".join(f"{SYMBOLS[verdict]} {WORDS[verdict]}" for verdict in Verdict)
    meaning = "Follow-through is right working from an earlier wrong value."
    if paper.problems:
        yield paragraph(f"{legend}\n{meaning}", "quiet")
    for problem in paper.problems:
        yield from _problem(problem, with_key)
        if show_solution:
            yield from _solution(problem.report)


def _notes(notes: Iterable[str], overrides: Iterable[ChangeByHand]) -> Iterator[Block]:
    yield from (note("", short_numbers(one)) for one in notes)
    for one in overrides:
        yield note("Changed by hand.", f"{one.change.rstrip('.')}.\nReason: {one.reason}")


def _problem(problem: MarkedProblem, with_key: bool) -> Iterator[Block]:
    report = problem.report
    question, cells = report.variant.bare_question, report.cells

    def entry(box: Box | Printed | None) -> Entry:
        if not isinstance(box, Box):
            return box.text if box else ""
        cell = cells[box.id]
        key = f"\nkey {shown_key(cell)}" if with_key and cell.verdict is not Verdict.CORRECT else ""
        return f"{shown_answer(box, cell)}\xa0{SYMBOLS[cell.verdict]}{key}", cell.verdict.value

    def step(box: Box) -> tuple[Entry, ...]:
        label = f"{box.label} ({box.unit})" if box.unit else box.label
        options = (f"\u2003{one}" for one in box.kind.lettered)
        return "\n".join((label, *options)), entry(box), problem.earned([box])

    yield heading(problem.heading, marks_out_of(problem.score, problem.weight))
    yield from (paragraph(words, "quiet") for words in question.statement)
    if data := [f"{one.label}: {with_unit(one.text, one.unit)}" for one in question.data]:
        yield paragraph("; ".join(data) + ".", "quiet")
    yield from map(picture, question.pictures)
    yield from _notes(report.notes, problem.overrides)
    for one in remarks(report):
        after = f"\nWhat followed: {one.followers}." if one.followers else ""
        yield note(one.heading, one.text + after, one.verdict.value)
    if blanks := blanks_remark(report):
        yield paragraph(blanks)
    for part in question.parts:
        if part.id:
            yield paragraph(f"({part.id}) {part.prompt}", "lead")
        for key, run in groupby(part.blocks, lambda b: b.kind.by_hand if type(b) is Box else None):
            blocks = list(run)
            if key:
                yield from _written(problem, [b for b in blocks if isinstance(b, Box)], with_key)
                continue
            if steps := [step(block) for block in blocks if isinstance(block, Box)]:
                yield table((), steps, wide=0)
            for one_table in (block for block in blocks if isinstance(block, Table)):
                entries = [[*map(entry, row.cells)] for row in one_table.rows]
                yield from _panels(one_table, entries, problem.earned(one_table.boxes))
    if conventions := report.conventions:
        yield paragraph(f"Marked with {'; '.join(conventions)}.", "quiet")


def _written(problem: MarkedProblem, boxes: Iterable[Box], with_key: bool) -> Iterator[Block]:
    for box in boxes:
        yield table((), [(box.label, problem.earned([box]))], wide=0)
        said = written_part(
            problem.report.cells[box.id], problem.comments.get(box.id, ""), with_key
        )
        yield from (note(lead, words, "blank" * (lead != COMMENT)) for lead, words in said)


def _panels(whole: Table, entries: list[list[Entry]], marks: str) -> Iterator[Block]:
    width = even_width(len(whole.columns), _MOST_COLUMNS)
    for start in range(0, len(whole.columns), width):
        headings = (whole.row_heading, *(one.title for one in whole.columns[start : start + width]))
        rows = [
            (row.label, *some[start : start + width])
            for row, some in zip(whole.rows, entries, strict=True)
        ]
        title = " · ".join(filter(None, (whole.title, "continued" if start else marks)))
        yield table(headings, rows, title=title)


def _solution(report: Report) -> Iterator[Block]:
    solution = solve(report.variant, report.choices)
    yield heading("Worked solution", level=3)
    yield from (picture(one) for one in solution.pictures if one not in solution.question.pictures)
    for step in (step for part in solution.question.parts for step in solution.steps(part)):
        if not isinstance(step, Table):
            yield paragraph(f"{step.label}: {step.working}")
            continue
        entries: list[list[Entry]] = [
            [
                solution.lines[c.id].text if isinstance(c, Box) else c.text if c else ""
                for c in row.cells
            ]
            for row in step.rows
        ]
        yield from _panels(step, entries, "")
        yield from (paragraph(rule, "quiet") for rule in solution.column_rules(step.id))
