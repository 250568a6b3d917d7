"""Each answer's share of the author's marks."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from grader.authoring.workbook.layout.outline import Outline
from grader.authoring.workbook.layout.parts import Part, Row
from grader.files.workbook.book import Address
from problems.numbers import show_marks


class _Answer(NamedTuple):
    """A step, a column or a total."""

    row: Row
    """Its last."""
    at: Address
    """Its first cell, by which `Outline.marks` knows it."""
    weight: float
    part: Part | None


def _answers(outline: Outline) -> Iterator[_Answer]:
    for step in outline.steps:
        if not step.is_hidden:
            weight = 1 if outline.gives_a_number(step.at) else 0.5
            yield _Answer(step.at[:2], step.at, weight, step.part)
    for table, column in outline.columns():
        if asked := outline.asked_in(column):
            yield _Answer(asked[-1][:2], asked[0], 1, table.part)
        if column.total:
            yield _Answer(column.total[:2], column.total, 0.5, table.part)


def share_marks(outline: Outline, marks: Mapping[Address, float], unasked: set[Address]) -> None:
    """A row's marks are shared with the unmarked working that leads up to it."""
    answers = sorted(_answers(outline), key=lambda answer: answer[:2])
    imported = {at[:2] for at in outline.trees}
    left_out = {at[:2] for at in unasked} - imported
    others = left_out | {at[:2] for part in outline.parts for at in part.places} - imported
    totals: dict[Row, float] = {}
    for at, mark in marks.items():
        if answers and at[:2] not in others:
            row = next((answer for answer in answers if answer.row >= at[:2]), answers[-1]).row
            totals[row] = totals.get(row, 0) + mark
    for part in dict.fromkeys(answer.part for answer in answers):
        own = [answer for answer in answers if answer.part is part]
        rows = {answer.row: totals.pop(answer.row) for answer in own if answer.row in totals}
        shares = _by_rows(own, rows)
        total = sum(shares.values())
        is_whole = part and (not outline.is_excerpt or part.rows.isdisjoint(left_out))
        if part and part.marks is not None and is_whole and abs(part.marks - total) > 1e-6:
            if shares:
                outline.remarks.append(
                    f"Part ({part.id}) says {show_marks(part.marks)}, but the marks beside its "
                    f"working come to {show_marks(total)}. They are scaled to agree."
                )
            shares = _shared(part.marks, shares or {answer.at: answer.weight for answer in own})
        outline.marks |= shares


def _by_rows(answers: list[_Answer], totals: Mapping[Row, float]) -> dict[Address, float]:
    groups: dict[Row, dict[Address, float]] = {row: {} for row in totals}
    for answer in answers if groups else ():
        end = next((end for end in groups if end >= answer.row), max(groups))
        groups[end][answer.at] = answer.weight
    shares = (_shared(totals[end], weights) for end, weights in groups.items())
    return {at: mark for share in shares for at, mark in share.items()}


def _shared(total: float, weights: Mapping[Address, float]) -> dict[Address, float]:
    """In half marks where there are enough. Each goes where it is most due, or else to the last."""
    unit = 0.5 if total % 0.5 == 0 and 2 * total >= len(weights) else 0.01
    count = round(total / unit)
    shares = dict.fromkeys(reversed(list(weights)), int(count >= len(weights)))
    for _ in range(count - sum(shares.values())):
        shares[max(shares, key=lambda at: weights[at] / (shares[at] + 0.5))] += 1
    return {at: round(shares[at] * unit, 2) for at in weights}
