"""One typed answer, read as what its cell asks for. Reading never looks at the key."""

from dataclasses import replace
from decimal import Decimal
from numbers import Real

from grader.files.entries import Entry, Unreadable
from grader.marking.answers.notations import plain_characters
from grader.marking.answers.numerals import tidy
from grader.marking.answers.options_and_words import read_option, read_word
from grader.marking.answers.plain_answer import (
    BLANK,
    NUMBER_ADVICE,
    Reading,
    read_plain_quantity,
    read_plain_yes_no,
    unreadable,
)
from grader.marking.answers.units import is_imperial
from grader.marking.answers.worded_quantity import read_worded_quantity
from grader.marking.answers.worded_yes_no import read_worded_yes_no
from problems.question import AnswerKind

__all__ = ["BLANK", "Reading", "entry_text", "read_answer"]

MAX_LENGTH = 100
MAX_WORDED_LENGTH = 200
LARGEST = 1e100


def entry_text(entry: Entry) -> str:
    """An entry as it was typed."""
    if isinstance(entry, str):
        return entry
    if isinstance(entry, Unreadable):
        return entry.shown
    if isinstance(entry, bool):
        return "yes" if entry else "no"
    if isinstance(entry, float):
        return repr(float(entry) + 0.0).removesuffix(".0")
    if isinstance(entry, int) and abs(entry) > LARGEST:
        return f"{Decimal(entry):.3e}"
    return "" if entry is None else str(entry)


def read_answer(
    entry: Entry, kind: AnswerKind, *, strict: bool = False, label: str = ""
) -> Reading:
    """`strict` takes plain answers only, as exams of the `cells` scheme were marked.

    The words of the cell's `label` may be repeated round the number.
    """
    if isinstance(entry, Unreadable):
        return unreadable(entry.reason)
    typed = entry_text(entry)
    if kind.by_hand or kind.is_worded:
        return _read_text(typed, kind)
    if len(typed.strip()) > (MAX_LENGTH if strict else MAX_WORDED_LENGTH):
        return unreadable(f"It is too long for an answer. {NUMBER_ADVICE}")
    text = tidy(typed)
    if not text:
        return BLANK
    if kind.yes_no:
        reading = read_plain_yes_no(text, kind)
        if strict or reading.state == "number":
            return reading
        return read_worded_yes_no(plain_characters(typed), kind) or reading
    reading = read_plain_quantity(text, kind)
    if not strict and isinstance(entry, str) and not _is_settled(reading, text, kind):
        reading = read_worded_quantity(plain_characters(typed), kind, label) or reading
    if reading.state == "number" and not abs(reading.numeral.value) < LARGEST:
        return unreadable("The number is too large.")
    if isinstance(entry, Real | Decimal):
        # A stored number has no spelling to be in doubt about.
        numeral = replace(reading.numeral, other=None, unsure_mark="", decimal_mark=None)
        return replace(reading, numeral=numeral)
    return reading


def _read_text(typed: str, kind: AnswerKind) -> Reading:
    if not typed.strip():
        return BLANK
    if kind.by_hand:
        return Reading("number", text="for a person to mark")
    if len(typed) > 2 * MAX_WORDED_LENGTH:
        return unreadable(f"It is too long. Write {kind.wanted}.")
    return read_option(typed, kind) if kind.options else read_word(typed, kind)


def _is_settled(plain: Reading, text: str, kind: AnswerKind) -> bool:
    """The plain reader takes every ton for a tonne, which it is not among feet, and it
    takes the Spanish 0'861 for 861."""
    if not plain.is_usable or text.startswith("0'"):
        return False
    return "t" not in text or not (is_imperial(kind.unit) or is_imperial(text))
