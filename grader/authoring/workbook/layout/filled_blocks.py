"""Finding a sheet's tables: cells that were filled down or across, summed or looked up in."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise, repeat

from grader.authoring.workbook.formulas.cell_translator import Translation
from grader.authoring.workbook.formulas.values import address, arguments, cells_in
from grader.authoring.workbook.layout.captions import is_unit
from grader.files.workbook.book import Address, Area
from grader.files.workbook.excel_syntax import Apply, Expression, parts_of
from problems.formula.tree import Name, Tree

_WIDEST_GAP = 3
_LONGEST = 1000


@dataclass(frozen=True)
class Block:
    """Its lines become a table's rows and its fields the columns, whichever way it was filled."""

    sheet: int
    is_across: bool
    lines: range
    fields: range
    weight: int = 0
    """How many cells speak for its being a table."""

    def at(self, line: int, field: int) -> Address:
        return Address(self.sheet, *((field, line) if self.is_across else (line, field)))

    def field(self, field: int) -> list[Address]:
        return [self.at(line, field) for line in self.lines]

    def is_headed_by(self, at: Address) -> bool:
        line, field = (at.column, at.row) if self.is_across else (at.row, at.column)
        return at.sheet == self.sheet and field in self.fields and line < self.lines[0]

    @property
    def cells(self) -> list[Address]:
        return [at for field in self.fields for at in self.field(field)]


def summed_cells(tree: Tree) -> list[Address]:
    """Where it is a plain sum of cells, by SUM or with plus signs."""
    if isinstance(tree, Name):
        return [address(tree.id)]
    terms = [summed_cells(term) for term in arguments(tree, "sum", "+")]
    return [at for term in terms for at in term] if all(terms) else []


def find_blocks(work: Translation, live: set[Address]) -> list[Block]:
    """`live` holds the formulas and the numbers that they read."""
    found = [block for way in (False, True) for block in _Finder(work, live, way).blocks()]
    taken: set[Address] = set()
    blocks = []
    for block in sorted(found, key=lambda block: (-block.weight, block.is_across)):
        if taken.isdisjoint(cells := live.intersection(block.cells)) and len(cells) > 1:
            below = replace(block, lines=range(block.lines.stop, block.lines.stop + 4)).cells
            taken |= cells | {at for at in below if _gathers(work.trees, at, block)}
            blocks.append(block)
    return blocks


