"""What the page asks of Python. This module runs in the browser, and keeps no student's state."""

import json
import time
from dataclasses import replace
from functools import cache, lru_cache
from itertools import chain, pairwise
from typing import Any

from pydantic import TypeAdapter

from grader.marking.own_lines.calculator import calculate
from grader.marking.report import LineReport, Report
from grader.marking.rules import DEFAULT_RULES, Rules, Verdict
from grader.platforms.web.question_form import PageDrawer, figure_html
from grader.practice import messages
from grader.practice.attempt import PracticeAttempt
from grader.practice.progress import progress_of, suggest
from grader.practice.records import Record
from grader.render.document import Paragraph
from grader.render.html.drawer import HtmlDrawer
from grader.render.script_blocks import conventions, findings, own_work
from grader.render.solution_blocks import after_question
from grader.render.verdict_words import SYMBOLS
from problems.draw.samples import use_samples
from problems.generate import frozen_variant, with_free_working
from problems.numbers import marks_in_words
from problems.question import WORKING
from problems.seeded_booklet import Booklet
from problems.template.template import Template, parse_template
from problems.variant import Variant

Json = dict[str, Any]

_NOT_FOLLOWED = (
    "Keelmark could not follow all of your working, and gave only the marks that are sure. "
    "Your lines are not sent to your instructor. If you think that they earn more, show them."
)


def reply(request: str) -> str:
    """JSON in and out. `page/types.d.ts` has the shapes."""
    asked = json.loads(request)
    if asked["task"] == "progress":
        return json.dumps(_progress(asked["records"], asked["now"]))
    if asked["task"] == "calculate":
        variant, _ = _asked_variant(asked)
        return json.dumps(calculate(asked["working"], variant.bare_question)._asdict())
    tasks = {"open": _open, "check": _check, "hint": _hint, "solution": _solution}
    return json.dumps(tasks[asked["task"]](_attempt(asked), asked))


def _attempt(asked: Json) -> PracticeAttempt:
    (variant, rules), fields, saved = _asked_variant(asked), asked["order"], asked["attempt"]
    attempt = PracticeAttempt(variant, _record("", saved), fields, lambda: asked["answers"], rules)
    order = _help_order(attempt, asked)
    attempt.hints = dict(zip(order, saved["hints"], strict=False))
    attempt.revealed = {id for at, id in enumerate(order) if at in saved["revealed"]}
    return attempt


def _help_order(attempt: PracticeAttempt, asked: Json) -> list[str]:
    """Saved hints are in this order."""
    return [*asked["order"], *attempt.in_working]


def _help_taken(attempt: PracticeAttempt, asked: Json) -> Json:
    order = _help_order(attempt, asked)
    return {
        "hints": [attempt.hints.get(id, 0) for id in order],
        "hintsCounted": attempt.record.hints,
        "revealed": [at for at, id in enumerate(order) if id in attempt.revealed],
    }


def _asked_variant(asked: Json) -> tuple[Variant, Rules]:
    drawn = (asked[name] for name in ("source", "alternative", "givens", "ship"))
    return _variant(*drawn, is_twin=asked.get("isTwin", False))


@lru_cache(maxsize=8)
def _variant(
    source: str, alternative: int, givens: str, ship: str, *, is_twin: bool
) -> tuple[Variant, Rules]:
    """With her booklet, a look-up follows through beyond the rows that the question prints."""
    template, rules = _alternatives(source)[alternative]
    booklet = _booklets().validate_json(ship) if ship else None
    variant = replace(frozen_variant(template, json.loads(givens)), ship=booklet)
    return with_free_working(variant) if is_twin else variant, rules


@cache
def _booklets() -> TypeAdapter[Booklet]:
    return TypeAdapter(Booklet)


@lru_cache(maxsize=8)
def _alternatives(source: str) -> list[tuple[Template, Rules]]:
    """From a template's text, or from the JSON of an exam that has only this problem."""
    if not source.startswith("{"):
        return [(parse_template(source, "template"), DEFAULT_RULES)]
    from grader.exams.edition import Edition

    exam = json.loads(source)
    samples = exam.pop("samples", {})
    (slot,) = Edition.model_validate(exam).slots("exam")
    for alternative, draws in samples.items():
        use_samples(slot.templates[int(alternative)], draws)
    return list(zip(slot.templates, slot.rules, strict=True))


def _open(attempt: PracticeAttempt, asked: Json) -> Json:
    """Marking once now makes the student's first check as quick as the rest."""
    _check(attempt, asked)
    hints = {id: _hints(attempt, id) for id in asked["order"] if id != WORKING}
    if (step := asked["attempt"].get("hintedStep")) in attempt.variant.labels:
        hints[WORKING] = _hints(attempt, step) | {"about": f"{attempt.variant.labels[step]}."}
    return {"figure": figure_html(attempt.variant.question.figure), "hints": hints}


