"""A number with words round it: `GM = 0.861 m (positive)`, `say 6°24 list to port`, `nil`."""

import math
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace

from grader.marking.answers.notations import plain_characters, plain_notation, read_measure
from grader.marking.answers.numerals import Numeral, tidy
from grader.marking.answers.plain_answer import (
    NUMBER_ADVICE,
    Reading,
    in_unit,
    side_signs,
    unreadable,
)
from grader.marking.answers.surrounding_words import (
    Remarks,
    changes_the_meaning,
    label_words,
    names_another_datum,
)
from grader.marking.answers.units import meanings_in
from problems.question import AnswerKind
from problems.units import ANGLE, LENGTH, MOMENT

_NUMBER = re.compile(r"(?<![\w.,])(?:([-+±]) ?)?(?=[.,]?[0-9])|(?<=[a-z]{2}\.)(?=[0-9]+[.,][0-9])")
_ZERO = re.compile(r"\b(?:nil|zero|none|nought|naught|no(?= (?:list|heel|trim|change)\b))\b")
_PRECISION = re.compile(
    r"(?<=[ (\[])(?:(?:correct |rounded )?to )?[1-6] ?"
    r"(?:d\.? ?p|s\.? ?f|sig\.? ?figs?|decimals?(?: places?)?|significant figures?)\b\.?"
)
_PREPOSITION = re.compile(
    r"\bin (?=(?:salt|sea|fresh|dock) ?water|(?:sw|fw|dw|total|c?m|mm|met(?:re|er)s|feet|ft"
    r"|inches|degrees|tonnes|tons)\b)"
)
_EQUALS = re.compile(r"=>|-+>|:- |(?<![<>!/])=|[:≈→⇒]")
_RESTATED = re.compile(r"([^0-9]*[0-9].*?)(?:(?:\bsay\b|[=≈]|\bi\.e\.)([^=]+)|\((.+)\))")
_UNIT_IN_NAME = re.compile(r"(?<=[(\[])[^()\[\]]+(?=[)\]] ?$)|(?<= )[^ ()\[\]]+$")
_WORD_EDGES = re.compile(r"(?<![a-z])|(?![a-z])")
_UNIT_PUNCTUATION = r"[ ()·*^.]"
_RAISED = dict(zip("1234", "¹²³⁴", strict=True))
_MOST_EDGES = 24
_MAGNITUDES = frozenset(("shift", "distance", "deflection", "trim", "trimming", "moment"))
_UPWARDS = frozenset(("height", "upthrust", "rise", "kb", "kg", "km"))


def read_worded_quantity(text: str, kind: AnswerKind, label: str) -> Reading | None:
    """None where there is nothing to add to what the plain reader said."""
    if re.fullmatch(r"'?-(?: ?-){0,4}", text):
        return Reading("number", is_dash=True)
    if " " in (own := plain_characters(label.partition(",")[0])):
        text = re.sub(rf"^{re.escape(own)}(?![\w.]| ?- )", "", text)
    if kind.unit not in ("", "1") and not meanings_in(kind.unit)(kind.unit):
        reading = _read_once(_without_own_unit(text, kind), kind, label)
        # Of a unit that we do not know, we cannot say that another is of the wrong kind.
        is_unsure = reading and reading.is_wrong_unit
        return unreadable(f"Give it in {kind.unit}, or without a unit.") if is_unsure else reading
    text = plain_notation(_PREPOSITION.sub("", _PRECISION.sub("", text))).lstrip("' ")
    return _restated(text, kind, label) or _read_once(text, kind, label)


def _without_own_unit(text: str, kind: AnswerKind) -> str:
    """However its brackets and powers are typed. A currency sign may come first."""
    signs = re.sub(_UNIT_PUNCTUATION, "", unicodedata.normalize("NFKC", kind.unit).lower())
    spellings = (f"[{re.escape(sign)}{_RAISED.get(sign, '')}]" for sign in signs)
    own = f"{_UNIT_PUNCTUATION}*".join(spellings)
    if signs and unicodedata.category(signs[-1]) == "Sc":
        text = re.sub(rf"{own} ?(?=[-+.0-9])", "", text)
    return plain_notation(
        re.sub(rf"(?<=[0-9]) ?{own}\)?(?![\w/^²³])", " ", text) if signs else text
    )


