"""Working that fits another student's givens, and not the student's own.

Only a wrong cell is evidence: it follows from nothing else on the sheet, so each one that is right
for someone else is a coincidence of its own. An index of everyone's key names a few students, and
marking the sheet against their givens decides.
"""

from array import array
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from operator import itemgetter

from grader.exams.manifest import Manifest, Student
from grader.files.entries import Entry
from grader.marking.errors.cause import CHANGED_DIGIT, MISCOPIED
from grader.marking.marker import mark
from grader.marking.report import Report
from grader.marking.rules import Verdict
from grader.results.record import Evidence
from grader.results.sheet_record import Resemblance
from grader.sheets import Answers
from grader.sheets.grid.edited_givens import is_unchanged
from problems.errors import KeelmarkError
from problems.generate import frozen_variant
from problems.numbers import show
from problems.question import Printed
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


@dataclass(frozen=True)
class OwnMarking:
    """One problem of one student's sheet, marked against that student's own givens."""

    student: Student
    position: int
    alternative: int
    answers: Answers
    report: Report
    decimal_mark: str | None


def resemblances(
    manifest: Manifest, markings: Sequence[OwnMarking], known: Iterable[Resemblance | None]
) -> list[Resemblance | None]:
    """For some problems of one sheet. `known` is what was found in its others."""
    found = [_in_class(manifest, marking) for marking in markings]
    named = filter(None, (*known, *found))
    ids = dict.fromkeys(id for fit in named for id in (fit.source, *fit.others))
    sources = [student for id in ids for student in manifest.students_with_id(id)]
    # Once one problem names a student, chance has no class to choose from, and less will do.
    return [
        fit or (_resemblance_to(marking, sources, 1) if marking.report.slips else None)
        for fit, marking in zip(found, markings, strict=True)
    ]


def _in_class(manifest: Manifest, marking: OwnMarking) -> Resemblance | None:
    needed = FEWEST_CELLS + (len(manifest.students) > LARGE_CLASS)
    slips, edits = marking.report.slips, len(marking.answers.edited_givens)
    if not slips or len(slips) + edits < needed:
        return None
    if sum(marking.report.cells[id].mistake in _UNTOLD for id in slips) + edits < needed:
        return None
    key = ("keys", marking.position, marking.alternative)
    if key not in manifest.cache:
        manifest.cache[key] = _KeyIndex(manifest, marking.position, marking.alternative)
    return _resemblance_to(marking, manifest.cache[key].candidates(marking), needed)


def _resemblance_to(
    marking: OwnMarking, others: Iterable[Student], needed: int
) -> Resemblance | None:
    own, fits = marking.report.variant, []
    for other in others:
        draw = other.draws[marking.position]
        theirs = frozen_variant(own.template, draw.givens)
        if draw.alternative != marking.alternative or not _are_far_apart(own, theirs):
            continue
        asked = theirs.worksheet.layout.asked
        entries: Mapping[str, Entry] = marking.answers.entries
        entries = {id: entry for id, entry in entries.items() if id in asked}
        rival = mark(theirs, entries, marking.report.rules, decimal_mark=marking.decimal_mark)
        cells = list(_fitting_cells(marking.report, rival))
        evidence = (*cells, *_fitting_givens(marking.answers, theirs))
        # The other student's own slips are copied too, so a few are allowed.
        if cells and len(evidence) >= max(needed, 4 * len(rival.slips)):
            closeness = len(evidence), rival.score, -_distance(rival, cells)
            fits.append((closeness, Resemblance(source=other.id, evidence=evidence)))
    if not fits:
        return None
    best, *rest = (fit for _, fit in sorted(fits, key=itemgetter(0), reverse=True))
    return best.model_copy(update={"others": tuple(fit.source for fit in rest)})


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
    labels = own.variant.bare_question.labels
    seen = set()
    for id in own.slips:
        ours, theirs = own.cells[id], rival.cells.get(id)
        if theirs is None or theirs.verdict is not Verdict.CORRECT or ours.mistake not in _UNTOLD:
            continue
        # Multipliers and levers are alike on many papers, and a repeated value is one coincidence.
        is_common = own.variant.worksheet.layout.cells[id].tolerance.exact
        if not is_common and (size := _size(ours.value)) and size not in seen:
            seen.add(size)
            yield Evidence(
                cell=id,
                label=labels[id],
                entered=ours.entered,
                own=show(ours.expected),
                other=show(theirs.expected),
            )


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

    def candidates(self, marking: OwnMarking) -> list[Student]:
        """Later cells vote too: final answers are the same under every convention."""
        votes: Counter[int] = Counter()
        for id, cell in marking.report.cells.items():
            if cell.verdict is not Verdict.CORRECT and (size := _size(cell.value)):
                values, owners = self.cells[id]
                first = bisect_left(values, size * (1 - _WINDOW))
                last = bisect_right(values, size * (1 + _WINDOW))
                if last - first <= _COMMONEST:
                    votes.update(owners[first:last])
        leaders = (
            self.students[n] for n, count in votes.most_common(_MOST_CANDIDATES) if count > 1
        )
        return [student for student in leaders if student.id != marking.student.id]