def _check(attempt: PracticeAttempt, asked: Json) -> Json:
    attempt.score(time.time())
    (score, out_of), record, is_homework = attempt.marks, attempt.record, asked["isHomework"]
    # Homework shows its marks as the gradebook has them.
    is_lowered = is_homework and attempt.given_away
    shown = attempt.unrevealed_score if is_lowered else score
    mastery = "" if is_homework else messages.mastery_message(attempt)
    is_settled = attempt.is_mastered and not is_homework
    given_away = "" if is_settled else messages.given_away_message(attempt, is_homework)
    marks, tally = (messages.marks_out_of(each, out_of) for each in (score, shown))
    if attempt.report.unmarked and not out_of:
        marks = tally = "Compare with the solution"
    return {
        "changes": {"score": score, "outOf": out_of, "best": record.share, "passed": record.passed},
        "share": shown / (out_of or 1),
        "isFull": attempt.is_complete and not is_lowered,
        "marks": marks,
        "tally": tally + (" after hints" if is_lowered else ""),
        "standing": [mastery, given_away, _working_message(attempt, is_homework)],
        "cells": {id: _verdict(attempt, id) for id in asked["order"] if id != WORKING},
        "lines": [_line(attempt, line) for line in attempt.report.lines or () if line.text.strip()],
        "feedback": _feedback(attempt.report),
    }


def _verdict(attempt: PracticeAttempt, id: str) -> Json:
    cell = attempt.report.cells[id]
    return {
        "verdict": (Verdict.BLANK if cell.by_hand else cell.verdict).value,
        "symbol": "" if cell.by_hand else SYMBOLS[cell.verdict],
        "says": messages.verdict_message(attempt, id),
        "isGivenAway": attempt.is_given_away(id),
    }


def _line(attempt: PracticeAttempt, line: LineReport) -> Json:
    rings = [(value.start, value.end) for value in line.values if value.verdict is Verdict.WRONG]
    cuts = [0, *chain.from_iterable(rings), len(line.text)]
    is_given_away = any(attempt.is_given_away(value.cell) for value in line.values if value.cell)
    is_faulty = line.verdict in (Verdict.WRONG, Verdict.UNREADABLE)
    has_remark = bool(line.feedback) and line.verdict is not Verdict.FOLLOW_THROUGH
    return {
        "verdict": line.verdict.value if line.verdict else "",
        "symbol": SYMBOLS[line.verdict] if line.verdict else "",
        "says": messages.line_message(attempt, line.number),
        "isGivenAway": is_given_away,
        "isNoted": is_faulty or has_remark or is_given_away,
        "pieces": [line.text[start:end] for start, end in pairwise(cuts)],
    }


def _working_message(attempt: PracticeAttempt, is_homework: bool) -> str:
    return (
        _NOT_FOLLOWED
        if is_homework and attempt.report.needs_review
        else messages.working_message(attempt)
    )


def _feedback(report: Report) -> str:
    blocks = [*findings(report), *conventions(report)]
    if report.unmarked:
        marks = marks_in_words(report.unmarked)
        blocks.append(Paragraph(f"Left out: {marks} for what a person would mark."))
    return HtmlDrawer().draw(blocks)


def _hint(attempt: PracticeAttempt, asked: Json) -> Json:
    is_for_pad = asked["cell"] == WORKING
    cell = attempt.step_to_hint(asked["line"]) if is_for_pad else asked["cell"]
    if cell is None:
        none = {"taken": [], "hasMore": True}
        return {
            "changes": {},
            "hints": none,
            "showsValues": False,
            "notice": messages.NOTHING_TO_HINT,
        }
    hint = attempt.next_hint(cell)
    attempt.take_hint(cell)
    following = messages.next_hint_message(attempt, cell, asked["isHomework"])
    changes, hints = _help_taken(attempt, asked), _hints(attempt, cell)
    if is_for_pad:
        changes["hintedStep"], hints["about"] = cell, messages.step_message(attempt, cell)
    place = "step" if is_for_pad else "box"
    return {
        "changes": changes,
        "hints": hints,
        "showsValues": bool(hint and hint.shows),
        "notice": following if hint else f"There are no more hints for this {place}.",
    }


def _hints(attempt: PracticeAttempt, id: str) -> Json:
    taken = [{"name": hint.name, "says": hint.text} for hint in attempt.hints_taken(id)]
    return {"taken": taken, "hasMore": not taken or bool(attempt.next_hint(id))}


def _solution(attempt: PracticeAttempt, asked: Json) -> Json:
    cost = "" if attempt.is_solution_free else messages.SOLUTION_COST
    attempt.reveal_solution()
    cells = attempt.report.cells.values()
    own = own_work(attempt.report, {cell.id: cell.entered for cell in cells})
    html = PageDrawer().draw(after_question(attempt.solution, own))
    return {"changes": _help_taken(attempt, asked), "cost": cost, "html": html}


def _progress(attempts: dict[str, list[Json]], now: float) -> Json:
    """`attempts` has every problem, each with its latest attempt first."""
    records = [_record(problem, saved) for problem, own in attempts.items() for saved in own]
    progress = progress_of(attempts, records)
    return {
        "standings": {
            problem: {"says": standing.summary(now), "isMastered": standing.is_mastered}
            for problem, standing in progress.items()
        },
        "next": suggest(progress, now),
    }


def _record(problem: str, saved: Json) -> Record:
    """Its marks are shares of the whole, since a platform keeps only the best share."""
    best, out_of = saved["best"], saved.get("outOf", 1)
    is_marked = bool((saved["checks"] or best) and out_of)
    return Record(
        *(0, problem, saved["variant"], saved["touched"]),
        score=max(best, saved.get("score", 0) / out_of) if is_marked else None,
        unrevealed=best if is_marked else None,
        out_of=1.0 if is_marked else None,
        filled=saved["filled"],
        hints=saved["hintsCounted"],
        passed=saved.get("passed"),
    )
