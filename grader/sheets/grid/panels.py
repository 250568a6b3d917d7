"""A question as headed, tagged rows: the layout that writing and reading a grid agree on."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from grader.render.numbering import printed_number
from grader.render.precision import asked_precision
from grader.render.printed_marks import PrintedMarks, Share, printed_marks
from grader.render.question_blocks import tables_and_steps
from grader.sheets.grid import tags
from problems.fixed_words import FixedWords
from problems.question import Box, Datum, Part, Printed, Question, Table

Content = Box | Printed | Datum | str | None


class PanelRow(NamedTuple):
    tag: str
    label: str
    cells: Sequence[Content]


class Panel(NamedTuple):
    """A table, a run of steps, or the givens."""

    tag: str
    row_heading: str
    headings: Sequence[str]
    rows: Sequence[PanelRow]
    title: str = ""
    is_steps: bool = False


def question_panels(slot: str, question: Question) -> Iterator[Panel]:
    if question.data:
        yield givens_panel(slot, question)
    marks = printed_marks(question)
    for part in question.parts:
        yield from part_panels(slot, part, marks)


def givens_panel(slot: str, question: Question) -> Panel:
    rows = [
        PanelRow(tags.given_tag(slot, datum.name), datum.label, (datum, shown_unit(datum.unit)))
        for datum in question.data
    ]
    corner, *headings = map(question.words, ("given", "value", "unit"))
    return Panel(tags.fixture_tag(slot, "givens"), corner, headings, rows)


def part_panels(slot: str, part: Part, marks: PrintedMarks) -> Iterator[Panel]:
    words = marks.words
    corner, *headings = _step_headings(words)
    if part.blocks and isinstance(box := part.blocks[0], Box) and is_whole_part(box, part):
        label = f"{part.id and words('part', letter=part.id)} ({box.kind.wanted_in(words)})"
        row = PanelRow(tags.work_tag(slot, box.id), label.strip(), (box,))
        corner = words("problem", number=printed_number(slot))
        yield Panel(tags.fixture_tag(slot, tags.WRITTEN), corner, headings[:1], [row])
        return
    for block in tables_and_steps(part):
        if isinstance(block, Table):
            yield _table_panel(slot, block, marks)
            continue
        for by_hand, boxes in groupby(block, lambda box: box.kind.by_hand):
            rows = [_step_row(slot, box, marks.blocks.get(box.id), words) for box in boxes]
            if by_hand:
                yield Panel(tags.fixture_tag(slot, tags.WRITTEN), corner, headings[:1], rows)
            else:
                yield Panel(tags.fixture_tag(slot, "steps"), corner, headings, rows, is_steps=True)


@lru_cache(maxsize=16)
def _step_headings(words: FixedWords) -> tuple[str, ...]:
    return tuple(map(words, ("step", "answer", "unit", "worth")))


def is_whole_part(box: Box, part: Part) -> bool:
    """Whether the part's heading already gives the box's label and its marks."""
    has_no_other_prompt = box.label.split() == part.prompt.split() or not (part.id or part.prompt)
    return box.kind.by_hand and part.blocks == (box,) and has_no_other_prompt


def shown_unit(unit: str) -> str:
    return "" if unit == "1" else unit


def worth(box: Box, share: Share | None, words: FixedWords) -> str:
    tolerance = box.kind.wanted_in(words) or box.tolerance
    if words.own:
        tolerance = words("exact") if box.is_exact else asked_precision(box, words) or tolerance
    marks = words.marks(share.marks) if share else ""
    if share and share.steps > 1:
        marks = words("shared_marks", marks=marks, count=share.steps)
        marks += "" if words.translates("shared_marks") else " steps"
    return " ".join(filter(None, (marks, tolerance and f"({tolerance})")))


def table_heading(table: Table, marks: PrintedMarks) -> str:
    share = marks.blocks.get(table.id)
    title = table.title or marks.words("table")
    return f"{title} ({marks.words.marks(share.marks)})" if share else table.title


def problem_heading(slot: str, question: Question) -> str:
    words, number = question.words, printed_number(slot)
    return f"{words('problem', number=number)}: {question.title} ({words.marks(question.marks)})"


def part_heading(part: Part, marks: PrintedMarks) -> str:
    """Empty for the one part of a problem that has no lettered ones, unless it is theory."""
    if not part.id and not part.prompt:
        return "".join(box.label for box in part.boxes if is_whole_part(box, part))
    words = (
        part.id and marks.words("part", letter=part.id),
        part.prompt,
        f"({marks.words.marks(marks.parts[part.id])})",
    )
    return " ".join(filter(None, words))


@lru_cache(maxsize=4096)
def _step_row(slot: str, box: Box, share: Share | None, words: FixedWords) -> PanelRow:
    tag, marks = tags.work_tag(slot, box.id), worth(box, share, words)
    if box.kind.by_hand:
        return PanelRow(tag, f"{box.label} {marks}", (box,))
    return PanelRow(tag, box.label, (box, box.unit, marks))


def _table_panel(slot: str, table: Table, marks: PrintedMarks) -> Panel:
    rows = [
        PanelRow(tags.work_tag(slot, f"{table.id}.{row.id}"), row.label, row.cells)
        for row in table.rows
    ]
    headings = [column.title or column.id for column in table.columns]
    title = table_heading(table, marks)
    return Panel(tags.work_tag(slot, table.id), table.row_heading, headings, rows, title)
