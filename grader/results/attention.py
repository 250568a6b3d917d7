"""What needs a human's eye."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from grader.exams.hand_overrides import TOTAL, HandOverride, fingerprint
from grader.exams.manifest import Manifest
from grader.exams.overrides_file import OverrideRow
from grader.files.control_characters import printable
from grader.intake.owners import Owner, who
from grader.marking.report import CellReport, ErrorReport
from grader.marking.rules import Verdict
from grader.render.marked_paper import marks_out_of
from grader.render.numbering import printed_number
from grader.render.remarks import short_numbers, shown_entry
from grader.render.shown_key import shown_key
from grader.results.marked_sheet import UNFOLLOWED, GradedProblem, MarkedSheet
from grader.results.record import Results, ReviewItem, ReviewKind
from grader.results.sheet_record import Resemblance
from problems.numbers import marks_in_words

HEADINGS: dict[ReviewKind, str] = {
    "error": "Files on which Keelmark failed",
    "awaiting": "Scripts that have no mark until a person has seen them",
    "simulated": "Simulated sheets among real ones",
    "copying": "Working that fits another student's givens",
    "name_mismatch": "Files whose name points to another student",
    "unreadable": "Unreadable files",
    "unknown_student": "Sheets of unknown students",
    "other_exam": "Sheets from another exam",
    "blank_sheet": "Sheets handed in blank",
    "better_attempt": "Attempts with marks that the one that counts lacks",
    "edited_givens": "Givens that were changed on the sheet",
    "unreadable_cells": "Answers that could not be read",
    "unfollowed": "Working that Keelmark could not follow",
    "unexplained": "Values that nothing explains: invented, or mis-keyed?",
    "sheet_note": "Sheets that were hard to read",
    "override": "Hand overrides to check",
    "borderline": "Marks near the pass line",
}
"""The most pressing first."""

EVIDENCE_HEADINGS = ("Value", "Written", "Own key", "The other's key")
_MOST_NAMED = 3


class Attention(NamedTuple):
    """Something for a human to look at."""

    kind: str
    """Items are grouped under it: `Unreadable files`."""
    subject: str
    """The student or the file."""
    detail: str
    page: str = ""
    """The student's feedback."""
    evidence: Sequence[tuple[str, str, str, str]] = ()
    """Of copying: rows under `EVIDENCE_HEADINGS`."""


def ownership_items(owner: Owner, file: str) -> Iterator[ReviewItem]:
    if owner.notes:
        yield ReviewItem(
            kind="name_mismatch" if owner.sent_by else "sheet_note",
            detail=" ".join(owner.notes),
            student=owner.student.id,
            file=file,
            other_student=owner.sent_by or None,
        )


def sheet_items(manifest: Manifest, sheet: MarkedSheet, file: str) -> Iterator[ReviewItem]:
    item = partial(ReviewItem, student=sheet.student.id, file=file)
    if not sheet.filled:
        detail = "Nothing is filled in, so it scores 0. Is it the right file?"
        yield item(kind="blank_sheet", detail=detail)
    if sheet.notes:
        yield item(kind="sheet_note", detail=_first_few(sheet.notes))
    for problem in sheet.problems:
        of_problem = partial(item, problem=problem.slot.id)
        if (found := problem.resemblance) and found.source:
            detail = _copying(manifest, problem, found)
            yield of_problem(
                kind="copying", detail=detail, other_student=found.source, evidence=found.evidence
            )
        for kind, sentences in _findings(problem):
            if sentences:
                yield of_problem(kind=kind, detail=_first_few(sentences))
        for changed in dict.fromkeys(_changed(problem, override) for override in problem.lapsed):
            detail = f"{changed} has changed since its review, so that decision is not used."
            yield of_problem(kind="override", detail=detail)
        unmarked = [f"“{problem.labels[id]}”" for id in sheet.unmarked(problem)]
        if sheet.override and unmarked:
            detail = (
                f"The total is set by hand, but there is no mark yet for {', '.join(unmarked)}."
            )
            yield of_problem(kind="override", detail=detail)


def _changed(problem: GradedProblem, lapsed: HandOverride) -> str:
    if not lapsed.cell or problem.working_digest:
        return "The working or a result"
    return f"“{problem.labels.get(lapsed.cell, lapsed.cell)}”"


def misfit_item(row: OverrideRow) -> ReviewItem:
    problem = row.override.problem
    return ReviewItem(
        kind="override",
        detail=f"“{row.label}”: {row.misfit}" if row.label else row.misfit,
        student=row.student_id,
        problem=None if problem == TOTAL else problem,
    )


def _findings(problem: GradedProblem) -> Iterator[tuple[ReviewKind, Sequence[str]]]:
    yield "edited_givens", [*map(str, problem.answers.edited_givens)]
    yield "sheet_note", problem.answers.notes
    unreadable = unreadable_cells(problem)
    yield "unreadable_cells", [f"“{problem.labels[c.id]}”: {c.feedback}" for c in unreadable]
    yield UNFOLLOWED, _unfollowed(problem) if is_unfollowed(problem) else ()
    yield "unexplained", [_unexplained(problem, error) for error in unexplained_errors(problem)]


