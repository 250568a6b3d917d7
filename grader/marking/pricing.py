"""What each error costs, and so what each cell earns."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from grader.marking.errors.cause import JUDGEMENT, Cause
from grader.marking.judging import RIGHT, Judgement
from grader.marking.rules import Verdict

_PRECISION = 0.5
"""Of what a slip would cost."""
_JUDGEMENT = 0.6
"""Of the least that an error of principle costs."""
_ABSURD = 0.1
"""Of the problem: what impossible results may add to the limit of the error behind them."""


@dataclass(eq=False)
class Charge:
    """One error, and the marks that it takes from each cell."""

    cause: Cause
    cells: list[str] = field(default_factory=list)
    resting: list[str] = field(default_factory=list)
    """The later cells that follow from it."""
    taken: dict[str, float] = field(default_factory=dict)

    @property
    def cost(self) -> float:
        return sum(self.taken.values())


class Bill:
    def __init__(
        self,
        judgement: Judgement,
        causes: Mapping[str, Cause],
        implied: Mapping[str, tuple[str, ...]],
    ) -> None:
        self.judgement, self.causes, self.implied = judgement, causes, implied
        self.rules, self.cells = judgement.rules, judgement.script.cells
        self.out_of = judgement.worksheet.layout.keyed_marks
        self.lost: dict[str, float] = {}
        """By cell, of those that are written or implied."""
        charges: dict[Hashable, Charge] = {}
        self.charge_of: dict[str, Charge] = {}
        for id, cause in causes.items():
            self.charge_of[id] = charges.setdefault(cause.error, Charge(cause))
            self.charge_of[id].cells.append(id)
        self.charges = list(charges.values())
        if charges:
            self._price()

    def _price(self) -> None:
        knock_on = self._knock_on()
        if self.judgement.by_cells:
            earned, cells = self.judgement.earned, self.cells
            for charge in self.charges:
                self._take(charge, {id: cells[id].marks - earned(cells[id]) for id in charge.cells})
            return
        for charge in self.charges:
            own = {id: self.cells[id].marks for id in charge.cells}
            most, most_with_rest = self._most(charge, sum(own.values()))
            if charge.cause.kind != "unexplained":
                absurd = sum(marks for id, marks in charge.taken.items() if self._is_absurd(id))
                most = most_with_rest = most - max(0.0, absurd - _ABSURD * self.out_of)
            spent = self._take(charge, own, most)
            self._take(charge, knock_on.get(charge, {}), most_with_rest - spent)
        for charge in self.charges:
            if (least := self._least(charge)) > charge.cost:
                for ids in self._cells_to_charge(charge):
                    left = {id: self.cells[id].marks - self.lost.get(id, 0.0) for id in ids}
                    self._take(charge, left, least - charge.cost)

    def _knock_on(self) -> dict[Charge, dict[str, float]]:
        """What right working loses for resting on each error. The worst error sets its share."""
        prices, findings = self.rules.prices, self.judgement.findings
        shares = {"principle": prices.after_principle, "unexplained": prices.after_unexplained}
        losses: dict[Charge, dict[str, float]] = {}
        following = {
            id: finding.origins
            for id, finding in findings.items()
            if finding.verdict is Verdict.FOLLOW_THROUGH and not finding.repeats
        }
        for id, origins in (following | dict(self.implied)).items():
            charges = list(dict.fromkeys(self.charge_of[origin] for origin in origins))
            marks = self.cells[id].marks
            kept = 0.0 if self._is_absurd(id) else self.rules.follow_through
            share = min((shares.get(charge.cause.kind, 1.0) for charge in charges), default=1.0)
            worst = [charge for charge in charges if shares.get(charge.cause.kind) == share]
            for charge in charges:
                charge.resting.append(id)
                if kept < 1:
                    self._take(charge, {id: marks * (1 - kept) / len(charges)})
            for charge in worst:
                losses.setdefault(charge, {})[id] = marks * kept * (1 - share) / len(worst)
        return losses

    def _is_absurd(self, id: str) -> bool:
        return self.judgement.findings.get(id, RIGHT).is_impossible

    def _most(self, charge: Charge, own: float) -> tuple[float, float]:
        """The most that its own cells can lose, and that all can."""
        cause, prices = charge.cause, self.rules.prices
        if cause.kind == "unexplained":
            is_lone = sum(other.cause.kind == cause.kind for other in self.charge_of.values()) == 1
            # One stray value is at worst an error of principle that we cannot name.
            return own, self.out_of * (prices.principle_most if is_lone else 1)
        most = self.out_of * (
            prices.principle_most if cause.kind == "principle" else prices.slip_most
        )
        if cause.kind == "precision":
            most = _PRECISION * min(own, most)
        elif own > most and not all(self._can_be_spared(id, cause) for id in charge.cells):
            most = own
        return most, most

    def _can_be_spared(self, id: str, cause: Cause) -> bool:
        """Whether a wrong cell may keep some marks. A close guess with no working may not."""
        judgement, cell = self.judgement, self.cells[id]
        if not cell.kind.is_number or judgement.is_impossible(cell):
            return False
        has_right_work = judgement.wrong_count < len(judgement.script.numbers)
        return not cause.is_presumed or (has_right_work and judgement.shows_working(cell))

    def _least(self, charge: Charge) -> float:
        cause, prices = charge.cause, self.rules.prices
        if all(self.cells[id].kind.is_worded for id in charge.cells):
            return 0.0  # A wrong option or word costs its own marks, and no other cell's.
        if cause.kind == "principle":
            share = _JUDGEMENT if cause.mistake == JUDGEMENT else 1
            return self.out_of * prices.principle_least * share
        if cause.kind == "precision":
            return 0.0
        return self.out_of * prices.slip_least

    def _cells_to_charge(self, charge: Charge) -> Iterator[Iterable[str]]:
        """Where a cell's own marks fall short of the price: the working after it, then before."""
        earning = {**self.judgement.comparer.written, **self.implied}
        yield charge.resting
        behind, nodes = set(charge.cells), self.judgement.worksheet.nodes
        for id in reversed(nodes):
            if id in behind:
                behind.update(nodes[id].inputs)
        yield [id for id in earning if id in behind]
        if self.rules.scheme == "deck-officer":
            yield earning

    def _take(self, charge: Charge, losses: Mapping[str, float], most: float = 1e9) -> float:
        """Each loss in proportion, where together they are over `most`."""
        total = sum(losses.values())
        if total <= 0 or most <= 1e-9:
            return 0.0
        scale = min(1.0, most / total)
        for id, loss in losses.items():
            if loss > 0:
                charge.taken[id] = charge.taken.get(id, 0.0) + loss * scale
                self.lost[id] = self.lost.get(id, 0.0) + loss * scale
        return total * scale
