"""How far honest rounding can carry each cell, for platforms that have no follow-through."""

import math
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from grader.marking.rules import Rules
from grader.marking.working import Rounding, Working
from problems.numbers import magnitude, round_to_figures
from problems.question import LETTERS, Box
from problems.variant import Variant
from problems.worksheet.graph import Node
from problems.worksheet.layout import Cell


class Band(NamedTuple):
    value: float
    tolerance: float


def on_paper(variant: Variant, nodes: Mapping[str, Node], figures: int) -> Working:
    """Nothing is written, so each cell may have been carried on rounded, or in full."""
    return Working(variant.worksheet, nodes, variant.known, {}, Rounding(figures))


def right_bands(variant: Variant, rules: Rules) -> dict[str, list[Band]]:
    """For each asked number, the key's band; then any that the exam's accepted mistakes add."""
    bands: dict[str, list[Band]] = {}
    for nodes in _accepted_workings(variant, rules):
        working = on_paper(variant, nodes, rules.figures)
        for cell in variant.worksheet.asked:
            if cell.kind.is_number and (band := _band(cell, working, rules.figures)):
                if (others := bands.get(cell.id)) is None:
                    bands[cell.id] = [band]
                elif not any(math.isclose(band.value, other.value) for other in others):
                    others.append(band)
    return bands


def right_texts(variant: Variant, rules: Rules, box: Box) -> list[str]:
    """The letters, or every spelling of the words, that the key and accepted mistakes give."""
    kind, texts = variant.worksheet.layout.cells[box.id].kind, dict[str, None]()
    for nodes in _accepted_workings(variant, rules):
        number = on_paper(variant, nodes, rules.figures).outcome(nodes[box.id])
        if number is None or not (text := kind.text_of(number)):
            continue
        letters = [LETTERS[box.kind.options.index(text)]] if kind.options else None
        texts |= dict.fromkeys(letters or kind.words[int(number) - 1])
    return list(texts)


@lru_cache(maxsize=1024)
def printed(band: Band) -> tuple[str, str]:
    """Short texts for the value and the tolerance, which take in all that the band does."""
    exact, tolerance = band
    if tolerance <= 2e-9 * abs(exact):
        return f"{exact + 0.0:.12g}", "0"
    decimals = max(0, 1 - magnitude(tolerance))
    value = round(exact, decimals + 1) + 0.0
    steps = math.ceil((tolerance + abs(value - exact)) * 10**decimals - 1e-6)
    return f"{value:.15g}", f"{steps / 10**decimals:.15g}"


def _accepted_workings(variant: Variant, rules: Rules) -> Iterator[Mapping[str, Node]]:
    worksheet = variant.worksheet
    yield worksheet.nodes
    yield from ({**worksheet.nodes, **nodes} for _, nodes in worksheet.accepting(rules.accept))


def _band(cell: Cell, working: Working, figures: int) -> Band | None:
    """What rounding can do to the cell, and its own tolerance on top of that."""
    node = working.nodes[cell.id]
    value = working.outcome(node)
    if value is None:
        return None
    # A tolerance that says how many digits to write allows no further rounding of its own cell.
    is_strict = cell.tolerance.sets_precision and not cell.tolerance.exact
    ends = list(working.reach(node, value) if is_strict else working.span(cell.id))
    for way in node.also:
        for end in working.reach(way, value):
            ends += end, end if is_strict else round_to_figures(end, figures)
    return Band(value, max(max(ends) - value, value - min(ends)) + cell.tolerance.allowance(value))
