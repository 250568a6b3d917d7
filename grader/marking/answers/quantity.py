"""A number and its words: `GM = 0.861 m (positive)`, `say 6°24 list to port`, `nil`."""

import math
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import product

from grader.marking.answers.notations import plain_notation, read_measure
from grader.marking.answers.numerals import Numeral, read_numeral, tidy
from grader.marking.answers.reading import Reading, unreadable
from grader.marking.answers.surrounding_words import QUALIFIERS, SIDES, Remarks, label_words
from grader.marking.answers.units import meanings
from problems.compose.givens_text import OPPOSITE
from problems.question import AnswerKind
from problems.units import ANGLE, LENGTH, MOMENT

_ADVICE = "Write one number, as 12.5, with its unit if you like."
_BARE = re.compile(r"(-?[0-9][0-9.,]*)(?<!,) ?([^0-9]*)")
_INTERVALS = re.compile(
    r"^([-+= ]*)(?:([0-9.,/ ]*[0-9]) ?[x×*·]? ?)?(?:h|c\.?i)\b(/[1-9])?(?!.*[0-9=:])"
)
_NUMBER = re.compile(r"(?<![\w.,])(?:([-+±]) ?)?(?=[.,]?[0-9])|(?<=[a-z]{2}\.)(?=[0-9]+[.,][0-9])")
_ZERO = re.compile(r"\b(?:nil|zero|none|nought|naught|no(?= (?:list|heel|trim|change)\b))\b")
_PRECISION = re.compile(
    r"(?<=[ (\[])(?:(?:correct |rounded )?to )?[1-6] ?"
    r"(?:d\.? ?p|s\.? ?f|sig\.? ?figs?|decimals?(?: places?)?|significant figures?)\b\.?"
)
_PREPOSITION = re.compile(
    r"\bin (?=(?:salt|sea|fresh|dock) ?water|(?:[sfd]\.?w|total|c?m|mm|met(?:re|er)s|feet|ft"
    r"|inches|degrees|tonnes|tons)\b)"
)
_FROM_ONE_SIDE = re.compile(
    "|".join(
        rf"\b(?:from )?(?:{SIDES[one]})\.? (?=to (?:{SIDES[other]})\b)"
        for pair in (("port", "starboard"), ("forward", "aft"))
        for one, other in (pair, pair[::-1])
    )
)
"""A weight that goes from starboard to port goes to port."""
_EQUALS = re.compile(r"=>|-+>|:- |(?<![<>!/])=|[:≈→⇒]")
_RESTATED = re.compile(r"([^0-9]*[0-9].*?)(?:(?:\bsay\b|[=≈]|\bi\.e\.)([^=]+)|\((.+)\))")
_UNIT_IN_NAME = re.compile(r"(?<=[(\[])[^()\[\]]+(?=[)\]] ?$)|(?<= )[^ ()\[\]]+$")
_WORD_EDGES = re.compile(r"(?<![a-z])|(?![a-z])")
_MOST_EDGES = 24
_OF_TRIM = {"head": "forward", "stern": "aft"}
_MAGNITUDES = frozenset(("shift", "distance", "deflection", "trim", "trimming", "moment"))
_UPWARDS = frozenset(("height", "upthrust", "rise", "allowance", "kb", "kg", "km"))


def read_quantity(text: str, kind: AnswerKind) -> Reading:
    # Most answers are digits, alone or with the printed unit, and need none of what follows.
    bare = _BARE.fullmatch(text)
    if bare and bare[2] in ("", kind.unit) and (number := read_numeral(bare[1])):
        return Reading("number", number[0])
    if re.fullmatch(r"'?-(?: ?-){0,4}", text):
        return Reading("number", is_dash=True)
    if " " in (own := tidy(kind.label.partition(",")[0])):
        text = re.sub(rf"^{re.escape(own)}(?![\w.]| ?- )", "", text)
    if any(unicodedata.category(sign) == "Sc" for sign in kind.unit[-1:]):
        # A currency sign may come first.
        text = re.sub(rf"{re.escape(tidy(kind.unit))} ?(?=[-+.0-9])", "", text)
    if kind.positive:
        text = _FROM_ONE_SIDE.sub("", text)
    for side in (signs := side_signs(kind)):
        # A side that is asked gives the sign (S-6), and at the end S is not seconds nor H hours.
        first = rf"^[=≈~' ]*(?:to )?(?:{SIDES[side]}|{side[0]})\b\.? ?[-+]? ?(?=[.,]?[0-9][^=]*$)"
        last = rf"(?<![a-z/'·])(?![fp]){side[0]}(?=(?: side)?\.?\)?$)"
        text = re.sub(f"{first}|{last}", f" {side} ", text)
    text = plain_notation(_PREPOSITION.sub("", _PRECISION.sub("", text))).lstrip("' ")
    if kind.label and kind.unit in ("", "1") and "hogging" not in signs:
        # Simpson's levers are counted in intervals: h, 2h, h/2.
        text = _INTERVALS.sub(lambda found: f"{found[1]}{found[2] or 1}{found[3] or ''}", text)
    return _restated(text, kind) or _read_once(text, kind)


