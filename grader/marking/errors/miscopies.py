"""Edits to a given: one that was copied wrongly from the question."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache, partial

from grader.marking.errors import edit
from grader.marking.errors.edit import MISCOPIED, Edit
from grader.marking.errors.slips import swaps_in
from grader.marking.errors.wrong_values import WrittenValue, WrongColumn
from problems.compose.givens_text import to_step
from problems.compose.question_builder import cell_label
from problems.numbers import show
from problems.template.template import Template, once_per_template
from problems.variant import Variant
from problems.worksheet.graph import Node, Worksheet

_MOST_GIVENS = 24
"""With more behind one value, some miscopy would always fit."""


def miscopies(columns: Sequence[WrongColumn]) -> Iterator[Edit]:
    readers: dict[str, list[tuple[WrittenValue, int]]] = {}
    names: dict[str, dict[str, None]] = {}
    """What formulas call each given: its own name, and the cells that print it."""
    for entry in (entry for column in columns for entry in column.wrong):
        worksheet = entry.comparer.worksheet
        nodes = (entry.node, *(entry.working.nodes[id] for id in entry.skipped))
        read = [pair for node in nodes for pair in givens_read(worksheet.template, worksheet, node)]
        givens = dict.fromkeys(given for given, _ in read)
        if entry.cell.kind.is_number and len(givens) <= _MOST_GIVENS:
            for given, name in read:
                names.setdefault(given, {})[name] = None
            for given in givens:
                readers.setdefault(given, []).append((entry, len(givens)))
    for given, users in readers.items():
        worksheet, written = columns[0].comparer.worksheet, columns[0].comparer.written.keys()
        # One that a whole column has used rightly was not miscopied.
        if len(_readers(worksheet.template, worksheet)[given] & written) <= 2 * len(users) + 3:
            yield from _of_one_given(given, list(names[given]), users)


def _of_one_given(
    id: str, names: list[str], users: Sequence[tuple[WrittenValue, int]]
) -> Iterator[Edit]:
    variant = users[0][0].comparer.script.variant
    given = variant.template.file.given[id.partition(".")[0]]
    cells = variant.worksheet.layout.cells
    has_side = given.positive or any(cells[name].kind.positive for name in names if name in cells)
    printed = to_step(variant.known[id], given.step)
    copies = copies_of(printed, bool(has_side))
    outcomes = {entry: entry.working.varying(entry.node, names) for entry, _ in users}
    samples, values = sorted(outcomes, key=lambda entry: -entry.invention)[:3], list(copies)
    among = math.log(min(count for _, count in users))
    for copy in {copy: 0 for entry in samples for copy in entry.nearest(outcomes[entry], values)}:
        misfits = {entry.id: entry.misfit(outcome(copy)) for entry, outcome in outcomes.items()}
        if fits := {cell: misfit for cell, misfit in misfits.items() if misfit is not None}:
            words = partial(_in_words, variant, id, names, printed, copy)
            cost = edit.MISCOPY + copies[copy] + among
            yield Edit((id, copy), cost, fits, "slip", MISCOPIED, words)


def _in_words(variant: Variant, id: str, names: Sequence[str], printed: str, copy: float) -> str:
    given, cells = variant.template.file.given[id.partition(".")[0]], variant.worksheet.layout.cells
    label = given.label or given.symbol or id.partition(".")[0]
    if shown := [cells[name] for name in names if name in cells]:
        label = cell_label(shown[0], variant.scope)
    if copy == -float(printed):
        return f"The question's {printed.lstrip('-')} ({label}) was taken on the wrong side."
    return f"The question's {printed} ({label}) seems to have been copied as {show(copy, 12)}."


@once_per_template
def givens_read(template: Template, worksheet: Worksheet, node: Node) -> list[tuple[str, str]]:
    """Each given that a formula reads, and its name there. A booklet's rows are not copied."""
    printed, cells = worksheet.printed_givens, worksheet.layout.cells
    pairs = ((printed.get(name, name), name) for name in node.names)
    return [
        (id, name)
        for id, name in pairs
        if id not in cells and (given := template.file.given.get(id.partition(".")[0]))
        if not (given.booklet or given.words)
    ]


@once_per_template
def _readers(template: Template, worksheet: Worksheet) -> dict[str, set[str]]:
    found: dict[str, set[str]] = {}
    for id, node in worksheet.nodes.items():
        for given, _ in givens_read(template, worksheet, node):
            found.setdefault(given, set()).add(id)
    return found


@lru_cache(maxsize=4096)
def copies_of(printed: str, has_side: bool) -> dict[float, float]:
    """What a printed figure may be taken for, in rising order, and the cost of each."""
    value = float(printed)
    if not 1e-6 < abs(value) < 1e12:
        return {}
    copies: dict[float, float] = {}
    first = next(at for at, sign in enumerate(printed) if sign in "123456789")
    places = [at for at, sign in enumerate(printed) if sign.isdigit() and at >= first]
    for at in places:
        for digit in range(10):
            is_next = abs(digit - int(printed[at])) == 1
            copy = float(f"{printed[:at]}{digit}{printed[at + 1 :]}")
            cost = edit.DIGIT_OUT_BY_ONE if is_next else edit.ANY_DIGIT
            copies[copy] = cost + math.log(len(places))
    if value % 1 == 0 and abs(value) < 10:
        # The question prints 8, and a pen may add a decimal to it.
        copies |= {value + tenths / 10: edit.ANY_DIGIT + 1 for tenths in range(1, 10)}
    others = value * 10, value / 10, math.floor(value) + 0.0, math.ceil(value) + 0.0
    copies |= dict.fromkeys(others, edit.POINT_MISPLACED)
    copies |= dict.fromkeys(swaps_in(printed), edit.SWAPPED_DIGITS)
    if has_side:
        copies[-value] = edit.SIGN
    return {copy: copies[copy] for copy in sorted(copies) if copy not in (0, value)}
