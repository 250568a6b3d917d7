"""The sentences that say what a turned question asks, composed from its cells' labels."""

import re
from collections.abc import Callable, Iterator

from problems.compose.givens_text import both_sides
from problems.phrases import listed
from problems.worksheet.layout import Cell, Layout


def asking_sentences(
    layout: Layout, asked: tuple[str, ...], label_of: Callable[[Cell], str]
) -> Iterator[str]:
    """Paragraphs: what to find, and how to write a direction."""
    cells = [layout.cells[id] for id in asked]
    numbers = [cell for cell in cells if cell.kind.is_number or cell.table]
    names = dict.fromkeys(_name(cell, cells, layout, label_of) for cell in numbers)
    sentences = [f"From the data below, find {listed(names)}."] if names else []
    others = (label_of(cell) for cell in cells if cell not in numbers)
    sentences += [label if label[-1:] in ".?)" else f"Answer this: {label}." for label in others]
    yield " ".join(sentence.removesuffix(" (yes or no)") for sentence in sentences)
    sides = (cell.kind.positive for cell in layout.asked.values() if not cell.in_working)
    if pairs := dict.fromkeys(both_sides(side) for side in sides if side):
        yield f"Give each direction in words: {'; '.join(pairs)}."


def _name(cell: Cell, asked: list[Cell], layout: Layout, label_of: Callable[[Cell], str]) -> str:
    rows = layout.rows_alike[cell.id]
    if len(rows) > 1 and all(row in asked for row in rows):
        return f"{_in_a_sentence(cell.heading)} in each row"
    if cell.table or cell.moved_from:
        row = re.sub(
            r" \((table \d+)\)$", r", \1", label_of(cell).removeprefix(f"{cell.heading}, ")
        )
        if cell.owner[0] == "given":
            return f"{cell.symbol} ({_in_a_sentence(cell.heading).removeprefix('the ')}, {row})"
        return f"{_in_a_sentence(cell.heading)} ({row})"
    if cell.heading.endswith(f", {cell.symbol}"):
        words = _in_a_sentence(cell.heading.removesuffix(f", {cell.symbol}"))
        return words if cell.symbol in re.split(r"[ ,]", words) else f"{words} ({cell.symbol})"
    return _in_a_sentence(cell.heading)


def _in_a_sentence(label: str) -> str:
    """A label in words takes an article. A symbol, as KG, stays as it is."""
    first = label.split(" ")[0].split("-")[0].rstrip(",")
    is_word = len(first) > 2 and first.isalpha() and first.istitle() and first != "The"
    return f"the {label[0].lower()}{label[1:]}" if is_word else label
