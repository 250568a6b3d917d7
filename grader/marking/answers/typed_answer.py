"""One typed answer, read as what its cell asks for. Reading never looks at the key."""

from dataclasses import replace
from decimal import Decimal
from numbers import Real

from grader.files.entries import Entry, Unreadable, entry_text
from grader.marking.answers.numerals import tidy
from grader.marking.answers.options_and_words import read_option, read_word
from grader.marking.answers.quantity import read_quantity
from grader.marking.answers.reading import BLANK, Reading, unreadable
from grader.marking.answers.yes_no import read_yes_no
from problems.question import AnswerKind

MAX_LENGTH = 200
LARGEST = 1e100


def read_answer(entry: Entry, kind: AnswerKind) -> Reading:
    if isinstance(entry, Unreadable):
        return unreadable(entry.reason)
    typed = entry_text(entry).strip()
    if not typed:
        return BLANK
    if kind.by_hand:
        return Reading("number", text="for a person to mark")
    if len(typed) > (2 * MAX_LENGTH if kind.is_worded else MAX_LENGTH):
        return unreadable(f"It is too long. Write {kind.wanted or 'one number'}.")
    if kind.is_worded:
        return read_option(typed, kind) if kind.options else read_word(typed, kind)
    if not (text := tidy(typed)):
        return BLANK
    if kind.yes_no:
        return read_yes_no(text, kind)
    if not isinstance(entry, str | Real | Decimal):
        return unreadable("It is neither text nor a number.")
    reading = read_quantity(text, kind)
    if reading.state == "number" and not abs(reading.numeral.value) < LARGEST:
        return unreadable("The number is too large.")
    if not isinstance(entry, str):
        # A stored number has no spelling to be in doubt about.
        numeral = replace(reading.numeral, other=None, unsure_mark="", decimal_mark=None)
        return replace(reading, numeral=numeral)
    return reading
