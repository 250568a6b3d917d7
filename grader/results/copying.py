"""Working that fits another student's givens, and not the student's own.

Only a wrong cell is evidence: it follows from nothing else on the sheet, so each one that is right
for someone else is a coincidence of its own. An index of everyone's key names a few students, and
marking the sheet against their givens decides.

Free working has many numbers, and some are near anyone's key by chance. So it must also make sense
as a whole on the other student's paper.
"""

import re
from array import array
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest
from math import isclose
from operator import itemgetter

from grader.exams.manifest import Manifest, Student
from grader.marking.errors.edit import CHANGED_DIGIT, MISCOPIED
from grader.marking.marker import mark
from grader.marking.report import Report
from grader.marking.rules import Verdict
from grader.results.marked_sheet import GradedProblem
from grader.results.record import Evidence
from grader.results.sheet_record import Resemblance
from grader.sheets import Answers
from grader.sheets.grid.edited_givens import is_unchanged
from problems.errors import KeelmarkError
from problems.generate import frozen_variant
from problems.numbers import show
from problems.question import WORKING, Printed
from problems.variant import Answer, Variant

FEWEST_CELLS = 3
LARGE_CLASS = 1000
"""Above this there are enough students for chance to match three cells, so it takes four."""

_UNTOLD = (None, MISCOPIED, CHANGED_DIGIT)
"""Another student's numbers can pass for these."""
_WINDOW = 0.006
_COMMONEST = 400
"""A value that fits more students than this points to nobody."""
_MOST_CANDIDATES = 6
_NUMBER = re.compile(r"[0-9]{1,12}(?:[.,][0-9]{1,15})?")
_FEWEST_FIGURES = 3
_LEAST_SHARE_OF_NUMBERS = 0.25
"""Of those in free working that nothing explains, that must be near one student's key."""


def with_resemblances(
    manifest: Manifest, student: Student, problems: list[GradedProblem], decimal_mark: str | None
) -> list[GradedProblem]:
    """Of one sheet's problems, those that have just been marked are searched."""
    found = {
        at: _resemblance_to(problem, *_suspects(manifest, student, problem), decimal_mark)
        for at, problem in enumerate(problems)
        if not problem.record
    }
    named = filter(None, (*(problem.resemblance for problem in problems), *found.values()))
    ids = dict.fromkeys(id for fit in named for id in (fit.source, *fit.others))
    sources = [source for id in ids for source in manifest.students_with_id(id)]
    searched = list(problems)
    for at, fit in found.items():
        # Once one problem names a student, chance has no class to choose from, and less will do.
        if not fit and problems[at].report.slips:
            fit = _resemblance_to(problems[at], sources, 1, decimal_mark)
        if fit:
            searched[at] = _copied(replace(problems[at], resemblance=fit), decimal_mark)
    return searched


def _copied(problem: GradedProblem, decimal_mark: str | None) -> GradedProblem:
    if not problem.is_withheld:
        return problem
    variant, rules = problem.report.variant, replace(problem.report.rules, follow_through=0)
    return replace(problem, report=mark(variant, problem.entries, rules, decimal_mark=decimal_mark))


def _suspects(
    manifest: Manifest, student: Student, problem: GradedProblem
) -> tuple[list[Student], int]:
    """Those whose keys are like the wrong values, and how many cells must fit."""
    needed, report = FEWEST_CELLS + (len(manifest.students) > LARGE_CLASS), problem.report
    strange = _strange_numbers(report) if report.slips else set()
    untold = len(strange) or sum(report.cells[id].mistake in _UNTOLD for id in report.slips)
    if not report.slips or untold + len(problem.answers.edited_givens) < needed:
        return [], needed
    position, alternative = problem.slot.position, problem.draw.alternative
    if (key := ("keys", position, alternative)) not in manifest.cache:
        manifest.cache[key] = _KeyIndex(manifest, position, alternative)
    index: _KeyIndex = manifest.cache[key]
    found = index.near_numbers(strange, needed) if strange else index.candidates(report)
    return [other for other in found if other.id != student.id], needed


def _strange_numbers(report: Report) -> set[float]:
    """Those in free working that are not the student's own givens, key or follow-through."""
    if not report.lines:
        return set()
    followed = (c.value for c in report.cells.values() if c.verdict is Verdict.FOLLOW_THROUGH)
    own = [*map(_size, (*report.variant.key.values(), *followed))]
    texts = [line.text for line in report.lines] + [report.cells[id].entered for id in report.slips]
    written = {number.replace(",", ".") for text in texts for number in _NUMBER.findall(text)}
    sizes = {float(text) for text in written if _figures(text) >= _FEWEST_FIGURES}
    return {size for size in sizes if not any(isclose(size, o, rel_tol=1e-4) for o in own)}


def _figures(text: str) -> int:
    return len(re.sub("[^0-9]", "", text).lstrip("0"))


def _resemblance_to(
    problem: GradedProblem, others: Iterable[Student], needed: int, decimal_mark: str | None
) -> Resemblance | None:
    own, fits = problem.report.variant, []
    for other in others:
        draw = other.draws[problem.slot.position]
        theirs = frozen_variant(own.template, draw.givens)
        if draw.alternative != problem.draw.alternative or not _are_far_apart(own, theirs):
            continue
        asked = theirs.worksheet.layout.asked
        entries = {
            id: entry for id, entry in problem.entries.items() if id in asked or id == WORKING
        }
        rival = mark(theirs, entries, problem.report.rules, decimal_mark=decimal_mark)
        if rival.lines and not _makes_more_sense(rival, problem.report):
            continue
        cells = list(_fitting_cells(problem.report, rival))
        evidence = (*cells, *_fitting_givens(problem.answers, theirs))
        # The other student's own slips are copied too, so a few are allowed.
        if cells and len(evidence) >= max(needed, 4 * len(rival.slips)):
            closeness = len(evidence), rival.score, -_distance(rival, cells)
            fits.append((closeness, Resemblance(source=other.id, evidence=evidence)))
    if not fits:
        return None
    best, *rest = (fit for _, fit in sorted(fits, key=itemgetter(0), reverse=True))
    return best.model_copy(update={"others": tuple(fit.source for fit in rest)})


