"""A problem's marks and answers, to its record and back. No marker runs here."""

import math
from dataclasses import asdict, dataclass, replace
from functools import lru_cache
from types import MappingProxyType
from typing import Any

from grader.files.entries import Entry, Unreadable
from grader.marking.answers.typed_answer import entry_text
from grader.marking.report import CellReport, ErrorReport, Report
from grader.marking.rules import Rules, Verdict
from grader.results.sheet_record import (
    Basis,
    ProblemRecord,
    Resemblance,
    SheetHeading,
    SheetRecord,
)
from grader.sheets import Answers, SavedSheet
from problems.question import Question
from problems.variant import Variant

_VERDICT_NAMES = {verdict: verdict.value for verdict in Verdict}


@dataclass(frozen=True)
class Marking:
    """What a marker made of one problem."""

    report: Report
    """In the exam's marks, before any hand override."""
    basis: Basis
    marker: str
    resemblance: Resemblance | None = None
    """For the instructor's eyes only: it names another student."""
    record: ProblemRecord | None = None
    """The one that it was read from."""

    @property
    def is_withheld(self) -> bool:
        return bool(self.resemblance) and not self.basis.is_restored


def stored_marking(record: ProblemRecord, variant: Variant, rules: Rules) -> Marking:
    if record.whole_booklet:
        variant = variant.on_whole_booklet or variant
    if record.start:
        variant = variant.with_givens(record.start)
    cells = {id: CellReport(id, **vars(cell)) for id, cell in record.cells.items()}
    report = Report(
        variant,
        replace(rules, follow_through=0) if record.follow_through_withheld else rules,
        record.marker_score,
        record.choices,
        record.conventions,
        tuple(id for id, cell in cells.items() if cell.verdict is Verdict.WRONG),
        tuple(ErrorReport(**vars(error)) for error in record.errors),
        record.marker_notes,
        MappingProxyType(cells),
    )
    return Marking(report, record.basis, record.marker, record.resemblance, record)


def stored_sheet(record: SheetRecord) -> SavedSheet:
    """The sheet as it was read, without its file."""

    def answers(slot: str, question: Question) -> Answers:
        found = record.answers[slot]
        blanks = {box.id: None for box in question.boxes if box.id not in found.entries}
        return Answers({**found.entries, **blanks}, found.edited_givens, found.notes)

    heading = record.heading or SheetHeading(exam=record.exam, student=record.id)
    return SavedSheet(record.file, slots={}, answers=answers, notes=record.notes, **vars(heading))


def marking_json(marking: Marking, issued: Variant) -> dict[str, Any]:
    """Most of a `ProblemRecord`, in plain dictionaries since a class has millions of cells."""
    report, variant = marking.report, marking.report.variant
    record = {
        "follow_through_withheld": marking.is_withheld,
        "conventions": report.conventions,
        "errors": [error.to_json() for error in report.errors],
        "cells": {id: _cell_json(cell) for id, cell in report.cells.items()},
        "marker": marking.marker,
        "marker_score": report.score,
        "marker_notes": report.notes,
        "choices": report.choices,
        "basis": marking.basis.model_dump(exclude_defaults=True),
    }
    if any(variant.scope[name] != issued.scope[name] for name in issued.carried):
        record["start"] = {name: variant.scope[name] for name in issued.carried}
    if variant.issued:
        record["whole_booklet"] = True
    if marking.resemblance:
        record["resemblance"] = marking.resemblance.model_dump()
    return record


def answers_json(answers: Answers) -> dict[str, Any]:
    entries = answers.entries.items()
    return {
        "entries": {id: _entry_json(entry) for id, entry in entries if entry is not None},
        "edited_givens": [asdict(edit) for edit in answers.edited_givens],
        "notes": answers.notes,
    }


def _entry_json(entry: Entry) -> object:
    if isinstance(entry, str | bool) or (isinstance(entry, float) and math.isfinite(entry)):
        return entry
    return asdict(entry) if isinstance(entry, Unreadable) else entry_text(entry)


@lru_cache(maxsize=4096)
def _rounded(marks: float) -> float:
    return round(float(marks), 6)


def _cell_json(cell: CellReport) -> dict[str, Any]:
    record: dict[str, Any] = {
        "verdict": _VERDICT_NAMES[cell.verdict],
        "score": _rounded(cell.score),
        "out_of": _rounded(cell.out_of),
        "entered": cell.entered,
        "value": cell.value,
        "expected": cell.expected,
    }
    if cell.feedback or cell.follows_from or cell.leads_to:
        record.update(mistake=cell.mistake, feedback=cell.feedback)
        record.update(follows_from=cell.follows_from, leads_to=cell.leads_to)
        if cell.by_hand:
            record["by_hand"] = True
    return record
