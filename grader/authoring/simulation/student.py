"""A worksheet as a simulated student would work it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from grader.marking.errors.slips import swaps_in
from problems.compose.key_text import value_text
from problems.compose.question_builder import shown_kind
from problems.numbers import round_to_figures, show
from problems.question import LETTERS
from problems.variant import Variant
from problems.vetting.separation import stands_clear
from problems.worksheet.choices import choose
from problems.worksheet.graph import Node, Worksheet
from problems.worksheet.layout import Cell

_STRAY_WORD = "something else"


@dataclass(frozen=True)
class Worked:
    typed: dict[str, str]
    """By cell id, in working order."""
    values: Mapping[str, float]
    """As they were carried on, with the givens."""
    worksheet: Worksheet
    nodes: Mapping[str, Node]
    """The formulas that were used, mistaken or not."""
    gone_wrong: frozenset[str]
    """The cells in which a slip or a mistake was made."""


def work(variant: Variant, **how: Any) -> dict[str, str]:
    """The typed answers of `work_through`."""
    return work_through(variant, **how).typed


def work_through(
    variant: Variant,
    *,
    figures: int | None = None,
    carry_rounded: bool = False,
    choices: Mapping[str, float] | None = None,
    mistake: str | None = None,
    slips: Mapping[str, float] | None = None,
) -> Worked:
    """Every step is written to `figures`, and carried on so if `carry_rounded`. A cell in `slips`
    gets that value, and the rest follow from it. A cell that then has no value is left out.
    """
    worksheet = variant.worksheet_under(choose(variant.choices, choices or {}))
    typed = {}

    def write(id: str, node: Node, values: Mapping[str, float]) -> float:
        cell = worksheet.layout.cells[id]
        value = slips[id] if slips and id in slips else node.compute(values)
        is_rounded = figures is not None and cell.kind.is_number
        written = round_to_figures(value, figures or 0) if is_rounded else value
        if cell.asked and cell.kind.is_worded:
            typed[id] = _in_words(variant, cell, value)
        elif cell.asked:
            typed[id] = show(written, 15) if is_rounded else value_text(cell, value)
        return written if carry_rounded else value

    mistaken = worksheet.mistakes.get(mistake or "", {})
    values = worksheet.carry(variant.known, write, mistaken)
    gone_wrong = frozenset((*mistaken, *(slips or ())))
    return Worked(typed, values, worksheet, {**worksheet.nodes, **mistaken}, gone_wrong)


def with_their_zeros(
    variant: Variant, typed: Mapping[str, str], figures: int = 5
) -> dict[str, str]:
    """A mistake may come to 0.06 exactly. Written so, it is also the key, 0.0604, rounded."""
    cells, padded = variant.worksheet.layout.cells, dict(typed)
    for id, text in typed.items():
        if cells[id].kind.is_number and not cells[id].tolerance.sets_precision and "e" not in text:
            zeros = "0" * (figures - len(text.replace(".", "").lstrip("-0")))
            padded[id] = text + "." * (bool(zeros) and "." not in text) + zeros
    return padded


def _in_words(variant: Variant, cell: Cell, number: float) -> str:
    """An option by its letter on this paper."""
    text, options = cell.kind.text_of(number), shown_kind(cell, variant.scope.givens).options
    return LETTERS[options.index(text)] if text in options else text or _STRAY_WORD


def slip_from(variant: Variant, cell_id: str, size: float = 0.23) -> float:
    """A value for a cell that is plainly wrong and yet plausible. Yes becomes no."""
    cell, right = variant.worksheet.layout.cells[cell_id], variant.key[cell_id]
    if cell.kind.is_worded:
        count = len(cell.kind.texts)
        return right % count + 1 if count > 1 else 0.0
    if cell.kind.yes_no:
        return 1 - right
    error = max(abs(right) * size, 4 * cell.tolerance.allowance(right)) if right else 10 * size
    value = round_to_figures(right + (error if right >= 0 else -error), 4)
    # A wrong 1 can leave the next step trivial, which is another rule's business.
    return value * 1.1 if abs(value) == 1 else value


def swapped_digits(variant: Variant, cell_id: str) -> float | None:
    """The right value with two digits exchanged, where that is plainly wrong."""
    cell, right = variant.worksheet.layout.cells[cell_id], variant.key[cell_id]
    text = show(round_to_figures(right, 4), 7)
    has_digits = "e" not in text and len(text.lstrip("-0.").replace(".", "")) >= 3
    swapped = swaps_in(text) if has_digits else ()
    clear = [value for value in swapped if abs(value - right) > abs(right) / 25]
    return next((value for value in reversed(clear) if stands_clear(cell, value, right)), None)
