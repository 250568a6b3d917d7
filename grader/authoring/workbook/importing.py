"""A workbook's template, proved against the values that the workbook saved."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from grader.authoring.workbook.formulas.cell_translator import Translation
from grader.authoring.workbook.formulas.translation import agree, translate
from grader.authoring.workbook.formulas.values import cells_in, name_of
from grader.authoring.workbook.layout.outline import Outline
from grader.authoring.workbook.layout.outlining import MOST_TABLES, outline_of
from grader.authoring.workbook.template_text import TemplateText, described
from grader.authoring.workbook.varying.narrowing import vary
from grader.files import limits
from grader.files.workbook.book import Address, Book
from grader.files.workbook.opening import TRIM, open_book
from problems.errors import Fault, InputError
from problems.formula.tree import FormulaError
from problems.generate import DEFAULT_SEED, draw_variant, frozen_variant
from problems.numbers import show
from problems.template.template import Template, parse_template

_MOST = {"givens": 100, "single answers": 100, "tables": MOST_TABLES}
_MOST_WORDS = 30
_OTHER_PROOFS = 3


@dataclass(frozen=True)
class Imported:
    template: Template
    outline: Outline
    guesses: tuple[tuple[str, str, str], ...]
    """For each given: its cells, its name, and how it varies."""
    proved: int
    """How many answers were held against the workbook's."""
    varies: bool


def import_workbook(path: Path, id: str, file: str) -> Imported:
    """`file` is the template's name, for messages. Nothing is written."""
    book = open_book(path)
    try:
        outline = outline_of(_with_drawn_words(translate(book, {})))
        counts = len(outline.givens), len(outline.steps), len(outline.tables)
        for (what, limit), count in zip(_MOST.items(), counts, strict=True):
            if count > limit:
                raise limits.refusal(book.file, f"the work has more {what}", limit, TRIM)
        variation = vary(outline)
        written = TemplateText(outline, variation, id)
    except FormulaError as error:
        raise InputError(Fault(book.file, str(error))) from None
    try:
        template = parse_template(written.text, file)
        # Other numbers too, since two formulas may agree by chance on the workbook's own.
        trials = [outline.values, *variation.trials.usable[:_OTHER_PROOFS]]
        trials = [outline.values | values for values in trials]
        variants = [frozen_variant(template, _givens(outline, values)) for values in trials]
        # In a key, a word is its place among the cell's words.
        answers = [{id: variant.key[id] for id in variant.answers} for variant in variants]
        draw_variant(template, DEFAULT_SEED)
    except InputError as error:
        raise InputError(*(_by_cell(book, written, fault) for fault in error.faults)) from None
    except FormulaError as error:
        raise InputError(Fault(book.file, str(error))) from None
    for found, values in zip(answers, trials, strict=True):
        if faults := list(_differences(outline, found, values)):
            raise InputError(*faults)
    guesses = ((g.place, g.id, described(outline, g, variation.draws[g])) for g in outline.givens)
    varies = any(draw.varies for draw in variation.draws.values())
    return Imported(template, outline, tuple(guesses), len(answers[0]), varies)


def _with_drawn_words(work: Translation) -> Translation:
    """Translated again, so that a lone text key or drop-down cell may be any of its words."""
    book, drawn = work.book, {}
    for at, lists in work.keys.items():
        typed = [tuple(text.split(",")) for area, text in book.lists if area.holds(at)]
        # A range of keys may take in the table's heading, which has no numbers beside it.
        options = [word for word in (lists or typed or [()])[0] if isinstance(word, str)]
        options = [w for w in dict.fromkeys(options) if all(w in keys for keys in lists)]
        is_alone = all(lists != work.keys.get(at.moved(way, 0)) for way in (1, -1))
        is_listed = book.text(at).lower() in (" ".join(word.split()).lower() for word in options)
        if is_alone and is_listed and 1 < len(options) <= _MOST_WORDS:
            drawn[at] = tuple(options)
    if drawn:
        for attempt in (drawn, {at: words[1:] for at, words in drawn.items()}):
            with suppress(InputError):
                return translate(book, attempt)
    return work


def _givens(outline: Outline, numbers: dict[str, float]) -> dict[str, object]:
    own: dict[str, object] = {}
    for given in outline.givens:
        values = [numbers[name_of(at).id] for at in given.cells]
        own[given.id] = values if given.is_list else values[0]
        if words := outline.words.get(given.cells[0]):
            own[given.id] = words[int(values[0]) - 1]
    return own


def _by_cell(book: Book, written: TemplateText, fault: Fault) -> Fault:
    place = written.places[fault.line - 1] if fault.line else ""
    return Fault(book.file, f"as a template, {fault.message}", place and f"cell {place}")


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
            yield outline.book.fault(at, message)
