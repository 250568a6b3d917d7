"""A plain answer: a number with its unit and side, or yes or no.

Exams whose marks are frozen are read by this alone, so what it accepts must not change.
"""

import math
import re
from dataclasses import dataclass, replace
from itertools import product
from typing import Literal

from grader.marking.answers.numerals import Numeral, read_numeral, tidy
from grader.marking.answers.units import UnitReader, plain_meanings
from problems.compose.givens_text import OPPOSITE
from problems.numbers import show, with_unit
from problems.question import AnswerKind

_YES = ("yes", "y", "true", "1")
_NO = ("no", "n", "false", "0")
SIDE_WORDS = {
    "port": r"p|ps|pt|port",
    "starboard": r"s|sb|stb|stbd|starboard",
    "forward": r"f|fwd|ford|forward|forwards|fore|head|bow",
    "aft": r"a|aft|abaft|astern|stern",
    "hogging": r"h|hog|hogs|hogged|hogging",
    "sagging": r"s|sag|sags|sagged|sagging",
}
SAME_SIDE = {"head": "forward", "stern": "aft"}
"""Trim has its own names for these."""
_SIDE_PATTERNS = {
    side: re.compile(
        rf"^(?:to )?(?:{words})\b\.? ?(?=[-+.,0-9])"
        rf"|,? ?\(?(?<![a-z/])(?:(?:to|by) (?:the )?)?(?:{words})(?: side)?\.?\)?$"
    )
    for side, words in SIDE_WORDS.items()
}
NUMBER_ADVICE = "Write one number, as 12.5, with its unit if you like."


@dataclass(frozen=True)
class Reading:
    state: Literal["number", "blank", "unreadable"]
    numeral: Numeral = Numeral(0.0)  # noqa: RUF009 (it is frozen)
    """In the cell's unit. Yes is 1 and no is 0."""
    has_side: bool = False
    """A word gave the sign, which therefore does not depend on the writer's convention."""
    wrong_unit: str = ""
    """The unit that was written, if it measures another kind of quantity."""
    reason: str = ""
    """Why it is unreadable, or what is wrong with its unit."""
    is_dash: bool = False
    """A lone dash, read as 0. It may as well mean "not done", so the marker decides."""
    text: str = ""
    """The option or word that it was taken for."""

    @property
    def is_wrong_unit(self) -> bool:
        return bool(self.wrong_unit)

    @property
    def is_usable(self) -> bool:
        return self.state == "number" and not self.wrong_unit

    def describe(self, kind: AnswerKind) -> str:
        """How it was read, for someone who is typing."""
        if not self.is_usable:
            return self.reason or "blank"
        if self.text:
            return self.text
        if kind.yes_no:
            return "yes" if self.numeral.value else "no"
        text = show(self.numeral.value, 10)
        if self.numeral.other and self.numeral.unsure_mark == ",":
            text += f" or {show(self.numeral.other.value, 10)}"
        if self.has_side and kind.positive and self.numeral.value:
            side = kind.positive if self.numeral.value > 0 else OPPOSITE[kind.positive]
            words = f"by the {side}" if side in SAME_SIDE else side
            return f"{with_unit(text.replace('-', ''), kind.unit)} {words}"
        return with_unit(text, kind.unit)


BLANK = Reading("blank")


def unreadable(reason: str) -> Reading:
    return Reading("unreadable", reason=reason)


def side_signs(kind: AnswerKind) -> dict[str, int]:
    """The two directions that a cell takes, if any, and the sign that each gives."""
    signs = {kind.positive: 1, OPPOSITE[kind.positive]: -1} if kind.positive else {}
    return {SAME_SIDE.get(side, side): sign for side, sign in signs.items()}


def read_plain_yes_no(text: str, kind: AnswerKind) -> Reading:
    meanings = {
        **dict.fromkeys((*_YES, *map(tidy, kind.yes_words)), True),
        **dict.fromkeys((*_NO, *map(tidy, kind.no_words)), False),
    }
    for word in kind.yes_words:
        meanings.setdefault(f"not {tidy(word)}", False)
    # "Yes, stable" says one thing twice; "yes, unstable" says nothing.
    phrases = re.split(r" ?[,;:(] ?| - |(?<=^yes) |(?<=^no) ", text.rstrip(".!)"))
    said = {meanings.get(re.sub(r"^(it is|it's) ", "", phrase)) for phrase in phrases if phrase}
    if said in ({True}, {False}):
        return Reading("number", Numeral(float(said == {True})))
    return unreadable("Write yes or no.")


def read_plain_quantity(text: str, kind: AnswerKind) -> Reading:
    text = text.lstrip("=≈~' ")
    side = 0
    for direction, sign in side_signs(kind).items():
        text, found = _SIDE_PATTERNS[direction].subn("", text, count=1)
        if found and side:
            return unreadable("It names both directions. Keep one.")
        side = sign if found else side
    found_number = read_numeral(text)
    if found_number is None:
        return unreadable(f"It is not a number. {NUMBER_ADVICE}")
    numeral, rest = found_number
    if side:
        # In "-6 S" the sign only repeats the word.
        numeral = numeral.scaled(side * math.copysign(1, numeral.value))
    unit = (f"°{rest}" if numeral.is_angle else rest).strip("()[] ")
    reading = in_unit(numeral, unit, kind)
    return replace(reading, has_side=bool(side) and reading.state == "number")


def in_unit(
    numeral: Numeral, unit_text: str, kind: AnswerKind, meanings: UnitReader = plain_meanings
) -> Reading:
    """A number in the unit that was written, converted to the cell's."""
    spellings = [tidy(unit) for unit in (kind.unit, *kind.other_units) if unit not in ("", "1")]
    if not unit_text or unit_text in spellings:
        return Reading("number", numeral)
    written = meanings(unit_text) if unit_text != "1" else ()
    if not written:
        if any(pattern.fullmatch(unit_text) for pattern in _SIDE_PATTERNS.values()):
            return unreadable("This cell does not take that direction.")
        return unreadable(f"What follows the number is not a unit. {NUMBER_ADVICE}")
    if not kind.unit:
        # With no unit set, only a percentage changes what the number means.
        unit = written[0]
        return Reading("number", numeral if any(unit.powers) else numeral.scaled(unit.size))
    for spelling in (kind.unit, *kind.other_units):
        for wanted, unit in product(meanings(spelling)[:1], written):
            if wanted.powers == unit.powers:
                return Reading("number", numeral.scaled(unit.size / wanted.size))
    asked = "a pure number" if kind.unit == "1" else f"in {kind.unit.replace('°', 'degrees')}"
    reason = f'The unit "{unit_text}" measures the wrong kind of quantity: this answer is {asked}.'
    return Reading("number", numeral, wrong_unit=unit_text, reason=reason)