@lru_cache(maxsize=1024)
def _is_own_unit(text: str, kind: AnswerKind) -> bool:
    """However its brackets, points and powers are typed."""
    written, *own = (
        re.sub(r"(?<=.)[ )·*^.]|\(", "", unicodedata.normalize("NFKC", tidy(unit)))
        for unit in (text, kind.unit, *kind.other_units)
    )
    return written in own and written != "1"


def side_signs(kind: AnswerKind) -> dict[str, int]:
    """The two directions that a cell takes, if any, and the sign that each gives."""
    signs = {kind.positive: 1, OPPOSITE[kind.positive]: -1} if kind.positive else {}
    return {_OF_TRIM.get(side, side): sign for side, sign in signs.items()}


def _restated(text: str, kind: AnswerKind) -> Reading | None:
    """`0.861, say 0.86` or `0.861 m (86.1 cm)`: the finer of two numbers that agree."""
    found = _RESTATED.fullmatch(text)
    halves = [_read_once(half, kind) for half in found.groups() if half] if found else []
    readings = [half for half in halves if half.is_usable]
    if len(readings) != 2:
        return None
    fine, coarse = sorted(readings, key=lambda reading: reading.numeral.last_place)
    if coarse.has_side and not fine.has_side:
        sign = math.copysign(1, coarse.numeral.value * fine.numeral.value)
        fine = replace(fine, numeral=fine.numeral.scaled(sign), has_side=True)
    gap = abs(fine.numeral.value - coarse.numeral.value)
    allowed = min(0.51 * coarse.numeral.last_place, 0.01 * abs(fine.numeral.value))
    return fine if gap <= allowed else None


def _read_once(text: str, kind: AnswerKind) -> Reading:
    # Accountants bracket a negative number, and others bracket any answer.
    if re.fullmatch(r"\([0-9.,]+[^()]*\)", text):
        return unreadable("Brackets may mean a minus. Write the sign, or leave them out.")
    *names, answer = (part.strip() for part in _EQUALS.split(text))
    if len(names) == 1 and _NUMBER.search(names[0]) and not _NUMBER.search(answer):
        names, answer = [answer], names[0]
    if not (split := _split(answer, kind)):
        return unreadable(f"It is not a number. {_ADVICE}")
    if not (named := _without_working(names, kind)):
        return unreadable(f"It holds more than one answer. {_ADVICE}")
    (before, sign, numeral, unit, after), (name, named_unit) = split, named
    readings = []
    for written, rest in [(unit, after)] if unit else _unit_splits(after, kind):
        said = Remarks(kind.label, side_signs(kind).keys())
        said.add(name, is_before=True, is_name=True).add(before, is_before=True).add(rest)
        if re.search(r"-[ .\]]*$", rest):
            said.unknown.append("-")
        reading = _signed(_in_unit(numeral, written or named_unit, kind), sign, said, kind)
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
    is_zero = kind.positive and "zero" in Remarks().add(answer).says
    return (answer, "", Numeral(0.0), "", "") if is_zero else None


def _without_working(parts: list[str], kind: AnswerKind) -> tuple[str, str] | None:
    """The names before the last equals sign, and the unit in `GM (cm) =`. None for a hedge."""
    names, unit = [], ""
    for part in parts:
        if _NUMBER.search(part):
            is_sum = re.search(r"[\w)°²³] ?[-+*/×÷·^(] ?[\w(.-]|[0-9] ?x ?[0-9]|tan|√|sqrt", part)
            hedges = QUALIFIERS.intersection(re.findall("[a-z]+", part))
            if not is_sum or hedges or re.search(r"[,;] |[<>≠]", part):
                return None
            continue
        if part.startswith("-") or part.endswith(("!", "/")):
            return None
        found = _UNIT_IN_NAME.search(part)
        # A last word such as KG or T is a symbol, unless it is in brackets.
        symbols = r"k[gmn]|[^m]|mt|tm" if _is_in(MOMENT, kind) else r"k[gmn]|[^m]"
        is_symbol = found and found.end() == len(part) and re.fullmatch(symbols, found[0])
        is_unit = found and not is_symbol and meanings(found[0], kind.unit)
        if found and is_unit and _in_unit(Numeral(1.0), found[0], kind).is_usable:
            part, unit = part[: found.start()], found[0]
        names.append(part)
    return " ".join(names), unit


