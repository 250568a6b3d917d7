"""A page of working, read without the key: its figures, and how each was got."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice

from grader.marking.own_lines.calculations import Calculation, Solution, is_written_as
from grader.marking.own_lines.expressions import MOST_TOKENS, Expression, name_key, outcome
from grader.marking.own_lines.tokens import Figure, Token, tokens_of
from problems.numbers import half_unit, round_to_figures

Run = list[Token]
"""Tokens that belong together: a name, a number or an expression."""

_ENDS = ("number", "name", ")", "power")
_FIGURES = 6
_MOST_EQUATIONS = 8
_MOST_PARTS = 100
_MOST_EXPRESSIONS = 4
"""Of a longer chain only the last are kept."""
_CLEAR_MARK = re.compile(
    r"(?<![0-9.,])(?:0([.,])[0-9]+|[0-9]+([.,])(?:[0-9]{1,2}|[0-9]{4,}))(?![.,]?[0-9])"
)
_ANGLE_NAME = re.compile(r"tan|sin|cos|[θφϕα]|theta|phi|list|heel|loll|angle", re.IGNORECASE)


@dataclass
class _Chain:
    """What equals signs have joined so far."""

    name: str = ""
    waiting: list[Expression] = field(default_factory=list)
    """Since its last value."""
    value: Token | None = None


class Page:
    def __init__(
        self,
        lines: Sequence[str],
        symbols: Mapping[str, float],
        decimal_mark: str | None = None,
    ) -> None:
        """`symbols` are the question's. `decimal_mark` is that of the rest of the sheet."""
        self.lines = lines
        self.figures: list[Figure] = []
        """In the order of the page."""
        self.rows: list[list[Figure]] = []
        """By line."""
        self.calculations: dict[Figure, Calculation] = {}
        self.unstated: list[Figure] = []
        """The values of expressions that are not worked out. They have no place in their line."""
        self.named = {
            name_key(name): Figure(0, 0, 0, abs(value), 0.0, -1 if value < 0 else 0, name=name)
            for name, value in symbols.items()
        }
        self.decimal_mark = _decimal_mark("\n".join(lines), decimal_mark)
        self.chain = _Chain()
        self._equations: dict[str, list[tuple[Expression, Expression]]] = {}
        self._is_open = False
        for number, line in enumerate(lines, 1):
            self._read(tokens_of(line, number, self.decimal_mark))
        self.last_expressions = self.chain.waiting
        """Those at the end of the page that have no value yet."""
        self._end_chain()

    def values(self) -> list[Figure]:
        """The figures, and then the values of expressions and their parts that no figure has."""
        written = sorted(self.figures, key=lambda figure: figure.size)
        sizes, values = [figure.size for figure in written], list(self.figures)
        for value in (*self.unstated, *self._parts()):
            at = bisect_left(sizes, value.size)
            near = (it for it in written[max(0, at - 1) : at + 1] if it.size > 100 * it.place)
            if not any(is_written_as(figure, value.size) for figure in near):
                values.append(value)
        return values

    def _parts(self) -> list[Figure]:
        """The values inside longer expressions, which are steps that have no line of their own."""
        written = (each for it in list(self.calculations.values()) for each in it.expressions)
        explicit = (
            it for it in dict.fromkeys(written) if len(it.operands) > 2 and not it.has_names
        )
        parts = islice((part for each in explicit for part in each.parts()), _MOST_PARTS)
        figures = [figure for part in parts if (figure := self._unstated([part], ""))]
        for figure in figures:
            figure.is_operand = True
        return figures

    def _read(self, tokens: list[Token]) -> None:
        row = [token.figure for token in tokens if token.figure and token.kind == "number"]
        self.rows.append(row)
        self.figures += row
        if not tokens:
            return
        is_joined, last = self._is_open, self.chain.value
        if tokens[0].kind == "operator" and tokens[0].text in "*/" and last:
            tokens = [last, *tokens]  # `x 2`, under a value.
        for run in _runs(tokens):
            if run and not is_joined:
                self._end_chain()
            if run:
                self._add(run)
            is_joined = not run
        self._is_open = is_joined

    @property
    def _is_angle(self) -> bool:
        return not self.chain.name or bool(_ANGLE_NAME.search(self.chain.name))

    def _add(self, run: Run) -> None:
        chain = self.chain
        if token := _lone_figure(run):
            self._add_value(token, run)
        elif _is_a_name(run) and not (chain.name and name_key(run[-1].text) in self.named):
            name = " ".join(token.text for token in run if token.kind not in "()")
            if chain.value and not chain.name:
                self._call(chain.value, name)
            chain.name = chain.name or name
        else:
            self._add_expression(run)

    def _add_value(self, token: Token, run: Run) -> None:
        chain, figure = self.chain, token.figure
        assert figure
        signs = [it.text.strip("()") for it in run if it.kind == "operator"]
        figure.sign = -1 if "-" in signs else len(signs[:1])
        usable = [each for each in chain.waiting if not each.unknowns][-_MOST_EXPRESSIONS:]
        equations = self._equations.pop(name_key(chain.name).rpartition(" ")[2], None)
        solution = equations and Solution(figure, equations[:_MOST_EQUATIONS])
        if solution and (not usable or solution.holding or solution.first_that_gives_it()):
            self.calculations[figure] = solution
        elif usable:
            self.calculations[figure] = Calculation(figure, usable, self._is_angle)
        elif chain.waiting:
            self._note_equation(chain.waiting[-1], Expression(run, {}))
        elif chain.value:
            # The same again, in another unit or as an angle.
            before = Expression([chain.value], {})
            self.calculations[figure] = Calculation(figure, [before], self._is_angle)
        else:
            self._take_up_unstated(figure)
        chain.waiting, chain.value = [], token
        self._call(token, chain.name)

    def _take_up_unstated(self, figure: Figure) -> None:
        """The value of the expression just above, though no equals sign joins them."""
        if not self.unstated or figure.line > (above := self.unstated[-1]).line + 1:
            return
        is_angle = self._is_angle or bool(_ANGLE_NAME.search(above.name))
        calculation = Calculation(figure, self.calculations[above].expressions, is_angle)
        if (
            above.name and name_key(above.name) == name_key(self.chain.name)
        ) or calculation.holding:
            self.chain.name = self.chain.name or above.name
            self.calculations[figure] = calculation
            del self.calculations[self.unstated.pop()]

    def _call(self, token: Token, name: str) -> None:
        if token.figure and name:
            token.figure.name = name
            self.named[name_key(name)] = token.figure
            # `Final KG` is what a later `KG` means.
            if not name.startswith(("tan", "sin", "cos")):
                self.named[name_key(name).rpartition(" ")[2]] = token.figure

    def _add_expression(self, run: Run) -> None:
        chain = self.chain
        for before, token in zip([None, *run], run, strict=False):
            if token.figure and token is not chain.value:
                token.figure.is_operand = True
                is_negated = before and before.kind == "operator" and "-" in before.text
                token.figure.sign = -1 if is_negated and before is run[0] else 0
        expression = Expression(run, self.named)
        if chain.waiting:
            self._note_equation(chain.waiting[-1], expression)
        elif chain.value:
            self._note_equation(Expression([chain.value], {}), expression)
        chain.waiting.append(expression)

    def _note_equation(self, left: Expression, right: Expression) -> None:
        unknowns = {*left.unknowns.values(), *right.unknowns.values()}
        if len(unknowns) == 1 and left.line and right.line:
            self._equations.setdefault(unknowns.pop(), []).append((left, right))

    def _end_chain(self) -> None:
        chain, is_angle = self.chain, self._is_angle
        self.chain = _Chain()
        usable = [each for each in chain.waiting if each.line and not each.unknowns]
        if not (usable := usable[-_MOST_EXPRESSIONS:]):
            return
        stated = chain.value and chain.value.figure
        if stated and stated not in self.calculations:
            # The value came first, as in `1000 = 200 x 5`.
            calculation = Calculation(stated, usable, is_angle)
            if calculation.holding:
                self.calculations[stated] = calculation
                return
        if figure := self._unstated(usable, chain.name):
            self.unstated.append(figure)

    def _unstated(self, expressions: Sequence[Expression], name: str) -> Figure | None:
        last = expressions[-1]
        is_arithmetic = not last.has_names and len(last.operands) > 1
        value = outcome(last.as_written, last.values) if last.as_written and is_arithmetic else 0
        if not 1e-12 < abs(value) < 1e15:
            return None
        size = round_to_figures(abs(value), _FIGURES)
        figure = Figure(
            last.line, 0, 0, size, 2 * half_unit(size, _FIGURES), -(value < 0), name=name
        )
        self.calculations[figure] = Calculation(figure, expressions)
        return figure


