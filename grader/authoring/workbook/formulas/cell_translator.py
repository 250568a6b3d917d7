"""One cell's formula, from the spreadsheet's tree to the template's."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from grader.authoring.workbook.formulas import lookups
from grader.authoring.workbook.formulas.dependencies import ASK_FOR_LESS, Dependencies
from grader.authoring.workbook.formulas.excel_functions import KEYED, OF_RANGES, SINGLE
from grader.authoring.workbook.formulas.values import (
    Blank,
    Grid,
    Single,
    Value,
    Words,
    as_grid,
    name_of,
    number,
    settled,
    value_of,
)
from grader.files.entries import Unreadable
from grader.files.limits import Limit
from grader.files.workbook.book import Address, Area, Book
from grader.files.workbook.excel_syntax import Apply, Expression, parts_of
from problems.formula.functions import FUNCTIONS
from problems.formula.tree import MAX_LIST, Call, FormulaError, Name, Number, Tree, calls_in

_CELLS_READ = Limit(500_000, "the formulas read more cells", ASK_FOR_LESS)
"""By all the formulas together, a cell counting each time that it is ordered, read or used."""
KNOWN = frozenset({*SINGLE, *OF_RANGES, "{", ";", ":", "OFFSET", "IFERROR", "IFNA", "ROW"})
LOOKS_UP = frozenset({*KEYED, "INDEX", "FORECAST", "FORECAST.LINEAR"})


class FaultyInputError(Exception):
    """The formula reads a cell whose own fault is reported."""


@dataclass
class Translation:
    """What is known of a book's cells so far."""

    book: Book
    dependencies: Dependencies
    sources: dict[Address, Expression] = field(default_factory=dict)
    trees: dict[Address, Tree] = field(default_factory=dict)
    """Each cell that is worked out, after all that it reads. Words are their positions."""
    values: dict[str, float] = field(default_factory=dict)
    """The workbook's own numbers, by the names in the trees."""
    words: dict[Address, tuple[str, ...]] = field(default_factory=dict)
    guards: dict[Address, Tree] = field(default_factory=dict)
    """Tests that must hold, since the cell shows a message in place of a number otherwise."""
    sentences: list[Address] = field(default_factory=list)
    results: dict[Address, Single] = field(default_factory=dict)
    """What a reference to each translated cell stands for."""
    looked_up: set[Area] = field(default_factory=set)
    looked_across: set[Area] = field(default_factory=set)
    keys: dict[Address, list[tuple[Single, ...]]] = field(default_factory=dict)
    """Each text cell that a formula reads, with any lists that it is looked up in."""
    has_message: set[Address] = field(default_factory=set)
    faults: dict[Address, str] = field(default_factory=dict)
    _read: int = 0

    def rows(self, area: Area, is_read: bool) -> list[list[Address]]:
        """A whole column ends where the sheet does."""
        (sheet, top, left), (_, bottom, right) = area
        last_row, last_column = self.book.sheets[sheet].height, self.book.sheets[sheet].width
        rows = range(top, (bottom if bottom - top < MAX_LIST else max(top, last_row)) + 1)
        columns = range(left, (right if right - left < MAX_LIST else max(left, last_column)) + 1)
        rows, columns = rows[: bottom - top + 1], columns[: right - left + 1]
        self.spend(len(rows) * len(columns) if is_read else 0)
        return [[Address(sheet, row, column) for column in columns] for row in rows]

    def cells(self, *areas: Area, is_read: bool = False) -> list[Address]:
        return [at for area in areas for row in self.rows(area, is_read) for at in row]

    def spend(self, cells: int) -> None:
        self._read += cells
        _CELLS_READ.check(self._read, self.book.file)


