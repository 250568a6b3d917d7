"""Whether a figure's own lines lead to it from the question's numbers."""

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from itertools import islice

from grader.marking.own_lines.calculations import MOST_WAYS, Calculation, is_written_as
from grader.marking.own_lines.digits import is_miscopy_of
from grader.marking.own_lines.routes import CONSTANTS, Route, Routes, stands_for
from grader.marking.own_lines.tokens import Figure

_MOST_OPERANDS = 24
_MOST_STEPS = 100
_ROUGHLY = 0.1


class Soundness:
    def __init__(self, routes: Routes, found: Collection[float], steps: Collection[float]) -> None:
        """`found` are the sizes of the student's own cells, and `steps` those of all cells."""
        self.routes = routes
        self._found = {size for size in found if size not in CONSTANTS}
        self._known = sorted({*routes.givens, *self._found} - {0.0})
        self.quantities = sorted({*self._known, *sorted(steps)[:_MOST_STEPS]})
        """All that the problem has, whether or not the student has found them."""
        self._is_known: dict[float, bool] = {}

    def is_sound(self, figure: Figure) -> bool:
        calculation = self.routes.calculation(figure)
        if not calculation or not (calculation.holding or self._nearly_holds(calculation)):
            return False
        data, loose = self.starts(figure, self.routes.route(figure))
        if len(data) < 2 and any(_repeats(start, figure) for start in loose):
            return False  # It only goes round in a circle.
        if misprint := self.misprint_in(calculation):
            loose = [start for start in loose if start is not misprint[0]]
        return len(data) > max(1, len(loose) / 1.5) or (bool(data) and not loose)

    def holds_throughout(self, figure: Figure, ends: Collection[Figure]) -> bool:
        """All its arithmetic is right, and every number in it is accounted for."""
        route = self.routes.route(figure, ends)
        calculations = list(filter(None, map(self.routes.calculation, route.steps)))
        written = filter(None, map(self.routes.page.calculations.get, route.steps))
        is_plain = any(len(it.operands) > 1 for it in written)
        is_plain = is_plain or (len(calculations) > 1 and figure.size > 1000 * figure.place)
        data, loose = self.starts(figure, route)
        return is_plain and all(it.holding for it in calculations) and bool(data) and not loose

    def starts(self, figure: Figure, route: Route) -> tuple[set[float], list[Figure]]:
        """The known values that a route starts from, and the numbers that come from nowhere."""
        data, loose = set[float](), list[Figure]()
        for start in route.starts:
            is_itself = _repeats(start, figure) and start.size not in self.routes.givens
            if self.is_known(start) and not is_itself:
                data.add(start.size)
            elif start.size % 10 in (2, 3, 4) and start.size // 10 in self.routes.givens:
                data.add(start.size // 10)  # Its power has slipped down to the line.
            elif start.size not in CONSTANTS or is_itself:
                loose.append(start)
        for step in route.steps[1:]:
            calculation = self.routes.calculation(step)
            if calculation and not (calculation.holding or self.is_known(step)):
                loose.append(step)
        return data, loose

    def is_known(self, figure: Figure) -> bool:
        """A found value may be rounded, but a given only if three of its figures are kept."""
        if figure.size not in self._is_known:
            rounded = self._known if figure.size >= 100 * figure.place else self._found
            is_rounded = any(stands_for(figure, size) for size in rounded)
            self._is_known[figure.size] = is_rounded or self.routes.is_given(figure)
        return self._is_known[figure.size]

    def misprint_in(self, calculation: Calculation) -> tuple[Figure, float] | None:
        """An operand that is written wrongly where the right value was used, and that value."""
        figure, holding = calculation.figure, calculation.holding
        if len(calculation.operands) < 2 or (holding and is_written_as(figure, holding.work({}))):
            return None
        for operand, right in self.miscopies(calculation.operands):
            ways = islice(calculation.ways(), MOST_WAYS)
            if any(is_written_as(figure, way.work({operand: right})) for way in ways):
                return operand, right
        return None

    def miscopies(self, operands: Sequence[Figure]) -> Iterator[tuple[Figure, float]]:
        """Each that is nearly a known value, with that value."""
        for operand in operands[:_MOST_OPERANDS]:
            if operand.line and not self.is_known(operand) and not self.routes.above(operand):
                size, place = operand.size, operand.place
                for right in self._copied:
                    is_cut = size > 4 and 0 < abs(size - right) < place
                    is_near = right / 20 < size < 20 * right and size not in CONSTANTS
                    if is_cut or (is_near and is_miscopy_of(size, place, right)):
                        yield operand, right

    @cached_property
    def _copied(self) -> list[float]:
        """With what comes from a calculator or from memory."""
        cubes = (size**3 for size in self.routes.givens if 2 < size < 50)
        return [
            *self.quantities,
            *sorted(cubes),
            1852.0,
            1.025,
            9.81,
            2240.0,
        ]

    def _nearly_holds(self, calculation: Calculation) -> bool:
        """A long substitution may be typed carelessly, and still have been worked rightly."""
        if self.misprint_in(calculation):
            return True
        size, ways = calculation.figure.size, islice(calculation.ways(), MOST_WAYS)
        is_long = len(calculation.operands) > 3
        return is_long and any(abs(way.work({}) - size) < _ROUGHLY * size for way in ways)


def _repeats(start: Figure, figure: Figure) -> bool:
    is_alike = start.size >= 100 * start.place or figure.size / 2 < start.size < 2 * figure.size
    return is_alike and stands_for(start, figure.size)
