"""The two ways to price an explanation: a deduction for each error, or cell by cell."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from grader.marking.errors.edit import Error
from grader.marking.explanation import Explanation
from grader.marking.judging import RIGHT, Finding
from grader.marking.pricing.ledger import Ledger
from grader.marking.pricing.price_list import PriceList
from grader.marking.rules import Rules, Verdict

_NO_ONE_MISTAKE = (None, "wrong-pattern", "common-offset")


def price(explanation: Explanation, rules: Rules) -> Ledger:
    ledger = (_by_kind if rules.prices_by_kind else _by_cells)(explanation, rules)
    ledger.cap_filler()
    return ledger


def _by_kind(explanation: Explanation, rules: Rules) -> Ledger:
    ledger = Ledger(explanation, rules)
    if not explanation.errors:
        return ledger
    prices, errors = PriceList(explanation.worksheet, rules), []
    if not rules.prices.is_flat:
        # However many errors there are, right working keeps what it would after invented values.
        right = ledger.offered - sum(prices.marks(error.cells) for error in explanation.errors)
        ledger.spare = ledger.total - rules.prices.after_unexplained * right
    for error in explanation.errors:
        if ledger.cells[error.cells[0]].kind.is_worded:
            ledger.take(error, error.cells)
        else:
            errors.append(error)
    _deduct_unexplained(ledger, prices, [error for error in errors if error.kind == "unexplained"])
    of_principle = (error for error in errors if error.kind == "principle")
    dearest = max(of_principle, key=prices.of, default=None)
    for error in (error for error in errors if error.kind != "unexplained"):
        is_further = error.kind == "principle" and error is not dearest
        _deduct(ledger, prices, error, prices.of(error, is_further=is_further))
    return ledger


def _deduct_unexplained(ledger: Ledger, prices: PriceList, errors: Sequence[Error]) -> None:
    """Such a value earns nothing, and the working from it earns a share. The dearest costs no less
    than an error of principle, and one alone costs no more, beyond its own marks."""
    is_lone = sum(len(error.cells) for error in errors) == 1
    for rank, error in enumerate(sorted(errors, key=prices.of, reverse=True)):
        least = prices.of(replace(error, kind="slip") if rank else error)
        spent = ledger.take(error, error.cells)
        most, share = least if is_lone else prices.out_of, prices.rules.prices.after_unexplained
        spent += ledger.take(error, _following(ledger, error), most - spent, share)
        _deduct(ledger, prices, error, max(least, prices.rounded_up(spent)) - spent)


def _deduct(ledger: Ledger, prices: PriceList, error: Error, marks: float) -> None:
    following, findings = _following(ledger, error), ledger.explanation.findings
    if absurd := [id for id in following if findings.get(id, RIGHT).is_impossible]:
        own = (id for id in absurd if findings[id].origins[0] in error.cells)
        ledger.take(error, own, prices.of_absurdity)
    for ids in _nearest_first(ledger, prices, error, following):
        if (marks := marks - ledger.take(error, ids, marks)) <= 1e-9:
            return


def _nearest_first(
    ledger: Ledger, prices: PriceList, error: Error, following: Sequence[str]
) -> Iterator[Sequence[str]]:
    """Its own cells. Then, in its lettered part, the working after it, the working before it and
    the rest. Another part bears only what is left, and only in cells that rest on the error."""
    cells, findings = ledger.cells, ledger.explanation.findings
    parts = {cells[id].part for id in error.cells}
    yield error.cells
    yield [id for id in following if cells[id].part in parts]
    upheld = {id for id, finding in findings.items() if finding.is_upheld}
    beside = [id for id in ledger.earning if cells[id].part in parts and id not in upheld]
    before = prices.worksheet.before(error.cells)
    yield [id for id in beside if id in before]
    yield beside
    yield from ([*ids] for _, ids in groupby(following, lambda id: cells[id].part))


def _following(ledger: Ledger, error: Error) -> list[str]:
    """The later cells that are wrong, or rest on something wrong."""
    after = ledger.explanation.worksheet.after(error.cells).difference(error.cells)
    return [id for id in ledger.faulted if id in after]


def _by_cells(explanation: Explanation, rules: Rules) -> Ledger:
    """A wrong cell loses its marks, no empty box is implied, and what follows earns in full. A
    mistake that is repeated down a column is charged at its first cell."""
    cells, findings = explanation.worksheet.layout.cells, dict(explanation.findings)
    first_of: dict[str, str] = {}
    for error in (error for error in explanation.errors if error.mistake not in _NO_ONE_MISTAKE):
        firsts: dict[str, str] = {}
        for id in error.cells:
            if (first := firsts.setdefault(cells[id].group, id)) != id:
                first_of[id] = first
                findings[id] = Finding(Verdict.FOLLOW_THROUGH, (first,), repeats=first)
    for id, finding in findings.items():
        origins = dict.fromkeys(first_of.get(origin, origin) for origin in finding.origins)
        findings[id] = finding._replace(origins=tuple(origins))
    implied = explanation.implied.items() if explanation.is_free else ()
    resting = {id: tuple(first_of.get(origin, origin) for origin in on) for id, on in implied}
    ledger = Ledger(replace(explanation, findings=findings, implied=resting), rules)
    for error in explanation.errors:
        ledger.take(error, (id for id in error.cells if id not in first_of))
    return ledger
