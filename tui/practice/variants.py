"""The numbers for an attempt, and which of its cells are worked for the student."""

import random
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from grader.practice.records import Drill, Record, Stage
from problems.catalogue import open_question, split_question
from problems.errors import KeelmarkError
from problems.generate import draw_variant, frozen_variant, ship_for
from problems.question import Box, Part, Question, Table
from problems.solution import solve
from problems.source.document import Document
from problems.template.template import parse_template
from problems.turning.asking import asking
from problems.variant import Variant
from tui.practice.history import History

_MOST_DRAWS = 40


def fresh_seeds(history: History, *problems: str) -> Iterator[int]:
    used = {record.seed for record in history.records() if record.problem in problems}
    while True:
        if str(seed := random.randrange(1, 10_000 + len(used))) not in used:
            yield seed


def drawn(history: History, problem: str, seed: int) -> Variant:
    """In feet and long tons if the student has asked for them, and the problem has them."""
    template = open_question(problem)
    is_imperial = template.file.imperial and history.setting("units") == "imperial"
    return draw_variant(template, seed, units="imperial" if is_imperial else None)


def later_cells(variant: Variant) -> list[str]:
    """The last steps and whole columns that make up half the marks, short of the first."""
    cells = list(variant.worksheet.asked)
    groups = list(dict.fromkeys(cell.group for cell in cells))
    later, half = set(groups[-1:]), sum(cell.marks for cell in cells) / 2
    del groups[-1:]
    while len(groups) > 1 and sum(cell.marks for cell in cells if cell.group in later) < half:
        later.add(groups.pop())
    return [cell.id for cell in cells if cell.group in later]


def drill_variant(drill: Drill, variants: Iterable[Variant]) -> tuple[Variant, list[str]] | None:
    """Numbers that have the drill's step and allow its mistake, and that step's cells."""
    found = None
    for variant in islice(variants, _MOST_DRAWS):
        if asked := [cell.id for cell in variant.worksheet.asked if cell.group == drill.step]:
            found = variant, asked
            if drill.mistake in variant.mistakes or drill.mistake not in variant.template.mistakes:
                break
    return found


def partly_worked(
    variant: Variant, asked: Sequence[str], stage: Stage
) -> tuple[Question, dict[str, str]]:
    """The question, and the texts of the cells that are worked. A drill stops at its own step."""
    question = variant.question
    boxes = [box.id for box in question.boxes if not box.kind.by_hand]
    if not set(asked).intersection(boxes):
        return question, {}
    if stage is Stage.DRILL:
        boxes = boxes[: max(at for at, id in enumerate(boxes) if id in asked) + 1]
        question = replace(question, parts=tuple(_cut_short(question, boxes)))
    lines = solve(variant).lines
    return question, {id: lines[id].text for id in boxes if id not in asked}


def _cut_short(question: Question, boxes: list[str]) -> Iterator[Part]:
    """Without the later boxes. A later table keeps what it prints, since that is data."""
    for part in question.parts:
        blocks = (_only(block, boxes) for block in part.blocks)
        if kept := tuple(filter(None, blocks)):
            yield replace(part, blocks=kept)


def _only(block: Table | Box, boxes: list[str]) -> Table | Box | None:
    if isinstance(block, Box):
        return block if block.id in boxes else None
    grid = [
        [None if isinstance(cell, Box) and cell.id not in boxes else cell for cell in row.cells]
        for row in block.rows
    ]
    used = [at for at in range(len(block.columns)) if any(cells[at] for cells in grid)]
    rows = tuple(
        replace(row, cells=tuple(cells[at] for at in used))
        for row, cells in zip(block.rows, grid, strict=True)
        if any(cells)
    )
    columns = tuple(block.columns[at] for at in used)
    return replace(block, columns=columns, rows=rows) if rows else None


def as_issued(history: History, record: Record) -> Variant:
    """The saved givens under today's template, or under the old one if the question has changed."""
    text, givens_json = history.issued(record.id)
    givens = Document.from_json(givens_json, str(history.path)).data
    today = None
    with suppress(KeelmarkError):
        today = open_question(record.problem)
    is_unchanged = today is not None and today.text == text
    then = today if today and is_unchanged else parse_template(text, f"{record.problem} (as saved)")
    then = asking(then, *split_question(record.problem)[1:])
    ship = ship_for(then, int(record.seed), "imperial" if "units" in givens else None)
    issued = replace(frozen_variant(then, givens), ship=ship)
    if today and not is_unchanged and today.file.given.keys() == then.file.given.keys():
        with suppress(KeelmarkError, LookupError, TypeError):
            mended = frozen_variant(today, givens)
            if _shape(mended) == _shape(issued):
                return replace(mended, ship=ship)
    return issued


def _shape(variant: Variant) -> tuple[object, ...]:
    question = variant.question
    givens = {name: given.unit for name, given in variant.template.file.given.items()}
    return givens, {box.id: replace(box.kind, label="") for box in question.boxes}