def _restated(text: str, kind: AnswerKind, label: str) -> Reading | None:
    """`0.861, say 0.86` or `0.861 m (86.1 cm)`: the finer of two numbers that agree."""
    found = _RESTATED.fullmatch(text)
    halves = [_read_once(half, kind, label) for half in found.groups() if half] if found else []
    readings = [half for half in halves if half and half.is_usable]
    if len(readings) != 2:
        return None
    fine, coarse = sorted(readings, key=lambda reading: reading.numeral.last_place)
    if coarse.has_side and not fine.has_side:
        sign = math.copysign(1, coarse.numeral.value * fine.numeral.value)
        fine = replace(fine, numeral=fine.numeral.scaled(sign), has_side=True)
    gap = abs(fine.numeral.value - coarse.numeral.value)
    allowed = min(0.51 * coarse.numeral.last_place, 0.01 * abs(fine.numeral.value))
    return fine if gap <= allowed else None


def _read_once(text: str, kind: AnswerKind, label: str) -> Reading | None:
    # Accountants bracket a negative number, and others bracket any answer.
    if re.fullmatch(r"\([0-9.,]+[^()]*\)", text):
        return unreadable("Brackets may mean a minus. Write the sign, or leave them out.")
    *names, answer = (part.strip() for part in _EQUALS.split(text))
    if len(names) == 1 and _NUMBER.search(names[0]) and not _NUMBER.search(answer):
        names, answer = [answer], names[0]
    split = _split(answer, kind)
    if split is None:
        return None
    before, sign, numeral, unit, after = split
    named = _without_working(names, kind)
    if named is None:
        return unreadable(f"It holds more than one answer. {NUMBER_ADVICE}")
    name, named_unit = named
    readings = []
    for written, rest in [(unit, after)] if unit else _unit_splits(after, kind):
        remarks = Remarks()
        remarks.add(name, label, is_before=True, is_name=True)
        remarks.add(before, label, is_before=True)
        remarks.add(rest, label)
        if re.search(r"-[ .\]]*$", rest):
            remarks.unknown.append("-")
        reading = in_unit(numeral, written or named_unit, kind, meanings_in(kind.unit))
        reading = _signed(reading, sign, remarks, kind, label)
        if reading.is_usable:
            return reading
        # "4 S" names a side, not seconds.
        if not re.search(r"(?<![a-z/])s$", written):
            readings.append(reading)
    return next((reading for reading in readings if reading.state == "number"), readings[0])


def _split(answer: str, kind: AnswerKind) -> tuple[str, str, Numeral, str, str] | None:
    """The words before, the sign, the number, a unit that is built into it, and what follows."""
    if found := _NUMBER.search(answer):
        before = answer[: found.start()]
        # In "GM - 0.8" the dash may only be a pause.
        is_pause = found[0] == "- " and re.search(r"\w ?$", before)
        measure = read_measure(answer[found.end() :], kind.unit)
        if is_pause or measure is None or before.rstrip().endswith("-"):
            return None
        return before, found[1] or "", *measure
    if found := _ZERO.search(answer):
        return answer[: found.start()], "", Numeral(0.0), "", answer[found.end() :]
    remarks = Remarks()
    remarks.add(answer, "")
    return (answer, "", Numeral(0.0), "", "") if "zero" in remarks.says and kind.positive else None


def _without_working(parts: list[str], kind: AnswerKind) -> tuple[str, str] | None:
    """The names before the last equals sign, and the unit in `GM (cm) =`. None for a hedge."""
    names, unit = [], ""
    for part in parts:
        if _NUMBER.search(part):
            is_sum = re.search(r"[\w)°²³] ?[-+*/×÷·^(] ?[\w(.-]|[0-9] ?x ?[0-9]|tan|√|sqrt", part)
            if not is_sum or changes_the_meaning(part) or re.search(r"[,;] |[<>≠]", part):
                return None
            continue
        if part.startswith("-") or part.endswith(("!", "/")):
            return None
        found = _UNIT_IN_NAME.search(part)
        # A last word such as KG or T is a symbol, unless it is in brackets.
        symbols = r"k[gmn]|[^m]|mt|tm" if _is_in(MOMENT, kind) else r"k[gmn]|[^m]"
        is_symbol = found and found.end() == len(part) and re.fullmatch(symbols, found[0])
        if found and not is_symbol and meanings_in(kind.unit)(found[0]):
            reading = in_unit(Numeral(1.0), found[0], kind, meanings_in(kind.unit))
            if not reading.is_wrong_unit:
                part, unit = part[: found.start()], found[0]
        names.append(part)
    return " ".join(names), unit


