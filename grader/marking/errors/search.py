"""The cheapest set of edits that gives all of a student's wrong values."""

import math
from collections.abc import Collection, Hashable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from grader.marking.errors import edit as costs
from grader.marking.errors.columns import column_patterns
from grader.marking.errors.edit import JUDGEMENT, MISCOPIED, Edit, Error
from grader.marking.errors.formulas import changed_formulas, invented_formulas, named_mistakes
from grader.marking.errors.methods import in_the_light_of
from grader.marking.errors.miscopies import miscopies
from grader.marking.errors.slips import is_near_miss, slips, unexplained
from grader.marking.errors.wrong_values import WrittenValue, WrongColumn
from grader.marking.judging import Judgement
from grader.marking.rules import ErrorKind
from problems.worksheet.layout import Cell

GENERATORS = (slips, changed_formulas, invented_formulas, miscopies, column_patterns)
"""Each proposes edits for the wrong cells. A new kind of error is one more of these."""
_MOST_RIVALS = 8
"""Among more shared edits than this, the best is taken without trying to do without it."""
_NOTHING = Edit(None, math.inf, {}, "unexplained")

Choice = dict[str, tuple[float, Edit]]
"""For each wrong cell, its edit and what that costs there."""


class Search:
    """Of one script, under one combination of choices."""

    def __init__(self, judgement: Judgement) -> None:
        self.judgement = judgement

    @cached_property
    def _edits(self) -> list[Edit]:
        judgement, found, columns = self.judgement, list[Edit](), []
        for cells in judgement.wrong.values():
            certain = {cell.id: edit for cell in cells if (edit := self._certain(cell))}
            found += certain.values()
            if left := [cell for cell in cells if cell.id not in certain]:
                columns.append(WrongColumn(judgement, left))
        found += unexplained(columns)
        if not judgement.is_mostly_wrong:
            found += (named := list(named_mistakes(columns)))
            if not any(_is_beyond_doubt(edit, judgement) for edit in named):
                found += (edit for generate in GENERATORS for edit in generate(columns))
        if evidence := judgement.script.evidence:
            found = list(in_the_light_of(evidence, found, judgement.variant.mistakes))
        edits: dict[Hashable, Edit] = {}
        for edit in found:
            if (same := edits.setdefault(edit.key, edit)) is not edit:
                same.fits |= edit.fits
                same.made_in += edit.made_in
                same.cost = min(same.cost, edit.cost)
        return list(edits.values())

    def _certain(self, cell: Cell) -> Edit | None:
        """Where the verdict itself says what is wrong."""
        judgement, fits = self.judgement, {cell.id: 0.0}
        if source := judgement.findings[cell.id].empty_source:
            return Edit((source, "empty"), costs.UNEXPLAINED, {cell.id: 1.0}, "unexplained")
        if cell.id in judgement.script.wrong_units:
            is_slip = is_near_miss(WrittenValue(judgement.comparer, cell))
            kind: ErrorKind = "slip" if is_slip else "unexplained"
            words = judgement.script.reading(cell.id).reason
            return Edit((cell.group, kind), 0.0, fits, kind, "wrong-unit", words, True)
        evidence = judgement.script.evidence
        if evidence and (fault := evidence.faults.get(cell.id)) and fault.kind == "slip":
            return Edit(fault.key, 0.0, fits, "slip", fault.mistake, fault.words, True)
        is_judgement = cell.kind.yes_no and not judgement.has_named_mistake(cell)
        if is_judgement and any(
            id in judgement.comparer.written for id in judgement.worksheet.asked_inputs(cell.id)
        ):
            words = "It goes against your own figures."
            return Edit(JUDGEMENT, costs.UNEXPLAINED, fits, "principle", JUDGEMENT, words, True)
        return None

    @cached_property
    def _best(self) -> tuple[float, Choice]:
        return _cheapest(self._edits, self.judgement.slips)

    @cached_property
    def cost(self) -> float:
        cost, choice = self._best
        is_unusual = self.judgement.worksheet is not self.judgement.variant.worksheet
        cost += costs.AN_ERROR * len({edit for _, edit in choice.values()})
        cost += costs.SIGN_LEFT_OUT * bool(self.judgement.comparer.negated)
        return cost + costs.CONVENTION * is_unusual

    @cached_property
    def errors(self) -> list[Error]:
        """In working order. The unexplained cells of a column are one error."""
        covered: dict[Edit, list[str]] = {}
        for id in self.judgement.slips:
            covered.setdefault(self._best[1][id][1], []).append(id)
        errors: dict[Hashable, Error] = {}
        for edit, cells in self._with_one_cause(covered).items():
            error, key = self._as_error(edit, cells), edit.key
            if error.kind == "unexplained" and not error.mistake:
                key = self.judgement.script.cells[cells[0]].group
            if key in errors:
                error = replace(error, cells=errors[key].cells + error.cells)
            errors[key] = error
        return list(errors.values())

    def _with_one_cause(self, covered: dict[Edit, list[str]]) -> dict[Edit, list[str]]:
        """One misread given can look like a named mistake in each formula that reads it."""
        named = [edit for edit in covered if edit.mistake in self.judgement.variant.mistakes]
        if len(named) < 2:
            return covered
        for misread in (edit for edit in self._edits if edit.mistake == MISCOPIED):
            caused = [edit for edit in named if all(id in misread.fits for id in covered[edit])]
            if len(caused) > 1:
                for later in caused[1:]:
                    caused[0].fits |= later.fits
                    covered[caused[0]] += covered.pop(later)
                break
        return covered

    def _as_error(self, edit: Edit, cells: list[str]) -> Error:
        """An edit that does not clearly beat the next best account is not put into words."""
        judgement, kind = self.judgement, edit.kind
        shows_working = judgement.shows_working(judgement.script.cells[cells[0]])
        evidence = judgement.script.evidence
        has_right_work = judgement.wrong_count < len(judgement.script.numbers)
        has_right_work |= bool(evidence and cells[0] in evidence.faults)
        if kind == "slip" and not (shows_working and has_right_work):
            kind = "unexplained"  # A close answer with nothing behind it may as well be a guess.
        if edit.mistake:
            # A pattern in a column may be the very mark of this cause, and so is no rival to it.
            others = [
                other
                for other in self._edits
                if other is not edit and not (other.is_description and other.kind == "principle")
            ]
            rival_cost, rivals = _cheapest(others, cells)
            lead = rival_cost - edit.cost - sum(edit.fits[id] for id in cells)
            is_clear = lead >= costs.CLEAR_LEAD - 1e-9
            if is_clear or (edit.is_description and (edit.kind != "slip" or shows_working)):
                words = edit.words if isinstance(edit.words, str) else edit.words()
                kind = edit.kind if is_clear else kind
                return Error(tuple(cells), kind, edit.mistake, words, edit.made_in)
            if edit.kind == "slip" and kind != "slip":
                # Which slip it was is in doubt, but not that it was one.
                graver, _ = _cheapest([other for other in others if other.kind != "slip"], cells)
                kind = "slip" if lead + graver - rival_cost >= costs.CLEAR_LEAD - 1e-9 else kind
            is_open = all(rival.kind == "unexplained" for _, rival in rivals.values())
            if kind == "principle" and is_open and lead < costs.FAIR_LEAD:
                kind = "unexplained"
        return Error(tuple(cells), kind, made_in=edit.made_in)


