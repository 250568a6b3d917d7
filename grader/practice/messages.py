"""What a check and a hint say to the student. A front end adds its own keys or buttons."""

from grader.marking.own_lines.limits import MAX_CHARACTERS, MAX_LINES
from grader.marking.report import ErrorReport
from grader.marking.rules import Verdict
from grader.practice.attempt import PracticeAttempt
from grader.render.plurals import counted
from grader.render.remarks import is_misprint, short_numbers
from grader.render.verdict_words import KIND_WORDS, WORDS
from problems.numbers import marks_in_words, show_marks

FOR_A_PERSON = "Only a person can mark this. The solution has a model answer."
SOLUTION_COST = "Answers that it gives away will not count towards mastering this problem."
PAD_LIMIT = f"The working can have at most {MAX_LINES} lines and {MAX_CHARACTERS:,} characters."
NOTHING_TO_HINT = "Your work loses no marks, so there is nothing to give a hint for."

_WAS_SHOWN = "You were shown this value, so it earns nothing."
_MOST_NAMED = 8
_MOST_ON_A_LINE = 3


def marks_out_of(score: float, out_of: float) -> str:
    return f"{show_marks(score)} of {marks_in_words(out_of)}"


def verdict_message(attempt: PracticeAttempt, id: str) -> str:
    """Nothing is said of a blank that earns nothing."""
    cell = attempt.report.cells[id]
    if cell.by_hand:
        return FOR_A_PERSON
    if cell.verdict is Verdict.BLANK and not cell.score:
        return ""
    said = [f"{WORDS[cell.verdict].capitalize()}.", cell.feedback]
    if error := next((error for error in attempt.report.errors if id in error.cells), None):
        said[0] = said[0] if is_misprint(error) else _priced(error)
    if attempt.is_only_in_lines(id):
        said.append(f"It was read from line {cell.line}.")
    elif error and error.line and error.cost:
        said.append(f"See line {error.line}.")
    if attempt.is_given_away(id):
        said.append(_WAS_SHOWN)
    return " ".join(filter(None, said))


def line_message(attempt: PracticeAttempt, number: int) -> str:
    """Of a checked line of free working, from 1. Nothing is said of an empty one."""
    report = attempt.report
    line = next((line for line in report.lines or () if line.number == number), None)
    if line is None or not line.text.strip():
        return ""
    cells = list(dict.fromkeys(value.cell for value in line.values if value.cell))
    if errors := [error for error in report.errors if error.line == number and error.cost]:
        lead = " ".join(map(_priced, errors))
    elif line.verdict is None:
        lead = "This line neither earns nor loses marks."
    else:
        labels = [attempt.variant.labels[id] for id in cells if id in attempt.variant.labels]
        steps = f": {_first_few(labels, _MOST_ON_A_LINE)}" if labels else ""
        lead = f"{WORDS[line.verdict].capitalize()}{steps}."
    was_shown = _WAS_SHOWN if any(map(attempt.is_given_away, cells)) else ""
    return " ".join(filter(None, (lead, short_numbers(line.feedback), was_shown)))


def working_message(attempt: PracticeAttempt) -> str:
    """After a check: what free working lacks. It names no step, since that would be a hint."""
    report = attempt.report
    if report.needs_review:
        return (
            "Keelmark could not follow all of your working, and gave only the marks that are "
            "sure. In an exam, a person would look at it."
        )
    cells = [report.cells[id] for id in attempt.steps_not_shown]
    if lost := round(sum(cell.out_of - cell.score for cell in cells), 2):
        return f"Working that your lines do not show yet is worth {marks_in_words(lost)}."
    return ""


def step_message(attempt: PracticeAttempt, id: str) -> str:
    """Stands over the hints for the cell that `step_to_hint` chose."""
    label, errors = attempt.variant.labels[id], attempt.report.errors
    if line := next((e.line for e in errors if id in e.cells and e.line and e.cost), None):
        return f"Look again at line {line}: {label}."
    is_written = attempt.report.cells[id].verdict is not Verdict.BLANK
    return f"Look again at: {label}." if is_written else f"Next step: {label}."


def next_hint_message(attempt: PracticeAttempt, id: str, is_homework: bool = False) -> str:
    """In homework, saying that a hint is free would show which boxes are right without a check."""
    if not (hint := attempt.next_hint(id)):
        return ""
    cost = ""
    if is_homework and hint.shows:
        cost = ", and may give an answer away"
    elif attempt.would_reveal(hint.shows):
        cost = ", which gives an answer away"
    return f"The next hint shows the {hint.name.lower()}{cost}."


def mastery_message(attempt: PracticeAttempt) -> str:
    """After a check of the whole sheet."""
    if attempt.is_mastered:
        if attempt.is_complete and not attempt.given_away:
            return "Full marks, unaided: mastered."
        return "You have already mastered this problem, and that stands."
    if not attempt.is_complete:
        return ""
    help = counted(attempt.record.hints, "hint")
    if attempt.revealed:
        help = f"{counted(len(attempt.revealed), 'answer')} revealed"
    return f"Full marks, with {help}. Try new numbers to master it."


def given_away_message(attempt: PracticeAttempt, is_homework: bool) -> str:
    """In practice the solution can give away a whole table, so only a few boxes are named."""
    labels = [attempt.variant.labels[id] for id in attempt.given_away]
    if not labels:
        return ""
    one, many = ("value", "values") if attempt.in_working else ("box", "boxes")
    boxes = f"these {many}, so they earn" if labels[1:] else f"this {one}, so it earns"
    named = _first_few(labels, len(labels) if is_homework else _MOST_NAMED)
    marks = marks_out_of(attempt.unrevealed_score, attempt.marks[1])
    help = "A hint" if is_homework else "A hint or the solution"
    return f"This counts as {marks}. {help} gave away {boxes} nothing: {named}."


def _priced(error: ErrorReport) -> str:
    return f"{KIND_WORDS[error.kind]} (−{marks_in_words(round(error.cost, 2))})."


def _first_few(labels: list[str], most: int) -> str:
    rest = [f"and {len(labels) - most} more"] if labels[most:] else []
    return "; ".join((*labels[:most], *rest))
