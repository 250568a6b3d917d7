"""Every formula of a book, translated and tried against the value that was saved."""

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache
from graphlib import CycleError, TopologicalSorter

from grader.authoring.workbook.formulas.cell_translator import (
    KNOWN,
    CellTranslator,
    FaultyInputError,
    Translation,
)
from grader.authoring.workbook.formulas.dependencies import ASK_FOR_LESS, Dependencies
from grader.authoring.workbook.formulas.values import (
    ZERO,
    Blank,
    Sentence,
    Single,
    Sometimes,
    Words,
    arguments,
    name_of,
    number,
    value_of,
)
from grader.files.entries import Unreadable
from grader.files.limits import Limit
from grader.files.workbook.book import Address, Area
from grader.files.workbook.excel_syntax import Apply, Expression, parts_of
from problems.errors import InputError
from problems.formula.tree import MAX_LIST, Call, FormulaError, calls_in, names_in
from problems.numbers import show

FORMULAS = Limit(2_000, "the work has more formulas", ASK_FOR_LESS)
_UNSAVED = (
    "the formulas were saved without their values, so the import cannot be proved. "
    "Open the workbook in Excel or LibreOffice, recalculate it, and save it again."
)
_MOST_CIRCLES = 20


def agree(found: float, saved: float, scale: float = 0.0) -> bool:
    """`scale` is the size of the numbers that were subtracted to make them."""
    return math.isclose(found, saved, rel_tol=1e-8, abs_tol=1e-11 * scale)


def translate(dependencies: Dependencies, cells: Iterable[Address]) -> Translation:
    """The cells and all that they need. Faults are recorded, for `refuse_faults`.

    Twice, if a lone text key or drop-down cell may be any of its words.
    """
    book, needed = dependencies.book, sorted(dependencies.needed(cells))
    FORMULAS.check(sum(map(dependencies.is_formula, needed)), book.file)
    work, drawn = _translated(dependencies, needed, {}), {}
    for at, lists in work.keys.items():
        typed = [tuple(text.split(",")) for area, text in book.lists if area.holds(at)]
        # A range of keys may take in the table's heading, which has no numbers beside it.
        words = dict.fromkeys(word for word in (lists or typed or [()])[0] if isinstance(word, str))
        options = tuple(word for word in words if all(word in keys for keys in lists))
        is_alone = all(lists != work.keys.get(at.moved(way, 0)) for way in (1, -1))
        if is_alone and _position(book.text(at), options) and 1 < len(options) <= MAX_LIST:
            drawn[at] = options
    if drawn and not work.faults:
        for attempt in (drawn, {at: options[1:] for at, options in drawn.items()}):
            with suppress(InputError):
                if not (varied := _translated(dependencies, needed, attempt)).faults:
                    return varied
    return work


def refuse_faults(work: Translation) -> None:
    cells_by_message: dict[str, list[Address]] = {}
    for at, message in sorted(work.faults.items()):
        cells_by_message.setdefault(message, []).append(at)
    if cells_by_message:
        faults = (work.book.fault(text, *cells) for text, cells in cells_by_message.items())
        raise InputError(*faults)


def _translated(
    dependencies: Dependencies,
    cells: list[Address],
    drawn_words: Mapping[Address, tuple[str, ...]],
) -> Translation:
    """`drawn_words` are the text cells that are to vary, each with its options."""
    book = dependencies.book
    work = Translation(book, dependencies)
    for at, entry in book.cells.items():
        if isinstance(entry.value, float | bool):
            work.values[name_of(at).id] = float(entry.value)
    formulas = list(filter(dependencies.is_formula, cells))
    for at in formulas:
        work.sources[at] = dependencies.source(at)
        if fault := dependencies.unreadable.get(at) or _unknown_functions(work.sources[at]):
            work.faults[at] = fault
    for at, options in drawn_words.items():
        work.words[at], work.results[at] = options, Words(name_of(at), options)
        work.values[name_of(at).id] = _position(book.text(at), options)
    for at in _working_order(work):
        try:
            if at not in work.faults:
                _record(work, at, CellTranslator(work, at).result(work.sources[at]))
        except FormulaError as error:
            work.faults[at] = str(error)
        except FaultyInputError:
            continue
    for at in formulas:
        if book.cells[at].value is None:
            work.faults.setdefault(at, _UNSAVED)
    return work


