"""A student's own numbers carried through the worksheet, and how far rounding can move them."""

import math
from collections.abc import Callable, Iterator, Mapping

from problems.formula.evaluate import ARITHMETIC_ERRORS
from problems.numbers import round_to_figures
from problems.worksheet.graph import Node

Span = tuple[float, float]


class Values(dict[str, float]):
    """Works a cell out when it is first asked for."""

    def __init__(self, nodes: Mapping[str, Node], known: Mapping[str, float]) -> None:
        super().__init__(known)
        self.nodes = nodes

    def __missing__(self, id: str) -> float:
        value: float = self.nodes[id].compute(self)
        self[id] = value
        return value


class Working(Values):
    """Written cells stand as written; a skipped one is worked out from them."""

    def __init__(
        self,
        nodes: Mapping[str, Node],
        known: Mapping[str, float],
        written: Mapping[str, float],
        written_span: Callable[[str], Span],
        figures: int,
    ) -> None:
        super().__init__(nodes, known)
        self.update(written)
        self._known = known
        self._written = written
        self._written_span = written_span
        self._figures = figures
        self._spans: dict[str, Span] = {}
        self._exact: dict[str, bool] = {}

    def with_formulas(self, nodes: Mapping[str, Node]) -> "Working":
        return self._like({**self.nodes, **nodes}, self._written)

    def without(self, cells: list[str]) -> "Working":
        return self._like(self.nodes, {id: v for id, v in self._written.items() if id not in cells})

    def _like(self, nodes: Mapping[str, Node], written: Mapping[str, float]) -> "Working":
        return Working(nodes, self._known, written, self._written_span, self._figures)

    def outcome(self, node: Node) -> float | None:
        """What a formula gives on these numbers, if anything."""
        try:
            value: float = node.compute(self)
        except ARITHMETIC_ERRORS:
            return None
        return value if math.isfinite(value) else None

    def behind(self, node: Node) -> Iterator[str]:
        """The cells that a formula reads, and those behind the ones that were skipped."""
        seen: set[str] = set()
        waiting = list(reversed(node.inputs))
        while waiting:
            if (id := waiting.pop()) not in seen:
                seen.add(id)
                yield id
                if id not in self._written:
                    waiting.extend(reversed(self.nodes[id].inputs))

    def sources(self, node: Node) -> list[str]:
        """The written cells that a formula rests on."""
        return [id for id in self.behind(node) if id in self._written]

    def reach(self, node: Node, centre: float) -> Span:
        """The values that a formula can give as its inputs range over what they stand for."""
        results = [centre]
        lowering: dict[str, float] = {}
        raising: dict[str, float] = {}
        for id in node.inputs:
            low, high = self._span(id)
            if low < high:
                ends = self._trial(node, {id: low}, centre), self._trial(node, {id: high}, centre)
                lowering[id], raising[id] = (low, high) if ends[0] <= ends[1] else (high, low)
                results.extend(ends)
        if len(raising) > 1:
            # Over spans this narrow a formula is monotonic, so its extremes are at two corners.
            results += self._trial(node, lowering, centre), self._trial(node, raising, centre)
        return min(results), max(results)

    def _trial(self, node: Node, changes: Mapping[str, float], otherwise: float) -> float:
        before = {id: self[id] for id in changes}
        self.update(changes)
        value = self.outcome(node)
        self.update(before)
        return otherwise if value is None else value

    def _span(self, id: str) -> Span:
        if id not in self._spans:
            if id not in self._written:
                self._spans[id] = self._skipped_span(id)
            elif self._is_exact(id):
                self._spans[id] = self[id], self[id]
            else:
                self._spans[id] = self._written_span(id)
        return self._spans[id]

    def _skipped_span(self, id: str) -> Span:
        """It may have been worked, and rounded, on the student's own paper."""
        centre = self.outcome(self.nodes[id])
        if centre is None:
            return 0.0, 0.0
        low, high = self.reach(self.nodes[id], centre)
        # A tie may have gone either way.
        rounded_low = round_to_figures(low - abs(low) * 1e-12, self._figures)
        rounded_high = round_to_figures(high + abs(high) * 1e-12, self._figures)
        return min(low, rounded_low), max(high, rounded_high)

    def _is_exact(self, id: str) -> bool:
        """Nothing was rounded on the way to it, so 33.6 means 33.6 and not 33.55 to 33.65."""
        if id not in self._exact:
            if id in self._written:
                node = self.nodes[id]
                value = self.outcome(node)
                is_exact = value is not None and math.isclose(value, self[id], rel_tol=1e-12)
                self._exact[id] = is_exact and all(map(self._is_exact, node.inputs))
            else:
                low, high = self._span(id)
                self._exact[id] = math.isclose(low, high, rel_tol=1e-12)
        return self._exact[id]