def _runs(tokens: Sequence[Token]) -> Iterator[Run]:
    """An empty run stands for an equals sign."""
    run: Run = []
    depth, is_a_sum = 0, any(token.kind == "=" for token in tokens)
    for token, after in zip(tokens, [*tokens[1:], None], strict=True):
        is_equals = token.kind == "=" and (token.text != ":" or _is_a_name(run))
        if token.kind in ("=", "break"):
            yield from filter(None, [run])
            if is_equals:
                yield []
            run, depth = [], 0
            continue
        is_in_a_function = len(run) > 1 and (run[-2].kind, run[-1].kind) == ("function", "power")
        if (
            run
            and not is_in_a_function
            and _begins_anew(run[-1], token, after, is_a_sum or depth > 0)
        ):
            yield run
            run, depth = [], 0
        depth += (token.kind == "(") - (token.kind == ")")
        run.append(token)
    yield from filter(None, [run])


def _begins_anew(last: Token, token: Token, after: Token | None, is_a_sum: bool) -> bool:
    """Two things with only a space between them are two, as in the row of a table."""
    if last.kind not in _ENDS:
        return False
    is_spaced = token.start > last.end
    if token.kind == "operator":
        is_attached = after is not None and after.start == token.end
        is_a_sign = token.text in "+-" and is_spaced and is_attached and not is_a_sum
        return is_a_sign or token.text.startswith("(")
    if token.kind == "(":
        return last.kind == "name" and (is_spaced or len(last.text) > 3) and not is_a_sum
    if token.kind == "name":
        return is_spaced
    return token.kind == "number" and (is_spaced or last.kind != ")")


def _lone_figure(run: Run) -> Token | None:
    """With no more than a sign and brackets."""
    parts = [token for token in run[:MOST_TOKENS] if token.kind not in "()"]
    is_signed = len(parts) == 2 and parts[0].text.strip("()") in ("+", "-")
    return parts[-1] if (len(parts) == 1 or is_signed) and parts[-1].figure else None


def _is_a_name(run: Run) -> bool:
    """As `GM`, `tan θ` and `Σf(A)`."""
    kinds = {token.kind for token in run}
    return bool(kinds & {"name", "function"}) and kinds.isdisjoint(("number", "operator"))


def _decimal_mark(text: str, elsewhere: str | None) -> str:
    """A number with three digits after its mark shows nothing, unless it begins with a zero."""
    marks = "".join(first + second for first, second in _CLEAR_MARK.findall(text))
    if not marks:
        return elsewhere or "."
    return "," if marks.count(",") > marks.count(".") else "."
