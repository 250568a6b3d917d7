"""What a check and a hint say to the student. A front end adds its own keys or buttons."""

from grader.marking.rules import Verdict
from grader.practice.attempt import PracticeAttempt
from grader.render.plurals import counted
from grader.render.verdict_words import KIND_WORDS, WORDS
from problems.numbers import marks_in_words, show_marks

FOR_A_PERSON = "Only a person can mark this. The solution has a model answer."
SOLUTION_COST = "Answers that it gives away will not count towards mastering this problem."

_MOST_NAMED = 8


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
        said[0] = f"{KIND_WORDS[error.kind]} (−{marks_in_words(round(error.cost, 2))})."
    if attempt.is_given_away(id):
        said.append("You were shown this value, so it earns nothing.")
    return " ".join(filter(None, said))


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
    labels = [attempt.variant.bare_question.labels[id] for id in attempt.given_away]
    if not labels:
        return ""
    boxes = "these boxes, so they earn" if labels[1:] else "this box, so it earns"
    if not is_homework and (rest := labels[_MOST_NAMED:]):
        labels[_MOST_NAMED:] = [f"and {len(rest)} more"]
    marks = marks_out_of(attempt.unrevealed_score, attempt.marks[1])
    help = "A hint" if is_homework else "A hint or the solution"
    return f"This counts as {marks}. {help} gave away {boxes} nothing: {'; '.join(labels)}."