def _makes_more_sense(rival: Report, own: Report) -> bool:
    if rival.needs_review or rival.score <= own.score:
        return False
    return 2 * rival.score >= rival.out_of - rival.unmarked


def _distance(rival: Report, fitting: Iterable[Evidence]) -> float:
    cells = (rival.cells[evidence.cell] for evidence in fitting)
    return sum(
        abs(1 - _size(cell.expected) / _size(cell.value)) for cell in cells if _size(cell.value)
    )


def _size(value: Answer | None) -> float:
    """Zero for an option or a word, which many papers share."""
    return 0.0 if value is None or isinstance(value, str) else abs(value)


def _are_far_apart(own: Variant, theirs: Variant) -> bool:
    """One misread given can honestly turn a paper into its neighbour."""
    return sum(ours != other for ours, other in zip_longest(_numbers(own), _numbers(theirs))) > 1


def _numbers(variant: Variant) -> Iterator[object]:
    for name, value in variant.givens.items():
        given = variant.template.file.given.get(name)
        if given and not given.fake and not given.optional:
            yield from value if isinstance(value, list) else (value,)


def _fitting_cells(own: Report, rival: Report) -> Iterator[Evidence]:
    labels = own.variant.labels
    seen = set()
    for id in (*own.slips, *_found_only_by(rival, own)):
        ours, theirs = own.cells[id], rival.cells.get(id)
        if theirs is None or theirs.verdict is not Verdict.CORRECT or ours.mistake not in _UNTOLD:
            continue
        # Multipliers and levers are alike on many papers, and a repeated value is one coincidence.
        is_common = own.variant.worksheet.layout.cells[id].tolerance.exact
        if not is_common and (size := _size(theirs.value)) and size not in seen:
            seen.add(size)
            yield Evidence(
                cell=id,
                label=labels[id],
                entered=theirs.entered,
                own=show(ours.expected),
                other=show(theirs.expected),
            )


def _found_only_by(rival: Report, own: Report) -> Iterator[str]:
    """The steps that free working holds for the other student, and not for its writer."""
    strange = _strange_numbers(own)
    for id, theirs in rival.cells.items():
        ours = own.cells.get(id)
        if ours and ours.verdict is Verdict.BLANK and theirs.line:
            size = _size(theirs.value)
            if size in strange and not isclose(size, _size(ours.expected), rel_tol=2 * _WINDOW):
                yield id


def _fitting_givens(answers: Answers, theirs: Variant) -> Iterator[Evidence]:
    if not answers.edited_givens:
        return
    question = theirs.bare_question
    cells = (cell for table in question.tables for row in table.rows for cell in row.cells)
    printed = {cell.id: cell for cell in cells if isinstance(cell, Printed)}
    data = {datum.name: datum for datum in question.data}
    for edit in answers.edited_givens:
        if (given := printed.get(edit.id) or data.get(edit.id)) and is_unchanged(given, edit.found):
            yield Evidence(
                cell=edit.id,
                label=f"{edit.label} (a given)",
                entered=edit.found,
                own=edit.issued,
                other=given.text,
            )


class _KeyIndex:
    """For each cell of one problem, everyone's right value in rising order."""

    def __init__(self, manifest: Manifest, position: int, alternative: int) -> None:
        self.students = manifest.students
        template = manifest.slots[position].templates[alternative]
        found: dict[str, tuple[array[float], array[int]]] = {}
        for number, student in enumerate(self.students):
            draw = student.draws[position]
            if draw.alternative != alternative:
                continue
            variant = frozen_variant(template, draw.givens)
            try:
                key = variant.key
            except KeelmarkError:
                continue  # That student's own sheet will show the fault.
            for id in variant.worksheet.layout.keyed:
                if id not in found:
                    found[id] = array("f"), array("i")
                values, owners = found[id]
                values.append(abs(key[id]))
                owners.append(number)
        self.cells = {}
        for id, (values, owners) in found.items():
            order = sorted(range(len(values)), key=values.__getitem__)
            self.cells[id] = (
                array("f", map(values.__getitem__, order)),
                array("i", map(owners.__getitem__, order)),
            )

    def candidates(self, report: Report) -> list[Student]:
        """Later cells vote too: final answers are the same under every convention."""
        votes: Counter[int] = Counter()
        for id, cell in report.cells.items():
            if cell.verdict is not Verdict.CORRECT and (size := _size(cell.value)):
                votes.update(self._owners(id, size))
        return [self.students[n] for n, count in votes.most_common(_MOST_CANDIDATES) if count > 1]

    def near_numbers(self, sizes: set[float], needed: int) -> list[Student]:
        """For numbers whose cells are not known. A cell has one vote, however many fit it."""
        votes: Counter[int] = Counter()
        for id in self.cells:
            votes.update({owner for size in sizes for owner in self._owners(id, size)})
        least = max(needed, _LEAST_SHARE_OF_NUMBERS * len(sizes))
        leaders = votes.most_common(_MOST_CANDIDATES // 2)
        return [self.students[n] for n, count in leaders if count >= least]

    def _owners(self, id: str, size: float) -> Sequence[int]:
        values, owners = self.cells[id]
        first = bisect_left(values, size * (1 - _WINDOW))
        last = bisect_right(values, size * (1 + _WINDOW))
        return owners[first:last] if last - first <= _COMMONEST else ()
