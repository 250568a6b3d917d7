"""A sheet as lines of cells from top to bottom, for CSV and workbook alike."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

from grader.files.entries import Entry
from grader.render.booklet_tables import booklet_sections, booklet_title
from grader.render.printed_marks import printed_marks
from grader.sheets.grid import tags
from grader.sheets.grid.anchors import is_number
from grader.sheets.grid.panels import (
    Content,
    Panel,
    givens_panel,
    part_heading,
    part_panels,
    problem_heading,
)
from grader.sheets.sheet import Sheet, SheetProblem
from problems.drawing import Drawing
from problems.picture import Picture
from problems.question import Box, Datum, Printed
from problems.seeded_booklet import Booklet


class AnswerCell(NamedTuple):
    entry: Entry
    lines: int = 0
    """The room for an answer that a person marks."""


LineCell = AnswerCell | Printed | Datum | str
LineKind = Literal[
    "title",
    "field",
    "advice",
    "problem",
    "text",
    "figure",
    "caption",
    "headings",
    "row",
    "figures",
    "area",
    "working",
    "gap",
]


class SheetLine(NamedTuple):
    kind: LineKind
    text: str = ""
    """The first column."""
    cells: Sequence[LineCell] = ()
    tag: str = ""
    image: Picture | Drawing | None = None


GAP = SheetLine("gap")

_OPEN_ROWS = 20
"""For free working, with as many more as the longest table of givens has."""


def sheet_lines(sheet: Sheet, advice: str, area_advice: str = "") -> Iterator[SheetLine]:
    words = sheet.words
    yield SheetLine("title", sheet.title, tag=tags.TITLE)
    yield SheetLine("advice", words("answer_sheet"), tag=tags.format_tag(sheet.format))
    if sheet.exam or sheet.student or sheet.name:
        yield SheetLine("field", words("name"), (sheet.name,), tags.NAME)
        yield _id_line(words("student"), sheet.student, tags.STUDENT)
    if sheet.exam:
        yield _id_line(words("exam"), sheet.exam, tags.EXAM)
    yield GAP
    yield from (SheetLine("caption", fact) for fact in sheet.facts)
    yield from (SheetLine("text", text) for text in sheet.instructions.splitlines() if text.strip())
    yield SheetLine("advice", advice)
    for problem in sheet.problems:
        yield GAP
        yield from _problem_lines(problem)
        if problem.question.has_pad:
            yield from _area_lines(problem, area_advice)


def formula_sheet_lines(sheet: Sheet, *, follows_area: bool = False) -> Iterator[SheetLine]:
    title = sheet.words("formula_sheet")
    yield SheetLine("problem", title, tag=tags.BOOKLET if follows_area else "")
    for line in sheet.formula_sheet:
        if line.is_heading:
            yield GAP
        tag = tags.BOOKLET if is_number(line.text) else ""
        yield SheetLine("caption" if line.is_heading else "text", tags.guarded(line.text), tag=tag)


def booklet_lines(booklet: Booklet, *, follows_area: bool = False) -> Iterator[SheetLine]:
    yield SheetLine("problem", booklet_title(booklet), tag=tags.BOOKLET if follows_area else "")
    for section in booklet_sections(booklet):
        table = section.table
        yield from (GAP, SheetLine("caption", table.title))
        if section.note:
            yield SheetLine("advice", section.note)
        headings = [column.title for column in table.columns]
        yield SheetLine("headings", table.row_heading, headings, tags.BOOKLET)
        for row in table.rows:
            cells = [cell if isinstance(cell, Printed) else "" for cell in row.cells]
            yield SheetLine("figures", row.label, cells, tags.BOOKLET)


def _id_line(label: str, text: str, tag: str) -> SheetLine:
    return SheetLine("field", label, (text and tags.ID_PREFIX + text,), tag)


def _problem_lines(problem: SheetProblem) -> Iterator[SheetLine]:
    slot, question = problem.slot, problem.question
    yield SheetLine(
        "problem", problem_heading(slot, question), tag=tags.fixture_tag(slot, "problem")
    )
    if origin := problem.origin:
        yield _id_line("Template", origin.problem, tags.fixture_tag(slot, "template"))
        yield _id_line("Seed", str(origin.seed), tags.fixture_tag(slot, "seed"))
    yield from (SheetLine("text", paragraph) for paragraph in question.statement)
    for picture, words in zip(question.pictures, question.pictures_in_words, strict=True):
        yield SheetLine("figure", picture.alt, image=picture)
        yield SheetLine("advice", words)
    yield SheetLine("figure", "The figure of this problem", image=question.figure)
    if question.data:
        yield GAP
        yield from _panel_lines(givens_panel(slot, question), {})
    marks = printed_marks(question)
    for part in question.parts:
        if heading := part_heading(part, marks):
            yield from (GAP, SheetLine("caption", heading))
        for number, panel in enumerate(part_panels(slot, part, marks)):
            if number or not heading:
                yield GAP
            yield from _panel_lines(panel, problem.entries)
        if for_working := marks.for_working(part.id):
            yield SheetLine("advice", f"({for_working})")


def _area_lines(problem: SheetProblem, advice: str) -> Iterator[SheetLine]:
    slot, words, lines = problem.slot, problem.question.words, problem.working_lines
    rows = _OPEN_ROWS + max((len(table.rows) for table in problem.question.tables), default=0)
    yield from (GAP, SheetLine("advice", f"{words('own_working')} {advice}"))
    yield SheetLine("area", words("working"), tag=tags.fixture_tag(slot, tags.WORKING))
    for line in (*lines, *[""] * max(2, rows - len(lines))):
        yield SheetLine("working", tags.guarded(line.strip()))
    yield SheetLine("advice", words("end_of_working"), tag=tags.fixture_tag(slot, tags.END))


def _panel_lines(panel: Panel, entries: Mapping[str, Entry]) -> Iterator[SheetLine]:
    def line_cell(content: Content) -> LineCell:
        if isinstance(content, Box):
            entry = entries.get(content.id)
            if isinstance(entry, bool):
                entry = "yes" if entry else "no"
            return AnswerCell(entry, 1 if content.kind.sketch else content.kind.lines)
        return content or ""

    if panel.title:
        yield SheetLine("text", panel.title)
    yield SheetLine("headings", panel.row_heading, panel.headings, panel.tag)
    for row in panel.rows:
        yield SheetLine("row", row.label, [line_cell(content) for content in row.cells], row.tag)
        if panel.is_steps and isinstance(box := row.cells[0], Box):
            yield from (SheetLine("text", f"    {option}") for option in box.kind.lettered)