class CellTranslator:
    def __init__(self, work: Translation, at: Address) -> None:
        self.work, self.at, self.values = work, at, work.values
        self.entry = work.book.cells[at]

    def result(self, source: Expression) -> Single:
        found = self._value(source, self.entry.is_array)
        if isinstance(found, Grid) and self.entry.is_array:
            origin = self.entry.origin or self.at
            return _item(found, self.at.row - origin.row, self.at.column - origin.column)
        return self._narrowed(found)

    def _value(self, source: Expression, in_array: bool) -> Value:
        if isinstance(source, Area):
            return self._range(source)
        if not isinstance(source, Apply):
            return source if isinstance(source, str) else Number(source or 0.0)
        try:
            found = self._apply(source, in_array)
        except TypeError:
            found = None
        if found is None or (isinstance(found, Call) and not _takes(found)):
            what = source.typed or {":": "a range", "{": "an array"}.get(source.name, "the formula")
            raise FormulaError(f"{what} cannot be imported with these arguments. Simplify it.")
        return found

    def _apply(self, source: Apply, in_array: bool) -> Value | None:
        name, parts = source.name, source.arguments
        if name == "{":
            rows = (row.arguments for row in parts if isinstance(row, Apply))
            grid = tuple(tuple(self._single(item) for item in row) for row in rows)
            return Grid(grid) if len(set(map(len, grid))) == 1 and grid[0] else None
        if name == "ROW":
            area = parts[0] if parts else Area(self.at, self.at)
            if isinstance(area, Area) and area.first == area.last:
                return Number(float(area.first.row))
            return None
        if name in ("OFFSET", ":"):
            return self._offset(*parts) if name == "OFFSET" else self._between(*parts)
        if name in ("IFERROR", "IFNA"):
            return self._unless_error(in_array, *parts)
        if name == "IF" and len(parts) in (2, 3) and not in_array:
            # A branch that is never taken need not make sense.
            if (outcome := settled(self._single(parts[0]))) is not None:
                return self._value((*parts, 0.0)[1 if outcome else 2], in_array)
            if any(isinstance(part, str) and any(map(str.isalnum, part)) for part in parts[1:]):
                self.work.has_message.add(self.at)
        values = [self._value(part, in_array or name == "SUMPRODUCT") for part in parts]
        if name == "SUBTOTAL" and values:
            values[1:] = (self._subtotalled(values[0], value) for value in values[1:])
        if name in SINGLE:
            return self._each(SINGLE[name], values, in_array)
        if name in LOOKS_UP:
            self._note_look_up(name, parts, values)
        if name in KEYED and values:
            return self._each(lambda key: OF_RANGES[name](key, *values[1:]), values[:1], in_array)
        return OF_RANGES[name](*values) if name in OF_RANGES else None

    def _subtotalled(self, kind: Value, cells: Value) -> Value:
        """SUBTOTAL passes over other subtotals; and from 101 up, over hidden rows."""
        if not isinstance(cells, Grid) or not (corner := cells.corner):
            return cells
        hidden = self.work.book.sheets[corner.sheet].hidden_rows
        skips_hidden = (settled(kind) or 0) > 100

        def counts(at: Address) -> bool:
            calls = (part for part in parts_of(self.work.sources.get(at)) if type(part) is Apply)
            is_subtotal = any(call.name == "SUBTOTAL" for call in calls)
            return not is_subtotal and not (skips_hidden and at.row - 1 in hidden)

        rows = (enumerate(row) for row in cells.rows)
        kept = (x for down, row in enumerate(rows) for n, x in row if counts(corner.moved(down, n)))
        return Grid((tuple(kept),))

    def _single(self, source: Expression) -> Single:
        return self._narrowed(self._value(source, in_array=False))

    def _narrowed(self, value: Value) -> Single:
        """Outside an array formula, a range stands for its cell in the formula's row or column."""
        if not isinstance(value, Grid):
            return value
        height, width = len(value.rows), len(value.rows[0])
        if height == width == 1:
            return value.rows[0][0]
        if value.corner and width == 1 and 0 <= self.at.row - value.corner.row < height:
            return value.rows[self.at.row - value.corner.row][0]
        if value.corner and height == 1 and 0 <= self.at.column - value.corner.column < width:
            return value.rows[0][self.at.column - value.corner.column]
        return number(value)

    def _each(self, run: Callable[..., Value], values: Sequence[Value], in_array: bool) -> Value:
        if not (in_array and any(isinstance(value, Grid) for value in values)):
            return run(*map(self._narrowed, values))
        grids = list(map(as_grid, values))
        rows = range(max(len(grid.rows) for grid in grids))
        columns = range(max(len(grid.rows[0]) for grid in grids))
        self.work.spend(len(rows) * len(columns))

        def result(row: int, column: int) -> Single:
            return self._narrowed(run(*(_item(grid, row, column) for grid in grids)))

        return Grid(tuple(tuple(result(row, column) for column in columns) for row in rows))

    def _range(self, area: Area) -> Value:
        if area.first != area.last:
            rows = self.work.rows(area, is_read=True)
            return Grid(tuple(tuple(map(self._cell, row)) for row in rows), area.first)
        found = self._cell(area.first)
        if isinstance(found, str) and not self.work.book.cells[area.first].formula:
            self.work.keys.setdefault(area.first, [])
        return found

    def _cell(self, at: Address) -> Single:
        if at in self.work.results:
            return self.work.results[at]
        book, name = self.work.book, name_of(at)
        if (entry := book.cells.get(at)) is None:
            self.values[name.id] = 0.0
            return Blank(name.id)
        if entry.formula and not isinstance(entry.value, float | bool):
            raise FaultyInputError
        if isinstance(entry.value, Unreadable) or (entry.format.is_date and name.id in self.values):
            what = "an error" if isinstance(entry.value, Unreadable) else "a date or a time"
            self.work.faults.setdefault(at, f"a formula reads {what} here. Make it a plain number.")
            raise FaultyInputError
        return entry.value if isinstance(entry.value, str) else name

    def _note_look_up(self, name: str, parts: Sequence[Expression], values: list[Value]) -> None:
        ranges = parts[1:] if name in KEYED else parts
        areas = [part for part in ranges if isinstance(part, Area)]
        self.work.looked_up.update(area for area in areas if area.first != area.last)
        if name == "HLOOKUP":
            self.work.looked_across.update(areas[:1])
        key = parts[0] if name in KEYED and ranges else None
        if isinstance(key, Area) and key.first in self.work.keys:
            grid = as_grid(values[1])
            is_across = name == "HLOOKUP" or (name != "VLOOKUP" and len(grid.rows) == 1)
            self.work.keys[key.first].append((grid.rows if is_across else grid.columns)[0])

    def _unless_error(self, in_array: bool, first: Expression, otherwise: Expression) -> Value:
        """The side that the workbook's numbers take. Draws that give an error are not used."""
        try:
            found = self._value(first, in_array)
        except FormulaError:
            return self._value(otherwise, in_array)
        tree = found.position if isinstance(found, Words) else found
        if not isinstance(tree, Tree) or value_of(tree, self.values) is not None:
            return found
        # An empty row fails for every student alike. Any other error may not.
        inputs = [call.arguments[1] for call in calls_in(tree, "/")]
        inputs += [call.arguments[0] for call in calls_in(tree, *lookups.LOOKUPS)]
        if not any(isinstance(cell, Name) and not self.values.get(cell.id) for cell in inputs):
            raise FormulaError("these numbers give an error that IFERROR hides. Use sound ones.")
        return self._value(otherwise, in_array)

    def _offset(
        self,
        start: Expression,
        down: Expression,
        across: Expression,
        height: Expression = None,
        width: Expression = None,
    ) -> Value | None:
        if not isinstance(start, Area):
            return None
        first, last = start
        rows, columns = last.row - first.row + 1, last.column - first.column + 1
        if height is not None:
            rows = lookups.whole(self._single(height), "a size")
        if width is not None:
            columns = lookups.whole(self._single(width), "a size")
        first = first.moved(0, lookups.whole(self._single(across), "OFFSET's columns"))
        if first.column < 1 or not 0 < rows <= MAX_LIST or columns != 1:
            return None
        length = 1
        while first.moved(length, 0) in self.work.book.cells:
            length += 1
        block = Area(first, first.moved(length - 1, 0))
        return self._window(block, lookups.plus(number(self._single(down)), 1), rows)

    def _between(self, first: Expression, last: Expression) -> Value | None:
        """INDEX(xs, n):INDEX(xs, n + 1)."""
        match first, last:
            case Apply("INDEX", (Area() as block, upper)), Apply("INDEX", (other_block, lower)):
                start, end = number(self._single(upper)), number(self._single(lower))
                (base, low), (other, high) = map(lookups.base_and_shift, (start, end))
                if base == other and block == other_block and 0 <= high - low < MAX_LIST:
                    return self._window(block, start, int(high - low) + 1)
        return None

    def _window(self, block: Area, start: Tree, count: int) -> Value:
        self.work.looked_up.add(block)
        items = as_grid(self._range(block)).items
        self.work.spend(count * len(items))
        found = [lookups.pick(lookups.plus(start, n), items) for n in range(count)]
        return found[0] if count == 1 else Grid(tuple((item,) for item in found))


def _takes(tree: Call) -> bool:
    function = FUNCTIONS[tree.function]
    if tree.function == "not":
        return len(tree.arguments) == 1
    return not function.usage or function.takes(len(tree.arguments))


def _item(grid: Grid, row: int, column: int) -> Single:
    """A single row or column is repeated, as in an array formula."""
    height, width = len(grid.rows), len(grid.rows[0])
    row, column = row if height > 1 else 0, column if width > 1 else 0
    if row >= height or column >= width:
        raise FormulaError("the ranges differ in size. Make them equally long.")
    return grid.rows[row][column]
