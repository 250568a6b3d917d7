"""A question as a paper sets it: prose, the data once, and parts with their marks in the margin.

The marks in the margin add up to the problem's, and none is counted twice.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

from grader.render import document as doc
from grader.render.data_tables import data_of, merged, results_of, without_stated_row
from grader.render.printed_marks import PrintedMarks, printed_marks
from grader.render.question_blocks import (
    illustrations,
    statement,
    step_to_fill,
    table_to_fill,
    tables_and_steps,
    tabulated,
)
from grader.render.results_in_words import asking_text, result_sentences
from problems.compose.givens_text import positive_words
from problems.numbers import show_marks
from problems.question import Box, Part, Question, Table
from problems.template.schema import TOTAL
from problems.worksheet.part_marks import is_in_units

_LEAST_LINES, _MOST_LINES, _LINES_PER_MARK, _LEAST_MARKS = 3, 40, 1.5, 10
_LEAST_ROUGH, _MOST_ROUGH, _ROUGH_PER_MARK = 3, 9, 0.3


def has_boxes(question: Question, for_pen: bool) -> bool:
    """Free working that is not scanned is written on the answer sheet."""
    return for_pen or not question.free_working


def paper_blocks(question: Question, weight: float, *, for_pen: bool) -> list[doc.Block]:
    """All that follows its heading."""
    row_labels = {
        ", ".join(row.label for row in table.rows if row.id != TOTAL) for table in question.tables
    }
    listed = tuple(d for d in question.data if not d.is_in_prose and d.text not in row_labels)
    tables, parts = _data_first(question)
    setter = _PartSetter(question, printed_marks(question, weight), for_pen)
    return [
        *statement(replace(question, data=listed)),
        *map(tabulated, tables),
        *illustrations(question, question.pictures, question.figure),
        *(setter.part(part) for part in parts),
    ]


def _data_first(question: Question) -> tuple[list[Table], list[Part]]:
    """The tables of data that go with the prose, and the parts without them.

    Those are the first calculation's, or else the first, and any that only add columns to them.
    """
    tables: list[Table] = []
    parts, is_first, has_table = [], True, False
    for part in question.parts:
        blocks = [*_data_apart(part, question)] if question.free_working else [*part.blocks]
        may_add = is_first or not has_table
        has_table |= any(isinstance(block, Table) for block in blocks)
        for block in [*takewhile(lambda b: isinstance(b, Box) or not b.boxes, blocks)]:
            if isinstance(block, Table) and _join(tables, block, may_add=may_add):
                blocks.remove(block)
        is_first &= all(map(_stands_alone, part.blocks)) and not part.working_marks
        parts.append(replace(part, blocks=tuple(blocks)))
    return tables, parts


def _data_apart(part: Part, question: Question) -> Iterator[Table | Box]:
    """With free working, all the data come before the room, and the results after it."""
    tables = [block for block in part.blocks if isinstance(block, Table)]
    data = filter(None, (data_of(table) if table.boxes else table for table in tables))
    yield from (without_stated_row(table, question.data) for table in data)
    for block in part.blocks:
        if isinstance(block, Box):
            yield block
        elif block.boxes:
            yield results_of(block)


def _join(tables: list[Table], table: Table, *, may_add: bool) -> bool:
    for at, earlier in enumerate(tables):
        if both := merged(earlier, table):
            tables[at] = both
            return True
    if may_add:
        tables.append(table)
    return may_add


def _stands_alone(block: Table | Box) -> bool:
    """It is a question of its own, and not a result of the calculation."""
    return isinstance(block, Box) and (block.kind.by_hand or bool(block.kind.options))


def _is_data(block: Table | Box) -> bool:
    return isinstance(block, Table) and not block.boxes


@dataclass(frozen=True)
class _PartSetter:
    question: Question
    marks: PrintedMarks
    for_pen: bool

    def part(self, part: Part) -> doc.Part:
        beside, rest = self._margin(part)
        drawn = self._with_boxes if has_boxes(self.question, self.for_pen) else self._in_prose
        marks = show_marks(rest) if part.id and rest else ""
        return doc.Part(part.id, part.prompt, [*drawn(part, beside)], marks)

    def _margin(self, part: Part) -> tuple[dict[str, str], float]:
        """The marks beside tables and boxes, by id, and what is left for the part's prompt."""
        asked = [block for block in part.blocks if not _is_data(block)]
        shares, total = self.marks.blocks, self.marks.parts[part.id]
        if len(asked) < 2 and not part.working_marks:
            return {}, total
        beside = {b.id: shares[b.id].marks for b in asked if _stands_alone(b) and b.id in shares}
        rest = round(total - sum(beside.values()), 6)
        results = [block for block in asked if not _stands_alone(block)]
        if results and not part.id:
            own = {b.id: shares[b.id].marks for b in results if b.id in shares}
            is_each_marked = all(b.id in own for b in results if b.marks)
            is_whole = all(is_in_units(marks, 1) for marks in own.values())
            if is_each_marked and is_whole and not self.question.free_working:
                beside |= own
            elif beside and rest:
                beside[results[-1].id] = rest
        return {id: show_marks(marks) for id, marks in beside.items()}, rest

    def _with_boxes(self, part: Part, beside: dict[str, str]) -> Iterator[doc.Block]:
        """Free working comes before its results, and rough work after the last of its boxes."""
        blocks = part.blocks
        worked = [at for at, block in enumerate(blocks) if _has_numbers(block)]
        if self.question.free_working:
            at = min(worked, default=sum(map(_is_data, blocks)))
        else:
            at = max(worked, default=len(blocks))
            at += len([*takewhile(lambda block: not _stands_alone(block), blocks[at:])])
        yield from self._to_fill(part, blocks[:at], beside)
        if worked or part.working_marks:
            yield self._room(part)
        yield from self._to_fill(part, blocks[at:], beside)

    def _to_fill(
        self, part: Part, blocks: Sequence[Table | Box], beside: dict[str, str]
    ) -> Iterator[doc.Block]:
        words, side = self.question.words, _positive_side if self.for_pen else None
        marks = {id: f"[{own}]" for id, own in beside.items()}
        for block in tables_and_steps(replace(part, blocks=tuple(blocks))):
            if isinstance(block, Table):
                yield table_to_fill(block, words, marks.get(block.id, ""), side)
            else:
                boxes = (_asked_once(box, part) for box in block)
                yield doc.Steps([step_to_fill(b, words, marks.get(b.id, "")) for b in boxes], words)

    def _room(self, part: Part) -> doc.Room:
        """A small weight makes a problem no shorter to work."""
        marks = part.working_marks + sum(box.marks for box in part.boxes if box.kind.is_number)
        marks *= max(1, _LEAST_MARKS / (self.question.marks or 1))
        if self.question.free_working:
            lines = min(_LEAST_LINES + math.ceil(_LINES_PER_MARK * marks), _MOST_LINES)
            return doc.Room(lines, is_marked=True)
        return doc.Room(min(_LEAST_ROUGH + int(_ROUGH_PER_MARK * marks), _MOST_ROUGH), False)

    def _in_prose(self, part: Part, beside: dict[str, str]) -> Iterator[doc.Block]:
        words = self.question.words
        yield from (tabulated(b) for b in part.blocks if isinstance(b, Table) and not b.boxes)
        results = [b for b in part.blocks if not _is_data(b) and not _stands_alone(b)]
        marks = beside.get(results[-1].id, "") if results else ""
        is_prompted = part.prompt and part.prompt != words("own_question")
        asked = part.prompt if is_prompted else asking_text(self.question.statement)
        if text := " ".join(result_sentences(results, asked, words, always=bool(marks))):
            yield doc.Part("", text, (), marks)
        for box in part.blocks:
            if isinstance(box, Box) and _stands_alone(box):
                options = [doc.Givens([doc.Given(*o.split(" ", 1)) for o in box.kind.lettered])]
                label = _asked_once(box, part).label
                yield doc.Part(
                    "", label, options if box.kind.options else (), beside.get(box.id, "")
                )


def _positive_side(box: Box) -> str:
    """A table that is scanned takes only signed numbers."""
    return positive_words(box.kind.positive) if box.kind.positive else ""


def _has_numbers(block: Table | Box) -> bool:
    boxes = block.boxes if isinstance(block, Table) else [block]
    return any(box.kind.is_number for box in boxes)


def _asked_once(box: Box, part: Part) -> Box:
    """The box of a theory part has the part's prompt for its label."""
    return replace(box, label="") if box.label.split() == part.prompt.split() else box
