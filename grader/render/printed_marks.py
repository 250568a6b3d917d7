"""The marks that a paper prints: whole or half, and adding up. Marking uses the exact ones."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from problems.fixed_words import IN_ENGLISH, FixedWords
from problems.numbers import show_marks
from problems.question import WORKING, Part, Question, Table
from problems.worksheet.part_marks import in_units, is_in_units


@dataclass(frozen=True)
class Share:
    marks: float
    steps: int = 1
    """How many steps it is for, ending with the one beside which it is printed."""


@dataclass(frozen=True)
class PrintedMarks:
    parts: Mapping[str, float]
    blocks: Mapping[str, Share]
    """By the id of a table or a step. One that is not here has no marks printed beside it."""
    words: FixedWords

    def of_part(self, id: str) -> str:
        return self.words.marks(self.parts[id]) if id in self.parts else ""

    def beside(self, id: str) -> str:
        return f"[{show_marks(self.blocks[id].marks)}]" if id in self.blocks else ""

    def for_working(self, part: str) -> str:
        """`4 marks for the working`. Empty unless the student's own lines earn some in the part."""
        share = self.blocks.get(_working_in(part))
        return self.words("working_marks", marks=self.words.marks(share.marks)) if share else ""


NO_MARKS = PrintedMarks({}, {}, IN_ENGLISH)


class _Block(NamedTuple):
    id: str
    marks: float
    stands_alone: bool


def printed_marks(question: Question, weight: float | None = None) -> PrintedMarks:
    """The problem's marks are shared among its parts, and a part's among its tables and steps,
    and its free working.

    Steps whose own marks are not whole or half share one figure. `weight` replaces the total.
    """
    exact = question.marks
    total = exact if weight is None else weight
    parts = tuple((part.id, part.marks, tuple(_blocks(part))) for part in question.parts)
    return _shared(parts, total, total / (exact or 1), question.words)


def _blocks(part: Part) -> Iterator[_Block]:
    if part.working_marks:
        yield _Block(_working_in(part.id), part.working_marks, stands_alone=True)
    for block in part.blocks:
        stands_alone = isinstance(block, Table) or block.kind.by_hand or bool(block.kind.options)
        yield _Block(block.id, block.marks, stands_alone)


def _working_in(part: str) -> str:
    return f"{WORKING}:{part}"


@lru_cache(maxsize=1024)
def _shared(
    parts: tuple[tuple[str, float, tuple[_Block, ...]], ...],
    total: float,
    scale: float,
    words: FixedWords,
) -> PrintedMarks:
    """Most of a class have the same."""
    shares = in_units(total, [marks for _, marks, _ in parts])
    blocks: dict[str, Share] = {}
    for (_, _, own), share in zip(parts, shares, strict=True):
        groups = _groups(own, scale, share)
        marks = in_units(share, [sum(block.marks for block in group) for group in groups])
        blocks |= {g[-1].id: Share(m, len(g)) for g, m in zip(groups, marks, strict=True) if m}
    return PrintedMarks(dict(zip((id for id, _, _ in parts), shares, strict=True)), blocks, words)


def _groups(blocks: Sequence[_Block], scale: float, share: float) -> list[list[_Block]]:
    exact = [block.marks * scale for block in blocks]
    if all(map(is_in_units, exact)) and abs(sum(exact) - share) < 1e-4:
        return [[block] for block in blocks]
    groups: list[list[_Block]] = []
    for stands_alone, run in groupby(blocks, lambda block: block.stands_alone):
        together = list(run)
        groups += [[block] for block in together] if stands_alone else [together]
    return groups
