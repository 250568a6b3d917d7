"""A variant's cells as the gaps of a Moodle cloze question."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache

from grader.exports.bands import Band, on_paper, printed, right_bands
from grader.marking.rules import Rules
from grader.pages.markup import text
from problems.variant import Variant

# Moodle stores a question's total in five digits.
_LARGEST_TOTAL = 10_000
_SYNTAX = {ord("~"): "&#126;", ord("\\"): "&#92;"}


def gaps_of(variant: Variant, rules: Rules) -> dict[str, str]:
    """By cell id. The first alternative that matches wins, so the right ones come first."""
    bands, cells = right_bands(variant, rules), variant.worksheet.asked
    rights = {id: [printed(band) for band in found] for id, found in bands.items()}
    alternatives = {id: [f"={v}:{t}" for v, t in found] for id, found in rights.items()}
    taken = {id: [Band(float(v), float(t)) for v, t in found] for id, found in rights.items()}
    for id, value, sentence in _mistakes(variant, rules):
        if band := _clear_of(value, taken.get(id, [])):
            taken[id].append(Band(value, 0.0))
            alternatives[id].append(f"%0%{':'.join(printed(band))}#{feedback_text(sentence)}")
    gaps = {}
    for cell, weight in zip(cells, whole_weights(tuple(c.marks for c in cells)), strict=True):
        if cell.kind.yes_no:
            choices = "=Yes~No" if variant.key[cell.id] else "Yes~=No"
            gaps[cell.id] = f"{{{weight}:MULTICHOICE:{choices}}}"
        else:
            gaps[cell.id] = f"{{{weight}:NUMERICAL:{'~'.join(alternatives[cell.id])}}}"
    return gaps


@lru_cache(maxsize=64)
def whole_weights(marks: tuple[float, ...]) -> list[int]:
    """Whole numbers from 1, in the marks' own proportions where small numbers allow it."""
    total = sum(marks) or 1.0
    shares = [Fraction(mark / total).limit_denominator(_LARGEST_TOTAL) for mark in marks]
    scale = math.lcm(*(share.denominator for share in shares))
    if scale > _LARGEST_TOTAL or not all(shares):
        scale = _LARGEST_TOTAL
    return [max(1, round(share * scale)) for share in shares]


@lru_cache(maxsize=1024)
def feedback_text(sentence: str) -> str:
    """Moodle decodes entities once when it reads a gap, and shows what is left as HTML."""
    html = text(" ".join(sentence.split())).replace("&#x27;", "'").replace("&quot;", '"')
    return html.replace("&", "&amp;").translate(_SYNTAX)


def _mistakes(variant: Variant, rules: Rules) -> Iterator[tuple[str, float, str]]:
    """Each named mistake's value, in the first asked cells that show it."""
    worksheet = variant.worksheet
    cells = worksheet.layout.cells
    for mistake, nodes in worksheet.mistakes.items():
        if mistake not in variant.mistakes or mistake in rules.accept:
            continue
        reached = set(nodes)
        if hidden := {id for id in nodes if not cells[id].asked}:
            for id, node in worksheet.nodes.items():
                if not hidden.isdisjoint(node.inputs):
                    (reached if cells[id].asked else hidden).add(id)
        mistaken = {**worksheet.nodes, **nodes}
        working = on_paper(variant, mistaken, rules.figures)
        for id in sorted(reached):
            if cells[id].asked and (value := working.outcome(mistaken[id])) is not None:
                own = (one.say for one in cells[id].working.mistake if one.id == mistake)
                yield id, value + 0.0, next(own, "") or variant.mistakes[mistake]


def _clear_of(value: float, taken: Sequence[Band]) -> Band | None:
    """A band as wide as the right one in proportion, but well short of any other."""
    if not taken:
        return None
    room = min(abs(value - band.value) - band.tolerance for band in taken)
    right = taken[0]
    share = min(abs(value / right.value), 1000) if right.value and value else 1.0
    tolerance = min(max(right.tolerance * share, 0.005 * abs(value)), room / 2)
    return Band(value, tolerance) if room > 0.002 * abs(value) else None
