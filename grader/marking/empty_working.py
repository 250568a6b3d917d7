"""Follow-through needs real working. These are the cases where there is none."""

from collections import Counter
from collections.abc import Mapping
from functools import cached_property

from grader.marking.comparing import Comparer
from problems.formula.tree import names_in
from problems.worksheet.graph import Node
from problems.worksheet.layout import Cell

FILLER_SHARE = 0.1
"""The most that a sheet of one repeated number can earn."""
_ONE_ORDER = 10


class EmptyWorking:
    def __init__(self, comparer: Comparer, key: Mapping[str, float]) -> None:
        self.comparer = comparer
        self.key = key
        numbers = comparer.script.numbers
        # Nearly every sheet is, and counting its numbers would be most of the work of marking it.
        self._is_varied = 2 * len(set(numbers.values())) > len(numbers) + 4

    def is_impossible(self, source: Cell) -> bool:
        return (
            source.must_be_positive and self.comparer.written[source.id] <= 0 < self.key[source.id]
        )

    def is_filler(self, source: Cell) -> bool:
        return not self._is_varied and self.comparer.written[source.id] == self._filler

    def makes_trivial(self, source: Cell, cell: Cell, node: Node) -> bool:
        """Whether a wrong value left nothing to work out in the cell that reads it."""
        written, working = self.comparer.written, self.comparer.working
        value = written[source.id]
        if source.kind.yes_no:
            return False
        # A lone 1 for a multiplier of 2 is an ordinary slip; for a volume of 1200 it is not.
        right = abs(self.key[source.id])
        is_plausible = not right or 1 / _ONE_ORDER < right < _ONE_ORDER
        is_one = abs(value) == 1 and (not is_plausible or self._fills_column(source))
        if value != 0 and not is_one:
            return False
        result = working.outcome(node)
        copies = (abs(working.get(name, 0.0)) for name in names_in(node.tree))
        return not result or cell.kind.yes_no or abs(result) in copies

    @property
    def is_one_number_throughout(self) -> bool:
        if self._is_varied:
            return False
        written = sum(self._counts.values())
        asked = sum(not cell.kind.yes_no for cell in self.comparer.script.cells.values())
        return len(self._counts) == 1 and written >= max(2, min(3, asked))

    @cached_property
    def _counts(self) -> Counter[float]:
        script = self.comparer.script
        numbers = script.numbers.items()
        return Counter(value for id, value in numbers if not script.cells[id].kind.yes_no)

    @cached_property
    def _filler(self) -> float | None:
        """A number that makes up most of the sheet."""
        for value, count in self._counts.most_common(1):
            if count >= 4 and 2 * count > sum(self._counts.values()):
                return value
        return None

    def _fills_column(self, source: Cell) -> bool:
        written, column_id = self.comparer.written, f"{source.table}.{source.column}"
        names = self.comparer.layout.symbols.get(column_id, ())
        column = [written[name.id] for name in names if name.id in written]
        return len(column) > 2 and len(set(column)) == 1
