"""One marked sheet as a page, as plain text and as a record of every cell."""

import json
from dataclasses import replace
from functools import lru_cache
from typing import Any

from pydantic_core import to_json

from grader.exams.hand_overrides import HandOverride
from grader.exams.manifest import Manifest
from grader.marking.report import CellReport
from grader.marking.rules import Verdict
from grader.render.marked_paper import ChangeByHand, MarkedPaper, MarkedProblem
from grader.render.remarks import short_numbers
from grader.results.folder import FEEDBACK
from grader.results.marked_sheet import GradedProblem, MarkedSheet
from grader.results.record import FORMAT
from problems.numbers import show_marks

_VERDICT_NAMES = {verdict: verdict.value for verdict in Verdict}


def marked_paper(manifest: Manifest, sheet: MarkedSheet) -> MarkedPaper:
    numbers: dict[str, list[str]] = {}
    for problem in sheet.problems:
        for note in problem.notes:
            numbers.setdefault(note, []).append(problem.slot.id)
    notes = [f"Problem{'s' * (len(n) > 1)} {', '.join(n)}: {note}" for note, n in numbers.items()]
    total = sheet.override
    return MarkedPaper(
        title=manifest.exam.title,
        course=manifest.exam.course,
        student_id=manifest.shown(sheet.student)[0],
        student_name=manifest.shown(sheet.student)[1],
        page=f"{FEEDBACK}/{sheet.student.folder}.html",
        standing=_standing(sheet),
        score=sheet.score,
        out_of=sheet.out_of,
        problems=tuple(map(_marked_problem, sheet.problems)),
        notes=tuple(map(short_numbers, (*sheet.notes, *notes))),
        overrides=(ChangeByHand(change_in_words(total), total.reason),) if total else (),
    )


def _standing(sheet: MarkedSheet) -> str:
    scale, words = sheet.scale, []
    if (line := scale.pass_line(sheet.out_of)) is not None:
        verdict = "Pass" if scale.passes(sheet.score, sheet.out_of) else "Not a pass"
        words.append(f"{verdict} (the pass mark is {show_marks(line)}).")
    if grade := scale.grade(sheet.score, sheet.out_of):
        words.append(f"Grade {grade}.")
    if not sheet.override and sheet.score != sheet.unrounded:
        words.append(f"The total is rounded from {show_marks(sheet.unrounded)}.")
    return " ".join(words)


def change_in_words(override: HandOverride, cell_label: str = "") -> str:
    label = cell_label or override.cell
    if override.ruling == "keep":
        return f"{label} left as marked" if label else "Left as marked"
    if override.ruling == "slip":
        return f"{label} counted as a slip"
    if override.ruling == "read":
        return f"{label} read as {override.reading or 'blank'}"
    if override.marks is None:
        return "Follow-through restored"
    label = label and (f"“{label}”" if label[-1] in ".?" else label)
    return f"Marks{f' for {label}' if label else ''} set to {show_marks(override.marks)}"


def sheet_record(manifest: Manifest, sheet: MarkedSheet, file: str) -> bytes:
    """A `SheetRecord`, made of plain dictionaries since there are millions of cells in a class."""
    record = {
        "format": FORMAT,
        "exam": manifest.exam_id,
        "id": sheet.student.id,
        "file": file,
        "score": sheet.score,
        "out_of": sheet.out_of,
        "problems": {problem.slot.id: _problem_record(problem) for problem in sheet.problems},
    }
    try:
        return to_json(record) + b"\n"
    except ValueError:  # A JSON sheet can hold half a surrogate pair, which UTF-8 cannot.
        return json.dumps(record).encode("ascii") + b"\n"


def _marked_problem(problem: GradedProblem) -> MarkedProblem:
    report = problem.report
    by_person = report.variant.worksheet.layout.by_hand
    plain = MarkedProblem(problem.heading, report, problem.score, problem.out_of)
    if not problem.overrides and not by_person:
        return plain
    labels = report.variant.bare_question.labels
    marks = {one.cell: one for one in problem.overrides if one.cell and one.marks is not None}
    return replace(
        plain,
        overrides=tuple(
            ChangeByHand(change_in_words(one, labels.get(one.cell or "", "")), one.reason)
            for one in problem.overrides
            if one.ruling != "keep" and one.cell not in by_person
        ),
        set_marks={id: one.marks or 0 for id, one in marks.items()},
        comments={id: one.reason for id, one in marks.items() if id in by_person},
        is_incomplete=not all(problem.is_decided(id, "") for id in by_person),
    )


def _problem_record(problem: GradedProblem) -> dict[str, Any]:
    report = problem.report
    return {
        "template": report.variant.problem,
        "score": problem.score,
        "out_of": problem.out_of,
        "follow_through_withheld": problem.is_withheld,
        "conventions": report.conventions,
        "notes": (*problem.notes, *report.notes),
        "errors": [error.to_json() for error in report.errors],
        "cells": {id: _cell_record(cell) for id, cell in report.cells.items()},
    }


@lru_cache(maxsize=4096)
def _rounded(marks: float) -> float:
    return round(float(marks), 6)


def _cell_record(cell: CellReport) -> dict[str, Any]:
    record: dict[str, Any] = {
        "verdict": _VERDICT_NAMES[cell.verdict],
        "score": _rounded(cell.score),
        "out_of": _rounded(cell.out_of),
        "entered": cell.entered,
        "expected": cell.expected,
    }
    if cell.feedback:
        record.update(mistake=cell.mistake, feedback=cell.feedback, follows_from=cell.follows_from)
        if cell.by_hand:
            record["by_hand"] = True
    return record
