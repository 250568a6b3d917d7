"""Records of format 1 kept each cell's marks. The rest comes from the exam and the results."""

import math
from collections.abc import Iterator, Mapping, Sequence

from grader.exams.edition import Slot
from grader.exams.hand_overrides import HandOverride
from grader.exams.manifest import Manifest, Student
from grader.files.entries import Unreadable
from grader.marking.rules import ErrorKind, Verdict
from grader.marking.script import Script
from grader.results.marked_sheet import WITHHELD, marks_by_hand
from grader.results.record import Results, ReviewItem
from grader.results.sheet_marking import basis_of, stands
from grader.results.sheet_record import (
    AnswersRecord,
    CellRecord,
    ErrorRecord,
    ProblemRecord,
    Resemblance,
    SheetHeading,
    SheetRecord,
)
from problems.variant import Variant, as_answer
from problems.worksheet.choices import describe

_FROM_READING = ("edited_givens", "sheet_note", "name_mismatch")
_EARLIER_REVISION = "earlier"
_NOT_KEPT = "An earlier Keelmark kept only a person's reading of this answer. See the sheet."


def upgraded(
    record: SheetRecord, manifest: Manifest, student: Student, results: Results
) -> SheetRecord:
    """`results` are those of the run that wrote the record."""
    listed = next((found for found in results.students if found.id == student.id), None)
    overrides, name = (listed.overrides, listed.name) if listed else ((), "")
    items = [item for item in results.review if item.student == student.id]
    problems, answers = {}, {}
    cells = [problem.cells for problem in record.problems.values()]
    for slot, variant in zip(manifest.slots, manifest.variants(student), strict=True):
        problem = record.problems[slot.id]
        entered = {id: cell.entered for id, cell in problem.cells.items()}
        standing = [o for o in overrides if o.problem == slot.id and stands(o, entered)]
        answers[slot.id] = _answers(problem.cells, standing)
        has_marks_by_hand = bool(marks_by_hand(standing, slot.id))
        in_cells = math.fsum(cell.score for cell in problem.cells.values())
        problems[slot.id] = problem.model_copy(
            update={
                "cells": _with_values(problem.cells, variant),
                "errors": problem.errors or tuple(_errors(problem.cells, variant)),
                "marker_score": round(in_cells, 6) if has_marks_by_hand else problem.score,
                "marker_notes": tuple(note for note in problem.notes if note != WITHHELD),
                "choices": _choices(problem, variant),
                "basis": basis_of(standing, slot.links, cells),
                "resemblance": _resemblance(problem, slot, items),
            }
        )
    notices = (item for item in items if item.kind in _FROM_READING and item.file == record.file)
    weights = [slot.marks for slot in manifest.slots], manifest.regraded is not None
    was_regraded_since = ([slot.out_of for slot in results.problems], results.regraded) != weights
    additions = {
        "problems": problems,
        "revision": _EARLIER_REVISION if was_regraded_since else "",
        "heading": SheetHeading(exam=record.exam, student=record.id, name=name),
        "answers": answers,
        "overrides": overrides,
        "notices": tuple(notices),
    }
    return record.model_copy(update=additions)


def _answers(cells: Mapping[str, CellRecord], standing: Sequence[HandOverride]) -> AnswersRecord:
    read = {override.cell for override in standing if override.ruling == "read"}
    entries: dict[str, str | float | bool | Unreadable] = {}
    for id, cell in cells.items():
        if id in read:
            entries[id] = Unreadable(cell.entered, _NOT_KEPT)
        elif cell.verdict is Verdict.UNREADABLE and not cell.by_hand:
            entries[id] = Unreadable(cell.entered, cell.feedback)
        elif cell.entered:
            entries[id] = cell.entered
    return AnswersRecord(entries=entries)


def _with_values(cells: Mapping[str, CellRecord], variant: Variant) -> dict[str, CellRecord]:
    keyed = variant.worksheet.layout.keyed
    numbers = Script(variant, {id: cells[id].entered for id in keyed if id in cells}).numbers
    values = {id: as_answer(keyed[id].kind, number) for id, number in numbers.items()}
    return {id: cell.model_copy(update={"value": values.get(id)}) for id, cell in cells.items()}


def _errors(cells: Mapping[str, CellRecord], variant: Variant) -> Iterator[ErrorRecord]:
    """The first release kept none, and charged each wrong cell by itself."""
    principles = variant.template.mistakes.keys() - variant.template.careless_mistakes
    for id, cell in cells.items():
        if cell.verdict is Verdict.WRONG:
            kind: ErrorKind = "principle" if cell.mistake in principles else "slip"
            yield ErrorRecord(
                cells=(id,),
                kind=kind if cell.mistake else "unexplained",
                cost=round(cell.out_of - cell.score, 6),
                sentence=cell.feedback,
                mistake=cell.mistake,
                leads_to=tuple(later for later in cells if id in cells[later].follows_from),
            )


def _choices(problem: ProblemRecord, variant: Variant) -> dict[str, float]:
    """Only their words were kept."""
    by_words = {describe(variant.template, choices): choices for choices in variant.combinations}
    return dict(by_words.get(problem.conventions, ()))


def _resemblance(
    problem: ProblemRecord, slot: Slot, items: Sequence[ReviewItem]
) -> Resemblance | None:
    """A case that was settled in review is no longer listed, so its source is lost."""
    for item in items:
        if (item.kind, item.problem) == ("copying", slot.id):
            return Resemblance(source=item.other_student or "", evidence=item.evidence)
    return Resemblance(source="") if problem.follow_through_withheld else None