class _Finder:
    def __init__(self, work: Translation, live: set[Address], is_across: bool) -> None:
        self.work, self.live, self.is_across, self.book = work, live, is_across, work.book
        lone_lines = (area for area in work.looked_up if len(self._run(*area).lines) == 1)
        self.keys_across = set(work.cells(*lone_lines))

    def _turned(self, at: Address) -> Address:
        return Address(at.sheet, at.column, at.row) if self.is_across else at

    def _is_number(self, at: Address) -> bool:
        entry = self.book.cells.get(at)
        return at in self.live or bool(entry and isinstance(entry.value, float))

    def _is_text(self, at: Address) -> bool:
        return at not in self.live and any(map(str.isalnum, self.book.text(at)))

    def _run(self, first: Address, last: Address, weight: int = 0) -> Block:
        (sheet, top, left), (_, bottom, right) = self._turned(first), self._turned(last)
        return Block(sheet, self.is_across, range(top, bottom + 1), range(left, right + 1), weight)

    def blocks(self) -> list[Block]:
        runs = _merged([*self._filled_runs(), *self._ranges()])
        blocks = _merged([self._widened(block) for block in runs])
        return _merged([self._widened(self._lengthened(block)) for block in blocks])

    def _filled_runs(self) -> Iterator[Block]:
        sources = self.work.sources
        formulas = sorted(
            (at for at in sources if at in self.live and not isinstance(sources[at], Area)),
            key=self._by_field,
        )
        runs: list[list[Address]] = []
        for above, below in pairwise(formulas):
            run = self._run(above, below)
            is_near = len(run.fields) == 1 and len(run.lines) <= _WIDEST_GAP + 1
            if above.sheet != below.sheet or not is_near:
                continue
            shift = below.row - above.row, below.column - above.column
            is_unbroken = not any(map(self._is_text, run.cells))
            if is_unbroken and _alike(sources[above], sources[below], shift):
                if runs and runs[-1][-1] == above:
                    runs[-1].append(below)
                else:
                    runs.append([above, below])
        for cells in runs:
            # Two formulas in a list of steps may be alike by chance; in a table they read sideways.
            run = self._run(cells[0], cells[-1], 2 * len(cells))
            is_headed = len(cells) > 2 and self._is_headed(run, run.fields[0], reach=3)
            if is_headed or self._reads_sideways(cells[0], cells[1]):
                yield run
                # What it reads line by line is a table too, if it lies elsewhere.
                for first, last in self._moved(cells[0], cells[-1]):
                    if self._is_number(first) and self._is_number(last):
                        yield self._run(first, last, 1)

    def _moved(self, above: Address, below: Address) -> Iterator[tuple[Address, Address]]:
        parts = (parts_of(self.work.sources[at]) for at in (above, below))
        for upper, lower in zip(*parts, strict=True):
            if isinstance(upper, Area) and isinstance(lower, Area) and upper.first != lower.first:
                yield upper.first, lower.first

    def _by_field(self, at: Address) -> tuple[int, int, int]:
        sheet, line, field = self._turned(at)
        return sheet, field, line

    def _reads_sideways(self, above: Address, below: Address) -> bool:
        here = self._by_field(above)[:2]
        return any(self._by_field(first)[:2] != here for first, _ in self._moved(above, below))

    def _is_headed(self, block: Block, field: int, reach: int) -> bool:
        return any(
            self._is_text(block.at(block.lines[0] - up, field)) for up in range(1, reach + 1)
        )

    def _ranges(self) -> Iterator[Block]:
        parts = (part for at in self.work.trees for part in parts_of(self.work.sources[at]))
        ranges = {part for part in parts if isinstance(part, Area) and part.first != part.last}
        for area in sorted(ranges | self.work.looked_up):
            cells = list(filter(self._is_number, self.work.cells(area)))
            if not cells:
                continue
            rows, columns = [at.row for at in cells], [at.column for at in cells]
            first, last = (Address(area.first.sheet, end(rows), end(columns)) for end in (min, max))
            run = self._run(first, last, len(cells))
            if max(len(run.lines), len(run.fields)) > _LONGEST:
                continue
            if area in self.work.looked_up:
                # Keys are text, or rise down the first column; a lone row of keys lies across.
                is_across = area in self.work.looked_across or area.first.row == area.last.row
                if is_across == self.is_across:
                    yield run
            elif len(run.lines) > 1 and not any(map(self._is_text, run.cells)):
                # Cells that are summed may be a list of steps or givens, each with its own label.
                before = run.at(run.lines[0] - 1, run.fields[0])
                is_labelled = all(map(self._is_text, run.field(run.fields[0] - 1)))
                is_worked = any(at in self.work.trees for at in cells)
                is_list = is_worked or (is_labelled and not self._is_text(before))
                if not is_list or len(self._widened(run).fields) > 1:
                    yield replace(run, weight=len(run.lines))

    def _widened(self, block: Block) -> Block:
        def belongs(field: int) -> bool:
            cells = block.field(field)
            count = sum(map(self._is_number, cells))
            is_filled = count > len(cells) / 2 or (count > 0 and self._is_headed(block, field, 2))
            return is_filled and not any(map(self._is_text, cells))

        def is_remark(field: int) -> bool:
            words = [self.book.text(at) for at in block.field(field)]
            return (
                all(words)
                and not (len(set(words)) == 1 and is_unit(words[0]))
                and self._is_read_along(block, field)
            )

        left, right = block.fields[0], block.fields[-1]
        while left > 1 and (belongs(left - 1) or (is_remark(left - 1) and belongs(left - 2))):
            left -= 1
        while belongs(right + 1) or (is_remark(right + 1) and belongs(right + 2)):
            right += 1
        return replace(block, fields=range(left, right + 1))

    def _is_read_along(self, block: Block, field: int) -> bool:
        """Whether formulas on one side of a field of text read their own line on the other."""
        for line in block.lines[:2]:
            for other in range(field + 1, field + 6):
                tree = self.work.trees.get(block.at(line, other))
                if tree and any(
                    at.row == line and at.column < field for at in map(self._turned, cells_in(tree))
                ):
                    return True
        return False

    def _lengthened(self, block: Block) -> Block:
        """Take in first and last rows that differ from the rest."""

        def belongs(line: int, is_below: bool) -> bool:
            cells = [block.at(line, field) for field in block.fields]
            filled = [at for at in cells if self._is_number(at)]
            texts = [at for at in cells if self._is_text(at)]
            # The first field may hold a name where the others hold a number.
            if self.live.isdisjoint(filled) or self.keys_across.intersection(cells):
                return False
            if texts and (
                texts != cells[:1] or not self.live.isdisjoint(block.field(block.fields[0]))
            ):
                return False
            if any(_gathers(self.work.trees, at, block) for at in filled):
                return False
            if is_below:
                return len(filled) > 1 and not texts
            above = (block.at(line - 1, field) for field in block.fields)
            return len(filled) > 1 or any(map(self._is_text, above))

        top, bottom = block.lines[0], block.lines[-1]
        while top > 1 and belongs(top - 1, is_below=False):
            top -= 1
        while belongs(bottom + 1, is_below=True):
            bottom += 1
        return replace(block, lines=range(top, bottom + 1))