def unreadable_cells(problem: GradedProblem) -> list[CellReport]:
    """Those that no person has decided on."""
    return [
        cell
        for cell in problem.report.cells.values()
        if cell.feedback and cell.verdict is Verdict.UNREADABLE and not cell.by_hand
        if not problem.is_decided(cell.id, "unreadable_cells")
    ]


def is_unfollowed(problem: GradedProblem) -> bool:
    """Whether its typed working awaits a person."""
    if not problem.report.needs_review or problem.is_on_paper or problem.resemblance:
        return False
    if problem.is_decided(None, UNFOLLOWED):
        return False
    is_ruled_on = any(override.review == UNFOLLOWED for override in problem.overrides)
    return not is_ruled_on or bool(undecided_errors(problem))


def _unfollowed(problem: GradedProblem) -> list[str]:
    given = f"Only what is sure has been given: {marks_out_of(problem.score, problem.out_of)}."
    found = [_unexplained(problem, error) for error in undecided_errors(problem)]
    return [given, *(found or problem.report.notes)]


def unexplained_errors(problem: GradedProblem) -> list[ErrorReport]:
    """A mis-keyed calculator looks like an invented number, and only a person can tell which."""
    if problem.resemblance or not problem.report.rules.prices_by_kind:
        return []
    errors = undecided_errors(problem)
    if problem.report.needs_review or problem.is_on_paper:
        # The case about the working covers all but an option or a word.
        return [error for error in errors if problem.layout.cells[error.cells[0]].kind.is_worded]
    return errors


def undecided_errors(problem: GradedProblem) -> list[ErrorReport]:
    """Those that nothing explains."""
    return [
        error
        for error in problem.report.errors
        if error.kind == "unexplained" and not problem.is_decided(error.cells[0], "unexplained")
        if problem.basis.rulings.keys().isdisjoint(error.cells)
        if not _is_plainly_wrong(problem, error.cells[0])
    ]


def _is_plainly_wrong(problem: GradedProblem, id: str) -> bool:
    """A wrong option, or a word that the key knows. Any other word may be a fair synonym."""
    return problem.report.cells[id].value in problem.layout.cells[id].kind.texts


def _unexplained(problem: GradedProblem, error: ErrorReport) -> str:
    cell = problem.report.cells[error.cells[0]]
    more = f", and so for {len(error.cells) - 1} more" if error.cells[1:] else ""
    value = cell.entered[:30] or "not shown"
    value += f" on line {error.line}" if error.line else ""
    return (
        f"“{problem.labels[cell.id]}” is {value} (key {shown_key(problem.report, cell.id)}){more}, "
        f"which costs {marks_in_words(error.cost)}."
    )


def item_fingerprint(item: ReviewItem) -> str:
    return fingerprint(item.other_student or item.detail)


def is_settled(item: ReviewItem, overrides: Iterable[HandOverride]) -> bool:
    """`overrides` are those of the item's student."""
    # A mark settles its case however the wording changes, but not a later doubt of that mark.
    seen = {item_fingerprint(item)} if item.kind == "override" else {item_fingerprint(item), None}
    return any(
        (override.review, override.problem, override.cell)
        == (item.kind, item.problem or TOTAL, None)
        and override.seen in seen
        for override in overrides
    )


def attention(results: Results) -> list[Attention]:
    students = {student.id: student for student in results.students}
    items = []
    for item in results.review:
        student = students.get(item.student or "")
        problem = item.problem and f"problem {printed_number(item.problem)}"
        subject = ", ".join(filter(None, (student.shown if student else "", problem)))
        # A platform puts the student's name in the file's.
        has_file = student and not student.candidate and item.file and not item.problem
        detail = item.detail + (f" File: {item.file}" if has_file else "")
        page = (student and student.feedback) or ""
        evidence = [
            (e.label, printable(shown_entry(e.entered)), e.own, e.other) for e in item.evidence
        ]
        subject = subject or item.file or ""
        items.append(Attention(HEADINGS[item.kind], subject, detail, page, evidence))
    return items


def _copying(manifest: Manifest, problem: GradedProblem, found: Resemblance) -> str:
    (source,) = manifest.students_with_id(found.source)
    outcome = (
        "is withheld until a hand override restores it"
        if problem.is_withheld
        else "was restored by hand"
    )
    others = f"They fit that of {' and of '.join(found.others)} too. " if found.others else ""
    return (
        f"{len(found.evidence)} of the values fit the paper of {who(manifest, source)}, "
        "and not the student's own. "
        f"{others}Follow-through {outcome}."
    )


def _first_few(sentences: Sequence[str]) -> str:
    more = f" And {len(sentences) - _MOST_NAMED} more." if sentences[_MOST_NAMED:] else ""
    return short_numbers(printable(" ".join(sentences[:_MOST_NAMED]))) + more
