"""Calculations that are not written, but that the numbers beside and above a figure show."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, permutations

from grader.marking.own_lines.calculations import Calculation, is_written_as
from grader.marking.own_lines.expressions import Expression
from grader.marking.own_lines.page import Page
from grader.marking.own_lines.tokens import Figure, Token

_MOST_ROWS = 25
_NEARBY = 6
_IN_MIND = 14
"""How many of the figures above may have been used in the head."""
_MOST_GIVENS = 60
_FACTORS = tuple(Figure(0, 0, 0, size, 0.0) for size in (2.0, 0.5, 100.0))


class Guesses:
    def __init__(self, page: Page, givens: Iterable[float]) -> None:
        self._page = page
        self._givens = [
            Figure(0, 0, 0, size, 0.0) for size in sorted(givens)[:_MOST_GIVENS] if size
        ]

    def of(self, figure: Figure) -> Iterator[Calculation]:
        """The likeliest first. A short number fits by chance, so it must fit exactly."""
        rows, at = self._page.rows, figure.line - 1
        beside = [it for it in rows[at][:_MOST_ROWS] if it.start < figure.start]
        above = [it for row in rows[max(0, at - 8) : at] for it in row[-_NEARBY:]]
        stated = [it for it in (*above, *beside) if not it.is_operand]
        if not figure.is_operand and figure.size >= 30 * figure.place:
            yield from _of_two(figure, beside[-_NEARBY:])
            yield from self._of_columns(figure)
            yield from _of_two(figure, stated[-_NEARBY:])
            for ratio in (it for it in stated[-1:] if it in self._page.calculations):
                if (angle := Calculation(figure, [Expression.of([ratio])], True)).holding:
                    yield angle
        yield from _in_the_head(figure, [*self._givens, *stated[-_IN_MIND:]])
        for three in combinations(stated[-_NEARBY:], 3):
            if math.isclose(sum(it.size for it in three), figure.size):
                yield Calculation(figure, [Expression.of(three, "+")])
        if figure.size < 1 and figure.size > 100 * figure.place:
            yield from self._of_an_angle(figure)

    def _of_columns(self, figure: Figure) -> Iterator[Calculation]:
        """A total may stand under its column, counted from either side, or alone."""
        rows, at = self._page.rows, figure.line - 1
        place = rows[at].index(figure) if figure in rows[at] else 0
        for column in dict.fromkeys((place - len(rows[at]), -1, place)):
            terms: list[Figure] = []
            for row in reversed(rows[max(0, at - _MOST_ROWS) : at]):
                if -len(row) <= column < len(row):
                    terms.append(row[column])
                    total = abs(sum(term.value for term in terms))
                    if is_written_as(figure, total) and total != terms[-1].size:
                        yield Calculation(figure, [Expression.of(terms, "+", is_signed=True)])

    def _of_an_angle(self, figure: Figure) -> Iterator[Calculation]:
        for angle in (given for given in self._givens if given.size < 90):
            for name, ratio in (("tan", math.tan), ("sin", math.sin), ("cos", math.cos)):
                if is_written_as(figure, ratio(math.radians(angle.size))):
                    tokens = Token("function", name, 0, 0), Token("number", "", 1, 1, angle)
                    yield Calculation(figure, [Expression(tokens, {})])


def _of_two(figure: Figure, others: Sequence[Figure]) -> Iterator[Calculation]:
    for one, other in permutations((it for it in others if it.size not in (0, 1)), 2):
        first, second = one.size, other.size
        values = {
            "*": first * second,
            "+": first + second,
            "-": first - second,
            "/": first / second,
        }
        for sign, value in values.items():
            if is_written_as(figure, value) and not is_written_as(figure, first):
                yield Calculation(figure, [Expression.of((one, other), sign)])


def _in_the_head(figure: Figure, known: Sequence[Figure]) -> Iterator[Calculation]:
    """An exact sum, difference, product or power of numbers that are at hand."""
    by_size = {round(it.size, 9): it for it in (*_FACTORS, *known) if it.size not in (0, 1)}
    by_size.pop(round(figure.size, 9), None)
    for one in reversed(by_size.values()):
        for size in (figure.size, figure.size / 100):
            needs = {"+": size - one.size, "-": one.size - size}
            if size == figure.size:
                needs["*"] = size / one.size
            for sign, need in needs.items():
                other = by_size.get(round(need, 9))
                if other and (sign == "*" or (one not in _FACTORS and other not in _FACTORS)):
                    yield Calculation(figure, [Expression.of((one, other), sign)])
            if math.isclose(one.size**3, size):
                yield Calculation(figure, [Expression.of((one, one, one), "*")])