def _is_beyond_doubt(edit: Edit, judgement: Judgement) -> bool:
    """Nothing could come near a named mistake that gives every digit of every wrong cell."""
    is_exact = edit.cost <= costs.NAMED_MISTAKE and not any(edit.fits.values())
    return is_exact and len(edit.fits) == judgement.wrong_count


def _cheapest(edits: Sequence[Edit], cells: Collection[str]) -> tuple[float, Choice]:
    """Each cell takes its own best edit, unless one that several share saves more than it costs."""
    alone: Choice = dict.fromkeys(cells, (math.inf, _NOTHING))
    shared = []
    for edit in edits:
        covered = [id for id in edit.fits if id in alone]
        for id in covered:
            if edit.cost + edit.fits[id] < alone[id][0]:
                alone[id] = edit.cost + edit.fits[id], edit
        if len(covered) > 1:
            shared.append(edit)
    return min(_choices(shared, alone, 0.0), key=lambda found: found[0])


def _choices(shared: Sequence[Edit], choice: Choice, paid: float) -> Iterator[tuple[float, Choice]]:
    """With and without each shared edit that would save something, the greatest saving first."""
    while True:
        savings = {edit: saving for edit in shared if (saving := _saving(edit, choice)) > 0}
        if not savings:
            break
        best, *shared = sorted(savings, key=savings.__getitem__, reverse=True)
        has_rivals = any(not other.fits.keys().isdisjoint(best.fits) for other in shared)
        if has_rivals and len(shared) <= _MOST_RIVALS:
            yield from _choices(shared, choice, paid)
        taken = {
            id: (fit, best) for id, fit in best.fits.items() if id in choice and fit < choice[id][0]
        }
        choice, paid = choice | taken, paid + best.cost
    yield paid + sum(cost for cost, _ in choice.values()), choice


def _saving(edit: Edit, choice: Choice) -> float:
    gains = (choice[id][0] - fit for id, fit in edit.fits.items() if id in choice)
    return sum(gain for gain in gains if gain > 0) - edit.cost
