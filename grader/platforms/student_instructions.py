"""What a question must tell its student on a platform that marks one number at a time."""

from collections.abc import Iterator
from dataclasses import replace

from grader.marking.rules import Rules
from grader.render import document as doc
from grader.render.html.drawer import HtmlDrawer
from grader.render.question_blocks import illustrations, statement, tabulated
from problems.question import Box, Printed, Question, Table
from problems.template.schema import TOTAL
from problems.variant import Variant
from problems.worksheet.choices import describe


class PlatformDrawer(HtmlDrawer):
    """A platform gives a question no stylesheet."""

    table_start = (
        '<div style="overflow-x:auto"><table class="table table-bordered table-sm" border="1" '
        'cellpadding="4" style="width:auto;border-collapse:collapse">'
    )


def standing_alone(question: Question, box: Box) -> list[doc.Block]:
    """All that a student needs in order to answer this one box."""
    data = (table for table in map(_data_only, question.tables) if table.rows)
    position = next(at for at, part in enumerate(question.parts) if box in part.boxes)
    # An earlier part's prompt may hold data that this one needs, unless it is pure theory.
    earlier = (
        part
        for part in question.parts[:position]
        if _has_digit(part.prompt) or not all(other.kind.by_hand for other in part.boxes)
    )
    return [
        *statement(question),
        *(doc.Part(part.id, part.prompt) for part in (*earlier, question.parts[position])),
        *(tabulated(table, lambda _: "") for table in data),
        *illustrations(question, question.pictures, question.figure),
    ]


def notices(variant: Variant, rules: Rules) -> Iterator[doc.Block]:
    boxes = variant.question.boxes
    if conventions := "; ".join(describe(variant.template, variant.worksheet.choices)):
        said = f"Whatever choice the text above allows, here you must work with: {conventions}."
        yield doc.Paragraph(said, "strong")
    if any(box.unit == "ft" for box in boxes):
        yield doc.Paragraph("Give feet as decimals: 22.5, not 22 feet 6 inches.")
    if any(box.kind.is_number for box in boxes):
        yield doc.Paragraph(
            "Type plain numbers, with a decimal point and the keyboard's minus sign: no commas, "
            "fractions, units or side letters. Keep at least "
            f"{rules.figures} significant figures at every step."
        )


def _data_only(table: Table) -> Table:
    kept = [
        at
        for at in range(len(table.columns))
        if any(isinstance(row.cells[at], Printed) for row in table.rows)
    ]
    rows = [replace(row, cells=tuple(row.cells[at] for at in kept)) for row in table.rows]
    has_data = any(isinstance(cell, Printed) for row in rows for cell in row.cells)
    return replace(
        table,
        columns=tuple(table.columns[at] for at in kept),
        # A row's label may itself be a given, as a station is, so only the sums go.
        rows=tuple(row for row in rows if row.id != TOTAL and (has_data or _has_digit(row.label))),
    )


def _has_digit(label: str) -> bool:
    return any(letter.isnumeric() for letter in label)