def _unit_splits(after: str, kind: AnswerKind) -> Iterator[tuple[str, str]]:
    """Each way to take a unit from what follows the number, the longest first; lastly none."""
    if kind.unit == "1":
        after = after.replace("[-]", "")
    edges = [edge.start() for edge in _WORD_EDGES.finditer(after)][:_MOST_EDGES]
    for start in (edge for edge in edges if after[edge : edge + 1] not in " ([-.,"):
        for unit in (after[start:end] for end in reversed(edges) if end > start):
            if unit == unit.strip() and (meanings(unit, kind.unit) or _is_own_unit(unit, kind)):
                yield unit, f"{after[:start]} {after[start + len(unit) :]}"
    yield "", after


def _in_unit(numeral: Numeral, text: str, kind: AnswerKind) -> Reading:
    """A number in the unit that was written, converted to the cell's."""
    if not text or _is_own_unit(text, kind):
        return Reading("number", numeral)
    if text == "1" or not (written := meanings(text, kind.unit)):
        return unreadable(f"What follows the number is not a unit. {_ADVICE}")
    if not kind.unit:
        # With no unit set, only a percentage changes what the number means.
        return Reading("number", numeral.scaled(1 if any(written[0].powers) else written[0].size))
    for spelling in (*kind.other_units, kind.unit):
        for wanted, unit in product(meanings(spelling, kind.unit)[:1], written):
            if wanted.powers == unit.powers:
                return Reading("number", numeral.scaled(unit.size / wanted.size))
    if not meanings(kind.unit, kind.unit):
        # Of a unit that we do not know, we cannot say that another is of the wrong kind.
        return unreadable(f"Give it in {kind.unit}, or without a unit.")
    asked = "a pure number" if kind.unit == "1" else f"in {kind.unit.replace('°', 'degrees')}"
    reason = f'The unit "{text}" measures the wrong kind of quantity: this answer is {asked}.'
    return Reading("number", numeral, is_wrong_unit=True, reason=reason)


def _signed(reading: Reading, sign: str, said: Remarks, kind: AnswerKind) -> Reading:
    if said.unknown:
        word = said.unknown[0]
        if word.isdigit():
            return unreadable(f"It holds more than one number. {_ADVICE}")
        reason = f'It is not clear what "{word}" means here. {_ADVICE}'
        return Reading("unreadable", reason=reason, unknown_words=tuple(said.unknown))
    if reading.state != "number":
        return reading
    if said.names_another_datum():
        return unreadable("It is measured from another point than the question asks.")
    is_minus = _is_minus(sign, said, kind)
    if is_minus is None:
        return unreadable("Its sign and its words do not clearly agree. Write the sign alone.")
    if "zero" in said.says and reading.numeral.value and kind.positive:
        return unreadable("Its number and its words do not agree. Keep one.")
    signs, sides = side_signs(kind), said.sides
    is_either = sign == "±" or "either" in said.says
    if len(sides) > 1 or (is_either and (signs or sides or not _is_in(ANGLE, kind))):
        return unreadable("It names both directions. Keep one.")
    for side in sides:
        if side in signs:
            return replace(reading, numeral=reading.numeral.scaled(signs[side]), has_side=True)
        if signs or not _only_describes(side, kind):
            return unreadable("This cell does not take that direction.")
    return replace(reading, numeral=reading.numeral.scaled(-1 if is_minus else 1))


def _is_minus(sign: str, said: Remarks, kind: AnswerKind) -> bool | None:
    """None where the sign and the words disagree, or the words could mean either."""
    words, says = label_words(kind.label), set(said.says)
    # These are sizes, and the words only tell which way they act.
    if "allowance" in words:
        says.discard("down")
    if {"free", "surface", "correction"} <= words:
        says.discard("falls")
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
    return any(unit.powers == powers for unit in meanings(kind.unit, kind.unit)[:1])


def _only_describes(side: str, kind: AnswerKind) -> bool:
    """In a cell that asks for no direction: a heel `to port`, or the `F` of a forward draft."""
    if re.search(r"from (the )?(ap|aft|stern)", kind.label.lower()):
        return side == "forward"
    words = label_words(kind.label)
    if in_label := Remarks().add(re.sub(r"\b\w\b", "", kind.label.lower())).sides:
        return side in in_label
    if side in ("hogging", "sagging"):
        return False
    if side in ("port", "starboard"):
        is_sideways = not words.isdisjoint(_MAGNITUDES | {"side", "righting"})
        return _is_in(ANGLE, kind) or _is_in(MOMENT, kind) or is_sideways
    return not words.isdisjoint(_MAGNITUDES) if kind.label else _is_in(LENGTH, kind)
