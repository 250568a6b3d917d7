"""A judged script with its errors explained and priced."""

import math
from collections.abc import Mapping
from functools import cached_property

from grader.marking.empty_working import FILLER_SHARE
from grader.marking.errors.cause import Cause
from grader.marking.errors.explaining import Causes, describe_slip, explain
from grader.marking.implied_blanks import implied_blanks, zero_dashes
from grader.marking.judging import Judgement
from grader.marking.pricing import Bill
from problems.worksheet.layout import Cell


class Assessment:
    """Under the scheme `cells` a mark needs no explanation, so that waits until it is asked for."""

    def __init__(self, judgement: Judgement, inherited: Mapping[str, str] | None = None) -> None:
        self.judgement = judgement
        self.inherited = {
            id: source
            for id, source in (inherited or {}).items()
            if id in judgement.script.numbers and not judgement.is_faulted(id)
        }
        """The right cells that rest on a wrong answer to an earlier problem, and which that is."""
        self._described: Causes = {}
        self.dashes = zero_dashes(judgement)
        self.implied = {} if judgement.by_cells else implied_blanks(judgement, self.dashes)
        """The cells that earn marks with no number in them, and the errors that each rests on."""
        cells, written = judgement.script.cells, judgement.comparer.written
        offered = out_of = judgement.worksheet.layout.keyed_marks
        if len(written) < len(cells):
            offered = math.fsum(cells[id].marks for id in (*written, *self.implied))
        self.lost = self.bill.lost if judgement.wrong and not judgement.by_cells else {}
        """By cell, under a scheme that prices each error."""
        lost = judgement.lost if judgement.by_cells else sum(self.lost.values())
        lost += sum(
            self._kept(cells[id]) * (1 - judgement.rules.follow_through) for id in self.inherited
        )
        self.score = uncapped = max(0.0, round(offered - lost, 6))
        if judgement.is_filler:
            self.score = min(uncapped, round(FILLER_SHARE * out_of, 6))
        self._share = self.score / uncapped if self.score else 0.0

    @cached_property
    def bill(self) -> Bill:
        return Bill(self.judgement, explain(self.judgement), self.implied)

    @property
    def plainly_right(self) -> set[str]:
        """The written cells that match the key and keep all their marks, as most do."""
        written = self.judgement.comparer.written
        others = self.judgement.findings, self.inherited, self.lost
        return set(written).difference(*others) if self._share == 1 else set()

    def cause_in_words(self, cell: Cell) -> Cause:
        cause = self.bill.causes[cell.id]
        if cause.is_presumed and cell.id not in self._described:
            self._described[cell.id] = describe_slip(self.judgement, cell) or cause
        return self._described.get(cell.id, cause)

    def earned(self, cell: Cell) -> float:
        share = self.judgement.rules.follow_through if cell.id in self.inherited else 1
        return self._kept(cell) * share * self._share

    def _kept(self, cell: Cell) -> float:
        judgement = self.judgement
        if judgement.by_cells:
            return judgement.earned(cell)
        if cell.id not in judgement.comparer.written and cell.id not in self.implied:
            return 0.0
        lost = self.lost.get(cell.id, 0.0)
        return 0.0 if lost > cell.marks - 1e-9 else cell.marks - lost