def _unknown_functions(source: Expression) -> str:
    calls = (part for part in parts_of(source) if isinstance(part, Apply))
    unknown = dict.fromkeys(call.typed[:40] for call in calls if call.name not in KNOWN)
    if not unknown:
        return ""
    names = " or ".join(filter(None, unknown)) or "that only Google Sheets has"
    return (
        f"Keelmark has no function {names}. Write the formula another way, "
        "type its value in, or name only other cells with --ask."
    )


def _working_order(work: Translation) -> list[Address]:
    needs: dict[Address, list[Address]] = {}

    @cache
    def formulas_in(area: Area) -> list[Address]:
        return [at for at in work.cells(area, is_read=True) if at in work.sources]

    for at in work.sources:
        needs[at] = [c for area in sorted(work.dependencies.areas(at)) for c in formulas_in(area)]
    for _ in range(_MOST_CIRCLES):
        try:
            return [at for at in TopologicalSorter(needs).static_order() if at in needs]
        except CycleError as error:
            circle = error.args[1][::-1]
        path = " → ".join(map(work.book.place, circle[:30])) + (" → …" if circle[30:] else "")
        work.faults[circle[0]] = f"a circular reference: {path}. Work one of them from the givens."
        for at in circle:
            needs.pop(at, None)
    return []


def _position(text: str, options: tuple[str, ...]) -> float:
    tidy = [" ".join(option.split()).lower() for option in options]
    return tidy.index(text.lower()) + 1.0 if text.lower() in tidy else 0.0


def _record(work: Translation, at: Address, result: Single) -> None:
    name, saved, results = name_of(at), work.book.cells[at].value, work.results
    if isinstance(saved, Unreadable):
        raise FormulaError(f"the workbook itself shows {saved.shown[:20]}. Mend or clear the cell.")
    if isinstance(result, str | Sentence):
        results[at] = Blank(name.id) if result == "" else result
        if isinstance(result, Sentence):
            work.sentences.append(at)
        elif isinstance(saved, float):
            raise _difference(f'"{result[:30]}"', show(saved, 12))
        return
    tree = result.position if isinstance(result, Words) else number(result)
    results[at], expected = name, work.values.get(name.id)
    if isinstance(result, Words):
        work.words[at], results[at] = result.options, Words(name, result.options)
        expected = work.values[name.id] = _position(work.book.text(at), result.options)
    elif isinstance(result, Sometimes) and at in work.has_message:
        tree, work.guards[at] = result.number, result.test
    elif isinstance(result, Sometimes):
        results[at] = Sometimes(Call("!=", (name, ZERO)), name)
        expected = work.values.setdefault(name.id, 0.0)
    work.trees[at] = tree
    work.spend(tree.size if isinstance(tree, Call) else 1)
    for call in calls_in(tree, "lookup"):
        keys = [value_of(key, work.values) or 0.0 for key in arguments(call.arguments[1], "join")]
        if keys != sorted(keys):
            raise FormulaError(
                "the look-up's keys must rise. Sort them, or ask for an exact match."
            )
    inputs = [work.values.get(id) for id in names_in(tree)]
    if saved is None or None in inputs:
        return
    found = value_of(tree, work.values)
    if expected is None and isinstance(saved, str):
        raise FormulaError(f'the cell shows "{saved[:30]}". Use numbers that give an answer.')
    scale = max((abs(value or 0.0) for value in inputs), default=0.0)
    if found is None or expected is None or not agree(found, expected, scale):
        if isinstance(result, Words) and found:
            raise _difference(f'"{result.options[int(found) - 1]}"', f'"{str(saved)[:30]}"')
        raise _difference("no value" if found is None else show(found, 12), show(expected or 0, 12))


def _difference(found: str, saved: str) -> FormulaError:
    return FormulaError(
        f"the formula gives {found} here, but the workbook saved {saved}. "
        "Recalculate the workbook and save it again; if they still differ, simplify the formula."
    )
