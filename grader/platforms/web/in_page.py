"""What the page asks of Python. This module runs in the browser, and keeps no student's state."""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache
from typing import Any

from pydantic import TypeAdapter

from grader.marking.marker import mark
from grader.marking.report import CellReport, Report
from grader.marking.rules import DEFAULT_RULES, KIND_WORDS, SYMBOLS, WORDS, Rules, Verdict
from grader.platforms.web.question_form import figure_html
from grader.platforms.web.solution_page import solution_html
from grader.practice.hints import HINTS, given_away, hints_of, is_right
from grader.practice.progress import progress_of, suggest
from grader.practice.records import ALL, Record
from grader.render.html.markup import text
from grader.render.remarks import blanks_remark, remarks
from problems.generate import frozen_variant
from problems.numbers import marks_in_words, show_marks
from problems.seeded_booklet import Booklet
from problems.solution import Solution, solve
from problems.template.template import Template, parse_template
from problems.variant import Variant

Json = dict[str, Any]

_OWN_JUDGEMENT = "The page cannot mark this. Compare it with the model answer in the solution."
_GIVEN_AWAY = "You were shown this value, so it earns nothing."


def reply(request: str) -> str:
    """JSON in and out. `page/types.d.ts` has the shapes."""
    asked = json.loads(request)
    if asked["task"] == "progress":
        return json.dumps(_progress(asked["records"], asked["now"]))
    drawn = (asked[name] for name in ("source", "alternative", "givens", "ship"))
    sheet = _Sheet(*_variant(*drawn), asked["work"])
    return json.dumps(_TASKS[asked["task"]](sheet, asked.get("cell", "")))


@lru_cache(maxsize=8)
def _variant(source: str, alternative: int, givens: str, ship: str) -> tuple[Variant, Rules]:
    """With her booklet, a look-up follows through beyond the rows that the question prints."""
    template, rules = _alternatives(source)[alternative]
    booklet = _booklets().validate_json(ship) if ship else None
    return replace(frozen_variant(template, json.loads(givens)), ship=booklet), rules


@cache
def _booklets() -> TypeAdapter[Booklet]:
    return TypeAdapter(Booklet)


@lru_cache(maxsize=8)
def _alternatives(source: str) -> list[tuple[Template, Rules]]:
    """From a template's text, or from the JSON of an exam that has only this problem."""
    if not source.startswith("{"):
        return [(parse_template(source, "template"), DEFAULT_RULES)]
    from grader.exams.edition import Edition

    (slot,) = Edition.model_validate_json(source).slots("exam")
    return list(zip(slot.templates, slot.rules, strict=True))


@dataclass
class _Sheet:
    variant: Variant
    rules: Rules
    work: Json

    @cached_property
    def report(self) -> Report:
        return mark(self.variant, self.work["answers"], self.rules)

    @cached_property
    def solution(self) -> Solution:
        """Under the conventions that the student has been using."""
        return solve(self.variant, self.report.choices)

    def not_right(self, ids: list[str]) -> list[str]:
        cells = self.report.cells
        return [id for id in ids if id in cells and not (cells[id].by_hand or is_right(cells[id]))]


def _open(sheet: _Sheet, _: str) -> Json:
    """Marking once now makes the student's first check as quick as the rest."""
    _check(sheet, "")
    return {"figure": figure_html(sheet.variant.question.figure)}


def _check(sheet: _Sheet, _: str) -> Json:
    report = sheet.report
    cells, out_of = report.cells, round(report.out_of - report.unmarked, 6)
    revealed = set(sheet.work["revealed"])
    lost = {id: cell.score for id, cell in cells.items() if id in revealed and cell.score > 0}
    unrevealed = max(0.0, report.score - sum(lost.values()))
    verdicts = {id: _verdict(report, cell) for id, cell in cells.items()}
    for id in lost:
        verdicts[id] |= {"says": f"{verdicts[id]['says']} {_GIVEN_AWAY}", "isGivenAway": True}
    return {
        "score": report.score,
        "outOf": out_of,
        "unrevealed": unrevealed,
        "isFull": report.score >= out_of * ALL > 0,
        "marks": f"{show_marks(report.score)} of {marks_in_words(out_of)}",
        "givenAway": [sheet.variant.bare_question.labels[id] for id in lost],
        "counted": f"{show_marks(unrevealed)} of {marks_in_words(out_of)}",
        "cells": verdicts,
        "feedback": "".join(_feedback(report)),
    }


