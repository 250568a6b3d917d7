"""A question as a document. It is made from a `Question`, so it holds no answer."""

from collections.abc import Callable, Iterable, Iterator
from itertools import groupby

from grader.render import document as doc
from grader.render.precision import asked_precision, table_precision
from grader.render.printed_marks import PrintedMarks, printed_marks
from problems.drawing import Drawing
from problems.fixed_words import FixedWords
from problems.numbers import with_unit
from problems.picture import Picture
from problems.question import Box, Column, Datum, Part, Question, Table
from problems.template.schema import TOTAL


def question_blocks(
    question: Question, heading: str = "", weight: float | None = None
) -> list[doc.Block]:
    """As a screen shows it, with every box. Its printed marks are scaled to `weight`."""
    return [
        problem_heading(question, heading, weight),
        *statement(question),
        *illustrations(question, question.pictures, question.figure),
        *asking(question, printed_marks(question, weight)),
    ]


def problem_heading(question: Question, heading: str, weight: float | None) -> doc.Heading:
    marks = question.words.marks(question.marks if weight is None else weight)
    return doc.Heading(heading or question.title, marks=marks)


def statement(question: Question) -> list[doc.Block]:
    blocks: list[doc.Block] = [doc.Paragraph(words) for words in question.statement]
    givens = [doc.Given(*_as_listed(datum), datum.symbol or datum.name) for datum in question.data]
    return [*blocks, doc.Givens(givens)] if givens else blocks


def _as_listed(datum: Datum) -> tuple[str, str]:
    return datum.in_words or (datum.label, with_unit(datum.text, datum.unit))


def illustrations(
    question: Question, pictures: Iterable[Picture], figure: Drawing | None
) -> list[doc.Block]:
    images: list[doc.Block] = [
        doc.Image(picture, question.words("picture")) for picture in pictures
    ]
    return [*images, doc.Figure(figure)] if figure else images


def asking(
    question: Question, marks: PrintedMarks, side: Callable[[Box], str] | None = None
) -> list[doc.Block]:
    """The parts, with their tables and boxes to fill.

    `side` says which way is positive, where a box takes only a signed number.
    """
    words = question.words

    def to_fill(block: Table | list[Box]) -> doc.Block:
        if isinstance(block, Table):
            return table_to_fill(block, words, marks.beside(block.id), side)
        return doc.Steps([step(box) for box in block], words)

    def step(box: Box) -> doc.Step:
        plain, share = step_to_fill(box, words, marks.beside(box.id)), marks.blocks.get(box.id)
        asides = (side(box) if side and box.kind.positive else "", plain.aside)
        shared_by = share.steps if share else 1
        return plain._replace(aside=", ".join(filter(None, asides)), shared_by=shared_by)

    def in_part(part: Part) -> Iterator[doc.Block]:
        yield from map(to_fill, tables_and_steps(part))
        if for_working := marks.for_working(part.id):
            yield doc.Paragraph(f"[{for_working}]", "worth")

    parts: list[doc.Block] = [lettered(part, in_part(part), marks) for part in question.parts]
    if question.free_working and any(box.kind.is_number for box in question.boxes):
        return [doc.Paragraph(words("own_working"), "italic"), *parts]
    return parts


def step_to_fill(box: Box, words: FixedWords, marks: str) -> doc.Step:
    kind = box.kind
    aside = kind.wanted_in(words) if kind.word or kind.by_hand else asked_precision(box, words)
    return doc.Step(box, aside, marks)


def table_to_fill(
    table: Table, words: FixedWords, marks: str, side: Callable[[Box], str] | None = None
) -> doc.Table:
    notes = [*map(doc.Span, table_precision(table, words))]
    if side and (sides := {side(box) for box in table.boxes if box.kind.positive}):
        notes.append(doc.Span(words("table_signs", sides=" and ".join(sorted(sides))), "strong"))
    return tabulated(table, marks=marks, notes=notes)


def lettered(part: Part, blocks: Iterable[doc.Block], marks: PrintedMarks) -> doc.Part:
    return doc.Part(part.id, part.prompt, [*blocks], marks.of_part(part.id))


def tabulated(
    table: Table,
    entry: Callable[[Box], doc.Entry] = lambda box: box,
    marks: str = "",
    notes: Iterable[doc.Span] = (),
) -> doc.Table:
    """`entry` gives what stands in each box."""
    rows: list[list[doc.Entry]] = [
        [row.label, *[entry(c) if isinstance(c, Box) else c.text if c else None for c in row.cells]]
        for row in table.rows
    ]
    totals = [number for number, row in enumerate(table.rows) if row.id == TOTAL]
    headings: list[str | Column] = [table.row_heading, *table.columns]
    return doc.Table(headings, rows, table.title, (), totals, marks, [*notes])


def tables_and_steps(part: Part) -> Iterator[Table | list[Box]]:
    """Each table, and each run of steps between them."""
    for _, run in groupby(part.blocks, type):
        blocks = list(run)
        yield from (block for block in blocks if isinstance(block, Table))
        if steps := [block for block in blocks if isinstance(block, Box)]:
            yield steps