def _gathers(trees: Mapping[Address, Tree], at: Address, block: Block) -> bool:
    """Whether it reads all of one of the block's fields, as a total does."""
    read = set(cells_in(trees[at])) if at in trees else set()
    fields = (read.intersection(block.field(field)) for field in block.fields)
    fewest = 2 if arguments(trees.get(at), "sum", "mean") else min(3, len(block.lines))
    return any(len(cells) >= fewest for cells in fields)


def _merged(blocks: list[Block]) -> list[Block]:
    """Those that share a line and touch are one."""
    merged: list[Block] = []
    for block in sorted(blocks, key=lambda block: (block.sheet, block.lines[0], block.fields[0])):
        while touching := next((other for other in merged if _touch(other, block)), None):
            merged.remove(touching)
            block = replace(
                block,
                lines=_cover(block.lines, touching.lines),
                fields=_cover(block.fields, touching.fields),
                weight=block.weight + touching.weight,
            )
        merged.append(block)
    return merged


def _touch(block: Block, other: Block) -> bool:
    return (
        block.sheet == other.sheet
        and block.lines.start < other.lines.stop
        and other.lines.start < block.lines.stop
        and block.fields.start <= other.fields.stop
        and other.fields.start <= block.fields.stop
    )


def _cover(span: range, other: range) -> range:
    return range(min(span.start, other.start), max(span.stop, other.stop))


def _alike(first: Expression, second: Expression, shift: tuple[int, int]) -> bool:
    """Whether one could be the other filled on, but for numbers that were typed in."""
    if isinstance(first, Area) and isinstance(second, Area):
        return all(b in (a, a.moved(*shift)) for a, b in zip(first, second, strict=True))
    if isinstance(first, Apply) and isinstance(second, Apply):
        is_same_call = first.name == second.name and len(first.arguments) == len(second.arguments)
        return is_same_call and all(map(_alike, first.arguments, second.arguments, repeat(shift)))
    return type(first) is type(second)
