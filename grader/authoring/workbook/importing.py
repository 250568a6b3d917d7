"""A workbook's template, proved against the values that the workbook saved."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from grader.authoring.workbook.formulas.translation import agree
from grader.authoring.workbook.formulas.values import cells_in, name_of
from grader.authoring.workbook.layout.outline import Given, Outline, cells_of
from grader.authoring.workbook.outlining import outline_of
from grader.authoring.workbook.template_text import TemplateText, described
from grader.authoring.workbook.varying.narrowing import vary
from grader.authoring.workbook.varying.ranges import Draw
from grader.authoring.workbook.wanted.choices import NO_CHOICES, Choices
from grader.authoring.workbook.wanted.selection import select
from grader.files.workbook.book import Address, Book
from grader.files.workbook.opening import open_book
from problems.errors import Fault, InputError
from problems.formula.tree import FormulaError
from problems.generate import DEFAULT_SEED, draw_variant, frozen_variant
from problems.numbers import marks_in_words, show
from problems.template.template import Template, parse_template

_OTHER_PROOFS = 3


@dataclass(frozen=True)
class Imported:
    template: Template
    outline: Outline
    guesses: tuple[tuple[str, str, str], ...]
    """For each given: its cells, its name, and how it varies."""
    parts: tuple[str, ...]
    """What each holds, in words."""
    proved: int
    """How many answers were held against the workbook's."""
    varies: bool
    draws: Mapping[Given, Draw]
    conditions: tuple[str, ...]
    """Why numbers may be drawn again."""
    line_places: tuple[str, ...]
    """For each line of the template, the cells that it was made from."""


def import_workbook(path: Path, id: str, file: str, ask: Sequence[str] | None = None) -> Imported:
    """`file` is the template's name, for messages. Nothing is written."""
    return import_outline(outline_book(open_book(path), ask), id, file)


def outline_book(book: Book, ask: Sequence[str] | None, choices: Choices = NO_CHOICES) -> Outline:
    """The first half of an import. The book is left as it is."""
    with _as_input_error(book):
        return outline_of(select(replace(book, cells=dict(book.cells)), ask, choices))


def import_outline(outline: Outline, id: str, file: str) -> Imported:
    with _as_input_error(outline.book):
        return _imported(outline, id, file)


@contextmanager
def _as_input_error(book: Book) -> Iterator[None]:
    try:
        yield
    except FormulaError as error:
        raise InputError(Fault(book.file, str(error))) from None


def _imported(outline: Outline, id: str, file: str) -> Imported:
    trials, conditions = vary(outline)
    written = TemplateText(outline, trials, conditions, id)
    # Other numbers too, since two formulas may agree by chance on the workbook's own.
    proofs = [outline.values | values for values in ({}, *trials.usable[:_OTHER_PROOFS])]
    try:
        template = parse_template(written.text, file)
        variants = [frozen_variant(template, _givens(outline, values)) for values in proofs]
        # In a key, a word is its place among the cell's words.
        answers = [{id: variant.key[id] for id in variant.answers} for variant in variants]
        draw_variant(template, DEFAULT_SEED)
    except InputError as error:
        raise InputError(*(_by_cell(written, fault) for fault in error.faults)) from None
    for found, values in zip(answers, proofs, strict=True):
        if faults := list(_differences(outline, found, values)):
            raise InputError(*faults)
    guesses = ((g.place, g.id, described(outline, g, draw)) for g, draw in trials.draws.items())
    varies = any(draw.varies for draw in trials.draws.values())
    return Imported(
        template,
        outline,
        tuple(guesses),
        tuple(_parts(written)),
        len(answers[0]),
        varies,
        trials.draws,
        tuple(dict.fromkeys(conditions.values())),
        tuple(place for place, _ in written.lines),
    )


def _parts(written: TemplateText) -> Iterator[str]:
    outline = written.outline
    for part in written.parts or written.by_hand:
        blocks = (block for block in outline.in_order() if block.part is part)
        cells = [at for block in blocks for at in cells_of(block) if at in outline.trees]
        marks = sum(outline.marks.get(at, 0) for at in cells) if cells else part.marks
        worth = f", {marks_in_words(marks)}" if marks else ""
        lacks = "" if part.model_answer else ". Write its model_answer in the template"
        yield f"({part.id}){worth}: {outline.book.places(cells) or f'a person marks it{lacks}'}"


def _givens(outline: Outline, numbers: dict[str, float]) -> dict[str, object]:
    own: dict[str, object] = {}
    for given in outline.givens:
        values = [numbers[name_of(at).id] for at in given.cells]
        own[given.id] = values if given.is_list else values[0]
        if words := outline.words.get(given.cells[0]):
            own[given.id] = words[int(values[0]) - 1]
    return own


def _by_cell(written: TemplateText, fault: Fault) -> Fault:
    place = written.lines[fault.line - 1][0] if fault.line else ""
    return Fault(written.book.file, f"as a template, {fault.message}", place and f"cell {place}")


def _differences(
    outline: Outline, answers: dict[str, float], values: dict[str, float]
) -> Iterator[Fault]:
    ids = outline.cell_ids()
    sizes: dict[Address, float] = {}
    for at, tree in outline.trees.items():
        read = (max(abs(outline.value(cell)), sizes.get(cell, 0.0)) for cell in cells_in(tree))
        sizes[at] = max(read, default=0.0)
        saved = values[name_of(at).id]
        if ids[at] in answers and not agree(answers[ids[at]], saved, sizes[at]):
            message = (
                f"the template would give {show(answers[ids[at]], 12)}, where the workbook gives "
                f"{show(saved, 12)}. Simplify the formula, or round the numbers that it reads."
            )
            yield outline.book.fault(message, at)
