"""Which of a table's columns are read, where a booklet gives a quantity in several ways."""

from collections.abc import Sequence
from dataclasses import replace

from grader.exams.own_booklet.conventions import Conventions
from grader.exams.own_booklet.heading_rows import Column
from grader.exams.own_booklet.headings import Heading, Key
from grader.exams.own_booklet.page import Row
from grader.exams.own_booklet.table_finder import Block
from grader.exams.own_booklet.vocabulary import LABELS
from grader.files.cells import Cell, cell_at, cell_text


def chosen_columns(
    block: Block, fields: Sequence[str], earlier: Row, conventions: Conventions
) -> list[Column]:
    """One for each quantity. `earlier` is a row of the table that this block may carry on."""
    chosen: dict[int, Heading] = {}
    messages = []
    for key, rivals in _rivals(block, fields).items():
        free = {at: heading for at, heading in rivals.items() if at not in chosen}
        best = conventions.best(list(free.values()))
        if not (places := [at for at, heading in free.items() if heading in best]):
            continue
        first = places[0]
        chosen[first] = _as_headed_before(free[first], earlier)
        others = [at for at in places if _cells(block, at) != _cells(block, first)]
        if others and key != "label":
            both = f'"{free[first].text[:60]}" and "{free[others[0]].text[:60]}"'
            messages.append(f"{both} name the same column. Keep one.")
    beside = [heading for _, heading in block.columns]
    messages += filter(None, (conventions.heading_fault(own, beside) for own in chosen.values()))
    conventions.faults += map(block.head.fault, messages)
    unread = [f'"{title[:40]}"' for at, title in block.titles.items() if at not in chosen]
    if unread and block.lines:
        message = f"These columns were passed over: {', '.join(dict.fromkeys(unread))}."
        conventions.notes.append(block.head.page.fault(message))
    return list(chosen.items())


def _rivals(block: Block, fields: Sequence[str]) -> dict[Key, dict[int, Heading]]:
    """A form's column that was left wholly empty is one that the booklet lacks."""
    # The displacement goes first, since "D" is the draft only if it is not the displacement.
    rivals: dict[Key, dict[int, Heading]] = {"displacements": {}}
    # "Tank" and "Hold" go before "Name" and "Item", which may hold something else.
    for at, heading in sorted(block.columns, key=lambda column: column[1].key == "label"):
        key = "label" if heading.key in LABELS else heading.key
        is_heel = isinstance(key, float) and key > 0 and block.kind == "cross_curves"
        if (is_heel or key in fields) and any(map(cell_text, _cells(block, at))):
            rivals.setdefault(key, {})[at] = replace(heading, key=key)
    return rivals


def _cells(block: Block, at: int) -> list[Cell]:
    return [cell_at(line.cells, at) for line in block.lines]


def _as_headed_before(heading: Heading, earlier: Row) -> Heading:
    """Headings that are repeated at the top of a page may leave out their row of units."""
    before = earlier[heading.key].heading if heading.key in earlier else heading
    return before if before.text.startswith(heading.text) and not heading.units else heading