def _unit_splits(after: str, kind: AnswerKind) -> Iterator[tuple[str, str]]:
    """Each way to take a unit from what follows the number, the longest first; lastly none."""
    if kind.unit == "1":
        after = after.replace("[-]", "")
    meanings = meanings_in(kind.unit)
    own = [tidy(unit) for unit in (kind.unit, *kind.other_units) if unit not in ("", "1")]
    edges = [edge.start() for edge in _WORD_EDGES.finditer(after)][:_MOST_EDGES]
    for start in edges:
        if start < len(after) and (
            after[start] not in " ([-.,/*·×" or kind.unit + after[start] == "°*"
        ):
            for end in reversed(edges):
                unit = after[start:end]
                if unit and unit == unit.strip() and (unit in own or meanings(unit)):
                    yield unit, f"{after[:start]} {after[end:]}"
    yield "", after


def _signed(reading: Reading, sign: str, said: Remarks, kind: AnswerKind, label: str) -> Reading:
    if said.unknown:
        word = said.unknown[0]
        if word.isdigit():
            return unreadable(f"It holds more than one number. {NUMBER_ADVICE}")
        return unreadable(f'It is not clear what "{word}" means here. {NUMBER_ADVICE}')
    if reading.state != "number":
        return reading
    if names_another_datum(said, label):
        return unreadable("It is measured from another point than the question asks.")
    is_minus = _is_minus(sign, said, kind, label)
    if is_minus is None:
        return unreadable("Its sign and its words do not clearly agree. Write the sign alone.")
    if "zero" in said.says and reading.numeral.value and kind.positive:
        return unreadable("Its number and its words do not agree. Keep one.")
    signs = side_signs(kind)
    sides = said.sides | (said.possible_sides & signs.keys())
    is_either = sign == "±" or "either" in said.says
    if len(sides) > 1 or (is_either and (signs or sides or not _is_in(ANGLE, kind))):
        return unreadable("It names both directions. Keep one.")
    for side in sides:
        if side in signs:
            numeral = reading.numeral.scaled(signs[side])
            return replace(reading, numeral=numeral, has_side=True)
        if signs or not _only_describes(side, kind, label):
            return unreadable("This cell does not take that direction.")
    return replace(reading, numeral=reading.numeral.scaled(-1 if is_minus else 1))


def _is_minus(sign: str, said: Remarks, kind: AnswerKind, label: str) -> bool | None:
    """None where the sign and the words disagree, or the words could mean either."""
    words, says = label_words(label), set(said.says)
    is_immersion = "sinkage" in words or {"change", "draft"} <= words
    for way, meaning in (("up", "falls"), ("down", "rises")):
        if way in says and is_immersion:
            says.add(meaning)
        elif way in says and (way == "down" or kind.positive or words.isdisjoint(_UPWARDS)):
            return None
    is_change = "change" in words or is_immersion
    is_minus = sign == "-" or "negative" in says or ("falls" in says and is_change)
    is_plus = sign == "+" or not says.isdisjoint(("positive", "rises", "stable"))
    needs_minus = not says.isdisjoint(("unstable", "falls"))
    return None if (is_minus and is_plus) or (needs_minus and not is_minus) else is_minus


def _is_in(powers: tuple[int, ...], kind: AnswerKind) -> bool:
    return any(unit.powers == powers for unit in meanings_in(kind.unit)(kind.unit)[:1])


def _only_describes(side: str, kind: AnswerKind, label: str) -> bool:
    """In a cell that asks for no direction: a heel `to port`, or the `F` of a forward draft."""
    if re.search(r"from (the )?(ap|aft|stern)", label.lower()):
        return side == "forward"
    words = label_words(label)
    in_label = Remarks()
    in_label.add(re.sub(r"\b\w\b", "", label.lower()), "")
    if in_label.sides:
        return side in in_label.sides
    if side in ("hogging", "sagging"):
        return False
    if side in ("port", "starboard"):
        is_sideways = not words.isdisjoint(_MAGNITUDES | {"side", "righting"})
        return _is_in(ANGLE, kind) or _is_in(MOMENT, kind) or is_sideways
    return not words.isdisjoint(_MAGNITUDES) if label else _is_in(LENGTH, kind)
