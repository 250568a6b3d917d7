"""Which cells each formula reads. A formula is parsed only when something asks about it."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable

from grader.files.limits import Limit
from grader.files.workbook.book import Address, Area, Book
from grader.files.workbook.excel_syntax import Expression, parse_cell, parts_of
from problems.formula.tree import FormulaError

ASK_FOR_LESS = "Name fewer cells with --ask, or copy the one problem into a workbook of its own."
_CELLS_FOLLOWED = Limit(5_000_000, "the formulas refer to more cells", ASK_FOR_LESS)


class Dependencies:
    def __init__(self, book: Book) -> None:
        self.book = book
        self.unreadable: dict[Address, str] = {}
        """Why each formula that could not be parsed was refused."""
        self._sources: dict[Address, Expression] = {}
        self._filled = list(book.cells)
        self._followed = 0

    def is_formula(self, at: Address) -> bool:
        return at in self.book.cells and bool(self.book.cells[at].formula)

    def formulas(self, *sheets: int) -> list[Address]:
        return [at for at, cell in self.book.cells.items() if cell.formula and at.sheet in sheets]

    def source(self, at: Address) -> Expression:
        """None for a typed cell, and for a formula that cannot be parsed."""
        if not self.is_formula(at):
            return None
        if at not in self._sources:
            try:
                self._sources[at] = parse_cell(self.book, at)
            except FormulaError as error:
                self._sources[at], self.unreadable[at] = None, str(error)
        return self._sources[at]

    def areas(self, at: Address) -> set[Area]:
        return {part for part in parts_of(self.source(at)) if isinstance(part, Area)}

    def filled(self, area: Area) -> list[Address]:
        start, stop = bisect_left(self._filled, area.first), bisect_right(self._filled, area.last)
        self._followed += stop - start
        _CELLS_FOLLOWED.check(self._followed, self.book.file)
        return [at for at in self._filled[start:stop] if area.holds(at) and at in self.book.cells]

    def reads(self, at: Address) -> set[Address]:
        return {cell for area in self.areas(at) for cell in self.filled(area)}

    def needed(self, cells: Iterable[Address]) -> set[Address]:
        """These cells, and all that they are worked from."""
        found, seen = set(cells), set[Area]()
        waiting = list(found)
        while waiting:
            for area in self.areas(waiting.pop()) - seen:
                seen.add(area)
                new = set(self.filled(area)) - found
                found |= new
                waiting += new
        return found

    def worked_from(self, cells: Iterable[Address], among: Iterable[Address]) -> set[Address]:
        """Those of `among` that depend on any of the cells."""
        readers: dict[Area, list[Address]] = {}
        for at in among:
            for area in self.areas(at):
                readers.setdefault(area, []).append(at)
        found, latest = set[Address](), set(cells)
        while latest:
            met = [area for area in readers if any(map(area.holds, latest))]
            latest = {at for area in met for at in readers.pop(area)} - found
            found |= latest
        return found
