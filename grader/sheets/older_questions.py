"""The questions that earlier releases packed into sheets, which hold some facts only as words."""

import re
from dataclasses import replace

from problems.question import Box, Column, Datum, Precision, Printed, Question, Table

_DIGITS = re.compile(r"(\d{1,2}) (decimal|significant figure)s?")


def with_todays_fields(question: Question) -> Question:
    parts = (replace(part, blocks=tuple(map(_block, part.blocks))) for part in question.parts)
    data = (_datum(datum, question) for datum in question.data)
    return replace(question, parts=tuple(parts), data=tuple(data))


def _block(block: Table | Box) -> Table | Box:
    if isinstance(block, Box):
        return _box(block, block.label)
    rows = (replace(row, cells=tuple(map(_cell, row.cells, block.columns))) for row in block.rows)
    return replace(block, rows=tuple(rows))


def _cell(cell: Box | Printed | None, column: Column) -> Box | Printed | None:
    if isinstance(cell, Printed):
        return replace(cell, is_carried=cell.text.endswith("*"))
    return cell and _box(cell, column.heading)


def _box(box: Box, heading: str) -> Box:
    box = replace(box, kind=replace(box.kind, label=heading))
    if found := _DIGITS.fullmatch(box.tolerance):
        digits = Precision("decimals" if found[2] == "decimal" else "figures", int(found[1]))
        return replace(box, precision=digits)
    return replace(box, precision=Precision("exact")) if box.tolerance == "exact" else box


def _datum(datum: Datum, question: Question) -> Datum:
    before, _, after = question.words("carried_given", source="\0").partition("\0")
    found = re.search(f": {re.escape(before)}(.+){re.escape(after)}$", datum.label)
    return replace(datum, carried_from=found[1]) if found else datum
