"""A cause for each wrong cell, with the fewest assumptions."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from grader.marking.diagnosis import SWAPPED, TOO_FEW_FIGURES, too_few_figures
from grader.marking.errors import slips
from grader.marking.errors.cause import JUDGEMENT, OTHER_FORMULA, Cause, named_cause
from grader.marking.errors.column_patterns import column_pattern, equal_spacing
from grader.marking.errors.fitting import WrittenValue
from grader.marking.errors.miscopies import Miscopies
from grader.marking.errors.other_formulas import find_formula
from grader.marking.judging import Judgement
from grader.marking.rules import ErrorKind
from problems.template.template import Template, once_per_template
from problems.worksheet.graph import RADIANS
from problems.worksheet.layout import Cell, Layout

Causes = dict[str, Cause]

_RIGHT_FOR_EACH_SLIP = 3
_SEVERAL = "It fits more than one wrong formula. Check yours, factor by factor."
_RULED = "Your instructor takes it for a slip of the pen or the keypad."
_SAME_FACTOR = "It is out by the same factor as an earlier step, so it is taken for that error."
_AGAINST = "It goes against your own figures."


def explain(judgement: Judgement) -> Causes:
    """By cell id, in working order."""
    causes = _Explainer(judgement).causes()
    ruled = {causes[id].error for id in judgement.rules.ruled_slips if id in causes}
    for id, cause in causes.items():
        if cause.kind == "unexplained" and cause.error in ruled:
            causes[id] = Cause("slip", cause.error, None, _RULED)
    return {id: causes[id] for id in judgement.findings if id in causes}


def describe_slip(judgement: Judgement, cell: Cell) -> Cause | None:
    """A cell in a right column is a slip however it came about, so no mark waits for this."""
    return _Explainer(judgement).alone(WrittenValue(judgement.comparer, cell), is_step=False)


class _Explainer:
    def __init__(self, judgement: Judgement) -> None:
        self.judgement = judgement
        self.comparer = judgement.comparer
        self.found: Causes = {}

    def causes(self) -> Causes:
        judgement, found = self.judgement, self.found
        if judgement.is_mostly_wrong:
            wrong = (cell for cells in judgement.wrong.values() for cell in cells)
            return {cell.id: Cause("unexplained", cell.group) for cell in wrong}
        columns = []
        for cells in judgement.wrong.values():
            found |= {cell.id: cause for cell in cells if (cause := self._plain(cell))}
            found |= self._named([cell for cell in cells if cell.id not in found])
            left = (cell for cell in cells if cell.id not in found)
            columns.append([WrittenValue(self.comparer, cell) for cell in left])
        if sum(map(bool, columns)) > 1:
            found |= self._miscopies.find_shared([entry for column in columns for entry in column])
        for column in columns:
            if column := self._left(column):
                self._column(column)
        self._join_repeated_factors()
        self._doubt_lone_fits()
        return found

    def _join_repeated_factors(self) -> None:
        """A step that is out by the factor of an earlier error of principle repeats that error."""
        wrong = (cells[0] for cells in self.judgement.wrong.values())
        steps = [cell for cell in wrong if cell.kind.is_number and not cell.table]
        earlier: list[tuple[float, Cause]] = []
        if len(steps) < 2:
            return
        for cell in steps:
            entry, cause = WrittenValue(self.comparer, cell), self.found[cell.id]
            if not (entry.value and entry.expected):
                continue
            is_open = cause.kind == "unexplained" or cause.mistake == OTHER_FORMULA
            can_repeat = is_open and len(entry.digits) > 1
            for factor, first in earlier:
                if can_repeat and entry.fits(factor * entry.expected, loosely=True):
                    self.found[cell.id] = first._replace(sentence=cause.sentence or _SAME_FACTOR)
                    break
            if cause.kind == "principle":
                earlier.append((entry.value / entry.expected, self.found[cell.id]))

    def _doubt_lone_fits(self) -> None:
        """Among numbers that are mostly unexplained, one that fits something is chance."""
        sizes = Counter(cause.error for cause in self.found.values())
        unexplained = {cause.error for cause in self.found.values() if cause.kind == "unexplained"}
        if 2 * len(unexplained) <= len(sizes):
            return
        for id, cause in self.found.items():
            is_named = cause.mistake in self.judgement.variant.mistakes
            is_guess = cause.kind == "slip" or cause.mistake == OTHER_FORMULA
            if is_guess and sizes[cause.error] == 1 and not is_named:
                self.found[id] = Cause("unexplained", id)

    @cached_property
    def _miscopies(self) -> Miscopies:
        return Miscopies(self.comparer)

    def _plain(self, cell: Cell) -> Cause | None:
        finding, script = self.judgement.findings[cell.id], self.judgement.script
        if finding.empty_source:
            return Cause("unexplained", ("empty working", finding.empty_source))
        if cell.id in script.wrong_units:
            entry = WrittenValue(self.comparer, cell)
            kind: ErrorKind = "slip" if slips.is_near_miss(entry) else "unexplained"
            return Cause(kind, (cell.group, kind), "wrong-unit", script.reading(cell.id).reason)
        if cell.kind.yes_no and not self.judgement.diagnoser.named_matches(cell):
            if any(id in self.comparer.written for id in self.judgement.inputs(cell)):
                return Cause("principle", JUDGEMENT, JUDGEMENT, _AGAINST)
            return Cause("unexplained", cell.id)
        return None

    def _named(self, cells: list[Cell]) -> Causes:
        judgement, diagnoser = self.judgement, self.judgement.diagnoser
        matched = [cell for cell in cells if diagnoser.named_matches(cell)]
        named = [(cell, found) for cell in matched if (found := diagnoser.diagnosis(cell))]
        counts, causes = Counter(found.mistake for _, found in named), {}
        for cell, diagnosis in named:
            mistake, is_lone = diagnosis.mistake, counts[diagnosis.mistake] == 1
            if is_lone and len(cells) > 2 and len(named) == 1:
                # One fit among many misfits is chance.
                continue
            if is_lone and self._is_rather_a_swap(cell, mistake):
                continue
            is_slip = mistake in judgement.variant.template.careless_mistakes or (
                is_lone and self._is_avoided_elsewhere(cell, mistake)
            )
            kind: ErrorKind = "slip" if is_slip else "principle"
            causes[cell.id] = named_cause(kind, mistake, diagnosis.sentence)
        return causes

    def _is_rather_a_swap(self, cell: Cell, mistake: str) -> bool:
        """Swapped digits that fit exactly come before a mistake that is only within tolerance."""
        entry = WrittenValue(self.comparer, cell)
        is_exact = entry.fits(self.judgement.diagnoser.outcome(cell, mistake))
        return not is_exact and slips.swapped_digits(entry, 4) is not None

    def _is_avoided_elsewhere(self, cell: Cell, mistake: str) -> bool:
        """Whether another cell of its column shows that the student knows better."""
        nodes = self.judgement.worksheet.mistakes[mistake]
        at_risk = (other for other in self._right(cell) if other.id in nodes)
        return not all(self.judgement.diagnoser.made(other, mistake, nodes) for other in at_risk)

    def _right(self, cell: Cell) -> list[Cell]:
        """The cells of its column that share its formula, and are written and not wrong."""
        if cell.row_index is None:
            return []
        layout = self.judgement.worksheet.layout
        column = _siblings(layout.template, layout, cell.id)
        wrong = {other.id for other in self.judgement.wrong[cell.group]}
        return [row for row in column if row.id in self.comparer.written and row.id not in wrong]

    def _column(self, wrong: list[WrittenValue]) -> None:
        """A step is a column of one."""
        found, first = self.found, wrong[0].cell
        right = self._right(first)
        rounded = [entry for entry in wrong if slips.is_rounded(entry)]
        if 2 * len(rounded) >= len(wrong):
            for entry in rounded:
                sentence = too_few_figures(entry.cell, self.comparer.figures)
                found[entry.cell.id] = named_cause("precision", TOO_FEW_FIGURES, sentence)
        if len(wrong := self._left(wrong)) > 1:
            found |= self._shared(wrong, right)
        wrong = self._left(wrong)
        is_step = len(self.judgement.wrong[first.group]) == 1 and not right
        if not is_step and (len(wrong) == 1 or len(right) >= _RIGHT_FOR_EACH_SLIP * len(wrong)):
            for entry in wrong:
                found[entry.cell.id] = Cause("slip", entry.cell.id, is_presumed=True)
            return
        alone = {entry.cell.id: self.alone(entry, is_step) for entry in wrong}
        is_mostly_slips = 2 * sum(cause is None for cause in alone.values()) < len(alone)
        for id, cause in alone.items():
            found[id] = cause if cause and is_mostly_slips else Cause("unexplained", first.group)

    def _left(self, entries: Sequence[WrittenValue]) -> list[WrittenValue]:
        return [entry for entry in entries if entry.cell.id not in self.found]

    def _shared(self, wrong: list[WrittenValue], right: list[Cell]) -> Causes:
        """One cause for several cells of a column."""
        comparer, group = self.comparer, wrong[0].cell.group
        others = [WrittenValue(comparer, cell) for cell in right]
        if spacing := equal_spacing([*wrong, *others]):
            return {entry.cell.id: spacing for entry in wrong}
        diagnoses = {self.judgement.diagnoser.diagnosis(entry.cell) for entry in wrong}
        common = diagnoses.pop() if len(diagnoses) == 1 else None
        if common and common.mistake == "flipped-sign" and all(entry.value > 0 for entry in wrong):
            sentence = "The signs were ignored: some of these values are negative."
            cause: Cause | None = Cause("principle", "signs", common.mistake, sentence)
        elif common and common.mistake in (RADIANS, "mixed-conventions", "flipped-sign"):
            cause = Cause("principle", common, common.mistake, common.sentence)
        elif causes := (
            find_formula(comparer, wrong)
            or self._miscopies.find(wrong)
            or (len(wrong) > 2 and find_formula(comparer, wrong, loosely=True))
        ):
            return causes
        elif common and common is not SWAPPED:
            kind: ErrorKind = "slip" if all(map(slips.is_near_miss, wrong)) else "principle"
            cause = Cause(kind, group, common.mistake, common.sentence)
        else:
            cause = column_pattern(wrong, others)
        return {entry.cell.id: cause for entry in wrong} if cause else {}

    def alone(self, entry: WrittenValue, is_step: bool) -> Cause | None:
        id, diagnosis = entry.cell.id, self.judgement.diagnoser.common_slip(entry.cell)
        if is_step and len(self.judgement.diagnoser.named_matches(entry.cell)) > 1:
            return Cause("principle", id, None, _SEVERAL)
        if diagnosis and diagnosis.mistake == RADIANS and is_step:
            return Cause("principle", diagnosis, RADIANS, diagnosis.sentence)
        if diagnosis and diagnosis.mistake == "flipped-sign" and not slips.is_sign_slip(entry):
            return Cause("principle", id, diagnosis.mistake, diagnosis.sentence)
        slip = diagnosis and Cause("slip", id, diagnosis.mistake, diagnosis.sentence)
        if slip and not (is_step and slip.mistake == "power-of-ten"):
            return slip
        if cause := slips.swapped_digits(entry, 3) or slips.slip_in_sum(entry):
            return cause
        found = find_formula(self.comparer, [entry]) if is_step else {}
        # A factor of ten is a misplaced point, unless the formula has a unit to convert.
        if found and (not slip or found[id].is_unit_unconverted):
            return found[id]
        cause = slip or slips.swapped_digits(entry) or slips.changed_digit(entry)
        cause = cause or self._miscopies.find([entry]).get(id)
        return cause or (Cause("slip", id, is_presumed=True) if slips.is_near_miss(entry) else None)


@once_per_template
def _siblings(_: Template, layout: Layout, id: str) -> list[Cell]:
    column = (layout.cells[name.id] for name in layout.symbols[layout.cells[id].group])
    return [cell for cell in column if cell.owner == layout.cells[id].owner]
