"""What a check and a hint say to the student."""

from collections.abc import Iterator, Sequence

from grader.marking.report import CellReport, ErrorReport
from grader.marking.rules import KIND_WORDS, SYMBOLS, WORDS, Verdict
from grader.practice.hints import HINTS
from grader.practice.records import COURSE, Stage
from grader.render.plurals import counted
from problems.numbers import marks_in_words, show_marks
from tui import keys
from tui.practice.attempt import Attempt
from tui.sheet.bar import Note

_MOST_NAMED = 4


def priced(error: ErrorReport) -> str:
    return f"{KIND_WORDS[error.kind]} (−{marks_in_words(round(error.cost, 2))})."


def marks_so_far(score: float, out_of: float, unmarked: float) -> str:
    if unmarked and not out_of:
        return f"{show_marks(unmarked)} unmarked"
    rest = f", {show_marks(unmarked)} unmarked" * bool(unmarked)
    return f"{show_marks(score)} of {show_marks(out_of)} marks{rest}"


def verdict_notes(attempt: Attempt, id: str) -> Iterator[Note]:
    cell = attempt.report.cells[id]
    if cell.verdict is Verdict.BLANK and not cell.score:
        return
    error = next((one for one in attempt.report.errors if id in one.cells), None)
    lead = priced(error) if error else f"{WORDS[cell.verdict].capitalize()}."
    yield f"{SYMBOLS[cell.verdict]} {lead} {cell.feedback}", cell.verdict.value
    # Those that have been checked show their own arrows.
    if unseen := [attempt.work.places[c].label for c in cell.leads_to if c not in attempt.checked]:
        more = f"; and {len(unseen) - _MOST_NAMED} more" * (len(unseen) > _MOST_NAMED)
        yield f"Carried into: {'; '.join(unseen[:_MOST_NAMED])}{more}", "follow_through"
    if error and error.kind == "principle":
        drill = f", and {keys.DRILL} drills it" * attempt.offers_drill
        yield f"{keys.LESSON} explains this step{drill}.", "prompt"


def hint_notes(attempt: Attempt, id: str) -> Iterator[Note]:
    hints = attempt.hints_shown(id)
    yield from ((f"{name}: {hint}", "prompt") for name, hint in hints)
    if 0 < len(hints) < len(HINTS):
        cost = ", which gives an answer away" if attempt.next_reveals(id) else ""
        yield f"{keys.HINT} shows the {HINTS[len(hints)].lower()}{cost}.", "muted"


def summary(attempt: Attempt, checked: Sequence[CellReport], is_in_course: bool) -> str:
    counts = {verdict: sum(cell.verdict is verdict for cell in checked) for verdict in Verdict}
    tally = ", ".join(f"{SYMBOLS[v]} {n} {WORDS[v]}" for v, n in counts.items() if n) + "."
    if len(checked) < len(attempt.asked):
        return tally
    said = [_praise(attempt, is_in_course) if attempt.is_complete else tally]
    if attempt.unmarked:
        said.append(
            f"That leaves out {marks_in_words(attempt.unmarked)} that a person would give: "
            f"{keys.SOLUTION} shows the model answer."
        )
    return " ".join((*said, *attempt.report.notes))


def _praise(attempt: Attempt, is_in_course: bool) -> str:
    if attempt.stage is Stage.DRILL and attempt.drill:
        if attempt.drill.rounds:
            return f"Right{', with help' * attempt.is_helped}. {keys.NEXT} gives another."
        return "Right again: the drill is done. Esc goes back."
    if is_in_course and attempt.next_stage:
        return f"Full marks. {keys.NEXT} takes the next step: {COURSE[attempt.next_stage]}."
    if attempt.is_helped:
        revealed = f"{counted(len(attempt.revealed), 'answer')} revealed"
        help = revealed if attempt.revealed else counted(attempt.hints_counted, "hint")
        return f"Full marks, with {help}. {keys.NEXT} gives new numbers to master it."
    return f"Full marks, unaided: mastered. {keys.NEXT} gives new numbers, and Esc goes back."
