"""How far each given and each answer varies across a class."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Any

from grader.analysis.set_forms import SetForm
from grader.render import document as doc
from grader.render.plurals import counted
from problems.compose.givens_text import direction_of, given_text, unit_of
from problems.compose.key_text import key_answer, with_side
from problems.compose.question_builder import cell_label
from problems.formula.functions import flatten
from problems.generate import frozen_variant
from problems.numbers import show, with_unit
from problems.template.schema import Given
from problems.variant import Variant
from problems.worksheet.layout import Cell

_Row = tuple[str, str]


def ranges(forms: Sequence[SetForm]) -> Iterator[doc.Block]:
    yield doc.Paragraph(
        "The lowest and the highest value on any paper. For a list or a table's column, they are "
        "those of all its rows. A given that is the same on every paper has one value."
    )
    for form in forms:
        template = form.slot.templates[form.alternative]
        variants = [frozen_variant(template, draw.givens) for _, draw in form.dealt]
        pairs = zip_longest(_givens(variants), _answers(variants), fillvalue=("", ""))
        if rows := [(*given, *answer) for given, answer in pairs]:
            yield doc.Heading(form.heading, level=3)
            yield doc.Table(("Given", "Range", "Answer", "Range"), rows, wide=(0, 1, 2, 3))


def _givens(variants: Sequence[Variant]) -> Iterator[_Row]:
    """Those that the working uses, but for the columns of the ship's booklet."""
    found: dict[str, tuple[Given, list[Any]]] = {}
    for variant in variants:
        symbols, values = variant.worksheet.layout.symbols, variant.scope.givens
        for name, given in variant.template.file.given.items():
            if name in symbols and name in values and not (given.booklet or given.derived):
                found.setdefault(name, (given, []))[1].append(values[name])
    first = variants[0]
    for name, (given, drawn) in found.items():
        numbers = [number for number in flatten(drawn) if number is not None]
        whole = first.template.whole.file.given.get(name, given)
        # Zero stands in for a given that this form is without.
        if not numbers or (whole.when and whole.default and not any(numbers)):
            continue
        label = given.called(name) + (" (an earlier answer)" if name in first.carried else "")
        if given.words:
            yield label, _tally(Counter(given_text(number, given) for number in numbers))
            continue
        is_carried = name in first.carried
        ends = (_given(n, given, is_carried) for n in (min(numbers), max(numbers)))
        yield label, _from_to(*ends) + _lengths(drawn)


def _given(value: float, given: Given, is_carried: bool) -> str:
    """A carried value is printed on no paper, and has all its figures."""
    size = abs(value) if given.positive else value
    digits = given_text(float(show(size, 4)) if is_carried else size, given)
    text = with_unit(digits.replace("-", "−", size < 0), unit_of(given))
    if given.positive and value:
        return with_side(text, direction_of(value, given.positive))
    return text


def _lengths(drawn: Sequence[Any]) -> str:
    if not (lengths := {len(value) for value in drawn if isinstance(value, tuple)}):
        return ""
    fewest = f"{min(lengths)} to " if len(lengths) > 1 else ""
    return f" ({fewest}{counted(max(lengths), 'value')})"


def _answers(variants: Sequence[Variant]) -> Iterator[_Row]:
    found: dict[str, tuple[str, Cell, list[float]]] = {}
    for variant in variants:
        key, choices = variant.key, dict(variant.worksheet.choices)
        for cell in _results(variant):
            if cell.group not in found:
                label = cell_label(cell, variant.scope) if cell.group == cell.id else cell.heading
                found[cell.group] = label, cell, []
            found[cell.group][2].append(key[cell.id] * choices.get(cell.flipped_by or "", 1))
    for label, cell, values in found.values():
        if cell.kind.is_number:
            yield label, _from_to(*(key_answer(cell, v, {}) for v in (min(values), max(values))))
        else:
            yield label, _tally(Counter(key_answer(cell, value, {}) for value in values))


def _results(variant: Variant) -> list[Cell]:
    """Or every step, where the parts that are set end in none of the template's results."""
    layout = variant.worksheet.layout
    cells = layout.keyed.values()
    results = [cell for cell in cells if not layout.is_working(cell)]
    return results or [cell for cell in cells if not cell.table] or [*cells]


def _from_to(lowest: str, highest: str) -> str:
    if lowest == highest:
        return lowest
    # "2° to port to 3° to starboard" is hard to read.
    return f"{lowest} – {highest}" if " to " in lowest + highest else f"{lowest} to {highest}"


def _tally(counts: Counter[str]) -> str:
    return "; ".join(f"{word}: {count}" for word, count in counts.most_common())
