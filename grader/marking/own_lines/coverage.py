"""Which values are worked out on the page, and so stand for the steps before them."""

from collections.abc import Callable, Collection, Mapping

from grader.marking.own_lines.placing import Found
from grader.marking.own_lines.pool import MOST_GAIN, STRONG
from grader.marking.own_lines.tracing import Trace
from problems.worksheet.layout import Cell

_MOST_OF_IT, _NEARLY_ALL_OF_IT = 0.45, 0.8
_BEYOND_CHANCE = MOST_GAIN - 1
_IN_A_HEAP = STRONG + 1
_IF_IT_IS_USED = STRONG + 2


class Coverage:
    def __init__(
        self, trace: Trace, found: Mapping[str, Found], departed: Collection[str], is_heap: bool
    ) -> None:
        self._trace, self._worksheet, self._found = trace, trace.worksheet, found
        self._departed, self._is_heap = departed, is_heap
        self._shown: set[str] = set()
        self._worked: set[str] = set()

    def worked_out(self, has_own_route: Callable[[str], bool]) -> set[str]:
        """A value is worked out if its own lines lead to it, or most of its steps are shown."""
        for cell in self._worksheet.asked:
            found = self._found.get(cell.id)
            if found and (found.match.gain > _IN_A_HEAP or not self._is_heap):
                self._shown.add(cell.id)
            if not (found or cell.id in self._trace.box_gains or not cell.kind.is_number):
                continue
            if (
                (found and self._is_telling(found))
                or self._has_its_steps(cell)
                or has_own_route(cell.id)
            ):
                self._worked.add(cell.id)
                if cell.id not in self._departed:
                    self._shown |= self._worksheet.before([cell.id])
        return self._worked

    @property
    def _has_working(self) -> bool:
        """Bare results, small numbers and givens are none."""
        steps = (it for it in self._found.values() if self._worksheet.layout.is_working(it.cell))
        return bool(self._worked) or any(found.is_strong for found in steps)

    def _is_telling(self, found: Found) -> bool:
        """A right step that no one would hit on. A bare result may have come from anywhere."""
        is_step = self._worksheet.layout.is_working(found.cell)
        if not is_step or self._is_heap or found.cell.id in self._departed:
            return False
        least = STRONG if found.is_named else _IF_IT_IS_USED if found.is_used else _BEYOND_CHANCE
        return found.match.gain > least

    def _has_its_steps(self, cell: Cell) -> bool:
        steps, results = self._steps_behind(cell)
        inputs = self._worksheet.asked_inputs
        skipped = [it.id for it in steps if it.id in inputs(cell.id) and it.id not in self._shown]
        if cell.id in self._departed and skipped:
            return False
        if not (total := sum(step.marks for step in steps)):
            needed = [id for id in results if inputs(id)]
            return self._has_working and self._worked.issuperset(needed)
        if self._is_heap:
            least = _NEARLY_ALL_OF_IT
        elif not self._has_working:
            return False
        elif all(inputs(id) and self._shown.issuperset(inputs(id)) for id in skipped):
            return True
        else:
            least = _MOST_OF_IT
        return sum(step.marks for step in steps if step.id in self._shown) >= least * total

    def _steps_behind(self, cell: Cell) -> tuple[list[Cell], list[str]]:
        """Those that take any work, as far back as earlier results; and those results."""
        layout, inputs = self._worksheet.layout, self._worksheet.asked_inputs
        steps, results, waiting = [], [], list(inputs(cell.id))
        seen = set(waiting)
        for id in waiting:
            if not layout.is_working(step := layout.cells[id]):
                results.append(id)
                continue
            if step.kind.is_number and self._trace.exact[id] and not step.tolerance.exact:
                steps.append(step)
            waiting += (read for read in inputs(id) if read not in seen)
            seen.update(inputs(id))
        return steps, results
