"""A sheet's questions, packed into it so that it can be sat with nothing else at hand."""

import base64
import zlib
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from pydantic import ConfigDict

from grader.render.booklet_tables import booklet_sections
from grader.sheets.formula_lines import FormulaLine
from grader.sheets.older_questions import with_todays_fields
from grader.sheets.sheet import Sheet
from problems.errors import Fault, InputError
from problems.picture import Picture
from problems.question import LETTERS, Question
from problems.seeded_booklet import Booklet
from problems.source.document import Model
from problems.template.pictures.picture_files import read_picture

MAX_UNPACKED_BYTES = 5_000_000
MAX_PICTURE_BYTES = 500_000
"""Of a sheet's pictures together. Those beyond it keep only their words."""

_CHUNK_LENGTH = 2000
_CHUNK_START = "K"  # A chunk never looks like a number.


class Packed(Model):
    model_config = ConfigDict(extra="ignore")

    format: int = 1
    title: str
    instructions: str
    """They begin with the facts, since earlier releases show nothing else."""
    questions: dict[str, Question]
    booklet: Booklet | None = None
    facts: tuple[str, ...] = ()
    choose: int = 0
    optional: tuple[str, ...] = ()
    formula_sheet: tuple[FormulaLine, ...] = ()

    @property
    def own_instructions(self) -> str:
        facts = "\n".join(self.facts)
        return self.instructions[len(facts) + 2 :] if facts else self.instructions


def pack(sheet: Sheet) -> tuple[str, ...]:
    """Base 32, because it has no sign that starts a formula and no letter case to lose."""
    packed = Packed.model_construct(
        format=2,
        title=sheet.title,
        instructions=sheet.preface,
        questions=dict(_questions(sheet)),
        booklet=sheet.booklet,
        facts=sheet.facts,
        choose=sheet.choose,
        optional=sheet.optional if sheet.choose else (),
        formula_sheet=sheet.formula_sheet,
    )
    return _chunks(packed.model_dump_json(exclude_defaults=True))


@lru_cache(maxsize=1)
def _chunks(text: str) -> tuple[str, ...]:
    """Kept, since a student's CSV file and workbook hold the same."""
    code = base64.b32encode(zlib.compress(text.encode("utf-8"))).decode("ascii").rstrip("=")
    starts = range(0, len(code), _CHUNK_LENGTH)
    return tuple(_CHUNK_START + code[start : start + _CHUNK_LENGTH] for start in starts)


def _questions(sheet: Sheet) -> Iterator[tuple[str, Question]]:
    room = MAX_PICTURE_BYTES * 4 // 3
    for problem in sheet.problems:
        question, kept = problem.question, []
        for picture in question.pictures:
            kept.append(picture if len(picture.base64) <= room else replace(picture, base64=""))
            room -= len(kept[-1].base64)
        yield problem.slot, replace(question, pictures=tuple(kept)) if kept else question


def unpack(chunks: tuple[str, ...], file: str) -> Packed:
    try:
        return _unpack("".join(chunk.strip()[1:] for chunk in chunks))
    except (ValueError, ArithmeticError, zlib.error):
        message = (
            f"the copy of the questions at the end of this sheet is "
            f"{'damaged' if chunks else 'missing'}, so it cannot be opened here. It can still be "
            "filled in a spreadsheet or an editor, and graded; or open the sheet as it was issued."
        )
        raise InputError(Fault(file, message)) from None


def _unpack(code: str) -> Packed:
    if len(code) > MAX_UNPACKED_BYTES:
        raise ValueError("too long")
    stream = zlib.decompressobj()
    compressed = base64.b32decode(code + "=" * (-len(code) % 8), casefold=True)
    text = stream.decompress(compressed, MAX_UNPACKED_BYTES)
    if not stream.eof:
        raise ValueError("cut short or too long")
    packed = Packed.model_validate_json(text)
    if not packed.questions or len({s.lower() for s in packed.questions}) < len(packed.questions):
        raise ValueError("no questions, or two in one slot")
    for question in packed.questions.values():
        if any(len(row.cells) != len(t.columns) for t in question.tables for row in t.rows):
            raise ValueError("a ragged table")
        if question.figure and not all(shape.points for shape in question.figure.shapes):
            raise ValueError("a shape without points")
        if any(len(box.kind.options) > len(LETTERS) for box in question.boxes):
            raise ValueError("too many options")
    if packed.booklet:
        booklet_sections(packed.booklet)  # Its tables may be ragged too.
    questions = {
        slot: replace(question, pictures=tuple(map(_made_plain, question.pictures)))
        for slot, question in packed.questions.items()
    }
    if packed.format == 1:
        questions = {slot: with_todays_fields(question) for slot, question in questions.items()}
    return packed.model_copy(update={"questions": questions})


def _made_plain(picture: Picture) -> Picture:
    """The app hands it to another program, so a script must not get in by way of a sheet."""
    if not picture.base64:
        return picture
    return replace(read_picture(picture.content), alt=picture.alt, caption=picture.caption)
