"""Follow-through needs real working. These are the cases where there is none."""

from collections import Counter
from collections.abc import Mapping

from grader.marking.comparing import Comparer
from problems.worksheet.graph import Node
from problems.worksheet.layout import Cell

FILLER_SHARE = 0.1
"""The most that a sheet of one repeated number can earn."""
_ONE_ORDER = 10


class EmptyWorking:
    def __init__(self, comparer: Comparer, key: Mapping[str, float]) -> None:
        self.comparer = comparer
        self.key = key
        self.filler: float | None = None
        """A number that makes up most of the sheet."""
        self.is_one_number_throughout = False
        numbers, cells = comparer.script.numbers, comparer.script.cells
        # Nearly every sheet is varied, and counting its numbers would be most of the work.
        if 2 * len(set(numbers.values())) > len(numbers) + 4:
            return
        counts = Counter(value for id, value in numbers.items() if not cells[id].kind.yes_no)
        for value, count in counts.most_common(1):
            if count >= 4 and 2 * count > counts.total():
                self.filler = value
            if len(counts) == 1:
                asked = sum(not cell.kind.yes_no for cell in cells.values())
                self.is_one_number_throughout = count >= max(2, min(3, asked))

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
        copies = (abs(working.get(name, 0.0)) for name in node.names)
        return not result or cell.kind.yes_no or abs(result) in copies

    def _fills_column(self, source: Cell) -> bool:
        written, column_id = self.comparer.written, f"{source.table}.{source.column}"
        names = self.comparer.worksheet.layout.symbols.get(column_id, ())
        column = [written[name.id] for name in names if name.id in written]
        return len(column) > 2 and len(set(column)) == 1
