"""The terminal's lines after a check or a hint, with the keys that go on from there."""

from collections.abc import Iterator, Sequence

from grader.marking.report import CellReport
from grader.marking.rules import Verdict
from grader.practice.messages import (
    marks_out_of,
    mastery_message,
    next_hint_message,
    verdict_message,
    working_message,
)
from grader.practice.records import COURSE, UNAIDED, Stage
from grader.render.deduction_blocks import earned
from grader.render.deductions import marks_by_part
from grader.render.script_blocks import on_its_own
from grader.render.verdict_words import SYMBOLS, WORDS
from problems.numbers import marks_in_words, show_marks
from tui import keys
from tui.practice.attempt import Attempt
from tui.sheet.bar import Note
from tui.sheet.pad import LineMark

_MOST_NAMED = 4


def marks_so_far(score: float, out_of: float, unmarked: float) -> str:
    if not unmarked:
        return marks_out_of(score, out_of)
    rest = f"{show_marks(unmarked)} unmarked"
    return f"{marks_out_of(score, out_of)}, {rest}" if out_of else rest


def verdict_notes(attempt: Attempt, id: str) -> Iterator[Note]:
    cell = attempt.report.cells[id]
    if message := verdict_message(attempt, id):
        yield f"{SYMBOLS[cell.verdict]} {message}", cell.verdict.value
    places, checked = attempt.work.places, attempt.checked
    # Those that have been checked show their own arrows.
    if unseen := [places[c].label for c in cell.leads_to if c in places and c not in checked]:
        if rest := unseen[_MOST_NAMED:]:
            unseen[_MOST_NAMED:] = [f"and {len(rest)} more"]
        yield f"Carried into: {'; '.join(unseen)}", "follow_through"
    if any(error.kind == "principle" and id in error.cells for error in attempt.report.errors):
        yield _way_to_lesson(attempt)


def line_notes(attempt: Attempt, mark: LineMark) -> Iterator[Note]:
    verdict = mark.line.verdict
    if not mark.message or (mark.is_stale and verdict is None):
        return
    if mark.is_stale:
        if verdict is Verdict.WRONG:
            yield f"Before your last change: {mark.message}", "plain"
        yield f"A mark in brackets is from before your last change. {keys.CHECK} checks.", "muted"
    elif verdict is None:
        yield mark.message, "plain" if mark.line.feedback else "muted"
    else:
        yield f"{SYMBOLS[verdict]} {mark.message}", verdict.value
        if any(e.kind == "principle" and e.line == mark.line.number for e in attempt.report.errors):
            yield _way_to_lesson(attempt)


def _way_to_lesson(attempt: Attempt) -> Note:
    drill = f", and {keys.DRILL} drills it" if attempt.offers_drill else ""
    return f"{keys.LESSON} explains this step{drill}.", "prompt"


def hint_notes(attempt: Attempt, id: str) -> Iterator[Note]:
    hints = attempt.hints_taken(id)
    yield from ((f"{hint.name}: {hint.text}", "prompt") for hint in hints)
    if hints and (message := next_hint_message(attempt, id)):
        yield message, "muted"


def summary(attempt: Attempt, checked: Sequence[CellReport], is_in_course: bool) -> str:
    tally = _tally([cell.verdict for cell in checked if cell.id in attempt.work.places])
    if len(checked) < len(attempt.asked):
        return tally
    if attempt.work.has_pad:
        lines = _tally([line.verdict for line in attempt.report.lines or () if line.verdict])
        has_results = not lines or any(id in attempt.work.entries for id in attempt.work.places)
        tallies = lines and f"Lines: {lines}", f"Boxes: {tally}" if has_results else ""
        tally = " ".join(filter(None, (*tallies, working_message(attempt))))
    said = [_praise(attempt, is_in_course) if attempt.is_complete else tally]
    if not attempt.is_complete and attempt.stage in UNAIDED:
        said += _marks_of_parts(attempt), mastery_message(attempt)
    if attempt.unmarked:
        said.append(
            f"That leaves out {marks_in_words(attempt.unmarked)} that a person would give: "
            f"{keys.SOLUTION} shows the model answer."
        )
    return " ".join(filter(None, (*said, *attempt.report.notes)))


def _tally(verdicts: list[Verdict]) -> str:
    counts = (f"{SYMBOLS[v]} {verdicts.count(v)} {WORDS[v]}" for v in Verdict if v in verdicts)
    return f"{', '.join(counts)}." if verdicts else ""


def _marks_of_parts(attempt: Attempt) -> str:
    parts = marks_by_part(on_its_own(attempt.report))
    each = (f"({marks.part.id}) {earned(marks)}".replace(" ", "\xa0") for marks in parts)
    return f"Marks: {', '.join(each)}." if parts[1:] else ""


def _praise(attempt: Attempt, is_in_course: bool) -> str:
    if attempt.stage is Stage.DRILL and attempt.drill:
        if attempt.drill.rounds:
            right = "Right, with help" if attempt.is_helped else "Right"
            return f"{right}. {keys.NEXT} gives another."
        return "Right again: the drill is done. Esc goes back."
    if is_in_course and attempt.next_stage:
        return f"Full marks. {keys.NEXT} takes the next step: {COURSE[attempt.next_stage]}."
    numbers = "new numbers" if attempt.is_mastered else "them"
    return f"{mastery_message(attempt)} {keys.NEXT} gives {numbers}, and Esc goes back."
