"""A sheet's marks and answers, to its record and back. No marker runs here."""

import json
import math
from dataclasses import asdict, replace
from functools import lru_cache
from types import MappingProxyType
from typing import Any

from pydantic_core import to_json

from grader.exams.manifest import Manifest
from grader.files.entries import Entry, Unreadable, entry_text
from grader.marking.report import CellReport, ErrorReport, Report
from grader.marking.rules import Rules, Verdict
from grader.results.code_version import marker_version
from grader.results.marked_sheet import GradedProblem, MarkedSheet
from grader.results.sheet_record import FORMAT, ProblemRecord, SheetHeading, SheetRecord
from grader.sheets import Answers, SavedSheet
from problems.question import Question
from problems.variant import Variant

_VERDICT_NAMES = {verdict: verdict.value for verdict in Verdict}


def stored_report(record: ProblemRecord, variant: Variant, rules: Rules) -> Report:
    if record.whole_booklet:
        variant = variant.on_whole_booklet or variant
    if record.start:
        variant = variant.with_givens(record.start)
    cells = {id: CellReport(id, **vars(cell)) for id, cell in record.cells.items()}
    return Report(
        variant,
        replace(rules, follow_through=0) if record.follow_through_withheld else rules,
        record.marker_score,
        record.choices,
        record.conventions,
        tuple(id for id, cell in cells.items() if cell.verdict is Verdict.WRONG),
        tuple(ErrorReport(**vars(error)) for error in record.errors),
        record.marker_notes,
        MappingProxyType(cells),
        record.lines,
        record.needs_review,
    )


def stored_sheet(record: SheetRecord) -> SavedSheet:
    """The sheet as it was read, without its file."""

    def answers(slot: str, question: Question) -> Answers:
        found = record.answers[slot]
        blanks = {box.id: None for box in question.boxes if box.id not in found.entries}
        return Answers({**found.entries, **blanks}, found.edited_givens, found.notes)

    heading = record.heading or SheetHeading(exam=record.exam, student=record.id)
    return SavedSheet(record.file, slots={}, answers=answers, notes=record.notes, **vars(heading))


def record_bytes(
    manifest: Manifest, sheet: MarkedSheet, saved: SavedSheet | None, file: str, digest: str
) -> bytes:
    """A `SheetRecord`, from plain dictionaries since a class has millions of cells."""
    problems, before = {problem.slot.id: problem for problem in sheet.problems}, sheet.record
    earlier: dict[str, list[dict[str, Any]]] = {}
    if before:
        for id, problem in problems.items():
            for old in before.versions_of(id):
                if old.marker != marker_version() and old is not problem.record:
                    earlier.setdefault(id, []).append(old.model_dump())
    record: dict[str, Any] = {
        "format": FORMAT,
        "exam": manifest.exam_id,
        "id": sheet.student.id,
        "file": file,
        "score": float(sheet.score),
        "out_of": float(sheet.out_of),
        "problems": {id: _problem_json(problem) for id, problem in problems.items()},
        "digest": digest,
        "revision": manifest.revision,
        "heading": saved and {name: getattr(saved, name) for name in SheetHeading.model_fields},
        "notes": sheet.notes,
        "answers": {id: _answers_json(problem.answers) for id, problem in problems.items()},
        "overrides": [override.model_dump() for override in sheet.overrides],
        "earlier": earlier,
        "notices": [notice.model_dump() for notice in before.notices] if before else [],
    }
    if sheet.scale.cap is not None:
        record["before_cap"] = float(sheet.before_cap)
    if sheet.choice.optional:
        for id, counting in sheet.counting.items():
            record["problems"][id]["counting"] = counting
    try:
        return to_json(record) + b"\n"
    except ValueError:  # A JSON sheet can hold half a surrogate pair, which UTF-8 cannot.
        return json.dumps(record).encode("ascii") + b"\n"


def _problem_json(problem: GradedProblem) -> dict[str, Any]:
    report, variant, issued = problem.report, problem.report.variant, problem.issued
    record = {
        "template": variant.problem,
        "score": problem.score,
        "out_of": problem.out_of,
        "notes": (*problem.notes, *report.notes),
        "givens": problem.draw.givens,
        "follow_through_withheld": problem.is_withheld,
        "conventions": report.conventions,
        "errors": [error.to_json() for error in report.errors],
        "cells": {id: _cell_json(cell) for id, cell in report.cells.items()},
        "marker": problem.marker,
        "marker_score": report.score,
        "marker_notes": report.notes,
        "choices": report.choices,
        "basis": problem.basis.model_dump(exclude_defaults=True),
    }
    if any(variant.scope[name] != issued.scope[name] for name in issued.carried):
        record["start"] = {name: variant.scope[name] for name in issued.carried}
    if report.lines is not None:
        record |= {**report.working_json(), "working_digest": problem.working_digest}
    if variant.issued:
        record["whole_booklet"] = True
    if problem.resemblance:
        record["resemblance"] = problem.resemblance.model_dump()
    return record


def _answers_json(answers: Answers) -> dict[str, Any]:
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
    if cell.line:
        record["line"] = cell.line
    return record