def _verdict(report: Report, cell: CellReport) -> Json:
    if cell.by_hand:
        return {"verdict": Verdict.BLANK.value, "symbol": "", "says": _OWN_JUDGEMENT}
    lead = WORDS[cell.verdict].capitalize()
    if error := next((one for one in report.errors if cell.id in one.cells), None):
        lead = f"{KIND_WORDS[error.kind]} (−{marks_in_words(round(error.cost, 2))})"
    return {
        "verdict": cell.verdict.value,
        "symbol": SYMBOLS[cell.verdict],
        "says": f"{lead}. {cell.feedback}".strip(),
    }


def _feedback(report: Report) -> Iterator[str]:
    for one in remarks(report):
        after = one.followers and f" <small>What followed: {text(one.followers)}.</small>"
        said = f"<b>{text(one.heading)}</b> {text(one.text)}{after}"
        yield f'<p class="remark" data-verdict="{one.verdict.value}">{said}</p>'
    conventions = report.conventions and f"Marked with {'; '.join(report.conventions)}."
    unmarked = f"Left out: {marks_in_words(report.unmarked)} for what a person would mark."
    for note in (blanks_remark(report), *report.notes, conventions, report.unmarked and unmarked):
        yield f"<p>{text(note)}</p>" if note else ""


def _hints(sheet: _Sheet, cell: str) -> Json:
    """All four, each with the cells that it gives away. One for a right cell is not counted."""
    line = sheet.solution.lines[cell]
    if sheet.report.cells[cell].by_hand:
        # A model answer may hold other cells' values, so only the solution shows it.
        hint = {"name": HINTS[0], "says": line.formula, "showsValues": False, "reveals": []}
        return {"hints": [hint], "isCounted": False}
    hints = [
        {"name": name, "says": says, "showsValues": bool(ids), "reveals": sheet.not_right(ids)}
        for level, (name, says) in enumerate(zip(HINTS, hints_of(line), strict=True))
        for ids in [given_away(line, level)]
    ]
    return {"hints": hints, "isCounted": sheet.report.cells[cell].verdict is not Verdict.CORRECT}


def _solution(sheet: _Sheet, _: str) -> Json:
    reveals = sheet.not_right(list(sheet.report.cells))
    return {"html": solution_html(sheet.solution, sheet.report), "reveals": reveals}


def _progress(attempts: dict[str, list[Json]], now: float) -> Json:
    """`attempts` has every problem, each with its latest attempt first."""
    records = [_record(problem, attempt) for problem, own in attempts.items() for attempt in own]
    progress = progress_of(attempts, records)
    return {
        "standings": {
            problem: {"says": one.summary(now), "isMastered": one.is_mastered}
            for problem, one in progress.items()
        },
        "next": suggest(progress, now),
    }


def _record(problem: str, attempt: Json) -> Record:
    """At its best check, so that a later one takes nothing away. Marks are shares of the whole."""
    # Work that comes from a platform has only its best share.
    best, out_of = attempt["best"], attempt.get("outOf", 1)
    is_marked = bool(attempt["checks"] and out_of)
    shown = (attempt.get("score", 0) - attempt.get("unrevealed", 0)) / (out_of or 1)
    return Record(
        *(0, problem, attempt["variant"], attempt["touched"]),
        score=min(1.0, best + shown) if is_marked else None,
        unrevealed=best if is_marked else None,
        out_of=1.0 if is_marked else None,
        filled=attempt["filled"],
        hints=attempt["hintsCounted"],
        passed=attempt.get("passed"),
    )


_TASKS: dict[str, Callable[[_Sheet, str], Json]] = {
    "open": _open,
    "check": _check,
    "hints": _hints,
    "solution": _solution,
}
